//! Cracks as the caller gives them. They are checked here, and broken into flat pieces.

use super::piece::Piece;
use crate::error::{Result, refuse};
use crate::geometry::{MAX_LENGTH, Vec3, add};
use crate::host::memory::TryGrow;
use crate::peridynamics::values::check_len;

/// The cracks and blocks that cut bonds. It borrows its arrays, and copies none.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cracks<'a> {
    segments: &'a [[[f64; 2]; 2]],
    disks: &'a [[f64; 7]],
    rectangles: &'a [[Vec3; 3]],
    vertices: &'a [Vec3],
    triangles: &'a [[i32; 3]],
    /// The number that stands for `vertices[0]` in `triangles`.
    pub(crate) first_vertex: i32,
    pub(super) blocks: Option<Blocks<'a>>,
    tolerance: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Blocks<'a> {
    of_objects: &'a [i32],
    /// Empty if no two blocks bond.
    table: &'a [bool],
    count: usize,
    first: i32,
}

impl<'a> Cracks<'a> {
    /// No cracks.
    pub fn new() -> Self {
        Self::default()
    }

    /// In two dimensions: the two ends of each.
    #[must_use]
    pub fn segments(self, segments: &'a [[[f64; 2]; 2]]) -> Self {
        Self { segments, ..self }
    }

    /// In three dimensions: the centre, a normal of any length, and the radius of each.
    #[must_use]
    pub fn disks(self, disks: &'a [[f64; 7]]) -> Self {
        Self { disks, ..self }
    }

    /// In three dimensions: a corner of each, and the two edges that leave it. Edges that are not
    /// at right angles make a parallelogram.
    #[must_use]
    pub fn rectangles(self, rectangles: &'a [[[f64; 3]; 3]]) -> Self {
        Self { rectangles, ..self }
    }

    /// In three dimensions: a mesh. Each triangle has three places in `vertices`, in any order.
    #[must_use]
    pub fn triangles(self, vertices: &'a [[f64; 3]], triangles: &'a [[i32; 3]]) -> Self {
        Self { vertices, triangles, ..self }
    }

    /// Cuts bonds between blocks that may not bond. `blocks` has one per object, and `may_bond` is
    /// a symmetric square table for the blocks from `first_block`. If it is empty, a block bonds
    /// only to itself.
    #[must_use]
    pub fn blocks(self, blocks: &'a [i32], may_bond: &'a [bool], first_block: i32) -> Self {
        let count = may_bond.len().isqrt();
        let blocks = Blocks { of_objects: blocks, table: may_bond, count, first: first_block };
        Self { blocks: Some(blocks), ..self }
    }

