//! Surface weights where the horizon varies. Inside a body they are near 1, and at a surface near ½.

use std::f64::consts::PI;
use std::ops::Range;

use nearkin::peridynamics::{
    Cracks, Method, Partial, Rule, Surface, partial_search, partial_volumes, remove_bonds,
    surface_weights,
};
use nearkin::{Combine, Engine, Flags, Index, List, Objects, Options, Search, Shape};

use crate::body::{ENGINES, assert_near, per_entry};

const RULES: [Combine; 4] = [Combine::Own, Combine::Max, Combine::Min, Combine::Mean];
const METHODS: [Method; 2] = [Method::Volume, Method::Energy];

struct Mesh<const D: usize> {
    points: Vec<[f64; D]>,
    spacings: Vec<f64>,
    index: Index,
}

impl<const D: usize> Mesh<D> {
    fn new(engine: Engine, cells: impl Iterator<Item = ([f64; D], f64)>) -> Self {
        let (points, spacings): (Vec<_>, _) = cells.unzip();
        let mut index = Index::new(&Options::new().dimension(D).engine(engine)).unwrap();
        index.insert(&Objects::new(&points)).unwrap();
        Self { points, spacings, index }
    }

    fn each(&self, of_spacing: impl Fn(f64) -> f64) -> Vec<f64> {
        self.spacings.iter().copied().map(of_spacing).collect()
    }

    fn search(&self, search: &Search) -> List {
        let mut list = List::new();
        self.index.family_search(search, &mut list).unwrap();
        list
    }

    fn partial_search(&self, search: &Search) -> List {
        let (partial, mut list) =
            (Partial::with_spacings(Rule::Linear, &self.spacings), List::new());
        partial_search(&self.index, search, &partial, &mut list).unwrap();
        list
    }

    /// For each row, its shares of a full family: the volume method's, or the energy method's.
    fn shares(
        &self,
        list: &List,
        method: Method,
        adapt: impl Fn(Surface) -> Surface,
        is_partial: bool,
    ) -> Vec<Vec<f64>> {
        let (volumes, fractions) =
            (self.each(|h| h.powi(D as i32)), self.fractions(list, is_partial));
        let surface = adapt(Surface::with_volumes(method, &volumes));
        let surface = fractions.as_ref().map_or(surface, |all| surface.fractions(all));
        let width = if method == Method::Volume { 1 } else { D };
        let mut weights = vec![f64::NAN; list.rows() * width];
        surface_weights(&self.index, list, &surface, &mut weights).unwrap();
        let share = |&weight: &f64| if method == Method::Volume { weight } else { 1.0 / weight };
        weights.chunks(width).map(|row| row.iter().map(share).collect()).collect()
    }

    fn fractions(&self, list: &List, is_partial: bool) -> Option<Vec<f64>> {
        let partial = Partial::with_spacings(Rule::Linear, &self.spacings);
        is_partial
            .then(|| per_entry(list, 0.0, |to| partial_volumes(&self.index, list, &partial, to)))
    }

    /// The least and the greatest weight of the points that `is_inner` picks.
    fn inner_range(
        &self,
        list: &List,
        method: Method,
        is_partial: bool,
        is_inner: impl Fn([f64; D]) -> bool,
    ) -> [f64; 2] {
        let rows =
            self.shares(list, method, |surface| surface, is_partial).into_iter().zip(list.ids());
        let inner = rows.filter(|&(_, &id)| is_inner(self.points[id as usize]));
        let weight = |share: f64| if method == Method::Volume { share } else { 1.0 / share };
        let weights: Vec<_> = inner.flat_map(|(row, _)| row).map(weight).collect();
        [f64::min, f64::max].map(|pick| weights.iter().copied().reduce(pick).unwrap())
    }
}

#[track_caller]
fn assert_within(case: std::fmt::Arguments, range: [f64; 2], within: f64) {
    println!("{case}: {range:.2?}");
    assert!(range.iter().all(|weight| (weight - 1.0).abs() <= within), "{case}: {range:?}");
}

const ANGLE: f64 = 2.0 * PI / 48.0;

/// The rows of the rings from which no bond reaches past the first ring or the last.
const INNER_RINGS: Range<usize> = 6 * 48..18 * 48;

/// 24 rings of 48 square cells. The x axis runs between cells.
fn rings(engine: Engine) -> Mesh<2> {
    let cell = |k: i32| {
        let (radius, angle) =
            ((ANGLE * f64::from(k / 48)).exp(), ANGLE * (f64::from(k % 48) + 0.5));
        ([radius * angle.cos(), radius * angle.sin()], radius * ANGLE)
    };
    Mesh::new(engine, (0..24 * 48).map(cell))
}

