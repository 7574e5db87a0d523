//! Splits a group of rows into leaves, and drops the candidates that each part cannot reach.
//!
//! 1. Halve the rows along the position or size in which they differ most.
//! 2. After about every second halving, keep only the candidates that the part can reach.
//! 3. When a few dozen rows are left, hand them to `leaf` with their candidates.

use std::marker::PhantomData;

use super::form::{Form, Node, pad_candidates};
use super::group::{Group, LEAF_ROWS};
use super::lanes::{ERROR, FIELDS, ID, Lanes, SOURCE};
use super::leaf::{LeafSpace, decide};
use super::{GroupRow, Tiles};
use crate::engine::Groups;
use crate::error::Result;
use crate::geometry::Pairing;
use crate::host::memory::TryGrow;
use crate::simd::Vector;

/// With narrow vectors each candidate costs a row more, so smaller leaves pay.
const fn leaf_rows<V: Vector>() -> usize {
    if V::LANES == 8 { 28 } else { LEAF_ROWS }
}

/// Tiles are handed on when they reach this many bytes, while they are still in cache.
const TILE_BYTES: usize = 64 << 10;

/// Below this depth rows are halved by their place in the group, which must end.
const SPATIAL_DEPTH: usize = 24;

/// The `Lanes` that a descent may need: two for rows and one for candidates at each depth.
pub(super) const STACK: usize = 3 * (SPATIAL_DEPTH + Groups::MAX.ilog2() as usize + 2);

/// Rows that span less of the frame than this would have too wide a band in it.
const MIN_SPAN: f32 = 1.0 / 256.0;

pub(super) struct Descent<'a, V, F> {
    pub v: V,
    pub group: Group<'a>,
    pub tiles: &'a mut Tiles,
    pub leaf: &'a mut LeafSpace,
    pub flush: &'a mut dyn FnMut(&mut Tiles) -> Result,
    /// Sets of rows that need a frame of their own.
    pub deferred: &'a mut Vec<Vec<GroupRow>>,
    pub form: PhantomData<F>,
}

/// Candidates, and the number of rows for which they were last culled.
#[derive(Clone, Copy)]
pub(super) struct Culled<'a> {
    pub candidates: &'a Lanes,
    pub rows: usize,
}

impl<V: Vector, F: Form> Descent<'_, V, F> {
    pub(super) fn descend(
        &mut self,
        rows: &mut Lanes,
        node: &Node,
        above: Culled,
        depth: usize,
        stack: &mut [Lanes],
    ) -> Result {
        let v = self.v;
        let [own, left, right, stack @ ..] = stack else { unreachable!("the depth is bounded") };
        let span = node.spread() + node.reach() + self.group.frame.rounding;
        let is_tiny = span < MIN_SPAN && depth > 0;
        // Rows far apart among many candidates have few in common.
        let is_scattered =
            rows.len() > 2 && above.candidates.len() > 2048 && node.spread() > node.reach();
        let is_leaf = rows.len() <= leaf_rows::<V>() && !is_scattered;
        // Culling after every halving would cost more than it saves.
        let culls = is_leaf || is_tiny || 3 * rows.len() <= above.rows;
        if culls {
            let frame = self.group.frame;
            own.reset(F::FIELDS, above.candidates.len())?;
            v.enabled(
                #[inline(always)]
                || {
                    // Copies, which the compiler can keep in registers.
                    let (frame, node) = (&{ *frame }, &{ *node });
                    let mut kept = own.appender(v, F::CARRIED);
                    if frame.test.pairing == Pairing::Half {
                        // This drops many where ids follow space, as a solver's mostly do.
                        let below = v.splat_i32(least_id(rows) - 1);
                        for (_, block) in above.candidates.blocks(v, F::CARRIED) {
                            let margin = F::reachable(v, frame, node, &block);
                            kept.push(v.negative_where_less(margin, below, block[ID]), &block);
                        }
                    } else {
                        for (_, block) in above.candidates.blocks(v, F::CARRIED) {
                            kept.push(v.negative(F::reachable(v, frame, node, &block)), &block);
                        }
                    }
                    kept.finish();
                    pad_candidates::<V, F>(v, own);
                },
            );
        }
        if is_tiny && own.len() > 64 {
            return self.defer(rows);
        } else if is_leaf {
            v.enabled(
                #[inline(always)]
                || decide::<V, F>(v, &self.group, node, rows, own, self.tiles, self.leaf),
            )?;
            return if self.tiles.bytes() < TILE_BYTES { Ok(()) } else { (self.flush)(self.tiles) };
        }
        let culled = if culls { Culled { candidates: own, rows: rows.len() } } else { above };
        left.reset(F::FIELDS, rows.len())?;
        right.reset(F::FIELDS, rows.len())?;
        let field = if depth < SPATIAL_DEPTH { widest::<F>(node) } else { SOURCE };
        let nodes = v.enabled(
            #[inline(always)]
            || {
                halve::<V, F>(v, rows, field, left, right, node);
                [bounds_of::<V, F>(v, left), bounds_of::<V, F>(v, right)]
            },
        );
        self.descend(left, &nodes[0], culled, depth + 1, stack)?;
        self.descend(right, &nodes[1], culled, depth + 1, stack)
    }

    fn defer(&mut self, rows: &Lanes) -> Result {
        let mut set = Vec::new();
        set.try_extend(
            rows.field(SOURCE)[..rows.len()]
                .iter()
                .map(|&place| self.group.rows[place.to_bits() as usize]),
        )?;
        self.deferred.try_push(set)
    }
}

