//! That lattices are recognised. The tests of searches hold their families against the oracle.

use super::stencil::Segment;
use super::{Lattice, Stencil};
use crate::geometry::{Combine, PairTest, Pairing, Vec3};
use crate::host::Pool;

/// Numbered with the first of `order` changing fastest.
fn block(sites: [usize; 3], spacing: Vec3, order: [usize; 3]) -> Vec<Vec3> {
    let point = |mut n: usize| {
        let mut point = [0.0; 3];
        for axis in order {
            point[axis] = -7.3 + (n % sites[axis]) as f64 * spacing[axis];
            n /= sites[axis];
        }
        point
    };
    (0..sites.iter().product()).map(point).collect()
}

fn cube() -> Vec<Vec3> {
    block([20; 3], [1.0; 3], [0, 1, 2])
}

fn find(points: &[Vec3]) -> Option<Lattice> {
    Lattice::find(points, 0, &Pool::new(1), None).unwrap()
}

/// The offsets that pass, and the doubtful ones.
fn offsets(points: &[Vec3], horizon: f64) -> Option<[u32; 2]> {
    let (pairing, combine) = (Pairing::Full, Combine::Own);
    let test =
        PairTest { dimension: 3, pairing, combine, factor: 1.0, strict: false, within: false };
    let (lattice, mut segments) = (find(points)?, Vec::new());
    Stencil::new(&lattice, &test, [horizon; 2], false)?.cut(&mut segments).unwrap();
    let sum = |bits: fn(&Segment) -> u8| segments.iter().map(|s| bits(s).count_ones()).sum();
    Some([sum(|s| s.possible & !s.doubtful), sum(|s| s.doubtful)])
}

#[test]
fn blocks_are_recognised_however_they_are_numbered() {
    for sites in [[10, 11, 12], [100, 50, 1], [1, 700, 1], [2, 3, 400], [64, 2, 64]] {
        for order in [[0, 1, 2], [2, 1, 0], [1, 0, 2], [2, 0, 1]] {
            let lattice = find(&block(sites, [0.1, 0.25, 0.1], order)).expect("a lattice");
            assert!(lattice.is_ordered, "{sites:?} in the order {order:?}");
            assert!(lattice.axes.iter().all(|axis| axis.sites == sites[axis.coordinate]));
        }
    }
}

#[test]
fn a_body_with_a_hole_is_recognised() {
    let mut points = cube();
    points.retain(|[x, y, _]| x.hypot(*y) > 4.0);
    assert!(find(&points).expect("a lattice").is_ordered);
}

#[test]
fn one_stray_or_doubled_point_spoils_it() {
    for last in [[0.3, 0.3, 0.3], cube()[5], [1e9, 0.7, 0.7]] {
        let mut points = cube();
        (points[7999], points[7998][0]) = (last, points[7998][0] - 0.2);
        assert!(find(&points).is_none(), "{last:?}");
    }
}

/// Of the 122 integer points within 3 of the origin, 30 are at exactly 3.
#[test]
fn only_ties_are_doubtful() {
    assert_eq!(offsets(&cube(), 3.015), Some([122, 0]));
    assert_eq!(offsets(&cube(), 3.0), Some([92, 30]));
}
