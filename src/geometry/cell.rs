//! The periodic cell.
//!
//! The pair test uses the caller's vectors and unwrapped positions. Everything before it works
//! with positions wrapped into the *reduced* cell, and allows for the difference by
//! [`Cell::rounding_bound`].

use super::reduce::{MAX_SHEAR, across, orthogonalise, reduce, unit};
use super::{
    IDENTITY, Image, MAX_LENGTH, ROUNDER, Shift, Size, Strain, Vec3, add, combination, dot,
    is_same, largest, length, nearest_whole, sub, zip,
};
use crate::error::{Result, refuse};

/// How many periods from the origin an object may lie. Two such distances and the images that a
/// horizon spans then add up to a shift that fits 32 bits.
pub(crate) const MAX_PERIODS: f64 = (1 << 29) as f64;

/// A vector is taken to lie in the span of the others when its height is below this share of it.
const SINGULAR: f64 = 1e-14;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Cell {
    /// The caller's vectors; zero where not periodic.
    vectors: [Vec3; 3],
    /// The number of periodic vectors.
    periodic_axes: usize,
    /// The reduced vectors, then unit vectors at right angles to them and to each other.
    basis: [Vec3; 3],
    /// `dot(dual[m], x)` is the coordinate of `x` along `basis[m]`.
    dual: [Vec3; 3],
    dual_lengths: Vec3,
    /// Each reduced vector as a shift; zero past `periodic_axes`.
    recipes: [Shift; 3],
    /// If the reduced vectors lie along the axes: each axis's period and its dual, or zeros.
    along_axes: Option<[Vec3; 2]>,
    inner_radius: f64,
}

impl Cell {
    pub(crate) const OPEN: Self = Self {
        vectors: [[0.0; 3]; 3],
        periodic_axes: 0,
        basis: IDENTITY,
        dual: IDENTITY,
        dual_lengths: [1.0; 3],
        recipes: [[0; 3]; 3],
        along_axes: None,
        inner_radius: f64::INFINITY,
    };

    /// `cell` holds one vector after another, each as long as `periodic`.
    pub(crate) fn new(cell: &[f64], periodic: &[bool]) -> Result<Self> {
        let dimension = periodic.len();
        let (mut vectors, mut given, mut recipes) = ([[0.0; 3]; 3], [[0.0; 3]; 3], [[0.0; 3]; 3]);
        let mut periodic_axes = 0;
        for k in (0..dimension).filter(|&k| periodic[k]) {
            let vector = &cell[k * dimension..][..dimension];
            if vector.iter().any(|v| !v.is_finite()) {
                refuse!(InvalidArgument, "cell: vector {k} is {vector:?}, which is not finite");
            }
            vectors[k][..dimension].copy_from_slice(vector);
            (given[periodic_axes], recipes[periodic_axes]) = (vectors[k], IDENTITY[k]);
            periodic_axes += 1;
            let height = orthogonalise(&given[..periodic_axes]).1[periodic_axes - 1];
            if largest(vectors[k].map(f64::abs)) > MAX_LENGTH {
                refuse!(
                    LimitExceeded,
                    "cell: vector {k} is {vector:?}; the limit is {MAX_LENGTH:e}"
                );
            } else if height <= SINGULAR * length(vectors[k]) {
                refuse!(
                    InvalidArgument,
                    "cell is singular: periodic vector {k}, {vector:?}, is zero or a combination \
                     of the periodic vectors before it"
                );
            } else if height < 1.0 / MAX_LENGTH {
                refuse!(
                    LimitExceeded,
                    "cell: vector {k}, {vector:?}, makes the cell thinner than the limit of {:e}",
                    1.0 / MAX_LENGTH
                );
            }
        }
        if !reduce(&vectors, &mut recipes[..periodic_axes]) {
            refuse!(
                LimitExceeded,
                "cell {cell:?} is nearly singular: it is sheared by more than the limit of \
                 {MAX_SHEAR} periods"
            );
        }
        let basis = completed(recipes.map(|recipe| combination(recipe, &vectors)), periodic_axes);
        let dual = dual_of(&basis);
        let recipes = recipes.map(|recipe| recipe.map(|times| times as i32));
        let on_one_axis = |vector: &Vec3| vector.iter().filter(|&&v| v != 0.0).count() == 1;
        let along_axes = (basis.iter().chain(&dual).all(on_one_axis)).then(|| {
            [basis, dual]
                .map(|vectors| vectors[..periodic_axes].iter().copied().fold([0.0; 3], add))
        });
        let dual_lengths = dual.map(length);
        let inner_radius = 0.499 / dual_lengths[..periodic_axes].iter().fold(0.0, |a, &b| b.max(a));
        Ok(Self {
            vectors,
            periodic_axes,
            basis,
            dual,
            dual_lengths,
            recipes,
            along_axes,
            inner_radius,
        })
    }

