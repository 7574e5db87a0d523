//! What a search reads of an index, apart from its engine.

use crate::engine::Scene;
use crate::error::Result;
use crate::host::memory::TryGrow;
use crate::host::{Pool, Team};
use crate::input::{Objects, Options, Role, Search};
use crate::kernel::Side;
use crate::list::{Queries, Worker};
use crate::store::{Ids, check_automatic};

#[derive(Clone, Copy)]
pub(crate) struct Holdings<'a> {
    pub options: &'a Options,
    pub pool: &'a Pool,
    pub scene: Scene<'a>,
    pub ids: &'a Ids,
}

impl<'a> Holdings<'a> {
    pub(super) fn members(&self) -> Side<'a> {
        Side {
            counting_from: self.ids.counting_from(),
            ..Side::new(self.scene.shapes, self.ids.by_slot())
        }
    }

    /// Checks the queries, and copies them into `store`.
    pub(crate) fn load_queries<'q>(
        &self,
        queries: &Objects<'q>,
        search: &Search<'q>,
        store: &'q mut Queries,
    ) -> Result<Side<'q>> {
        let shapes = &mut store.shapes;
        let extremes =
            queries.check(Role::Queries, self.scene.dimension, self.scene.cell, self.pool)?;
        shapes.clear();
        shapes.make_room(queries.count, &extremes)?;
        shapes.write_from(0, queries, &extremes, self.pool);
        self.name_queries(queries, search, store)
    }

    /// Gives ids to the queries whose shapes are in `store`.
    pub(super) fn name_queries<'q>(
        &self,
        queries: &Objects<'q>,
        search: &Search<'q>,
        store: &'q mut Queries,
    ) -> Result<Side<'q>> {
        let Queries { shapes, numbers } = store;
        let (first, count) = (self.options.first_id, queries.count);
        let ids = match queries.ids {
            Some(ids) => ids,
            None => {
                check_automatic(Role::Queries, first.into(), count)?;
                numbers.clear();
                numbers.try_extend((0..count as i32).map(|place| first + place))?;
                numbers
            }
        };
        Ok(Side {
            counting_from: queries.ids.is_none().then_some(first),
            horizon: search.horizon,
            horizons: search.horizons,
            ..Side::new(shapes, ids)
        })
    }

    /// A team for `steps`, with a worker for each of its threads.
    pub(super) fn team(&self, steps: usize, workers: &mut Vec<Worker>) -> Result<Team> {
        let team = self.pool.team(steps);
        workers.try_resize_with(workers.len().max(team.size()), Worker::default)?;
        Ok(team)
    }
}
