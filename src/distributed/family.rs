//! The family search across ranks.
//!
//! 1. The ranks compare their settings, and check whether the skin still covers their motion.
//! 2. If it does not, or there is no skin, each rank picks the objects that others need as ghosts.
//! 3. The ghosts' current positions are sent, and loaded into the local index.
//! 4. The local index lists the rows of the owned objects.

use rustc_hash::FxHashMap;

use super::DistributedIndex;
use super::agreement::Collective;
use super::domain_boxes::{DomainBoxes, Items};
use super::halo::{Halo, Reference};
use super::images::list_with_images;
use super::link::Link;
use super::reach::{Reach, bounds};
use super::request::Request;
use super::routes::arrivals;
use super::select::select;
use super::state::RankState;
use crate::error::{Result, refuse};
use crate::host::memory::{TryGrow, try_collect};
use crate::input::{Call, Extremes, SavedSearch, Types};
use crate::store::Shapes;
use crate::verlet::{Moved, Skin};
use crate::{Flags, List, Search};

impl DistributedIndex {
    /// Lists the neighbours of each object that this rank owns, by local number, and replaces the
    /// ghosts. In a half list, each pair is on one rank.
    ///
    /// Horizons and types are those of the owned objects, and excluded pairs are global ids. The
    /// rest of the search, but for a range of rows, must be the same on all ranks.
    pub fn family_search(&mut self, search: &Search, list: &mut List) -> Result<()> {
        let (state, mut has_begun) = (&mut self.state, false);
        let outcome = self.link.run(Collective::FamilySearch, |link| {
            let (dimension, owned) = (state.options.dimension, state.owned);
            let request = Request::new(&plain(search)?, Call::Family, dimension, owned)?;
            let extremes = state.check_owned(&state.cell)?;
            let is_stale = !state.may_keep_ghosts(search, &extremes)?;

            let [x, y, z, size, horizon] = bounds(&extremes, request.horizon);
            let [radii, half_widths] = state.objects.sizes().map(f64::from);
            let [bounds @ .., radii, half_widths, is_stale] = link.compare(
                &request.family_settings(search, owned),
                [x, y, z, size, horizon, radii, half_widths, is_stale.into()],
            )?;
            let reach = Reach::new(&state.cell, request.rule, bounds);
            if search.flags.contains(Flags::NEAREST_IMAGE) && reach.spans_two_images() {
                refuse!(
                    Unavailable,
                    "search: across ranks, NEARKIN_NEAREST_IMAGE needs a horizon, with the skin \
                     and the objects' sizes, below half the periodic cell"
                );
            }

            has_begun = true;
            let kept = state.halo.take().filter(|_| is_stale == 0.0);
            state.drop_ghosts();
            state.objects.make_room(0, [radii > 0.0, half_widths > 0.0])?;
            if let Some(mut halo) = kept {
                let images = halo.images.take();
                state.search(link, &mut halo, false, search, list)?;
                // A rebuilt Verlet list needs ghosts for the whole skin around the new positions.
                if !link.any(list.rebuilt())? {
                    // If the periodic images have changed, so have the caller's ghosts.
                    if images.is_some() && link.any(images != halo.images)? {
                        list.origin.iter_mut().for_each(|origin| origin.rebuilt = true);
                    }
                    return Ok(halo);
                }
                state.drop_ghosts();
            }
            let mut halo = state.pick_ghosts(link, search, &request, &reach)?;
            if search.skin > 0.0 {
                let owned = Shapes::of(&state.owned_objects(), &extremes)?;
                let (cell, mut saved) = (state.cell.clone(), SavedSearch::default());
                saved.copy_from(search)?;
                halo.reference = Some(Reference { search: saved, cell, owned });
            }
            state.search(link, &mut halo, true, search, list).map(|()| halo)
        });
        if outcome.is_err() && has_begun {
            state.drop_ghosts();
            list.clear();
        }
        outcome.map(|halo| state.halo = Some(halo))
    }
}

/// The search without the one flag that a local index does not know.
fn plain<'a>(search: &Search<'a>) -> Result<Search<'a>> {
    if search.flags.contains(Flags::GHOST_IMAGES | Flags::COUNT_ONLY) {
        refuse!(
            InvalidArgument,
            "search: flags has NEARKIN_GHOST_IMAGES, but NEARKIN_COUNT_ONLY lists no members"
        );
    }
    Ok(search.clone().flags(search.flags - Flags::GHOST_IMAGES))
}

/// For a half list: whether `rank` lists the pairs between its objects and `other`'s. Only it then
/// needs ghosts. Parity gives each rank about half its borders.
fn lists_the_border(rank: usize, other: usize) -> bool {
    (rank < other) == ((rank + other) % 2 == 1)
}

