//! Updates the G-ML-Octree, which lives on the device. The host only grows its arrays and launches:
//!
//! 1. `route_objects` and `split_cells` in turn, until no leaf is too full.
//! 2. `compact_cells` and `place_entries`, which drop obsolete entries and write the new ones.
//! 3. `clear_bounds` and `refit_cells`, which fit every cell's bounding box to its objects.
//!
//! A build is the same update, starting from an empty root.

use super::address::Global;
use super::array::Array;
use super::kernels::*;
use super::layout::{
    self, Body, Bounds, Cube, Entry, LEAF, Memo, NONE, Node, Side, Update, UpdateCounts,
};
use super::session::Session;
use crate::engine::Statistics;
use crate::error::{Result, refuse};
use crate::geometry::{UNDERFLOW, Vec3, largest, sub};
use crate::store::StoredObjects;

/// In a tree deeper than this, the root may have been made for outliers that have gone.
const DEEP: u32 = 24;

#[derive(Default)]
pub(super) struct Tree {
    nodes: Array<Node>,
    cubes: Array<Cube>,
    entries: Array<Entry>,
    bodies: Array<Body>,
    sizes: Array<layout::Size>,
    memo: Array<Memo>,
    counts: Array<UpdateCounts>,
    enclosure: Array<Bounds>,
    /// `None` before the first update, and after one that failed.
    state: Option<State>,
    /// The counts right after the latest build.
    built: State,
}

#[derive(Clone, Copy, Default)]
struct State {
    objects: usize,
    cells: usize,
    /// The end of the entry array's used part.
    top: usize,
    depth: u32,
    obsolete: u32,
    /// The latest stamp that was used.
    stamp: u32,
    root_half: f64,
}

/// The objects that a tree is to hold.
pub(super) struct Input<'a> {
    pub on: &'a Session<'a>,
    pub stored: StoredObjects<'a>,
    pub expansion: f64,
    /// As in [`Update`].
    pub objects: Side,
    pub test: layout::PairTest,
    pub has_sizes: bool,
}

impl Tree {
    pub(super) fn statistics(&self) -> Statistics {
        let State { depth, obsolete, .. } = self.state.unwrap_or_default();
        let cells = self.nodes.bytes() + self.cubes.bytes();
        let entries = self.entries.bytes() + self.bodies.bytes() + self.sizes.bytes();
        let bytes = cells + entries + self.memo.bytes();
        Statistics { bytes, depth: depth as usize + 1, obsolete: obsolete as usize }
    }

    pub(super) fn arrays(&self, input: &Input) -> layout::Tree {
        self.update(input, &self.state.expect("it has followed the objects")).tree
    }

    /// Moves the objects that have left their cubes. Needs [`Self::refit`] afterwards.
    pub(super) fn follow(&mut self, input: &Input) -> Result {
        let mut state = match self.state.take() {
            Some(state) if !self.needs_build(input, &state)? => self.advance(input, state)?,
            _ => None,
        };
        if state.is_none() {
            let empty = self.restart(input)?;
            state = self.advance(input, empty)?;
            self.built = state.expect("a new root holds every object");
        }
        self.state = state;
        Ok(())
    }

    /// Writes the bodies and the bounds.
    pub(super) fn refit(&mut self, input: &Input) -> Result {
        let (on, state) = (input.on, self.state.expect("it has followed the objects"));
        self.bodies.reserve(on, state.top)?;
        if input.has_sizes {
            self.sizes.reserve(on, state.top)?;
        }
        let update = self.update(input, &state);
        on.launch(CLEAR_BOUNDS, state.cells, &update)?;
        on.launch_warps(REFIT_CELLS, state.cells, &update)
    }

    fn update(&self, input: &Input, state: &State) -> Update {
        Update {
            tree: layout::Tree {
                nodes: self.nodes.start(),
                cubes: self.cubes.start(),
                entries: self.entries.start(),
                bodies: self.bodies.start(),
                sizes: if input.has_sizes { self.sizes.start() } else { Global::default() },
                memo: self.memo.start(),
                cells: state.cells as u32,
                dimension: input.stored.dimension as u32,
            },
            lattice: input.stored.cell.into(),
            objects: input.objects,
            test: input.test,
            counts: self.counts.start(),
            enclosure: self.enclosure.start(),
            expansion: input.expansion,
            len: input.stored.len() as u32,
            known: state.objects as u32,
            top: state.top as u32,
            stamp: state.stamp,
            round: state.stamp,
        }
    }

