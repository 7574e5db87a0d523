//! One flat piece of a crack, and the test of whether a bond touches it.
//!
//! A piece is thickened and widened by an allowance, and the bond is clipped against that solid,
//! one face after another. The frame is orthonormal however thin a triangle is, so every rounding
//! acts like a move of a face by a few units in the last place of the coordinates. So a bond that
//! grazes a piece is no harder than any other.

use crate::geometry::{Bounds, Vec3, add, dot, greater, largest, length, lesser, sub, zip};

/// A relative error bound. It covers the rounding both of the coordinates and of the test.
pub(super) const ROUNDING: f64 = 32.0 * f64::EPSILON;

pub(super) struct Piece {
    pub origin: Vec3,
    /// Its bounding box, relative to the origin.
    pub bounds: Bounds,
    /// The bounding sphere of that box, also relative to the origin.
    pub middle: Vec3,
    pub radius: f64,
    /// No coordinate of it is larger.
    pub magnitude: f64,
    /// Two axes in its plane, then the normal.
    frame: [Vec3; 3],
    boundary: Boundary,
}

enum Boundary {
    /// It stands on `0 <= x <= base`, above `y = 0`, where `a x + b y <= c` for both sides. A
    /// segment has no second axis, and sides of zeros.
    Triangle {
        base: f64,
        sides: [Vec3; 2],
    },
    Disk {
        radius: f64,
    },
}

