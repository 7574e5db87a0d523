//! The innermost loop: tests a few rows against the candidates that they can reach.
//!
//! 1. Compute each pair's margin, a vector at a time, and write its sign into the row's hit mask.
//!    Points with types go one type of row at a time, and each candidate brings its own horizon.
//! 2. If a margin lies within the error band, or the margins do not know all the rules, go over the
//!    row again, and give its doubtful pairs the exact test.
//! 3. Strike the row's excluded partners from its hit mask.

use super::by_id::ById;
use super::form::{Form, Node};
use super::group::{Group, LEAF_ROWS};
use super::lanes::{ID, Lanes, RADIUS, SOURCE};
use super::points::set_horizons;
use super::prefilter::Prefilter;
use super::tiles::{read_mask, write_mask};
use super::{Rules, Tiles};
use crate::error::Result;
use crate::geometry::Pairing;
use crate::host::memory::{TryGrow, prefetch};
use crate::list::RowCount;
use crate::simd::{LANE_NUMBERS, MAX_LANES, Vector};

// Which ids the loop accepts, given the row's own.
const ANY: u8 = 0;
const HIGHER: u8 = 1;
const OTHER: u8 = 2;

/// One thread's memory.
#[derive(Default)]
pub(super) struct LeafSpace {
    /// Of each candidate.
    types: Vec<u32>,
    limits: Vec<f32>,
    by_id: ById,
}

struct Leaf<'a> {
    group: &'a Group<'a>,
    prefilter: Option<&'a Prefilter>,
    /// With types, the prefilter's limit for each candidate. Otherwise it is empty.
    limits: &'a [f32],
    rows: &'a Lanes,
    /// The type and the place in `rows` of those to test.
    order: &'a [(u32, u32)],
    candidates: &'a Lanes,
    /// Whether the rules shorten horizons in a way that the margins do not know.
    is_shortened: bool,
    band: f32,
    /// The bytes of one row's bits.
    stride: usize,
}

/// Adds a leaf's hit masks to `tiles`. `candidates` must be those reachable from `node`.
#[inline(always)]
pub(super) fn decide<V: Vector, F: Form>(
    v: V,
    group: &Group,
    node: &Node,
    rows: &mut Lanes,
    candidates: &mut Lanes,
    tiles: &mut Tiles,
    space: &mut LeafSpace,
) -> Result {
    let (exact, len) = (group.filter.exact, rows.len());
    let of_points = exact.rules.filter(|_| F::point(&F::Probe::default()).is_some());
    let types = of_points.and_then(|rules| rules.types);
    let prefilter = of_points
        .and_then(|it| Some(Prefilter::new(it.horizon_shape.as_ref()?, it.factor, group.frame)));
    let margins_know_types = types.is_some() && prefilter.is_none();
    let is_shortened = !margins_know_types && exact.rules.is_some_and(Rules::shortens_horizons);
    if margins_know_types {
        rows.fields_mut()[RADIUS][..len].fill(0.0);
    }
    let band = F::prepare(v, group.frame, node, rows, candidates);
    let width = candidates.len().next_multiple_of(V::LANES);

    // Each row's type and place, in the order in which they are tested.
    let mut order: [(u32, u32); LEAF_ROWS] = std::array::from_fn(|row| (0, row as u32));
    let order = &mut order[..len];
    space.limits.clear();
    if let Some(types) = types {
        let (ordinals, entries) = (exact.members.ordinals, group.filter.member_entries);
        let type_of = |slot| types.at(ordinals.ordinal(slot)) as u32;
        order.iter_mut().for_each(|(own, row)| *own = type_of(group.slot(rows, *row as usize)));
        order.sort_unstable();
        let sources = candidates.field(SOURCE)[..candidates.len()].iter();
        space.types.clear();
        space.types.try_extend(sources.map(|&it| type_of(entries[group.sources.find(it).0])))?;
        space.types.try_resize(width, 0)?;
    }
    let excluding = exact.rules.filter(|rules| rules.excluded.entries() > 0);
    if excluding.is_some() {
        space.by_id.build(&candidates.field(ID)[..candidates.len()])?;
    }

    let labels = &candidates.field(if group.filter.details { SOURCE } else { ID })[..width];
    let places = order.iter().map(|&(_, row)| rows.field(SOURCE)[row as usize].to_bits());
    let (mut counts, mut bits) =
        tiles.add(places.map(|place| group.rows[place as usize].number), labels)?;
    for order in order.chunk_by(|a, b| a.0 == b.0) {
        if let Some(table) = types.map(|types| types.row(order[0].0 as usize)) {
            let horizons = space.types.iter().map(|&other| table[other as usize]);
            space.limits.clear();
            match &prefilter {
                Some(prefilter) => {
                    space.limits.try_extend(horizons.map(|it| prefilter.limit(it)))?
                }
                None => set_horizons(v, group.frame, candidates, horizons),
            }
        }
        let (prefilter, limits, stride) = (prefilter.as_ref(), &space.limits[..], width / 8);
        let leaf =
            Leaf { group, prefilter, limits, rows, order, candidates, is_shortened, band, stride };
        let counts = counts.split_off_mut(..order.len()).expect("added together");
        let bits = bits.split_off_mut(..order.len() * stride).expect("added together");
        match group.frame.test.pairing {
            Pairing::Query => leaf.all_rows::<V, F, ANY>(v, counts, bits),
            Pairing::Half => leaf.all_rows::<V, F, HIGHER>(v, counts, bits),
            Pairing::Full => leaf.all_rows::<V, F, OTHER>(v, counts, bits),
        }
        if let Some(rules) = excluding {
            leaf.strike(rules, &space.by_id, counts, bits);
        }
    }
    Ok(())
}

