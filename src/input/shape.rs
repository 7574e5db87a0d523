//! A box or an ellipsoid as a horizon, as the caller describes it, and the checks on that.

use crate::error::{Result, refuse};
use crate::geometry::{HorizonShape, IDENTITY, SKEW, dot};

/// A semi-axis lies between this many horizons and its inverse.
const MAX_SEMI_AXIS: f64 = 1e6;

/// A horizon that is a box or an ellipsoid, for searches among points.
#[derive(Clone, Copy, Debug)]
pub struct Shape<'a> {
    pub(crate) is_box: bool,
    pub(crate) semi_axes: Option<&'a [f64]>,
    pub(crate) orientation: Option<&'a [f64]>,
}

impl<'a> Shape<'a> {
    /// A box with one half width for each axis, measured in horizons.
    pub fn cuboid(semi_axes: &'a [f64]) -> Self {
        Self { is_box: true, semi_axes: Some(semi_axes), orientation: None }
    }

    /// An ellipsoid with one semi-axis for each axis, measured in horizons.
    pub fn ellipsoid(semi_axes: &'a [f64]) -> Self {
        Self { is_box: false, ..Self::cuboid(semi_axes) }
    }

    /// The direction of each semi-axis, one unit vector after another, all at right angles.
    #[must_use]
    pub fn orientation(self, directions: &'a [f64]) -> Self {
        Self { orientation: Some(directions), ..self }
    }

    pub(crate) fn horizon_shape(&self, dimension: usize) -> Result<HorizonShape> {
        let given = self.semi_axes.unwrap_or(&[1.0; 3][..dimension]);
        if given.len() != dimension {
            let len = given.len();
            refuse!(InvalidArgument, "search: semi_axes has length {len}; expected {dimension}");
        }
        for (k, &axis) in given.iter().enumerate() {
            if !(axis > 0.0 && axis.is_finite()) {
                refuse!(
                    InvalidArgument,
                    "search: semi_axes[{k}] is {axis:?}; it must be finite and above 0"
                );
            } else if !(1.0 / MAX_SEMI_AXIS..=MAX_SEMI_AXIS).contains(&axis) {
                refuse!(
                    LimitExceeded,
                    "search: semi_axes[{k}] is {axis:?} horizons; the limits are {:e} and \
                     {MAX_SEMI_AXIS:e}",
                    1.0 / MAX_SEMI_AXIS
                );
            }
        }
        let semi_axes = std::array::from_fn(|k| given[k % dimension]);
        let directions = self.directions(dimension)?;
        Ok(HorizonShape { dimension, is_box: self.is_box, semi_axes, directions })
    }

    fn directions(&self, dimension: usize) -> Result<[[f64; 3]; 3]> {
        let mut directions = [[0.0; 3]; 3];
        let Some(given) = self.orientation else {
            directions[..dimension].copy_from_slice(&IDENTITY[..dimension]);
            return Ok(directions);
        };
        let (len, expected) = (given.len(), dimension * dimension);
        if len != expected {
            refuse!(InvalidArgument, "search: orientation has length {len}; expected {expected}");
        }
        for (k, vector) in given.chunks(dimension).enumerate() {
            directions[k][..dimension].copy_from_slice(vector);
            for m in (0..=k).rev() {
                let (product, wanted) = (dot(directions[k], directions[m]), IDENTITY[k][m]);
                if !(wanted - SKEW..=wanted + SKEW).contains(&product) {
                    refuse!(
                        InvalidArgument,
                        "search: orientation must hold unit vectors at right angles, to within \
                         {SKEW:e}, but the product of vectors {m} and {k} is {product:?}"
                    );
                }
            }
        }
        Ok(directions)
    }
}
