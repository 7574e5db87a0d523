//! The variants of the pair test, on inputs whose answers can be worked out on paper.

use nearkin::Flags;

use crate::generate::everything;
use crate::harness::{entries, members, rows};
use crate::request::{Horizon, Request};
use crate::scene::{Cell, Object, Scene, Shift, Vector, points};

fn sphere(id: i32, centre: Vector, radius: f64) -> Object {
    Object { id, centre, radius, ..Object::default() }
}

fn cube(id: i32, centre: Vector, half_width: f64) -> Object {
    Object { id, centre, half_widths: [half_width; 3], ..Object::default() }
}

fn holding(objects: &[Object]) -> Scene {
    Scene { objects: objects.to_vec(), ..Scene::of([]) }
}

fn shifts_of_first_row(scene: &Scene, request: &Request) -> Vec<Shift> {
    rows(scene, &request.with(everything()))[0].entries.iter().map(|entry| entry.shift).collect()
}

#[test]
fn strict_passes_boxes_that_overlap_but_not_boxes_that_touch() {
    let xs = [0.0, 1.5, -2.0];
    let scene = holding(&[0, 1, 2].map(|id| cube(id, [xs[id as usize], 0.0, 0.0], 1.0)));
    let request = Request::family(0.0).with(Flags::HALF);
    assert_eq!(members(&scene, &request)[0], [1, 2]);
    assert_eq!(members(&scene, &request.with(Flags::STRICT))[0], [1]);
}

#[test]
fn a_sphere_meets_a_box_at_its_corner() {
    // The corner (1, 1, 0) lies 5 from the centre of the sphere.
    let scene = holding(&[cube(0, [0.0; 3], 1.0), sphere(1, [4.0, 5.0, 0.0], 3.0)]);
    assert_eq!(entries(&scene, &Request::family(2.0)), 2);
    assert_eq!(entries(&scene, &Request::family(1.999)), 0);
}

#[test]
fn coincident_points_are_neighbours_at_a_horizon_of_zero() {
    let scene = Scene::along_x(&[1.0, 1.0]);
    assert_eq!(members(&scene, &Request::family(0.0)), [[1], [0]]);
    assert_eq!(entries(&scene, &Request::family(0.0).with(Flags::STRICT)), 0);
}

#[test]
fn a_distance_whose_square_underflows_counts_as_none() {
    assert_eq!(entries(&Scene::along_x(&[0.0, 1e-170, 1e-150]), &Request::family(0.0)), 2);
}

#[test]
fn within_a_box() {
    let scene = holding(&[
        sphere(0, [1.0, 1.0, 1.0], 1.0),
        sphere(1, [1.5, 0.0, 0.0], 1.0),
        cube(2, [-1.0, 0.0, 0.0], 1.0),
        cube(3, [0.0; 3], 2.5),
        cube(4, [0.0; 3], 1.0),
        sphere(5, [0.0; 3], 1.0),
    ]);
    let request = Request::range(vec![cube(0, [0.0; 3], 2.0)], 0.0);
    assert_eq!(entries(&scene, &request), 6);
    assert_eq!(members(&scene, &request.with(Flags::WITHIN)), [[0, 2, 4, 5]]);
    assert_eq!(members(&scene, &request.with(Flags::WITHIN | Flags::STRICT)), [[4, 5]]);
}

#[test]
fn within_a_sphere() {
    // The far corner of the first cube, (1, 2, 2), lies on the sphere.
    let scene = holding(&[
        cube(0, [0.0, 1.0, 1.0], 1.0),
        cube(1, [0.25, 1.0, 1.0], 1.0),
        sphere(2, [2.0, 0.0, 0.0], 1.0),
        sphere(3, [0.0; 3], 3.5),
    ]);
    let request = Request::range(vec![sphere(0, [0.0; 3], 2.0)], 1.0).with(Flags::WITHIN);
    assert_eq!(members(&scene, &request), [[0, 2]]);
}

#[test]
fn a_half_list_keeps_the_own_images_whose_first_shift_is_positive() {
    let scene = Scene::along_x(&[0.3]).in_cell(Cell::cube(1.0));
    let shifts = shifts_of_first_row(&scene, &Request::family(1.2).with(Flags::HALF));
    assert_eq!(shifts, [[0, 0, 1], [0, 1, 0], [1, 0, 0]]);
}

#[test]
fn the_nearest_image_is_never_an_objects_own() {
    let scene = Scene::along_x(&[0.0, 0.75]).in_cell(Cell::cube(1.0));
    let request = Request::family(2.5).with(Flags::NEAREST_IMAGE);
    assert_eq!(shifts_of_first_row(&scene, &request), [[-1, 0, 0]]);
}

#[test]
fn a_query_takes_the_least_of_eight_tied_shifts() {
    let scene = Scene::of([[0.5; 3]]).in_cell(Cell::cube(1.0));
    let request = Request::range(points([[0.0; 3]]), 1.0);
    assert_eq!(entries(&scene, &request), 8);
    assert_eq!(shifts_of_first_row(&scene, &request.with(Flags::NEAREST_IMAGE)), [[-1; 3]]);
}

#[test]
fn nearest_neighbours_come_once_by_distance_and_then_by_id() {
    let scene = Scene::along_x(&[3.0, 9.0, 1.0, 5.0, 0.5]).in_cell(Cell::cube(10.0));
    let request = |k| Request::nearest(points([[0.0; 3]]), k);
    assert_eq!(members(&scene, &request(2)), [[4, 1]]);
    assert_eq!(members(&scene, &request(9)), [[4, 1, 2, 0, 3]]);
    assert_eq!(members(&scene, &request(3).with(Flags::SORTED)), [[1, 2, 4]]);
    let bounded = Request { horizon: Horizon::Uniform(1.0), ..request(9).with(Flags::BOUNDED) };
    assert_eq!(members(&scene, &bounded), [[4, 1, 2]]);
    assert_eq!(members(&scene, &bounded.with(Flags::STRICT)), [[4]]);
}

#[test]
fn nearest_neighbours_go_by_centres_whatever_their_size() {
    let scene = holding(&[sphere(0, [3.0, 0.0, 0.0], 5.0), sphere(1, [2.0, 0.0, 0.0], 0.1)]);
    assert_eq!(members(&scene, &Request::nearest(points([[0.0; 3]]), 1)), [[1]]);
}
