//! Finds how many dimensions the points really span, to detect a flat body in a 3D index.

use crate::Index;
use crate::error::Result;
use crate::geometry::{Vec3, dot, length, lesser, sub, zip};

/// Points are flat along a direction if they spread by less than this share of the horizon, or of
/// their greatest spread.
const THIN: f64 = 0.01;

/// 2 for a plate in any plane, 1 for a line, and 0 for a single place. A periodic vector that bonds
/// can span counts as a direction. `horizons` are the least and the greatest.
pub(super) fn spanned_dimension(index: &Index, [mut least, greatest]: [f64; 2]) -> Result<usize> {
    let stored = &index.fetched()?.stored;
    let Some((&origin, others)) = stored.shapes.positions().split_first() else { return Ok(0) };
    let periods = (0..stored.cell.periodic_axes())
        .map(|m| stored.cell.offset(std::array::from_fn(|k| (k == m).into())))
        .filter(|&period| length(period) <= greatest);
    // Gram-Schmidt with pivoting: each step takes the vector with the longest remainder.
    let mut directions = [[0.0; 3]; 3];
    for found in 0..index.dimension() {
        let without = |d: Vec3, &e: &Vec3| zip(d, e, |x, along| x - dot(d, e) * along);
        let vectors = others.iter().map(|&x| sub(x, origin)).chain(periods.clone());
        let rests = vectors.map(|d| directions[..found].iter().fold(d, without));
        let longest = rests.fold([0.0; 3], |a, b| if dot(b, b) > dot(a, a) { b } else { a });
        let spread = length(longest);
        if found == 0 {
            least = lesser(least, spread);
        }
        if spread <= THIN * least {
            return Ok(found);
        }
        directions[found] = longest.map(|x| x / spread);
    }
    Ok(index.dimension())
}
