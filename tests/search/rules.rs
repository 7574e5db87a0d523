//! Types, exclusions and horizon shapes.

use fastrand::Rng;
use nearkin::{Combine, Error, ErrorKind, Flags, Index, List, Objects, Options, Search, Shape};

use crate::generate::{
    Asker, CellKind, Cloud, Recipe, Sizes, between, direction, for_seeds, magnitude, pick, vector,
};
use crate::harness::{Setup, Subject, check, entries, members, or_small};
use crate::request::{Horizon, HorizonShape, Request};
use crate::scene::{Cell, Scene};

const AXES: [[f64; 3]; 3] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

fn check_recipes(seeds: u64, recipe: impl Fn(&mut Rng) -> Recipe) {
    for_seeds(seeds, |rng| {
        let recipe = recipe(rng);
        let _note = recipe.note();
        let scene = recipe.scene(rng);
        let ask = Asker { recipe: &recipe, scene: &scene };
        let requests = [ask.family(rng), ask.family(rng), ask.range(rng)];
        check(&scene, &requests.map(|request| ask.with_rules(rng, request)));
    });
}

#[test]
fn any_scene() {
    check_recipes(60, Recipe::random);
}

#[test]
fn points() {
    check_recipes(60, |rng| Recipe { sizes: Sizes::Points, ..Recipe::random(rng) });
}

#[test]
fn lattices_with_ties() {
    check_recipes(40, |rng| Recipe {
        cloud: Cloud::Lattice,
        cell: pick(rng, &[CellKind::Open, CellKind::Cube]),
        sizes: Sizes::Points,
        ..Recipe::random(rng)
    });
}

#[test]
fn squares_that_underflow() {
    check_recipes(40, |rng| Recipe {
        scale: pick(rng, &[1e-162, 1e-160, 1e-157]),
        cell: CellKind::Open,
        sizes: Sizes::Points,
        single: false,
        ..Recipe::random(rng)
    });
}

#[test]
fn a_long_ellipsoid_whose_test_underflows() {
    let scene = Scene::along_x(&(0..64).map(|k| f64::from(k) * 1e-158).collect::<Vec<_>>());
    let request = shaped(1e-164, false, [1e6; 3], AXES);
    check(&scene, &[request.with(Flags::STRICT), request]);
}

#[test]
fn several_groups_of_rows() {
    check_recipes(3, |rng| Recipe::plain(rng.usize(or_small(1600..2000, 400..500))));
}

/// Each of many scattered points gets a partner at the very edge of its turned horizon.
#[test]
fn pairs_within_rounding_of_a_shape() {
    for_seeds(10, |rng| {
        let (sin, cos) = between(rng, 0.0, 6.3).sin_cos();
        let directions = [[cos, sin, 0.0], [-sin, cos, 0.0], AXES[2]];
        let (is_box, semi_axes) = (rng.bool(), [1.0, magnitude(rng, 1e-3, 1.0), 0.5]);
        let mut centres = Vec::new();
        for _ in 0..150 {
            let (x, u) = (vector(3, |_| between(rng, 0.0, 12.0)), direction(rng, 3));
            let extent = if is_box { u.iter().fold(0.0, |most, u| u.abs().max(most)) } else { 1.0 };
            let stretch = (1.0 + pick(rng, &[-1.0, 1.0]) * magnitude(rng, 1e-12, 1e-4)) / extent;
            let d = |a: usize| (0..3).map(|k| u[k] * semi_axes[k] * directions[k][a]).sum::<f64>();
            centres.extend([x, vector(3, |a| x[a] + stretch * d(a))]);
        }
        check(&Scene::of(centres), &[shaped(1.0, is_box, semi_axes, directions)]);
    });
}

fn shaped(horizon: f64, is_box: bool, semi_axes: [f64; 3], directions: [[f64; 3]; 3]) -> Request {
    Request {
        shape: Some(HorizonShape { is_box, semi_axes, directions }),
        ..Request::family(horizon)
    }
}

#[test]
fn shapes_hold_the_lattice_points_that_a_count_by_hand_gives() {
    let one = Scene::along_x(&[0.0]).in_cell(Cell::cube(1.0));
    assert_eq!(entries(&one, &shaped(3.015, true, [1.0; 3], AXES)), 7 * 7 * 7 - 1);
    assert_eq!(entries(&one, &shaped(1.0, true, [2.0, 1.0, 0.5], AXES)), 5 * 3 - 1);
    assert_eq!(entries(&one, &shaped(1.0, true, [2.0, 1.0, 0.5], AXES).with(Flags::STRICT)), 2);
    assert_eq!(entries(&one, &shaped(3.0, false, [1.0; 3], AXES)), 122);
    // ±1 and ±2 along x, and ±1 along y and z.
    assert_eq!(entries(&one, &shaped(1.0, false, [2.0, 1.0, 1.0], AXES)), 8);
}

#[test]
fn a_needle_along_the_diagonal_skips_nearer_images() {
    let s = 0.5_f64.sqrt();
    let needle = shaped(3.0, false, [1.0, 0.01, 0.01], [[s, s, 0.0], [-s, s, 0.0], AXES[2]]);
    let cell = Cell::periodic([[1.0, 0.0, 0.0], [0.0, 0.75, 0.0], [0.0, 0.0, 1.0]]);
    let scene = Scene::of([[0.0; 3], [0.0, 0.25, 0.0]]).in_cell(cell);
    let rows = crate::harness::rows(&scene, &needle.with(Flags::NEAREST_IMAGE | Flags::VECTORS));
    assert_eq!(
        rows[0].entries.iter().map(|entry| entry.vector).collect::<Vec<_>>(),
        [[1.0, 1.0, 0.0]]
    );
}

