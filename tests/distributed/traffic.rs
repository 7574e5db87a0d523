//! What a step sends as the ranks grow, with the objects per rank held fixed. It prints the counts
//! of docs/mpi.md: `cargo test --test distributed traffic -- --nocapture`.

use fastrand::Rng;
use nearkin::{Flags, List, Objects, Options, Search};

use crate::model::*;
use crate::ranks::{Traffic, on_ranks};

const PER_RANK: usize = 4096;
const DENSITY: f64 = 0.8442;
const HORIZON: f64 = 2.8;

struct Step {
    ghosts: usize,
    /// Of an update, a migration, a search, and an exchange of three numbers each way.
    traffic: Traffic,
    /// The middle of the rank's objects.
    centre: [f64; 3],
}

fn step(across: usize) -> Vec<Step> {
    let side = (PER_RANK as f64 / DENSITY).cbrt() * across as f64;
    on_ranks(across.pow(3), |rank| {
        // Each rank draws its objects from the whole box.
        let (own, mut rng) =
            (Model::liquid(PER_RANK, side, rank.rank as u64 + 1), Rng::with_seed(0));
        let (mut index, (cell, periodic)) =
            (rank.index(&Options::new()), own.cell.clone().unwrap());
        index.set_box(&cell, &periodic).unwrap();
        index.insert(&own.objects(), None).unwrap();
        index.migrate(0, &[], None).unwrap();
        assert_eq!(index.owned(), PER_RANK);
        let centre = [0, 1, 2]
            .map(|a| index.positions()[a..].iter().step_by(3).sum::<f64>() / PER_RANK as f64);

        rank.take_traffic();
        let moved: Vec<f64> =
            index.positions().iter().map(|x| x + between(&mut rng, -0.1, 0.1)).collect();
        index.update(&Objects::interleaved(&moved, 3)).unwrap();
        index.migrate(24, &vec![0; 24 * PER_RANK], None).unwrap();
        index
            .family_search(&Search::new(HORIZON).flags(Flags::COUNT_ONLY), &mut List::new())
            .unwrap();
        let mut values = vec![0.0; 3 * index.global_ids().len()];
        index.copy_to_ghosts(3, &mut values).unwrap();
        index.sum_to_owners(3, &mut values).unwrap();
        Step { ghosts: index.ghosts(), traffic: rank.take_traffic(), centre }
    })
}

#[test]
fn traffic_stays_flat_and_near() {
    let width = (PER_RANK as f64 / DENSITY).cbrt();
    let shell = DENSITY * ((width + 2.0 * HORIZON).powi(3) - width.powi(3));
    println!("A shell one horizon thick holds {shell:.0}. Mean (greatest) for a rank:");
    println!("| Ranks | Ghosts | Bytes sent | Messages | Partners | Collectives | Their bytes |");
    let bytes = [2, 4, 8].map(|across| {
        let steps = step(across);
        let figures = |of: fn(&Step) -> usize| {
            (steps.iter().map(of).sum::<usize>() / steps.len(), steps.iter().map(of).max().unwrap())
        };
        let columns = [
            figures(|step| step.ghosts),
            figures(|step| step.traffic.bytes),
            figures(|step| step.traffic.messages),
            figures(|step| step.traffic.partners.len()),
            figures(|step| step.traffic.collectives),
            figures(|step| step.traffic.collective_bytes),
        ];
        let cells = columns.map(|(mean, most)| format!("{mean} ({most})"));
        println!("| {} | {} |", steps.len(), cells.join(" | "));

        assert!((columns[0].1 as f64) < 1.1 * shell);
        let side = width * across as f64;
        for (step, partner) in
            steps.iter().flat_map(|step| step.traffic.partners.iter().map(move |&p| (step, p)))
        {
            let apart = [0, 1, 2].map(|a| (step.centre[a] - steps[partner].centre[a]).abs());
            assert!(apart.iter().all(|apart| apart.min(side - apart) < 1.5 * width));
        }
        columns[1].0 as f64
    });
    assert!(bytes.iter().all(|each| (0.95..1.05).contains(&(each / bytes[0]))), "{bytes:?}");
}
