//! What must keep a list, and what must rebuild it.

use std::mem::swap;

use nearkin::{Combine, Flags};

use super::Stepper;
use crate::generate::everything;
use crate::harness::{Batch, Setup, Subject};
use crate::request::{Call, Horizon, HorizonShape, Request};
use crate::scene::{Cell, Object, Scene, points};

/// Steps through the scenes on every engine, in each form of list, and expects these rebuilds.
fn expect(request: &Request, scenes: &[(Scene, bool)]) {
    for setup in Setup::per_engine() {
        for flags in [Flags::empty(), everything(), Flags::TRIM | Flags::ANY_ORDER] {
            let mut stepper = Stepper::new(setup, &scenes[0].0);
            for (number, (scene, rebuilds)) in scenes.iter().enumerate() {
                let rebuilt = stepper.step(scene, &request.with(flags));
                assert_eq!(rebuilt, *rebuilds, "scene {number}, {flags:?}, {setup:?}");
            }
        }
    }
}

fn skinned() -> Request {
    Request::family(1.0).with_skin(0.5)
}

#[test]
fn two_objects_that_approach_rebuild_just_before_they_meet() {
    let at = |closer: f64| Scene::along_x(&[closer, 1.5001 - closer, 9.0]);
    expect(&skinned(), &[(at(0.0), true), (at(0.2499), false), (at(0.2501), true)]);
}

#[test]
fn one_object_alone_may_move_a_whole_skin() {
    let at = |x: f64| Scene::along_x(&[x, 1.5001, 9.0]);
    expect(&skinned(), &[(at(0.0), true), (at(0.4999), false), (at(0.5002), true)]);
}

#[test]
fn a_flow_and_wrapping_keep_the_list() {
    let at = |flow: f64| {
        let xs = [0.1, 0.9, 5.0, 9.4].map(|x| (x + flow) % 10.0);
        Scene::along_x(&xs).in_cell(Cell::cube(10.0))
    };
    expect(&skinned(), &[(at(0.0), true), (at(0.7), false), (at(3.0), false)]);
}

#[test]
fn a_still_point_in_a_shrinking_box_gains_its_own_images() {
    let of = |side: f64| Scene::along_x(&[0.0]).in_cell(Cell::cube(side));
    let request = Request::family(3.0).with_skin(0.5);
    expect(&request, &[(of(4.0), true), (of(3.9), false), (of(1.4), true)]);
    for setup in Setup::per_engine() {
        let mut stepper = Stepper::new(setup, &of(4.0));
        let mut entries = |side: f64| {
            stepper.step(&of(side), &request.with(Flags::TRIM));
            stepper.subject.list.entries()
        };
        assert_eq!([entries(4.0), entries(1.4)], [0, 32]);
    }
}

#[test]
fn a_large_box_that_shrinks_and_shears_about_its_middle_keeps_the_list() {
    let of = |scale: f64, shear: f64| {
        let map = |[x, y, z]: [f64; 3]| [x * scale + shear * y, y * scale, z * scale];
        let sites = [
            [0.2, 0.2, 0.2],
            [999.7, 0.3, 0.2],
            [0.2, 999.5, 0.2],
            [500.0; 3],
            [501.51, 500.0, 500.0],
        ];
        let centres = sites.map(|site| map(site.map(|x| x - 500.0)).map(|x| x + 500.0));
        Scene::of(centres).in_cell(Cell::periodic(Cell::cube(1000.0).vectors.map(map)))
    };
    let scenes =
        [(of(1.0, 0.0), true), (of(0.9, 0.0), false), (of(0.9, 0.1), false), (of(0.66, 0.0), true)];
    expect(&skinned(), &scenes);
}

#[test]
fn growing_spheres_use_up_the_skin() {
    let of = |radius: f64| {
        let mut scene = Scene::along_x(&[0.0, 3.5001]);
        scene.objects.iter_mut().for_each(|object| object.radius = radius);
        scene
    };
    expect(&skinned(), &[(of(1.0), true), (of(1.2499), false), (of(1.2501), true)]);
}

#[test]
fn a_growing_object_comes_closer_to_its_own_image_from_both_sides() {
    for is_box in [false, true] {
        let of = |size: f64| {
            let mut scene = Scene::along_x(&[0.0]).in_cell(Cell::cube(4.0));
            let Object { radius, half_widths, .. } = &mut scene.objects[0];
            *(if is_box { &mut half_widths[0] } else { radius }) = size;
            scene
        };
        expect(&skinned(), &[(of(1.2499), true), (of(1.4998), false), (of(1.5001), true)]);
    }
}

#[test]
fn a_shape_refuses_points_that_have_gained_a_size_within_the_skin() {
    let directions = Cell::cube(1.0).vectors;
    let shape = Some(HorizonShape { is_box: true, semi_axes: [1.0; 3], directions });
    let (mut scene, request) = (Scene::along_x(&[0.0, 9.0]), Request { shape, ..skinned() });
    let mut subjects: Vec<_> = Setup::per_engine().map(|it| Subject::new(it, &scene)).collect();
    scene.objects[0].radius = 0.01;
    for subject in &mut subjects {
        subject.try_search(&request).unwrap();
        subject.update(Batch::of(&scene.objects)).unwrap();
        let refusal = subject.try_search(&request).unwrap_err().to_string();
        assert!(refusal.contains("shape is for points"), "{refusal}");
    }
}

