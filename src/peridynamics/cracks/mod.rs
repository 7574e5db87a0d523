//! Finds the bonds that cracks, notches and blocks cut before the first time step.
//!
//! `description` checks what the caller gives, and breaks it into flat pieces. `finder` looks up
//! the pieces near each row, `vicinity` filters them for each bond, and `piece` has the exact test.

mod balls;
mod description;
mod finder;
mod piece;
mod vicinity;

pub use description::Cracks;

use super::bonds::Bonds;
use super::rows::Rows;
use super::selection::Selection;
use super::values::check_len;
use crate::error::Result;
use crate::{Index, List};

/// Writes, per entry, 1 if the bond is cut and 0 if not. Returns the number cut. To keep earlier
/// marks, use [`add_marks`].
///
/// A bond is cut when any part of it, its ends included, touches any part of a crack, its rim
/// included. So a point that lies on a crack loses all its bonds. A bond and its reverse are both
/// cut, or neither. Cracks repeat with the periodic cell.
pub fn mark_bonds(index: &Index, list: &List, cracks: &Cracks, marks: &mut [i8]) -> Result<u64> {
    let bonds = Bonds::new(index, list)?;
    check_len("marks", marks.len(), bonds.extent())?;
    let cut = cut_entries(&bonds, &bonds.rows()?, cracks)?;
    cut.write_marks(marks, &bonds.team())?;
    Ok(cut.count())
}

/// Writes 1 for each cut bond whose mark is 0, and leaves every other mark as it is. Returns the
/// number of marks that it changed. Bonds are cut as in [`mark_bonds`].
pub fn add_marks(index: &Index, list: &List, cracks: &Cracks, marks: &mut [i8]) -> Result<u64> {
    let bonds = Bonds::new(index, list)?;
    check_len("marks", marks.len(), bonds.extent())?;
    let cut = cut_entries(&bonds, &bonds.rows()?, cracks)?;
    let mut added = 0;
    cut.each_in(0..marks.len(), |entry| {
        if marks[entry] == 0 {
            (marks[entry], added) = (1, added + 1);
        }
    });
    Ok(added)
}

/// Takes the bonds that [`mark_bonds`] would mark out of the list, and returns their number.
///
/// The others keep their order and their details, but move: arrays that ran parallel to the members
/// no longer do. A skin does not keep such a list.
pub fn remove_bonds(index: &Index, list: &mut List, cracks: &Cracks) -> Result<u64> {
    let bonds = Bonds::new(index, list)?;
    let rows = bonds.rows()?;
    let (cut, order) = (cut_entries(&bonds, &rows, cracks)?, rows.into_order());
    list.remove(&order, |span| cut.first_in(span));
    Ok(cut.count())
}

fn cut_entries(bonds: &Bonds, rows: &Rows, cracks: &Cracks) -> Result<Selection> {
    let pieces = cracks.pieces(bonds.index.dimension())?;
    cracks.check_blocks(bonds.index.len())?;
    let cut = Selection::new(bonds.extent())?;
    if !pieces.is_empty() {
        finder::find(bonds, rows, &pieces, cracks.tolerance_or_default(), &cut)?;
    }
    if let Some(blocks) = &cracks.blocks {
        rows.map(|row| {
            let own = bonds.ordinal_of_row(row.number);
            bonds.each_member(row, |k, member| {
                if !blocks.may_bond(own, member) {
                    cut.insert(row.span.start + k);
                }
            });
            Ok(())
        })?;
    }
    Ok(cut)
}
