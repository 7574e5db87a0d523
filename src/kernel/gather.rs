//! Converts a group's rows and candidates to `f32`, in the group's own frame.

use super::Snapshot;
use super::form::{Form, Node, pad_candidates};
use super::frame::{Frame, Shares};
use super::lanes::{FIELDS, HALF_WIDTH, HORIZON, ID, Lanes, RADIUS, SOURCE, X};
use super::sized::MAX_SIZE;
use crate::engine::Run;
use crate::error::{Result, refuse};
use crate::geometry::{Cell, Image};
use crate::host::memory::{TryGrow, prefetch};
use crate::simd::{LANE_NUMBERS, MAX_LANES, Vector};

/// How many runs ahead their entries are fetched.
const LOOK_AHEAD: usize = 2;

/// A row to be decided.
#[derive(Clone, Copy)]
pub(crate) struct GroupRow {
    /// In the rows' snapshot.
    pub entry: u32,
    /// Its place in the list.
    pub number: u32,
}

/// For each vector that was gathered, its first entry and its image.
#[derive(Default)]
pub(super) struct Sources(Vec<(u32, Image)>);

impl Sources {
    /// One more than the greatest `SOURCE`.
    pub(super) fn len(&self) -> usize {
        self.0.len() * MAX_LANES
    }

    /// The entry and image of the candidate with this `SOURCE`.
    #[inline]
    pub(super) fn find(&self, source: f32) -> (usize, Image) {
        let source = source.to_bits() as usize;
        let (first, image) = self.0[source / MAX_LANES];
        (first as usize + source % MAX_LANES, image)
    }
}

/// `horizon` is that of the rows which have none of their own.
pub(super) fn gather_rows<F: Form>(
    frame: &Frame,
    snapshot: &Snapshot,
    horizon: f64,
    rows: &[GroupRow],
    into: &mut Lanes,
) -> Result {
    into.reset(F::FIELDS, rows.len())?;
    into.set_len(rows.len());
    let fields = into.fields_mut();
    fn fill(field: &mut [f32], rows: &[GroupRow], value: impl Fn(usize) -> f32) {
        field.iter_mut().zip(rows).for_each(|(to, row)| *to = value(row.entry as usize));
    }
    let scaled = |length: f64| (length * frame.scale) as f32;
    let get =
        |column: &[f64], entry: usize, absent: f64| column.get(entry).copied().unwrap_or(absent);
    for axis in 0..3 {
        let (centres, half_widths) = (&snapshot.centres[axis][..], &snapshot.half_widths[axis]);
        fill(fields[X + axis], rows, |entry| scaled(centres[entry] - frame.origin[axis]));
        fill(fields[HALF_WIDTH + axis], rows, |entry| scaled(get(half_widths, entry, 0.0)));
    }
    fill(fields[ID], rows, |entry| f32::from_bits(snapshot.ids[entry] as u32));
    fields[SOURCE]
        .iter_mut()
        .zip(0..rows.len() as u32)
        .for_each(|(to, place)| *to = f32::from_bits(place));
    let [shares, _] = Shares::of(&frame.test);
    let horizon = |entry| get(&snapshot.horizons, entry, horizon);
    let reach = |entry| scaled(get(&snapshot.radii, entry, 0.0) + horizon(entry) * shares.radius);
    if snapshot.radii.is_empty() && snapshot.horizons.is_empty() {
        fields[RADIUS].fill(reach(0));
    } else {
        fill(fields[RADIUS], rows, reach);
    }
    fill(fields[HORIZON], rows, |entry| scaled(horizon(entry) * shares.horizon));
    Ok(())
}

/// What [`gather_candidates`] reads.
pub(super) struct Supply<'a> {
    pub snapshot: &'a Snapshot,
    pub runs: &'a [Run],
    pub cell: &'a Cell,
}

/// Keeps the candidates that `group` can reach, in their order.
#[inline(always)]
pub(super) fn gather_candidates<V: Vector, F: Form>(
    v: V,
    frame: &Frame,
    group: &Node,
    supply: &Supply,
    sources: &mut Sources,
    into: &mut Lanes,
) -> Result {
    const MAX_VECTORS: usize = i32::MAX as usize / MAX_LANES;
    let Supply { snapshot, runs, cell } = *supply;
    let vectors: usize = runs.iter().map(|run| run.entries().len().div_ceil(V::LANES)).sum();
    if vectors > MAX_VECTORS {
        let limit = MAX_VECTORS * V::LANES;
        refuse!(
            LimitExceeded,
            "search: the horizon gives one row more candidates than the limit of {limit}"
        );
    }
    sources.0.clear();
    sources.0.make_room(vectors)?;
    into.reset(F::FIELDS, vectors * V::LANES)?;
    let mut kept = into.appender(v, F::CARRIED);
    // Copies, which the compiler can keep in registers.
    let (frame, group) = (&{ *frame }, &{ *group });
    let [_, shares] = Shares::of(&frame.test);
    for (k, run) in runs.iter().enumerate() {
        // Runs are too short for the CPU to notice in time that they are read in order.
        let later = runs.get(k + LOOK_AHEAD).unwrap_or(run).start.wrapping_sub(run.start);
        let offset = cell.offset(run.image);
        for at in run.entries().step_by(V::LANES) {
            let mut block = [v.splat(0.0); FIELDS];
            let soon = (at as u32).wrapping_add(later) as usize;
            prefetch(snapshot.ids.as_ptr().wrapping_add(soon));
            for axis in 0..3 {
                prefetch(snapshot.centres[axis].as_ptr().wrapping_add(soon));
                block[X + axis] = v.narrow(
                    &snapshot.centres[axis][at..],
                    frame.origin[axis],
                    offset[axis],
                    frame.scale,
                );
            }
            block[ID] = v.load_i32(&snapshot.ids[at..]);
            let source = v.splat_i32((sources.0.len() * MAX_LANES) as i32);
            block[SOURCE] = v.add_i32(source, v.load_i32(&LANE_NUMBERS));
            if F::CARRIED > RADIUS {
                let from_horizon = size(v, &snapshot.horizons, at, frame.scale * shares.radius);
                block[RADIUS] = v.add(size(v, &snapshot.radii, at, frame.scale), from_horizon);
                block[HORIZON] = size(v, &snapshot.horizons, at, frame.scale * shares.horizon);
            }
            if F::CARRIED > HALF_WIDTH {
                for axis in 0..3 {
                    block[HALF_WIDTH + axis] =
                        size(v, &snapshot.half_widths[axis], at, frame.scale);
                }
            }
            F::admit(v, frame, &mut block);
            let reachable = v.negative(F::reachable(v, frame, group, &block));
            kept.push(reachable & v.first_lanes(run.end as usize - at), &block);
            sources.0.push((at as u32, run.image));
        }
    }
    kept.finish();
    pad_candidates::<V, F>(v, into);
    Ok(())
}

/// A vector of sizes from a column that may be empty.
#[inline(always)]
fn size<V: Vector>(v: V, column: &[f64], at: usize, scale: f64) -> V::F {
    if column.is_empty() {
        return v.splat(0.0);
    }
    v.min(v.narrow(&column[at..], 0.0, 0.0, scale), v.splat(MAX_SIZE))
}