#[test]
fn the_inside_of_graded_rings_is_full() {
    for (engine, combine) in ENGINES.into_iter().flat_map(|engine| RULES.map(|rule| (engine, rule)))
    {
        let mesh = rings(engine);
        let horizons = mesh.each(|h| 3.2 * h);
        let search = Search::with_horizons(&horizons, combine).rows(INNER_RINGS);
        let (plain, wide) = (mesh.search(&search), mesh.partial_search(&search));
        // With partial volumes, a plain search lacks the members whose centre is outside.
        let lacking = if combine == Combine::Own { 0.2 } else { 0.15 };
        for (name, list, within) in
            [("whole", &plain, 0.15), ("partial", &wide, 0.15), ("lacking", &plain, lacking)]
        {
            for method in METHODS {
                let range = mesh.inner_range(list, method, name != "whole", |_| true);
                assert_within(
                    format_args!("{engine:?} {combine:?} {method:?} {name}"),
                    range,
                    within,
                );
            }
        }
    }
}

#[test]
fn a_bulk_point_stands_for_every_horizon() {
    let mesh = rings(Engine::Auto);
    let horizons = mesh.each(|h| 3.2 * h);
    for combine in RULES {
        let list = mesh.search(&Search::with_horizons(&horizons, combine).rows(INNER_RINGS));
        // Every ring is a scaled copy of the others. Energies also need the same direction.
        for (method, step) in [(Method::Volume, 1), (Method::Energy, 48)] {
            let shares = mesh.shares(&list, method, |surface| surface.bulk(12 * 48), false);
            shares.iter().step_by(step).flatten().for_each(|&share| assert_near(share, 1.0, 1e-12));
        }
    }
}

#[test]
fn a_box_as_the_horizon_is_graded_too() {
    let mesh = rings(Engine::Auto);
    let horizons = mesh.each(|h| 3.2 * h);
    for combine in [Combine::Max, Combine::Min, Combine::Mean] {
        let search = Search::with_horizons(&horizons, combine).shape(Shape::cuboid(&[1.0, 0.7]));
        let list = mesh.search(&search.rows(8 * 48..16 * 48));
        let range = mesh.inner_range(&list, Method::Volume, false, |_| true);
        assert_within(format_args!("{combine:?}"), range, 0.15);
    }
}

#[test]
fn removed_bonds_leave_the_weights_of_a_true_surface() {
    let whole = rings(Engine::Auto);
    let cells = whole.points.iter().copied().zip(whole.spacings.iter().copied());
    let half = Mesh::new(Engine::Auto, cells.filter(|([_, y], _)| *y > 0.0));
    for (combine, method) in RULES.into_iter().flat_map(|rule| METHODS.map(|method| (rule, method)))
    {
        let [mut cut, open] = [&whole, &half]
            .map(|mesh| mesh.search(&Search::with_horizons(&mesh.each(|h| 3.2 * h), combine)));
        let crack = Cracks::new().segments(&[[[-99.0, 0.0], [99.0, 0.0]]]);
        remove_bonds(&whole.index, &mut cut, &crack).unwrap();
        let cut = whole.shares(&cut, method, |surface| surface, false);
        let open = half.shares(&open, method, |surface| surface, false);
        for (k, row) in open.iter().enumerate() {
            let same = &cut[k / 24 * 48 + k % 24];
            row.iter().zip(same).for_each(|(&open, &cut)| assert_near(cut, open, 1e-12));
        }
        if method == Method::Volume {
            // A straight edge half a spacing away leaves 0.6 of a disk of 3.2 spacings, and 1.5 away 0.79.
            assert_near(open[12 * 24][0], 0.6, 0.1);
            assert_near(open[12 * 24 + 1][0], 0.79, 0.1);
            assert!(open[0][0] < 0.5 && open[12][0] < 0.75 && open[23 * 24 + 12][0] < 0.75);
        }
    }
}

#[test]
fn equal_horizons_give_the_weights_of_one_horizon() {
    let mesh = rings(Engine::Auto);
    let (all, types) = (mesh.points.len(), Vec::from_iter((0..24 * 48).map(|k| k % 2)));
    for method in METHODS {
        let shares = |search: Search| {
            let list = mesh.search(&search.flags(Flags::SORTED));
            mesh.shares(&list, method, |surface| surface, true).concat()
        };
        let expected = shares(Search::new(2.1));
        assert!(shares(Search::with_types(&types, 0, &[2.1; 4])) == expected);
        for combine in RULES {
            assert!(shares(Search::with_horizons(&vec![2.1; all], combine)) == expected);
            let rounded = Vec::from_iter((0..all).map(|k| 2.1 + 1e-13 * (k % 3) as f64));
            let got = shares(Search::with_horizons(&rounded, combine));
            got.iter()
                .zip(&expected)
                .for_each(|(got, expected)| assert_near(*got, *expected, 1e-9));
        }
    }
}

