//! The constants and structs of the peridynamic calls.

use std::ffi::c_char;

use crate::ffi::pointers::versioned;

/// For spacing `h` and bond length `r`: `(horizon + h/2 - r) / h`, kept from 0 to 1.
pub const NEARKIN_PARTIAL_LINEAR: i32 = 0;
/// The share of the member's square or cube, whose side is its spacing, that is inside the horizon.
pub const NEARKIN_PARTIAL_EXACT: i32 = 1;

/// A point's weight is its family's volume over a full family's. A bond's factor is one over the
/// mean weight of its ends.
pub const NEARKIN_SURFACE_VOLUME: i32 = 0;
/// A point has a weight `g` for each axis: a full family's strain energy density over its own,
/// under a stretch along that axis. A bond of direction `n` has the factor `1 / |n / g|`, where `g`
/// is the mean of its ends'. For bond-based models.
pub const NEARKIN_SURFACE_ENERGY: i32 = 1;

/// The two ends of each bond are coupled.
pub const NEARKIN_MODEL_BOND_BASED: i32 = 0;
/// Any two of a point and its members are coupled.
pub const NEARKIN_MODEL_STATE_BASED: i32 = 1;

/// A rule for partial volumes, and the spacing of the points.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nearkin_partial {
    pub size: usize,
    pub spacing: f64,
    /// In place of `spacing`: one per object by ascending id. A bond takes its member's.
    pub spacings: *const f64,
    /// A `NEARKIN_PARTIAL_` constant.
    pub rule: i32,
    /// Must be 0.
    pub reserved: i32,
}

/// A method of surface correction, and the volumes of the points.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nearkin_surface {
    pub size: usize,
    /// The volume of each point. In two dimensions it is an area, unless `thickness` is set.
    pub volume: f64,
    /// In place of `volume`: one per object by ascending id.
    pub volumes: *const f64,
    /// Partial volumes, parallel to the members. NULL: all 1.
    pub fractions: *const f64,
    /// What turns the continuum's area, or in one dimension its length, into a volume. Default: 1.
    pub thickness: f64,
    /// The full family: its volume, or for the energy method one sum of `n^4 r V` for each axis,
    /// over bonds of direction `n` and length `r`. NULL: the continuum's.
    pub full: *const f64,
    /// In place of `full`: points to the id of a row whose family is full. It is scaled to each
    /// row's horizon.
    pub bulk: *const i32,
    /// For `nearkin_surface_correction`, in place of all above: the weights of all objects, by
    /// ascending id. NULL: each row's are worked out, and members without rows have 1.
    pub weights: *const f64,
    /// A `NEARKIN_SURFACE_` constant.
    pub method: i32,
    /// Must be 0.
    pub reserved: i32,
    /// If set, a call that succeeds stores here a sentence on a likely mistake, or NULL if it sees
    /// none. The library owns the text, which never changes. It costs one more pass.
    pub warning: *mut *const c_char,
}

/// The cracks and blocks that cut bonds. Cracks repeat with the periodic cell.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nearkin_cracks {
    pub size: usize,
    /// In two dimensions. 4 numbers each: one end, then the other.
    pub segments: *const f64,
    pub segment_count: i64,
    /// In three dimensions. 7 numbers each: the centre, a normal of any length, the radius.
    pub disks: *const f64,
    pub disk_count: i64,
    /// In three dimensions. 9 numbers each: a corner, and the two edges that leave it.
    pub rectangles: *const f64,
    pub rectangle_count: i64,
    /// 3 numbers each.
    pub vertices: *const f64,
    pub vertex_count: i64,
    /// In three dimensions. 3 vertices each, in any order, numbered from `first_vertex`.
    pub triangles: *const i32,
    pub triangle_count: i64,
    /// One per object by ascending id. Bonds between blocks that may not bond are cut.
    pub blocks: *const i32,
    /// `block_count` x `block_count` flags, symmetric, for the blocks numbered from `first_block`.
    /// NULL: a block bonds only to itself.
    pub may_bond: *const i32,
    pub block_count: i64,
    /// How near to a crack a bond must come, as a share of its own length. Default: 1e-9.
    pub tolerance: f64,
    pub first_vertex: i32,
    pub first_block: i32,
    /// For `nearkin_mark_bonds`. 1: marks that are not 0 keep their values, so all must have been
    /// set. 0: every mark is overwritten.
    pub keep_marks: i32,
    /// Must be 0.
    pub reserved: i32,
}

/// What `nearkin_check_mesh` found. Bonds are entries of the full list.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nearkin_mesh_report {
    pub size: usize,
    pub points: i64,
    pub bonds: i64,
    /// The fewest members that a point has.
    pub smallest: i64,
    /// The most members that a point has.
    pub largest: i64,
    /// The mean number of members.
    pub mean: f64,
    /// The points with no member.
    pub isolated: i64,
    /// The points that have another within the margin of the least horizon.
    pub coincident: i64,
    /// The bonds, listed or not, whose length is within the margin of the horizon.
    pub borderline: i64,
    /// The margin that was used.
    pub margin: f64,
    /// A tolerance that would settle the borderline bonds; the search's own if there are none.
    pub tolerance: f64,
    /// The lowest id of an isolated point, or -1.
    pub first_isolated: i32,
    /// The lowest id of a coincident point, or -1.
    pub first_coincident: i32,
    /// The number of dimensions that the points span. It is 2 for a flat plate in three.
    pub dimension: i64,
}

versioned!(nearkin_partial, nearkin_surface, nearkin_cracks, nearkin_mesh_report);
