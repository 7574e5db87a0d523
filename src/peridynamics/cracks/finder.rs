//! Finds the bonds that touch any piece of a crack.
//!
//! 1. A range query in an R-tree of the pieces finds those near each row's point. A few pieces in
//!    open space are simply all tried.
//! 2. `Vicinity` rules out most of those pieces for each bond.
//! 3. `is_cut` decides. It always starts from the bond's end with the lower id, so a bond and its
//!    reverse go through exactly the same arithmetic.
//!
//! A bond is cut if it comes within its *allowance* of a piece: the tolerance times its length,
//! plus rounding. Steps 1 and 2 only rule out pieces beyond a `margin` of several allowances.

use std::ops::Range;

use super::piece::{Piece, ROUNDING};
use super::vicinity::Vicinity;
use crate::error::{Result, refuse};
use crate::geometry::{Bounds, Cell, Shift, Size, Vec3, add, dot, greater, largest, lesser, zip};
use crate::host::memory::{TryGrow, try_collect};
use crate::peridynamics::bonds::{Bonds, Vectors, axes_of};
use crate::peridynamics::rows::{Row, Rows};
use crate::peridynamics::selection::Selection;
use crate::{Combine, Engine, Flags, Index, List, Objects, Options, Search};

/// In open space, this many pieces are quicker to try one by one than to look up.
const FEW: usize = 16;

/// The rows that are looked up at once.
const QUERIES: usize = 1 << 14;

/// The most periodic images of one piece that may cover the cell. Each row tries them all.
const MAX_IMAGES: f64 = 256.0;

struct Finder<'a> {
    bonds: &'a Bonds<'a>,
    vectors: Vectors<'a>,
    cell: &'a Cell,
    tolerance: f64,
    /// The relative error of coordinates that were given in `f32`; 0 for `f64`.
    f32_error: f64,
    /// Bounds what rounding adds to the allowance of any bond near a piece.
    rounding: f64,
    /// The longest bond of each row, unless one horizon bounds them all tightly.
    longest: Option<Vec<f64>>,
    cut: &'a Selection,
}

/// One thread's memory.
#[derive(Default)]
struct Scratch {
    vicinity: Vicinity,
    rows: Vec<u32>,
    positions: Vec<f64>,
    reaches: Vec<f64>,
    near: List,
}

pub(super) fn find(
    bonds: &Bonds,
    rows: &Rows,
    pieces: &[Piece],
    tolerance: f64,
    cut: &Selection,
) -> Result {
    let (vectors, cell) = (bonds.vectors()?, bonds.index.view().stored.cell);
    let measure = |row: &Row| {
        let mut longest = 0.0;
        vectors.each(row, |_, _, d| longest = greater(longest, dot(d, d)));
        Ok(longest.sqrt())
    };
    let longest = if bonds.has_one_reach() { None } else { Some(rows.map(measure)?) };
    let greatest =
        longest.as_ref().map_or(bonds.reach(), |all| all.iter().copied().fold(0.0, greater));
    let epsilon = bonds.index.view().stored.shapes.epsilon();
    let f32_error = if epsilon > f64::EPSILON { 4.0 * epsilon } else { 0.0 };
    let rounding = rounding(bonds.index, pieces, greatest, f32_error)?;
    pieces.iter().try_for_each(|piece| check_images(piece, cell))?;
    let finder = Finder { bonds, vectors, cell, tolerance, f32_error, rounding, longest, cut };

    let mut states = rows.states(|| Ok(Scratch::default()))?;
    if cell.is_open() && pieces.len() <= FEW {
        return rows.each_piece(usize::MAX, &mut states, |scratch, numbers| {
            numbers.iter().try_for_each(|&number| {
                let (row, each) = (rows.row(number as usize), |k: usize| (&pieces[k], [0; 3]));
                finder.cut_row(&row, 0..pieces.len(), each, &mut scratch.vicinity)
            })
        });
    }
    let (boxes, whole) = index_of(pieces, bonds.index)?;
    rows.each_piece(QUERIES, &mut states, |scratch, numbers| {
        finder.look_up(numbers, &boxes, whole, scratch)?;
        let Scratch { vicinity, rows: asked, near, .. } = scratch;
        let (members, shifts, dimension) = (near.members(), near.shifts(), boxes.dimension());
        let image = |entry: usize| {
            let shift = shifts.map_or([0; 3], |all| axes_of(all, entry, dimension));
            (&pieces[members[entry] as usize], shift)
        };
        asked.iter().enumerate().try_for_each(|(query, &number)| {
            let entries = Row::new(near.first(), near.count(), query).span;
            finder.cut_row(&rows.row(number as usize), entries, image, vicinity)
        })
    })
}

