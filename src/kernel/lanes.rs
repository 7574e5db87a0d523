//! Rows or candidates in `f32`, one array for each of their numbers.

use crate::error::Result;
use crate::host::memory::TryGrow;
use crate::simd::{MAX_LANES, Vector};

// The fields. A form uses the first few; `X + a` and `HALF_WIDTH + a` are those of axis `a`.
pub(super) const X: usize = 0;
/// An `i32`.
pub(super) const ID: usize = 3;
/// An `i32`. It leads a candidate back to its entry and image, and is a row's place in the group.
pub(super) const SOURCE: usize = 4;
/// With as much of the horizon as adds to it.
pub(super) const RADIUS: usize = 5;
/// The horizon, where the pair takes the greater or the lesser of two.
pub(super) const HORIZON: usize = 6;
/// A candidate's own error bound.
pub(super) const ERROR: usize = 7;
pub(super) const HALF_WIDTH: usize = 8;
pub(super) const FIELDS: usize = 11;

/// One vector of each field.
pub(super) type Block<V> = [<V as Vector>::F; FIELDS];

#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Line([f32; MAX_LANES]);

#[derive(Default)]
pub(super) struct Lanes {
    memory: Vec<Line>,
    fields: usize,
    /// The values in each field's array: at least one vector more than `len`.
    stride: usize,
    len: usize,
}

impl Lanes {
    /// Empties it, with room for `capacity` objects of `fields` fields.
    #[inline]
    pub(super) fn reset(&mut self, fields: usize, capacity: usize) -> Result {
        // An odd number of lines keeps the fields out of each other's cache sets.
        let lines = (capacity.div_ceil(MAX_LANES) + 1) | 1;
        if self.memory.len() < fields * lines {
            self.memory.clear();
            (self.fields, self.len) = (0, 0);
            self.memory.try_resize(fields * lines, Line([0.0; MAX_LANES]))?;
        }
        (self.fields, self.stride, self.len) = (fields, lines * MAX_LANES, 0);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// Sets the length; new objects hold any numbers.
    pub(super) fn set_len(&mut self, len: usize) {
        assert!(len + MAX_LANES <= self.stride);
        self.len = len;
    }

    /// One field of every object, and of the padding after them.
    #[inline(always)]
    pub(super) fn field(&self, field: usize) -> &[f32] {
        assert!(field < self.fields);
        // SAFETY: `memory` holds `fields * stride` values.
        unsafe {
            std::slice::from_raw_parts(
                self.memory.as_ptr().cast::<f32>().add(field * self.stride),
                self.stride,
            )
        }
    }

    /// The first `fields` fields of one object, and zeros.
    #[inline(always)]
    pub(super) fn get(&self, fields: usize, place: usize) -> [f32; FIELDS] {
        assert!(fields <= self.fields && place < self.len);
        let mut values = [0.0; FIELDS];
        for field in 0..fields {
            // SAFETY: the field exists, and is longer than `len`.
            values[field] =
                unsafe { *self.memory.as_ptr().cast::<f32>().add(field * self.stride + place) };
        }
        values
    }

    /// All the fields; those that it does not have are empty.
    pub(super) fn fields_mut(&mut self) -> [&mut [f32]; FIELDS] {
        // SAFETY: `memory` holds `fields * stride` values.
        let all = unsafe {
            std::slice::from_raw_parts_mut(
                self.memory.as_mut_ptr().cast(),
                self.fields * self.stride,
            )
        };
        let mut fields = all.chunks_exact_mut(self.stride.max(1));
        std::array::from_fn(|_| fields.next().unwrap_or_default())
    }

    /// The vectors that hold its objects, of the first `fields` fields.
    #[inline(always)]
    pub(super) fn blocks<V: Vector>(&self, v: V, fields: usize) -> Blocks<'_, V> {
        assert!(fields <= self.fields);
        Blocks { v, memory: &self.memory, fields, stride: self.stride, len: self.len, at: 0 }
    }

    /// Replaces some fields of each vector with what `change` makes of the first `fields`.
    #[inline(always)]
    pub(super) fn rewrite<V: Vector, const N: usize>(
        &mut self,
        v: V,
        fields: usize,
        changed: [usize; N],
        change: impl Fn(&Block<V>) -> [V::F; N],
    ) {
        assert!(fields <= self.fields && changed.iter().all(|&field| field < self.fields));
        let (start, stride) = (self.memory.as_mut_ptr().cast::<f32>(), self.stride);
        for at in (0..self.len).step_by(V::LANES) {
            // SAFETY: the fields exist, and each has a whole vector from any place below `len`.
            unsafe {
                let values = change(&load(v, start.add(at), stride, fields));
                for k in 0..N {
                    v.store(start.add(changed[k] * stride + at), values[k]);
                }
            }
        }
    }

    /// Fills the first `fields` fields of an empty `Lanes`.
    #[inline(always)]
    pub(super) fn appender<V: Vector>(&mut self, v: V, fields: usize) -> Appender<'_, V> {
        assert!(fields <= self.fields && self.len == 0);
        let (start, stride) = (self.memory.as_mut_ptr().cast(), self.stride);
        Appender { v, start, fields, stride, len: 0, total: &mut self.len }
    }

    /// Fills the rest of the last vector of one field.
    #[inline(always)]
    pub(super) fn pad<V: Vector>(&mut self, v: V, field: usize, value: f32) {
        assert!(field < self.fields);
        // SAFETY: the field exists, and has a whole vector from `len` on.
        unsafe {
            v.store(
                self.memory.as_mut_ptr().cast::<f32>().add(field * self.stride + self.len),
                v.splat(value),
            )
        }
    }
}

/// # Safety
/// Each of the `fields` must have a whole vector at `start`.
#[inline(always)]
unsafe fn load<V: Vector>(v: V, start: *const f32, stride: usize, fields: usize) -> Block<V> {
    let mut block = [v.splat(0.0); FIELDS];
    for field in 0..fields {
        // SAFETY: the caller vouches for it.
        block[field] = unsafe { v.load(start.add(field * stride)) };
    }
    block
}

/// Yields each vector's place and fields. Fields that nobody reads are never loaded.
pub(super) struct Blocks<'a, V> {
    v: V,
    memory: &'a [Line],
    fields: usize,
    stride: usize,
    len: usize,
    at: usize,
}

impl<V: Vector> Iterator for Blocks<'_, V> {
    type Item = (usize, Block<V>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let at = self.at;
        if at >= self.len {
            return None;
        }
        self.at += V::LANES;
        // SAFETY: the fields exist, and each has a whole vector from any place below `len`.
        Some((at, unsafe {
            load(self.v, self.memory.as_ptr().cast::<f32>().add(at), self.stride, self.fields)
        }))
    }
}

pub(super) struct Appender<'a, V> {
    v: V,
    start: *mut f32,
    fields: usize,
    stride: usize,
    len: usize,
    total: &'a mut usize,
}

impl<V: Vector> Appender<'_, V> {
    /// Appends the objects in `mask`.
    #[inline(always)]
    pub(super) fn push(&mut self, mask: u32, block: &Block<V>) {
        assert!(self.len + MAX_LANES <= self.stride);
        for field in 0..self.fields {
            // SAFETY: the field exists, and has a whole vector from `len` on.
            unsafe {
                self.v.compress(self.start.add(field * self.stride + self.len), mask, block[field])
            }
        }
        self.len += self.v.count(mask);
    }

    #[inline(always)]
    pub(super) fn finish(self) {
        assert!(self.len + MAX_LANES <= self.stride);
        *self.total = self.len;
    }
}
