//! The header's constants. Their values never change.

/// `NEARKIN_OK`, or why a call failed. `nearkin_last_error` then says more.
pub type nearkin_status = i32;

/// The call succeeded.
pub const NEARKIN_OK: i32 = 0;
/// An argument is invalid, such as a null pointer, a NaN or an unknown id.
pub const NEARKIN_INVALID_ARGUMENT: i32 = 1;
/// The call needs more memory than the machine, or `memory_limit`, allows.
pub const NEARKIN_OUT_OF_MEMORY: i32 = 2;
/// The input is past one of the documented limits.
pub const NEARKIN_LIMIT_EXCEEDED: i32 = 3;
/// This build or this machine lacks what was asked for.
pub const NEARKIN_UNAVAILABLE: i32 = 4;
/// A fault in the library.
pub const NEARKIN_INTERNAL_ERROR: i32 = 5;

/// Picks an engine from the objects and the calls made so far, and may switch later.
pub const NEARKIN_ENGINE_AUTO: i32 = 0;
/// Brute force: tests every pair.
pub const NEARKIN_ENGINE_BRUTE: i32 = 1;
/// A region partition (cell list), rebuilt after each change.
pub const NEARKIN_ENGINE_GRID: i32 = 2;
/// A balanced k-d tree, rebuilt after each change.
pub const NEARKIN_ENGINE_KDTREE: i32 = 3;
/// A periodic R-tree, changed in place.
pub const NEARKIN_ENGINE_RTREE: i32 = 4;
/// A loose octree with an update memo, changed in place.
pub const NEARKIN_ENGINE_OCTREE: i32 = 5;
/// The octree on an NVIDIA GPU. It needs a CUDA build, and `NEARKIN_ENGINE_AUTO` never picks
/// it.
pub const NEARKIN_ENGINE_CUDA_OCTREE: i32 = 6;

/// Coordinates and sizes are `double`.
pub const NEARKIN_F64: i32 = 0;
/// Coordinates and sizes are `float`, and are widened before any arithmetic.
pub const NEARKIN_F32: i32 = 1;

/// The horizon is a sphere, or a disk in two dimensions.
pub const NEARKIN_SHAPE_SPHERE: i32 = 0;
/// The horizon is a box whose half widths are the horizon times `semi_axes`.
pub const NEARKIN_SHAPE_BOX: i32 = 1;
/// The horizon is an ellipsoid whose semi-axes are the horizon times `semi_axes`.
pub const NEARKIN_SHAPE_ELLIPSOID: i32 = 2;

/// Each row uses its own horizon, so the list need not be symmetric.
pub const NEARKIN_COMBINE_OWN: i32 = 0;
/// A pair's horizon is the greater of the two.
pub const NEARKIN_COMBINE_MAX: i32 = 1;
/// A pair's horizon is the lesser of the two.
pub const NEARKIN_COMBINE_MIN: i32 = 2;
/// A pair's horizon is half the sum of the two.
pub const NEARKIN_COMBINE_MEAN: i32 = 3;

/// A half list: each pair once, in the row of the lower id.
pub const NEARKIN_HALF: u32 = 1;
/// Members ascend by id, then by shift.
pub const NEARKIN_SORTED: u32 = 2;
/// Changes nothing: rows lie in order without gaps unless `NEARKIN_ANY_ORDER` is set.
pub const NEARKIN_CSR: u32 = 4;
/// Lists only pairs closer than the horizon. By default, pairs exactly at it are listed too.
pub const NEARKIN_STRICT: u32 = 8;
/// Counts and their total, no members.
pub const NEARKIN_COUNT_ONLY: u32 = 16;
/// Also the periodic shift of each member.
pub const NEARKIN_SHIFTS: u32 = 32;
/// Also the distance between centres.
pub const NEARKIN_DISTANCES: u32 = 64;
/// Also the vector from the row's centre to the member's.
pub const NEARKIN_VECTORS: u32 = 128;
/// The minimum image convention: at most one entry per pair of objects, and none for an object with
/// itself.
pub const NEARKIN_NEAREST_IMAGE: u32 = 256;
/// For `nearkin_query_range`: only objects wholly inside the query.
pub const NEARKIN_WITHIN: u32 = 512;
/// Only the rows `first_row` to `first_row + row_count - 1`, which may be none.
pub const NEARKIN_ROW_RANGE: u32 = 1024;
/// For `nearkin_query_nearest`: only objects whose centre is within the horizon.
pub const NEARKIN_BOUNDED: u32 = 2048;
/// With a skin: only those pairs of the Verlet list that are now within the horizon.
pub const NEARKIN_TRIM: u32 = 4096;
/// For `nearkin_mpi_family_search`: each periodic image is a ghost of its own, with one shift.
pub const NEARKIN_GHOST_IMAGES: u32 = 8192;
/// With the CUDA engine and no skin: the list stays on the GPU, and its view holds device pointers.
pub const NEARKIN_ON_DEVICE: u32 = 16384;
/// Quicker, for a solver that only loops over each row. Rows may lie anywhere in `members`, and
/// with `NEARKIN_HALF` a pair may be in either end's row.
pub const NEARKIN_ANY_ORDER: u32 = 32768;
/// Treats each periodic image as an object of its own. An excluded pair loses only its minimum
/// image, and `nearkin_query_nearest` may give several images of one object.
pub const NEARKIN_EVERY_IMAGE: u32 = 65536;

/// The flags reach the Rust interface as they are, but for two that are fields of a search there.
const _: () = {
    macro_rules! same {
        ($($rust:ident = $c:ident),*) => {
            $(assert!(crate::Flags::$rust.bits() == $c);)*
            assert!(crate::Flags::all().bits() == $($c)|*);
        };
    }
    same! {
        HALF = NEARKIN_HALF, SORTED = NEARKIN_SORTED, CSR = NEARKIN_CSR, STRICT = NEARKIN_STRICT,
        COUNT_ONLY = NEARKIN_COUNT_ONLY, SHIFTS = NEARKIN_SHIFTS, DISTANCES = NEARKIN_DISTANCES,
        VECTORS = NEARKIN_VECTORS, NEAREST_IMAGE = NEARKIN_NEAREST_IMAGE, WITHIN = NEARKIN_WITHIN,
        BOUNDED = NEARKIN_BOUNDED, TRIM = NEARKIN_TRIM, GHOST_IMAGES = NEARKIN_GHOST_IMAGES,
        ANY_ORDER = NEARKIN_ANY_ORDER, EVERY_IMAGE = NEARKIN_EVERY_IMAGE
    }
};