/// Bounds what rounding adds to an allowance, and refuses it if that is not small beside a bond.
fn rounding(index: &Index, pieces: &[Piece], longest: f64, f32_error: f64) -> Result<f64> {
    let stored = index.view().stored;
    let (cell, farthest) = (stored.cell, stored.shapes.extremes().farthest);
    let cracks = pieces.iter().map(|piece| piece.magnitude).fold(0.0, greater);
    // In open space, a bond near a piece has coordinates like the piece's.
    let points = if cell.is_open() { cracks + 2.0 * longest } else { largest(farthest) };
    let rounding = ROUNDING * (cracks + points);
    let input_error = f32_error * lesser(points, largest(farthest));
    if longest > 0.0 && (rounding > 1e-3 * longest || input_error > 0.02 * longest) {
        refuse!(
            LimitExceeded,
            "cracks: coordinates reach {:e}, where rounding would decide bonds of length \
             {longest:e}; move the origin nearer, or make the cracks smaller",
            greater(cracks, points)
        );
    }
    let periods = cell.fractional_extent(&Size::default().widened(longest + cracks));
    Ok(rounding + input_error + cell.rounding_bound(farthest.map(|x| x + cracks), periods))
}

fn check_images(piece: &Piece, cell: &Cell) -> Result {
    let [centre, half_widths] = piece.as_box();
    let spans = cell.fractional_extent(&Size { radius: 0.0, half_widths });
    let images: f64 =
        spans[..cell.periodic_axes()].iter().map(|half| greater(2.0 * half, 1.0)).product();
    if images > MAX_IMAGES {
        refuse!(
            LimitExceeded,
            "cracks: the one around {centre:?} spans about {images:.0} periodic cells; the limit \
             is {MAX_IMAGES}. Cracks repeat with the cell, so one that is as wide as the cell goes \
             all the way through"
        );
    }
    Ok(())
}

/// An index of the pieces' boxes in the cell of `points`, and the bounding box of them all.
fn index_of(pieces: &[Piece], points: &Index) -> Result<(Index, Bounds)> {
    let dimension = points.dimension();
    let part = |which: usize| {
        let number = |k: usize| pieces[k / dimension].as_box()[which][k % dimension];
        try_collect((0..pieces.len() * dimension).map(number))
    };
    let options = Options::new().dimension(dimension).engine(Engine::RTree).threads(1);
    let mut boxes = Index::new(&options)?;
    let (mut vectors, mut periodic) = ([0.0; 9], [false; 3]);
    for k in 0..dimension {
        let period = std::array::from_fn(|m| (m == k).into());
        let vector = points.view().stored.cell.separation([0.0; 3], [0.0; 3], period);
        vectors[k * dimension..][..dimension].copy_from_slice(&vector[..dimension]);
        periodic[k] = vector != [0.0; 3];
    }
    boxes.set_box(&vectors[..dimension * dimension], &periodic[..dimension])?;
    boxes.insert(&Objects::interleaved(&part(0)?, dimension).half_widths(&part(1)?))?;
    let corners =
        |piece: &Piece| [piece.bounds.low, piece.bounds.high].map(|x| add(piece.origin, x));
    Ok((boxes, Bounds::of(pieces.iter().flat_map(corners))))
}

