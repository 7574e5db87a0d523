//! Bodies whose points have whole-number coordinates, so that the tests know every bond exactly.

use std::ops::Range;

use fastrand::Rng;
use nearkin::{Engine, Flags, Index, List, Objects, Options, Search};

use crate::exact::{Point, add, dot, sub, times};

pub const ENGINES: [Engine; 6] =
    [Engine::Brute, Engine::Grid, Engine::KdTree, Engine::RTree, Engine::Octree, Engine::Auto];

pub struct Body {
    pub dimension: usize,
    /// By ascending id. All coordinates are even.
    pub points: Vec<Point>,
    pub ids: Vec<i32>,
    /// Zero where not periodic.
    pub cell: [Point; 3],
    /// The index holds `offset + scale * point`.
    pub scale: f64,
    pub offset: f64,
    pub index: Index,
}

/// An entry of a list. `own` and `member` are places in the body's points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bond {
    pub entry: usize,
    pub row: usize,
    pub own: usize,
    pub member: usize,
    pub d: Point,
}

pub fn lattice(dimension: usize, side: i128) -> Vec<Point> {
    let along = |k: i128, axis: u32| 2 * (k / side.pow(axis) % side);
    (0..side.pow(dimension as u32)).map(|k| [along(k, 0), along(k, 1), along(k, 2)]).collect()
}

impl Body {
    /// A square or cube of unit spacing from the origin, with ids from 0.
    pub fn plain(dimension: usize, side: i128) -> Self {
        let points = lattice(dimension, side);
        let ids = (0..points.len() as i32).collect();
        Self::new(dimension, points, ids, [[0; 3]; 3], (0.5, 0.0), None)
    }

    /// A lattice with holes, at some scale and offset, with any ids, often in a periodic cell that
    /// may be skewed, tiny, and not where the points are.
    pub fn random(rng: &mut Rng, dimension: usize) -> Self {
        let periodic = rng.bool();
        let largest = if dimension == 3 { 7 } else { 16 };
        let side = if periodic && rng.u8(..3) == 0 { rng.i128(2..=3) } else { largest };
        let mut cell = [[0; 3]; 3];
        for k in (0..dimension).filter(|_| periodic) {
            if rng.u8(..4) > 0 {
                cell[k][k] = 2 * side;
                cell[k][0] += if k > 0 && cell[0][0] > 0 { 2 * rng.i128(-2..=2) } else { 0 };
            }
        }
        let mut points = lattice(dimension, side);
        points.retain(|_| side < 4 || rng.u8(..8) > 0);
        for point in points.iter_mut().filter(|_| periodic) {
            *point = add(*point, times(cell[rng.usize(..3)], rng.i128(-1..=1)));
        }
        if rng.bool() {
            rng.shuffle(&mut points);
        }
        let (mut id, gap) = (rng.i32(0..3), [1, 1, 1000][rng.usize(..3)]);
        let mut next = || {
            id += rng.i32(1..=gap);
            id
        };
        let ids = points.iter().map(|_| next()).collect();
        let frames =
            [(0.5, 0.0), (0.05, 0.0), (0.05, -7.3), (5e-5, 100.1), (1.7e-10, 0.0), (3e8, 1e13)];
        let frame = frames[rng.usize(..frames.len())];
        Self::new(dimension, points, ids, cell, frame, rng.bool().then_some(rng))
    }

    /// With `shuffler`, the points are inserted in any order.
    pub fn new(
        dimension: usize,
        points: Vec<Point>,
        ids: Vec<i32>,
        cell: [Point; 3],
        (scale, offset): (f64, f64),
        shuffler: Option<&mut Rng>,
    ) -> Self {
        let index = Index::new(&Options::new().dimension(dimension).threads(3)).unwrap();
        let mut body = Self { dimension, points, ids, cell, scale, offset, index };
        let vectors = cell[..dimension].iter().flat_map(|&v| body.vector(v)[..dimension].to_vec());
        let (vectors, periodic): (Vec<_>, _) = (vectors.collect(), cell.map(|v| v != [0; 3]));
        body.index.set_box(&vectors, &periodic[..dimension]).unwrap();
        let mut order: Vec<_> = (0..body.points.len()).collect();
        if let Some(rng) = shuffler {
            rng.shuffle(&mut order);
        }
        let places = order.iter().flat_map(|&k| body.place(body.points[k])[..dimension].to_vec());
        let (places, ids): (Vec<_>, Vec<_>) =
            (places.collect(), order.iter().map(|&k| body.ids[k]).collect());
        body.index.insert(&Objects::interleaved(&places, dimension).ids(&ids)).unwrap();
        body
    }

