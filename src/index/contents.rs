//! All of an index but its back ends: its settings, its objects and their cell.

use crate::geometry::Cell;
use crate::host::Pool;
use crate::input::Options;
use crate::search::Holdings;
use crate::simd::Simd;
use crate::store::{Ids, Scene, Shapes, Stamp};

pub(super) struct Contents {
    pub options: Options,
    pub simd: Simd,
    pub pool: Pool,
    pub cell: Cell,
    pub shapes: Shapes,
    pub ids: Ids,
    pub stamp: Stamp,
}

impl Contents {
    pub(super) fn holdings(&self) -> Holdings<'_> {
        let Self { options, simd, pool, ids, .. } = self;
        Holdings { options, simd: *simd, pool, scene: self.scene(), ids }
    }

    pub(super) fn scene(&self) -> Scene<'_> {
        Scene {
            dimension: self.options.dimension,
            cell: &self.cell,
            shapes: &self.shapes,
            padding: None,
        }
    }
}