fn cross(a: Vec3, b: Vec3) -> Vec3 {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

/// The direction of `a`, if it is longer than `least`.
fn unit(a: Vec3, least: f64) -> Option<Vec3> {
    let length = length(a);
    (length > greater(least, f64::MIN_POSITIVE)).then(|| a.map(|x| x / length))
}

/// The part of `a` at right angles to the unit vector `u`.
fn across(a: Vec3, u: Vec3) -> Vec3 {
    let along = dot(a, u);
    sub(a, u.map(|u| along * u))
}

fn magnitude(corners: &[Vec3]) -> f64 {
    corners.iter().map(|corner| largest(corner.map(f64::abs))).fold(0.0, greater)
}

/// Each constructor returns `None` if the piece is degenerate to within rounding.
impl Piece {
    pub fn segment(a: Vec3, b: Vec3) -> Option<Self> {
        let (edge, magnitude) = (sub(b, a), magnitude(&[a, b]));
        let u = unit(edge, 4.0 * f64::EPSILON * magnitude)?;
        let boundary = Boundary::Triangle { base: dot(edge, u), sides: [[0.0; 3]; 2] };
        let frame = [u, [0.0; 3], [-u[1], u[0], 0.0]];
        Some(Self::new(a, Bounds::of([edge, [0.0; 3]].into_iter()), magnitude, frame, boundary))
    }

    pub fn triangle(mut corners: [Vec3; 3]) -> Option<Self> {
        // The base is the longest edge. Its ends then bound the sharp corners, which widening the
        // sides alone would push far out.
        let edge = |k: usize| sub(corners[(k + 1) % 3], corners[k]);
        let [first, second, third] = [0, 1, 2].map(|k| dot(edge(k), edge(k)));
        let longest =
            if first >= greater(second, third) { 0 } else { 1 + usize::from(third > second) };
        corners.rotate_left(longest);
        let (origin, magnitude) = (corners[0], magnitude(&corners));
        let (b, c) = (sub(corners[1], origin), sub(corners[2], origin));
        let least = 4.0 * f64::EPSILON * magnitude;
        let u = unit(b, least)?;
        // In a sliver, the first pass leaves a part along `u` that is large beside the height.
        let v = unit(across(across(c, u), u), least)?;
        let (base, x, y) = (dot(b, u), dot(c, u), dot(c, v));
        let (left, right) = (unit([-y, x, 0.0], 0.0)?, unit([y, base - x, 0.0], 0.0)?);
        let boundary =
            Boundary::Triangle { base, sides: [left, [right[0], right[1], right[0] * base]] };
        let bounds = Bounds::of([b, c, [0.0; 3]].into_iter());
        Some(Self::new(origin, bounds, magnitude, [u, v, cross(u, v)], boundary))
    }

    pub fn disk(centre: Vec3, normal: Vec3, radius: f64) -> Option<Self> {
        let n = unit(normal, 0.0).filter(|_| radius > 0.0)?;
        let aside = if n[0].abs() < 0.5 { [1.0, 0.0, 0.0] } else { [0.0, 1.0, 0.0] };
        let u = unit(across(aside, n), 0.0)?;
        let v = cross(n, u);
        let extent = zip(u, v, |u, v| radius * u.hypot(v));
        let (bounds, magnitude) = (Bounds::around([0.0; 3], extent), magnitude(&[centre]) + radius);
        Some(Self::new(centre, bounds, magnitude, [u, v, n], Boundary::Disk { radius }))
    }

    fn new(
        origin: Vec3,
        bounds: Bounds,
        magnitude: f64,
        frame: [Vec3; 3],
        boundary: Boundary,
    ) -> Self {
        let middle = bounds.centre();
        let radius = length(sub(bounds.high, middle));
        Self { origin, bounds, middle, radius, magnitude, frame, boundary }
    }

    /// A box that holds it: the centre and the half widths.
    pub fn as_box(&self) -> [Vec3; 2] {
        [add(self.origin, self.middle), sub(self.bounds.high, self.middle)]
    }

    pub fn normal(&self) -> Vec3 {
        self.frame[2]
    }

    /// Bounds how far it extends from its origin, either way along a unit vector.
    #[inline(always)]
    pub fn rise_along(&self, direction: Vec3) -> f64 {
        let (Boundary::Triangle { base: size, .. } | Boundary::Disk { radius: size }) =
            self.boundary;
        size * (dot(self.frame[0], direction).abs() + dot(self.frame[1], direction).abs())
    }

    /// A point's coordinates in the piece's frame. `origin` is the vector from the point to the
    /// piece's origin.
    #[inline(always)]
    pub fn locate(&self, origin: Vec3) -> Vec3 {
        let [u, v, normal] = self.frame;
        [-dot(u, origin), -dot(v, origin), -dot(normal, origin)]
    }

    /// Whether a located point is surely farther away than `reach`.
    #[inline(always)]
    pub fn is_beyond(&self, [x, y, z]: Vec3, reach: f64) -> bool {
        z.abs() > reach
            || match self.boundary {
                Boundary::Disk { radius } => x * x + y * y > (radius + reach).powi(2),
                Boundary::Triangle { base, sides } => {
                    excesses(base, sides, [x, y]).iter().any(|&excess| excess > reach)
                }
            }
    }

    /// Whether the bond `d` from a located point comes within `allowance`.
    #[inline(always)]
    pub fn is_touched(&self, from: Vec3, d: Vec3, allowance: f64) -> bool {
        let height = from[2].abs();
        let fall = -dot(self.frame[2], d) * 1.0_f64.copysign(from[2]);
        let mut span = Span::WHOLE;
        if height > allowance {
            if fall < height - allowance {
                return false;
            }
            span = Span {
                from: (height - allowance) / fall,
                to: lesser((height + allowance) / fall, 1.0),
            };
        } else {
            span.clip(height, height - fall, allowance);
            span.clip(-height, fall - height, allowance);
        }
        let along = [dot(self.frame[0], d), dot(self.frame[1], d)];
        let [a, b] = [span.from, span.to].map(|t| [from[0] + t * along[0], from[1] + t * along[1]]);
        match self.boundary {
            Boundary::Triangle { base, sides } => {
                let (mut span, ends) = (Span::WHOLE, [a, b].map(|end| excesses(base, sides, end)));
                let is_outside = |k: usize| lesser(ends[0][k], ends[1][k]) > allowance;
                !(0..5).fold(false, |any, k| any | is_outside(k))
                    && (0..5).all(|k| span.clip(ends[0][k], ends[1][k], allowance))
            }
            Boundary::Disk { radius } => {
                let step = [b[0] - a[0], b[1] - a[1]];
                let nearest =
                    -(a[0] * step[0] + a[1] * step[1]) / (step[0].powi(2) + step[1].powi(2));
                let t = if nearest > 0.0 { lesser(nearest, 1.0) } else { 0.0 };
                let [x, y] = [a[0] + t * step[0], a[1] + t * step[1]];
                x * x + y * y <= (radius + allowance).powi(2)
            }
        }
    }
}

/// How far a point in a triangle's plane lies outside each line that bounds it.
#[inline(always)]
fn excesses(base: f64, sides: [Vec3; 2], [x, y]: [f64; 2]) -> [f64; 5] {
    let [left, right] = sides.map(|[a, b, c]| a * x + b * y - c);
    [-y, left, right, -x, x - base]
}

/// The part of a segment that clipping has left, as parameters from 0 to 1.
struct Span {
    from: f64,
    to: f64,
}

impl Span {
    const WHOLE: Self = Self { from: 0.0, to: 1.0 };

    /// Keeps the part where a function, linear from `start` to `end`, is at most `limit`. Returns
    /// whether anything is left.
    #[inline(always)]
    fn clip(&mut self, start: f64, end: f64, limit: f64) -> bool {
        let (start, end) = (start - limit, end - limit);
        match (start > 0.0, end > 0.0) {
            (true, true) => return false,
            (true, false) => self.from = greater(self.from, start / (start - end)),
            (false, true) => self.to = lesser(self.to, start / (start - end)),
            (false, false) => {}
        }
        self.from <= self.to
    }
}