impl RankState {
    /// Whether no owned object has moved by more than half the skin since the ghosts were picked.
    /// If that holds on all ranks, no pair has come closer by more than the skin. Ghosts are picked
    /// for all images at once, so a move by whole periods does not count.
    fn may_keep_ghosts(&self, search: &Search, extremes: &Extremes) -> Result<bool> {
        let reference = self.halo.as_ref().and_then(|halo| halo.reference.as_ref());
        let Some(then) = reference.filter(|it| it.search.equals(search) && it.cell == self.cell)
        else {
            return Ok(false);
        };
        let skin = Skin::new(&plain(search)?, Call::Family, self.objects.dimension(), self.owned)?;
        let moved = Moved { then: &then.owned, now: self.owned_objects(), extremes };
        Ok(skin.half_covers(&self.cell, &moved, self.local.view().pool))
    }

    fn pick_ghosts(
        &self,
        link: &mut Link,
        search: &Search,
        request: &Request,
        reach: &Reach,
    ) -> Result<Halo> {
        let (rank, is_half) = (link.rank(), search.flags.contains(Flags::HALF));
        let items = Items {
            objects: &self.objects,
            count: if link.ranks() > 1 { self.owned } else { 0 },
            horizon: request.horizon,
            horizons: search.horizons,
        };
        let domain = DomainBoxes::new(items, &self.cell, self.local.view().pool)?;
        let takes_from = |other| other != rank && (!is_half || lists_the_border(rank, other));
        let exports = select(link, &domain, &domain, reach, takes_from)?;
        Ok(Halo { exports, imports: Vec::new(), images: None, reference: None })
    }

    /// Fetches the ghosts as their owners have them now, and searches.
    fn search(
        &mut self,
        link: &mut Link,
        halo: &mut Halo,
        is_new: bool,
        search: &Search,
        list: &mut List,
    ) -> Result {
        // A search has horizons or types, never both.
        let (horizons, types) = (search.horizons, search.types.map(|types| types.of));
        let width = self.objects.words() + usize::from(horizons.is_some() || types.is_some());
        let records = halo.exports.pack(width, |i, records| {
            self.objects.pack(i, records);
            records.extend(horizons.map(|all| all[i].to_bits()).or(types.map(|all| all[i] as u64)));
        })?;
        let sends = &halo.exports.sends;
        if is_new {
            halo.imports = link.receives_for(sends)?;
        }
        let records = link.send_expected(sends, &records, &halo.imports, width)?;
        self.objects.make_room(self.owned + halo.imported(), [false; 2])?;
        for (owner, record) in arrivals(&halo.imports, &records, width) {
            self.objects.unpack(record, owner);
        }
        self.load(self.objects.len())?;

        let extras = || records.chunks_exact(width).map(|record| record[width - 1]);
        let horizons = horizons.map(|own| joined(own, extras().map(f64::from_bits))).transpose()?;
        let types = types.map(|own| joined(own, extras().map(|word| word as i32))).transpose()?;
        let excluded = self.local_pairs(search.excluded)?;
        let local = Search {
            horizons: horizons.as_deref(),
            types: search.types.zip(types.as_deref()).map(|(types, of)| Types { of, ..types }),
            excluded: &excluded,
            excluded_are_oriented: true,
            rows: Some(search.row_range(self.owned)?),
            ..plain(search)?
        };
        if is_new {
            self.families.verlet.forget();
            list.verlet.forget();
        }
        if search.flags.contains(Flags::GHOST_IMAGES) {
            halo.images = Some(list_with_images(self, local, list)?);
            return Ok(());
        }
        self.local.family_search(&local, list)
    }

    /// Turns pairs of global ids into local numbers, and drops those of which this rank lacks an
    /// end. The end with the lower global id comes first.
    fn local_pairs(&self, pairs: &[[i32; 2]]) -> Result<Vec<[i32; 2]>> {
        let (mut numbers, mut local) = (FxHashMap::default(), Vec::new());
        if !pairs.is_empty() {
            numbers.try_reserve(self.objects.len())?;
            numbers.extend(self.objects.global_ids().iter().copied().zip(self.options.first_id..));
        }
        for (place, pair) in pairs.iter().enumerate() {
            if pair.iter().any(|&id| id < 0) {
                refuse!(
                    InvalidArgument,
                    "search: excluded pair {place} (counting from 0) is {pair:?}, but no global \
                     id is negative"
                );
            } else if let [Some(&a), Some(&b)] = pair.map(|id| numbers.get(&id.into())) {
                local.try_push(if pair[0] < pair[1] { [a, b] } else { [b, a] })?;
            }
        }
        Ok(local)
    }
}

/// The owned objects' values, and then the ghosts'.
fn joined<T: Copy>(owned: &[T], ghosts: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut all = try_collect(owned.iter().copied())?;
    all.try_extend(ghosts).map(|()| all)
}
