//! What a search asks an engine (a [`Region`] of space), and the answer ([`Runs`] of entries).

use std::ops::Range;

use crate::error::Result;
use crate::geometry::{Bounds, Cell, Image, Images, Vec3, dot, greater, is_same, lesser, sub, zip};
use crate::host::memory::TryGrow;

/// The space that some rows can reach. It already allows for every rounding outside the engine.
pub(crate) struct Region<'a> {
    /// Around the rows' wrapped centres.
    pub window: Window,
    pub images: Images,
    pub cell: &'a Cell,
}

#[derive(Clone, Copy)]
pub(crate) struct Window {
    /// The bounding box in which candidates are wanted.
    pub bounds: Bounds,
    /// A centre and a squared radius, if only objects whose centres lie in that ball are wanted.
    /// An engine that uses it finds nearest neighbours quickly even far from the objects.
    pub ball: Option<(Vec3, f64)>,
}

impl Window {
    /// Whether an object that is wanted can lie within `bounds`.
    #[inline]
    pub(crate) fn touches(&self, bounds: &Bounds) -> bool {
        self.bounds.overlaps(bounds)
            && self.ball.is_none_or(|(centre, square)| {
                let gap = sub(centre, zip(zip(centre, bounds.low, greater), bounds.high, lesser));
                dot(gap, gap) <= square
            })
    }

    /// The window in the wrapped objects' own coordinates, for their image at `offset`.
    #[inline]
    pub(crate) fn moved_back(&self, offset: Vec3) -> Self {
        let Bounds { low, high } = self.bounds;
        Self {
            bounds: Bounds { low: sub(low, offset), high: sub(high, offset) },
            ball: self.ball.map(|(centre, square)| (sub(centre, offset), square)),
        }
    }
}

impl Region<'_> {
    /// Visits each image with its window. This makes a structure for open space periodic.
    #[inline]
    pub(crate) fn for_each_image(&self, mut visit: impl FnMut(Image, &Window) -> Result) -> Result {
        if self.cell.is_open() {
            return visit([0; 3], &self.window);
        }
        self.images
            .try_for_each(|image| visit(image, &self.window.moved_back(self.cell.offset(image))))
    }
}

/// Consecutive entries, all in one image.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub start: u32,
    pub end: u32,
    pub image: Image,
}

impl Run {
    #[inline]
    pub(crate) fn entries(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Default)]
pub(crate) struct Runs(Vec<Run>);

impl Runs {
    /// Adds a run, which may be empty, and joins it to the last where they meet.
    #[inline]
    pub(crate) fn push(&mut self, entries: Range<u32>, image: Image) -> Result {
        match self.0.last_mut() {
            _ if entries.is_empty() => {}
            Some(last) if last.end == entries.start && is_same(last.image, image) => {
                last.end = entries.end
            }
            _ => self.0.try_push(Run { start: entries.start, end: entries.end, image })?,
        }
        Ok(())
    }

    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    /// Puts images in the order of their shifts.
    pub(crate) fn sort_by_shift(&mut self, cell: &Cell) {
        self.0.sort_unstable_by_key(|run| (cell.shift_to(run.image, [0.0; 3]), run.start));
    }

    pub(crate) fn candidates(&self) -> usize {
        self.0.iter().map(|run| run.entries().len()).sum()
    }
}

impl std::ops::Deref for Runs {
    type Target = [Run];

    fn deref(&self) -> &[Run] {
        &self.0
    }
}
