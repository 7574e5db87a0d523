//! One entry of a list, and the parallel arrays in which entries are stored.

use crate::geometry::{Shift, Vec3, dot};

/// One entry of a list.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hit {
    pub id: i32,
    pub shift: Shift,
    pub vector: Vec3,
}

impl Hit {
    /// Orders the images of one member, with the minimum image first. On a tie the lower id's row
    /// takes the least shift, and the other row its negative.
    #[inline]
    pub(crate) fn image_order(&self, member_is_lower: bool) -> (u64, Shift) {
        let sign = if member_is_lower { -1 } else { 1 };
        (dot(self.vector, self.vector).to_bits(), self.shift.map(|shift| sign * shift))
    }
}

/// A row whose members are known.
#[derive(Clone, Copy)]
pub(crate) struct RowCount {
    /// Its place in the list.
    pub number: u32,
    pub count: u32,
}

/// The memory of some entries. Arrays that the list does not have are empty.
#[derive(Default)]
pub(crate) struct Arrays<'a> {
    pub members: &'a mut [i32],
    pub shifts: &'a mut [i32],
    pub distances: &'a mut [f64],
    pub vectors: &'a mut [f64],
}

impl Arrays<'_> {
    /// Fills them, in `D` dimensions.
    #[inline]
    pub(super) fn store<const D: usize>(self, hits: impl Iterator<Item = Hit>) {
        let (shifts, vectors) =
            (self.shifts.as_chunks_mut::<D>().0, self.vectors.as_chunks_mut::<D>().0);
        for (k, (member, hit)) in self.members.iter_mut().zip(hits).enumerate() {
            *member = hit.id;
            if let Some(shift) = shifts.get_mut(k) {
                shift.copy_from_slice(&hit.shift[..D]);
            }
            if let Some(distance) = self.distances.get_mut(k) {
                *distance = dot(hit.vector, hit.vector).sqrt();
            }
            if let Some(vector) = vectors.get_mut(k) {
                vector.copy_from_slice(&hit.vector[..D]);
            }
        }
    }
}
