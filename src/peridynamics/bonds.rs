//! Pairs a list with the index that it came from, and checks that they still match. The peridynamic
//! calls get each bond's ends, horizon and vector from here.
//!
//! An object's *ordinal* is its place by ascending id, and so its place in the caller's arrays.

use std::borrow::Cow;
use std::ops::Range;

use super::rows::{Row, Rows};
use crate::error::{Result, refuse};
use crate::geometry::{Cell, OUTWARD, PairTest, Shift, Size, Vec3, add, length, sub};
use crate::host::Team;
use crate::host::memory::try_collect;
use crate::index::Origin;
use crate::input::Call;
use crate::search::IndexView;
use crate::store::{Ordinals, Stamp};
use crate::{Flags, Index, List, Search};

pub(super) struct Bonds<'a> {
    pub index: &'a Index,
    pub list: &'a List,
    origin: Origin,
    view: IndexView<'a>,
    ordinals: Ordinals<'a>,
    /// The lowest id, if the ids have no gaps.
    counting_from: Option<i32>,
    first_ordinal: usize,
}

impl<'a> Bonds<'a> {
    /// Refuses a list that is not the families of the index as it is now.
    pub fn new(index: &'a Index, list: &'a List) -> Result<Self> {
        Self::matching(index, list, Stamp::eq)
    }

    /// For a call that needs no positions.
    pub fn of_moved_objects(index: &'a Index, list: &'a List) -> Result<Self> {
        Self::matching(index, list, Stamp::has_same_objects)
    }

    fn matching(
        index: &'a Index,
        list: &'a List,
        fits: fn(&Stamp, &Stamp) -> bool,
    ) -> Result<Self> {
        let Some(origin) = list.origin.filter(|origin| origin.call == Call::Family) else {
            refuse!(InvalidArgument, "list is not the result of a family search");
        };
        if !fits(&origin.stamp, &index.view().stamp) {
            refuse!(
                InvalidArgument,
                "list no longer matches the index: it is from another, or this one has changed \
                 since the search"
            );
        }
        list.check_on_host()?;
        if list.table.has(Flags::COUNT_ONLY) {
            refuse!(InvalidArgument, "list has no members: its search had NEARKIN_COUNT_ONLY");
        }
        let view = index.view();
        let (ids, ordinals) = (view.ids.by_slot(), view.ids.ordinals()?);
        let id = |ordinal: usize| ids[ordinals.slot(ordinal as u32) as usize];
        let last = ids.len().checked_sub(1);
        let counting_from = last.filter(|&last| (id(last) - id(0)) as usize == last).map(|_| id(0));
        let mut bonds =
            Self { index, list, origin, view, ordinals, counting_from, first_ordinal: 0 };
        bonds.first_ordinal = list.ids().first().map_or(0, |&id| bonds.ordinal(id));
        Ok(bonds)
    }

    pub fn need_full(&self, what: &str) -> Result {
        if self.list.table.has(Flags::HALF) {
            refuse!(InvalidArgument, "list is a half list, but a full one is needed for {what}");
        }
        Ok(())
    }

    /// The list's search, if its horizons say which centres are members.
    pub fn search(&self, what: &str) -> Result<Search<'a>> {
        let search = self.list.search.get();
        let caveat = if self.origin.is_transposed {
            "is transposed; use the list that it came from"
        } else if search.lists_skin() {
            "holds a skin's members too; search with NEARKIN_TRIM, or with no skin"
        } else {
            return need_points(self.index, what).map(|()| search);
        };
        refuse!(InvalidArgument, "list is unfit for {what}: it {caveat}")
    }

    /// The length of an array parallel to the members.
    pub fn extent(&self) -> usize {
        self.list.members().len()
    }

    pub fn team(&self) -> Team {
        self.view.pool.team(self.extent())
    }

    pub fn rows(&self) -> Result<Rows<'a>> {
        Rows::new(self.list.first(), self.list.count(), self.team())
    }

    /// The entries of a row.
    #[inline]
    pub fn span(&self, row: usize) -> Range<usize> {
        Row::new(self.list.first(), self.list.count(), row).span
    }

    /// The ordinals of a row's members.
    #[inline]
    pub fn members(&self, row: usize) -> impl Iterator<Item = usize> + Clone {
        self.list.members()[self.span(row)].iter().map(|&id| self.ordinal(id))
    }

    #[inline(always)]
    pub fn ordinal(&self, id: i32) -> usize {
        match self.counting_from {
            Some(lowest) => (id - lowest) as usize,
            None => self.ordinals.ordinal(self.view.ids.slot(id).expect("a live member")) as usize,
        }
    }

    #[inline]
    pub fn ordinal_of_row(&self, row: usize) -> usize {
        self.first_ordinal + row
    }

    #[inline]
    pub fn row_of_ordinal(&self, ordinal: usize) -> Option<usize> {
        ordinal.checked_sub(self.first_ordinal).filter(|&row| row < self.list.rows())
    }

    /// Visits each member's place in the row, and its ordinal.
    #[inline(always)]
    pub fn each_member(&self, row: &Row, mut visit: impl FnMut(usize, usize)) {
        let members = self.list.members()[row.span.clone()].iter().enumerate();
        match self.counting_from {
            Some(lowest) => members.for_each(|(k, &id)| visit(k, (id - lowest) as usize)),
            None => members.for_each(|(k, &id)| visit(k, self.ordinal(id))),
        }
    }

    /// An upper bound on the length of a bond.
    pub fn reach(&self) -> f64 {
        let size = self.view.stored.shapes.extremes().size;
        self.origin.reach + 2.0 * (size.radius + length(size.half_widths)) * OUTWARD
    }

    /// Whether [`Self::reach`] is a tight bound for every row.
    pub fn has_one_reach(&self) -> bool {
        let Origin { reach, is_transposed, .. } = self.origin;
        let has_one_horizon = !is_transposed && self.list.search.get().one_horizon().is_some();
        has_one_horizon && reach.is_finite() && reach == self.reach()
    }

    /// Whether only the minimum image of a member can be within reach.
    fn has_one_image(&self) -> bool {
        let (cell, reach) = (self.view.stored.cell, self.reach());
        let periods = cell.fractional_extent(&Size::default().widened(reach));
        // Rounding in a fractional coordinate stays far below this margin.
        periods[..cell.periodic_axes()].iter().all(|&periods| periods < 0.4999)
    }

    pub fn lists_each_member_once(&self) -> bool {
        self.has_one_image() || self.list.table.has(Flags::NEAREST_IMAGE)
    }

    /// Whether the list says which image of a member is meant.
    pub fn has_vectors(&self) -> bool {
        self.has_one_image() || self.list.shifts().is_some() || self.list.vectors().is_some()
    }

    /// Refuses a list that does not say which image of a member is meant.
    pub fn vectors(&'a self) -> Result<Vectors<'a>> {
        let stored = &self.index.fetched()?.stored;
        let images = match (self.list.shifts(), self.list.vectors()) {
            _ if stored.cell.is_open() => Images::None,
            (Some(shifts), _) => Images::Shifts(shifts),
            _ if self.has_one_image() => Images::Nearest,
            (_, Some(vectors)) => Images::Vectors(vectors),
            _ => {
                let is_bounded = self.reach().is_finite();
                let reason =
                    if is_bounded { "a bond may reach half the cell" } else { "it has a skin" };
                refuse!(
                    InvalidArgument,
                    "list does not say which periodic image each member is, since {reason}; search \
                     with NEARKIN_SHIFTS"
                )
            }
        };
        let positions = match self.ordinals.slots() {
            None => Cow::Borrowed(stored.shapes.positions()),
            Some(slots) => {
                try_collect(slots.iter().map(|&slot| stored.shapes.position(slot)))?.into()
            }
        };
        let diagonal =
            stored.cell.offset(std::array::from_fn(|m| (m < stored.cell.periodic_axes()).into()));
        let middle = diagonal.map(|x| 0.5 * x);
        Ok(Vectors { bonds: self, cell: stored.cell, positions, images, middle })
    }
}

