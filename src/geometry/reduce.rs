//! Lattice reduction: the same lattice from vectors that are short and nearly at right angles.
//!
//! A sheared cell can be thinner than its vectors by any factor, and a search would visit that
//! many more images. A reduced cell's heights are at least half its vectors' lengths.

use super::{Vec3, combination, dot, length, zip};

/// The largest multiple of a caller's vector that a reduced vector may hold.
pub(super) const MAX_SHEAR: f64 = (1 << 20) as f64;

/// Removes from `vector` its parts along the orthonormal `axes`.
pub(super) fn across(mut vector: Vec3, axes: &[Vec3]) -> Vec3 {
    // The second round removes what rounding left of the first.
    for &axis in axes.iter().chain(axes) {
        let along = dot(vector, axis);
        vector = zip(vector, axis, |v, a| v - along * a);
    }
    vector
}

pub(super) fn unit(vector: Vec3) -> Vec3 {
    let length = length(vector);
    vector.map(|v| v / length)
}

/// Orthonormal axes for up to three vectors, and each vector's height above those before it.
pub(super) fn orthogonalise(vectors: &[Vec3]) -> ([Vec3; 3], Vec3) {
    let (mut axes, mut heights) = ([[0.0; 3]; 3], [0.0; 3]);
    for (m, &vector) in vectors.iter().enumerate() {
        let rest = across(vector, &axes[..m]);
        (axes[m], heights[m]) = (unit(rest), length(rest));
    }
    (axes, heights)
}

/// Reduces the lattice whose vectors are the whole-number `recipes` over `vectors`, by changing
/// the recipes. Returns false if that would take a multiple above [`MAX_SHEAR`].
pub(super) fn reduce(vectors: &[Vec3; 3], recipes: &mut [Vec3]) -> bool {
    let vector = |recipe: Vec3| combination(recipe, vectors);
    // Each round shortens a vector, and a bounded recipe has finitely many values.
    loop {
        recipes.sort_unstable_by(|&a, &b| length(vector(a)).total_cmp(&length(vector(b))));
        let mut basis = [[0.0; 3]; 3];
        for (m, &recipe) in recipes.iter().enumerate() {
            basis[m] = vector(recipe);
        }
        let (axes, heights) = orthogonalise(&basis[..recipes.len()]);
        let shortened = (1..recipes.len()).find_map(|m| {
            let mut recipe = recipes[m];
            for k in (0..m).rev() {
                let times = (dot(vector(recipe), axes[k]) / heights[k]).round();
                recipe = zip(recipe, recipes[k], |own, other| own - times * other);
            }
            (length(vector(recipe)) < 0.999 * length(basis[m])).then_some((m, recipe))
        });
        match shortened {
            None => return true,
            Some((_, recipe)) if recipe.iter().any(|times| times.abs() > MAX_SHEAR) => {
                return false;
            }
            Some((m, recipe)) => recipes[m] = recipe,
        }
    }
}
