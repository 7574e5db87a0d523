//! Exports a result into the caller's own arrays, after checking that they can hold it.
//!
//! Members are first written as `i32` without gaps, at the start of their array. If the caller
//! wants them wider or padded, they are then spread out in place, from the last row down.

use std::ffi::c_void;

use super::convert::check_reserved;
use super::float_mode::in_hosts_mode;
use super::pointers::{checked, not_negative, read_struct, versioned, write_struct};
use crate::error::{Result, refuse};
use crate::list::CallerBuffer;

/// The caller's own arrays, into which rows are exported in order. Any of the three may be NULL.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nearkin_arrays {
    pub size: usize,
    /// Gets the number of members in each row.
    pub count: *mut c_void,
    /// Gets where each row begins in `members`, plus `base`. If it has room for one element more,
    /// it also gets where the last row ends.
    pub first: *mut c_void,
    /// Gets the members' ids.
    pub members: *mut c_void,
    /// The elements that `count` has room for. Likewise the next two.
    pub count_capacity: i64,
    pub first_capacity: i64,
    pub members_capacity: i64,
    /// Makes `members` a padded table, whose row `r` begins at `r * width`. Default: no gaps.
    pub width: i64,
    /// The bits in each element of `count`: 32 or 64. Default: 32. Likewise the next two.
    pub count_bits: i32,
    pub first_bits: i32,
    pub members_bits: i32,
    /// Added to each element of `first`; 1 for Fortran.
    pub base: i32,
    /// Fills the rest of each row of a padded table.
    pub padding: i32,
    /// Must be 0.
    pub reserved: i32,
    /// Set by the call, even if it fails because the arrays are too small. Likewise the next two.
    pub rows: i64,
    /// The sum of all counts.
    pub entries: i64,
    /// The greatest count.
    pub longest: i64,
}

versioned!(nearkin_arrays);

/// Runs once in an export, on the caller's thread, when `rows`, `entries` and `longest` are set. It
/// may allocate the arrays, and set their pointers, capacities and `width`; they stay the caller's
/// even if the export fails. Unless it returns 0, the export returns `NEARKIN_OUT_OF_MEMORY`.
pub type nearkin_allocate_callback =
    Option<unsafe extern "C" fn(arrays: *mut nearkin_arrays, context: *mut c_void) -> i32>;

pub(super) struct CallerArrays {
    callers: *mut nearkin_arrays,
    /// Checked by `provide`, against the counts that `finish` gets too.
    arrays: nearkin_arrays,
    allocate: nearkin_allocate_callback,
    context: *mut c_void,
    has_members: bool,
}

/// One array of the caller's, which is not null.
#[derive(Clone, Copy)]
struct Integers {
    start: *mut c_void,
    is_wide: bool,
}

impl Integers {
    fn new(start: *mut c_void, bits: i32) -> Option<Self> {
        (!start.is_null()).then_some(Self { start, is_wide: bits == 64 })
    }

    /// # Safety
    /// The array has this element, and is aligned.
    #[inline(always)]
    unsafe fn set(self, place: usize, value: i64) {
        // SAFETY: the caller vouches for it.
        unsafe {
            if self.is_wide {
                self.start.cast::<i64>().add(place).write(value);
            } else {
                self.start.cast::<i32>().add(place).write(value as i32);
            }
        }
    }
}

impl CallerArrays {
    /// # Safety
    /// As for [`read_struct`]. Before and after the callback, the struct must describe arrays that
    /// are writable, and that nobody else uses while this lives.
    pub(super) unsafe fn new(
        callers: *mut nearkin_arrays,
        allocate: nearkin_allocate_callback,
        context: *mut c_void,
        has_members: bool,
    ) -> Result<Self> {
        // SAFETY: the caller vouches for it.
        let arrays = unsafe { read_struct(callers, "arrays") }?;
        let target = Self { callers, arrays, allocate, context, has_members };
        target.check_fields().map(|()| target)
    }

    pub(super) fn may_take_members(&self) -> bool {
        self.allocate.is_some() || !self.arrays.members.is_null()
    }

