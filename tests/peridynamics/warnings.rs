//! The likely mistakes that a surface correction names, and the right uses that it lets pass.

use nearkin::peridynamics::{Method, Surface, check_mesh, surface_warning};
use nearkin::{Engine, Index, List, Objects, Options, Search};

use crate::body::{Body, ENGINES};

const H: f64 = 0.001;

/// 12 x 12 points `H` apart, in a tilted plane if the dimension is 3.
fn plate(engine: Engine, dimension: usize) -> Index {
    let site = |k: i32| [f64::from(k % 12) * H, f64::from(k / 12) * H];
    let mut index = Index::new(&Options::new().dimension(dimension).engine(engine)).unwrap();
    let tilted = |[x, y]: [f64; 2]| vec![x, 0.6 * y, 5.0 + 0.8 * y];
    let place = |at: [f64; 2]| if dimension == 3 { tilted(at) } else { at.to_vec() };
    let points: Vec<_> = (0..144).map(site).flat_map(place).collect();
    index.insert(&Objects::interleaved(&points, dimension)).unwrap();
    index
}

#[track_caller]
fn assert_warns(index: &Index, search: &Search, surface: Surface, words: Option<&str>) {
    let mut list = List::new();
    index.family_search(search, &mut list).unwrap();
    match (surface_warning(index, &list, &surface).unwrap(), words) {
        (Some(warning), Some(words)) => assert!(warning.contains(words), "{warning}"),
        (warning, words) => assert_eq!(warning, words),
    }
}

#[test]
fn each_slip_is_named_and_its_remedy_is_not() {
    let search = Search::new(3.015 * H);
    for (engine, method) in
        ENGINES.into_iter().flat_map(|e| [(e, Method::Volume), (e, Method::Energy)])
    {
        let (flat, solid) = (plate(engine, 2), plate(engine, 3));
        let [areas, cubes, vast] = [H * H, H * H * H, 5.0 * H * H].map(|v| Surface::new(method, v));
        assert_warns(&flat, &search, areas, None);
        assert_warns(&flat, &search, cubes, Some("set thickness"));
        assert_warns(&flat, &search, cubes.thickness(H), None);
        assert_warns(&flat, &search, vast, Some("more than full"));
        assert_warns(&flat, &search, vast.thickness(5.0), None);

        assert_warns(&solid, &search, cubes, Some("dimension 2"));
        assert_warns(&solid, &search, areas, Some("dimension 2"));
        assert_warns(&solid, &search, cubes.bulk(6 * 12 + 6), None);

        let owned = search.clone().rows(0..72);
        assert_warns(&flat, &owned, areas, Some("ghosts"));
        assert_warns(&flat, &owned, areas.weights(&[1.0; 144]), None);
        assert_warns(&flat, &search.clone().rows(0..0), areas, None);
    }
}

#[test]
fn sound_lattices_get_no_warning() {
    for (dimension, side) in [(1, 30), (2, 12), (3, 9)] {
        let body = Body::plain(dimension, side);
        for horizon in [2.015, 2.5, 3.0, 3.2, 4.015] {
            for method in [Method::Volume, Method::Energy] {
                assert_warns(&body.index, &Search::new(horizon), Surface::new(method, 1.0), None);
            }
        }
    }
}

#[test]
fn the_mesh_check_gives_the_dimension_that_the_points_span() {
    let spanned =
        |index: &Index, horizon| check_mesh(index, &Search::new(horizon), None).unwrap().dimension;
    for engine in ENGINES {
        let mut index = plate(engine, 3);
        assert_eq!([3.0 * H, 3000.0 * H].map(|horizon| spanned(&index, horizon)), [2, 2]);
        // A period across the plate makes a solid of it, if bonds reach that far.
        for (period, expected) in [(H, 3), (50.0 * H, 2)] {
            let cell = [0.0, -0.8 * period, 0.6 * period, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0];
            index.set_box(&cell, &[true, false, false]).unwrap();
            assert_eq!(spanned(&index, 3.0 * H), expected);
        }
    }
    let mut index = Index::new(&Options::new()).unwrap();
    assert_eq!(spanned(&index, 1.0), 0);
    let points =
        [[1.0; 3], [1.0; 3], [2.0; 3], [3.0, 3.0, 3.000_001], [0.0, 1.0, 2.0], [0.0, 0.0, 1.0]];
    for (point, expected) in points.into_iter().zip([0, 0, 1, 1, 2, 3]) {
        index.insert(&Objects::new(&[point])).unwrap();
        assert_eq!(spanned(&index, 1.0), expected);
    }
}
