//! Inputs large enough for threads, many groups of rows and crowded regions.
//!
//! The oracle checks a sample of the rows, and all setups must agree on every row.

use fastrand::Rng;
use nearkin::{Combine, Engine, Flags};

use crate::generate::{
    Asker, CellKind, Cloud, Ids, Recipe, Sizes, between, for_seeds, magnitude, pick,
};
use crate::harness::{
    ENGINES, Setup, Subject, assert_identical, assert_right, check_alike, or_small,
};
use crate::oracle::Oracle;
use crate::request::{Call, Horizon, Request, Row};
use crate::scene::Scene;

const SAMPLED_ROWS: usize = 30;

#[test]
fn open_cloud_with_outliers() {
    let recipe = Recipe { outliers: 1e7, ids: Ids::Sparse, ..plain(50_000) };
    check_large(recipe, |_, ask| vec![family(ask, 1.2)]);
}

#[test]
fn periodic_lattice_with_ties() {
    let recipe = Recipe {
        cloud: Cloud::Lattice,
        cell: CellKind::Cube,
        scale: 2.8,
        ..plain(28 * 28 * 28 - 1)
    };
    check_large(recipe, |_, ask| {
        vec![
            family(ask, 2.0).with(Flags::SORTED | Flags::ANY_ORDER),
            family(ask, 1.0).with(Flags::STRICT),
        ]
    });
}

#[test]
fn unwrapped_liquid_in_a_skewed_cell() {
    let recipe =
        Recipe { cell: CellKind::Skewed, unwrapped: 3, ids: Ids::Shuffled, ..plain(20_000) };
    check_large(recipe, |_, ask| {
        vec![family(ask, 1.5).with(Flags::HALF | Flags::SHIFTS | Flags::VECTORS)]
    });
}

#[test]
fn plate_far_from_the_origin() {
    let recipe = Recipe { dimension: 2, origin: 1e9, ..plain(30_000) };
    check_large(recipe, |_, ask| {
        vec![
            family(ask, 1.5).with(Flags::ANY_ORDER | Flags::DISTANCES),
            family(ask, 3.0).with(Flags::COUNT_ONLY),
        ]
    });
}

#[test]
fn crowded_cores_inside_each_other() {
    for cell in [CellKind::Open, CellKind::Cube] {
        let recipe = Recipe { cloud: Cloud::Cores, cell, ..plain(30_000) };
        check_large(recipe, |_, ask| vec![family(ask, 1.7)]);
    }
}

#[test]
fn horizons_that_follow_the_density() {
    let recipe = Recipe { cloud: Cloud::Cores, ..plain(27_000) };
    check_large(recipe, |rng, _| {
        let horizon = |n: usize| Cloud::CORE_WIDTHS[n % 3] * between(rng, 0.03, 0.06);
        let horizons: Vec<f64> = (0..recipe.count).map(horizon).collect();
        let request =
            |combine| Request::new(Call::Family, Horizon::PerRow(horizons.clone(), combine));
        vec![request(Combine::Own), request(Combine::Min), request(Combine::Mean).with(Flags::HALF)]
    });
}

#[test]
fn sizes_that_differ_a_thousandfold() {
    let recipe = Recipe { sizes: Sizes::Wide, cell: CellKind::Cuboid, ..plain(20_000) };
    check_large(recipe, |_, ask| vec![family(ask, 0.0).with(Flags::SHIFTS)]);
}

#[test]
fn many_range_queries() {
    let recipe = Recipe { sizes: Sizes::Spheres, cell: CellKind::Skewed, ..plain(20_000) };
    check_large(recipe, |rng, ask| {
        let boxes = Recipe { sizes: Sizes::Mixed, ids: Ids::Sparse, ..recipe };
        let queries = boxes.objects(rng, &ask.scene.cell, recipe.count * 3 / 5);
        vec![
            Request::range(queries.clone(), 0.0).with(Flags::SHIFTS),
            Request::range(queries, 1.5 * recipe.spacing()).with(Flags::WITHIN | Flags::ANY_ORDER),
        ]
    });
}

#[test]
fn few_range_queries_among_crowded_cores() {
    let recipe = Recipe { cloud: Cloud::Cores, outliers: 1e4, ..plain(30_000) };
    check_large(recipe, |rng, ask| {
        let mut request = |_| {
            let query = pick(rng, &ask.scene.objects);
            Request::range(vec![query], magnitude(rng, 1e-8, 0.1))
        };
        (0..20).map(&mut request).collect()
    });
}

#[test]
fn many_nearest_queries() {
    for (cloud, cell) in [(Cloud::Uniform, CellKind::Cube), (Cloud::Cores, CellKind::Open)] {
        let recipe = Recipe { cloud, cell, ..plain(20_000) };
        check_large(recipe, |_, ask| {
            vec![
                Request::nearest(ask.scene.objects[..recipe.count * 3 / 10].to_vec(), 8)
                    .with(Flags::DISTANCES),
            ]
        });
    }
}

fn plain(count: usize) -> Recipe {
    Recipe::plain(or_small(count, count / 8))
}

fn family(ask: Asker, spacings: f64) -> Request {
    Request::family(spacings * ask.recipe.spacing())
}

fn check_large(recipe: Recipe, requests: impl Fn(&mut Rng, Asker) -> Vec<Request>) {
    for_seeds(1, |rng| {
        let _note = recipe.note();
        let scene = recipe.scene(rng);
        let requests = requests(rng, Asker { recipe: &recipe, scene: &scene });
        check_agreement(rng, &scene, &requests);
    });
}

fn check_agreement(rng: &mut Rng, scene: &Scene, requests: &[Request]) {
    let turn = rng.usize(..9);
    let mut grid = Subject::new(Setup::of(Engine::Grid, turn)[0], scene);
    let mut sampled = |request| sampled_rows(rng, &mut grid, scene, request);
    let answers: Vec<Vec<Row>> = requests.iter().map(&mut sampled).collect();
    for &engine in ENGINES {
        let mut subjects = Setup::of(engine, turn).map(|setup| Subject::new(setup, scene));
        for (request, answer) in requests.iter().zip(&answers) {
            let (mut request, mut answer) = (request.clone(), &answer[..]);
            // Testing all pairs would take most of the time, so that engine gets only some rows.
            let most = if matches!(request.call, Call::Nearest(..)) { 20 } else { 1200 };
            if engine == Engine::Brute && answer.len() > most {
                let start = rng.usize(..answer.len() - most);
                request = request.with_rows(start..start + most);
                answer = &answer[start..start + most];
            }
            check_alike(&mut subjects, &request, answer);
        }
    }
}

/// The subject's rows, once a sample of them is found right, both in the whole result and alone.
fn sampled_rows(
    rng: &mut Rng,
    subject: &mut Subject,
    scene: &Scene,
    request: &Request,
) -> Vec<Row> {
    let (oracle, rows) = (Oracle::new(scene, request), subject.search(request));
    assert_eq!(rows.len(), request.owners(scene).len());
    let fullest = (0..rows.len()).max_by_key(|&row| rows[row].count).unwrap();
    for row in rng.choose_multiple(0..rows.len(), SAMPLED_ROWS).into_iter().chain([fullest]) {
        let (found, alone) = (&rows[row..=row], request.with_rows(row..row + 1));
        assert_right(found, &[oracle.row(row)], request, &subject.describe(request));
        assert_identical(&subject.search(&alone), found, &subject.describe(&alone));
    }
    rows
}
