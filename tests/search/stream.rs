//! Searches that hand over their rows in chunks, and the spatial order.

use std::ops::ControlFlow::{Break, Continue};

use nearkin::{ErrorKind, Flags, List, Search};

use crate::generate::{Asker, Recipe, for_seeds, pick};
use crate::harness::{Setup, Subject, assert_identical, assert_right, read};
use crate::oracle;
use crate::request::Request;
use crate::scene::Scene;

#[test]
fn chunks_add_up_to_the_whole_list() {
    for_seeds(40, |rng| {
        let recipe = if rng.u32(..20) == 0 { Recipe::plain(1800) } else { Recipe::random(rng) };
        let scene = recipe.scene(rng);
        let ask = Asker { recipe: &recipe, scene: &scene };
        let request = ask.family(rng);
        let request = if rng.bool() { ask.with_rules(rng, request) } else { request };
        let answer = oracle::answer(&scene, &request);
        let total: u64 = answer.iter().map(|row| row.count as u64).sum();
        for setup in Setup::per_engine() {
            let (mut subject, mut rows) = (Subject::new(setup, &scene), Vec::new());
            let (most, context) = (pick(rng, &[0, 1, 17, total / 3]), subject.describe(&request));
            let visit = |chunk: &List| {
                assert!(chunk.rows() == 1 || most == 0 || chunk.entries() <= most, "{context}");
                rows.extend(read(chunk, scene.dimension, &request, &context));
                Continue(())
            };
            subject
                .with_search(&request, |search| subject.index.family_stream(search, most, visit))
                .unwrap();
            assert_right(&rows, &answer, &request, &context);
            assert_identical(&rows, &subject.search(&request), &context);
        }
    });
}

#[test]
fn a_stream_gives_a_result_that_the_memory_limit_refuses() {
    for setup in Setup::per_engine() {
        let options = setup.options().memory_limit(100_000);
        let mut subject = Subject::with_options(setup, options, &Scene::lattice([20; 3], 1.0));
        let refusal = subject.try_search(&Request::family(3.015)).unwrap_err();
        assert_eq!(refusal.kind(), ErrorKind::OutOfMemory);
        let mut entries = 0;
        let add = |chunk: &List| {
            entries += chunk.entries();
            Continue(())
        };
        subject.index.family_stream(&Search::new(3.015), 0, add).unwrap();
        assert_eq!(entries, 816_728);
    }
}

#[test]
fn a_stream_stops_when_told_and_refuses_a_skin() {
    let subject = Subject::new(Setup::per_engine().last().unwrap(), &Scene::lattice([5; 3], 1.0));
    let (search, mut calls) = (Search::new(1.5).flags(Flags::SORTED), 0);
    let stop = |_: &List| {
        calls += 1;
        Break(())
    };
    subject.index.family_stream(&search, 50, stop).unwrap();
    assert_eq!(calls, 1);
    let error = subject.index.family_stream(&search.skin(0.1), 0, |_| Continue(())).unwrap_err();
    assert!(error.to_string().contains("not for a stream"), "{error}");
}

#[test]
fn the_order_holds_each_id_once() {
    for_seeds(30, |rng| {
        let scene = Recipe::random(rng).scene(rng);
        let subject = Subject::new(Setup::per_engine().last().unwrap(), &scene);
        let mut order = subject.index.order().unwrap();
        order.sort_unstable();
        assert_eq!(order, scene.by_id().iter().map(|object| object.id).collect::<Vec<_>>());
    });
}

#[test]
fn the_order_makes_blocks_of_a_shuffled_lattice_even_beside_an_outlier() {
    let mut centres: Vec<_> =
        Scene::lattice([16; 3], 1.0).objects.iter().map(|o| o.centre).collect();
    fastrand::Rng::with_seed(1).shuffle(&mut centres);
    centres[0] = [1e12; 3];
    let subject = Subject::new(Setup::per_engine().last().unwrap(), &Scene::of(centres.clone()));
    let order = subject.index.order().unwrap();
    // At best 64 sites span 3 spacings; drawn at random they span nearly 15.
    let is_compact = |block: &&[i32]| {
        (0..3).all(|axis| {
            let xs = || block.iter().map(|&id| centres[id as usize][axis]);
            xs().fold(0.0, f64::max) - xs().fold(f64::MAX, f64::min) <= 8.0
        })
    };
    assert!(order.chunks(64).filter(is_compact).count() >= 60);
}
