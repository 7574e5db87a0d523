//! For each object, the box that the tree takes it for. Within that it moves and resizes unnoticed.

use crate::engine::Scene;
use crate::error::Result;
use crate::geometry::{Bounds, OUTWARD, Vec3, largest, sub, zip};
use crate::host::Team;
use crate::host::memory::{TryGrow, prefetch};

/// A leash allows for this many times the object's extent.
const GROWTH: f64 = 1.0 + 1.0 / 16.0;

/// One that allows for more than this many times is too long, and would cost candidates.
const EXCESS: f64 = 1.25;

/// The centre may be up to `slack` from here along each axis.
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
}

/// By slot. Sizes lie apart, because most updates need not read them.
#[derive(Default)]
pub(super) struct Leashes {
    anchors: Vec<Anchor>,
    extents: Vec<Vec3>,
    /// The shapes' count of resizings when all sizes were last known to hold.
    resizings: u64,
}

#[inline]
fn leash_of(slot: u32, slack: f64, scene: &Scene) -> (Anchor, Vec3) {
    let extent = scene.size(slot).extent();
    (Anchor { centre: scene.centre(slot), slack }, extent.map(|extent| extent * GROWTH))
}

impl Leashes {
    /// New slots have yet to be tied.
    pub(super) fn resize(&mut self, len: usize) -> Result {
        self.anchors.try_resize(len, Anchor::default())?;
        self.extents.try_resize(len, [0.0; 3])
    }

    pub(super) fn swap_remove(&mut self, slot: u32) {
        self.anchors.swap_remove(slot as usize);
        self.extents.swap_remove(slot as usize);
    }

    /// Centres a leash on the object as it is now.
    #[inline]
    pub(super) fn tie(&mut self, slot: u32, slack: f64, scene: &Scene) {
        (self.anchors[slot as usize], self.extents[slot as usize]) = leash_of(slot, slack, scene);
    }

    pub(super) fn tie_all(
        &mut self,
        slack: impl Fn(u32) -> f64 + Sync,
        scene: &Scene,
        team: &Team,
    ) -> Result {
        self.resize(scene.len())?;
        self.anchors.trim();
        self.extents.trim();
        self.accept_sizes(scene);
        let piece = team.piece(scene.len());
        let tasks = self.anchors.chunks_mut(piece).zip(self.extents.chunks_mut(piece));
        team.each(tasks.enumerate(), |(k, (anchors, extents))| {
            for (slot, (anchor, extent)) in
                ((k * piece) as u32..).zip(anchors.iter_mut().zip(extents))
            {
                (*anchor, *extent) = leash_of(slot, slack(slot), scene);
            }
            Ok(())
        })
    }

    /// Notes that every leash suits its object's present size.
    pub(super) fn accept_sizes(&mut self, scene: &Scene) {
        self.resizings = scene.shapes.resizings();
    }

    /// It holds [`Scene::bounds`] of an object that the leash holds: `OUTWARD` covers the rounding
    /// of the distance from the anchor and of this sum, and the corners round monotonically.
    #[inline]
    pub(super) fn bounds(&self, slot: u32) -> Bounds {
        let Anchor { centre, slack } = self.anchors[slot as usize];
        Bounds::around(centre, self.extents[slot as usize].map(|extent| (extent + slack) * OUTWARD))
    }

    /// Any number will do as `slot`.
    #[inline]
    pub(super) fn prefetch(&self, slot: u32) {
        prefetch(self.anchors.as_ptr().wrapping_add(slot as usize));
        prefetch(self.extents.as_ptr().wrapping_add(slot as usize));
    }

    #[inline]
    pub(super) fn holds(&self, slot: u32, scene: &Scene) -> bool {
        self.anchors[slot as usize].holds(scene.centre(slot))
            && (self.resizings == scene.shapes.resizings() || self.suits_size(slot, scene))
    }

    #[inline]
    fn suits_size(&self, slot: u32, scene: &Scene) -> bool {
        let suits = |allowed: f64, extent: f64| (extent <= allowed) & (allowed <= extent * EXCESS);
        zip(self.extents[slot as usize], scene.size(slot).extent(), suits) == [true; 3]
    }

    /// A bit for each of up to 64 slots from `first` that its leash does not hold.
    #[inline]
    pub(super) fn broken(&self, first: usize, scene: &Scene) -> u64 {
        let slots = first..scene.len().min(first + 64);
        let objects =
            self.anchors[slots.clone()].iter().zip(&scene.shapes.positions()[slots.clone()]);
        let mark = |marks: u64, holds: bool| marks << 1 | u64::from(!holds);
        let moved = if scene.cell.is_open() {
            objects.rev().map(|(anchor, &x)| anchor.holds(x)).fold(0, mark)
        } else {
            objects.rev().map(|(anchor, &x)| anchor.holds(scene.cell.wrap(x))).fold(0, mark)
        };
        if self.resizings == scene.shapes.resizings() {
            return moved;
        }
        moved | slots.rev().map(|slot| self.suits_size(slot as u32, scene)).fold(0, mark)
    }

    pub(super) fn bytes(&self) -> usize {
        self.anchors.bytes() + self.extents.bytes()
    }
}
