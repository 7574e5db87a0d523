//! The calls and views for solvers whose data is on a GPU.

use std::ffi::c_void;

use super::constants::nearkin_status;
use super::guard::guard;
use super::handles::{self, nearkin_index};
use super::structs::nearkin_view;
use crate::gpu::{DeviceList, Stream};

/// Makes the CUDA engine queue its work on `stream`, after the work that is already there. `stream`
/// is a `cudaStream_t` or `CUstream` of the device's primary context. Each call still returns only
/// when its own work has ended. The stream stays the caller's, and must last while calls use it.
/// NULL, the default, is the legacy default stream.
///
/// Alone. Constant time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_set_cuda_stream(
    index: *mut nearkin_index,
    stream: *mut c_void,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers and the stream are what these calls require.
    guard(|| unsafe { handles::index_mut(index)?.set_cuda_stream(Stream::from_raw(stream)) })
}

pub(super) fn view_of(&DeviceList { rows, entries, arrays }: &DeviceList) -> nearkin_view {
    nearkin_view {
        size: size_of::<nearkin_view>(),
        rows: rows as i64,
        entries: entries as i64,
        extent: if arrays.members.0 == 0 { 0 } else { entries as i64 },
        ids: arrays.ids.0 as *const i32,
        first: arrays.first.0 as *const i64,
        count: arrays.count.0 as *const i32,
        members: arrays.members.0 as *const i32,
        shifts: arrays.shifts.0 as *const i32,
        distances: arrays.distances.0 as *const f64,
        vectors: arrays.vectors.0 as *const f64,
        rebuilt: 1,
        reserved: 0,
    }
}
