//! The innermost loop: a few rows against the candidates that they can reach.

use super::form::{Form, Node};
use super::frame::Frame;
use super::gather::Sources;
use super::lanes::{ID, Lanes, SOURCE};
use super::tiles::{read_mask, write_mask};
use super::vector::Vector;
use super::{Filter, GroupRow, RowCount, Tiles};
use crate::error::Result;
use crate::geometry::Pairing;

/// What all the leaves of one group share.
pub(super) struct Group<'a> {
    pub filter: &'a Filter<'a>,
    pub frame: &'a Frame,
    pub rows: &'a [GroupRow],
    pub sources: &'a Sources,
}

struct Leaf<'a> {
    group: &'a Group<'a>,
    node: &'a Node,
    rows: &'a Lanes,
    candidates: &'a Lanes,
    band: f32,
}

/// Adds a leaf's verdicts to `tiles`. `candidates` must be those reachable from `node`.
#[inline(always)]
pub(super) fn decide<V: Vector, F: Form>(
    v: V,
    group: &Group,
    node: &Node,
    rows: &Lanes,
    candidates: &mut Lanes,
    tiles: &mut Tiles,
) -> Result {
    let band = F::prepare(v, group.frame, node, candidates);
    let width = candidates.len().next_multiple_of(V::LANES);
    let labels = &candidates.field(if group.filter.details { SOURCE } else { ID })[..width];
    let numbers = rows.field(SOURCE)[..rows.len()]
        .iter()
        .map(|&place| group.rows[place as i32 as usize].number);
    let (counts, bits) = tiles.add(numbers, labels)?;
    let leaf = Leaf { group, node, rows, candidates, band };
    match group.frame.test.pairing {
        Pairing::Query => leaf.all_rows::<V, F, { Pairing::Query as u8 }>(v, counts, bits),
        Pairing::Full => leaf.all_rows::<V, F, { Pairing::Full as u8 }>(v, counts, bits),
        Pairing::Half => leaf.all_rows::<V, F, { Pairing::Half as u8 }>(v, counts, bits),
    }
    Ok(())
}

impl Leaf<'_> {
    #[inline(always)]
    fn all_rows<V: Vector, F: Form, const PAIRING: u8>(
        &self,
        v: V,
        counts: &mut [RowCount],
        bits: &mut [u8],
    ) {
        let mut first = 0;
        while counts.len() - first >= 4 {
            self.some_rows::<V, F, PAIRING, 4>(v, first, counts, bits);
            first += 4;
        }
        if counts.len() - first >= 2 {
            self.some_rows::<V, F, PAIRING, 2>(v, first, counts, bits);
            first += 2;
        }
        if counts.len() > first {
            self.some_rows::<V, F, PAIRING, 1>(v, first, counts, bits);
        }
    }

    #[inline(always)]
    fn probe<F: Form>(&self, row: usize) -> F::Probe {
        F::probe(self.group.frame, self.node, self.band, |field| self.rows.field(field)[row])
    }

    /// Tests `N` rows in one pass, so that they share the loads.
    #[inline(always)]
    fn some_rows<V: Vector, F: Form, const PAIRING: u8, const N: usize>(
        &self,
        v: V,
        first: usize,
        counts: &mut [RowCount],
        bits: &mut [u8],
    ) {
        let stride = self.candidates.len().next_multiple_of(V::LANES) / 8;
        let bits = &mut bits[first * stride..][..N * stride];
        let (mut probes, mut ids) = ([F::Probe::default(); N], [0.0; N]);
        for k in 0..N {
            (probes[k], ids[k]) = (self.probe::<F>(first + k), self.rows.field(ID)[first + k]);
        }
        let mut found = [0; N];
        // As an `i32`, the negative float nearest to zero is the least of all.
        let mut closest = v.splat(0.0);
        for (at, candidates) in self.candidates.blocks(v, F::FIELDS) {
            for k in 0..N {
                let margin = F::margin(v, &probes[k], &candidates);
                closest = v.min_i32(closest, margin);
                let mut mask = v.negative(margin);
                if PAIRING == Pairing::Full as u8 {
                    mask &= !v.equal_i32(v.splat(ids[k]), candidates[ID]);
                } else if PAIRING == Pairing::Half as u8 {
                    mask &= v.less_i32(v.splat(ids[k]), candidates[ID]);
                }
                let place = k * stride + at / 8;
                // SAFETY: `bits` has `N` rows of `stride` bytes, one bit for each lane of each vector.
                write_mask::<V>(
                    unsafe { bits.get_unchecked_mut(place..place + V::LANES / 8) },
                    mask,
                );
                found[k] += v.count(mask) as u32;
            }
        }
        for k in 0..N {
            counts[first + k].count = found[k];
        }
        if self.in_band(v, closest) != 0 || self.group.filter.own_images {
            v.enabled(
                #[inline(always)]
                || self.settle::<V, F>(v, first, &mut counts[first..first + N], bits),
            );
        }
    }

    #[inline(always)]
    fn in_band<V: Vector>(&self, v: V, margin: V::F) -> u32 {
        v.less_i32(margin, v.splat_i32((-self.band).to_bits() as i32 + 1))
    }

    /// Asks the judge about the pairs in the band, and about the images of a row's own object.
    #[inline(always)]
    fn settle<V: Vector, F: Form>(
        &self,
        v: V,
        first: usize,
        counts: &mut [RowCount],
        bits: &mut [u8],
    ) {
        let Group { filter, rows, sources, .. } = *self.group;
        let stride = bits.len() / counts.len();
        for (k, count) in counts.iter_mut().enumerate() {
            let row = first + k;
            let (probe, id) = (self.probe::<F>(row), self.rows.field(ID)[row]);
            let entry = rows[self.rows.field(SOURCE)[row] as usize].entry;
            let subject = filter.judge.subject(filter.row_entries[entry as usize]);
            count.count = 0;
            for (at, candidates) in self.candidates.blocks(v, F::FIELDS) {
                let margin = F::margin(v, &probe, &candidates);
                let mut doubtful = self.in_band(v, margin);
                if filter.own_images {
                    doubtful |= v.negative(margin) & v.equal_i32(v.splat(id), candidates[ID]);
                }
                let bits = &mut bits[k * stride + at / 8..];
                let mut mask = read_mask::<V>(bits) & !doubtful;
                while doubtful != 0 {
                    let lane = doubtful.trailing_zeros() as usize;
                    doubtful &= doubtful - 1;
                    let (entry, image) = sources.find(self.candidates.field(SOURCE)[at + lane]);
                    let hit = filter.judge.decide(&subject, filter.member_entries[entry], image);
                    mask |= u32::from(hit.is_some()) << lane;
                }
                write_mask::<V>(bits, mask);
                count.count += v.count(mask) as u32;
            }
        }
    }
}