impl Finder<'_> {
    /// The margin of a row, and how far from its point a piece can matter.
    #[inline]
    fn margin_and_reach(&self, row: usize) -> (f64, f64) {
        let longest = self.longest.as_ref().map_or(self.bonds.reach(), |all| all[row]);
        let margin = 4.0 * (self.tolerance * longest + self.rounding);
        (margin, longest + margin)
    }

    fn position(&self, row: usize) -> Vec3 {
        self.vectors.position(self.bonds.ordinal_of_row(row))
    }

    /// Lists the pieces near each row. In open space it skips rows that are far from all pieces.
    fn look_up(&self, rows: &[u32], boxes: &Index, whole: Bounds, scratch: &mut Scratch) -> Result {
        let Scratch { rows: asked, positions, reaches, near, .. } = scratch;
        let dimension = boxes.dimension();
        asked.clear();
        positions.clear();
        reaches.clear();
        for &row in rows {
            let (x, (_, reach)) =
                (self.position(row as usize), self.margin_and_reach(row as usize));
            let is_far = |a: usize| x[a] < whole.low[a] - reach || x[a] > whole.high[a] + reach;
            if !(self.cell.is_open() && (0..3).any(is_far)) {
                asked.try_push(row)?;
                positions.try_extend(x[..dimension].iter().copied())?;
                reaches.try_push(reach)?;
            }
        }
        let flags = if self.cell.is_open() { Flags::empty() } else { Flags::SHIFTS };
        let search = Search::with_horizons(reaches, Combine::Own).flags(flags);
        boxes.query_range(&Objects::interleaved(positions, dimension), &search, near)
    }

    /// Finds the cut bonds of one row. For each number in `near`, `piece` gives a piece and the
    /// shift of its periodic image.
    #[inline]
    fn cut_row<'p>(
        &self,
        row: &Row,
        near: Range<usize>,
        piece: impl Fn(usize) -> (&'p Piece, Shift),
        vicinity: &mut Vicinity,
    ) -> Result {
        let (x, (margin, reach)) = (self.position(row.number), self.margin_and_reach(row.number));
        let seen = |(piece, image): (&'p Piece, Shift)| {
            (piece, self.cell.separation(x, piece.origin, image))
        };
        let pieces = near.clone().map(|number| seen(piece(number)));
        if pieces.clone().all(|(piece, origin)| piece.is_beyond(piece.locate(origin), reach)) {
            return Ok(());
        }
        vicinity.load(pieces, margin, reach)?;
        let simd = self.bonds.index.view().simd;
        self.vectors.each(
            row,
            #[inline(always)]
            |k, _, d| {
                let is_hit = |place: usize| {
                    let (piece, image) = piece(near.start + place);
                    piece.is_touched(piece.locate(seen((piece, image)).1), d, margin)
                        && self.is_cut(row.number, row.span.start + k, piece, image)
                };
                if vicinity.any_along(simd, d, is_hit) {
                    self.cut.insert(row.span.start + k);
                }
            },
        );
        Ok(())
    }

    /// Whether one image of a piece cuts one entry.
    #[inline(never)]
    fn is_cut(&self, row: usize, entry: usize, piece: &Piece, mut image: Shift) -> bool {
        let own = self.bonds.ordinal_of_row(row);
        let mut ends = [own, self.bonds.ordinal(self.bonds.list.members()[entry])];
        let mut shift = self.vectors.shift(own, entry);
        if (ends[1], shift) < (own, [0; 3]) {
            ends.reverse();
            (image, shift) = (zip(image, shift, |image, shift| image - shift), shift.map(|s| -s));
        }
        let [from, to] = ends.map(|ordinal| self.vectors.position(ordinal));
        let d = self.cell.separation(from, to, shift);
        let ends = largest(zip(from, to, |a, b| greater(a.abs(), b.abs())));
        let rounding = ROUNDING * (piece.magnitude + ends) + self.f32_error * ends;
        let allowance = self.tolerance * dot(d, d).sqrt() + rounding;
        let origin = self.cell.separation(from, piece.origin, image);
        piece.is_touched(piece.locate(origin), d, allowance)
    }
}
