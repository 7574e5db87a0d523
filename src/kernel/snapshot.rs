//! One side of a search, copied into an engine's order so that runs can be read as vectors.

use super::Side;
use crate::error::Result;
use crate::geometry::{Cell, Size, Vec3};
use crate::host::Pool;
use crate::host::memory::TryGrow;
use crate::simd::MAX_LANES;

/// Columns by entry. Each is one vector too long, or empty where it would hold nothing.
#[derive(Default)]
pub(crate) struct Snapshot {
    /// Wrapped.
    pub(super) centres: [Vec<f64>; 3],
    pub(super) ids: Vec<i32>,
    pub(super) radii: Vec<f64>,
    pub(super) half_widths: [Vec<f64>; 3],
    pub(super) horizons: Vec<f64>,
}

/// How many entries ahead of the copy their objects are fetched.
const LOOK_AHEAD: usize = 24;

impl Snapshot {
    pub(crate) fn take(
        &mut self,
        side: &Side,
        entries: &[u32],
        cell: &Cell,
        pool: &Pool,
    ) -> Result {
        let size = side.largest;
        let len = |needed: bool| if needed { entries.len() + MAX_LANES } else { 0 };
        for a in 0..3 {
            self.centres[a].try_resize(len(true), 0.0)?;
            self.half_widths[a].try_resize(len(size.half_widths != [0.0; 3]), 0.0)?;
        }
        self.ids.try_resize(len(true), 0)?;
        self.radii.try_resize(len(size.radius > 0.0), 0.0)?;
        self.horizons.try_resize(len(side.horizons.is_some()), 0.0)?;

        let team = pool.team(entries.len());
        let piece = team.piece(entries.len());
        let ([x, y, z], [wx, wy, wz]) = (&mut self.centres, &mut self.half_widths);
        let mut columns =
            [x, y, z, wx, wy, wz, &mut self.radii, &mut self.horizons].map(|c| c.chunks_mut(piece));
        let tasks = entries.chunks(piece).zip(self.ids.chunks_mut(piece));
        let tasks =
            tasks.map(|task| (task, columns.each_mut().map(|c| c.next().unwrap_or_default())));
        team.each(tasks, |((entries, ids), [x, y, z, wx, wy, wz, radii, horizons])| {
            let live = || {
                entries
                    .iter()
                    .copied()
                    .enumerate()
                    .filter(|&(_, slot)| (slot as usize) < side.ids.len())
            };
            for (i, slot) in live() {
                if let Some(&soon) = entries.get(i + LOOK_AHEAD) {
                    side.prefetch(soon);
                }
                [x[i], y[i], z[i]] = cell.wrap(side.shapes.position(slot));
                ids[i] = side.id(slot);
                if !radii.is_empty() {
                    radii[i] = side.shapes.size(slot).radius;
                }
                if !wx.is_empty() {
                    [wx[i], wy[i], wz[i]] = side.shapes.size(slot).half_widths;
                }
            }
            if !horizons.is_empty() {
                live().for_each(|(i, slot)| horizons[i] = side.horizon(slot));
            }
            Ok(())
        })
    }

    #[inline]
    pub(super) fn centre(&self, entry: u32) -> Vec3 {
        let [x, y, z] = &self.centres;
        [x[entry as usize], y[entry as usize], z[entry as usize]]
    }

    #[inline]
    pub(super) fn size(&self, entry: u32) -> Size {
        let get = |column: &Vec<f64>| column.get(entry as usize).copied().unwrap_or_default();
        Size { radius: get(&self.radii), half_widths: self.half_widths.each_ref().map(get) }
    }
}
