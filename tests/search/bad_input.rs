//! Bad input gets the right kind of error and a message that names its cause, and changes nothing.

use std::fmt::Debug;

use nearkin::ErrorKind::{InvalidArgument, LimitExceeded};
use nearkin::{Combine, Error, ErrorKind, Flags, Index, Objects, Options};

use crate::generate::everything;
use crate::harness::{Batch, Setup, Subject, assert_identical, read};
use crate::request::{Call, Horizon, Request};
use crate::scene::{Cell, Object, Scene, points};

/// The message must hold each of `words`, in either case, and not as part of a longer number.
#[track_caller]
pub fn assert_refused<T: Debug>(outcome: Result<T, Error>, kind: ErrorKind, words: &[&str]) {
    let error = outcome.expect_err(&format!("a refusal that names {words:?}"));
    assert_eq!(error.kind(), kind, "{error}");
    let message = error.to_string().to_lowercase();
    let digit = |c: char| c.is_ascii_digit();
    for word in words {
        let stands_alone = |(at, found): (usize, &str)| {
            !message[..at].ends_with(digit) && !message[at + found.len()..].starts_with(digit)
        };
        assert!(
            message.match_indices(&word.to_lowercase()).any(stands_alone),
            "no {word:?} in: {error}"
        );
    }
}

/// Holds the ids 0 to 26.
fn scene() -> Scene {
    Scene::lattice([3; 3], 1.0).in_cell(Cell::cube(3.0))
}

/// Makes a bad call on every engine. The index must then hold and find what it did before, and
/// the list must be as it was, or empty.
#[track_caller]
fn refuses(kind: ErrorKind, words: &[&str], call: impl Fn(&mut Subject) -> Result<(), Error>) {
    let (scene, request) = (scene(), Request::family(1.5).with(everything()));
    for setup in Setup::per_engine() {
        let mut subject = Subject::new(setup, &scene);
        let before = subject.search(&request);
        assert_refused(call(&mut subject), kind, words);
        let context = subject.describe(&request);
        if (subject.list.rows(), subject.list.entries()) != (0, 0) {
            assert_identical(&read(&subject.list, 3, &request, &context), &before, &context);
        }
        subject.assert_holds(&scene);
        subject.check(&scene, &request);
    }
}

#[track_caller]
fn refuses_search(kind: ErrorKind, words: &[&str], request: &Request) {
    refuses(kind, words, |subject| subject.try_search(request));
}

fn with_ids(ids: &[i32]) -> Vec<Object> {
    ids.iter().map(|&id| Object { id, centre: [0.5; 3], ..Object::default() }).collect()
}

/// Spoils the eighth of nine objects, and offers them to each call that takes objects.
#[track_caller]
fn refuses_object(kind: ErrorKind, words: &[&str], spoil: impl Fn(&mut Object)) {
    let mut objects = points([[0.5; 3]; 9]);
    spoil(&mut objects[7]);
    let words = [words, &["7"]].concat();
    refuses(kind, &words, |subject| subject.insert(Batch::of(&objects).numbered_from(0)));
    refuses(kind, &words, |subject| subject.update(Batch::of(&objects)));
    refuses_search(kind, &words, &Request::range(objects, 1.0));
}

#[test]
fn coordinates_that_are_not_finite() {
    refuses_object(InvalidArgument, &["NaN"], |object| object.centre[1] = f64::NAN);
    refuses_object(InvalidArgument, &["-inf"], |object| object.centre[2] = f64::NEG_INFINITY);
    let narrow = [[0.0, 0.0, 0.0], [0.0, f32::NAN, 0.0]];
    refuses(InvalidArgument, &["1", "NaN"], |subject| subject.index.insert(&Objects::new(&narrow)));
}

#[test]
fn sizes_that_are_negative_or_not_finite() {
    for (size, text) in [(-0.25, "-0.25"), (f64::NAN, "NaN"), (f64::INFINITY, "inf")] {
        refuses_object(InvalidArgument, &["radi", text], |object| object.radius = size);
        refuses_object(InvalidArgument, &["half", text], |object| object.half_widths[2] = size);
    }
}

