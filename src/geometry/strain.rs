//! The linear map that takes one periodic cell to another.

use super::{Vec3, combination, dot, greater};

/// The map is the identity plus this matrix, which is held by rows.
#[derive(Clone, Copy, Default)]
pub(crate) struct Strain([Vec3; 3]);

impl Strain {
    pub(crate) fn is_identity(&self) -> bool {
        self.0 == [[0.0; 3]; 3]
    }

    /// How far the map moves `x`.
    #[inline(always)]
    pub(crate) fn of(&self, x: Vec3) -> Vec3 {
        [dot(self.0[0], x), dot(self.0[1], x), dot(self.0[2], x)]
    }

    /// The inverse map moves no vector by more than this share of its length. `None` for a map that
    /// is far from the identity.
    ///
    /// If the matrix `D` has norm `n < 1`, that share is at most `n / (1 - n)`. And `n²` is the
    /// greatest eigenvalue of `D Dᵀ`, which is at most its greatest sum of magnitudes along a row.
    pub(crate) fn bound(&self) -> Option<f64> {
        if !self.0.as_flattened().iter().all(|entry| entry.abs() < 0.5) {
            return None;
        }
        let sums = self.0.map(|row| self.of(row).iter().map(|entry| entry.abs()).sum());
        let norm = sums.into_iter().fold(0.0, greater).sqrt();
        (norm < 0.5).then(|| norm / (1.0 - norm))
    }

    /// The map that moves each of three vectors by its `change`, given their duals.
    pub(super) fn from_changes(changes: &[Vec3; 3], duals: &[Vec3; 3]) -> Self {
        Self(std::array::from_fn(|axis| combination(changes.map(|change| change[axis]), duals)))
    }
}
