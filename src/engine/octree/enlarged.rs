//! Each object's enlarged bounding box, which the tree stores in place of the exact one. The object
//! can move and change size within it, and the tree stays as it is.

use std::ops::Range;

use crate::error::Result;
use crate::geometry::{Bounds, OUTWARD, Vec3, largest, sub, zip};
use crate::host::memory::{TryGrow, prefetch};
use crate::store::StoredObjects;

/// An enlarged box allows for this many times the object's extent.
const GROWTH: f64 = 1.0 + 1.0 / 16.0;

/// One that allows for more than this many times is too large, and would cost candidates.
const EXCESS: f64 = 1.25;

/// How many slots ahead of the pass over all of them their data are fetched.
const LOOK_AHEAD: usize = 96;

/// Where the object was when it got its box. It may move by `slack` along each axis.
#[derive(Clone, Copy, Default)]
#[repr(C, align(32))]
struct Anchor {
    centre: Vec3,
    slack: f64,
}

impl Anchor {
    #[inline]
    fn holds(&self, centre: Vec3) -> bool {
        largest(sub(centre, self.centre).map(f64::abs)) <= self.slack
    }

    /// The enlarged box. It holds [`StoredObjects::bounds`] of the object: `OUTWARD` covers the
    /// rounding of the distance from the anchor and of this sum, and corners round monotonically.
    #[inline]
    fn bounds(&self, extent: Vec3) -> Bounds {
        Bounds::around(self.centre, extent.map(|extent| (extent + self.slack) * OUTWARD))
    }
}

/// By slot. Sizes have their own array, because most updates need not read them.
#[derive(Default)]
pub(super) struct EnlargedBoxes {
    anchors: Vec<Anchor>,
    extents: Vec<Vec3>,
    /// The shapes' count of resizings when all sizes were last known to hold.
    resizings: u64,
}

/// The enlarged boxes of consecutive slots.
pub(super) struct Piece<'a> {
    first: usize,
    anchors: &'a mut [Anchor],
    extents: &'a mut [Vec3],
}

impl Piece<'_> {
    pub(super) fn slots(&self) -> Range<u32> {
        self.first as u32..(self.first + self.anchors.len()) as u32
    }

    /// Centres an enlarged box on the object as it is now, and returns its bounds.
    #[inline(always)]
    pub(super) fn enlarge(&mut self, slot: u32, slack: f64, stored: &StoredObjects) -> Bounds {
        let anchor = Anchor { centre: stored.centre(slot), slack };
        let extent = stored.size(slot).extent().map(|extent| extent * GROWTH);
        let i = slot as usize - self.first;
        (self.anchors[i], self.extents[i]) = (anchor, extent);
        anchor.bounds(extent)
    }
}

impl EnlargedBoxes {
    /// New slots have yet to be given a box.
    pub(super) fn resize(&mut self, len: usize) -> Result {
        self.anchors.try_resize(len, Anchor::default())?;
        self.extents.try_resize(len, [0.0; 3])
    }

    pub(super) fn swap_remove(&mut self, slot: u32) {
        self.anchors.swap_remove(slot as usize);
        self.extents.swap_remove(slot as usize);
    }

    /// As [`Piece::enlarge`].
    #[inline]
    pub(super) fn enlarge(&mut self, slot: u32, slack: f64, stored: &StoredObjects) -> Bounds {
        let Self { anchors, extents, .. } = self;
        Piece { first: 0, anchors, extents }.enlarge(slot, slack, stored)
    }

    /// Prepares for every object to be given a box, and cuts the slots into pieces of this length.
    pub(super) fn renew(
        &mut self,
        stored: &StoredObjects,
        len: usize,
    ) -> Result<impl Iterator<Item = Piece<'_>> + Send + use<'_>> {
        self.resize(stored.len())?;
        self.anchors.trim();
        self.extents.trim();
        self.accept_sizes(stored);
        let pieces = self.anchors.chunks_mut(len).zip(self.extents.chunks_mut(len)).enumerate();
        Ok(pieces.map(move |(k, (anchors, extents))| Piece { first: k * len, anchors, extents }))
    }

    /// Notes that every enlarged box suits its object's present size.
    pub(super) fn accept_sizes(&mut self, stored: &StoredObjects) {
        self.resizings = stored.shapes.resizings();
    }

    #[inline]
    pub(super) fn bounds(&self, slot: u32) -> Bounds {
        self.anchors[slot as usize].bounds(self.extents[slot as usize])
    }

    /// `slot` need not be valid.
    #[inline]
    pub(super) fn prefetch(&self, slot: u32) {
        prefetch(self.anchors.as_ptr().wrapping_add(slot as usize));
        prefetch(self.extents.as_ptr().wrapping_add(slot as usize));
    }

    #[inline]
    pub(super) fn holds(&self, slot: u32, stored: &StoredObjects) -> bool {
        self.anchors[slot as usize].holds(stored.centre(slot))
            && (self.resizings == stored.shapes.resizings() || self.suits_size(slot, stored))
    }

    #[inline]
    fn suits_size(&self, slot: u32, stored: &StoredObjects) -> bool {
        let suits = |allowed: f64, extent: f64| (extent <= allowed) & (allowed <= extent * EXCESS);
        zip(self.extents[slot as usize], stored.size(slot).extent(), suits) == [true; 3]
    }

    /// A bit for each of up to 64 slots from `first` that its enlarged box does not hold.
    #[inline]
    pub(super) fn escaped(&self, first: usize, stored: &StoredObjects) -> u64 {
        let slots = first..stored.len().min(first + 64);
        let (anchors, positions) =
            (&self.anchors[slots.clone()], &stored.shapes.positions()[slots.clone()]);
        let objects = anchors.iter().zip(positions).inspect(|&(anchor, position)| {
            prefetch(std::ptr::from_ref(anchor).wrapping_add(LOOK_AHEAD));
            prefetch(std::ptr::from_ref(position).wrapping_add(LOOK_AHEAD));
        });
        // Each bit is shifted in at the top, which is quicker than a shift by its number.
        let mark = |marks: u64, holds: bool| marks >> 1 | u64::from(!holds) << 63;
        let mut marks = if stored.cell.is_open() {
            objects.map(|(anchor, &x)| anchor.holds(x)).fold(0, mark)
        } else {
            objects.map(|(anchor, &x)| anchor.holds(stored.cell.wrap(x))).fold(0, mark)
        };
        if self.resizings != stored.shapes.resizings() {
            marks |= slots.clone().map(|slot| self.suits_size(slot as u32, stored)).fold(0, mark);
        }
        marks >> (64 - slots.len())
    }

    pub(super) fn bytes(&self) -> usize {
        self.anchors.bytes() + self.extents.bytes()
    }
}