#[test]
fn numbers_past_the_limit() {
    let words = ["2e150", "1e150"];
    refuses_object(LimitExceeded, &words, |object| object.centre[0] = 2e150);
    refuses_object(LimitExceeded, &words, |object| object.radius = 2e150);
    refuses_object(LimitExceeded, &words, |object| object.half_widths[1] = 2e150);
    refuses_search(LimitExceeded, &words, &Request::family(2e150));
    refuses(LimitExceeded, &words, |subject| subject.set_box(&Cell::cube(2e150)));
    refuses(LimitExceeded, &["cell", "1e-150"], |subject| subject.set_box(&Cell::cube(1e-155)));
}

#[test]
fn more_periods_than_a_shift_can_count() {
    refuses_object(LimitExceeded, &["period"], |object| object.centre[0] = 3e10);
    refuses(LimitExceeded, &["period"], |subject| subject.set_box(&Cell::cube(1e-10)));
    refuses_search(LimitExceeded, &["horizon", "images"], &Request::family(1e5));
}

#[test]
fn ids_that_are_negative_repeated_taken_or_unknown() {
    for (ids, word) in [([40, -5], "-5"), ([41, 41], "41"), ([40, 13], "13")] {
        refuses(InvalidArgument, &["id", word], |subject| {
            subject.insert(Batch::of(&with_ids(&ids)))
        });
    }
    for (ids, word) in [([4, -5], "-5"), ([13, 13], "13"), ([4, 41], "41")] {
        refuses(InvalidArgument, &["id", word], |subject| {
            subject.update(Batch::of(&with_ids(&ids)))
        });
        refuses(InvalidArgument, &["id", word], |subject| subject.index.remove(&ids));
    }
    refuses(InvalidArgument, &["id", "41"], |subject| subject.index.object(41).map(drop));
}

#[test]
fn automatic_ids_that_run_out() {
    let scene = Scene { objects: with_ids(&[i32::MAX - 1]), ..Scene::of([]) };
    for setup in Setup::per_engine() {
        let mut subject = Subject::new(setup, &scene);
        assert_refused(subject.index.insert(&Objects::new(&[[0.0; 3]; 2])), LimitExceeded, &["id"]);
        subject.assert_holds(&scene);
        subject.index.insert(&Objects::new(&[[0.0; 3]])).unwrap();
        assert_eq!(subject.index.ids().unwrap(), [i32::MAX - 1, i32::MAX]);
    }
}

#[test]
fn an_update_without_ids_that_leaves_objects_out() {
    refuses(InvalidArgument, &["26", "27"], |subject| {
        subject.index.update(&Objects::new(&[[0.5; 3]; 26]))
    });
}

#[test]
fn slices_of_the_wrong_length() {
    let centres = [[0.5; 3]; 4];
    let refuses_insert = |words: &[&str], objects: Objects| {
        refuses(InvalidArgument, words, |subject| subject.index.insert(&objects));
    };
    refuses_insert(&["ids", "2"], Objects::new(&centres).ids(&[50, 51]));
    refuses_insert(&["radii", "5"], Objects::new(&centres).radii(&[1.0; 5]));
    refuses_insert(&["half", "11"], Objects::new(&centres).half_widths(&[1.0; 11]));
    refuses_insert(&["dimension", "2", "3"], Objects::new(&[[0.5; 2]; 6]));
    refuses_insert(&["7"], Objects::interleaved(&[0.5; 7], 3));
    refuses_insert(&["dimension"], Objects::interleaved(&[0.5; 6], 0));
    refuses_insert(&["5"], Objects::from_axes(&[&[0.5; 4], &[0.5; 4], &[0.5; 5]]));
    refuses(InvalidArgument, &["cell", "8"], |subject| {
        subject.index.set_box(&[1.0; 8], &[true; 3])
    });
    let cube = Cell::cube(1.0).vectors.concat();
    refuses(InvalidArgument, &["periodic", "2"], |subject| {
        subject.index.set_box(&cube, &[true; 2])
    });
    let request = Request::new(Call::Family, Horizon::PerRow(vec![1.0; 26], Combine::Own));
    refuses_search(InvalidArgument, &["horizons", "26", "27"], &request);
}

