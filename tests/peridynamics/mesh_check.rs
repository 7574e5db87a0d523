use nearkin::peridynamics::check_mesh;
use nearkin::{Combine, ErrorKind, Flags, Index, Objects, Options, Search};

use crate::body::{Body, ENGINES};

fn index_of(points: &[[f64; 3]]) -> Index {
    let mut index = Index::new(&Options::new()).unwrap();
    index.insert(&Objects::new(points)).unwrap();
    index
}

#[test]
fn a_sound_lattice_has_nothing_suspect() {
    let report = check_mesh(&Body::plain(3, 10).index, &Search::new(3.015), None).unwrap();
    assert_eq!(
        (report.points, report.bonds, report.smallest, report.largest),
        (1000, 84_288, 28, 122)
    );
    assert_eq!(
        (report.mean, report.isolated, report.coincident, report.borderline),
        (84.288, 0, 0, 0)
    );
    assert_eq!(
        (report.first_isolated, report.first_coincident, report.tolerance),
        (None, None, 0.0)
    );
}

#[test]
fn exactly_three_spacings_is_explained_and_the_advice_works() {
    for (offset, as_f32) in [(0.0, false), (1e7, false), (0.0, true)] {
        let at =
            |k: i32| if as_f32 { f64::from(k as f32 * 0.1) } else { offset + f64::from(k) * 0.1 };
        let index = index_of(
            &(0..1000).map(|k| [at(k % 10), at(k / 10 % 10), at(k / 100)]).collect::<Vec<_>>(),
        );
        for (flags, settled) in [(Flags::empty(), 84_288), (Flags::STRICT, 66_264)] {
            let (search, margin) = (Search::new(0.3).flags(flags), as_f32.then_some(1e-6));
            let report = check_mesh(&index, &search, margin).unwrap();
            assert_eq!(report.borderline, 84_288 - 66_264);
            assert!(report.bonds != settled);
            let report = check_mesh(&index, &search.tolerance(report.tolerance), margin).unwrap();
            assert_eq!((report.borderline, report.bonds), (0, settled));
        }
    }
}

#[test]
fn isolated_and_coincident_points_are_named() {
    let index = index_of(&[[0.0; 3], [0.3, 0.0, 0.0], [9.0; 3], [0.1 + 0.2, 0.0, 0.0], [-9.0; 3]]);
    let report = check_mesh(&index, &Search::new(1.0), None).unwrap();
    assert_eq!((report.isolated, report.first_isolated), (2, Some(2)));
    assert_eq!((report.coincident, report.first_coincident), (2, Some(1)));
    let report = check_mesh(&index, &Search::new(1.0).rows(3..5), None).unwrap();
    assert_eq!(
        (report.points, report.first_coincident, report.first_isolated),
        (2, Some(3), Some(4))
    );
    let report = check_mesh(&index_of(&[]), &Search::new(0.0), None).unwrap();
    assert_eq!((report.points, report.smallest, report.mean), (0, 0, 0.0));
}

fn random_cube(count: usize) -> Vec<[f64; 3]> {
    let mut rng = fastrand::Rng::with_seed(3);
    (0..count).map(|_| [rng.f64(), rng.f64(), rng.f64()]).collect()
}

#[track_caller]
fn assert_wrong_unit(index: &Index, search: &Search) {
    let error = check_mesh(index, search, None).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::LimitExceeded);
    assert!(error.to_string().contains("wrong unit"), "{error}");
}

/// Each of these would take from minutes to years to count.
#[test]
fn a_horizon_in_the_wrong_unit_is_refused() {
    let points = random_cube(1_000_000);
    for engine in ENGINES {
        let mut index = Index::new(&Options::new().engine(engine)).unwrap();
        index.insert(&Objects::new(&points)).unwrap();
        assert_wrong_unit(&index, &Search::new(30.0));
        assert_wrong_unit(&index, &Search::new(0.3));
    }
    let mut index = index_of(&points);
    let types = Vec::from_iter((0..points.len()).map(|k| i32::from(k >= 900_000)));
    let horizons = Vec::from_iter(types.iter().map(|&own| [0.03, 30.0][own as usize]));
    assert_wrong_unit(&index, &Search::with_horizons(&horizons, Combine::Own));
    assert_wrong_unit(&index, &Search::with_types(&types, 0, &[0.03, 30.0, 30.0, 0.03]));
    for periodic in [[true; 3], [true, false, false]] {
        index.set_box(&[1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0], &periodic).unwrap();
        for search in [Search::new(30.0), Search::new(30.0).flags(Flags::NEAREST_IMAGE)] {
            assert_wrong_unit(&index, &search);
        }
    }

    let lattice = Body::plain(3, 100).index;
    assert_wrong_unit(&lattice, &Search::new(3015.0));
    assert_wrong_unit(&lattice, &Search::new(30.15));
    let report = check_mesh(&lattice, &Search::new(3015.0).rows(0..3), None).unwrap();
    assert_eq!(report.smallest, 999_999);
}

#[test]
fn large_families_are_counted_where_that_is_quick() {
    let report = check_mesh(&index_of(&random_cube(12_000)), &Search::new(30.0), None).unwrap();
    assert_eq!((report.smallest, report.bonds), (11_999, 12_000 * 11_999));

    let mut chain = index_of(&[[0.0; 3]]);
    chain.set_box(&[1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0], &[true, false, false]).unwrap();
    assert_eq!(check_mesh(&chain, &Search::new(20_000.5), None).unwrap().bonds, 40_000);
}
