//! A guess at a lattice from about a hundred points, so that other clouds cost only microseconds.
//!
//! A mesh is numbered line by line and layer by layer. Stepping away from one point by ever longer
//! strides in that numbering therefore meets the next site, line and layer, and then farther ones.

use crate::geometry::{Vec3, greater, lesser, sub};

/// Strides grow by half each time, so this many cover any number of points both ways.
const MOST_SAMPLES: usize = 112;

/// The coordinates with their spacings, the one that changes fastest first. A spacing of zero means
/// that the points do not spread that way.
pub(super) fn axes(points: &[Vec3]) -> Option<[(usize, f64); 3]> {
    let middle = points.len() / 2;
    let strides = std::iter::successors(Some(1usize), |stride| Some(stride + stride.div_ceil(2)));
    let slots = strides.take_while(|&stride| stride <= middle);
    let slots = slots.flat_map(|stride| [middle - stride, middle + stride]);
    let (mut samples, mut len) = ([[0.0; 3]; MOST_SAMPLES], 0);
    for (sample, point) in samples.iter_mut().zip(slots.filter_map(|slot| points.get(slot))) {
        *sample = sub(*point, points[middle]).map(f64::abs);
        len += 1;
    }
    let samples = &samples[..len];
    let farthest_axis = |sample: &Vec3| sample.iter().copied().fold(0.0, greater);
    let noise = samples.iter().map(farthest_axis).fold(f64::INFINITY, lesser) / 8.0;

    let mut axes = [(0, 0.0); 3];
    for (coordinate, axis) in axes.iter_mut().enumerate() {
        let mut distances = [0.0; MOST_SAMPLES];
        distances.iter_mut().zip(samples).for_each(|(to, sample)| *to = sample[coordinate]);
        *axis = (coordinate, spacing(&mut distances[..len], noise)?);
    }
    // A slower coordinate changes no sooner either way, and later in one.
    let first_change = |&(coordinate, _): &(usize, f64)| {
        let changes = |sample: &Vec3| sample[coordinate] > noise;
        let way = |way| samples[way..].iter().step_by(2).position(changes).unwrap_or(len);
        (way(0) + way(1), coordinate)
    };
    axes.sort_unstable_by_key(first_change);
    Some(axes)
}

/// The length of which all distances are near multiples. Each one refines it for the next.
fn spacing(distances: &mut [f64], noise: f64) -> Option<f64> {
    distances.sort_unstable_by(f64::total_cmp);
    let mut distances = distances.iter().skip_while(|&&distance| distance <= noise);
    let Some(&least) = distances.next() else { return Some(0.0) };
    distances.try_fold(least, |spacing, &distance| {
        let steps = (distance / spacing).round();
        ((distance / spacing - steps).abs() <= 0.25).then_some(distance / steps)
    })
}
