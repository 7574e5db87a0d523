//! What the host and the kernels share. `cuda/layout.h` is generated from this file.

use super::address::Global;

/// The threads of every block.
pub const BLOCK: u32 = 128;
pub const WARP: u32 = 32;
/// A leaf with more objects is split.
pub const LEAF: u32 = 64;
/// Enough for objects 10⁶⁰ times further apart than their neighbours.
pub const MAX_DEPTH: u32 = 200;
/// No cell, or no slot.
pub const NONE: u32 = 0xffff_ffff;

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Triple<T> {
    pub x: T,
    pub y: T,
    pub z: T,
}

#[repr(C, align(16))]
#[derive(Clone, Copy, Default)]
pub struct Size {
    pub half_widths: Triple<f64>,
    pub radius: f64,
}

/// Objects by slot, as the caller gave them. A null array of sizes stands for zeros.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Shapes {
    pub positions: Global<Triple<f64>>,
    pub radii: Global<f64>,
    pub half_widths: Global<Triple<f64>>,
}

/// The periodic cell; `geometry::Cell` explains the fields. Here, a cell is one of the octree's.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Lattice {
    pub vectors: Triple<Triple<f64>>,
    pub basis: Triple<Triple<f64>>,
    pub dual: Triple<Triple<f64>>,
    pub dual_lengths: Triple<f64>,
    pub recipes: Triple<Triple<i32>>,
    pub periodic_axes: u32,
}

/// One number for each object in the caller's memory; zeros if null.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Column {
    pub start: Global<u8>,
    pub stride: i64,
}

/// The bits of the greatest numbers of a batch. Those of a negative size or a NaN are greater
/// than those of any valid number.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Extremes {
    pub farthest: Triple<u64>,
    pub half_widths: Triple<u64>,
    pub radius: u64,
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Load {
    pub axes: Triple<Column>,
    pub half_widths: Triple<Column>,
    pub radii: Column,
    /// Null arrays are not written.
    pub to: Shapes,
    pub extremes: Global<Extremes>,
    pub count: u32,
    pub is_f32: bool,
}

/// Copies object `sources[i]`, or `i`, to slot `slots[i]`, or `first + i`.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Scatter {
    pub from: Shapes,
    pub to: Shapes,
    pub sources: Global<u32>,
    pub slots: Global<u32>,
    pub first: u32,
    pub count: u32,
}

/// A box as integers that order as its numbers do. The high corner is negated, so that a union is
/// six minima.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Bounds {
    pub low: Triple<i64>,
    pub minus_high: Triple<i64>,
}

/// What a search reads of a cell. The root is cell 0, and siblings lie side by side.
#[repr(C, align(16))]
#[derive(Clone, Copy, Default)]
pub struct Node {
    /// Of the objects in and below it, as they are now.
    pub bounds: Bounds,
    /// The first child; 0 in a leaf.
    pub child: u32,
    /// Where a walk goes on once it has finished with this cell and all below it.
    pub next: u32,
    /// Its entries, obsolete ones included.
    pub start: u32,
    pub count: u32,
}

/// What an update needs of a cell.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Cube {
    pub centre: Triple<f64>,
    pub half: f64,
    pub parent: u32,
    pub depth: u32,
    /// The entries that fit at `Node::start`.
    pub capacity: u32,
    /// Its entries that are not obsolete.
    pub live: u32,
    /// The objects that this update moves here.
    pub arrivals: u32,
    /// How many of its last entries are new, and in no order yet.
    pub fresh: u32,
    /// The round in which it was split.
    pub split: u32,
    /// The objects in and below it.
    pub population: u32,
}

/// An entry is obsolete unless its slot is in use, and has this stamp in the memo.
#[repr(C, align(8))]
#[derive(Clone, Copy, Default)]
pub struct Entry {
    pub slot: u32,
    pub stamp: u32,
}

/// An object's latest entry.
#[repr(C, align(8))]
#[derive(Clone, Copy, Default)]
pub struct Memo {
    pub cell: u32,
    pub stamp: u32,
}

/// What a search reads of an entry. The slot of an obsolete one is `NONE`.
#[repr(C, align(16))]
#[derive(Clone, Copy, Default)]
pub struct Body {
    /// Wrapped into the periodic cell.
    pub centre: Triple<f64>,
    pub id: i32,
    pub slot: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Tree {
    pub nodes: Global<Node>,
    pub cubes: Global<Cube>,
    /// These three run parallel. `sizes` is null among points.
    pub entries: Global<Entry>,
    pub bodies: Global<Body>,
    pub sizes: Global<Size>,
    /// By slot.
    pub memo: Global<Memo>,
    pub cells: u32,
    pub dimension: u32,
}

/// The rows or the members of a search, by slot.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Side {
    pub shapes: Shapes,
    /// If null, they count up from `first_id`.
    pub ids: Global<i32>,
    /// If null, the slots themselves.
    pub ordinals: Global<u32>,
    /// By ordinal. If null, all are `horizon`.
    pub horizons: Global<f64>,
    pub horizon: f64,
    pub first_id: i32,
}

