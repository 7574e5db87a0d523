//! A mistake on one rank comes back on all, and the index goes on working.

use nearkin::distributed::DistributedIndex;
use nearkin::{Combine, Error, ErrorKind, Flags, List, Objects, Options, Search, Shape};

use crate::model::*;
use crate::ranks::on_ranks;

/// `call` is told whether it runs on the rank that is to make the mistake, which is rank 1 of 3.
#[track_caller]
fn refused(
    kind: ErrorKind,
    text: &str,
    call: impl Fn(&mut DistributedIndex, bool) -> Result<(), Error> + Sync,
) {
    let model = Model::lattice(10, 1.0);
    let outcomes = on_ranks(3, |rank| {
        let (mut index, mut list) = (model.spread(&rank, &Options::new(), |k| k % 3), List::new());
        index.family_search(&Search::new(1.0), &mut list).unwrap();
        let places = owned_places(&index);
        let error =
            call(&mut index, rank.rank == 1).err().map(|error| (error.kind(), error.to_string()));
        assert_eq!(owned_places(&index), places);
        index.family_search(&Search::new(3.015), &mut list).unwrap();
        (error, list.entries())
    });
    let error = outcomes[0].0.clone().expect("it is refused");
    assert!(outcomes.iter().all(|(other, _)| other.as_ref() == Some(&error)), "{outcomes:?}");
    assert!(error.0 == kind && error.1.contains(text), "{error:?}");
    assert_eq!(outcomes.iter().map(|(_, entries)| entries).sum::<u64>(), 84_288);
}

fn either<T>(is_bad: bool, bad: T, good: T) -> T {
    if is_bad { bad } else { good }
}

use ErrorKind::{InvalidArgument, LimitExceeded, OutOfMemory, Unavailable};

#[test]
fn bad_objects() {
    refused(
        InvalidArgument,
        "rank 1: objects: object 0 (counting from 0): y is NaN",
        |index, is_bad| {
            index.insert(&Objects::new(&[[0.5, either(is_bad, f64::NAN, 0.5), 0.5]]), None)
        },
    );
    refused(InvalidArgument, "rank 1: objects: object 0 (id 2): x is inf", |index, is_bad| {
        index.update(&Objects::new(&[[either(is_bad, f64::INFINITY, 0.5); 3]]).ids(&[2]))
    });
    refused(InvalidArgument, "rank 1: objects: count is 1", |index, is_bad| {
        index.update(&Objects::new(&[[0.5; 3]][..is_bad.into()]))
    });
    refused(InvalidArgument, "rank 1: ids[0] is 333", |index, is_bad| {
        index.remove(&[either(is_bad, 333, 0)])
    });
    refused(InvalidArgument, "rank 1: ids holds 4 twice", |index, is_bad| {
        index.remove(&[4, either(is_bad, 4, 5)])
    });
    refused(InvalidArgument, "rank 1: queries: query 0", |index, is_bad| {
        let queries = [[either(is_bad, f64::NAN, 0.0); 3]];
        index.query_range(&Objects::new(&queries), &Search::new(1.0), &mut List::new())
    });
}

#[test]
fn global_ids_stay_distinct() {
    let point = Objects::new(&[[0.5; 3]]);
    refused(InvalidArgument, "global id 77 is given twice", |index, _| {
        index.insert(&point, Some(&[77]))
    });
    refused(InvalidArgument, "global id 0 is already in the index", |index, is_bad| {
        index.insert(&point, Some(&[either(is_bad, 0, 1 + index.global_ids()[0])]))
    });
    refused(InvalidArgument, "whether global_ids are given differs", |index, is_bad| {
        index.insert(&point, either(is_bad, Some(&[77]), None))
    });
}

