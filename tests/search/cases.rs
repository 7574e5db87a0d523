//! Inputs with known answers, each a kind of fault that search libraries have had.
//!
//! `entries`, `members` and `rows` also hold the whole list against the oracle, so these figures
//! vouch for the oracle too.

use std::sync::Barrier;
use std::thread;

use fastrand::Rng;
use nearkin::{Combine, ErrorKind, Flags, List};

use crate::bad_input::assert_refused;
use crate::generate::{Recipe, between, everything, vector};
use crate::harness::{
    Batch, Setup, Subject, assert_identical, entries, members, or_small, read, rows,
};
use crate::memory::assert_flat;
use crate::request::{Call, Entry, Horizon, Request};
use crate::scene::{Cell, Object, Scene, points};

fn cube(side: u32) -> Scene {
    Scene::lattice([side; 3], 1.0)
}

#[test]
fn lattice_counts() {
    let request = Request::family(3.015);
    assert_eq!(entries(&cube(10), &request), 84_288);
    let cubes = [(10, 84_288), (20, 816_728), (30, 2_929_168)];
    for &(side, expected) in &cubes[..or_small(3, 2)] {
        for setup in Setup::per_engine() {
            let mut subject = Subject::new(setup, &cube(side));
            let list = subject.fill(&request);
            assert_eq!(list.entries(), expected, "{setup:?}");
            assert_eq!(list.count().iter().min(), Some(&28), "{setup:?}");
            assert_eq!(list.count().iter().max(), Some(&122), "{setup:?}");
        }
    }
}

#[test]
fn ties() {
    let request = Request::family(3.0);
    assert_eq!(entries(&cube(10), &request), 84_288);
    assert_eq!(entries(&cube(10), &request.with(Flags::STRICT)), 66_264);
}

#[test]
fn ties_that_round() {
    let (scene, request) = (Scene::lattice([10; 3], 0.1), Request::family(0.3));
    assert_eq!(entries(&scene, &request), 74_016);
    assert_eq!(entries(&scene, &request.with_tolerance(1e-9)), 84_288);
    assert_eq!(entries(&scene, &request.with_tolerance(1e-9).with(Flags::STRICT)), 66_264);
}

#[test]
fn negative_coordinates() {
    assert_eq!(entries(&Scene::along_x(&[-100.25, -100.75, -103.0]), &Request::family(1.0)), 2);
}

#[test]
fn flat_input() {
    assert_eq!(entries(&Scene::lattice([40, 40, 1], 1.0), &Request::family(3.015)), 41_956);
}

#[test]
fn beyond_f32() {
    let scene = Scene::along_x(&[1e6, 1e6 + 0.02]);
    assert_eq!(entries(&scene, &Request::family(0.01)), 0);
    assert_eq!(entries(&scene, &Request::family(0.03)), 2);
}

#[test]
fn few_cells() {
    let scene = Scene::along_x(&[0.0, 1.0]).in_cell(Cell::cube(2.0));
    assert_eq!(entries(&scene, &Request::family(1.5).with(everything())), 4);
}

#[test]
fn images_that_tie() {
    let scene = Scene::along_x(&[0.0, 1.0]).in_cell(Cell::cube(2.0));
    let rows = rows(&scene, &Request::family(1.5).with(Flags::NEAREST_IMAGE | everything()));
    let entry = |member, s: i32| Entry {
        member,
        shift: [s, 0, 0],
        distance: 1.0,
        vector: [s.into(), 0.0, 0.0],
    };
    assert_eq!(rows[0].entries, [entry(1, -1)]);
    assert_eq!(rows[1].entries, [entry(0, 1)]);
}

#[test]
fn own_images() {
    let scene = Scene::along_x(&[0.0]).in_cell(Cell::cube(1.0));
    let request = Request::family(1.5).with(everything());
    assert_eq!(entries(&scene, &request), 18);
    assert_eq!(entries(&scene, &request.with(Flags::HALF)), 9);
}

#[test]
fn left_handed_cell() {
    let cell = Cell::periodic([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, -1.0]]);
    let scene = Scene::along_x(&[0.0]).in_cell(cell);
    assert_eq!(entries(&scene, &Request::family(1.1).with(everything())), 6);
}

#[test]
fn unwrapped_triclinic() {
    let cell = Cell::periodic([[10.0, 0.0, 0.0], [4.0, 10.0, 0.0], [3.0, 2.0, 10.0]]);
    let scene = Scene::of([[1.0, 1.0, 1.0], [9.5, 21.0, 1.0]]).in_cell(cell);
    let rows = rows(&scene, &Request::family(1.0).with(everything()));
    let expected = Entry { member: 1, shift: [0, -2, 0], distance: 0.5, vector: [0.5, 0.0, 0.0] };
    assert_eq!(rows[0].entries, [expected]);
    assert_eq!(rows[1].count, 1);
}

