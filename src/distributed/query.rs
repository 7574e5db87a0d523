//! Range queries across ranks.
//!
//! 1. Each query is sent to the ranks whose objects it can reach.
//! 2. Those ranks search their local index, and send back the entries for objects that they own.
//! 3. The asking rank numbers the objects found by global id, and sorts the entries into rows.

use std::ops::Range;

use super::DistributedIndex;
use super::agreement::Collective;
use super::domain_boxes::{DomainBoxes, Items};
use super::link::Link;
use super::objects::{LocalObjects, sizes_of};
use super::reach::{Reach, Rule, bounds};
use super::request::Request;
use super::routes::arrivals;
use super::rows::{hits, source_flags};
use super::select::select;
use super::state::{Found, RankState};
use super::transport::Message;
use crate::error::Result;
use crate::geometry::{Shift, Vec3};
use crate::host::memory::{TryGrow, try_collect};
use crate::input::{Call, Role};
use crate::list::Hit;
use crate::{Combine, Flags, List, Objects, Search};

/// One entry of a result, on its way back.
#[derive(Clone, Copy)]
struct Answer {
    row: u64,
    global_id: i64,
    shift: Shift,
    vector: Vec3,
}

impl Answer {
    fn words(flags: Flags) -> usize {
        if flags.intersects(Flags::DETAILS) { 8 } else { 2 }
    }

    fn to_record(self) -> [u64; 8] {
        let ([a, b, c], [x, y, z]) = (self.shift.map(|s| s as u64), self.vector.map(f64::to_bits));
        [self.row, self.global_id as u64, a, b, c, x, y, z]
    }

    fn from_record(record: &[u64]) -> Self {
        let [row, id, a, b, c, x, y, z] =
            std::array::from_fn(|k| record.get(k).map_or(0, |&word| word));
        let (shift, vector) = ([a, b, c].map(|s| s as i32), [x, y, z].map(f64::from_bits));
        Self { row, global_id: id as i64, shift, vector }
    }
}

impl DistributedIndex {
    /// Lists the objects of all ranks within the horizon of each of this rank's queries, of which
    /// it may have none. Members are places in [`Self::found_ids`], and ascend.
    ///
    /// Each rank has its own queries and horizons. The rest of the search must be the same on all.
    pub fn query_range(&mut self, queries: &Objects, search: &Search, list: &mut List) -> Result {
        let (state, mut has_begun) = (&mut self.state, false);
        let outcome = self.link.run(Collective::QueryRange, |link| {
            search.check_no_skin("range queries across ranks")?;
            let request =
                Request::new(search, Call::Range, state.options.dimension, queries.count)?;
            let rows = search.row_range(queries.count)?;
            let received = state.send_queries(link, queries, search, &request)?;
            let (sends, answers) = state.answer(received, search)?;
            let width = Answer::words(search.flags);
            let (senders, answers) = link.send(&sends, &answers, width)?;
            let mut merged = Vec::new();
            merged.make_room(answers.len() / width)?;
            for (owner, record) in arrivals(&senders, &answers, width) {
                merged.push((Answer::from_record(record), owner as i32));
            }
            has_begun = true;
            state.merge(merged, queries, rows, search.flags, list)
        });
        if outcome.is_err() && has_begun {
            list.clear();
        }
        outcome.map(|found| state.found = found)
    }
}

/// The queries that a rank must answer, their horizons, and which rank sent which.
type Received = (LocalObjects, Vec<f64>, Vec<Message>);

