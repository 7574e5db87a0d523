//! The library's own division: shares, overlap, and the bytes that travel.

use fastrand::Rng;
use nearkin::{Objects, Options};

use crate::model::*;
use crate::ranks::on_ranks;

fn counts(model: &Model, weights: &[f64]) -> Vec<usize> {
    on_ranks(weights.len(), |rank| {
        let options = Options::new().dimension(model.dimension);
        let mut index = model.spread(&rank, &options, |k| k * rank.ranks / model.len());
        index.balance(weights[rank.rank]).unwrap();
        index.migrate(0, &[], None).unwrap();
        index.owned()
    })
}

#[test]
fn weights_give_their_shares() {
    let coincident = Model { dimension: 2, positions: vec![1.5; 2 * 2800], ..Model::default() };
    for model in
        [Model::plummer(280_000), Model::lattice(14, 0.1), Model::liquid(2800, 3.0, 1), coincident]
    {
        let unit = model.len() / 28;
        assert_eq!(counts(&model, &[6.0, 12.0, 6.0, 4.0]), [6, 12, 6, 4].map(|share| share * unit));
    }
}

#[test]
fn any_weights_are_met_to_within_one_object() {
    for seed in seeds(100) {
        let rng = &mut Rng::with_seed(seed);
        let most = rng.choice([3, 500]).unwrap();
        let model = Model { radii: None, half_widths: None, ..Model::draw(rng, most) };
        let mut weights: Vec<f64> =
            (0..rng.usize(0..9)).map(|_| between(rng, -0.4, 1.0).max(0.0)).collect();
        weights.insert(rng.usize(0..=weights.len()), 0.5);
        let unit = model.len() as f64 / weights.iter().sum::<f64>();
        for (count, weight) in counts(&model, &weights).into_iter().zip(&weights) {
            assert!((count as f64 - weight * unit).abs() <= weight.ceil(), "seed {seed}");
        }
    }
}

#[test]
fn a_rank_without_weight_gets_nothing_that_comes_later() {
    let counts = on_ranks(5, |rank| {
        let mut index = rank.index(&Options::new());
        index.balance([0.0, 0.0, 0.0, 1.0, 0.0][rank.rank]).unwrap();
        index.insert(&Model::liquid(10, 1.0, rank.rank as u64).objects(), None).unwrap();
        index.migrate(0, &[], None).unwrap();
        index.owned()
    });
    assert_eq!(counts, [0, 0, 0, 50, 0]);
}

#[test]
fn a_box_goes_to_the_domain_that_it_overlaps_most() {
    // On a ring of length 100, the domains end near 10, 14 and 100.
    let line = Model {
        dimension: 1,
        positions: (0..1000).map(|k| f64::from(k) * 0.1).collect(),
        ..Model::default()
    };
    let ring = Model { cell: Some((vec![100.0], vec![true])), ..line };
    let boxes = [
        (11.0, 0.5, 1),
        (11.0, 8.0, 0),
        (13.0, 8.0, 2),
        (6.0, 15.0, 2),
        (-197.0, 6.0, 0),
        (12.0, 70.0, 2),
    ];
    on_ranks(3, |rank| {
        let mut index = ring.spread(&rank, &Options::new().dimension(1), |_| 0);
        index.balance([10.0, 4.0, 86.0][rank.rank]).unwrap();
        index.remove(&Vec::from_iter(0..index.owned() as i32)).unwrap();
        let own = &boxes[2 * rank.rank..][..2];
        let (centres, half_widths): (Vec<_>, Vec<_>) = own.iter().map(|&(x, w, _)| (x, w)).unzip();
        index.insert(&Objects::interleaved(&centres, 1).half_widths(&half_widths), None).unwrap();
        index.migrate(0, &[], None).unwrap();
        let expected = (0..6).filter(|&k| boxes[k as usize].2 == rank.rank);
        assert_eq!(sorted(index.global_ids().to_vec()), Vec::from_iter(expected));
    });
}

#[test]
fn bytes_and_sizes_travel_with_their_objects() {
    let label = |id: i64| id.to_le_bytes()[..5].to_vec();
    let mut model = Model::liquid(900, 1.0, 5);
    model.radii = Some((0..900).map(|k| f64::from(k) * 1e-5).collect());
    let owned = on_ranks(5, |rank| {
        let (mut index, mut model) =
            (model.spread(&rank, &Options::new(), |k| k % 4), model.clone());
        let mut data: Vec<u8> = index.global_ids().iter().flat_map(|&id| label(id)).collect();
        for step in 0..20 {
            model.positions.iter_mut().enumerate().for_each(|(k, x)| *x += 0.01 * (k % 7) as f64);
            index
                .update(&Objects::interleaved(&model.part(&owned_places(&index)).positions, 3))
                .unwrap();
            if step % 8 == 7 {
                index.balance(1.0 + rank.rank as f64).unwrap();
            }
            index.migrate(5, &data, None).unwrap();
            data = index.data().to_vec();
            let part = model.part(&owned_places(&index));
            assert!(index.global_ids().iter().flat_map(|&id| label(id)).eq(data.iter().copied()));
            assert_eq!(
                (index.positions(), index.radii()),
                (&part.positions[..], part.radii.as_deref())
            );
        }
        owned_places(&index)
    });
    assert!(sorted(owned.concat()).into_iter().eq(0..900));
}