#[test]
fn a_flat_horizon_has_a_thin_skin() {
    let directions = Cell::cube(1.0).vectors;
    let shape = Some(HorizonShape { is_box: false, semi_axes: [0.1, 1.0, 1.0], directions });
    let at = |x: f64| Scene::along_x(&[x, 0.15001, 9.0]);
    let scenes = [(at(0.0), true), (at(0.0499), false), (at(0.0502), true)];
    expect(&Request { shape, ..skinned() }, &scenes);
}

#[test]
fn a_query_that_moves_uses_up_the_skin() {
    let scene = Scene::along_x(&[1.5001]);
    for setup in Setup::per_engine() {
        let mut stepper = Stepper::new(setup, &scene);
        let mut from = |x: f64, id: i32| {
            let call = Call::Range(vec![Object { id, ..points([[x, 0.0, 0.0]])[0] }]);
            stepper.search(&scene, &Request { call, ..skinned() })
        };
        assert_eq!(
            [from(0.0, 0), from(0.4999, 0), from(0.5002, 0), from(0.5002, 7)],
            [true, false, true, true]
        );
    }
}

#[test]
fn any_other_request_rebuilds() {
    let scene = Scene::along_x(&[0.0, 1.2, 2.9]);
    let by_row = |last, combine| Request {
        horizon: Horizon::PerRow(vec![1.0, 1.0, last], combine),
        ..skinned()
    };
    let by_type = |of: [i32; 3], mixed: f64| {
        let table = vec![vec![1.0, mixed], vec![mixed, 1.0]];
        Request { horizon: Horizon::ByType(of.into(), table), ..skinned() }
    };
    let requests = [
        skinned(),
        skinned().with_skin(0.8),
        Request::family(2.0).with_skin(0.5),
        skinned().with(Flags::HALF),
        skinned().with(Flags::TRIM),
        skinned().with_tolerance(0.2),
        skinned().with_rows(1..2),
        Request { excluded: vec![[0, 1]], ..skinned() },
        Request { excluded: vec![[0, 2]], ..skinned() },
        Request { call: Call::Range(scene.objects.clone()), ..skinned() },
        by_row(1.0, Combine::Max),
        by_row(2.0, Combine::Max),
        by_row(2.0, Combine::Min),
        by_type([1, 1, 2], 2.0),
        by_type([1, 2, 2], 2.0),
        by_type([1, 2, 2], -1.0),
    ];
    let mut stepper = Stepper::new(Setup::per_engine().last().unwrap(), &scene);
    for (a, before) in requests.iter().enumerate() {
        for (b, after) in requests.iter().enumerate() {
            stepper.search(&scene, before);
            assert_eq!(stepper.search(&scene, after), a != b, "{before}\n{after}");
        }
    }
}

#[test]
fn other_objects_another_index_or_a_search_between_rebuild() {
    for setup in Setup::per_engine() {
        let (mut scene, request) = (Scene::along_x(&[0.0, 1.2]), skinned());
        let (mut one, mut other) = (Stepper::new(setup, &scene), Stepper::new(setup, &scene));
        assert!(one.search(&scene, &request));
        swap(&mut one.subject.list, &mut other.subject.list);
        assert!(other.search(&scene, &request));

        other.subject.fill(&Request::family(0.1));
        assert!(other.search(&scene, &request));

        scene.objects[1].id = 5;
        other.subject.index.remove(&[1]).unwrap();
        other.subject.insert(Batch::of(&scene.objects[1..])).unwrap();
        assert!(other.search(&scene, &request));

        let slab = Cell { periodic: [true, false, false], ..Cell::cube(2.0) };
        assert!(other.step(&scene.in_cell(slab), &request));
    }
}

#[test]
fn a_refused_rebuild_leaves_nothing_to_keep() {
    let (sparse, crowded) = (Scene::lattice([6; 3], 1.0), Scene::lattice([6; 3], 0.1));
    for flags in [Flags::empty(), Flags::TRIM] {
        let setup = Setup::per_engine().last().unwrap();
        let options = setup.options().memory_limit(50_000);
        let subject = crate::harness::Subject::with_options(setup, options, &sparse);
        let (mut stepper, request) =
            (Stepper { subject, built: Vec::new() }, skinned().with(flags));
        stepper.search(&sparse, &request);
        stepper.subject.update(Batch::of(&crowded.objects)).unwrap();
        assert!(stepper.subject.try_search(&request).is_err());
        assert!(stepper.step(&sparse, &request));
    }
}

fn molecule_in_a_short_box(length: f64) -> Scene {
    let cell = Cell { periodic: [true, false, false], ..Cell::cube(3.0) };
    Scene::along_x(&[0.0, length]).in_cell(cell)
}

fn without_the_bond() -> Request {
    let request = Request::family(2.5).with_skin(0.3).with(Flags::EVERY_IMAGE);
    Request { excluded: vec![[0, 1]], ..request }
}

#[test]
fn a_short_bond_keeps_the_list_of_its_other_images() {
    let scenes = [(1.0, true), (1.1, false), (3.9, false)];
    expect(
        &without_the_bond(),
        &scenes.map(|(x, rebuilds)| (molecule_in_a_short_box(x), rebuilds)),
    );
}

#[test]
fn the_excluded_image_follows_a_bond_that_passes_half_the_period() {
    for (setup, flags) in Setup::per_engine().flat_map(|s| [(s, everything()), (s, Flags::TRIM)]) {
        let mut stepper = Stepper::new(setup, &molecule_in_a_short_box(1.45));
        for length in [1.45, 1.55, 1.5, 1.49] {
            stepper.step(&molecule_in_a_short_box(length), &without_the_bond().with(flags));
        }
    }
}
