//! Memory follows the number of objects, and a result keeps to its limit.

use fastrand::Rng;
use nearkin::{Engine, ErrorKind, Flags, List};

use crate::bad_input::assert_refused;
use crate::generate::{Ids, Recipe, Sizes, everything, vector};
use crate::harness::{Batch, Setup, Subject, or_small};
use crate::request::Request;
use crate::scene::{Scene, points};

/// Runs `cycle` many times, with a query now and then. The index must never come to hold much
/// more than it did in the first tenth of them, which a leak of one byte a cycle would make it.
pub fn assert_flat(subject: &mut Subject, cycles: usize, mut cycle: impl FnMut(&mut Subject)) {
    let query = Request::range(points([[0.5; 3]]), 0.2);
    let mut early = 0;
    for done in 0..cycles {
        cycle(subject);
        // A prime, so as not to fall in step with a clean-up.
        if done % 101 == 0 {
            subject.fill(&query);
            let bytes = subject.index.info().unwrap().bytes;
            if done < cycles / 10 {
                early = early.max(bytes);
            }
            let setup = subject.setup;
            assert!(
                bytes <= 2 * early,
                "{early} bytes grew to {bytes} in {done} cycles, {setup:?}"
            );
        }
    }
}

#[test]
fn ever_new_ids_at_ever_new_places() {
    for setup in Setup::per_engine() {
        let rng = &mut Rng::with_seed(0);
        let mut scene = Recipe { sizes: Sizes::Mixed, ..Recipe::plain(100) }.scene(rng);
        let (mut subject, mut next_id) = (Subject::new(setup, &scene), 100);
        assert_flat(&mut subject, or_small(100_000, 10_000), |subject| {
            let object = &mut scene.objects[rng.usize(..100)];
            subject.index.remove(&[object.id]).unwrap();
            (object.id, object.centre) = (next_id, vector(3, |_| rng.f64()));
            subject.insert(Batch::of(&[*object])).unwrap();
            next_id += 1;
        });
        subject.assert_holds(&scene);
        subject.check(&scene, &Request::family(0.2));
    }
}

#[test]
fn a_cloud_that_drifts_for_ever() {
    for setup in Setup::per_engine() {
        let mut scene = Recipe::plain(100).scene(&mut Rng::with_seed(0));
        let mut subject = Subject::new(setup, &scene);
        assert_flat(&mut subject, 10_000, |subject| {
            scene.objects.iter_mut().for_each(|object| object.centre[0] += 0.3);
            subject.update(Batch::of(&scene.objects)).unwrap();
        });
        subject.check(&scene, &Request::family(0.2));
    }
}

#[test]
fn the_largest_id_costs_nothing() {
    let scene = Recipe { ids: Ids::Sparse, ..Recipe::plain(100) }.scene(&mut Rng::with_seed(0));
    for setup in Setup::per_engine() {
        let mut subject = Subject::new(setup, &scene);
        subject.check(&scene, &Request::family(0.3).with(Flags::SORTED));
        let bytes = subject.index.info().unwrap().bytes;
        assert!((100 * 3 * 8..1_000_000).contains(&bytes), "{bytes} bytes, {setup:?}");
    }
}

#[test]
fn a_result_above_the_limit_is_refused_and_one_below_it_is_not() {
    // 816,728 entries take 3.3 MB as ids, and 39 MB with all the other arrays.
    let (scene, request) = (Scene::lattice([20; 3], 1.0), Request::family(3.015));
    for setup in Setup::all(0).take(or_small(usize::MAX, 1)) {
        let limited =
            |bytes| Subject::with_options(setup, setup.options().memory_limit(bytes), &scene);
        let (mut tight, mut roomy) = (limited(2_000_000), limited(8_000_000));
        for layout in [Flags::default(), Flags::SORTED | Flags::ANY_ORDER] {
            let request = request.with(layout);
            assert_too_large(&mut tight, &request);
            assert_too_large(&mut roomy, &request.with(everything()));
            assert_eq!(roomy.fill(&request).entries(), 816_728, "{setup:?}");
        }
        assert_eq!(tight.fill(&request.with(Flags::COUNT_ONLY)).entries(), 816_728, "{setup:?}");
        let chunk = |n: usize| tight.fill(&request.with_rows(n * 1000..(n + 1) * 1000)).entries();
        assert_eq!((0..8).map(chunk).sum::<u64>(), 816_728, "{setup:?}");
    }
}

#[test]
fn the_limit_holds_for_queries_and_for_a_list_that_has_room_already() {
    let scene = Scene::lattice([20; 3], 1.0);
    let request = Request::range(scene.objects[..200].to_vec(), 100.0);
    for setup in Setup::per_engine() {
        let mut limited =
            Subject::with_options(setup, setup.options().memory_limit(2_000_000), &scene);
        assert_too_large(&mut limited, &request);
        Subject::new(setup, &scene).search_into(&request, &mut limited.list).unwrap();
        assert_eq!(limited.list.entries(), 1_600_000, "{setup:?}");
        assert_too_large(&mut limited, &request);
    }
}

fn assert_too_large(subject: &mut Subject, request: &Request) {
    let shape = |list: &List| (list.rows(), list.entries());
    let before = shape(&subject.list);
    assert_refused(subject.try_search(request), ErrorKind::OutOfMemory, &["entries", "bytes"]);
    assert!([before, (0, 0)].contains(&shape(&subject.list)), "{}", subject.describe(request));
}

/// The crowd's rows come first, and are hundreds of times as long as the others.
#[test]
fn the_size_in_a_refusal_is_true_however_unevenly_the_points_lie() {
    let (crowd, chain) = or_small((2000, 30_000), (600, 2000));
    let xs: Vec<f64> = (-crowd..chain).map(|k| if k < 0 { -9.0 } else { f64::from(k) }).collect();
    let entries = crowd * (crowd - 1) + 2 * (chain - 1);
    let size = format!(
        "exactly {entries} entries would take {} bytes",
        4 * entries + 16 * (crowd + chain)
    );
    // Testing all pairs would take most of the time.
    for setup in Setup::per_engine().filter(|setup| setup.engine != Engine::Brute) {
        let options = setup.options().memory_limit(1_000_000);
        let mut subject = Subject::with_options(setup, options, &Scene::along_x(&xs));
        for layout in [Flags::default(), Flags::ANY_ORDER] {
            let outcome = subject.try_search(&Request::family(1.0).with(layout));
            assert_refused(outcome, ErrorKind::OutOfMemory, &[&size]);
        }
    }
}
