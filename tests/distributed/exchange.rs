//! Values between owners and ghosts.

use nearkin::{Flags, List, Search};

use crate::model::*;
use crate::ranks::on_ranks;

#[test]
fn values_reach_ghosts_and_sums_reach_owners_in_messages_of_any_limit() {
    let model = Model::liquid(500, 1.0, 2);
    let mut list = List::new();
    model.serial().family_search(&Search::new(0.3), &mut list).unwrap();
    let sum_of_places = |k: usize| list.row(k).iter().map(|&j| i64::from(j)).sum::<i64>();
    for (ranks, limit) in [(1, 1 << 30), (2, 1 << 30), (3, 61), (8, 1000)] {
        for flags in [Flags::HALF, Flags::HALF | Flags::GHOST_IMAGES] {
            on_ranks(ranks, |mut rank| {
                rank.message_limit = limit;
                let (mut index, mut half) = (model.divided(&rank), List::new());
                index.family_search(&Search::new(0.3).flags(flags), &mut half).unwrap();
                let (owned, held) = (index.owned(), index.global_ids().len());
                for round in 0..2 {
                    // Three bytes an object, and one object more than is needed.
                    let mut places = vec![[9u8; 3]; held + 1];
                    for (to, k) in places.iter_mut().zip(owned_places(&index)) {
                        *to = [k as u8, (k >> 8) as u8, round];
                    }
                    index.copy_to_ghosts(1, &mut places).unwrap();
                    assert!(
                        places[..held].iter().all(|place| place[2] == round)
                            && places[held] == [9; 3]
                    );

                    let place = |i: usize| i64::from(places[i][0]) + 256 * i64::from(places[i][1]);
                    let mut sums = vec![0i64; 2 * held];
                    for (i, j) in
                        (0..owned).flat_map(|i| half.row(i).iter().map(move |&j| (i, j as usize)))
                    {
                        for (a, b) in [(i, j), (j, i)] {
                            sums[2 * a] += 1;
                            sums[2 * a + 1] += place(b);
                        }
                    }
                    index.sum_to_owners(2, &mut sums).unwrap();
                    let expected = owned_places(&index)
                        .into_iter()
                        .flat_map(|k| [list.count()[k].into(), sum_of_places(k)]);
                    assert!(sums[..2 * owned].iter().copied().eq(expected));
                    assert!(sums[2 * owned..].iter().all(|&sum| sum == 0));
                }
                assert!(limit == 1 << 30 || rank.take_traffic().longest == limit);
            });
        }
    }
}