    /// How near to a crack a bond must come, as a share of its own length. Default: 10⁻⁹. Rounding
    /// is allowed for besides, in the precision in which the points were given.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    pub(super) fn tolerance_or_default(&self) -> f64 {
        self.tolerance.unwrap_or(1e-9)
    }

    pub(super) fn pieces(&self, dimension: usize) -> Result<Vec<Piece>> {
        let Self { segments, disks, rectangles, vertices, triangles, .. } = *self;
        let tolerance = self.tolerance_or_default();
        if !(0.0..=0.1).contains(&tolerance) {
            refuse!(
                InvalidArgument,
                "cracks: tolerance is {tolerance:?}; it must be from 0 to 0.1"
            );
        }
        let kinds = [
            ("segments", segments.len(), 2),
            ("disks", disks.len(), 3),
            ("rectangles", rectangles.len(), 3),
            ("triangles", triangles.len(), 3),
        ];
        if let Some((name, _, needed)) = kinds.iter().find(|kind| kind.1 > 0 && kind.2 != dimension)
        {
            refuse!(
                InvalidArgument,
                "cracks: {name} are for dimension {needed}, but the index has dimension {dimension}"
            );
        }
        let mut pieces = Vec::new();
        pieces.make_room(segments.len() + disks.len() + 2 * rectangles.len() + triangles.len())?;
        let mut keep = |name, k, numbers: &[f64], fault, make: &dyn Fn() -> Option<Piece>| {
            if numbers.iter().any(|x| !x.is_finite()) {
                refuse!(InvalidArgument, "cracks: {name}[{k}] is {numbers:?}, which is not finite");
            } else if numbers.iter().any(|x| x.abs() > MAX_LENGTH) {
                refuse!(
                    LimitExceeded,
                    "cracks: {name}[{k}] is {numbers:?}; the limit is {MAX_LENGTH:e}"
                );
            }
            let Some(piece) = make() else {
                refuse!(
                    InvalidArgument,
                    "cracks: {name}[{k}], {numbers:?}, is degenerate: {fault}"
                );
            };
            pieces.push(piece);
            Ok(())
        };
        for (k, ends) in segments.iter().enumerate() {
            let [a, b] = ends.map(|[x, y]| [x, y, 0.0]);
            keep("segments", k, ends.as_flattened(), "it has no length", &|| Piece::segment(a, b))?;
        }
        for (k, disk @ &[x, y, z, nx, ny, nz, radius]) in disks.iter().enumerate() {
            let fault = "it needs a normal and a positive radius";
            keep("disks", k, disk, fault, &|| Piece::disk([x, y, z], [nx, ny, nz], radius))?;
        }
        for (k, given @ &[corner, u, v]) in rectangles.iter().enumerate() {
            let (b, c) = (add(corner, u), add(corner, v));
            for a in [corner, add(b, v)] {
                let half = || Piece::triangle([a, b, c]);
                keep("rectangles", k, given.as_flattened(), "it has no area", &half)?;
            }
        }
        for (k, numbers) in triangles.iter().enumerate() {
            let place = |number| usize::try_from(i64::from(number) - i64::from(self.first_vertex));
            let [Some(&a), Some(&b), Some(&c)] = numbers.map(|n| vertices.get(place(n).ok()?))
            else {
                refuse!(
                    InvalidArgument,
                    "cracks: triangles[{k}] is {numbers:?}, but there are {} vertices, \
                     numbered from {}",
                    vertices.len(),
                    self.first_vertex
                );
            };
            let whole = || Piece::triangle([a, b, c]);
            keep("triangles", k, [a, b, c].as_flattened(), "it has no area", &whole)?;
        }
        Ok(pieces)
    }

    pub(super) fn check_blocks(&self, objects: usize) -> Result {
        let Some(Blocks { of_objects, table, count, first }) = self.blocks else { return Ok(()) };
        check_len("cracks: blocks", of_objects.len(), objects)?;
        let known = i64::from(first)..i64::from(first) + count as i64;
        let mirrored = |k: usize| k % count * count + k / count;
        if table.is_empty() {
            return Ok(());
        } else if table.len() != count * count {
            let len = table.len();
            refuse!(InvalidArgument, "cracks: may_bond has length {len}, which is no square");
        } else if let Some(k) = (0..table.len()).find(|&k| table[k] != table[mirrored(k)]) {
            let [a, b] = [k / count, k % count].map(|block| known.start + block as i64);
            refuse!(InvalidArgument, "cracks: may_bond is not symmetric for blocks {a} and {b}");
        } else if let Some(k) = of_objects.iter().position(|&block| !known.contains(&block.into()))
        {
            refuse!(
                InvalidArgument,
                "cracks: blocks[{k}] is {}, but may_bond has {count} blocks, numbered from {first}",
                of_objects[k]
            );
        }
        Ok(())
    }
}

impl Blocks<'_> {
    #[inline]
    pub fn may_bond(&self, own: usize, member: usize) -> bool {
        let (a, b) = (self.of_objects[own], self.of_objects[member]);
        if self.table.is_empty() {
            return a == b;
        }
        self.table[(a - self.first) as usize * self.count + (b - self.first) as usize]
    }
}
