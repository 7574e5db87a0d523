//! The halo: which ghosts the latest family search sent and received. The halo exchange uses it,
//! and so does the next search if a skin lets it keep the ghosts.

use super::routes::Routes;
use super::transport::Message;
use crate::geometry::Cell;
use crate::input::SavedSearch;
use crate::store::Shapes;

pub(super) struct Halo {
    /// The owned objects that are ghosts on other ranks.
    pub exports: Routes,
    /// The range of ghosts that comes from each rank, counted from the first ghost.
    pub imports: Vec<Message>,
    /// Further ghosts, which are periodic images of objects that this rank already holds.
    pub images: Option<Images>,
    /// With a skin, the search, the cell and the positions for which the ghosts were picked.
    pub reference: Option<Reference>,
}

#[derive(PartialEq)]
pub(super) struct Images {
    /// The place of the object of which each is an image.
    pub sources: Vec<u32>,
    /// One number for each axis of every owned object and ghost.
    pub shifts: Vec<i32>,
}

pub(super) struct Reference {
    pub search: SavedSearch,
    pub cell: Cell,
    pub owned: Shapes,
}

impl Halo {
    pub(super) fn imported(&self) -> usize {
        self.imports.last().map_or(0, |last| last.range.end)
    }

    pub(super) fn sources(&self) -> &[u32] {
        self.images.as_ref().map_or(&[], |images| &images.sources)
    }
}
