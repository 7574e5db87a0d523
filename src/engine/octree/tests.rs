//! The tree against a plain array. Every change is followed by a check of the invariants.

mod model;

use fastrand::Rng;
use model::{Draw, Model};

use super::clean::obsolete_limit;
use super::node::ROOT;
use super::{CAPACITY, MAX_DEPTH};
use crate::engine::{Groups, Structure};
use crate::geometry::{Bounds, Vec3, add};

fn cloud(rng: &mut Rng, count: usize, radius: f64) -> Vec<(Vec3, f64)> {
    (0..count).map(|_| (rng.point(3, 0.0, 1.0), radius)).collect()
}

#[test]
fn random_histories_at_every_scale() {
    for seed in 0..36 {
        let rng = &mut Rng::with_seed(seed);
        let dimension = 1 + seed as usize % 3;
        let origins = [0.0, -1.0, 1e9, -4e15, 1e-140, 9e149];
        let scales = [1.0, 1.0, 1.0, 40.0, 1e-150, 1e148];
        let (origin, scale) = (origins[seed as usize / 6], scales[seed as usize / 6]);
        let object = |rng: &mut Rng| {
            let centre = match rng.usize(..40) {
                0 => rng.point(dimension, -1e150, 1e150),
                1..8 => rng.point(dimension, origin, origin),
                _ => rng.point(dimension, origin - scale, origin + scale),
            };
            (centre, scale * [0.0, 1e-3, 1e-3, 1e-2, 1.0][rng.usize(..5)])
        };
        let objects = (0..600).map(|_| object(rng)).collect();
        let mut model = Model::new(dimension, [0.999, 0.01, 4.0, 0.5][rng.usize(..4)], objects);
        for step in 0..1200 {
            let slot = rng.usize(..model.objects.len());
            match rng.usize(..100) {
                0 => {
                    let reach = scale * [1e-3, 1e-2, 1e-1][rng.usize(..3)];
                    model.move_all(|x| add(x, rng.point(dimension, -reach, reach)));
                }
                1..30 => model.replace(slot, object(rng)),
                _ if step / 400 == 1 => model.remove(slot),
                _ => model.insert(object(rng)),
            }
            let centre = model.objects[rng.usize(..model.objects.len())].0;
            model.assert_finds(Bounds::around(centre, [scale * rng.between(0.0, 0.3); 3]));
        }
        model.assert_groups_hold_each_once();
    }
}

#[test]
fn objects_that_never_moved_are_found_and_none_twice() {
    let rng = &mut Rng::with_seed(1);
    let mut model = Model::new(3, 0.999, cloud(rng, 3000, 0.001));
    for _ in 0..100 {
        model.replace(7, (rng.point(3, 0.0, 1.0), 0.001));
    }
    assert!(model.tree.obsolete > 0 && model.builds == 1);
    assert_eq!(model.assert_finds(Bounds::around([0.5; 3], [1.0; 3])), 3000);
    model.assert_groups_hold_each_once();
}

#[test]
fn moves_within_loose_cubes_change_no_entry() {
    let rng = &mut Rng::with_seed(2);
    let mut model = Model::new(3, 0.999, cloud(rng, 2000, 0.001));
    let entries = model.tree.entries().to_vec();
    // Leaves are an eighth wide or more, so their loose cubes reach almost a sixteenth further.
    for by in [1e-4, 0.05, -0.1] {
        model.move_all(|x| add(x, [by; 3]));
    }
    assert_eq!((model.tree.entries(), model.tree.obsolete, model.builds), (&entries[..], 0, 1));
}

#[test]
fn stamps_run_out() {
    let rng = &mut Rng::with_seed(3);
    let mut model = Model::new(3, 0.999, cloud(rng, 500, 0.0));
    model.tree.memo.clock = u64::from(u32::MAX) - 600;
    for _ in 0..1000 {
        model.replace(rng.usize(..500), (rng.point(3, 0.0, 1.0), 0.0));
        assert_eq!(model.assert_finds(Bounds::around([0.5; 3], [1.0; 3])), 500);
    }
    assert_eq!(model.builds, 2);
}

#[test]
fn the_root_grows_and_shrinks_again() {
    let mut model = Model::new(3, 0.999, cloud(&mut Rng::with_seed(4), 500, 0.0));
    let width = |model: &Model| model.tree.nodes[model.tree.nodes[ROOT].links[0]].cube.width;
    assert_eq!(width(&model), 1.0);
    for (far, expected) in [(1.5, 2.0), (1000.0, 1024.0), (1e150, 2f64.powi(499))] {
        model.replace(0, ([far, 0.5, 0.5], 0.0));
        assert_eq!(width(&model), expected);
        assert_eq!(model.assert_finds(Bounds::point([far, 0.5, 0.5])), 1);
    }
    let rng = &mut Rng::with_seed(5);
    (0..2000).for_each(|k| model.replace(k % 500, (rng.point(3, 0.0, 1.0), 0.0)));
    assert_eq!((width(&model), model.builds), (1.0, 1));
}

