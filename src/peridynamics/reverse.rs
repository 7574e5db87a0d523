//! Finds the reverse of each bond: for the entry of `j` in row `i`, the entry of `i` in row `j`.

use super::bonds::Bonds;
use super::values::check_len;
use crate::error::Result;
use crate::{Flags, Index, List};

/// Writes, per entry, the place in the members of the same bond seen from its other end, or -1 if
/// that is not listed. A periodic image's reverse has the opposite shift.
///
/// Each entry costs a scan of its member's row, or in a sorted list a bisection.
pub fn reverse_bonds(index: &Index, list: &List, places: &mut [i64]) -> Result<()> {
    let bonds = Bonds::new(index, list)?;
    bonds.need_full("reverse bonds")?;
    check_len("places", places.len(), bonds.extent())?;
    let (rows, members, is_sorted) = (bonds.rows()?, list.members(), list.table.has(Flags::SORTED));
    let vectors = if bonds.lists_each_member_once() { None } else { Some(bonds.vectors()?) };
    rows.fill(places, |row, places| {
        let (id, own) = (list.ids()[row.number], bonds.ordinal_of_row(row.number));
        bonds.each_member(row, |k, member| {
            let is_reverse = |entry: usize| {
                vectors.as_ref().is_none_or(|vectors| {
                    vectors.shift(own, row.span.start + k)
                        == vectors.shift(member, entry).map(|s| -s)
                })
            };
            let mut rest = bonds.row_of_ordinal(member).map_or(0..0, |other| rows.row(other).span);
            if is_sorted {
                rest.start += members[rest.clone()].partition_point(|&other| other < id);
            }
            places[k] = loop {
                match place_of(id, &members[rest.clone()]).map(|place| rest.start + place) {
                    Some(entry) if is_reverse(entry) => break entry as i64,
                    Some(other_image) => rest.start = other_image + 1,
                    None => break -1,
                }
            };
        });
    })
}

#[inline(always)]
fn place_of(id: i32, members: &[i32]) -> Option<usize> {
    // Without an early exit, the test of a block is vectorised.
    let lacks = |block: &&[i32; 16]| !block.iter().fold(false, |any, &member| any | (member == id));
    let start = 16 * members.as_chunks().0.iter().take_while(lacks).count();
    members[start..].iter().position(|&member| member == id).map(|place| start + place)
}
