use std::collections::BTreeSet;
use std::f64::consts::PI;

use nearkin::peridynamics::{Partial, Rule, partial_search, partial_volumes};
use nearkin::{Combine, Flags, Index, List, Objects, Options, Search};

use crate::body::{Body, assert_near, for_each_body, per_entry};

fn combined(combine: Combine, own: f64, member: f64) -> f64 {
    match combine {
        Combine::Max => own.max(member),
        Combine::Min => own.min(member),
        Combine::Mean => (own + member) / 2.0,
        _ => own,
    }
}

const COMBINES: [Combine; 4] = [Combine::Own, Combine::Max, Combine::Min, Combine::Mean];

#[test]
fn the_linear_rule_follows_its_formula() {
    for_each_body(60, |rng, body| {
        let (h, combine) = (body.spacing(), COMBINES[rng.usize(..4)]);
        let mut varied = |mean: f64, spread: f64| -> Vec<f64> {
            body.ids.iter().map(|_| mean * (1.0 - spread * rng.f64())).collect()
        };
        let (mut horizons, mut spacings) = (varied(3.015 * h, 0.4), varied(h, 0.5));
        let (one_horizon, one_spacing) = (rng.bool(), rng.bool());
        horizons.iter_mut().filter(|_| one_horizon).for_each(|horizon| *horizon = 3.015 * h);
        spacings.iter_mut().filter(|_| one_spacing).for_each(|spacing| *spacing = h);
        let search = if one_horizon {
            Search::new(3.015 * h)
        } else {
            Search::with_horizons(&horizons, combine)
        };
        let partial = if one_spacing {
            Partial::new(Rule::Linear, h)
        } else {
            Partial::with_spacings(Rule::Linear, &spacings)
        };
        let search = search.flags(body.random_flags(rng, 3.1)).tolerance(0.01);
        let list = body.search(&search.rows(body.random_rows(rng)));
        let fractions =
            per_entry(&list, f64::NAN, |to| partial_volumes(&body.index, &list, &partial, to));
        for bond in body.bonds(&list) {
            let horizon = combined(combine, horizons[bond.own], horizons[bond.member]);
            let (r, h) = (body.length(&bond), spacings[bond.member]);
            let expected = if r <= horizon - h / 2.0 { 1.0 } else { (horizon + h / 2.0 - r) / h };
            assert_near(fractions[bond.entry], expected, body.accuracy());
        }
    });
}

#[test]
fn a_pair_of_types_has_its_own_horizon() {
    let body = Body::plain(1, 3);
    let list = body.search(
        &Search::with_types(&[1, 1, 2], 1, &[1.25, 2.0, 2.0, -1.0])
            .flags(Flags::SORTED | Flags::CSR),
    );
    for rule in [Rule::Linear, Rule::Exact] {
        let fractions = per_entry(&list, f64::NAN, |to| {
            partial_volumes(&body.index, &list, &Partial::new(rule, 1.0), to)
        });
        assert_eq!(fractions.len(), 6);
        for (fraction, expected) in fractions.into_iter().zip([0.75, 0.5, 0.75, 1.0, 0.5, 1.0]) {
            assert_near(fraction, expected, 1e-15);
        }
    }
}

#[test]
fn own_cube_and_family_fill_the_sphere_or_the_disk() {
    for dimension in 1..=3 {
        for horizon in [0.9, 1.5, 2.0, 3.0, 3.015, 4.3] {
            let (body, partial, mut list) =
                (Body::plain(dimension, 11), Partial::new(Rule::Exact, 1.0), List::new());
            let middle = body.points.len() / 2;
            partial_search(
                &body.index,
                &Search::new(horizon).rows(middle..middle + 1),
                &partial,
                &mut list,
            )
            .unwrap();
            let fractions =
                per_entry(&list, f64::NAN, |to| partial_volumes(&body.index, &list, &partial, to));
            let ball = [2.0, PI, 4.0 / 3.0 * PI][dimension - 1] * horizon.powi(dimension as i32);
            assert_near((1.0 + fractions.iter().sum::<f64>()) / ball, 1.0, 1e-12);
        }
    }
}

/// The share of a cube within `horizon`: exact along x, by the midpoint rule across it.
fn by_quadrature(centre: [f64; 3], side: f64, horizon: f64, dimension: usize) -> f64 {
    let steps = if dimension == 3 { [300, 300] } else { [90_000, 1] };
    let at = |axis: usize, k: i32| {
        centre[axis] + side * ((f64::from(k) + 0.5) / f64::from(steps[axis - 1]) - 0.5)
    };
    let inside = |(j, k)| {
        let half = (horizon.powi(2) - at(1, j).powi(2) - at(2, k).powi(2)).max(0.0).sqrt();
        (half.min(centre[0] + side / 2.0) - (-half).max(centre[0] - side / 2.0)).max(0.0) / side
    };
    (0..steps[0]).flat_map(|j| (0..steps[1]).map(move |k| (j, k))).map(inside).sum::<f64>()
        / 90_000.0
}

