//! The calls that change an index. Each checks and allocates first, and then cannot fail.
//!
//! A batch that comes by device pointer leaves the index's `shapes` *away*: they know how many
//! objects there are and their extremes, which is all that planning a search needs. Ids always stay
//! on the host.

use super::Index;
use super::backend::Backends;
use super::contents::Contents;
use crate::engine::Change;
use crate::error::{Result, refuse};
use crate::geometry::{Cell, MAX_PERIODS};
use crate::gpu::{Slots, Stream};
use crate::host::memory::TryGrow;
use crate::input::{Extremes, Objects, Role};
use crate::store::Shapes;

impl Index {
    /// Sets the periodic cell: one lattice vector after another, and a flag for each. Vectors that
    /// are not periodic are ignored. Positions may lie anywhere, and are never altered.
    pub fn set_box(&mut self, cell: &[f64], periodic: &[bool]) -> Result<()> {
        self.set_cell(self.checked_cell(cell, periodic)?)
    }

    pub(crate) fn checked_cell(&self, cell: &[f64], periodic: &[bool]) -> Result<Cell> {
        let dimension = self.dimension();
        if (cell.len(), periodic.len()) != (dimension * dimension, dimension) {
            refuse!(
                InvalidArgument,
                "cell has length {} and periodic {}; expected {} and {dimension}",
                cell.len(),
                periodic.len(),
                dimension * dimension
            );
        }
        Cell::new(cell, periodic)
    }

    pub(crate) fn set_cell(&mut self, cell: Cell) -> Result {
        let (dimension, contents) = (self.dimension(), &mut self.contents);
        if cell == contents.cell {
            return Ok(());
        }
        if !cell.can_hold(contents.shapes.extremes().farthest) {
            self.backends.bring_home(contents)?;
            contents.shapes.rescan();
            let position = |slot: usize| contents.shapes.position(slot as u32);
            if let Some(slot) =
                (0..contents.shapes.len()).find(|&slot| !cell.can_hold(position(slot)))
            {
                refuse!(
                    LimitExceeded,
                    "cell: it would put the object with id {} at {:?} past the limit of \
                     {MAX_PERIODS} periods from the origin",
                    contents.ids.by_slot()[slot],
                    &position(slot)[..dimension]
                );
            }
        }
        if contents.shapes.has_costly_extremes(&cell) {
            contents.shapes.rescan();
        }
        contents.cell = cell;
        contents.stamp.note_move();
        self.backends.follow(None, contents);
        Ok(())
    }

    /// Adds objects. Without ids they are numbered from above the highest live id.
    pub fn insert(&mut self, objects: &Objects) -> Result<()> {
        let contents = &mut self.contents;
        let extremes = self.backends.check(contents, objects)?;
        let (old, new) = (contents.shapes.len(), contents.shapes.len() + objects.count);
        if new > i32::MAX as usize {
            refuse!(
                LimitExceeded,
                "objects: the index would hold {new}; the limit is {}",
                i32::MAX
            );
        } else if new == old {
            return Ok(());
        }
        let away = self.backends.store_on_device(contents, objects, &extremes, Slots::From(old))?;
        if away.is_none() {
            contents.shapes.make_room(new, &extremes)?;
        }
        match objects.ids {
            Some(ids) => contents.ids.append(ids)?,
            None => contents.ids.append_automatic(objects.count, contents.options.first_id)?,
        }
        match away {
            Some(away) => contents.shapes = away,
            None => contents.shapes.write_from(old, objects, &extremes, &contents.pool),
        }
        contents.stamp.note_turnover();
        self.backends.follow(Some(Change::Inserted(old as u32..new as u32)), contents);
        Ok(())
    }

