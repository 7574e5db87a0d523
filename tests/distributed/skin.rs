//! A skin keeps the ghosts as well as the lists, and never loses a pair.

use fastrand::Rng;
use nearkin::{Flags, List, Search};

use crate::model::*;
use crate::ranks::on_ranks;

const STEPS: usize = 40;

#[test]
fn a_trimmed_list_is_the_serial_one_at_every_step() {
    for seed in seeds(8) {
        let rng = &mut Rng::with_seed(seed);
        let mut model = Model::liquid(300, 1.0, seed);
        let velocities: Vec<f64> = (0..900).map(|_| between(rng, -0.003, 0.003)).collect();
        let step = |step: usize| {
            model
                .positions
                .iter_mut()
                .zip(&velocities)
                .for_each(|(x, v)| *x = (*x + v).rem_euclid(1.0));
            // One object leaps, so that one rank alone sees the need to search.
            model.positions[0] += if step == 22 { 0.4 } else { 0.0 };
            model.clone()
        };
        let history: Vec<Model> = (0..STEPS).map(step).collect();
        let mut flags = Flags::SHIFTS | Flags::VECTORS | Flags::TRIM;
        flags.set(Flags::HALF, seed % 2 == 1);
        flags.set(Flags::GHOST_IMAGES, seed % 4 > 1);
        let options = some_options(rng, 3);
        let found = on_ranks(4, |rank| {
            let (mut index, mut list) =
                (history[0].spread(&rank, &options, |k| k % 4), List::new());
            let step = |(step, now): (usize, &Model)| {
                index.update(&now.part(&owned_places(&index)).objects()).unwrap();
                if step % 15 == 0 {
                    index.migrate(0, &[], None).unwrap();
                }
                index.family_search(&Search::new(0.15).skin(0.05).flags(flags), &mut list).unwrap();
                let ghosts = (index.global_ids().to_vec(), index.shifts().map(<[_]>::to_vec));
                (family_entries(&index, &list, 3, 0), list.rebuilt(), ghosts)
            };
            history.iter().enumerate().map(step).collect::<Vec<_>>()
        });
        for (step, now) in history.iter().enumerate() {
            let mut list = List::new();
            now.serial()
                .family_search(&Search::new(0.15).flags(Flags::SHIFTS | Flags::VECTORS), &mut list)
                .unwrap();
            let all = found.iter().flat_map(|rank| rank[step].0.clone()).collect();
            let all = if flags.contains(Flags::HALF) { mirrored(all) } else { all };
            assert_same(all, &serial_entries(&list, 3), format_args!("seed {seed}, step {step}"));
            assert!(found.iter().all(|rank| rank[step].1 == found[0][step].1));
        }
        for steps in found.iter().flat_map(|rank| rank.windows(2)) {
            assert!(
                steps[1].1 || steps[1].2 == steps[0].2,
                "seed {seed}: other ghosts, unannounced"
            );
        }
        // Trimming changes the images at nearly every step.
        let searches = found[0].iter().filter(|(_, rebuilt, _)| *rebuilt).count();
        let most = if flags.contains(Flags::GHOST_IMAGES) { STEPS + 1 } else { STEPS / 3 };
        assert!((5..most).contains(&searches), "seed {seed}: {searches} searches");
    }
}

#[test]
fn a_new_list_on_one_rank_reaches_the_whole_skin_from_where_things_are() {
    let (start, mut rng) = (Model::liquid(2000, 1.0, 3), Rng::with_seed(4));
    let mut moved = start.clone();
    moved.positions.iter_mut().for_each(|x| *x += between(&mut rng, -0.01, 0.01));
    let search = Search::new(0.05).skin(0.05);
    let found = on_ranks(8, |rank| {
        let (mut index, mut list) = (start.divided(&rank), List::new());
        index.family_search(&search, &mut list).unwrap();
        index.update(&moved.part(&owned_places(&index)).objects()).unwrap();
        index.family_search(&search, &mut list).unwrap();
        assert!(!list.rebuilt());
        if rank.rank == 5 {
            list = List::new();
        }
        index.family_search(&search, &mut list).unwrap();
        family_entries(&index, &list, 3, 0)
    });
    let mut list = List::new();
    moved.serial().family_search(&Search::new(0.1), &mut list).unwrap();
    assert_same(found.concat(), &serial_entries(&list, 3), "with the skin");
}

#[test]
fn images_that_stay_the_same_keep_the_list() {
    let (model, search) = (Model::liquid(300, 1.0, 1), Search::new(0.15).skin(0.05));
    on_ranks(3, |rank| {
        let (mut index, mut list) = (model.divided(&rank), List::new());
        for is_first in [true, false] {
            index.family_search(&search.clone().flags(Flags::GHOST_IMAGES), &mut list).unwrap();
            assert_eq!(list.rebuilt(), is_first);
        }
    });
}
