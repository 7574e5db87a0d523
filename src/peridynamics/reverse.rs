//! Where each bond's reverse lies.

use super::bonds::Bonds;
use super::values::check_len;
use crate::error::Result;
use crate::host::memory::TryGrow;
use crate::{Index, List};

/// Writes, per entry, the place in the members of the same bond seen from its other end, or -1 if
/// that is not listed. A periodic image's reverse has the opposite shift.
pub fn reverse_bonds(index: &Index, list: &List, places: &mut [i64]) -> Result<()> {
    let bonds = Bonds::new(index, list)?;
    bonds.need_full("reverse bonds")?;
    check_len("places", places.len(), bonds.extent())?;
    let (rows, members) = (bonds.rows()?, list.members());
    let vectors = if bonds.lists_each_member_once() { None } else { Some(bonds.vectors()?) };
    let shift = |own: usize, entry: usize| {
        vectors.as_ref().map_or([0; 3], |vectors| vectors.shift(own, entry))
    };

    // Each row's entries by member, counted from the row's first.
    let mut sorted = Vec::new();
    sorted.try_resize(bonds.extent(), 0_u32)?;
    rows.fill(&mut sorted, |row, sorted| {
        let members = &members[row.span.clone()];
        sorted.iter_mut().zip(0..).for_each(|(to, k)| *to = k);
        sorted.sort_unstable_by_key(|&k| members[k as usize]);
    })?;

    rows.fill(places, |row, places| {
        let (id, own) = (list.ids()[row.number], bonds.rank_of_row(row.number));
        bonds.each_member(row, |k, member| {
            let opposite = shift(own, row.span.start + k).map(|periods| -periods);
            let reverse = bonds.row_of_rank(member).and_then(|other| {
                let span = rows.row(other).span;
                let (sorted, entry) = (&sorted[span.clone()], |&k: &u32| span.start + k as usize);
                let from = sorted.partition_point(|k| members[entry(k)] < id);
                let mut images = sorted[from..].iter().map(entry).take_while(|&e| members[e] == id);
                images.find(|&entry| shift(member, entry) == opposite)
            });
            places[k] = reverse.map_or(-1, |entry| entry as i64);
        });
    })
}