/// What one round of an update found.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct UpdateCounts {
    /// The entries needed by cells that have outgrown their place, and those handed out so far.
    pub demand: u64,
    pub granted: u32,
    /// The cells that were made, and the depth of the deepest.
    pub cells: u32,
    pub depth: u32,
    /// The entries that will still be obsolete after cleaning.
    pub obsolete: u32,
    /// Not 0 if some cell has arrivals, or garbage to clean.
    pub to_compact: u32,
    /// Not 0 if some object has left the root.
    pub escaped: u32,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct Update {
    pub tree: Tree,
    pub lattice: Lattice,
    /// If they have horizons, each one's bounding box is padded by how much further it reaches
    /// than with `objects.horizon`, the least of them.
    pub objects: Side,
    pub test: PairTest,
    pub counts: Global<UpdateCounts>,
    /// Gets the box around all centres.
    pub enclosure: Global<Bounds>,
    pub expansion: f64,
    /// The slots in use now, and at the last update.
    pub len: u32,
    pub known: u32,
    /// The end of the entry array's used part.
    pub top: u32,
    /// The stamp of new entries. Rounds count up from it.
    pub stamp: u32,
    pub round: u32,
}

/// `sums` gets the running sum of `counts`, from 0 to their total.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Scan {
    pub counts: Global<u32>,
    pub sums: Global<i64>,
    /// One for each block.
    pub partials: Global<i64>,
    pub len: u32,
}

#[repr(u8)]
#[derive(Clone, Copy, Default)]
pub enum Pairing {
    #[default]
    Query,
    Full,
    Half,
}

#[repr(u8)]
#[derive(Clone, Copy, Default)]
pub enum Combine {
    #[default]
    Own,
    Max,
    Min,
    Mean,
}

/// `geometry::PairTest`.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct PairTest {
    pub factor: f64,
    pub pairing: Pairing,
    pub combine: Combine,
    pub strict: bool,
    pub within: bool,
}

/// `kernel::Rules`. An array is null if its rule is absent.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Rules {
    /// `1 ± tolerance`, with or without rules.
    pub factor: f64,
    pub semi_axes: Triple<f64>,
    pub directions: Triple<Triple<f64>>,
    /// The share of a row's sphere that the horizon shape surely holds; 1 without one.
    pub shape_core: f64,
    /// By ordinal, from `first_type`.
    pub types: Global<i32>,
    pub type_horizons: Global<f64>,
    /// For each type, its least horizon over its greatest; 0 if any of its pairs is off.
    pub type_cores: Global<f64>,
    /// By slot: where the partners begin that are excluded from its row.
    pub first_partner: Global<usize>,
    /// Twice the id, plus 1 if the partner counts as the lower id of the pair.
    pub partners: Global<u32>,
    pub first_type: i32,
    pub type_count: u32,
    pub has_shape: bool,
    pub is_box: bool,
}

/// A member that has been found, before its row is sorted and written.
#[repr(C, align(16))]
#[derive(Clone, Copy, Default)]
pub struct Hit {
    /// Its squared distance.
    pub square: f64,
    pub id: i32,
    pub slot: u32,
    pub shift: Triple<i32>,
}

/// A row's cell, and its place among the rows there.
#[repr(C, align(8))]
#[derive(Clone, Copy, Default)]
pub struct RowBin {
    pub cell: u32,
    pub place: u32,
}

/// The arrays of a result. Those that were not asked for are null.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Table {
    pub ids: Global<i32>,
    pub first: Global<i64>,
    pub count: Global<u32>,
    pub members: Global<i32>,
    pub shifts: Global<i32>,
    pub distances: Global<f64>,
    pub vectors: Global<f64>,
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Progress {
    /// What has been counted.
    pub entries: u64,
    pub longest_row: u64,
    /// The bits of the longest radius at which nearest neighbours were sought in other images.
    pub longest_radius: u64,
    pub rows: u32,
    /// The next group to be taken.
    pub queue: u32,
}

/// What `search::Plan` has worked out.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Plan {
    pub test: PairTest,
    /// Bounds the members' sizes.
    pub largest: Size,
    pub rounding: f64,
    /// If only minimum images are wanted, a bound on their distance; else infinite.
    pub nearest_within: f64,
    pub greatest_horizon: f64,
    /// The part of any member's horizon that the bounding boxes do not include.
    pub member_horizon: f64,
    /// For nearest neighbours: no query needs a longer radius.
    pub longest_distance: f64,
    /// For nearest neighbours: how many. Otherwise 0.
    pub k: u32,
    /// With `nearest_within`: how many of each member's nearest images can be wanted.
    pub images_wanted: u32,
    pub first_row: u32,
    pub row_count: u32,
    /// Whether it must find the minimum image among several that pass: of every member, or with
    /// `every_image` of the excluded ones.
    pub picks_images: bool,
    pub every_image: bool,
    pub bounded: bool,
    pub sorted: bool,
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Search {
    pub plan: Plan,
    pub rules: Rules,
    pub tree: Tree,
    pub lattice: Lattice,
    pub rows: Side,
    pub members: Side,
    /// The rows' slots by ordinal; if null, the ordinals themselves.
    pub slots: Global<u32>,
    pub table: Table,
    /// If not null, members go here first.
    pub hits: Global<Hit>,
    /// The rows in the order of their cells; if null, as they come.
    pub order: Global<u32>,
    pub row_bins: Global<RowBin>,
    /// For each cell, its rows, and where they begin in `order`.
    pub cell_rows: Global<u32>,
    pub cell_first: Global<i64>,
    pub progress: Global<Progress>,
    /// Counting stops beyond this.
    pub most_entries: u64,
    /// The rows that a warp takes at a time; at most `WARP`.
    pub group: u32,
    pub balanced: bool,
    /// Whether this pass writes members, or only counts them.
    pub fills: bool,
}