#[test]
fn the_exact_rule_agrees_with_quadrature() {
    let (mut rng, mut partly) = (fastrand::Rng::with_seed(5), 0);
    for dimension in (2..=3).cycle().take(400) {
        // From a horizon inside the cube to one that is almost flat across it.
        let (horizon, side) = ([0.3, 0.7, 1.2, 3.0, 900.0][rng.usize(..5)] * 0.1, 0.1);
        let direction: [f64; 3] =
            std::array::from_fn(|k| if k < dimension { rng.f64() - 0.5 } else { 0.0 });
        let scale = (horizon + side * (rng.f64() - 0.5))
            / direction.iter().map(|x| x * x).sum::<f64>().sqrt();
        let centre = direction.map(|x| x * scale);
        let (mut index, mut list) =
            (Index::new(&Options::new().dimension(dimension)).unwrap(), List::new());
        index
            .insert(&Objects::interleaved(
                &[&[0.0; 3][..dimension], &centre[..dimension]].concat(),
                dimension,
            ))
            .unwrap();
        let partial = Partial::new(Rule::Exact, side);
        partial_search(&index, &Search::new(horizon), &partial, &mut list).unwrap();
        let fractions =
            per_entry(&list, f64::NAN, |to| partial_volumes(&index, &list, &partial, to));
        assert_eq!(fractions[0], fractions[1]);
        assert_near(fractions[0], by_quadrature(centre, side, horizon, dimension), 2e-4);
        partly += usize::from(fractions[0] > 0.01 && fractions[0] < 0.99);
    }
    assert!(partly > 300, "{partly}");
}

#[test]
fn a_partial_search_lists_exactly_the_members_that_are_partly_inside() {
    for_each_body(60, |rng, body| {
        let (h, combine) = (body.spacing(), COMBINES[rng.usize(..4)]);
        let (rule, one_horizon) = ([Rule::Linear, Rule::Exact][rng.usize(..2)], rng.bool());
        let horizon = |_| if one_horizon { 1.9 * h } else { 1.9 * h * rng.f64() };
        let horizons: Vec<_> = body.ids.iter().map(horizon).collect();
        let spacings: Vec<_> = body.ids.iter().map(|_| h * (0.2 + rng.f64())).collect();
        let search = if one_horizon {
            Search::new(1.9 * h)
        } else {
            Search::with_horizons(&horizons, combine)
        };
        let (rows, mut list) = (body.random_rows(rng), List::new());
        let search = search.flags(body.random_flags(rng, 3.0)).rows(rows.clone());
        partial_search(&body.index, &search, &Partial::with_spacings(rule, &spacings), &mut list)
            .unwrap();

        let all = body.search(&Search::new(4.0 * h).flags(Flags::SHIFTS).rows(rows));
        let mut expected = body.bonds(&all);
        expected.retain(|bond| {
            let gap = |end: usize| match rule {
                Rule::Linear => body.length(bond) - spacings[end] / 2.0,
                _ => body
                    .vector(bond.d)
                    .iter()
                    .map(|d| (d.abs() - spacings[end] / 2.0).max(0.0).powi(2))
                    .sum::<f64>()
                    .sqrt(),
            };
            let horizon = combined(combine, horizons[bond.own], horizons[bond.member]);
            gap(bond.member) <= horizon
                || ((one_horizon || combine != Combine::Own) && gap(bond.own) <= horizon)
        });
        let set = |bonds: Vec<crate::body::Bond>| {
            bonds.iter().map(|b| (b.own, b.member, b.d)).collect::<BTreeSet<_>>()
        };
        assert_eq!(list.entries() as usize, expected.len());
        assert_eq!(set(body.bonds(&list)), set(expected));
    });
}

#[test]
fn a_cube_that_only_touches_is_a_tie() {
    let (body, mut list) = (Body::plain(1, 3), List::new());
    for (flags, tolerance, entries) in
        [(Flags::empty(), 0.0, 6), (Flags::STRICT, 0.0, 4), (Flags::STRICT, 0.7, 0)]
    {
        let search = Search::new(1.5).flags(flags).tolerance(tolerance);
        partial_search(&body.index, &search, &Partial::new(Rule::Exact, 1.0), &mut list).unwrap();
        assert_eq!(list.entries(), entries);
    }
}

/// The cubes that a sphere of radius 3.015 enters: offsets with Σ max(0, |k| - ½)² below its square.
#[test]
fn a_partial_search_that_reaches_half_the_cell_needs_no_flag() {
    let sites = || (0..343).map(|k| [k % 7, k / 7 % 7, k / 49].map(f64::from));
    let gap = |k: f64| ((k - 3.0).abs() - 0.5).max(0.0).powi(2);
    let members =
        sites().filter(|site| site.map(gap).iter().sum::<f64>() < 3.015 * 3.015).count() - 1;
    let mut index = Index::new(&Options::new()).unwrap();
    index.set_box(&[7.0, 0.0, 0.0, 0.0, 7.0, 0.0, 0.0, 0.0, 7.0], &[true; 3]).unwrap();
    index.insert(&Objects::new(&sites().collect::<Vec<_>>())).unwrap();
    let mut list = List::new();
    partial_search(&index, &Search::new(3.015), &Partial::new(Rule::Exact, 1.0), &mut list)
        .unwrap();
    assert_eq!(list.entries(), 343 * members as u64);
}
