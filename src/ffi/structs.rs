//! The structs of indexes, searches and lists. Like all in the header, they only grow at the end,
//! and have no hidden padding.

use std::ffi::c_void;

use super::pointers::versioned;

/// The settings of an index.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nearkin_options {
    pub size: usize,
    /// 1, 2 or 3. Default: 3.
    pub dimension: i32,
    /// A `NEARKIN_ENGINE_` constant.
    pub engine: i32,
    /// The number of threads, the caller's included. Default: `OMP_NUM_THREADS`, else the CPUs this
    /// process may use.
    pub threads: i32,
    /// Where automatic ids begin.
    pub first_id: i32,
    /// The most bytes that one result may take. Default: what the machine or its cgroup can give.
    pub memory_limit: i64,
    /// How much wider than its cell an octree's loose cell is, as a share of the cell's width, up
    /// to 4. Default: 0.999.
    pub expansion: f64,
    /// Which GPU the CUDA engine uses, as `cudaSetDevice` numbers them.
    pub device: i32,
    /// Must be 0.
    pub reserved: i32,
}

/// Points, spheres or boxes in the caller's arrays. Coordinates and sizes need not be aligned.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nearkin_objects {
    pub size: usize,
    /// With 0, all pointers may be NULL.
    pub count: i64,
    /// One pointer per axis, or `x` alone with the axes interleaved.
    pub x: *const c_void,
    pub y: *const c_void,
    pub z: *const c_void,
    /// Bytes from one object's coordinate to the next one's; may be negative. Default: packed.
    pub stride: i64,
    /// Packed. NULL: an insert numbers the objects; an update takes all, by ascending id.
    pub ids: *const i32,
    /// One per object, for spheres. NULL: none on insert, unchanged on update.
    pub radii: *const c_void,
    /// One per axis for each object, for boxes. NULL: none on insert, unchanged on update.
    pub half_widths: *const c_void,
    /// Bytes from one object's radius to the next one's. Default: packed.
    pub radii_stride: i64,
    /// Bytes from one object's half widths to the next one's. Default: packed.
    pub half_widths_stride: i64,
    /// `NEARKIN_F64` or `NEARKIN_F32`, of the coordinates, radii and half widths.
    pub precision: i32,
    /// Not 0: the coordinates, radii and half widths are in the memory of the CUDA engine's GPU,
    /// and aligned. `ids` is always in the host's.
    pub on_device: i32,
}

/// A search: the horizon (cutoff), and what to list within it.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nearkin_search {
    pub size: usize,
    /// The cutoff distance. Zero is no default here: it lists objects that touch.
    pub horizon: f64,
    /// In place of `horizon`: one per object by ascending id, or one per query.
    pub horizons: *const f64,
    /// A `NEARKIN_COMBINE_` constant: how the two horizons of a pair make one.
    pub combine: i32,
    /// `NEARKIN_HALF`, `NEARKIN_SORTED` and so on, joined by `|`.
    pub flags: u32,
    /// Relative, and below 1. Widens the horizon, or narrows it with `NEARKIN_STRICT`.
    pub tolerance: f64,
    /// Makes a Verlet list of the pairs within horizon + skin. Later calls with the same list keep
    /// them for as long as no other pair can have come within the horizon.
    pub skin: f64,
    /// With `NEARKIN_ROW_RANGE`: the first row to list, counted from 0.
    pub first_row: i64,
    /// With `NEARKIN_ROW_RANGE`: the number of rows to list.
    pub row_count: i64,
    /// For a family search: one type per object by ascending id, from `first_type` up.
    pub types: *const i32,
    /// With `types`, in place of `horizon`: `type_count` x `type_count` horizons, symmetric. A
    /// negative one switches its pair of types off.
    pub type_horizons: *const f64,
    pub type_count: i32,
    /// The least type, whose horizons come first.
    pub first_type: i32,
    /// For a family search: two ids for each pair that is not listed, either way round. It loses
    /// every periodic image, or with `NEARKIN_EVERY_IMAGE` only the minimum image.
    pub excluded: *const i32,
    /// The number of those pairs.
    pub excluded_count: i64,
    /// With `shape`: one number per axis, measured in horizons. Default: all 1.
    pub semi_axes: *const f64,
    /// With `shape`: the direction of each semi-axis, one unit vector after another, all at right
    /// angles. Default: the coordinate axes.
    pub orientation: *const f64,
    /// A `NEARKIN_SHAPE_` constant. For any but the sphere, objects and queries must be points.
    pub shape: i32,
    /// Must be 0.
    pub reserved: i32,
}

/// The arrays of a list. They are the list's own, and valid until it is used again or destroyed.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nearkin_view {
    pub size: usize,
    pub rows: i64,
    /// The sum of `count`.
    pub entries: i64,
    /// The length of `members`, and so of any array parallel to it.
    pub extent: i64,
    /// The id of each row. Objects ascend; queries keep their order.
    pub ids: *const i32,
    /// Row `r` is `members[first[r]]` to `members[first[r] + count[r] - 1]`. Unless the search had
    /// `NEARKIN_ANY_ORDER`, rows lie in order without gaps, and row `r` ends at `first[r + 1]`.
    pub first: *const i64,
    pub count: *const i32,
    /// Ids. NULL with `NEARKIN_COUNT_ONLY`. After a search without a skin, the caller may cast
    /// `const` away and overwrite a row's members. The list may then only be searched into or
    /// destroyed.
    pub members: *const i32,
    /// One number per axis for each member. NULL without `NEARKIN_SHIFTS`.
    pub shifts: *const i32,
    /// One number for each member. NULL without `NEARKIN_DISTANCES`.
    pub distances: *const f64,
    /// One number per axis for each member. NULL without `NEARKIN_VECTORS`.
    pub vectors: *const f64,
    /// 0 if the Verlet list was kept, and 1 if the call searched anew.
    pub rebuilt: i32,
    /// Is 0.
    pub reserved: i32,
}

versioned!(nearkin_options, nearkin_objects, nearkin_search, nearkin_view);