    /// The start, the bits, the capacity and the name of `count`, `first` and `members`.
    fn each_array(&self) -> [(*mut c_void, i32, i64, &'static str); 3] {
        let arrays = &self.arrays;
        [
            (arrays.count, arrays.count_bits, arrays.count_capacity, "arrays: count"),
            (arrays.first, arrays.first_bits, arrays.first_capacity, "arrays: first"),
            (arrays.members, arrays.members_bits, arrays.members_capacity, "arrays: members"),
        ]
    }

    fn check_fields(&self) -> Result {
        let arrays = &self.arrays;
        not_negative(arrays.width, "arrays: width")?;
        not_negative(arrays.base.into(), "arrays: base")?;
        check_reserved(arrays.reserved, "arrays")?;
        for (start, bits, capacity, name) in self.each_array() {
            not_negative(capacity, format_args!("{name}_capacity"))?;
            match bits {
                0 | 32 | 64 if start.is_null() => {}
                0 | 32 => _ = checked(start.cast::<i32>(), name)?,
                64 => _ = checked(start.cast::<i64>(), name)?,
                _ => refuse!(InvalidArgument, "{name}_bits is {bits}; it must be 32 or 64"),
            }
        }
        Ok(())
    }

    /// The elements of `members` that the rows span.
    fn extent(&self) -> i64 {
        let nearkin_arrays { rows, entries, width, .. } = self.arrays;
        if width == 0 { entries } else { rows.saturating_mul(width) }
    }

    fn check_offsets(&self) -> Result {
        let (arrays, extent) = (&self.arrays, self.extent());
        let last = extent.saturating_add(arrays.base.into());
        if !arrays.first.is_null() && arrays.first_bits != 64 && last > i32::MAX.into() {
            refuse!(
                LimitExceeded,
                "arrays: first has 32 bits, but the rows span {extent} entries; the limit is {}. \
                 Use 64-bit offsets",
                i32::MAX - arrays.base
            );
        }
        Ok(())
    }

    fn check_room(&self) -> Result {
        let nearkin_arrays { members, rows, longest, width, .. } = self.arrays;
        if !members.is_null() && !self.has_members {
            refuse!(InvalidArgument, "arrays: members is set, but NEARKIN_COUNT_ONLY lists none");
        } else if width != 0 && width < longest {
            refuse!(
                LimitExceeded,
                "arrays: the table's width is {width}, but the longest row needs {longest}"
            );
        }
        let needs = [rows, rows, self.extent()];
        for ((start, _, capacity, name), needed) in self.each_array().into_iter().zip(needs) {
            if !start.is_null() && capacity < needed {
                refuse!(
                    LimitExceeded,
                    "{name} has room for {capacity} elements, but needs {needed}"
                );
            }
        }
        Ok(())
    }

    /// Fills the arrays, once the members are in the memory that `provide` gave for `counts`.
    pub(super) fn finish(self, counts: &[i32]) {
        let nearkin_arrays { entries, width, base, padding, .. } = self.arrays;
        assert_eq!(counts.len() as i64, self.arrays.rows);
        let [count, first, members] =
            self.each_array().map(|(start, bits, ..)| Integers::new(start, bits));
        let spread = members.filter(|members| members.is_wide || width != 0);
        let mut from = entries as usize;
        // SAFETY: `provide` found room for every row and for the extent, in aligned arrays. A
        // member never moves down, so each is read before anything is written over it.
        unsafe {
            if let Some(first) = first.filter(|_| self.arrays.first_capacity > self.arrays.rows) {
                first.set(counts.len(), self.extent().saturating_add(base.into()));
            }
            for (row, &len) in counts.iter().enumerate().rev() {
                let len = len as usize;
                from -= len;
                let to = if width == 0 { from } else { row.saturating_mul(width as usize) };
                count.inspect(|count| count.set(row, len as i64));
                first.inspect(|first| first.set(row, (to as i64).saturating_add(base.into())));
                if let Some(members) = spread {
                    let packed = members.start.cast::<i32>().add(from);
                    (len..width as usize).for_each(|k| members.set(to + k, padding.into()));
                    (0..len).rev().for_each(|k| members.set(to + k, packed.add(k).read().into()));
                }
            }
        }
    }
}

impl CallerBuffer for CallerArrays {
    fn bytes_held(&self) -> u64 {
        let held =
            if self.arrays.members.is_null() { 0 } else { self.arrays.members_capacity as u64 };
        held.saturating_mul(4)
    }

    fn provide(&mut self, counts: &[i32]) -> Result<Option<&mut [i32]>> {
        let rows = counts.len() as i64;
        let entries = counts.iter().map(|&count| i64::from(count)).sum();
        let longest = counts.iter().copied().max().unwrap_or(0).into();
        let with_sizes = |arrays| nearkin_arrays { rows, entries, longest, ..arrays };
        self.arrays = with_sizes(self.arrays);
        // SAFETY: the caller of `new` vouched for the struct.
        unsafe { write_struct(self.callers, "arrays", &self.arrays) }?;
        self.check_offsets()?;
        if let Some(allocate) = self.allocate {
            // SAFETY: the caller of `new` vouched for the callback, and for what it leaves.
            unsafe {
                if in_hosts_mode(|| allocate(self.callers, self.context)) != 0 {
                    refuse!(
                        OutOfMemory,
                        "out of memory: could not allocate arrays for {rows} rows with \
                         {entries} entries"
                    );
                }
                self.arrays = with_sizes(read_struct(self.callers, "arrays")?);
                write_struct(self.callers, "arrays", &self.arrays)?;
            }
            self.check_fields()?;
            self.check_offsets()?;
        }
        self.check_room()?;
        let members = self.arrays.members.cast::<i32>();
        // SAFETY: the array is aligned, has room for the entries, and is ours alone.
        Ok((!members.is_null())
            .then(|| unsafe { std::slice::from_raw_parts_mut(members, entries as usize) }))
    }
}
