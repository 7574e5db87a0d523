//! The calls that change the objects or the cell. Each first checks its input and allocates. The
//! ranks then agree that all have succeeded, and only then make the change, which cannot fail.

use super::DistributedIndex;
use super::agreement::Collective;
use super::directory::send_to_directory;
use super::link::{Link, Setting};
use super::objects::sizes_of;
use super::state::RankState;
use crate::error::{Result, refuse};
use crate::host::memory::try_collect;
use crate::input::{Objects, Role};

impl DistributedIndex {
    /// Sets the periodic cell, as [`Index::set_box`](crate::Index::set_box) does. It must be the
    /// same on all ranks.
    pub fn set_box(&mut self, cell: &[f64], periodic: &[bool]) -> Result<()> {
        let state = &mut self.state;
        let cell = self.link.attempt(Collective::SetBox, |link| {
            let (given, dimension) = (cell, state.objects.dimension());
            let cell = state.local.checked_cell(given, periodic)?;
            state.check_owned(&cell)?;
            let components: [Setting; 9] = std::array::from_fn(|k| {
                let name = ["cell: vector 0", "cell: vector 1", "cell: vector 2"][k / 3];
                let counts = k % 3 < dimension && periodic.get(k / 3) == Some(&true);
                (name, Some(if counts { given[k / 3 * dimension + k % 3] } else { 0.0 }))
            });
            link.compare(&components, []).map(|[]| cell)
        })?;
        if cell.periodic_axes() != state.cell.periodic_axes() {
            // The cuts are in coordinates that no longer exist.
            state.partition = None;
        }
        state.is_loaded &= cell == state.cell;
        state.cell = cell;
        Ok(())
    }

    /// Adds objects to those that this rank owns, under the next local numbers.
    ///
    /// `global_ids` must be distinct over all ranks, and not negative. Without them, the objects
    /// are numbered from above the highest live id, rank after rank.
    pub fn insert(&mut self, objects: &Objects, global_ids: Option<&[i64]>) -> Result<()> {
        let (state, count) = (&mut self.state, objects.count);
        let id = |first: i64, i: usize| global_ids.map_or(first + i as i64, |ids| ids[i]);
        let (first, registered, any) = self.link.run(Collective::Insert, |link| {
            state.check(objects, Role::Objects, &state.cell)?;
            check_global_ids(objects, global_ids)?;
            let has_ids = (count > 0).then_some(global_ids.is_some().into());
            let settings = [("whether global_ids are given", has_ids)];
            let numbered = (count > 0 && global_ids.is_none()).into();
            let [most, numbered] = link.compare(&settings, [count as f64, numbered])?;
            let first = if numbered > 0.0 { state.first_free_id(link, count)? } else { 0 };
            let mut registered = send_to_directory(link, count, |i| id(first, i))?;
            state.directory.prepare(&mut registered)?;
            state.objects.make_room(state.owned + count, sizes_of(objects))?;
            Ok((first, registered, most > 0.0))
        })?;
        if any {
            state.forget_numbers();
            state.directory.add(&registered);
            state.objects.append(objects, (0..count).map(|i| id(first, i)), self.link.rank());
            state.owned += count;
        }
        Ok(())
    }

    /// Moves objects that this rank owns, and resizes them if sizes are given. The batch's ids are
    /// local numbers; without them it must be empty or hold all, in order. No object changes rank.
    pub fn update(&mut self, objects: &Objects) -> Result<()> {
        let (state, count) = (&mut self.state, objects.count);
        self.link.run(Collective::Update, |_| {
            state.check(objects, Role::Objects, &state.cell)?;
            match objects.ids {
                Some(numbers) => drop(state.places(numbers)?),
                None if count == 0 || count == state.owned => {}
                None => refuse!(
                    InvalidArgument,
                    "objects: count is {count}, but an update without ids must bring all {} \
                     objects that the rank owns",
                    state.owned
                ),
            }
            state.objects.make_room(0, sizes_of(objects))
        })?;
        match objects.ids {
            Some(numbers) => numbers.iter().enumerate().for_each(|(i, number)| {
                state.objects.write((number - state.options.first_id) as usize, objects, i)
            }),
            None => state.objects.write_from(0, objects),
        }
        state.is_loaded &= count == 0;
        Ok(())
    }

    /// Removes objects that this rank owns, by local number. The rest close up, in order.
    pub fn remove(&mut self, numbers: &[i32]) -> Result<()> {
        let state = &mut self.state;
        let (places, registered, any) = self.link.attempt(Collective::Remove, |link| {
            let (places, ids) = (state.places(numbers)?, state.objects.global_ids());
            let registered = send_to_directory(link, places.len(), |k| ids[places[k] as usize])?;
            Ok((places, registered, link.any(!numbers.is_empty())?))
        })?;
        if any {
            state.forget_numbers();
            state.directory.remove(&registered);
            state.objects.remove(&places);
            state.owned -= places.len();
        }
        Ok(())
    }
}

fn check_global_ids(objects: &Objects, global_ids: Option<&[i64]>) -> Result {
    let ids = global_ids.unwrap_or_default();
    if objects.ids.is_some() {
        refuse!(InvalidArgument, "objects: ids is set, but across ranks labels go in global_ids");
    } else if global_ids.is_some() && ids.len() != objects.count {
        refuse!(InvalidArgument, "global_ids has length {}; expected {}", ids.len(), objects.count);
    } else if let Some(place) = ids.iter().position(|&id| id < 0) {
        refuse!(InvalidArgument, "global_ids[{place}] is {}; it must not be negative", ids[place]);
    }
    Ok(())
}

impl RankState {
    /// The first of `count` automatic ids for this rank.
    fn first_free_id(&self, link: &mut Link, count: usize) -> Result<i64> {
        let below = i64::from(self.options.first_id) - 1;
        let highest = self.objects.global_ids()[..self.owned].iter().fold(below, |a, &b| a.max(b));
        let all = link.gather([highest, count as i64])?;
        let highest = all.iter().fold(below, |a, &[b, _]| a.max(b));
        let total = |ranks: &[[i64; 2]]| ranks.iter().map(|[_, count]| count).sum::<i64>();
        if highest.checked_add(total(&all) + 1).is_none() {
            refuse!(LimitExceeded, "automatic ids above {highest} would pass the limit of 64 bits");
        }
        Ok(highest + 1 + total(&all[..link.rank()]))
    }

    /// The places, ascending, of distinct objects that this rank owns.
    fn places(&self, numbers: &[i32]) -> Result<Vec<u32>> {
        let first = i64::from(self.options.first_id);
        let owned = first..first + self.owned as i64;
        if let Some(k) = numbers.iter().position(|&number| !owned.contains(&number.into())) {
            refuse!(
                InvalidArgument,
                "ids[{k}] is {}, but the rank owns {} objects, with local numbers from {first}",
                numbers[k],
                self.owned
            );
        }
        let mut places = try_collect(numbers.iter().map(|&n| (i64::from(n) - first) as u32))?;
        places.sort_unstable();
        if let Some(pair) = places.windows(2).find(|pair| pair[0] == pair[1]) {
            refuse!(InvalidArgument, "ids holds {} twice", i64::from(pair[0]) + first);
        }
        Ok(places)
    }
}
