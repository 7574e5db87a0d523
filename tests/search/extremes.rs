//! Inputs at the edge of what an engine or a periodic cell handles, one for each kind of fault.

use nearkin::{Flags, Index, List, Objects, Options, Search};

use crate::harness::{Batch, Setup, Subject, entries, members, or_small};
use crate::request::Request;
use crate::scene::{Cell, Object, Scene, points};

/// The window's edge, 2⁵³ + 1.1, rounds inward to 2⁵³ + 2, and a bin ends just below it.
#[test]
fn a_window_that_rounds_inward_still_reaches_a_sphere() {
    let far = (1u64 << 53) as f64;
    let mut scene = Scene::along_x(&[far - 1.0]);
    (scene.dimension, scene.objects[0].radius) = (1, 2.2);
    assert_eq!(entries(&scene, &Request::range(points([[far + 2.0, 0.0, 0.0]]), 0.9)), 1);
}

#[test]
fn nearest_neighbours_in_a_long_thin_cell() {
    let cell = Cell::periodic([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 3e4]]);
    let scene = Scene::of([[0.1; 3], [0.5, 0.5, 2.9e4]]).in_cell(cell);
    for setup in Setup::per_engine() {
        let request = Request::nearest(points([[0.3, 0.3, 1.5e4]]), 2);
        assert_eq!(Subject::new(setup, &scene).fill(&request).row(0), [1, 0], "{setup:?}");
    }
}

#[test]
fn nearest_neighbours_in_a_slab_with_an_atom_that_flew_off() {
    let cell = Cell { periodic: [true, true, false], ..Cell::cube(10.0) };
    let scene = Scene::of([[1.0; 3], [9.5, 1.0, 1.0], [5.0, 5.0, 1e12]]).in_cell(cell);
    for setup in Setup::per_engine() {
        let request = Request::nearest(points([[0.0, 1.0, 1.0]]), 2);
        assert_eq!(Subject::new(setup, &scene).fill(&request).row(0), [1, 0], "{setup:?}");
    }
}

#[test]
fn a_box_that_has_gone_causes_no_refusal() {
    let scene = Scene::along_x(&[1.0, 2.0]).in_cell(Cell::cube(10.0));
    let passing = [Object { id: 7, half_widths: [0.1; 3], ..Object::default() }];
    for setup in Setup::per_engine() {
        let mut subject = Subject::new(setup, &scene);
        subject.insert(Batch::of(&passing)).unwrap();
        subject.index.remove(&[7]).unwrap();
        let request = Request::family(1e6).with(Flags::NEAREST_IMAGE);
        assert_eq!(subject.fill(&request).entries(), 2, "{setup:?}");
    }
}

#[test]
fn one_large_sphere_in_a_crowded_speck() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut within = |side: f64| [(); 3].map(|()| side * random.f64());
    let sides = (0..40_000).map(|place| if place < 15_000 { 1e-3 } else { 1.0 });
    let mut scene = Scene::of(sides.map(&mut within).collect::<Vec<_>>());
    scene.objects.iter_mut().for_each(|object| object.radius = 1e-6);
    scene.objects[5].radius = 0.01;
    let found = members(&scene, &Request::range(points([[0.005; 3], [5e-4; 3]]), 1e-5));
    assert!(found.iter().all(|row| row.contains(&5)));
}

/// A worker of the host's pool runs other jobs while it waits, and those ask for the same index.
#[test]
fn searches_from_the_hosts_own_rayon_pool() {
    use rayon::prelude::*;
    let line: Vec<[f64; 1]> = (0..200_000).map(|x| [f64::from(x)]).collect();
    for _ in 0..8 {
        let mut index = Index::new(&Options::new().dimension(1).threads(3)).unwrap();
        index.insert(&Objects::new(&line)).unwrap();
        (1..64).into_par_iter().for_each(|x| {
            let mut list = List::new();
            index.query_range(&Objects::new(&[line[x]]), &Search::new(1.0), &mut list).unwrap();
            assert_eq!(list.entries(), 3);
        });
    }
}

#[test]
fn rows_of_more_than_sixteen_bits_of_members() {
    let scene = Scene::of(vec![[1.0; 3]; 70_000]);
    for &members in &[65_534, 65_535, 69_999][or_small(0, 2)..] {
        let scene = Scene { objects: scene.objects[..=members].to_vec(), ..scene.clone() };
        assert_eq!(entries(&scene, &Request::family(0.0).with_rows(3..5)), 2 * members);
    }
}
