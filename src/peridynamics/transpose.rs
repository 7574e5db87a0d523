//! Transposes a list: for each object, lists the families that it belongs to. One pass counts each
//! new row, and a second fills them.

use super::bonds::Bonds;
use super::values::check_len;
use crate::error::{Result, refuse};
use crate::host::memory::{TryGrow, try_collect};
use crate::index::Origin;
use crate::list::{Layout, Output};
use crate::{Flags, Index, List};

/// Lists, for every object of the index, the rows in which it is a member: its dual horizon.
///
/// `transposed` is in CSR form with members ascending, and has the details that `list` has, with
/// shifts and vectors reversed. `places` gets, for each of its entries, the place in `list` that
/// the entry came from.
pub fn transpose(
    index: &Index,
    list: &List,
    transposed: &mut List,
    mut places: Option<&mut [i64]>,
) -> Result<()> {
    let bonds = Bonds::new(index, list)?;
    bonds.need_full("a transposed list")?;
    if let Some(places) = &places {
        check_len("places", places.len(), list.entries() as usize)?;
    }
    let (dimension, counts) = (index.dimension(), dual_counts(&bonds)?);
    let mut next = starts(&counts)?;
    let flags = list.table.flags() & (Flags::DETAILS | Flags::SORTED | Flags::NEAREST_IMAGE);
    let mut output = counted_output(index, transposed, flags, &index.ids()?, &counts)?;
    let to = output.arrays(&bonds.team())?.unwrap_or_default();
    let (shifts, distances, vectors) = (list.shifts(), list.distances(), list.vectors());
    for (number, &id) in list.ids().iter().enumerate() {
        // Backwards, so that the reversed shifts of a sorted row ascend again.
        for from in bonds.span(number).rev() {
            let next = &mut next[bonds.ordinal(list.members()[from])];
            let place = std::mem::replace(next, *next + 1);
            to.members[place] = id;
            if let Some(places) = &mut places {
                places[place] = from as i64;
            }
            if let Some(distances) = distances {
                to.distances[place] = distances[from];
            }
            let axes = (place * dimension..).zip(from * dimension..).take(dimension);
            if let Some(shifts) = shifts {
                axes.clone().for_each(|(place, from)| to.shifts[place] = -shifts[from]);
            }
            if let Some(vectors) = vectors {
                // Subtracting leaves a zero without a sign, as a search gives it.
                axes.for_each(|(place, from)| to.vectors[place] = 0.0 - vectors[from]);
            }
        }
    }
    output.finish();
    transposed.origin = list.origin.map(|it| Origin { rebuilt: true, is_transposed: true, ..it });
    Ok(())
}

/// Empties `list`, to fill it with rows of these ids and lengths.
pub(super) fn counted_output<'a>(
    index: &Index,
    list: &'a mut List,
    flags: Flags,
    ids: &[i32],
    counts: &[usize],
) -> Result<Output<'a>> {
    if let Some((id, count)) = ids.iter().zip(counts).find(|row| *row.1 > i32::MAX as usize) {
        refuse!(LimitExceeded, "id {id} would have {count} members; the limit is {}", i32::MAX);
    }
    list.clear();
    let layout = Layout { flags, dimension: index.dimension(), rows: ids.len() };
    let limit = index.view().options.memory_limit;
    let mut output = Output::new(&mut list.table, None, layout, limit, ids.iter().copied())?;
    output.counts().iter_mut().zip(counts).for_each(|(to, &count)| *to = count as i32);
    Ok(output)
}

/// In how many entries each object is the member.
fn dual_counts(bonds: &Bonds) -> Result<Vec<usize>> {
    let mut counts = Vec::new();
    counts.try_resize(bonds.index.len(), 0)?;
    for number in 0..bonds.list.rows() {
        bonds.members(number).for_each(|member| counts[member] += 1);
    }
    Ok(counts)
}

/// Where rows of these lengths begin.
pub(super) fn starts(counts: &[usize]) -> Result<Vec<usize>> {
    let mut end = 0;
    try_collect(counts.iter().map(|count| {
        end += count;
        end - count
    }))
}
