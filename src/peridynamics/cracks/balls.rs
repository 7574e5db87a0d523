//! Tests a segment from the origin against many bounding spheres at once, in `f32` vectors. The
//! caller enlarges the spheres to allow for rounding.

use crate::error::Result;
use crate::host::memory::TryGrow;
use crate::simd::{MAX_LANES, Simd, Vector, with_vector};

#[derive(Default)]
pub(crate) struct Balls {
    /// The centres by axis, then the radii. Each is padded by one SIMD vector.
    columns: [Vec<f32>; 4],
    len: usize,
}

impl Balls {
    /// Makes room for `len`, which must then each be set.
    pub(crate) fn resize(&mut self, len: usize) -> Result {
        for column in &mut self.columns {
            column.try_resize(column.len().max(len + MAX_LANES), 0.0)?;
        }
        self.len = len;
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, place: usize, centre_and_radius: [f32; 4]) {
        self.columns.iter_mut().zip(centre_and_radius).for_each(|(to, value)| to[place] = value);
    }

    /// Whether `is_hit` is true for the place of any ball that the line to `end` meets.
    #[inline]
    pub(crate) fn any_along(
        &self,
        simd: Simd,
        end: [f32; 3],
        is_hit: impl FnMut(usize) -> bool,
    ) -> bool {
        with_vector!(simd, v => v.enabled(#[inline(always)] || self.any_with(v, end, is_hit)))
    }

    #[inline(always)]
    fn any_with<V: Vector>(
        &self,
        v: V,
        [dx, dy, dz]: [f32; 3],
        mut is_hit: impl FnMut(usize) -> bool,
    ) -> bool {
        let per_square = v.splat(-1.0 / (dx * dx + dy * dy + dz * dz).max(1e-20));
        let (dx, dy, dz) = (v.splat(dx), v.splat(dy), v.splat(dz));
        let padded = self.len.next_multiple_of(V::LANES);
        let [xs, ys, zs, radii] = &self.columns;
        let (xs, ys) = (xs[..padded].chunks_exact(V::LANES), ys[..padded].chunks_exact(V::LANES));
        let (zs, radii) =
            (zs[..padded].chunks_exact(V::LANES), radii[..padded].chunks_exact(V::LANES));
        for (block, ((x, y), (z, radius))) in xs.zip(ys).zip(zs.zip(radii)).enumerate() {
            let (x, y, z, radius) =
                (v.load_f32(x), v.load_f32(y), v.load_f32(z), v.load_f32(radius));
            // The share of the line, negated, at which it is nearest to the centre.
            let t = v.mul(v.mul_add(x, dx, v.mul_add(y, dy, v.mul(z, dz))), per_square);
            let t = v.max(v.min(t, v.splat(0.0)), v.splat(-1.0));
            let (x, y, z) = (v.mul_add(t, dx, x), v.mul_add(t, dy, y), v.mul_add(t, dz, z));
            let square = v.mul_add(x, x, v.mul_add(y, y, v.mul(z, z)));
            let mut met = v.negative(v.sub(square, v.mul(radius, radius)));
            while met != 0 {
                let place = block * V::LANES + met.trailing_zeros() as usize;
                if place < self.len && is_hit(place) {
                    return true;
                }
                met &= met - 1;
            }
        }
        false
    }
}
