//! The sparsity pattern of the stiffness matrix.
//!
//! A point is coupled to its members and to the rows in which it is a member. In a state-based
//! model it is also coupled to those rows' members. One pass counts the couplings, and a second
//! writes them.

use super::bonds::Bonds;
use super::rows::Rows;
use super::transpose::{counted_output, starts};
use crate::error::{Result, refuse};
use crate::host::memory::{TryGrow, try_collect};
use crate::store::counting_sort;
use crate::{Flags, Index, List};

/// Which points a material model couples.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Model {
    /// The two ends of each bond.
    BondBased,
    /// Any two of a point and its members. Members without rows have no family of their own.
    StateBased,
}

/// Fills `pattern` with the matrix's columns for each row of `list`: in CSR form, ascending, each
/// once, with the diagonal.
///
/// Each point has `unknowns` rows and columns. Unknown `c` of `id` has the number
/// `first_id + unknowns * (id - first_id) + c`, so with 1 the numbers are the ids.
pub fn stiffness_pattern(
    index: &Index,
    list: &List,
    model: Model,
    unknowns: usize,
    pattern: &mut List,
) -> Result<()> {
    let bonds = Bonds::new(index, list)?;
    bonds.need_full("a stiffness pattern")?;
    let numbers = first_unknowns(index, unknowns)?;
    let couplings = Couplings::new(&bonds, model)?;
    let rows = bonds.rows()?;
    let mut states = rows.states(|| try_collect(numbers.iter().map(|_| u32::MAX)))?;
    let sizes = rows.collect(&mut states, |seen, row| {
        let mut size = 0;
        couplings.each(row.number, seen, |_| size += 1);
        match i32::try_from((size * unknowns).saturating_mul(unknowns)) {
            Ok(entries) => Ok(entries),
            Err(_) => refuse!(LimitExceeded, "a point's rows would pass {} entries", i32::MAX),
        }
    })?;
    states.iter_mut().for_each(|seen| seen.fill(u32::MAX));

    // A point's rows are alike and lie together, so they are written as one block.
    let blocks = starts(&try_collect(sizes.iter().map(|&size| size as usize))?)?;
    let blocks = try_collect(blocks.iter().map(|&first| first as i64))?;
    let blocks = Rows::new(&blocks, &sizes, bonds.team())?;
    let all = 0..list.rows() * unknowns;
    let number =
        |row: usize| numbers[bonds.ordinal_of_row(row / unknowns)] + (row % unknowns) as i32;
    let ids = try_collect(all.clone().map(number))?;
    let counts = try_collect(all.map(|row| sizes[row / unknowns] as usize / unknowns))?;
    let mut output = counted_output(index, pattern, Flags::SORTED, &ids, &counts)?;
    let to = output.arrays(&bonds.team())?.unwrap_or_default();
    blocks.fill_with(&mut states, to.members, |seen, row, block| {
        let (mut points, width) = (0, block.len() / unknowns);
        couplings.each(row.number, seen, |ordinal| {
            block[points] = numbers[ordinal];
            points += 1;
        });
        block[..points].sort_unstable();
        for column in (0..width).rev() {
            block[column] = block[column / unknowns] + (column % unknowns) as i32;
        }
        (1..unknowns).for_each(|copy| block.copy_within(..width, copy * width));
    })?;
    output.finish();
    Ok(())
}

/// The number of each object's first unknown.
fn first_unknowns(index: &Index, unknowns: usize) -> Result<Vec<i32>> {
    if unknowns == 0 {
        refuse!(InvalidArgument, "unknowns is 0; each point needs at least one");
    }
    let (mut ids, first_id) = (index.ids()?, i128::from(index.view().options.first_id));
    for id in &mut ids {
        let first = first_id + unknowns as i128 * (i128::from(*id) - first_id);
        if first < 0 || first + unknowns as i128 - 1 > i32::MAX.into() {
            refuse!(
                LimitExceeded,
                "the {unknowns} unknowns of id {id} would be numbered from {first}; the limits are \
                 0 and {}",
                i32::MAX
            );
        }
        *id = first as i32;
    }
    Ok(ids)
}

struct Couplings<'a> {
    bonds: &'a Bonds<'a>,
    model: Model,
    /// The rows in which each object is a member, and where each object's rows start.
    duals: Vec<u32>,
    starts: Vec<usize>,
}

impl<'a> Couplings<'a> {
    fn new(bonds: &'a Bonds<'a>, model: Model) -> Result<Self> {
        let (mut starts, mut duals) = (Vec::new(), Vec::new());
        starts.try_resize(bonds.index.len() + 1, 0)?;
        duals.try_resize(bonds.list.entries() as usize, 0)?;
        let entries = |row: usize| bonds.members(row).map(move |member| (member, row as u32));
        counting_sort((0..bonds.list.rows()).flat_map(entries), &mut starts, &mut duals);
        Ok(Self { bonds, model, duals, starts })
    }

    /// Visits the ordinal of each object that is coupled to this row's, once. `seen` holds the row
    /// that last visited each.
    fn each(&self, number: usize, seen: &mut [u32], mut visit: impl FnMut(usize)) {
        let (bonds, own) = (self.bonds, self.bonds.ordinal_of_row(number));
        let mut once = |ordinal: usize| {
            if std::mem::replace(&mut seen[ordinal], number as u32) != number as u32 {
                visit(ordinal);
            }
        };
        let duals =
            self.duals[self.starts[own]..self.starts[own + 1]].iter().map(|&row| row as usize);
        for row in duals.chain([number]) {
            once(bonds.ordinal_of_row(row));
            if row == number || self.model == Model::StateBased {
                bonds.members(row).for_each(&mut once);
            }
        }
    }
}
