//! A batch of objects or queries, borrowed from the caller.

use std::ops::Range;

use super::{Column, Real, check_coordinate, check_length};
use crate::error::{Result, refuse};
use crate::geometry::{Cell, MAX_LENGTH, MAX_PERIODS, Size, Vec3, greater, largest, zip};
use crate::host::Pool;

/// Points, spheres or boxes to insert, update or query with. It borrows and copies nothing.
///
/// Arrays of the wrong length are refused by the call that takes the batch.
#[derive(Clone, Copy, Debug)]
pub struct Objects<'a> {
    pub(crate) count: usize,
    pub(crate) dimension: usize,
    pub(crate) axes: [Column<'a>; 3],
    pub(crate) ids: Option<&'a [i32]>,
    pub(crate) radii: Option<Column<'a>>,
    pub(crate) half_widths: Option<[Column<'a>; 3]>,
    /// Whether the columns lie in a GPU's memory. They are then never read here.
    pub(crate) on_device: bool,
    /// The first array of a wrong length: its name, its length and the length it should have.
    misfit: Option<(&'static str, usize, usize)>,
}

/// What a batch is called in messages.
#[derive(Clone, Copy)]
pub(crate) enum Role {
    Objects,
    Queries,
}

/// Bounds on a set of objects.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extremes {
    /// On the magnitude of each coordinate.
    pub farthest: Vec3,
    pub size: Size,
}

impl Extremes {
    pub(crate) fn max(&self, other: &Self) -> Self {
        let farthest = zip(self.farthest, other.farthest, greater);
        Self { farthest, size: self.size.max(&other.size) }
    }
}

fn interleaved_columns<T: Real>(values: &[T], width: usize) -> [Column<'_>; 3] {
    std::array::from_fn(|a| if a < width { Column::of(values, a, width) } else { Column::ZEROS })
}

impl<'a> Objects<'a> {
    /// Points with `D` coordinates each.
    pub fn new<T: Real, const D: usize>(points: &'a [[T; D]]) -> Self {
        Self::interleaved(points.as_flattened(), D)
    }

    /// Points whose `dimension` coordinates follow each other.
    pub fn interleaved<T: Real>(coordinates: &'a [T], dimension: usize) -> Self {
        let count = coordinates.len().checked_div(dimension).unwrap_or(0);
        Self::from_columns(count, dimension, interleaved_columns(coordinates, dimension)).expecting(
            "coordinates",
            coordinates.len(),
            dimension,
        )
    }

    /// Points from one array for each axis.
    pub fn from_axes<T: Real>(axes: &[&'a [T]]) -> Self {
        let column = |a: usize| axes.get(a).map_or(Column::ZEROS, |axis| Column::of(axis, 0, 1));
        let count = axes.first().map_or(0, |axis| axis.len());
        let objects = Self::from_columns(count, axes.len(), std::array::from_fn(column));
        axes.iter().fold(objects, |objects, axis| objects.expecting("an axis", axis.len(), 1))
    }

    /// Labels the objects with distinct ids, none negative. Without them, an insert numbers the
    /// objects, and an update takes all the index's objects by ascending id.
    #[must_use]
    pub fn ids(mut self, ids: &'a [i32]) -> Self {
        self.ids = Some(ids);
        self.expecting("ids", ids.len(), 1)
    }

    /// Makes them spheres. An update without radii keeps the old ones.
    #[must_use]
    pub fn radii<T: Real>(mut self, radii: &'a [T]) -> Self {
        self.radii = Some(Column::of(radii, 0, 1));
        self.expecting("radii", radii.len(), 1)
    }

    /// Makes them boxes, with one half width per axis for each. An update without keeps the old.
    #[must_use]
    pub fn half_widths<T: Real>(mut self, half_widths: &'a [T]) -> Self {
        self.half_widths = Some(interleaved_columns(half_widths, self.dimension));
        self.expecting("half_widths", half_widths.len(), self.dimension)
    }

    /// Objects in three dimensions. An array of sizes may be empty.
    pub(crate) fn from_arrays(
        positions: &'a [Vec3],
        radii: &'a [f64],
        half_widths: &'a [Vec3],
    ) -> Self {
        Self {
            radii: (!radii.is_empty()).then(|| Column::of(radii, 0, 1)),
            half_widths: (!half_widths.is_empty())
                .then(|| interleaved_columns(half_widths.as_flattened(), 3)),
            ..Self::new(positions)
        }
    }

    pub(crate) fn from_columns(count: usize, dimension: usize, axes: [Column<'a>; 3]) -> Self {
        let (ids, radii, half_widths) = (None, None, None);
        Self { count, dimension, axes, ids, radii, half_widths, on_device: false, misfit: None }
    }

    fn expecting(mut self, name: &'static str, len: usize, per_object: usize) -> Self {
        let expected = self.count.saturating_mul(per_object);
        self.misfit = self.misfit.or((len != expected).then_some((name, len, expected)));
        self
    }

    #[inline(always)]
    pub(crate) fn position(&self, i: usize) -> Vec3 {
        [self.axes[0].get(i), self.axes[1].get(i), self.axes[2].get(i)]
    }

    /// All positions, if they lie as the index stores them.
    #[inline]
    pub(crate) fn packed_positions(&self) -> Option<&'a [Vec3]> {
        Column::packed(&self.axes, self.count)
    }

    /// A quick test that its sizes are these, either of which may be empty. It may miss that they are.
    pub(crate) fn has_sizes(&self, radii: &[f64], half_widths: &[Vec3]) -> bool {
        let own_radii = self.radii.map_or(Some(&[][..]), |own| Column::packed(&[own], self.count));
        let own_widths =
            self.half_widths.map_or(Some(&[][..]), |own| Column::packed(&own, self.count));
        own_radii.map(<[_]>::as_flattened) == Some(radii) && own_widths == Some(half_widths)
    }

    #[inline(always)]
    pub(crate) fn size(&self, i: usize) -> Size {
        Size {
            radius: self.radii.as_ref().map_or(0.0, |radii| radii.get(i)),
            half_widths: (self.half_widths.as_ref())
                .map_or([0.0; 3], |w| [w[0].get(i), w[1].get(i), w[2].get(i)]),
        }
    }

    /// Refuses anything wrong with the batch but its ids, naming the first object at fault.
    pub(crate) fn check(
        &self,
        role: Role,
        dimension: usize,
        cell: &Cell,
        pool: &Pool,
    ) -> Result<Extremes> {
        let name = role.plural();
        if self.on_device {
            refuse!(
                InvalidArgument,
                "{name}: on_device is set, which needs NEARKIN_ENGINE_CUDA_OCTREE, and is not for \
                 queries with a skin or a distributed index"
            );
        } else if self.dimension != dimension {
            let given = self.dimension;
            refuse!(
                InvalidArgument,
                "{name} have dimension {given}, but the index has {dimension}"
            );
        } else if let Some((array, len, expected)) = self.misfit {
            refuse!(InvalidArgument, "{name}: {array} has length {len}; expected {expected}");
        } else if self.count > i32::MAX as usize {
            refuse!(LimitExceeded, "{name}: count is {}; the limit is {}", self.count, i32::MAX);
        }
        let team = pool.team(self.count);
        let (extremes, sound) = team.reduce(
            team.ranges(self.count),
            (Extremes::default(), true),
            |range| self.scan(range),
            |all, part| (all.0.max(&part.0), all.1 && part.1),
        );
        if !sound || !cell.can_hold(extremes.farthest) {
            (0..self.count).try_for_each(|i| self.check_one(role, i, cell))?;
        }
        Ok(extremes)
    }

    /// The extremes of some objects, and whether all their numbers are in range.
    fn scan(&self, range: Range<usize>) -> (Extremes, bool) {
        let (farthest, mut sound) = match self.packed_positions() {
            Some(positions) => packed_farthest(&positions[range.clone()]),
            None => farthest(range.clone().map(|i| self.position(i))),
        };
        let mut extremes = Extremes { farthest, size: Size::default() };
        if self.radii.is_some() || self.half_widths.is_some() {
            for i in range {
                let size = self.size(i);
                let [a, b, c] = size.half_widths;
                sound &= (size.radius >= 0.0) & (a >= 0.0) & (b >= 0.0) & (c >= 0.0);
                extremes.size = extremes.size.max(&size);
            }
        }
        sound &= largest(extremes.size.half_widths).max(extremes.size.radius) <= MAX_LENGTH;
        (extremes, sound)
    }

    #[cold]
    fn check_one(&self, role: Role, i: usize, cell: &Cell) -> Result {
        let (position, size) = (self.position(i), self.size(i));
        let who = Who { role, place: i, id: self.ids.map(|ids| ids[i]) };
        for (a, axis) in ["x", "y", "z"].into_iter().enumerate() {
            check_coordinate(position[a], format_args!("{who}: {axis}"))?;
            check_length(size.half_widths[a], format_args!("{who}: half_widths along {axis}"))?;
        }
        check_length(size.radius, format_args!("{who}: its radius in radii"))?;
        if !cell.can_hold(position) {
            refuse!(
                LimitExceeded,
                "{who} at {:?} is past the limit of {MAX_PERIODS} periods from the origin",
                &position[..self.dimension]
            );
        }
        Ok(())
    }
}

/// The greatest magnitude on each axis, and whether all are in range.
#[inline]
fn farthest(positions: impl Iterator<Item = Vec3>) -> (Vec3, bool) {
    // The bits of magnitudes order as the magnitudes do, with infinity and NaN on top.
    let top =
        positions.fold([0; 3], |top, x| zip(top, x, |top: u64, x| top.max(x.abs().to_bits())));
    (top.map(f64::from_bits), top.iter().all(|&top| top <= MAX_LENGTH.to_bits()))
}

/// As [`farthest`], in a form that the compiler turns into vector instructions.
fn packed_farthest(positions: &[Vec3]) -> (Vec3, bool) {
    const LANES: usize = 12;
    let (blocks, rest) = positions.as_flattened().as_chunks::<LANES>();
    // A NaN passes through `greater` unseen, but not through a sum.
    let (mut top, mut sums) = ([0.0; LANES], [0.0; LANES / 2]);
    for block in blocks {
        for lane in 0..LANES {
            top[lane] = greater(top[lane], block[lane].abs());
        }
        for lane in 0..LANES / 2 {
            sums[lane] += block[lane] + block[lane + LANES / 2];
        }
    }
    let (farthest, sound) = farthest(top.as_chunks().0.iter().chain(rest.as_chunks().0).copied());
    (farthest, sound && !sums.iter().any(|sum| sum.is_nan()))
}

impl Role {
    pub(crate) fn plural(self) -> &'static str {
        match self {
            Self::Objects => "objects",
            Self::Queries => "queries",
        }
    }
}

/// Names one object of a batch.
struct Who {
    role: Role,
    place: usize,
    id: Option<i32>,
}

impl std::fmt::Display for Who {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.role {
            Role::Objects => write!(f, "objects: object {}", self.place)?,
            Role::Queries => write!(f, "queries: query {}", self.place)?,
        }
        match self.id {
            Some(id) => write!(f, " (id {id})"),
            None => write!(f, " (counting from 0)"),
        }
    }
}