impl RankState {
    /// Sends each query to the ranks whose objects it can reach.
    fn send_queries(
        &mut self,
        link: &mut Link,
        queries: &Objects,
        search: &Search,
        request: &Request,
    ) -> Result<Received> {
        let extremes = self.check(queries, Role::Queries, &self.cell)?;
        let objects = self.check_owned(&self.cell)?;
        let [x, y, z, size, horizon] = bounds(&extremes.max(&objects), request.horizon);
        let [radii, half_widths] = sizes_of(queries).map(f64::from);
        let [bounds @ .., radii, half_widths] =
            link.compare(&request.settings, [x, y, z, size, horizon, radii, half_widths])?;

        // While a query is sent, its global id holds its row.
        let mut own = LocalObjects::new(self.objects.dimension());
        own.make_room(queries.count, [radii > 0.0, half_widths > 0.0])?;
        own.append(queries, 0..queries.count as i64, link.rank());
        let rows = search.row_range(queries.count)?;
        own.truncate(rows.end);
        own.remove(&try_collect(0..rows.start as u32)?);

        let (pool, horizons) = (self.local.view().pool, search.horizons.map(|all| &all[rows]));
        let items = Items { objects: &own, count: own.len(), horizon: search.horizon, horizons };
        let targets =
            Items { objects: &self.objects, count: self.owned, horizon: 0.0, horizons: None };
        let items = DomainBoxes::new(items, &self.cell, pool)?;
        let targets = DomainBoxes::new(targets, &self.cell, pool)?;
        let reach = Reach::new(&self.cell, Rule { combine: Combine::Max, ..request.rule }, bounds);
        let routes = select(link, &items, &targets, &reach, |_| true)?;
        let width = own.words() + 1;
        let records = routes.pack(width, |i, records| {
            own.pack(i, records);
            records.push(horizons.map_or(search.horizon, |all| all[i]).to_bits());
        })?;
        let (senders, records) = link.send(&routes.sends, &records, width)?;

        let (mut asked, mut horizons) = (own, Vec::new());
        asked.truncate(0);
        asked.make_room(records.len() / width, [false; 2])?;
        for (sender, record) in arrivals(&senders, &records, width) {
            horizons.try_push(f64::from_bits(asked.unpack(record, sender)[0]))?;
        }
        Ok((asked, horizons, senders))
    }

    /// The records of the owned objects that the queries reach, and to whom they go.
    fn answer(&mut self, received: Received, search: &Search) -> Result<(Vec<Message>, Vec<u64>)> {
        let (asked, horizons, senders) = received;
        if !self.is_loaded {
            // Ghosts stay loaded to keep the Verlet list valid, but only their owners report them.
            self.load(self.owned + self.halo.as_ref().map_or(0, |halo| halo.imported()))?;
        }
        let flags = source_flags(search.flags);
        let local = Search { horizons: Some(&horizons), rows: None, flags, ..search.clone() };
        self.local.query_range(&asked.batch(0..asked.len()), &local, &mut self.answers)?;

        let (words, mut sends, mut answers) = (Answer::words(search.flags), Vec::new(), Vec::new());
        for sender in senders {
            let start = answers.len() / words;
            for query in sender.range.clone() {
                let row = asked.global_ids()[query] as u64;
                for Hit { id, shift, vector } in hits(&self.answers, query, asked.dimension()) {
                    let place = (id - self.options.first_id) as usize;
                    if let Some(&global_id) = self.objects.global_ids()[..self.owned].get(place) {
                        let record = Answer { row, global_id, shift, vector }.to_record();
                        answers.try_extend(record.into_iter().take(words))?;
                    }
                }
            }
            sends.try_push(Message { rank: sender.rank, range: start..answers.len() / words })?;
        }
        Ok((sends, answers))
    }

    /// Numbers the objects in `answers`, which come with their owners, and lists them by query.
    fn merge(
        &self,
        mut answers: Vec<(Answer, i32)>,
        queries: &Objects,
        rows: Range<usize>,
        flags: Flags,
        list: &mut List,
    ) -> Result<Found> {
        let (mut found, mut entries) = (Found::default(), Vec::new());
        answers.sort_unstable_by_key(|(answer, _)| answer.global_id);
        entries.make_room(answers.len())?;
        for (Answer { row, global_id, shift, vector }, owner) in answers {
            if found.global_ids.last() != Some(&global_id) {
                found.global_ids.try_push(global_id)?;
                found.owners.try_push(owner)?;
            }
            let id = self.number(found.global_ids.len() - 1)?;
            entries.push((row as usize, Hit { id, shift, vector }));
        }
        entries.sort_unstable_by_key(|(row, _)| *row);
        let ids = match queries.ids {
            Some(ids) => try_collect(ids[rows.clone()].iter().copied())?,
            None => try_collect(self.number(rows.start)?..self.number(rows.end)?)?,
        };
        let start = |number: usize| entries.partition_point(|(row, _)| *row < rows.start + number);
        let row =
            |number: usize| entries[start(number)..start(number + 1)].iter().map(|(_, hit)| *hit);
        self.fill(list, flags | Flags::SORTED, &ids, row).map(|()| found)
    }
}