#[test]
fn settings_that_differ() {
    let text = "search: horizon differs between the ranks: it is 2.0 on one and 2.5 on another";
    refused(InvalidArgument, text, |index, is_bad| {
        index.family_search(&Search::new(either(is_bad, 2.5, 2.0)), &mut List::new())
    });
    refused(InvalidArgument, "cell: vector 2 differs", |index, is_bad| {
        index.set_box(&[10.0, 0.0, 0.0, 0.0, 10.0, 0.0, 0.0, 0.0, 10.0], &[true, true, is_bad])
    });
    let (plain, horizons, types) = (Search::new(1.0), [1.0; 333], [0; 333]);
    for (text, odd) in [
        ("flags", plain.clone().flags(Flags::HALF)),
        ("tolerance", plain.clone().tolerance(1e-9)),
        ("skin", plain.clone().skin(0.1)),
        ("shape", plain.clone().shape(Shape::cuboid(&[1.0; 3]))),
        ("whether horizons", Search::with_horizons(&horizons, Combine::Max)),
        ("type_horizons", Search::with_types(&types, 0, &[1.0])),
    ] {
        refused(InvalidArgument, text, |index, is_bad| {
            index.family_search(either(is_bad, &odd, &plain), &mut List::new())
        });
    }
    refused(InvalidArgument, "bytes for each object differs", |index, is_bad| {
        index.copy_to_ghosts(either(is_bad, 2, 1), &mut [0.0; 2000])
    });
    refused(InvalidArgument, "different calls, update and balance", |index, is_bad| {
        if is_bad { index.balance(1.0) } else { index.update(&Objects::new::<f64, 3>(&[])) }
    });
}

#[test]
fn a_full_rank_and_bad_weights() {
    refused(LimitExceeded, "rank 1: it is full: it would own 334 objects", |index, is_bad| {
        index.migrate(0, &[], is_bad.then_some(300))
    });
    refused(InvalidArgument, "rank 1: weight is -1.0", |index, is_bad| {
        index.balance(either(is_bad, -1.0, 1.0))
    });
    refused(InvalidArgument, "the weights add up to 0.0", |index, _| index.balance(0.0));
}

#[test]
fn exchanges_without_room_or_ghosts() {
    refused(InvalidArgument, "rank 1: values has room for 333 objects", |index, is_bad| {
        index.sum_to_owners(1, &mut [0.0; 1000][..either(is_bad, 333, 1000)])
    });
    on_ranks(2, |rank| {
        let mut index = Model::lattice(4, 1.0).divided(&rank);
        index.family_search(&Search::new(1.0), &mut List::new()).unwrap();
        index.remove(&[0][..rank.rank]).unwrap();
        let error = index.copy_to_ghosts(1, &mut [0; 64]).unwrap_err();
        assert!(error.to_string().contains("there are no ghosts"));
    });
}

#[test]
fn what_does_not_work_across_ranks_is_refused() {
    refused(InvalidArgument, "not for range queries across ranks", |index, _| {
        index.query_range(&Objects::new(&[[0.0; 3]]), &Search::new(1.0).skin(0.1), &mut List::new())
    });
    let counts = on_ranks(2, |rank| {
        let (mut index, mut list) =
            (Model::lattice(4, 1.0).in_cube(4.0).divided(&rank), List::new());
        let mut nearest = |horizon| {
            index.family_search(&Search::new(horizon).flags(Flags::NEAREST_IMAGE), &mut list)
        };
        assert_eq!(nearest(2.0).unwrap_err().kind(), Unavailable);
        nearest(1.0).map(|()| list.entries()).unwrap()
    });
    assert_eq!(counts, [32 * 6; 2]);
}

#[test]
fn a_result_too_large_for_one_rank_empties_every_list() {
    on_ranks(3, |rank| {
        let options = Options::new().memory_limit(either(rank.rank == 2, 10_000, 0));
        let (mut index, mut list) =
            (Model::lattice(10, 1.0).spread(&rank, &options, |k| k % 3), List::new());
        let error = index.family_search(&Search::new(3.015), &mut list).unwrap_err();
        assert!(
            error.kind() == OutOfMemory
                && error.to_string().starts_with("rank 2: the result is too large")
        );
        assert_eq!((list.rows(), index.ghosts()), (0, 0));
    });
}

#[test]
fn bad_options_on_one_rank() {
    for (odd, text) in [
        (Options::new().expansion(9.0), "rank 1: options"),
        (Options::new().dimension(2), "differs"),
    ] {
        on_ranks(3, |rank| {
            let options = either(rank.rank == 1, odd.clone(), Options::new());
            assert!(DistributedIndex::new(rank, &options).unwrap_err().to_string().contains(text));
        });
    }
}
