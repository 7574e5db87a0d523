//! An index whose objects may be on a GPU alone.
//!
//! A batch that comes by device pointer leaves `shapes` *away*: it knows how many objects there are
//! and their extremes, which is all that planning a search needs. Ids always stay on the host.

use super::{Contents, Index};
use crate::engine::Scene;
use crate::engine::cuda::{Slots, Stream};
use crate::error::{Result, refuse};
use crate::input::{Extremes, Objects, Search};
use crate::search::Holdings;
use crate::store::Shapes;

impl Index {
    pub(crate) fn set_cuda_stream(&mut self, stream: Stream) -> Result {
        let Some(device) = &mut self.contents.device else {
            refuse!(InvalidArgument, "index: a stream is only for NEARKIN_ENGINE_CUDA_OCTREE");
        };
        device.stream = stream;
        Ok(())
    }

    /// As [`Self::holdings`], for code that reads positions or sizes.
    pub(crate) fn fetched(&self) -> Result<Holdings<'_>> {
        self.contents.fetched()
    }

    /// Refuses a list on the device where there can be none.
    pub(super) fn check_place(&self, search: &Search) -> Result {
        if !search.on_device {
            return Ok(());
        } else if self.contents.device.is_none() {
            refuse!(
                InvalidArgument,
                "search: flags has NEARKIN_ON_DEVICE, which is only for NEARKIN_ENGINE_CUDA_OCTREE"
            );
        }
        search.check_no_skin("a list with NEARKIN_ON_DEVICE")
    }
}

impl Contents {
    /// As [`Self::holdings`], for code that reads positions or sizes. If they are away, the first
    /// call after a change copies them.
    pub(super) fn fetched(&self) -> Result<Holdings<'_>> {
        let Some(device) = self.device.as_ref().filter(|_| self.shapes.is_away()) else {
            return Ok(self.holdings());
        };
        let scene = Scene { shapes: device.fetch(&self.shapes)?, ..self.scene() };
        Ok(Holdings { scene, ..self.holdings() })
    }

    /// Makes `shapes` hold its numbers, so that the host can change them.
    pub(super) fn bring_home(&mut self) -> Result {
        match &mut self.device {
            Some(device) if self.shapes.is_away() => device.bring_home(&mut self.shapes),
            _ => Ok(()),
        }
    }

    /// If a checked batch is on the device, stores it there, and returns what is to become `shapes`.
    /// New slots count for nothing until then.
    pub(super) fn store_on_device(
        &self,
        objects: &Objects,
        batch: &Extremes,
        to: Slots,
    ) -> Result<Option<Shapes>> {
        let Some(device) = self.device.as_ref().filter(|_| objects.on_device) else {
            return Ok(None);
        };
        let away = device.store_staged(objects.count, batch, to, &self.shapes, &self.ids)?;
        Ok(Some(away.after(&self.shapes, Some(objects))))
    }

    /// The last step of a removal that can fail. `slots` descend.
    pub(super) fn remove_on_device(&mut self, slots: &[u32]) -> Result {
        if let Some(device) = self.device.as_ref().filter(|_| self.shapes.is_away()) {
            self.shapes =
                Shapes::away(self.shapes.len(), device.remove(slots)?).after(&self.shapes, None);
        }
        Ok(())
    }
}
