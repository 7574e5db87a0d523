use std::f64::consts::PI;

use nearkin::peridynamics::{
    Method, Partial, Rule, Surface, partial_search, partial_volumes, surface_correction,
    surface_weights,
};
use nearkin::{Combine, Flags, Index, List, Objects, Options, Search, Shape};

use crate::body::{Body, Bond, assert_near, for_each_body, lattice, per_entry};

fn factors(body: &Body, list: &List, surface: &Surface) -> Vec<f64> {
    per_entry(list, f64::NAN, |to| surface_correction(&body.index, list, surface, to))
}

fn weights(body: &Body, list: &List, surface: &Surface, width: usize) -> Vec<f64> {
    let mut weights = vec![f64::NAN; list.rows() * width];
    surface_weights(&body.index, list, surface, &mut weights).unwrap();
    weights
}

/// A bond's energy under a tiny stretch along one axis, from its lengths before and after.
fn energy(body: &Body, bond: &Bond, axis: usize) -> f64 {
    const STRAIN: f64 = 1e-9;
    let (d, r) = (body.vector(bond.d)[axis], body.length(bond));
    let growth = d * d * STRAIN * (2.0 + STRAIN);
    let stretch = growth / ((r * r + growth).sqrt() + r) / r;
    (stretch / STRAIN).powi(2) * r
}

#[test]
fn the_energy_method_restores_the_middle_of_an_edge() {
    let body = Body::plain(2, 40);
    let list = body.search(&Search::new(3.015));
    let (edge, middle) = (20 * 40, 20 * 40 + 20);
    let factors = factors(&body, &list, &Surface::new(Method::Energy, 1.0).bulk(middle as i32));
    let bonds = body.bonds(&list);
    let density = |point: usize, axis: usize, corrected: bool| -> f64 {
        let factor = |bond: &Bond| if corrected { factors[bond.entry] } else { 1.0 };
        bonds
            .iter()
            .filter(|bond| bond.own == point)
            .map(|bond| factor(bond) * energy(&body, bond, axis))
            .sum()
    };
    for (axis, before, after) in [(0, 0.500, 0.751), (1, 0.769, 1.001)] {
        let bulk = density(middle, axis, false);
        assert_near(density(edge, axis, false) / bulk, before, 0.0005);
        assert_near(density(edge, axis, true) / bulk, after, 0.0005);
        assert_near(density(middle, axis, true) / bulk, 1.0, 1e-12);
    }
}

#[test]
fn both_methods_follow_their_formulas() {
    for_each_body(80, |rng, body| {
        let (dimension, h, method) =
            (body.dimension, body.spacing(), [Method::Volume, Method::Energy][rng.usize(..2)]);
        let horizons: Vec<_> = body.ids.iter().map(|_| h * (2.1 + rng.f64())).collect();
        let search = Search::with_horizons(&horizons, Combine::Own);
        let rows = body.random_rows(rng);
        let list = body.search(&search.flags(body.random_flags(rng, 3.1)).rows(rows.clone()));
        let volumes: Vec<_> =
            body.ids.iter().map(|_| h.powi(dimension as i32) * (0.5 + rng.f64())).collect();
        let fractions: Vec<_> = list.members().iter().map(|_| rng.f64()).collect();
        let factors =
            factors(body, &list, &Surface::with_volumes(method, &volumes).fractions(&fractions));

        let (bonds, mut sums) = (body.bonds(&list), vec![[0.0; 4]; body.ids.len()]);
        for bond in &bonds {
            let volume = volumes[bond.member] * fractions[bond.entry];
            (0..3).for_each(|axis| sums[bond.own][axis] += volume * energy(body, bond, axis));
            sums[bond.own][3] += volume;
        }
        // The mean of n⁴ is 3/8 on a circle and 1/5 on a sphere; that of r is 2/3 and 3/4 of the horizon.
        let ball =
            |i: usize| [PI, 4.0 / 3.0 * PI][dimension - 2] * horizons[i].powi(dimension as i32);
        let continuum =
            |i: usize| ball(i) * horizons[i] * [3.0 / 8.0 * 2.0 / 3.0, 0.2 * 0.75][dimension - 2];
        let share = |i: usize| if rows.contains(&i) { sums[i][3] / ball(i) } else { 1.0 };
        let g = |i: usize, axis: usize| {
            if rows.contains(&i) { continuum(i) / sums[i][axis] } else { 1.0 }
        };
        for bond @ &Bond { own, member, .. } in &bonds {
            let term = |a: usize| {
                (body.vector(bond.d)[a] / body.length(bond) / (0.5 * (g(own, a) + g(member, a))))
                    .powi(2)
            };
            let expected = match method {
                Method::Volume => 2.0 / (share(own) + share(member)),
                _ => (0..dimension).map(term).sum::<f64>().powf(-0.5),
            };
            assert_near(factors[bond.entry] / expected, 1.0, 1e-8 + 10.0 * body.accuracy());
        }
    });
}

