//! The entry to the vector kernel: runs its steps on one group of rows and its candidates.

use std::marker::PhantomData;

use super::descent::{Culled, Descent, STACK, bounds_of};
use super::form::{Form, pad_candidates};
use super::frame::{Frame, GroupBounds};
use super::gather::{Sources, Supply, gather_candidates, gather_rows};
use super::group::Group;
use super::lanes::{Lanes, SOURCE};
use super::leaf::LeafSpace;
use super::points::Points;
use super::sized::Sized;
use super::sort::Sorter;
use super::{Filter, GroupRow, Placed, Tiles};
use crate::engine::Runs;
use crate::error::Result;
use crate::geometry::{Bounds, Combine, Size, greater};
use crate::host::memory::TryGrow;
use crate::simd::{Vector, with_vector};

/// One thread's memory, kept between searches.
#[derive(Default)]
pub(crate) struct Workspace {
    stack: Vec<Lanes>,
    sources: Sources,
    sorter: Sorter,
    table: Vec<Placed>,
    tiles: Tiles,
    leaf: LeafSpace,
    /// Sets of rows that were too close together for their frame, and need one of their own.
    pub deferred: Vec<Vec<GroupRow>>,
}

/// Takes hit masks, and the table of members if there are details. It may swap the tiles for others.
pub(crate) type Flush<'a> = &'a mut dyn FnMut(&mut Tiles, &[Placed]) -> Result;

impl Filter<'_> {
    /// Decides at most `Groups::MAX` rows, given their bounds and their candidates. It flushes each
    /// row exactly once, or else defers it.
    pub(crate) fn run(
        &self,
        rows: &[GroupRow],
        bounds: &GroupBounds,
        runs: &Runs,
        space: &mut Workspace,
        flush: Flush,
    ) -> Result {
        space.tiles.clear();
        let frame = Frame::around(bounds, self.exact.test, self.rounding);
        let boxes = !self.members.half_widths[0].is_empty() || !self.rows.half_widths[0].is_empty();
        let spheres = !self.members.radii.is_empty() || self.exact.test.combine != Combine::Own;
        with_vector!(self.simd, v => match (boxes, spheres) {
            (true, _) => self.run_as::<_, Sized<true>>(v, &frame, rows, runs, space, flush),
            (false, true) => self.run_as::<_, Sized<false>>(v, &frame, rows, runs, space, flush),
            (false, false) => self.run_as::<_, Points>(v, &frame, rows, runs, space, flush),
        })
    }

    pub(crate) fn group_bounds(&self, rows: &[GroupRow]) -> GroupBounds {
        let entries = || rows.iter().map(|row| row.entry);
        let centres = Bounds::of(entries().map(|entry| self.rows.centre(entry)));
        let mut bounds =
            GroupBounds { centres, size: Size::default(), horizon: self.exact.rows.horizon };
        if !self.rows.radii.is_empty() || !self.rows.half_widths[0].is_empty() {
            bounds.size =
                entries().fold(bounds.size, |size, entry| size.max(&self.rows.size(entry)));
        }
        if !self.rows.horizons.is_empty() {
            bounds.horizon =
                entries().map(|entry| self.rows.horizons[entry as usize]).fold(0.0, greater);
        }
        bounds
    }

    fn run_as<V: Vector, F: Form>(
        &self,
        v: V,
        frame: &Frame,
        rows: &[GroupRow],
        runs: &Runs,
        space: &mut Workspace,
        flush: Flush,
    ) -> Result {
        let Workspace { stack, sources, sorter, table, tiles, leaf, deferred } = space;
        stack.try_resize_with(3 + STACK, Lanes::default)?;
        let [row_lanes, gathered, sorted, stack @ ..] = &mut stack[..] else {
            unreachable!("resized")
        };
        gather_rows::<F>(frame, self.rows, self.exact.rows.horizon, rows, row_lanes)?;
        let supply = Supply { snapshot: self.members, runs, cell: self.exact.cell };
        let node = v.enabled(
            #[inline(always)]
            || {
                let node = bounds_of::<V, F>(v, row_lanes);
                gather_candidates::<V, F>(v, frame, &node, &supply, sources, gathered)
                    .map(|()| node)
            },
        )?;
        let mut candidates = &*gathered;
        if self.sorted {
            sorter.sort(gathered, F::FIELDS, F::CARRIED, sorted)?;
            v.enabled(
                #[inline(always)]
                || pad_candidates::<V, F>(v, sorted),
            );
            candidates = sorted;
        }
        if self.details {
            table.try_resize(table.len().max(sources.len()), Placed::default())?;
            let candidates = &candidates.field(SOURCE)[..candidates.len()];
            for (place, &source) in candidates.iter().enumerate() {
                if let Some(&later) = candidates.get(place + 16) {
                    self.exact.members.prefetch(self.member_entries[sources.find(later).0]);
                }
                let (entry, image) = sources.find(source);
                table[source.to_bits() as usize] =
                    self.exact.member(self.member_entries[entry], image);
            }
        }
        let mut flush = |tiles: &mut Tiles| flush(tiles, table).map(|()| tiles.clear());
        let group = Group { filter: self, frame, rows, sources };
        let mut descent =
            Descent { v, group, tiles, leaf, flush: &mut flush, deferred, form: PhantomData::<F> };
        descent.descend(row_lanes, &node, Culled { candidates, rows: rows.len() }, 0, stack)?;
        flush(tiles)
    }
}
