//! The calls that change an index. Each checks and allocates first, and then cannot fail.

use super::{Contents, Index};
use crate::engine::Change;
use crate::engine::cuda::Slots;
use crate::error::{Result, refuse};
use crate::geometry::{Cell, MAX_PERIODS};
use crate::host::memory::TryGrow;
use crate::input::{Extremes, Objects, Role};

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
            contents.bring_home()?;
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
        self.active.follow(None, contents);
        Ok(())
    }

    /// Adds objects. Without ids they are numbered from above the highest live id.
    pub fn insert(&mut self, objects: &Objects) -> Result<()> {
        let contents = &mut self.contents;
        let extremes = contents.check(objects)?;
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
        let away = contents.store_on_device(objects, &extremes, Slots::From(old))?;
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
        self.active.follow(Some(Change::Inserted(old as u32..new as u32)), contents);
        Ok(())
    }

    /// Moves objects, and resizes them if sizes are given. Without ids, the batch must hold every
    /// object, by ascending id. An empty batch changes nothing.
    pub fn update(&mut self, objects: &Objects) -> Result<()> {
        let contents = &mut self.contents;
        let (count, len) = (objects.count, contents.shapes.len());
        let extremes = contents.check(objects)?;
        if count == 0 {
            return Ok(());
        }
        let slots = match objects.ids {
            Some(ids) if ids == contents.ids.by_slot() => None,
            Some(ids) => contents.ids.find(ids, &mut self.slots).map(|()| Some(&self.slots[..]))?,
            None if count == len => contents.ids.ranks()?.slots(),
            None => refuse!(
                InvalidArgument,
                "objects: count is {count}, but an update without ids must bring all {len} objects"
            ),
        };
        let to = objects.ids.map_or(Slots::ByRank, |_| slots.map_or(Slots::From(0), Slots::At));
        if let Some(away) = contents.store_on_device(objects, &extremes, to)? {
            contents.shapes = away;
        } else {
            contents.shapes.make_room(len, &extremes)?;
            match slots {
                Some(slots) => contents.shapes.write_at(slots, objects, &extremes, &contents.cell),
                None => contents.shapes.write_from(0, objects, &extremes, &contents.pool),
            }
        }
        contents.stamp.note_move();
        self.active.follow(Some(Change::Updated((count < len).then_some(&self.slots))), contents);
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
        contents.remove_on_device(&self.slots)?;
        if ids.len() > 64.max(contents.shapes.len() / 4) {
            // Building anew is quicker than so many removals.
            self.active.follow(None, contents);
        }
        let mut rescan = false;
        for slot in self.slots.drain(..) {
            rescan |= contents.shapes.sets_the_images(slot, &contents.cell);
            contents.stamp.note_turnover();
            contents.ids.swap_remove(slot);
            contents.shapes.swap_remove(slot);
            self.active.follow(Some(Change::Removed(slot)), contents);
        }
        if rescan {
            contents.shapes.rescan();
        }
        contents.ids.trim();
        self.slots.trim();
        Ok(())
    }
}

impl Contents {
    fn check(&mut self, objects: &Objects) -> Result<Extremes> {
        if let Some(device) = self.device.as_ref().filter(|_| objects.on_device) {
            return device.stage(objects, self.scene(), &self.pool);
        } else if objects.count > 0 {
            self.bring_home()?;
        }
        objects.check(Role::Objects, self.options.dimension, &self.cell, &self.pool)
    }
}