#[test]
fn weights_exchanged_between_row_ranges_give_the_serial_factors() {
    for_each_body(20, |rng, body| {
        let (method, width) =
            [(Method::Volume, 1), (Method::Energy, body.dimension)][rng.usize(..2)];
        let flags = body.random_flags(rng, 2.1) | Flags::SORTED;
        let horizons: Vec<_> =
            body.ids.iter().map(|_| (2.1 - rng.f64()) * body.spacing()).collect();
        let search = match rng.usize(..4) {
            0 => Search::new(2.1 * body.spacing()),
            k => {
                Search::with_horizons(&horizons, [Combine::Max, Combine::Min, Combine::Mean][k - 1])
            }
        };
        let (search, surface) = (search.flags(flags), Surface::new(method, 2.0));
        let by_bond = |list: &List, surface: &Surface| -> Vec<_> {
            let factors = factors(body, list, surface);
            body.bonds(list).iter().map(|b| (b.own, b.member, b.d, factors[b.entry])).collect()
        };
        let (all, border) = (body.ids.len(), rng.usize(..body.ids.len()));
        let parts = [0..border, border..all].map(|rows| body.search(&search.clone().rows(rows)));
        let weights: Vec<_> =
            parts.iter().flat_map(|part| weights(body, part, &surface, width)).collect();
        let (serial, given) = (by_bond(&body.search(&search), &surface), surface.weights(&weights));
        assert!(parts.iter().flat_map(|part| by_bond(part, &given)).eq(serial.iter().copied()));
        let half = by_bond(&body.search(&search.flags(flags | Flags::HALF)), &given);
        assert!(2 * half.len() == serial.len() && half.iter().all(|bond| serial.contains(bond)));
    });
}

#[test]
fn a_fine_lattice_is_nearly_the_continuum() {
    for (dimension, side) in [(1, 401), (2, 61), (3, 27)] {
        let (body, partial, mut list) =
            (Body::plain(dimension, side), Partial::new(Rule::Exact, 1.0), List::new());
        let middle = body.points.len() / 2;
        let search = Search::new(side as f64 / 2.0 - 1.0).rows(middle..middle + 1);
        partial_search(&body.index, &search, &partial, &mut list).unwrap();
        let fractions =
            per_entry(&list, 0.0, |to| partial_volumes(&body.index, &list, &partial, to));
        for (method, width) in [(Method::Volume, 1), (Method::Energy, dimension)] {
            let thin = Surface::new(method, 0.01).thickness(0.01);
            let surface = if dimension < 3 { thin } else { Surface::new(method, 1.0) };
            for weight in weights(&body, &list, &surface.fractions(&fractions), width) {
                assert_near(weight, 1.0, 0.005);
            }
        }
    }
}

#[test]
fn the_full_family_can_be_given_or_have_a_shape() {
    let body = Body::plain(2, 5);
    let middle = Search::new(1.0).rows(12..13);
    let (volume, list) = (Surface::new(Method::Volume, 1.0), body.search(&middle));
    assert_eq!(weights(&body, &list, &volume.full(&[8.0]), 1), [0.5]);
    assert_eq!(
        weights(&body, &list, &Surface::new(Method::Energy, 1.0).full(&[3.0, 5.0]), 2),
        [1.5, 2.5]
    );
    for (shape, expected) in [
        (Shape::cuboid(&[2.5, 1.5]), 14.0 / 15.0),
        (Shape::ellipsoid(&[2.5, 0.5]), 4.0 / (1.25 * PI)),
    ] {
        assert_near(
            weights(&body, &body.search(&middle.clone().shape(shape)), &volume, 1)[0],
            expected,
            1e-15,
        );
    }
}

#[test]
fn flat_coincident_and_isolated_points_get_finite_factors() {
    let (mut index, mut list) = (Index::new(&Options::new()).unwrap(), List::new());
    index.insert(&Objects::new(&[[0.0; 3], [0.0; 3], [1.0, 0.0, 0.0], [9.0; 3]])).unwrap();
    index.family_search(&Search::new(1.0).flags(Flags::SORTED | Flags::CSR), &mut list).unwrap();
    let surface = Surface::new(Method::Energy, 1.0).full(&[2.0; 3]);
    let factors = per_entry(&list, f64::NAN, |to| surface_correction(&index, &list, &surface, to));
    for (factor, expected) in factors.into_iter().zip([1.0, 1.5, 1.0, 1.5, 1.5, 1.5]) {
        assert_near(factor, expected, 1e-15);
    }
}

#[test]
fn threads_and_rows_out_of_order_change_nothing() {
    // The rows of a lattice in its usual order would come in order.
    let mut points = lattice(3, 24);
    fastrand::Rng::with_seed(0).shuffle(&mut points);
    let ids = (0..points.len() as i32).collect();
    let body = Body::new(3, points, ids, [[0; 3]; 3], (0.5, 0.0), None);
    let by_row = |flags| -> Vec<_> {
        let list = body.search(&Search::new(3.015).flags(flags));
        let fractions = per_entry(&list, f64::NAN, |to| {
            partial_volumes(&body.index, &list, &Partial::new(Rule::Linear, 1.0), to)
        });
        let factors =
            factors(&body, &list, &Surface::new(Method::Volume, 1.0).fractions(&fractions));
        assert_eq!(list.first().is_sorted(), !flags.contains(Flags::ANY_ORDER));
        body.bonds(&list).iter().map(|bond| (fractions[bond.entry], factors[bond.entry])).collect()
    };
    assert!(by_row(Flags::SORTED) == by_row(Flags::SORTED | Flags::ANY_ORDER));
}
