//! `NEARKIN_GHOST_IMAGES`: makes each periodic image in a list a ghost of its own, with one shift.
//!
//! The local index finds the entries and their shifts from the owners' coordinates. Each distinct
//! pair of member and nonzero shift then gets a new local number, and the list is rewritten with
//! those numbers. An image copies an object that the rank already holds, so nothing is sent.

use rustc_hash::FxHashMap;

use super::halo::Images;
use super::rows::{hits, source_flags};
use super::state::RankState;
use crate::error::Result;
use crate::geometry::{Shift, is_same};
use crate::host::memory::{TryGrow, try_collect};
use crate::index::Origin;
use crate::list::Hit;
use crate::store::Stamp;
use crate::{Flags, List, Search};

/// Searches the local index, and adds the images to the rank's ghosts.
pub(super) fn list_with_images(
    state: &mut RankState,
    search: Search,
    list: &mut List,
) -> Result<Images> {
    let (flags, dimension) = (search.flags, state.options.dimension);
    let search = search.flags(source_flags(flags) | Flags::SHIFTS);
    state.local.family_search(&search, &mut state.families)?;
    let found = &state.families;
    let row = |row: usize| hits(found, row, dimension);

    let mut numbers = FxHashMap::<(i32, Shift), i32>::default();
    for hit in (0..found.rows()).flat_map(row).filter(|hit| !is_same(hit.shift, [0; 3])) {
        numbers.try_reserve(1)?;
        numbers.insert((hit.id, hit.shift), 0);
    }
    let mut images = try_collect(numbers.keys().copied())?;
    images.sort_unstable();
    let (before, after) = (state.objects.len(), state.objects.len() + images.len());
    for (image, number) in images.iter().zip(state.number(before)?..state.number(after)?) {
        *numbers.get_mut(image).expect("it is one of the keys") = number;
    }
    let renumbered = |mut hit: Hit| {
        if !is_same(hit.shift, [0; 3]) {
            hit.id = numbers[&(hit.id, hit.shift)];
        }
        hit
    };
    state.fill(list, flags, found.ids(), |number| row(number).map(renumbered))?;
    // Its members are no longer those of any index.
    list.origin = found.origin.map(|origin| Origin { stamp: Stamp::of_new_index(), ..origin });

    let first = state.options.first_id;
    let sources = try_collect(images.iter().map(|(number, _)| (number - first) as u32))?;
    let mut shifts = Vec::new();
    shifts.try_resize(after * dimension, 0)?;
    for (to, (_, shift)) in shifts[before * dimension..].chunks_exact_mut(dimension).zip(&images) {
        to.copy_from_slice(&shift[..dimension]);
    }
    state.objects.make_room(after, [false; 2])?;
    sources.iter().for_each(|&source| state.objects.repeat(source as usize));
    Ok(Images { sources, shifts })
}