pub(crate) fn check_same_objects(index: &Index, list: &List) -> Result {
    Bonds::of_moved_objects(index, list).map(drop)
}

fn need_points(index: &Index, what: &str) -> Result {
    if index.view().stored.shapes.largest_size() != Size::default() {
        refuse!(
            InvalidArgument,
            "the objects have radii or half_widths, but must be points for {what}"
        );
    }
    Ok(())
}

/// Checks a family search among points that has no skin, and returns its test.
pub(super) fn plain_search(index: &Index, search: &Search, what: &str) -> Result<PairTest> {
    search.check_no_skin(what)?;
    need_points(index, what)?;
    let test = search.pair_test(Call::Family, index.dimension())?;
    search.horizon_range(index.len()).map(|_| test)
}

/// Gives each bond exactly the vector that the pair test used, so a bond's vector is minus that of
/// its reverse.
pub(super) struct Vectors<'a> {
    bonds: &'a Bonds<'a>,
    cell: &'a Cell,
    /// By ordinal.
    positions: Cow<'a, [Vec3]>,
    images: Images<'a>,
    /// Of the reduced cell.
    middle: Vec3,
}

/// Where the periodic shift of an entry comes from.
enum Images<'a> {
    None,
    Nearest,
    Shifts(&'a [i32]),
    Vectors(&'a [f64]),
}

/// The numbers of one entry, with zeros for the axes that the index lacks.
#[inline(always)]
pub(crate) fn axes_of<T: Copy + Default>(all: &[T], entry: usize, dimension: usize) -> [T; 3] {
    std::array::from_fn(|k| if k < dimension { all[entry * dimension + k] } else { T::default() })
}

impl Vectors<'_> {
    #[inline(always)]
    pub fn position(&self, ordinal: usize) -> Vec3 {
        self.positions[ordinal]
    }

    /// The shift of an entry in the row of the object with ordinal `own`.
    pub fn shift(&self, own: usize, entry: usize) -> Shift {
        let member = self.bonds.ordinal(self.bonds.list.members()[entry]);
        self.shift_between(self.positions[own], self.positions[member], entry)
    }

    #[inline(always)]
    fn shift_between(&self, from: Vec3, to: Vec3, entry: usize) -> Shift {
        let dimension = self.bonds.view.stored.dimension;
        let undoing = |periods: Vec3| self.cell.shift_to([0; 3], add(periods, self.middle));
        match self.images {
            Images::None => [0; 3],
            Images::Nearest => undoing(sub(to, from)),
            Images::Shifts(shifts) => axes_of(shifts, entry, dimension),
            Images::Vectors(vectors) => {
                undoing(sub(sub(to, from), axes_of(vectors, entry, dimension)))
            }
        }
    }

    /// Visits each member's place in the row, its ordinal and its vector.
    #[inline(always)]
    pub fn each(&self, row: &Row, mut visit: impl FnMut(usize, usize, Vec3)) {
        let positions = &*self.positions;
        let from = positions[self.bonds.ordinal_of_row(row.number)];
        if let Images::None = self.images {
            return self.bonds.each_member(row, |k, j| visit(k, j, sub(positions[j], from)));
        }
        self.bonds.each_member(row, |k, j| {
            let shift = self.shift_between(from, positions[j], row.span.start + k);
            visit(k, j, self.cell.separation(from, positions[j], shift));
        });
    }
}
