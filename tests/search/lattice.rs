//! Points on and near a regular lattice, which the grid searches by their offsets.

use std::ops::ControlFlow::Continue;

use fastrand::Rng;
use nearkin::{Combine, Engine, Flags, List};

use crate::generate::{COMBINES, between, for_seeds, magnitude, nudge, one_in, pick, vector};
use crate::harness::{Batch, Setup, Subject, assert_identical, assert_right, check_alike, read};
use crate::oracle::{self, Oracle};
use crate::request::{Call, Horizon, Request};
use crate::scene::{Cell, Scene, Vector, points};

/// A block of about `count` sites, some of them empty, and its spacing.
fn body(rng: &mut Rng, count: usize) -> (Scene, f64) {
    let dimension = pick(rng, &[1, 2, 2, 3, 3, 3]);
    let mut sites = [1; 3];
    for axis in 1..dimension {
        sites[axis] = rng.usize(1..=if dimension == 2 { 40 } else { 12 });
    }
    sites[0] = count.div_ceil(sites[1] * sites[2]);
    rng.shuffle(&mut sites[..dimension]);
    let mut order = [0, 1, 2];
    rng.shuffle(&mut order);

    let any = magnitude(rng, 1e-12, 1e12);
    let spacing = pick(rng, &[1.0, 0.1, any]);
    let stretch = vector(dimension, |_| pick(rng, &[1.0, 1.0, 1.0, 1.0, 1.0, -1.0, 1.5]));
    let origin = vector(dimension, |_| pick(rng, &[0.0, 0.5, -13.7, 1e7]) * spacing);
    let jitter = pick(rng, &[0.0, 0.0, 0.0, 1e-15, 1e-7, 0.002, 0.02]);
    let holes = pick(rng, &[0.0, 0.0, 0.02, 0.2]);
    let mut centres: Vec<Vector> = Vec::new();
    for mut n in 0..sites.iter().product() {
        let mut site = [0.0; 3];
        for axis in order {
            (site[axis], n) = ((n % sites[axis]) as f64, n / sites[axis]);
        }
        if rng.f64() >= holes {
            let mut steps =
                |axis: usize| site[axis] * stretch[axis] + between(rng, -jitter, jitter);
            centres.push(vector(dimension, |axis| origin[axis] + steps(axis) * spacing));
        }
    }
    let (victim, other) = (rng.usize(..centres.len()), rng.usize(..centres.len()));
    match rng.u32(..10) {
        // As when boundary points are numbered last.
        0 => centres.rotate_left(victim / 8),
        1 => centres.swap(victim, other),
        2 => centres[victim] = centres[other],
        3 => centres[victim][0] += pick(rng, &[0.01, 0.1, 0.5]) * spacing,
        _ => (),
    }
    let mut scene = Scene { dimension, first_id: rng.i32(0..2), ..Scene::of([]) };
    scene.objects = points(centres);
    let first = pick(rng, &[scene.first_id, i32::MAX - scene.objects.len() as i32]);
    scene.objects.iter_mut().for_each(|object| object.id += first);
    (scene, spacing)
}

fn request(rng: &mut Rng, scene: &Scene, spacing: f64) -> Request {
    let steps = pick(rng, &[0.0, 1.0, 2f64.sqrt(), 2.0, 3.0, 3.0, 3.015, 3.015, 4.2, 5.0]);
    let (horizon, count) = (nudge(rng, steps * spacing).max(0.0), scene.objects.len());
    let mut request = Request::family(horizon);
    if one_in(rng, 4) {
        let horizons = (0..count).map(|_| horizon * between(rng, 0.98, 1.02)).collect();
        request = Request::new(Call::Family, Horizon::PerRow(horizons, pick(rng, &COMBINES)));
    }
    for flag in [Flags::HALF, Flags::STRICT, Flags::SORTED, Flags::ANY_ORDER] {
        request.flags.set(flag, one_in(rng, 3));
    }
    if matches!(request.horizon, Horizon::PerRow(_, Combine::Own)) {
        request.flags.remove(Flags::HALF);
    }
    let details = Flags::SHIFTS | Flags::DISTANCES | Flags::VECTORS;
    request.flags |= pick(rng, &[Flags::empty(), Flags::empty(), Flags::COUNT_ONLY, details]);
    request.tolerance = pick(rng, &[0.0, 0.0, 1e-12]);
    let start = rng.usize(..count);
    request.rows = one_in(rng, 4).then(|| start..rng.usize(start..=count));
    if one_in(rng, 4) {
        let near = |rng: &mut Rng, row: usize| (row + pick(rng, &[0, 1, 2, 12, 40])) % count;
        let pairs = (0..3 * count).map(|k| [k / 3, near(rng, k / 3)]);
        request.excluded = pairs.map(|pair| pair.map(|row| scene.objects[row].id)).collect();
    }
    request
}

fn subjects(scene: &Scene) -> [Subject; 3] {
    Setup::of(Engine::Grid, scene.objects.len()).map(|setup| Subject::new(setup, scene))
}

#[test]
fn bodies_of_every_shape_and_numbering() {
    for_seeds(100, |rng| {
        let (scene, spacing) = body(rng, 700);
        let mut subjects = subjects(&scene);
        for _ in 0..3 {
            let request = request(rng, &scene, spacing);
            check_alike(&mut subjects, &request, &oracle::answer(&scene, &request));
        }
    });
}

#[test]
fn every_change_is_noticed() {
    let mut scene = Scene::lattice([9; 3], 1.0);
    let (mut subject, request) =
        (subjects(&scene).into_iter().next().unwrap(), Request::family(2.1));
    subject.check(&scene, &request);
    assert!(subject.index.info().unwrap().used_lattice);
    for step in [0.05, 0.4, -0.45] {
        scene.objects[100].centre[1] += step;
        subject.update(Batch::of(&scene.objects[100..101])).unwrap();
        subject.check(&scene, &request);
    }
    let last = scene.objects.pop().unwrap();
    subject.index.remove(&[last.id]).unwrap();
    subject.check(&scene, &request);
    scene.objects.push(last);
    subject.insert(Batch::of(&[last])).unwrap();
    subject.check(&scene, &request);
    scene = scene.in_cell(Cell::cube(9.0));
    subject.set_box(&scene.cell).unwrap();
    subject.check(&scene, &request);
}

#[test]
fn threads_and_streams_give_the_same_rows() {
    for_seeds(3, |rng| {
        let (scene, spacing) = body(rng, 70_000);
        let request =
            Request::family(2.0 * spacing).with(pick(rng, &[Flags::HALF, Flags::ANY_ORDER]));
        let [mut first, mut second, third] = subjects(&scene);
        let (rows, context) = (first.search(&request), first.describe(&request));
        assert_identical(&second.search(&request), &rows, &context);
        let mut streamed = Vec::new();
        let visit = |chunk: &List| {
            streamed.extend(read(chunk, scene.dimension, &request, &context));
            Continue(())
        };
        third.with_search(&request, |s| third.index.family_stream(s, 50_000, visit)).unwrap();
        assert_identical(&streamed, &rows, &context);
        let oracle = Oracle::new(&scene, &request);
        for row in (0..20).map(|_| rng.usize(..rows.len())) {
            assert_right(&rows[row..=row], &[oracle.row(row)], &request, &context);
        }
    });
}