    /// Whether to build anew. Only a build frees empty cells and the entry ranges that cells have
    /// outgrown, so one is due after enough changes to pay for it.
    fn needs_build(&mut self, input: &Input, state: &State) -> Result<bool> {
        Ok(state.cells > 2 * self.built.cells + 64
            || state.top > 2 * self.built.top + 1024
            || input.stored.len() < self.built.objects / 4
            || state.stamp > u32::MAX / 2
            || (state.depth > DEEP && 16.0 * self.root(input)?.1 < state.root_half))
    }

    /// The centre and half width of a cube that holds all centres, with room for them to drift.
    /// Both are multiples of a power of two, so that the cubes within it are exact.
    fn root(&mut self, input: &Input) -> Result<(Vec3, f64)> {
        let (on, len) = (input.on, input.stored.len());
        if len == 0 {
            return Ok(([0.0; 3], 1.0));
        }
        self.enclosure.reserve(on, 1)?;
        // These bytes make keys above those of all coordinates, and so an empty box.
        self.enclosure.fill(on, 0..1, 0x7f)?;
        on.launch_strided(ENCLOSE_OBJECTS, len, &self.update(input, &State::default()))?;
        let Bounds { low, minus_high } = self.enclosure.first(on)?;
        let number = |key: i64| f64::from_bits(key.unsigned_abs()).copysign(key as f64);
        let (low, high) =
            (low.into_array().map(number), minus_high.into_array().map(|key| -number(key)));
        let least = UNDERFLOW.max(1e-12 * largest(low.map(f64::abs)));
        let half = largest(sub(high, low)).max(least).log2().ceil().exp2();
        let centre = |a: usize| (2.0 * (low[a] + high[a]) / half).round() * (half / 4.0);
        Ok((std::array::from_fn(centre), half))
    }

    /// Starts again from an empty root.
    fn restart(&mut self, input: &Input) -> Result<State> {
        let on = input.on;
        if input.stored.len() < self.built.objects / 4 {
            on.wait()?;
            *self = Self::default();
        }
        let (centre, half) = self.root(input)?;
        self.nodes.upload(on, &[Node { next: NONE, ..Node::default() }])?;
        self.cubes
            .upload(on, &[Cube { centre: centre.into(), half, parent: NONE, ..Cube::default() }])?;
        Ok(State { cells: 1, root_half: half, ..State::default() })
    }

    /// One update. If an object has left the root, it returns `None` and the tree is unusable.
    fn advance(&mut self, input: &Input, mut state: State) -> Result<Option<State>> {
        let (on, len, stamp) = (input.on, input.stored.len(), state.stamp + 1);
        self.memo.grow(on, len, state.objects)?;
        let (counts, mut update) = loop {
            // Only a leaf with more than `LEAF` objects splits.
            let room =
                state.cells + (state.cells.min(len / LEAF as usize) << input.stored.dimension);
            check_limit(room, "cells")?;
            self.nodes.grow(on, room, state.cells)?;
            self.cubes.grow(on, room, state.cells)?;
            self.counts.zeros(on, 1)?;
            state.stamp += 1;
            let update = Update { stamp, ..self.update(input, &state) };
            on.launch(ROUTE_OBJECTS, len.max(state.objects), &update)?;
            on.launch(SPLIT_CELLS, state.cells, &update)?;
            let counts = self.counts.first(on)?;
            if counts.escaped != 0 {
                return Ok(None);
            } else if counts.cells == 0 {
                break (counts, update);
            }
            state.cells += counts.cells as usize;
            state.depth = state.depth.max(counts.depth);
        };
        let top = state.top + counts.demand as usize;
        if counts.to_compact != 0 {
            check_limit(top, "entries")?;
            self.entries.grow(on, top, state.top)?;
            update.tree.entries = self.entries.start();
            on.launch_warps(COMPACT_CELLS, state.cells, &update)?;
            on.launch(PLACE_ENTRIES, len, &update)?;
        }
        Ok(Some(State { objects: len, top, obsolete: counts.obsolete, ..state }))
    }
}

fn check_limit(count: usize, what: &str) -> Result {
    if count > i32::MAX as usize {
        refuse!(
            LimitExceeded,
            "the CUDA octree would have {count} {what}; the limit is {}",
            i32::MAX
        );
    }
    Ok(())
}