#[test]
fn cells_that_are_singular_or_not_finite() {
    let (a, b) = ([1.0, 2.0, 3.0], [0.0, 1.0, 5.0]);
    for third in [[0.0; 3], a, [2.0, 3.0, 1.0]] {
        refuses(InvalidArgument, &["cell"], |subject| {
            subject.set_box(&Cell::periodic([a, b, third]))
        });
    }
    let cell = Cell::periodic([a, b, [0.0, f64::NAN, 1.0]]);
    refuses(InvalidArgument, &["cell", "NaN"], |subject| subject.set_box(&cell));
}

#[test]
fn horizons_that_are_negative_or_not_finite() {
    for (horizon, text) in [(-1.5, "-1.5"), (f64::NAN, "NaN"), (f64::INFINITY, "inf")] {
        refuses_search(InvalidArgument, &["horizon", text], &Request::family(horizon));
        let mut horizons = vec![1.0; 27];
        horizons[19] = horizon;
        let request = Request::new(Call::Family, Horizon::PerRow(horizons, Combine::Max));
        refuses_search(InvalidArgument, &["horizon", "19", text], &request);
    }
}

#[test]
fn tolerances_out_of_range() {
    for (tolerance, text) in [(-0.5, "-0.5"), (1.0, "1"), (f64::NAN, "NaN")] {
        let request = Request::family(1.0).with_tolerance(tolerance);
        refuses_search(InvalidArgument, &["tolerance", text], &request);
    }
}

#[test]
fn rows_past_the_end() {
    refuses_search(InvalidArgument, &["row", "27"], &Request::family(1.0).with_rows(20..28));
    refuses_search(InvalidArgument, &["row", "27"], &Request::family(1.0).with_rows(28..28));
    refuses_search(InvalidArgument, &["row"], &Request::family(1.0).with_rows(1..usize::MAX));
    let queries = Request::range(points([[0.5; 3]; 4]), 1.0);
    refuses_search(InvalidArgument, &["row", "4"], &queries.with_rows(0..5));
}

#[test]
fn options_that_mean_nothing_for_the_call() {
    let (family, queries) = (Request::family(1.0), points([[0.5; 3]]));
    for flag in [Flags::SHIFTS, Flags::DISTANCES, Flags::VECTORS] {
        refuses_search(InvalidArgument, &["count_only"], &family.with(Flags::COUNT_ONLY | flag));
    }
    refuses_search(InvalidArgument, &["within"], &family.with(Flags::WITHIN));
    refuses_search(InvalidArgument, &["bounded"], &family.with(Flags::BOUNDED));
    let range = Request::range(queries, 1.0);
    refuses_search(InvalidArgument, &["half"], &range.with(Flags::HALF));
    refuses_search(InvalidArgument, &["bounded"], &range.with(Flags::BOUNDED));
    let combined = Request { horizon: Horizon::PerRow(vec![1.0], Combine::Max), ..range };
    refuses_search(InvalidArgument, &["combine"], &combined);
}

#[test]
fn options_that_mean_nothing_for_the_nearest() {
    let mut queries = points([[0.5; 3]]);
    let nearest = Request::nearest(queries.clone(), 2);
    refuses_search(InvalidArgument, &["k", "0"], &Request::nearest(queries.clone(), 0));
    refuses_search(InvalidArgument, &["half"], &nearest.with(Flags::HALF));
    refuses_search(InvalidArgument, &["within"], &nearest.with(Flags::WITHIN));
    refuses_search(InvalidArgument, &["strict"], &nearest.with(Flags::STRICT));
    refuses_search(InvalidArgument, &["tolerance"], &nearest.with_tolerance(0.1));
    refuses_search(
        InvalidArgument,
        &["horizon"],
        &Request { horizon: Horizon::Uniform(1.0), ..nearest },
    );
    queries[0].radius = 1.0;
    refuses_search(InvalidArgument, &["radi"], &Request::nearest(queries, 2));
}

#[test]
fn options_of_an_index() {
    for (options, words) in [
        (Options::new().dimension(4), ["dimension", "4"]),
        (Options::new().first_id(-3), ["first_id", "-3"]),
        (Options::new().expansion(-0.5), ["expansion", "-0.5"]),
        (Options::new().expansion(f64::NAN), ["expansion", "NaN"]),
    ] {
        assert_refused(Index::new(&options).map(drop), InvalidArgument, &words);
    }
}