    /// The vectors, the basis and its dual; the dual's lengths; and the recipes.
    pub(crate) fn parts(&self) -> ([[Vec3; 3]; 3], Vec3, [Shift; 3]) {
        ([self.vectors, self.basis, self.dual], self.dual_lengths, self.recipes)
    }

    /// The number of periodic vectors. They come first in fractional coordinates and in an image.
    #[inline]
    pub(crate) fn periodic_axes(&self) -> usize {
        self.periodic_axes
    }

    #[inline]
    pub(crate) fn is_open(&self) -> bool {
        self.periodic_axes == 0
    }

    /// The coordinates of `x` in periods of the reduced cell, then as lengths across it.
    #[inline]
    pub(crate) fn fractional(&self, x: Vec3) -> Vec3 {
        [dot(self.dual[0], x), dot(self.dual[1], x), dot(self.dual[2], x)]
    }

    /// How far `size` reaches in each fractional coordinate.
    #[inline]
    pub(crate) fn fractional_extent(&self, size: &Size) -> Vec3 {
        zip(self.dual, self.dual_lengths, |dual, length| {
            size.radius * length + dot(dual.map(f64::abs), size.half_widths)
        })
    }

    /// The image of the reduced cell in which `x` lies.
    #[inline]
    pub(crate) fn image_of(&self, x: Vec3) -> Image {
        let along = |m: usize| {
            if m < self.periodic_axes {
                nearest_whole(dot(self.dual[m], x) - 0.5) as i32
            } else {
                0
            }
        };
        [along(0), along(1), along(2)]
    }

    /// Where `image` lies from the reduced cell.
    #[inline]
    pub(crate) fn offset(&self, image: Image) -> Vec3 {
        combination(image.map(f64::from), &self.basis)
    }

    /// `x` moved into the reduced cell: fractional coordinates from 0 to 1, give or take the
    /// rounding bound.
    #[inline(always)]
    pub(crate) fn wrap(&self, x: Vec3) -> Vec3 {
        match self.along_axes {
            _ if self.is_open() => x,
            // The very same numbers as below, without the terms that are zero.
            Some([periods, duals]) => {
                let image = zip(x, duals, |x, dual| (x * dual - 0.5 + ROUNDER) - ROUNDER);
                sub(x, zip(image, periods, |image, period| image * period))
            }
            None => sub(x, self.offset(self.image_of(x))),
        }
    }

    /// The shift that moves `x` to `image` of its wrapped position.
    #[inline(always)]
    pub(crate) fn shift_to(&self, image: Image, x: Vec3) -> Shift {
        // Most objects lie in the cell, and most that are wanted are wanted there.
        let is_inside = self.along_axes.is_some_and(|[_, duals]| {
            largest(zip(x, duals, |x, dual| (x * dual - 0.5).abs())) <= 0.5
        });
        if is_inside && is_same(image, [0; 3]) {
            image
        } else {
            self.shift_between_images(image, x)
        }
    }

    #[inline(always)]
    fn shift_between_images(&self, image: Image, x: Vec3) -> Shift {
        let periods = zip(image, self.image_of(x), i32::wrapping_sub);
        if is_same(periods, [0; 3]) { periods } else { self.shift_of(periods) }
    }

