//! kiddo's immutable k-d tree, its fastest, behind one C function.

use std::num::NonZero;
use std::slice;

use kiddo::{ImmutableKdTree, SquaredEuclidean};

/// Builds a tree of `points` and finds the `k` nearest of each, taking them in the order of the
/// tree's leaves or of the input. Row `r` is about point `ids[r]`. Returns whether it succeeded.
///
/// # Safety
///
/// `points` and `ids` must hold `count` elements, and `members` `count * k`. None may overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kiddo_nearest(
    points: *const [f64; 3],
    count: usize,
    k: usize,
    in_leaf_order: bool,
    ids: *mut u32,
    members: *mut u32,
) -> bool {
    // SAFETY: the caller promises these lengths, and that the arrays are apart.
    let (points, ids, members) = unsafe {
        (
            slice::from_raw_parts(points, count),
            slice::from_raw_parts_mut(ids, count),
            slice::from_raw_parts_mut(members, count * k),
        )
    };
    let (Some(k), Ok(tree)) = (NonZero::new(k), ImmutableKdTree::new_from_slice(points)) else {
        return false;
    };

    let mut scratch = tree.create_scratch::<SquaredEuclidean<f64>>();
    let queries: Box<dyn Iterator<Item = (u32, [f64; 3])>> = if in_leaf_order {
        Box::new(tree.iter())
    } else {
        Box::new((0..).zip(points.iter().copied()))
    };
    let rows = ids.iter_mut().zip(members.chunks_exact_mut(k.get()));
    for ((id, point), (row_id, row)) in queries.zip(rows) {
        let query = tree.query(&point).nearest_n::<SquaredEuclidean<f64>>(k);
        *row_id = id;
        for (member, neighbour) in row.iter_mut().zip(query.with_scratch(&mut scratch).execute()) {
            *member = neighbour.item;
        }
    }
    true
}