    /// Moves objects, and resizes them if sizes are given. Without ids, the batch must hold every
    /// object, by ascending id. An empty batch changes nothing.
    pub fn update(&mut self, objects: &Objects) -> Result<()> {
        let contents = &mut self.contents;
        let (count, len) = (objects.count, contents.shapes.len());
        let extremes = self.backends.check(contents, objects)?;
        if count == 0 {
            return Ok(());
        }
        let slots = match objects.ids {
            Some(ids) if ids == contents.ids.by_slot() => None,
            Some(ids) => contents.ids.find(ids, &mut self.slots).map(|()| Some(&self.slots[..]))?,
            None if count == len => contents.ids.ordinals()?.slots(),
            None => refuse!(
                InvalidArgument,
                "objects: count is {count}, but an update without ids must bring all {len} objects"
            ),
        };
        let to = objects.ids.map_or(Slots::ByOrdinal, |_| slots.map_or(Slots::From(0), Slots::At));
        if let Some(away) = self.backends.store_on_device(contents, objects, &extremes, to)? {
            contents.shapes = away;
        } else {
            contents.shapes.make_room(len, &extremes)?;
            match slots {
                Some(slots) => contents.shapes.write_at(slots, objects, &extremes, &contents.cell),
                None => contents.shapes.write_from(0, objects, &extremes, &contents.pool),
            }
        }
        contents.stamp.note_move();
        self.backends.follow(Some(Change::Updated((count < len).then_some(&self.slots))), contents);
        self.slots.clear();
        self.slots.trim();
        Ok(())
    }

    /// Removes objects by id.
    pub fn remove(&mut self, ids: &[i32]) -> Result<()> {
        let contents = &mut self.contents;
        contents.ids.find(ids, &mut self.slots)?;
        // From the last slot down, so that no object that is still to go is moved.
        self.slots.sort_unstable_by(|a, b| b.cmp(a));
        contents.ids.prepare_removal(&self.slots)?;
        self.backends.remove_on_device(contents, &self.slots)?;
        if ids.len() > 64.max(contents.shapes.len() / 4) {
            // Building anew is quicker than so many removals.
            self.backends.follow(None, contents);
        }
        let mut rescan = false;
        for slot in self.slots.drain(..) {
            rescan |= contents.shapes.sets_the_images(slot, &contents.cell);
            contents.stamp.note_turnover();
            contents.ids.swap_remove(slot);
            contents.shapes.swap_remove(slot);
            self.backends.follow(Some(Change::Removed(slot)), contents);
        }
        if rescan {
            contents.shapes.rescan();
        }
        contents.ids.trim();
        self.slots.trim();
        Ok(())
    }

    pub(crate) fn set_cuda_stream(&mut self, stream: Stream) -> Result {
        if let Backends::Gpu(device) = &mut self.backends {
            device.stream = stream;
        }
        self.backends.device("index: a stream").map(drop)
    }
}

impl Backends {
    fn check(&mut self, contents: &mut Contents, objects: &Objects) -> Result<Extremes> {
        match self {
            Self::Gpu(device) if objects.on_device => {
                return device.stage(objects, contents.stored(), &contents.pool);
            }
            _ if objects.count > 0 => self.bring_home(contents)?,
            _ => {}
        }
        objects.check(Role::Objects, contents.options.dimension, &contents.cell, &contents.pool)
    }

    /// Makes `shapes` hold its numbers, so that the host can change them.
    fn bring_home(&mut self, Contents { shapes, .. }: &mut Contents) -> Result {
        match self {
            Self::Gpu(device) if shapes.is_away() => device.bring_home(shapes),
            _ => Ok(()),
        }
    }

    /// If a checked batch is on the device, stores it there, and returns what is to become `shapes`.
    /// New slots count for nothing until then.
    fn store_on_device(
        &self,
        Contents { shapes, ids, .. }: &Contents,
        objects: &Objects,
        batch: &Extremes,
        to: Slots,
    ) -> Result<Option<Shapes>> {
        let (Self::Gpu(device), true) = (self, objects.on_device) else { return Ok(None) };
        Ok(Some(
            device
                .store_staged(objects.count, batch, to, shapes, ids)?
                .after(shapes, Some(objects)),
        ))
    }

    /// The last step of a removal that can fail. `slots` descend.
    fn remove_on_device(&self, Contents { shapes, .. }: &mut Contents, slots: &[u32]) -> Result {
        if let (Self::Gpu(device), true) = (self, shapes.is_away()) {
            *shapes = Shapes::away(shapes.len(), device.remove(slots)?).after(shapes, None);
        }
        Ok(())
    }
}
