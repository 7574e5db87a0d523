//! Sets of objects, the ways to deal them out, and results in a form that all ranks share.

use fastrand::Rng;
use nearkin::distributed::DistributedIndex;
use nearkin::{Engine, Index, List, Objects, Options};

use crate::ranks::Rank;

/// A row, a member, and the shift and the bits of the vector between them. Objects go by their
/// place in the model.
pub type Entry = (usize, usize, Vec<i32>, Vec<u64>);

#[derive(Clone, Debug, Default)]
pub struct Model {
    pub dimension: usize,
    pub positions: Vec<f64>,
    pub radii: Option<Vec<f64>>,
    pub half_widths: Option<Vec<f64>>,
    pub cell: Option<(Vec<f64>, Vec<bool>)>,
}

/// Global ids pass 32 bits.
pub fn global_id(place: usize) -> i64 {
    place as i64 * 3_000_000_007
}

pub fn place_of(global_id: i64) -> usize {
    (global_id / 3_000_000_007) as usize
}

pub fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + rng.f64() * (high - low)
}

/// `width` values for each of `places`.
pub fn picked<T: Copy>(values: &[T], width: usize, places: &[usize]) -> Vec<T> {
    places.iter().flat_map(|&place| &values[place * width..][..width]).copied().collect()
}

pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("NEARKIN_TEST_SEEDS").map_or(1, |times| times.parse().unwrap())
}

pub fn some_options(rng: &mut Rng, dimension: usize) -> Options {
    let engines =
        [Engine::Auto, Engine::Brute, Engine::Grid, Engine::KdTree, Engine::RTree, Engine::Octree];
    Options::new().dimension(dimension).engine(rng.choice(engines).unwrap())
}

impl Model {
    pub fn lattice(side: usize, spacing: f64) -> Self {
        let point =
            |k: usize| [k / side / side, k / side % side, k % side].map(|k| k as f64 * spacing);
        Self {
            dimension: 3,
            positions: (0..side.pow(3)).flat_map(point).collect(),
            ..Self::default()
        }
    }

    /// Points in a periodic cube.
    pub fn liquid(count: usize, side: f64, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let positions = (0..3 * count).map(|_| rng.f64() * side).collect();
        Self { dimension: 3, positions, ..Self::default() }.in_cube(side)
    }

    /// An uncut Plummer sphere of scale 1.
    pub fn plummer(count: usize) -> Self {
        let mut rng = Rng::with_seed(7);
        let point = |_| {
            let radius = (rng.f64().powf(-2.0 / 3.0) - 1.0).sqrt().recip();
            let (z, turn) = (between(&mut rng, -1.0, 1.0), rng.f64() * std::f64::consts::TAU);
            let across = (1.0 - z * z).sqrt();
            [across * turn.cos(), across * turn.sin(), z].map(|x| x * radius)
        };
        Self { dimension: 3, positions: (0..count).flat_map(point).collect(), ..Self::default() }
    }

    pub fn in_cube(self, side: f64) -> Self {
        let cell = vec![side, 0.0, 0.0, 0.0, side, 0.0, 0.0, 0.0, side];
        Self { cell: Some((cell, vec![true; 3])), ..self }
    }

    /// Up to `most` objects in about a unit cell, or in copies of it, with any dimension and sizes.
    pub fn draw(rng: &mut Rng, most: usize) -> Self {
        let (dimension, count) = (rng.usize(1..=3), rng.usize(0..=most));
        let skew = rng.choice([0.0, 0.4, 3.0]).unwrap();
        let component = |k: usize| match (k / dimension, k % dimension) {
            (vector, axis) if vector == axis => rng.choice([1.0, 1.0, -1.3]).unwrap(),
            (vector, axis) if vector > axis => between(rng, -skew, skew),
            _ => 0.0,
        };
        let vectors: Vec<f64> = (0..dimension * dimension).map(component).collect();
        let periodic: Vec<bool> = (0..dimension).map(|_| rng.u8(0..3) > 0).collect();
        let (style, away) = (rng.u8(0..3), rng.choice([0, 0, 1, 100_000]).unwrap());
        let mut positions = Vec::new();
        for _ in 0..count {
            let mut point: Vec<f64> = (0..dimension)
                .map(|_| match style {
                    0 => rng.f64(),
                    1 => f64::from(rng.u8(0..10)) * 0.1,
                    _ => between(rng, -0.8, 0.8).powi(3),
                })
                .collect();
            for (vector, _) in vectors.chunks(dimension).zip(&periodic).filter(|(_, is)| **is) {
                let periods = f64::from(rng.i32(-away..=away));
                point.iter_mut().zip(vector).for_each(|(x, v)| *x += periods * v);
            }
            positions.extend(point);
        }
        let mut sizes = |count| {
            (rng.u8(0..4) == 0).then(|| (0..count).map(|_| 0.2 * rng.f64().powi(6)).collect())
        };
        let (radii, half_widths) = (sizes(count), sizes(count * dimension));
        Self { dimension, positions, radii, half_widths, cell: Some((vectors, periodic)) }
    }