#[test]
fn wrapping_that_rounds() {
    for x in [-1e-17, 10.0] {
        let scene = Scene::along_x(&[x, 0.5]).in_cell(Cell::cube(10.0));
        assert_eq!(entries(&scene, &Request::family(1.0).with(everything())), 2, "x = {x}");
    }
}

#[test]
fn stale_results() {
    let request = Request::family(0.5);
    for setup in Setup::all(0) {
        let mut subject = Subject::new(setup, &Scene::along_x(&[0.0, 0.25]));
        assert_eq!(subject.fill(&request).entries(), 2, "{setup:?}");
        let moved = Object { id: 1, centre: [2.0, 0.0, 0.0], ..Object::default() };
        subject.update(Batch::of(&[moved])).unwrap();
        assert_eq!(subject.fill(&request).entries(), 0, "{setup:?}");
        assert_eq!(subject.list.count(), [0, 0], "{setup:?}");
    }
}

#[test]
fn crowded_cell() {
    let rng = &mut Rng::with_seed(0);
    // This cube fits a ball of diameter 0.1.
    let scene = Scene::of((0..2000).map(|_| vector(3, |_| between(rng, -0.028, 0.028))));
    for setup in Setup::per_engine() {
        let mut subject = Subject::new(setup, &scene);
        assert_eq!(subject.fill(&Request::family(1.0)).entries(), 3_998_000, "{setup:?}");
        let list = subject.fill(&Request::family(1.0).with(Flags::SORTED));
        for id in 0..2000 {
            let others = (0..2000).filter(|&other| other != id);
            assert!(list.row(id as usize).iter().copied().eq(others), "row {id}, {setup:?}");
        }
    }
}

#[test]
fn count_past_32_bits() {
    let (copies, entries) = or_small((70_000, 4_899_930_000), (2000, 3_998_000));
    let scene = Scene::of(vec![[1.0; 3]; copies]);
    for setup in Setup::per_engine() {
        let mut subject = Subject::new(setup, &scene);
        let list = subject.fill(&Request::family(1.0).with(Flags::COUNT_ONLY));
        assert_eq!(list.entries(), entries, "{setup:?}");
        assert!(list.count().iter().all(|&count| count as usize == copies - 1), "{setup:?}");
    }
}

#[test]
fn horizon_in_the_wrong_unit() {
    // With vectors, fewer entries fill an emulated GPU's memory, but not the host's.
    let usual = (100, Flags::default());
    let small = if cfg!(feature = "cuda") { (20, everything()) } else { usual };
    let (side, flags) = or_small(usual, small);
    let (scene, request) = (cube(side), Request::family(3015.0).with(flags));
    for setup in Setup::per_engine() {
        let outcome = Subject::new(setup, &scene).try_search(&request);
        assert_refused(outcome, ErrorKind::OutOfMemory, &["entries", "bytes"]);
    }
}

#[test]
fn empty_space() {
    let scene = Scene::of([[0.0; 3], [0.5, 0.0, 0.0], [1e9; 3]]);
    for setup in Setup::all(0) {
        let mut subject = Subject::new(setup, &scene);
        assert_eq!(subject.fill(&Request::family(1.0)).entries(), 2, "{setup:?}");
        let bytes = subject.index.info().unwrap().bytes;
        assert!(bytes < 1_000_000, "{bytes} bytes, {setup:?}");
    }
}

#[test]
fn coincident_points_and_the_nearest() {
    let copies = or_small(100_000, 3000);
    let scene = Scene::of(vec![[1.0; 3]; copies].into_iter().chain([[5.0; 3]]));
    assert_eq!(members(&scene, &Request::nearest(points([[4.0; 3]]), 1)), [[copies as i32]]);
}

#[test]
fn not_a_number() {
    for (value, text) in [(f64::NAN, "NaN"), (f64::INFINITY, "inf"), (f64::NEG_INFINITY, "-inf")] {
        let objects = Scene::along_x(&[0.0, 1.0, 2.0, value, 4.0]).objects;
        for setup in Setup::all(0) {
            let mut subject = Subject::new(setup, &Scene::of([]));
            let outcome = subject.insert(Batch::of(&objects).numbered_from(0));
            assert_refused(outcome, ErrorKind::InvalidArgument, &["3", text]);
            subject.assert_holds(&Scene::of([]));
        }
    }
}

