//! Local damage: the fraction of each family's volume whose bonds are cut.

use super::bonds::Bonds;
use super::values::{PerObject, check_len, fractions_in};
use crate::error::Result;
use crate::{Index, List};

/// Writes, for each row, the volume of the members whose mark is not 0 over that of all its
/// members, or 0 if it has none.
///
/// `volumes` has one per object, or all are alike; `fractions` are partial volumes. The objects may
/// have moved since the search.
pub fn damage(
    index: &Index,
    list: &List,
    marks: &[i8],
    volumes: Option<&[f64]>,
    fractions: Option<&[f64]>,
    damage: &mut [f64],
) -> Result<()> {
    let bonds = Bonds::of_moved_objects(index, list)?;
    bonds.need_full("damage")?;
    let volume = volumes.map_or(PerObject::One(1.0), PerObject::Each);
    volume.check("volume", index.len())?;
    check_len("marks", marks.len(), bonds.extent())?;
    check_len("fractions", fractions.map_or(bonds.extent(), <[f64]>::len), bonds.extent())?;
    check_len("damage", damage.len(), list.rows())?;
    let shares = bonds.rows()?.map(|row| {
        let marks = &marks[row.span.clone()];
        let fractions = fractions.map(|all| fractions_in(all, row.span.clone())).transpose()?;
        let (mut cut, mut all) = (0.0, 0.0);
        bonds.each_member(row, |k, member| {
            let volume = volume.of(member) * fractions.map_or(1.0, |fractions| fractions[k]);
            cut += if marks[k] != 0 { volume } else { 0.0 };
            all += volume;
        });
        Ok(if cut > 0.0 { cut / all } else { 0.0 })
    })?;
    damage.copy_from_slice(&shares);
    Ok(())
}