/// No row of a half list has a member below this id.
#[inline(always)]
fn least_id(rows: &Lanes) -> i32 {
    rows.field(ID)[..rows.len()].iter().map(|id| id.to_bits() as i32).fold(i32::MAX, i32::min)
}

/// Whether a field is a position or a size.
#[inline(always)]
fn is_length(field: usize) -> bool {
    !matches!(field, ID | SOURCE | ERROR)
}

/// The position or size in which the rows differ most, or `SOURCE` if they hardly differ.
fn widest<F: Form>(node: &Node) -> usize {
    // Well above the spacing of `f32` below 1, so that the middle parts the least from the greatest.
    let mut best = (SOURCE, 4.0 * f32::EPSILON);
    for field in (0..F::FIELDS).filter(|&field| is_length(field)) {
        if node.half(field) > best.1 {
            best = (field, node.half(field));
        }
    }
    best.0
}

/// Parts rows at the middle of one field, or of their order for `SOURCE`.
#[inline(always)]
fn halve<V: Vector, F: Form>(
    v: V,
    rows: &Lanes,
    field: usize,
    left: &mut Lanes,
    right: &mut Lanes,
    node: &Node,
) {
    let values = rows.field(field);
    let middle = v.splat(node.middle(field));
    let (mut low, mut high) = (left.appender(v, F::FIELDS), right.appender(v, F::FIELDS));
    for (at, block) in rows.blocks(v, F::FIELDS) {
        let below = match field {
            SOURCE => v.first_lanes((rows.len() / 2).saturating_sub(at)),
            _ => v.negative(v.sub(v.load_f32(&values[at..]), middle)),
        };
        let live = v.first_lanes(rows.len() - at);
        low.push(below & live, &block);
        high.push(!below & live, &block);
    }
    low.finish();
    high.finish();
}

/// The bounds of some rows, of which there must be at least one.
#[inline(always)]
pub(super) fn bounds_of<V: Vector, F: Form>(v: V, rows: &mut Lanes) -> Node {
    let mut node = Node { low: [0.0; FIELDS], high: [0.0; FIELDS] };
    for field in 0..F::FIELDS {
        if is_length(field) {
            rows.pad(v, field, rows.field(field)[0]);
        }
    }
    let (mut low, mut high) = ([v.splat(f32::MAX); FIELDS], [v.splat(f32::MIN); FIELDS]);
    for (_, block) in rows.blocks(v, F::FIELDS) {
        for field in 0..F::FIELDS {
            (low[field], high[field]) =
                (v.min(low[field], block[field]), v.max(high[field], block[field]));
        }
    }
    for field in 0..F::FIELDS {
        if is_length(field) {
            node.low[field] = v.least(low[field]);
            node.high[field] = -v.least(v.sub(v.splat(0.0), high[field]));
        }
    }
    node
}
