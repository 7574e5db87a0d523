//! Range queries.

use fastrand::Rng;
use nearkin::{Combine, Flags, List, Objects, Options, Search};

use crate::model::*;
use crate::ranks::on_ranks;

#[test]
fn each_rank_gets_the_serial_answers_to_its_own_queries() {
    let totals = seeds(150).flat_map(|seed| {
        let rng = &mut Rng::with_seed(seed);
        let (model, ranks) = (Model::draw(rng, 300), rng.usize(1..=6));
        let (owners, dimension) = (model.deal(rng, ranks), model.dimension);
        let (options, has_ghosts) = (some_options(rng, dimension), rng.bool());
        let mut flags = Flags::empty();
        for flag in [
            Flags::STRICT,
            Flags::WITHIN,
            Flags::NEAREST_IMAGE,
            Flags::SHIFTS,
            Flags::VECTORS,
            Flags::ANY_ORDER,
        ] {
            flags.set(flag, rng.u8(0..3) == 0);
        }
        let serial = model.serial();
        on_ranks(ranks, |rank| {
            let rng = &mut Rng::with_seed(seed * 8 + rank.rank as u64 + 1000);
            let queries = std::iter::repeat_with(|| Model::draw(rng, 30))
                .find(|m| m.dimension == dimension)
                .unwrap();
            let horizons: Vec<f64> = (0..queries.len()).map(|_| 0.7 * rng.f64().powi(3)).collect();
            let search = if rng.bool() {
                Search::with_horizons(&horizons, Combine::Own)
            } else {
                Search::new(0.1)
            };
            let search = search.rows(rng.usize(0..=queries.len() / 2)..queries.len());

            let (mut index, mut list) = (model.spread(&rank, &options, |k| owners[k]), List::new());
            if has_ghosts {
                index.family_search(&Search::new(0.05), &mut list).unwrap();
            }
            index.query_range(&queries.objects(), &search.clone().flags(flags), &mut list).unwrap();
            let place = |number: i32| place_of(index.found_ids()[number as usize]);
            let found = entries(&list, dimension, |id| id as usize, place);
            let named = index.found_ids().iter().zip(index.found_owners());
            assert!(named.into_iter().all(|(&id, &owner)| owners[place_of(id)] == owner as usize));

            serial
                .query_range(&queries.objects(), &search.flags(flags | Flags::SORTED), &mut list)
                .unwrap();
            let expected = entries(&list, dimension, |id| id as usize, |id| id as usize);
            assert!(found == expected, "seed {seed}, {flags:?}");
            found.len()
        })
    });
    assert!(totals.sum::<usize>() > 10_000);
}

#[test]
fn a_query_goes_only_to_the_ranks_that_it_overlaps() {
    let model = Model::lattice(16, 1.0);
    let partners = on_ranks(8, |rank| {
        // Slabs two layers thick. Rank 0 asks at the border between the slabs of ranks 5 and 6.
        let mut index = model.spread(&rank, &Options::new(), |k| k / 512);
        let (queries, mut list) = ([[11.5, 8.0, 8.0]], List::new());
        let queries = Objects::new(&queries[..usize::from(rank.rank == 0)]);
        rank.take_traffic();
        index.query_range(&queries, &Search::new(0.6).flags(Flags::DISTANCES), &mut list).unwrap();
        assert_eq!(list.distances().unwrap(), &[0.5; 2][..if rank.rank == 0 { 2 } else { 0 }]);
        let partners = Vec::from_iter(rank.take_traffic().partners);
        index.query_range(&queries, &Search::new(0.6).flags(Flags::COUNT_ONLY), &mut list).unwrap();
        assert_eq!(list.entries(), if rank.rank == 0 { 2 } else { 0 });
        partners
    });
    assert_eq!(partners, [&[5, 6][..], &[], &[], &[], &[], &[0], &[0], &[]]);
}