#[test]
fn obsolete_entries_and_memory_stay_bounded_as_a_cloud_wanders_off() {
    let rng = &mut Rng::with_seed(6);
    let mut model = Model::new(3, 0.999, cloud(rng, 400, 0.01));
    let (mut most, mut early) = (0, 0);
    for cycle in 0..30_000 {
        let along = f64::from(cycle) * 1e-3;
        model.remove(rng.usize(..400));
        model.insert((rng.point(3, along, along + 1.0), 0.01));
        let statistics = model.tree.statistics();
        most = most.max(statistics.obsolete);
        early = if cycle < 3000 { statistics.bytes } else { early };
        assert!(statistics.bytes <= early * 3 / 2 && statistics.depth < 12);
    }
    assert_eq!((most, model.builds), (obsolete_limit(399), 1));
}

#[test]
fn coincident_points_overfill_one_leaf_until_they_part() {
    let rng = &mut Rng::with_seed(7);
    let mut model = Model::new(3, 0.999, vec![([0.0; 3], 0.0); 1000]);
    (0..200).for_each(|_| model.insert(([0.0; 3], 0.0)));
    assert_eq!(model.tree.statistics().depth, 2);
    assert_eq!(model.assert_finds(Bounds::point([0.0; 3])), 1200);
    (0..1200).for_each(|slot| model.replace(slot, (rng.point(3, 0.0, 1.0), 0.0)));
    assert!(model.assert_finds(Bounds::point(model.objects[0].0)) < CAPACITY);
}

#[test]
fn ever_closer_points_meet_the_depth_limit() {
    let points = || (0..400).map(|k| ([0.5f64.powi(k), 0.0, 0.0], 0.0));
    let mut model = Model::new(1, 0.999, points().collect());
    assert_eq!(model.tree.statistics().depth, MAX_DEPTH);
    points().for_each(|([x, ..], _)| model.insert(([1.0 / x, 0.0, 0.0], 0.0)));
    assert_eq!((model.tree.statistics().depth, model.builds), (MAX_DEPTH, 1));
    for (centre, _) in model.objects.clone() {
        model.assert_finds(Bounds::point(centre));
    }
}

#[test]
fn outliers_far_clusters_and_giants_add_few_candidates() {
    let rng = &mut Rng::with_seed(8);
    let mut objects = cloud(rng, 10_000, 0.001);
    objects.extend(cloud(rng, 10_000, 0.001).iter().map(|&(x, r)| (add(x, [1e12; 3]), r)));
    objects.extend([([1e150; 3], 0.0), ([-1e150, 0.0, 0.0], 0.0), ([0.5; 3], 1e100)]);
    objects.extend((0..50).map(|_| ([-1e-3, rng.between(0.0, 1.0), 0.5], 0.0)));
    let model = Model::new(3, 0.999, objects);
    let window = |slot: usize| Bounds::around(model.objects[slot].0, [0.05; 3]);
    let proposed: usize = (0..200).map(|k| model.assert_finds(window(100 * k))).sum();
    // A window holds its own object, the giant and about 10 others.
    assert!(proposed < 200 * 25, "{proposed}");
    assert!(model.tree.statistics().depth < 10);
    let groups = model.assert_groups_hold_each_once();
    assert!(groups < 3 * 20_000 / Groups::IDEAL, "{groups}");
}

#[test]
fn objects_that_shrink_are_no_longer_taken_for_large() {
    let mut model = Model::new(3, 0.999, cloud(&mut Rng::with_seed(9), 1000, 2.0));
    (0..1000).for_each(|slot| model.replace(slot, (model.objects[slot].0, 0.0)));
    assert!(model.assert_finds(Bounds::point(model.objects[0].0)) < 10);
}

#[test]
fn a_ball_far_away_meets_only_the_nearest_leaves() {
    let model = Model::new(3, 0.999, cloud(&mut Rng::with_seed(10), 10_000, 0.0));
    let radius = 100.1 * 3f64.sqrt();
    assert!(model.assert_finds_in_ball([-100.0; 3], radius) < 1000);
}

#[test]
fn threads_do_not_change_the_tree() {
    let entries = |threads| {
        let rng = &mut Rng::with_seed(11);
        let mut model = Model::new(3, 0.2, cloud(rng, 70_000, 0.001)).with_threads(threads);
        let mut most_obsolete = 0;
        for reach in [1e-3, 3e-3, 3e-3, 4e-3, 5e-3] {
            model.move_all(|x| add(x, rng.point(3, -reach, reach)));
            most_obsolete = most_obsolete.max(model.tree.obsolete);
        }
        assert!(most_obsolete > 0);
        model.tree.entries().to_vec()
    };
    assert_eq!(entries(1), entries(2));
}