#[test]
fn huge_but_finite() {
    let objects = Scene::along_x(&[0.0, 0.5, 1e200, -1e200]).objects;
    for setup in Setup::all(0) {
        let outcome = Subject::new(setup, &Scene::of([])).insert(Batch::of(&objects));
        assert_refused(outcome, ErrorKind::LimitExceeded, &["1e200", "1e150"]);
    }
    assert_eq!(entries(&Scene::along_x(&[0.0, 0.5, 1e150, -1e150]), &Request::family(1.0)), 2);
}

#[test]
fn nothing() {
    for flags in [Flags::default(), Flags::ANY_ORDER, Flags::COUNT_ONLY, everything()] {
        assert_eq!(rows(&Scene::of([]), &Request::family(1.0).with(flags)), []);
    }
}

#[test]
fn nothing_more_to_be_nearest() {
    let request = Request::nearest(points([[0.0; 3]]), 5);
    assert_eq!(members(&Scene::along_x(&[2.0, 1.0]), &request), [[1, 0]]);
    assert_eq!(entries(&Scene::of([]), &request), 0);
}

#[test]
fn no_owned_atoms() {
    let scene = Scene::lattice([10, 10, 5], 1.0);
    for start in [0, 17, 500] {
        assert_eq!(rows(&scene, &Request::family(1.5).with_rows(start..start)), []);
    }
}

#[test]
fn second_set() {
    let request = Request::range(points([[0.25, 0.0, 0.0]]), 1.0);
    assert_eq!(members(&Scene::along_x(&[0.0, 1.0]), &request), [[0, 1]]);
}

/// Slices have no strides: the tests of the C interface cover those.
#[test]
fn array_of_structs() {
    let mut scene = Scene::along_x(&[0.0, 3.0]);
    (scene.objects[0].radius, scene.objects[1].radius) = (1.0, 2.0);
    assert_eq!(entries(&scene, &Request::family(0.0)), 2);
    assert_eq!(entries(&scene, &Request::family(0.0).with(Flags::STRICT)), 0);
}

#[test]
fn unequal_horizons() {
    let scene = Scene::along_x(&[0.0, 2.0]);
    let request = |combine| Request::new(Call::Family, Horizon::PerRow(vec![3.0, 1.0], combine));
    assert_eq!(members(&scene, &request(Combine::Own)), [vec![1], vec![]]);
    assert_eq!(entries(&scene, &request(Combine::Max)), 2);
    assert_eq!(entries(&scene, &request(Combine::Min)), 0);
    assert_eq!(entries(&scene, &request(Combine::Mean)), 2);
    for setup in Setup::per_engine() {
        let outcome =
            Subject::new(setup, &scene).try_search(&request(Combine::Own).with(Flags::HALF));
        assert_refused(outcome, ErrorKind::InvalidArgument, &["half", "own"]);
    }
}

#[test]
fn remove_and_add_again() {
    for setup in Setup::per_engine() {
        let (rng, mut scene) = (&mut Rng::with_seed(0), cube(2));
        let mut subject = Subject::new(setup, &scene);
        assert_flat(&mut subject, or_small(1_000_000, 50_000), |subject| {
            scene.objects[3].centre = vector(3, |_| between(rng, -2.0, 3.0));
            subject.index.remove(&[3]).unwrap();
            subject.insert(Batch::of(&scene.objects[3..4])).unwrap();
        });
        subject.assert_holds(&scene);
        subject.check(&scene, &Request::range(points([[0.0; 3]]), 10.0).with(everything()));
        assert_eq!(subject.list.entries(), 8, "{setup:?}");
    }
}

/// The threads start together on a new index, so they race for whatever it builds on first use.
#[test]
fn host_threads() {
    let (rng, recipe) = (&mut Rng::with_seed(0), Recipe::plain(or_small(3000, 400)));
    let scene = recipe.scene(rng);
    let requests = [1, 2, 3, 4, 5, 6, 7, 8].map(|n| {
        let horizon = 0.02 * n as f64;
        let queries = recipe.objects(rng, &scene.cell, n * n * n);
        let request =
            if n % 4 == 1 { Request::family(horizon) } else { Request::range(queries, horizon) };
        request.with(Flags::SORTED | Flags::DISTANCES)
    });
    for setup in Setup::all(0) {
        let (shared, start) = (Subject::new(setup, &scene), Barrier::new(requests.len()));
        let mut alone = Subject::new(setup, &scene);
        let serial = requests.each_ref().map(|request| alone.search(request));
        thread::scope(|scope| {
            for (request, serial) in requests.iter().zip(&serial) {
                scope.spawn(|| {
                    let (mut list, context) = (List::new(), shared.describe(request));
                    start.wait();
                    for _ in 0..4 {
                        shared.search_into(request, &mut list).unwrap();
                        assert_identical(&read(&list, 3, request, &context), serial, &context);
                    }
                });
            }
        });
    }
}