    #[inline(always)]
    fn shift_of(&self, periods: Image) -> Shift {
        let term = |m: usize, k: usize| periods[m].wrapping_mul(self.recipes[m][k]);
        let along = |k: usize| term(0, k).wrapping_add(term(1, k)).wrapping_add(term(2, k));
        [along(0), along(1), along(2)]
    }

    /// A vector has at most one image that is shorter than this.
    #[inline]
    pub(crate) fn inner_radius(&self) -> f64 {
        self.inner_radius
    }

    /// The shift that takes `d` to within half a period of zero, which is to its image within
    /// [`Self::inner_radius`] if it has one.
    #[inline(always)]
    pub(crate) fn shift_to_nearest(&self, d: Vec3) -> Shift {
        if dot(d, d) < self.inner_radius * self.inner_radius {
            return [0; 3];
        }
        let along = |m: usize| {
            if m < self.periodic_axes { nearest_whole(-dot(self.dual[m], d)) as i32 } else { 0 }
        };
        self.shift_of([along(0), along(1), along(2)])
    }

    /// The map that takes each periodic vector to that of `other`, and leaves alone what is at right
    /// angles to them. `None` if they are periodic along different vectors.
    pub(crate) fn strain_to(&self, other: &Self) -> Option<Strain> {
        let periodic = |cell: &Self| cell.vectors.map(|vector| vector != [0.0; 3]);
        let changes = zip(other.vectors, self.vectors, sub);
        let changes = self.recipes.map(|recipe| combination(recipe.map(f64::from), &changes));
        (periodic(self) == periodic(other)).then(|| Strain::from_changes(&changes, &self.dual))
    }

    /// The vector `d` of the pair test, rounded as it prescribes.
    #[inline(always)]
    pub(crate) fn separation(&self, from: Vec3, to: Vec3, shift: Shift) -> Vec3 {
        if is_same(shift, [0; 3]) {
            return sub(to, from);
        }
        add(sub(to, from), combination(shift.map(f64::from), &self.vectors))
    }

    /// Bounds the shift, along each of the caller's vectors, that spans `periods` and a cell more.
    #[inline]
    fn shifts(&self, periods: Vec3) -> Vec3 {
        let periods =
            std::array::from_fn(|m| if m < self.periodic_axes { periods[m] + 2.0 } else { 0.0 });
        combination(periods, &self.recipes.map(|recipe| recipe.map(|r| f64::from(r).abs())))
    }

    /// Whether `periods` of the reduced cell are at most [`MAX_PERIODS`] of the caller's.
    #[inline]
    pub(crate) fn can_shift(&self, periods: Vec3) -> bool {
        self.shifts(periods).iter().all(|&shift| shift <= MAX_PERIODS)
    }

    /// Whether coordinates of these magnitudes lie within [`MAX_PERIODS`] of the origin.
    pub(crate) fn can_hold(&self, x: Vec3) -> bool {
        let span = Size { radius: 0.0, half_widths: x.map(f64::abs) };
        self.is_open() || self.can_shift(self.fractional_extent(&span))
    }

    /// Whether a coordinate is so many periods long that its rounding may add images to a search.
    #[inline]
    pub(crate) fn is_remote(&self, x: f64) -> bool {
        x.abs() > 65536.0 * self.inner_radius
    }

    /// Whether a size adds images to every search.
    pub(crate) fn is_large(&self, size: &Size) -> bool {
        self.fractional_extent(size)[..self.periodic_axes].iter().any(|&periods| periods > 0.2)
    }

    /// Bounds the distance between the pair test's `d` and the same vector from wrapped positions
    /// and an offset, for coordinates up to `farthest` and pairs within `periods`.
    ///
    /// Both are sums of coordinates and of whole multiples of the caller's vectors. On an axis that
    /// no periodic vector touches they are the same difference. On another, let `M` bound one
    /// coordinate plus the magnitudes of the multiples that span both. Wrapping a
    /// point and making an offset each round at most 11 times a number up to `M`, and `d` rounds 7
    /// times a number up to `3M`: under 64 roundings of `M` in all. We allow 128, which also covers
    /// the sums that engines and the kernel form from the results.
    pub(crate) fn rounding_bound(&self, farthest: Vec3, periods: Vec3) -> f64 {
        if self.is_open() {
            return 0.0;
        }
        let span =
            add(self.fractional_extent(&Size { radius: 0.0, half_widths: farthest }), periods);
        let multiples = combination(self.shifts(span), &self.vectors.map(|v| v.map(f64::abs)));
        let touched = zip(multiples, farthest, |sum, x| if sum > 0.0 { sum + x } else { 0.0 });
        64.0 * f64::EPSILON * touched.iter().sum::<f64>()
    }