    pub fn len(&self) -> usize {
        self.positions.len() / self.dimension
    }

    pub fn part(&self, places: &[usize]) -> Self {
        Self {
            positions: picked(&self.positions, self.dimension, places),
            radii: self.radii.as_ref().map(|radii| picked(radii, 1, places)),
            half_widths: self.half_widths.as_ref().map(|all| picked(all, self.dimension, places)),
            cell: self.cell.clone(),
            dimension: self.dimension,
        }
    }

    pub fn objects(&self) -> Objects<'_> {
        let objects = Objects::interleaved(&self.positions, self.dimension);
        let objects = self.radii.as_ref().map_or(objects, |radii| objects.radii(radii));
        self.half_widths.as_ref().map_or(objects, |all| objects.half_widths(all))
    }

    pub fn serial(&self) -> Index {
        let mut index = Index::new(&Options::new().dimension(self.dimension).threads(1)).unwrap();
        self.cell.iter().for_each(|(cell, periodic)| index.set_box(cell, periodic).unwrap());
        index.insert(&self.objects()).unwrap();
        index
    }

    /// The rank of each object: in slabs, in a chequerboard, at random, or all on the last.
    pub fn deal(&self, rng: &mut Rng, ranks: usize) -> Vec<usize> {
        let way = rng.u8(0..7);
        let owner = |point: &[f64]| match way {
            0..3 => (point[0].rem_euclid(1.0) * ranks as f64) as usize % ranks,
            3..5 => point.iter().map(|x| (x.rem_euclid(1.0) * 3.0) as usize).sum::<usize>() % ranks,
            5 => rng.usize(0..ranks),
            _ => ranks - 1,
        };
        self.positions.chunks(self.dimension).map(owner).collect()
    }

    /// This rank's part of an index of all the objects.
    pub fn spread(
        &self,
        rank: &Rank,
        options: &Options,
        owner: impl Fn(usize) -> usize,
    ) -> DistributedIndex {
        let mut index = rank.index(options);
        self.cell.iter().for_each(|(cell, periodic)| index.set_box(cell, periodic).unwrap());
        let places: Vec<usize> =
            (0..self.len()).filter(|&place| owner(place) == rank.rank).collect();
        let ids: Vec<i64> = places.iter().copied().map(global_id).collect();
        index.insert(&self.part(&places).objects(), Some(&ids)).unwrap();
        index
    }

    /// As [`Self::spread`], with the library's division.
    pub fn divided(&self, rank: &Rank) -> DistributedIndex {
        let mut index =
            self.spread(rank, &Options::new().dimension(self.dimension), |k| k % rank.ranks);
        index.migrate(0, &[], None).unwrap();
        index
    }
}

/// The places in the model of the owned objects.
pub fn owned_places(index: &DistributedIndex) -> Vec<usize> {
    index.global_ids()[..index.owned()].iter().copied().map(place_of).collect()
}

/// A list's entries. `row` and `member` turn ids into places.
pub fn entries(
    list: &List,
    dimension: usize,
    row: impl Fn(i32) -> usize,
    member: impl Fn(i32) -> usize,
) -> Vec<Entry> {
    let mut all = Vec::new();
    for (r, &id) in list.ids().iter().enumerate() {
        for (&other, k) in list.row(r).iter().zip(list.first()[r] as usize..) {
            let shift = list.shifts().map_or(vec![], |all| picked(all, dimension, &[k]));
            let vector = list.vectors().map_or(vec![], |all| picked(all, dimension, &[k]));
            all.push((
                row(id),
                member(other),
                shift,
                vector.iter().map(|x| (x + 0.0).to_bits()).collect(),
            ));
        }
    }
    all
}

pub fn serial_entries(list: &List, dimension: usize) -> Vec<Entry> {
    sorted(entries(list, dimension, |id| id as usize, |id| id as usize))
}

pub fn family_entries(
    index: &DistributedIndex,
    list: &List,
    dimension: usize,
    first_id: i32,
) -> Vec<Entry> {
    let place = |number: i32| place_of(index.global_ids()[(number - first_id) as usize]);
    entries(list, dimension, place, place)
}

/// The entries of a half list, and each the other way round.
pub fn mirrored(half: Vec<Entry>) -> Vec<Entry> {
    let reverse = |(i, j, shift, vector): &Entry| {
        let vector = vector.iter().map(|&bits| (0.0 - f64::from_bits(bits)).to_bits());
        (*j, *i, shift.iter().map(|s| -s).collect(), vector.collect())
    };
    [half.iter().map(reverse).collect(), half].concat()
}

pub fn sorted<T: Ord>(mut values: Vec<T>) -> Vec<T> {
    values.sort();
    values
}

#[track_caller]
pub fn assert_same(got: Vec<Entry>, expected: &[Entry], context: impl std::fmt::Display) {
    let got = sorted(got);
    let first = got.iter().zip(expected).find(|(a, b)| a != b);
    assert!(
        got == expected,
        "{context}: {} entries for {}; first {first:?}",
        got.len(),
        expected.len()
    );
}
