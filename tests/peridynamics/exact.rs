//! Whether a closed segment meets a closed crack, in whole numbers. Nothing here rounds.

pub type Point = [i128; 3];

pub fn add(a: Point, b: Point) -> Point {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2]]
}

pub fn sub(a: Point, b: Point) -> Point {
    add(a, times(b, -1))
}

pub fn times(a: Point, factor: i128) -> Point {
    a.map(|x| x * factor)
}

pub fn dot(a: Point, b: Point) -> i128 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub fn cross(a: Point, b: Point) -> Point {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

#[derive(Clone, Copy, Debug)]
pub enum Crack {
    Segment([Point; 2]),
    Triangle([Point; 3]),
    Rectangle { corner: Point, edges: [Point; 2] },
    Disk { centre: Point, normal: Point, radius: i128 },
}

impl Crack {
    pub fn meets(&self, p: Point, q: Point) -> bool {
        match *self {
            Self::Segment(ends) => segments_meet([p, q], ends, [0, 0, 1]),
            Self::Triangle(corners) => meets_polygon(p, q, &corners),
            Self::Rectangle { corner: a, edges: [u, v] } => {
                meets_polygon(p, q, &[a, add(a, u), add(add(a, u), v), add(a, v)])
            }
            Self::Disk { centre, normal, radius } => {
                meets_disk(sub(p, centre), sub(q, centre), normal, radius)
            }
        }
    }

    /// A ball that holds it: the centre and the radius.
    pub fn ball(&self) -> (Point, i128) {
        let long = |v: Point| dot(v, v).isqrt() + 1;
        match *self {
            Self::Segment([a, b]) => (a, long(sub(b, a))),
            Self::Triangle([a, b, c]) => (a, long(sub(b, a)).max(long(sub(c, a)))),
            Self::Rectangle { corner, edges: [u, v] } => (corner, long(u) + long(v)),
            Self::Disk { centre, radius, .. } => (centre, radius),
        }
    }
}

/// Which way `a`, `b`, `c` turn, in a plane with this normal.
fn turn(a: Point, b: Point, c: Point, normal: Point) -> i128 {
    dot(cross(sub(b, a), sub(c, a)), normal).signum()
}

fn segments_meet([p, q]: [Point; 2], [a, b]: [Point; 2], normal: Point) -> bool {
    let lies_on = |x, a, b| turn(a, b, x, normal) == 0 && dot(sub(a, x), sub(b, x)) <= 0;
    let straddles = |a, b, p, q| turn(a, b, p, normal) * turn(a, b, q, normal) < 0;
    (straddles(a, b, p, q) && straddles(p, q, a, b))
        || lies_on(p, a, b)
        || lies_on(q, a, b)
        || lies_on(a, p, q)
        || lies_on(b, p, q)
}

/// The polygon is flat and convex.
fn meets_polygon(p: Point, q: Point, corners: &[Point]) -> bool {
    let normal = cross(sub(corners[1], corners[0]), sub(corners[2], corners[0]));
    let [hp, hq] = [p, q].map(|end| dot(sub(end, corners[0]), normal));
    let edges = || (0..corners.len()).map(|k| [corners[k], corners[(k + 1) % corners.len()]]);
    if hp == 0 && hq == 0 {
        return edges().all(|[a, b]| turn(a, b, p, normal) >= 0)
            || edges().any(|edge| segments_meet([p, q], edge, normal));
    }
    // The line passes every edge on the same hand.
    let hands = || edges().map(|[a, b]| turn(p, a, b, sub(q, p)));
    hp.signum() * hq.signum() <= 0
        && (hands().all(|hand| hand >= 0) || hands().all(|hand| hand <= 0))
}

/// The disk is centred at the origin.
fn meets_disk(p: Point, q: Point, normal: Point, radius: i128) -> bool {
    let (hp, hq, d) = (dot(p, normal), dot(q, normal), sub(q, p));
    let within = |x: Point, times_squared: i128| dot(x, x) <= radius * radius * times_squared;
    if hp == 0 && hq == 0 {
        let passes_the_centre = dot(p, d) < 0 && dot(q, d) > 0;
        return within(p, 1)
            || within(q, 1)
            || (passes_the_centre && within(cross(p, d), dot(d, d)));
    }
    hp.signum() * hq.signum() <= 0 && within(sub(times(q, hp), times(p, hq)), (hp - hq).pow(2))
}
