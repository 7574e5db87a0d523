//! All of an index but its back ends: its settings, its objects and their cell.

use crate::geometry::Cell;
use crate::host::Pool;
use crate::input::Options;
use crate::search::IndexView;
use crate::simd::Simd;
use crate::store::{Ids, Shapes, Stamp, StoredObjects};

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
    pub(super) fn view(&self) -> IndexView<'_> {
        let Self { options, simd, pool, ids, .. } = self;
        IndexView { options, simd: *simd, pool, stored: self.stored(), ids, stamp: self.stamp }
    }

    pub(super) fn stored(&self) -> StoredObjects<'_> {
        StoredObjects {
            dimension: self.options.dimension,
            cell: &self.cell,
            shapes: &self.shapes,
            padding: None,
        }
    }
}
