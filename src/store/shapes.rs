//! Positions and sizes by slot.

use crate::error::Result;
use crate::geometry::{Cell, Size, Vec3, largest, zip};
use crate::host::Pool;
use crate::host::memory::{TryGrow, prefetch};
use crate::input::{Extremes, Objects, Precision};

#[derive(Default)]
pub(crate) struct Shapes {
    positions: Vec<Vec3>,
    /// These two are empty until some object has a size of that kind.
    radii: Vec<f64>,
    half_widths: Vec<Vec3>,
    /// May overstate, after objects have left or shrunk.
    extremes: Extremes,
    resizings: u64,
    /// The objects whose numbers only the back end holds. That is none or all: the arrays are then
    /// empty.
    away: usize,
    /// Whether any position came as `f32`, since all were last replaced.
    has_f32: bool,
}

impl Shapes {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.positions.len() + self.away
    }

    /// Stands for `len` objects whose numbers only the back end holds, with exactly these extremes.
    pub(crate) fn away(len: usize, extremes: Extremes) -> Self {
        Self { away: len, extremes, ..Self::default() }
    }

    /// Makes it the successor of `before`, through this batch if there was one.
    pub(crate) fn after(mut self, before: &Self, batch: Option<&Objects>) -> Self {
        self.has_f32 = before.has_f32;
        if let Some(batch) = batch {
            self.note_precision(self.len(), batch);
        }
        self
    }

    fn note_precision(&mut self, len: usize, objects: &Objects) {
        let is_f32 = objects.axes[0].precision() == Precision::F32;
        self.has_f32 = is_f32 || (self.has_f32 && objects.count < len);
    }

    pub(crate) fn is_away(&self) -> bool {
        self.away > 0
    }

    /// Becomes a copy of a batch.
    pub(crate) fn assign(&mut self, objects: &Objects, batch: &Extremes, pool: &Pool) -> Result {
        self.positions.clear();
        self.radii.clear();
        self.half_widths.clear();
        (self.extremes, self.away) = (Extremes::default(), 0);
        self.make_room(objects.count, batch)?;
        self.write_from(0, objects, batch, pool);
        Ok(())
    }

    /// A copy of a batch.
    pub(crate) fn of(objects: &Objects, batch: &Extremes) -> Result<Self> {
        let mut shapes = Self::default();
        shapes.assign(objects, batch, &Pool::new(1)).map(|()| shapes)
    }

    /// All objects as a batch, in three dimensions.
    pub(crate) fn as_objects(&self) -> Objects<'_> {
        Objects::from_arrays(&self.positions, &self.radii, &self.half_widths)
    }

    /// The radii and the half widths. Either may be empty.
    pub(crate) fn sizes(&self) -> (&[f64], &[Vec3]) {
        (&self.radii, &self.half_widths)
    }

    #[inline]
    pub(crate) fn position(&self, slot: u32) -> Vec3 {
        self.positions[slot as usize]
    }

    pub(crate) fn positions(&self) -> &[Vec3] {
        &self.positions
    }

    /// How many batches have brought sizes. While it stays the same, no object's size changes.
    #[inline]
    pub(crate) fn resizings(&self) -> u64 {
        self.resizings
    }

    #[inline]
    pub(crate) fn size(&self, slot: u32) -> Size {
        Size {
            radius: self.radii.get(slot as usize).copied().unwrap_or_default(),
            half_widths: self.half_widths.get(slot as usize).copied().unwrap_or_default(),
        }
    }

    /// Starts to fetch an object that will soon be read. Any number will do as `slot`.
    #[inline]
    pub(crate) fn prefetch(&self, slot: u32) {
        let position = self.positions.as_ptr().wrapping_add(slot as usize).cast::<f64>();
        prefetch(position);
        prefetch(position.wrapping_add(2));
        if !self.radii.is_empty() {
            prefetch(self.radii.as_ptr().wrapping_add(slot as usize));
        }
        if !self.half_widths.is_empty() {
            prefetch(self.half_widths.as_ptr().wrapping_add(slot as usize));
        }
    }

    pub(crate) fn extremes(&self) -> &Extremes {
        &self.extremes
    }

    /// Zero exactly when all are points, where [`Self::extremes`] may overstate.
    pub(crate) fn largest_size(&self) -> Size {
        let size = self.extremes.size;
        if size == Size::default() { size } else { self.exact_extremes().size }
    }

    /// The relative spacing of the numbers in which positions were given.
    pub(crate) fn epsilon(&self) -> f64 {
        if self.has_f32 { f32::EPSILON.into() } else { f64::EPSILON }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.positions.bytes() + self.radii.bytes() + self.half_widths.bytes()
    }

    /// Allocates all that storing a batch needs, when that leaves `len` objects.
    pub(crate) fn make_room(&mut self, len: usize, batch: &Extremes) -> Result {
        self.positions.make_room(len - self.positions.len())?;
        let (radii, half_widths) = self.columns_needed(batch);
        self.radii.make_room(if radii { len - self.radii.len() } else { 0 })?;
        self.half_widths.make_room(if half_widths { len - self.half_widths.len() } else { 0 })
    }

    fn columns_needed(&self, batch: &Extremes) -> (bool, bool) {
        (
            batch.size.radius > 0.0 || !self.radii.is_empty(),
            batch.size.half_widths != [0.0; 3] || !self.half_widths.is_empty(),
        )
    }

    fn resize(&mut self, len: usize, objects: &Objects, batch: &Extremes) {
        self.resizings += u64::from(objects.radii.is_some() || objects.half_widths.is_some());
        let (radii, half_widths) = self.columns_needed(batch);
        self.positions.resize(len, [0.0; 3]);
        self.radii.resize(if radii { len } else { 0 }, 0.0);
        self.half_widths.resize(if half_widths { len } else { 0 }, [0.0; 3]);
        self.extremes = self.extremes.max(batch);
        self.note_precision(len, objects);
    }

    /// Stores a batch in the slots from `first`, which end at or past the last slot. Needs
    /// [`Self::make_room`].
    pub(crate) fn write_from(
        &mut self,
        first: usize,
        objects: &Objects,
        batch: &Extremes,
        pool: &Pool,
    ) {
        self.resize(first + objects.count, objects, batch);
        match objects.packed_positions() {
            Some(from) => in_pieces(&mut self.positions, first, pool, |to, start| {
                to.copy_from_slice(&from[start..][..to.len()])
            }),
            None => copy(&mut self.positions, first, pool, |i| objects.position(i)),
        }
        if objects.radii.is_some() {
            copy(&mut self.radii, first, pool, |i| objects.size(i).radius);
        }
        if objects.half_widths.is_some() {
            copy(&mut self.half_widths, first, pool, |i| objects.size(i).half_widths);
        }
        if first == 0 {
            self.replace_extremes(objects, batch);
        }
    }

    /// Stores a batch in distinct `slots`. Needs [`Self::make_room`].
    pub(crate) fn write_at(
        &mut self,
        slots: &[u32],
        objects: &Objects,
        batch: &Extremes,
        cell: &Cell,
    ) {
        self.resize(self.len(), objects, batch);
        let mut rescan = false;
        for (i, &slot) in slots.iter().enumerate() {
            let position = objects.position(i);
            rescan = rescan || self.leaves_the_edge(slot, position, cell);
            self.positions[slot as usize] = position;
            if objects.radii.is_none() && objects.half_widths.is_none() {
                continue;
            }
            let size = objects.size(i);
            rescan = rescan || (size != self.size(slot) && self.is_the_largest(slot, cell));
            if let (Some(radius), Some(_)) = (self.radii.get_mut(slot as usize), objects.radii) {
                *radius = size.radius;
            }
            if let (Some(widths), Some(_)) =
                (self.half_widths.get_mut(slot as usize), objects.half_widths)
            {
                *widths = size.half_widths;
            }
        }
        if slots.len() == self.len() {
            self.replace_extremes(objects, batch);
        } else if rescan {
            self.rescan();
        }
    }

    /// After a batch that held every object.
    fn replace_extremes(&mut self, objects: &Objects, batch: &Extremes) {
        self.extremes.farthest = batch.farthest;
        if objects.radii.is_some() {
            self.extremes.size.radius = batch.size.radius;
        }
        if objects.half_widths.is_some() {
            self.extremes.size.half_widths = batch.size.half_widths;
        }
    }

    /// Moves the last object into `slot`.
    pub(crate) fn swap_remove(&mut self, slot: u32) {
        fn remove<T>(column: &mut Vec<T>, slot: u32) {
            if !column.is_empty() {
                column.swap_remove(slot as usize);
                column.trim();
            }
        }
        self.away = self.away.saturating_sub(1);
        remove(&mut self.positions, slot);
        remove(&mut self.radii, slot);
        remove(&mut self.half_widths, slot);
    }

    /// Whether this object adds images to every search. Extremes that overstate cost little
    /// otherwise, and are not worth a [`Self::rescan`].
    pub(crate) fn sets_the_images(&self, slot: u32, cell: &Cell) -> bool {
        !self.is_away()
            && (self.is_the_largest(slot, cell) || self.leaves_the_edge(slot, [0.0; 3], cell))
    }

    /// Whether the extremes add images to every search in this cell.
    pub(crate) fn has_costly_extremes(&self, cell: &Cell) -> bool {
        let Extremes { farthest, size } = self.extremes;
        cell.is_remote(largest(farthest)) || cell.is_large(&size)
    }

    /// Whether the farthest object along some axis is remote, and `to` is nearer.
    #[inline]
    fn leaves_the_edge(&self, slot: u32, to: Vec3, cell: &Cell) -> bool {
        let top = self.extremes.farthest;
        let leaves = |a: usize| self.position(slot)[a].abs() == top[a] && to[a].abs() < top[a];
        (0..3).any(|a| cell.is_remote(top[a]) && leaves(a))
    }

    fn is_the_largest(&self, slot: u32, cell: &Cell) -> bool {
        let (size, top) = (self.size(slot), self.extremes.size);
        let is_top = |own: f64, top: f64| own == top && own > 0.0;
        let is_largest = is_top(size.radius, top.radius)
            || zip(size.half_widths, top.half_widths, is_top).contains(&true);
        is_largest && cell.is_large(&size)
    }

    /// Makes the extremes exact.
    pub(crate) fn rescan(&mut self) {
        self.extremes = self.exact_extremes();
    }

    pub(crate) fn exact_extremes(&self) -> Extremes {
        if self.is_away() {
            return self.extremes;
        }
        (0..self.len() as u32).fold(Extremes::default(), |extremes, slot| {
            extremes.max(&Extremes {
                farthest: self.position(slot).map(f64::abs),
                size: self.size(slot),
            })
        })
    }
}

/// Sets a column from `first` on. `read` counts from there.
fn copy<T: Send>(column: &mut [T], first: usize, pool: &Pool, read: impl Fn(usize) -> T + Sync) {
    in_pieces(column, first, pool, |to, start| {
        to.iter_mut().zip(start..).for_each(|(to, i)| *to = read(i))
    });
}

/// Shares out a column from `first` on. `write` gets a piece, and its start counted from there.
fn in_pieces<T: Send>(
    column: &mut [T],
    first: usize,
    pool: &Pool,
    write: impl Fn(&mut [T], usize) + Sync,
) {
    let column = column.get_mut(first..).unwrap_or_default();
    let team = pool.team(column.len());
    let piece = team.piece(column.len());
    let written = team.each(column.chunks_mut(piece).enumerate(), |(k, to)| {
        write(to, k * piece);
        Ok(())
    });
    written.expect("copying cannot fail");
}