/// Unit squares where x is positive, and squares of half the side where it is negative.
#[test]
fn a_refined_block_with_horizons_by_type_is_full() {
    let block = |n: i32, h: f64| {
        let at = move |k: i32| (f64::from(k) + 0.5) * h;
        (0..n * n).map(move |k| ([at(k % n), at(k / n).abs()], h.abs()))
    };
    for engine in ENGINES {
        let mesh = Mesh::new(engine, block(12, 1.0).chain(block(24, -0.5)));
        let types = Vec::from_iter(mesh.spacings.iter().map(|&h| i32::from(h < 1.0)));
        let is_inner = |[x, y]: [f64; 2]| x.abs() < 8.0 && (y - 6.0).abs() < 2.0;
        for between in [3.015, 2.26] {
            let list =
                mesh.search(&Search::with_types(&types, 0, &[3.015, between, between, 1.5075]));
            for (method, within) in [(Method::Volume, 0.15), (Method::Energy, 0.25)] {
                let range = mesh.inner_range(&list, method, false, is_inner);
                assert_within(format_args!("{engine:?} {between} {method:?}"), range, within);
            }
        }
        // Types that do not bond are two bodies, each with its surface.
        let list = mesh.search(&Search::with_types(&types, 0, &[3.015, -1.0, -1.0, 1.5075]));
        let range =
            mesh.inner_range(&list, Method::Volume, false, |at| is_inner(at) && at[0] == 0.5);
        range
            .into_iter()
            .for_each(|weight| assert_near(weight, 17.0 / (PI * 3.015 * 3.015), 1e-12));
    }
}

/// A ball of distorted cubes, each split into six tetrahedra, which grow from the middle outwards.
fn tetrahedra(engine: Engine) -> Mesh<3> {
    const SIDE: usize = 15;
    let mut rng = fastrand::Rng::with_seed(1);
    let mut vertex = |k: usize| {
        let at =
            [k % SIDE, k / SIDE % SIDE, k / SIDE / SIDE].map(|k| k as f64 - 7.2 + 0.4 * rng.f64());
        at.map(|x| x * (0.35 + norm(at) / 8.0))
    };
    let vertices = Vec::from_iter((0..SIDE.pow(3)).map(&mut vertex));
    let [x, y, z] = [1, SIDE, SIDE * SIDE];
    let cubes =
        (0..vertices.len()).filter(|k| [x, y, z].iter().all(|step| k / step % SIDE < SIDE - 1));
    let paths = [[x, y], [x, z], [y, x], [y, z], [z, x], [z, y]];
    let cells = cubes.flat_map(|k| paths.map(|[a, b]| [k, k + a, k + a + b, k + x + y + z]));
    Mesh::new(
        engine,
        cells.map(|corners| {
            let [o, a, b, c] = corners.map(|k| vertices[k]);
            let [u, v, w] = [a, b, c].map(|p| [0, 1, 2].map(|k| p[k] - o[k]));
            let minor =
                |k: usize| v[(k + 1) % 3] * w[(k + 2) % 3] - v[(k + 2) % 3] * w[(k + 1) % 3];
            let volume = (0..3).map(|k| u[k] * minor(k)).sum::<f64>().abs() / 6.0;
            ([0, 1, 2].map(|k| (o[k] + a[k] + b[k] + c[k]) / 4.0), volume.cbrt())
        }),
    )
}

fn norm(x: [f64; 3]) -> f64 {
    x.iter().map(|x| x * x).sum::<f64>().sqrt()
}

#[test]
fn the_inside_of_graded_tetrahedra_is_full() {
    for (turn, engine) in ENGINES.into_iter().enumerate() {
        let mesh = tetrahedra(engine);
        let (horizons, combine) = (mesh.each(|h| 3.015 * h), RULES[turn % 4]);
        let search = Search::with_horizons(&horizons, combine);
        for (list, is_partial) in
            [(mesh.search(&search), false), (mesh.partial_search(&search), true)]
        {
            // Under these two rules a small cell has few members, whose sum is rough.
            let is_rough = matches!(combine, Combine::Own | Combine::Min);
            let bounds = if is_rough { [0.3, 0.7] } else { [0.2, 0.4] };
            for (method, within) in METHODS.into_iter().zip(bounds) {
                let range = mesh.inner_range(&list, method, is_partial, |x| norm(x) < 4.0);
                assert_within(format_args!("{combine:?} {method:?} {is_partial}"), range, within);
            }
        }
    }
}

#[test]
fn a_short_periodic_cell_needs_no_shifts_for_the_volume_method() {
    let mut mesh = Mesh::new(Engine::Auto, [([0.0], 1.0), ([1.0], 1.0)].into_iter());
    mesh.index.set_box(&[2.0], &[true]).unwrap();
    let list = mesh.search(&Search::with_horizons(&[2.5, 4.5], Combine::Max));
    // The first point has 2 images of itself within 2.5, and 4 of the other within 4.5.
    let shares = mesh.shares(&list, Method::Volume, |surface| surface, false);
    assert_near(shares[0][0], 2.0 / 5.0 + 4.0 / 9.0, 1e-15);
}
