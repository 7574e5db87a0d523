//! Reverse bonds, the transposed list and the stiffness pattern.

use std::collections::{BTreeSet, HashMap};

use fastrand::Rng;
use nearkin::peridynamics::{Model, reverse_bonds, stiffness_pattern, transpose};
use nearkin::{Combine, List, Search};

use crate::body::{Body, for_each_body, per_entry};
use crate::exact::times;

/// Often not symmetric, and often of some rows only.
fn random_list(rng: &mut Rng, body: &Body) -> List {
    let horizons: Vec<_> = body.ids.iter().map(|_| 3.0 * rng.f64() * body.spacing()).collect();
    let search = Search::with_horizons(&horizons, [Combine::Own, Combine::Max][rng.usize(..2)]);
    body.search(&search.flags(body.random_flags(rng, 3.0)).rows(body.random_rows(rng)))
}

#[test]
fn each_bond_finds_its_reverse() {
    for_each_body(80, |rng, body| {
        let list = random_list(rng, body);
        let (places, bonds) =
            (per_entry(&list, -2, |to| reverse_bonds(&body.index, &list, to)), body.bonds(&list));
        let entries: HashMap<_, _> =
            bonds.iter().map(|b| ((b.own, b.member, b.d), b.entry as i64)).collect();
        for bond in bonds {
            let expected = entries.get(&(bond.member, bond.own, times(bond.d, -1)));
            assert_eq!(places[bond.entry], expected.copied().unwrap_or(-1));
        }
    });
}

#[test]
fn the_transposed_list_has_every_bond_the_other_way() {
    let (mut dual, mut again) = (List::new(), List::new());
    for_each_body(80, |rng, body| {
        let list = random_list(rng, body);
        let places = per_entry(&list, -2, |to| transpose(&body.index, &list, &mut dual, Some(to)));
        assert_eq!((dual.ids(), dual.entries()), (&body.ids[..], list.entries()));
        assert_eq!(dual.first()[dual.rows()] as u64, dual.entries());
        assert!((0..dual.rows()).all(|row| dual.row(row).is_sorted()));
        let mut bonds: HashMap<_, _> =
            body.bonds(&list).into_iter().map(|bond| (bond.entry, bond)).collect();
        for bond in body.bonds(&dual) {
            let source = bonds.remove(&(places[bond.entry] as usize)).unwrap();
            assert_eq!(
                (bond.own, bond.member, bond.d),
                (source.member, source.own, times(source.d, -1))
            );
            assert_eq!(
                dual.distances().map(|all| all[bond.entry]),
                list.distances().map(|all| all[source.entry])
            );
            let x =
                |list: &List, entry: usize| list.vectors().map(|all| all[entry * body.dimension]);
            assert_eq!(x(&dual, bond.entry), x(&list, source.entry).map(|x| -x));
        }
        transpose(&body.index, &dual, &mut again, None).unwrap();
        let set = |list: &List| {
            body.bonds(list).iter().map(|b| (b.own, b.member, b.d)).collect::<BTreeSet<_>>()
        };
        assert_eq!(set(&again), set(&list));
    });
}

#[test]
fn the_pattern_is_what_assembly_would_touch() {
    let mut pattern = List::new();
    for_each_body(40, |rng, body| {
        let (list, unknowns) = (random_list(rng, body), rng.i32(1..=3));
        let model = [Model::BondBased, Model::StateBased][rng.usize(..2)];
        stiffness_pattern(&body.index, &list, model, unknowns as usize, &mut pattern).unwrap();

        let place = |id: &i32| body.ids.binary_search(id).unwrap();
        let mut matrix = vec![vec![false; body.ids.len()]; body.ids.len()];
        for (row, own) in list.ids().iter().map(place).enumerate() {
            let family: Vec<_> = list.row(row).iter().map(place).chain([own]).collect();
            for &a in &family {
                for &b in &family {
                    matrix[a][b] |= model == Model::StateBased || a == own || b == own;
                }
            }
        }
        let numbers = |id: i32| unknowns * id..unknowns * (id + 1);
        assert!(pattern.ids().iter().copied().eq(list.ids().iter().flat_map(|&id| numbers(id))));
        for (row, number) in pattern.ids().iter().enumerate() {
            let touched =
                body.ids.iter().zip(&matrix[place(&(number / unknowns))]).filter(|(_, is)| **is);
            assert!(pattern.row(row).iter().copied().eq(touched.flat_map(|(&id, _)| numbers(id))));
            assert_eq!(
                pattern.first()[row + 1] - pattern.first()[row],
                pattern.count()[row].into()
            );
        }
    });
}

#[test]
fn a_large_pattern_has_the_lattices_counts() {
    // The 26 around a point make a block of 3³, and their families one of 5³.
    let (body, mut pattern) = (Body::plain(3, 20), List::new());
    let list = body.search(&Search::new(1.8));
    for (model, along_an_axis) in
        [(Model::BondBased, 3 * 20 - 2_u64), (Model::StateBased, 5 * 20 - 6)]
    {
        stiffness_pattern(&body.index, &list, model, 1, &mut pattern).unwrap();
        assert_eq!(pattern.entries(), along_an_axis.pow(3));
    }
}
