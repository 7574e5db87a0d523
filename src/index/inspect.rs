//! The calls that read an index back: its ids, its objects and its statistics.

use super::Index;
use crate::engine;
use crate::error::{Result, refuse};
use crate::host::memory::{TryGrow, try_collect};
use crate::input::Engine;
use crate::simd::Simd;

/// What an index is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Info {
    /// The engine in use; never [`Engine::Auto`].
    pub engine: Engine,
    /// The instruction set in use.
    pub simd: Simd,
    /// The most threads that work on a call.
    pub threads: usize,
    /// The bytes that the index holds. Lists hold their own.
    pub bytes: usize,
    /// The levels of the tree, or of grids within grids.
    pub depth: usize,
    /// The octree's entries that await cleaning.
    pub obsolete: usize,
    /// Whether the latest family search found the points on a lattice, and so needed no engine.
    pub used_lattice: bool,
}

/// An object as it was given. Axes that the index does not have are zero.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Object {
    /// Its centre.
    pub position: [f64; 3],
    /// Zero unless it is a sphere or a rounded box.
    pub radius: f64,
    /// Zero unless it is a box.
    pub half_widths: [f64; 3],
}

impl Index {
    /// The number of objects.
    pub fn len(&self) -> usize {
        self.contents.shapes.len()
    }

    /// Whether there are no objects.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(crate) fn dimension(&self) -> usize {
        self.contents.options.dimension
    }

    /// All ids, ascending.
    pub fn ids(&self) -> Result<Vec<i32>> {
        let (ids, ordinals) = (self.contents.ids.by_slot(), self.contents.ids.ordinals()?);
        try_collect((0..ids.len() as u32).map(|ordinal| ids[ordinals.slot(ordinal) as usize]))
    }

    /// All ids, in an order that keeps objects which are close in space close in memory. It is
    /// that of a k-d tree's leaves, whatever the index's engine, and costs as much as building one.
    pub fn order(&self) -> Result<Vec<i32>> {
        let contents = &self.contents;
        let mut tree = engine::create(Engine::KdTree, &contents.options)?;
        tree.build(&self.fetched()?.stored, &contents.pool)?;
        try_collect(tree.entries().iter().map(|&slot| contents.ids.by_slot()[slot as usize]))
    }

    /// Refuses the first id that is not live.
    pub(crate) fn check_ids(&self, ids: &[i32]) -> Result {
        ids.iter()
            .enumerate()
            .try_for_each(|(place, &id)| self.contents.ids.known_slot(place, id).map(drop))
    }

    /// The object with this id.
    pub fn object(&self, id: i32) -> Result<Object> {
        let Some(slot) = self.contents.ids.slot(id) else {
            refuse!(InvalidArgument, "id {id} is an unknown id: it is not in the index");
        };
        let shapes = self.fetched()?.stored.shapes;
        let (position, size) = (shapes.position(slot), shapes.size(slot));
        Ok(Object { position, radius: size.radius, half_widths: size.half_widths })
    }

    /// Describes the engine, after building its structure as a search would.
    pub fn info(&self) -> Result<Info> {
        let contents = &self.contents;
        let (engine, structure) = self.backends.statistics(&contents.view())?;
        Ok(Info {
            engine,
            simd: contents.simd,
            threads: contents.pool.threads(),
            bytes: structure.bytes
                + contents.shapes.bytes()
                + contents.ids.bytes()
                + self.slots.bytes(),
            depth: structure.depth,
            obsolete: structure.obsolete,
            used_lattice: self.backends.used_lattice(),
        })
    }
}