#[test]
fn a_pair_of_types_that_is_off_drops_even_coincident_objects() {
    let horizon = Horizon::ByType(vec![1, 2, 1, 2], vec![vec![1.0, -1.0], vec![-1.0, 3.0]]);
    let request = Request { horizon, ..Request::family(0.0) };
    let found = members(&Scene::along_x(&[0.0, 0.0, 1.5, 3.0]), &request);
    assert_eq!(found, [vec![], vec![3], vec![], vec![1]]);
}

#[test]
fn an_excluded_pair_is_in_neither_row() {
    let request = Request { excluded: vec![[1, 0], [1, 2]], ..Request::family(2.0) };
    assert_eq!(members(&Scene::along_x(&[0.0, 1.0, 2.0]), &request), [vec![2], vec![], vec![0]]);
}

/// The bound that refuses it must come before any candidate is gathered, and never be too high.
#[test]
fn a_horizon_in_the_wrong_unit_is_refused_at_once_under_every_rule() {
    let scene = Scene::lattice([4; 3], 0.25).in_cell(Cell::cube(1.0));
    let requests = |horizon: f64| {
        let table = vec![vec![horizon, -1.0], vec![-1.0, 0.1]];
        let by_type = Horizon::ByType((0..64).map(|k| 1 + k % 2).collect(), table);
        [
            Request { excluded: (0..64).map(|k| [0, k]).collect(), ..Request::family(horizon) },
            Request { horizon: by_type, ..Request::family(0.0) },
            shaped(horizon, false, [1.0, 0.9, 0.9], AXES),
        ]
    };
    let setup = Setup::per_engine().last().unwrap();
    for (fitting, huge) in requests(4.0).iter().zip(requests(50.0)) {
        for flags in [Flags::empty(), Flags::HALF] {
            let entries = Subject::new(setup, &scene).fill(&fitting.with(flags)).entries();
            let options = setup.options().memory_limit(4 * entries + 16 * 64);
            let mut subject = Subject::with_options(setup, options, &scene);
            subject.fill(&fitting.with(flags));
            let error = subject.try_search(&huge.with(flags)).unwrap_err();
            assert!(error.to_string().contains("at least"), "{error}");
        }
    }
}

#[test]
fn bad_rules_are_refused_by_name() {
    let points = Objects::new(&[[0.0, 0.0], [1.0, 0.0]]);
    let mut index = Index::new(&Options::new().dimension(2)).unwrap();
    index.insert(&points).unwrap();
    let refused = |outcome: Result<(), Error>, words: &str| {
        let error = outcome.unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
        assert!(matches!(error.kind(), ErrorKind::InvalidArgument | ErrorKind::LimitExceeded));
    };
    let (plain, round) = (Search::new(1.0), Shape::ellipsoid(&[1.0, 1.0]));
    for skin in [0.0, 2.0] {
        let family = |search: Search| index.family_search(&search.skin(skin), &mut List::new());
        let shaped = |shape| family(plain.clone().shape(shape));
        refused(family(Search::with_types(&[0, 1], 0, &[1.0])), "types[1] is 1");
        refused(family(Search::with_types(&[1, i32::MIN], 1, &[1.0])), "allow 1 to 1");
        refused(family(Search::with_types(&[0], 0, &[1.0])), "types has length 1");
        refused(family(Search::with_types(&[0, 0], 0, &[1.0, 1.0])), "a square");
        refused(family(Search::with_types(&[0, 0], 0, &[f64::NAN])), "types 0 and 0 is NaN");
        refused(family(Search::with_types(&[0, 0], 0, &[1.0, 2.0, -1.0, 1.0])), "symmetric");
        refused(family(Search::with_horizons(&[1.0, -1.0], Combine::Own)), "horizons[1] is -1");
        refused(family(plain.clone().excluding(&[[0, 1], [1, 7]])), "pair 1");
        refused(shaped(Shape::cuboid(&[1.0])), "semi_axes has length 1");
        refused(shaped(Shape::cuboid(&[1.0, 0.0])), "semi_axes[1] is 0");
        refused(shaped(Shape::cuboid(&[1e7, 1.0])), "the limits are");
        refused(shaped(round.orientation(&[1.0, 0.0, 0.6, 0.8])), "vectors 0 and 1");
        refused(shaped(round.orientation(&[2.0, 0.0, 0.0, 1.0])), "vectors 0 and 0");
        refused(shaped(round.orientation(&[1.0, 0.0, 0.0, f64::NAN])), "NaN");
        refused(family(Search::new(1e149).shape(Shape::cuboid(&[1e3, 1.0]))), "past the limit");
    }
    let range =
        |queries: Objects, search: Search| index.query_range(&queries, &search, &mut List::new());
    refused(range(points, plain.clone().excluding(&[[0, 1]])), "family search");
    refused(range(points, Search::with_types(&[0, 0], 0, &[1.0])), "family search");
    refused(range(points.radii(&[0.0, 1.0]), plain.clone().shape(round)), "for points");
    let nearest = |search: Search| index.query_nearest(&points, 1, &search, &mut List::new());
    refused(nearest(Search::default().shape(round)), "nearest");
    refused(nearest(Search::default().flags(Flags::TRIM)), "NEARKIN_TRIM");
}
