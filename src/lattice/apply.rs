//! Finds the members of rows at the sites that a stencil names.

use std::ops::Range;

use super::clip::Probe;
use super::rows::{LatticeRows, Stretch};
use super::sites::{EMPTY, index_of};
use super::stencil::{Segment, Stencil, WIDTH};
use crate::error::Result;
use crate::geometry::{Pairing, sub};
use crate::host::memory::TryGrow;
use crate::kernel::ExactTest;
use crate::list::{Hit, RowCount};
use crate::simd::{MAX_LANES, Simd, Vector, with_vector};

/// The members of this many sites stay in the cache until they are written out.
const SITES_AT_ONCE: usize = 1 << 16;

/// Applies a stencil to one point after another.
pub(crate) struct StencilSearch<'a> {
    pub simd: Simd,
    pub exact: &'a ExactTest<'a>,
    pub stencil: &'a Stencil<'a>,
    /// From [`Stencil::cut`].
    pub segments: &'a [Segment],
    /// The slot of the list's first row.
    pub first_slot: usize,
}

impl StencilSearch<'_> {
    /// How many rows to ask for at a time.
    pub(crate) fn rows_at_once(&self) -> usize {
        (SITES_AT_ONCE / (WIDTH * self.segments.len()).max(1)).clamp(1, 512)
    }

    /// Replaces `rows` by those with these numbers.
    pub(crate) fn find(&self, numbers: Range<usize>, rows: &mut LatticeRows) -> Result {
        let room = numbers.len() * WIDTH * self.segments.len() + MAX_LANES;
        rows.members.try_resize(rows.members.len().max(room), 0)?;
        rows.stretches.clear();
        rows.stretches.make_room(numbers.len())?;
        rows.counts.clear();
        rows.counts.make_room(numbers.len())?;
        // Segments are short, and wider vectors would only straddle more cache lines.
        let simd = if self.simd == Simd::Avx512 { Simd::Avx2 } else { self.simd };
        with_vector!(simd, v => v.enabled(#[inline(always)] || self.find_with(v, numbers, rows)))
    }

    #[inline(always)]
    fn find_with<V: Vector>(
        &self,
        v: V,
        mut numbers: Range<usize>,
        rows: &mut LatticeRows,
    ) -> Result {
        let Stencil { lattice, reach, has_doubts, .. } = *self.stencil;
        let LatticeRows { counts, stretches, members, clips } = rows;
        let (axes, mut members) = (&lattice.axes, &mut members[..]);
        let sites: usize = axes.iter().map(|axis| axis.sites).product();
        let is_solid = lattice.is_ordered && sites == self.exact.rows.ids.len();
        while !numbers.is_empty() {
            let slot = (self.first_slot + numbers.start) as u32;
            let position = self.exact.rows.shapes.position(slot);
            let (mut site, mut above, mut room) = ([0; 3], [0; 3], [[0; 2]; 3]);
            for a in 0..3 {
                site[a] = axes[a].locate(&position).0;
                above[a] = (axes[a].sites - 1 - site[a]) as i32;
                room[a] = [reach[a].min(site[a] as i32), reach[a].min(above[a])];
            }
            let own = index_of(axes, site);
            assert!(lattice.ids[own] == self.exact.rows.id(slot), "the lattice is out of date");
            let probes = clips.probes(&room, self.stencil, self.segments)?;
            let mut count = match has_doubts {
                true => self.apply::<V, true>(v, slot, own, probes, members),
                false => self.apply::<V, false>(v, slot, own, probes, members),
            };
            for partner in self.exact.rules.map_or(&[][..], |rules| rules.excluded.of(slot)) {
                if let Some(place) = members[..count].iter().position(|&id| id == partner.id()) {
                    members.copy_within(place + 1..count, place);
                    count -= 1;
                }
            }
            let mut rows = 1;
            if !has_doubts && self.exact.rules.is_none() && room[0] == [reach[0]; 2] {
                let most = (numbers.len() - 1).min((above[0] - reach[0]) as usize);
                rows += if is_solid { most } else { repeats(v, &lattice.ids, own, probes, most) };
            }
            stretches.push(Stretch { rows, count });
            let row = |number| RowCount { number: number as u32, count: count as u32 };
            counts.extend((numbers.start..numbers.start + rows).map(row));
            (members, numbers.start) = (&mut members[count..], numbers.start + rows);
        }
        Ok(())
    }

    /// Writes the members of the object in `slot`, whose place is `own`, and counts them.
    #[inline(always)]
    fn apply<V: Vector, const DOUBTS: bool>(
        &self,
        v: V,
        slot: u32,
        own: usize,
        probes: &[Probe],
        members: &mut [i32],
    ) -> usize {
        let (ids, mut end) = (&self.stencil.lattice.ids[..], 0);
        let floor = if self.exact.test.pairing == Pairing::Half { ids[own] } else { EMPTY };
        let (row, first_id) = (self.exact.row_object(slot), self.exact.members.id(0));
        let points = self.exact.members.shapes.positions();
        let passes = |id: i32| {
            let member = (id - first_id) as u32;
            let vector = sub(points[member as usize], row.placed.position);
            self.exact.passes(&row, member, &Hit { id, shift: [0; 3], vector })
        };
        assert!(WIDTH * probes.len() + MAX_LANES <= members.len());
        for probe in probes {
            let first = own.wrapping_add_signed(probe.offset as isize);
            // SAFETY: one of a probe's sites is in the lattice, whose ids have a margin of a vector
            // on either side.
            let found = unsafe { v.load(ids.as_ptr().add(first).cast()) };
            let mut mask = v.less_i32(v.splat_i32(floor), found) & u32::from(probe.possible);
            let mut doubts = if DOUBTS { mask & u32::from(probe.doubtful) } else { 0 };
            while doubts != 0 {
                let lane = doubts.trailing_zeros();
                mask ^= u32::from(!passes(ids[first + lane as usize])) << lane;
                doubts &= doubts - 1;
            }
            // SAFETY: a probe adds at most `WIDTH`, for which there is room as asserted.
            unsafe { v.compress(members.as_mut_ptr().add(end).cast(), mask, found) };
            end += v.count(mask);
        }
        end
    }
}

/// For how many steps along the line, up to `most`, a point's id and those of all its members go up
/// by one, while empty sites stay empty. The probes must stay within the line that far.
#[inline(always)]
fn repeats<V: Vector>(v: V, ids: &[i32], own: usize, probes: &[Probe], most: usize) -> usize {
    let mut steps = unbroken(v, &ids[own..], most);
    for probe in probes {
        if steps == 0 {
            break;
        }
        let (first, last) = (probe.possible.trailing_zeros(), probe.possible.ilog2());
        let start = own.wrapping_add_signed(probe.offset as isize) + first as usize;
        let span = (last - first) as usize;
        steps = unbroken(v, &ids[start..], steps + span).saturating_sub(span);
    }
    steps
}

/// How many ids after the first, up to `most`, count up from it, or are empty if it is.
#[inline(always)]
fn unbroken<V: Vector>(v: V, ids: &[i32], most: usize) -> usize {
    let (rise, all) = (v.splat_i32(i32::from(ids[0] != EMPTY)), v.splat_i32(-1));
    for start in (0..most).step_by(V::LANES) {
        let expected = v.add_i32(v.load_i32(&ids[start..]), rise);
        let breaks = v.negative_where_unequal(all, expected, v.load_i32(&ids[start + 1..]));
        if breaks != 0 {
            return most.min(start + breaks.trailing_zeros() as usize);
        }
    }
    most
}