    /// Bounds the fractional coordinates of a `d` whose square is within `tie²` of one of its
    /// `images` nearest images'.
    ///
    /// Along a reduced vector `b`, that many images `d - tb` lie within `images |b| / 2` of the
    /// nearest point to zero. So `|b·d| <= |b| (images |b| / 2 + tie)`, and a coordinate is the sum of
    /// `(dual[m]·dual[k]) (basis[k]·d)`.
    pub(crate) fn nearest_image_periods(&self, images: usize, tie: f64) -> Vec3 {
        let half = 0.5 * images as f64;
        let lengths = self.basis.map(|b| dot(b, b).sqrt());
        self.dual.map(|dual| {
            let term = |k: usize| {
                dot(dual, self.dual[k].map(|d| d * lengths[k])).abs() * (half * lengths[k] + tie)
            };
            1.001 * (0..self.periodic_axes).map(term).sum::<f64>()
        })
    }

    /// Along the periodic vectors, every point has an image within this distance of any other.
    pub(crate) fn covering_radius(&self) -> f64 {
        0.5 * length(orthogonalise(&self.basis[..self.periodic_axes]).1)
    }

    /// At least this many images of a point lie within `radius` of any other, along the periodic
    /// vectors: their cells cover the ball that is smaller by the covering radius.
    pub(crate) fn least_images_within(&self, radius: f64) -> f64 {
        ((radius - self.covering_radius()).max(0.0) / self.mean_radius())
            .powi(self.periodic_axes as i32)
    }

    /// Along the periodic vectors, that many images of a point lie within this distance of any other.
    pub(crate) fn radius_holding(&self, images: usize) -> f64 {
        let more =
            if images > 1 { (images as f64).powf(1.0 / self.periodic_axes as f64) } else { 0.0 };
        self.covering_radius() + more * self.mean_radius()
    }

    /// The radius of a ball as large as the cell, along the periodic vectors. There must be some.
    fn mean_radius(&self) -> f64 {
        use std::f64::consts::PI;
        let root = |value: f64| value.powf(1.0 / self.periodic_axes as f64);
        let heights = &orthogonalise(&self.basis[..self.periodic_axes]).1[..self.periodic_axes];
        let unit_ball = [2.0, PI, 4.0 / 3.0 * PI][self.periodic_axes - 1];
        heights.iter().map(|&height| root(height)).product::<f64>() / root(unit_ball)
    }

    /// At most this many images of a point lie within `periods` of another.
    pub(crate) fn most_images_within(&self, periods: Vec3) -> f64 {
        periods[..self.periodic_axes].iter().map(|periods| 2.0 * periods + 2.0).product()
    }
}

/// Replaces the vectors past `periodic_axes` with unit vectors at right angles to all before them.
fn completed(mut basis: [Vec3; 3], periodic_axes: usize) -> [Vec3; 3] {
    let mut axes = orthogonalise(&basis[..periodic_axes]).0;
    for m in periodic_axes..3 {
        let rests = IDENTITY.map(|axis| across(axis, &axes[..m]));
        let longest = rests.into_iter().reduce(|a, b| if length(b) > length(a) { b } else { a });
        axes[m] = unit(longest.expect("three axes"));
        basis[m] = axes[m];
    }
    basis
}

fn dual_of(basis: &[Vec3; 3]) -> [Vec3; 3] {
    std::array::from_fn(|m| {
        let (a, b) = (unit(basis[(m + 1) % 3]), unit(basis[(m + 2) % 3]));
        let normal =
            [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
        let height = dot(normal, basis[m]);
        normal.map(|n| n / height)
    })
}
