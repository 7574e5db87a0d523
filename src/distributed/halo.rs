//! The ghosts of the latest family search.

use super::routes::Routes;
use super::transport::Message;
use crate::geometry::Cell;
use crate::input::SavedSearch;
use crate::store::Shapes;

pub(super) struct Halo {
    /// The owned objects that are ghosts on other ranks.
    pub exports: Routes,
    /// Whose the ghosts are, counted from the first ghost.
    pub imports: Vec<Message>,
    /// Ghosts that follow those, and are copies of objects on this rank.
    pub images: Option<Images>,
    /// With a skin, how things stood when the ghosts were picked.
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