impl Leaf<'_> {
    #[inline(always)]
    fn all_rows<V: Vector, F: Form, const IDS: u8>(
        &self,
        v: V,
        counts: &mut [RowCount],
        bits: &mut [u8],
    ) {
        let mut first = 0;
        while V::IS_NATIVE && counts.len() - first >= 4 {
            self.some_rows::<V, F, IDS, 4>(v, first, counts, bits);
            first += 4;
        }
        while counts.len() - first >= 2 {
            self.some_rows::<V, F, IDS, 2>(v, first, counts, bits);
            first += 2;
        }
        if counts.len() > first {
            self.some_rows::<V, F, IDS, 1>(v, first, counts, bits);
        }
    }

    #[inline(always)]
    fn probe<F: Form>(&self, row: usize) -> (F::Probe, f32) {
        let fields = self.rows.get(F::FIELDS, row);
        (F::probe(self.group.frame, &fields), fields[ID])
    }

    /// Tests `N` rows in one pass, so that they share the loads.
    #[inline(always)]
    fn some_rows<V: Vector, F: Form, const IDS: u8, const N: usize>(
        &self,
        v: V,
        first: usize,
        counts: &mut [RowCount],
        bits: &mut [u8],
    ) {
        let stride = self.stride;
        let (counts, bits) = (&mut counts[first..][..N], &mut bits[first * stride..][..N * stride]);
        let mut probes = [(F::Probe::default(), 0.0); N];
        for k in 0..N {
            probes[k] = self.probe::<F>(self.order[first + k].1 as usize);
        }
        let mut found = [0; N];
        // As an `i32`, the negative float nearest to zero is the least of all.
        let mut closest = v.splat(0.0);
        let mut place = 0;
        for (_, candidates) in self.candidates.blocks(v, F::FIELDS) {
            for k in 0..N {
                let (margin, id) = (F::margin(v, &probes[k].0, &candidates), v.splat(probes[k].1));
                closest = v.min_i32(closest, margin);
                let mask = match IDS {
                    HIGHER => v.negative_where_less(margin, id, candidates[ID]),
                    OTHER => v.negative_where_unequal(margin, id, candidates[ID]),
                    _ => v.negative(margin),
                };
                let at = k * stride + place;
                // SAFETY: `bits` has `N` rows of `stride` bytes, one bit for each lane of each vector.
                write_mask::<V>(unsafe { bits.get_unchecked_mut(at..at + V::LANES / 8) }, mask);
                found[k] += v.count(mask) as u32;
            }
            place += V::LANES / 8;
        }
        for k in 0..N {
            counts[k].count = found[k];
        }
        let filter = self.group.filter;
        if in_band(v, closest, self.band) != 0 || filter.own_images || self.is_shortened {
            self.settle_rows::<V, F>(v, &self.order[first..][..N], counts, bits);
        }
    }

    #[inline(never)]
    fn settle_rows<V: Vector, F: Form>(
        &self,
        v: V,
        order: &[(u32, u32)],
        counts: &mut [RowCount],
        bits: &mut [u8],
    ) {
        for (k, (&(_, row), counted)) in order.iter().zip(counts).enumerate() {
            let bits = &mut bits[k * self.stride..][..self.stride];
            counted.count = v.enabled(
                #[inline(always)]
                || self.settle::<V, F>(v, row as usize, bits),
            );
        }
    }

    /// Takes the excluded pairs out of all rows.
    #[inline(never)]
    fn strike(&self, rules: &Rules, by_id: &ById, counts: &mut [RowCount], bits: &mut [u8]) {
        // Fetching all the rows' partners first lets their cache misses overlap.
        let mut partners = [&[][..]; LEAF_ROWS];
        for (to, &(_, row)) in partners.iter_mut().zip(self.order) {
            *to = rules.excluded.of(self.group.slot(self.rows, row as usize));
            prefetch(to.as_ptr());
        }
        let ids = self.candidates.field(ID);
        for (k, counted) in counts.iter_mut().enumerate() {
            let bits = &mut bits[k * self.stride..][..self.stride];
            for partner in partners[k] {
                for place in by_id.places(partner.id()) {
                    let is_partner = ids[place as usize].to_bits() as i32 == partner.id();
                    let bit = bits[place as usize / 8] & (u8::from(is_partner) << (place % 8));
                    bits[place as usize / 8] ^= bit;
                    counted.count -= u32::from(bit != 0);
                    if rules.every_image && bit != 0 {
                        counted.count +=
                            self.test_exactly(self.order[k].1 as usize, &[place], bits);
                    }
                }
            }
        }
    }

    /// Asks the exact test about a row's pairs in the band, about the images of its own object, and
    /// about those whose horizon may be shorter. Returns the row's count.
    #[inline(always)]
    fn settle<V: Vector, F: Form>(&self, v: V, row: usize, bits: &mut [u8]) -> u32 {
        /// Doubtful pairs are tested in batches, since a lattice with ties has dozens in each row.
        const BATCH: usize = 64;
        let (probe, id) = self.probe::<F>(row);
        let (exact, slot) = (self.group.filter.exact, self.group.slot(self.rows, row));
        let prefilter = self.prefilter.zip(F::point(&probe));
        let limit = self.prefilter.map_or(0.0, |it| it.limit(exact.rows.horizon(slot)));
        let (mut doubts, mut pending, mut count) = ([0; BATCH + MAX_LANES], 0, 0);
        for (at, candidates) in self.candidates.blocks(v, F::FIELDS) {
            let margin = F::margin(v, &probe, &candidates);
            let mut listed = read_mask::<V>(&bits[at / 8..]);
            let mut doubtful = match &prefilter {
                Some((prefilter, centre)) => {
                    let limits = match self.limits {
                        [] => v.splat(limit),
                        each => v.load_f32(&each[at..]),
                    };
                    let (passes, fails) = prefilter.classify(v, *centre, &candidates, limits);
                    listed &= !fails;
                    listed & !passes
                }
                None if self.is_shortened => listed,
                None => listed & in_band(v, margin, self.band),
            };
            if self.group.filter.own_images {
                doubtful |= v.negative(margin)
                    ^ v.negative_where_unequal(margin, v.splat(id), candidates[ID]);
            }
            let sure = listed & !doubtful;
            write_mask::<V>(&mut bits[at / 8..], sure);
            count += v.count(sure) as u32;
            // Where ties make pairs doubtful, this branch would be mispredicted.
            if doubtful == 0 && exact.rules.is_some() {
                continue;
            }
            let places = v.add_i32(v.splat_i32(at as i32), v.load_i32(&LANE_NUMBERS));
            // SAFETY: the slice has just been cut to a whole vector.
            unsafe {
                v.compress(doubts[pending..][..V::LANES].as_mut_ptr().cast(), doubtful, places)
            };
            pending += v.count(doubtful);
            if pending >= BATCH {
                count += self.test_exactly(row, &doubts[..std::mem::take(&mut pending)], bits);
            }
        }
        count + self.test_exactly(row, &doubts[..pending], bits)
    }

    /// Sets the bits of those candidates at `places` that pass, and counts them.
    fn test_exactly(&self, row: usize, places: &[u32], bits: &mut [u8]) -> u32 {
        let Group { filter, sources, .. } = *self.group;
        if places.is_empty() {
            return 0;
        }
        let own = filter.exact.row_object(self.group.slot(self.rows, row));
        let candidates = self.candidates.field(SOURCE);
        let mut count = 0;
        for &place in places {
            let (entry, image) = sources.find(candidates[place as usize]);
            let passes = filter.exact.decide(&own, filter.member_entries[entry], image).1;
            bits[place as usize / 8] |= u8::from(passes) << (place % 8);
            count += u32::from(passes);
        }
        count
    }
}

/// The lanes whose margin is negative, but not below `-band`.
#[inline(always)]
fn in_band<V: Vector>(v: V, margin: V::F, band: f32) -> u32 {
    v.less_i32(margin, v.splat_i32((-band).to_bits() as i32 + 1))
}
