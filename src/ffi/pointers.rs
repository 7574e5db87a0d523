//! Turns the caller's pointers into references and slices. It checks all that can be checked: null,
//! alignment, length, and the `size` of a struct.

use std::fmt::Display;
use std::ptr::NonNull;

use crate::error::{Result, refuse};

/// A struct that may be shorter or longer in the caller's header than in ours.
///
/// # Safety
/// It must begin with a `usize`, and any bytes must be a valid value of it.
pub(super) unsafe trait Versioned: Copy {
    const NAME: &str;
}

/// Declares structs [`Versioned`]. Each must be `repr(C)`, begin with its size, and hold only
/// numbers, raw pointers and optional functions.
macro_rules! versioned {
    ($($name:ident),*) => {$(
        // SAFETY: any bytes are a valid value of such fields.
        unsafe impl $crate::ffi::pointers::Versioned for $name {
            const NAME: &str = stringify!($name);
        }
    )*};
}
pub(super) use versioned;

/// No version of any struct will be longer, so a larger size was never set.
const MAX_STRUCT_SIZE: usize = 4096;

pub(super) fn checked<T>(pointer: *const T, name: &str) -> Result<NonNull<T>> {
    match NonNull::new(pointer.cast_mut()) {
        None => refuse!(InvalidArgument, "{name} is NULL"),
        Some(pointer) if pointer.is_aligned() => Ok(pointer),
        _ => refuse!(InvalidArgument, "{name} is {pointer:p}, which is not aligned for its type"),
    }
}

/// As [`checked`], for a pointer that may be null.
pub(super) fn optional<T>(pointer: *const T, name: &str) -> Result<Option<NonNull<T>>> {
    (!pointer.is_null()).then(|| checked(pointer, name)).transpose()
}

/// # Safety
/// `pointer` is null, or points to a value that nobody changes for `'a`.
pub(super) unsafe fn shared<'a, T>(pointer: *const T, name: &str) -> Result<&'a T> {
    // SAFETY: it is aligned and not null, and the caller vouches for the rest.
    checked(pointer, name).map(|pointer| unsafe { pointer.as_ref() })
}

/// # Safety
/// `pointer` is null, or points to `len` values that nobody changes for `'a`.
pub(super) unsafe fn array<'a, T>(pointer: *const T, len: usize, name: &str) -> Result<&'a [T]> {
    if len == 0 {
        return Ok(&[]);
    } else if std::alloc::Layout::array::<T>(len).is_err() {
        refuse!(InvalidArgument, "{name} would have {len} elements, more than memory can hold");
    }
    // SAFETY: it is aligned and not null, and the caller vouches for the rest.
    checked(pointer, name)
        .map(|pointer| unsafe { std::slice::from_raw_parts(pointer.as_ptr(), len) })
}

/// # Safety
/// As for [`array()`].
pub(super) unsafe fn optional_array<'a, T>(
    pointer: *const T,
    len: usize,
    name: &str,
) -> Result<Option<&'a [T]>> {
    // SAFETY: the caller vouches for it.
    (!pointer.is_null()).then(|| unsafe { array(pointer, len, name) }).transpose()
}

pub(super) fn not_negative(value: i64, name: impl Display) -> Result<usize> {
    if value < 0 {
        refuse!(InvalidArgument, "{name} is {value}; it must not be negative");
    }
    Ok(usize::try_from(value).unwrap_or(usize::MAX))
}

/// A number of objects.
pub(super) fn count(count: i64, name: impl Display) -> Result<usize> {
    if count > i32::MAX.into() {
        refuse!(LimitExceeded, "{name} is {count}; the limit is {}", i32::MAX);
    }
    not_negative(count, name)
}

/// # Safety
/// `pointer` is null, or points to a `usize`.
unsafe fn size_of_caller<T: Versioned>(pointer: *const T, name: &str) -> Result<usize> {
    // SAFETY: the caller vouches for it.
    let size = *unsafe { shared(pointer.cast::<usize>(), name) }?;
    // A size that leaves room for no field is likely to be the `sizeof` of a pointer.
    if !(size_of::<usize>() + 1..=MAX_STRUCT_SIZE).contains(&size) || size % 4 != 0 {
        refuse!(
            InvalidArgument,
            "{name}: size is {size}; set it to sizeof({0}), as NEARKIN_INIT({0}) does",
            T::NAME
        );
    }
    Ok(size)
}

/// Reads a struct. Fields that the caller lacks are zero, and those that we lack must be.
///
/// # Safety
/// `pointer` is null, or points to as many bytes as its first field says.
pub(super) unsafe fn read_struct<T: Versioned>(pointer: *const T, name: &str) -> Result<T> {
    // SAFETY: the caller vouches for `size` bytes; ours has room for those copied, and any will do.
    unsafe {
        let bytes =
            std::slice::from_raw_parts(pointer.cast::<u8>(), size_of_caller(pointer, name)?);
        let (known, unknown) = bytes.split_at(bytes.len().min(size_of::<T>()));
        if let Some(place) = unknown.iter().position(|&byte| byte != 0) {
            refuse!(
                InvalidArgument,
                "{name}: size is {}, and byte {} sets a field unknown to this version of the \
                 library",
                bytes.len(),
                known.len() + place
            );
        }
        let mut value: T = std::mem::zeroed();
        std::ptr::copy_nonoverlapping(known.as_ptr(), (&raw mut value).cast(), known.len());
        Ok(value)
    }
}

/// Writes the fields after `size` that the caller has, and zeros those that we lack.
///
/// # Safety
/// `pointer` is null, or points to as many writable bytes as its first field says.
pub(super) unsafe fn write_struct<T: Versioned>(pointer: *mut T, name: &str, value: &T) -> Result {
    // SAFETY: the caller vouches for `size` bytes, no more are written, nor more read than ours.
    unsafe {
        let size = size_of_caller(pointer, name)?;
        let (head, known) = (size_of::<usize>(), size.min(size_of::<T>()));
        let (from, to) = (std::ptr::from_ref(value).cast::<u8>(), pointer.cast::<u8>());
        std::ptr::copy_nonoverlapping(from.add(head), to.add(head), known - head);
        to.add(known).write_bytes(0, size - known);
    }
    Ok(())
}