    pub fn place(&self, point: Point) -> [f64; 3] {
        self.vector(point).map(|x| self.offset + x)
    }

    pub fn vector(&self, vector: Point) -> [f64; 3] {
        vector.map(|x| self.scale * x as f64)
    }

    pub fn spacing(&self) -> f64 {
        2.0 * self.scale
    }

    pub fn length(&self, bond: &Bond) -> f64 {
        (dot(bond.d, bond.d) as f64).sqrt() * self.scale
    }

    /// How far the rounding of coordinates can move a result.
    pub fn accuracy(&self) -> f64 {
        1e-12 * (1.0 + self.offset.abs() / self.scale / 100.0)
    }

    /// All whole multiples of the cell, up to `most` of each vector.
    pub fn periods(&self, most: i128) -> Vec<Point> {
        self.cell.iter().filter(|&&vector| vector != [0; 3]).fold(vec![[0; 3]], |sums, &vector| {
            let multiples = |sum| (-most..=most).map(move |n| add(sum, times(vector, n)));
            sums.into_iter().flat_map(multiples).collect()
        })
    }

    /// Any layout, with no more details than bonds of up to `spacings` need, or some more.
    pub fn random_flags(&self, rng: &mut Rng, spacings: f64) -> Flags {
        let some =
            [Flags::SORTED, Flags::ANY_ORDER, Flags::SHIFTS, Flags::DISTANCES, Flags::VECTORS];
        let flags = some.into_iter().filter(|_| rng.u8(..4) == 0).collect::<Flags>();
        // The shear that `random` gives leaves a cell more than this share of its side as its height.
        let is_small =
            |k: usize| self.cell[k] != [0; 3] && 0.9 * (self.cell[k][k] as f64) < 4.0 * spacings;
        if (0..3).any(is_small) {
            flags | [Flags::SHIFTS, Flags::VECTORS][rng.usize(..2)]
        } else {
            flags
        }
    }

    pub fn random_rows(&self, rng: &mut Rng) -> Range<usize> {
        let (all, start) = (self.points.len(), rng.usize(..self.points.len() / 2));
        if rng.u8(..3) == 0 { start..rng.usize(start..=all) } else { 0..all }
    }

    pub fn search(&self, search: &Search) -> List {
        let mut list = List::new();
        self.index.family_search(search, &mut list).unwrap();
        list
    }

    /// The entries of a list, row by row. Where it has no details, the nearest image is meant.
    pub fn bonds(&self, list: &List) -> Vec<Bond> {
        let (place, periods) = (|id| self.ids.binary_search(&id).unwrap(), self.periods(3));
        let mut bonds = Vec::new();
        for (row, &id) in list.ids().iter().enumerate() {
            for (&member, entry) in list.row(row).iter().zip(list.first()[row] as usize..) {
                let (own, member) = (place(id), place(member));
                let mut d = sub(self.points[member], self.points[own]);
                let axes = (0..self.dimension).map(|axis| (axis, entry * self.dimension + axis));
                if let Some(shifts) = list.shifts() {
                    axes.for_each(|(k, at)| d = add(d, times(self.cell[k], shifts[at].into())));
                } else if let Some(vectors) = list.vectors() {
                    axes.for_each(|(axis, at)| {
                        d[axis] = (vectors[at] / self.scale).round() as i128
                    });
                } else {
                    d = periods
                        .iter()
                        .map(|&period| add(d, period))
                        .min_by_key(|&d| dot(d, d))
                        .unwrap();
                }
                bonds.push(Bond { entry, row, own, member, d });
            }
        }
        bonds
    }
}

/// Runs a case for each seed, in two dimensions and in three.
pub fn for_each_body(seeds: u64, mut case: impl FnMut(&mut Rng, &Body)) {
    let more: u64 = std::env::var("NEARKIN_TEST_SEEDS").map_or(1, |times| times.parse().unwrap());
    for seed in 0..seeds * more {
        println!("seed {seed}");
        let mut rng = Rng::with_seed(seed);
        let body = Body::random(&mut rng, 2 + seed as usize % 2);
        case(&mut rng, &body);
    }
}

/// An array parallel to the members, filled by `write`.
pub fn per_entry<T: Copy, R>(
    list: &List,
    unset: T,
    write: impl FnOnce(&mut [T]) -> Result<R, nearkin::Error>,
) -> Vec<T> {
    let mut values = vec![unset; list.members().len()];
    write(&mut values).unwrap();
    values
}

#[track_caller]
pub fn assert_near(got: f64, expected: f64, within: f64) {
    assert!((got - expected).abs() <= within, "got {got}, expected {expected} ± {within}");
}
