//! Lists the nearest neighbours of all queries, on an engine.

use super::Nearest;
use super::coincident::Thinned;
use super::grouped::FEW;
use super::seek::Seeker;
use crate::engine::Structure;
use crate::error::Result;
use crate::host::Team;
use crate::list::{Arrival, Output};
use crate::search::batch::Batch;
use crate::search::{STEPS_PER_ROW, Workspace};

/// A query by itself costs about as much as putting this many objects into snapshots.
const OBJECTS_PER_QUERY: usize = 64;

impl Nearest<'_> {
    pub(crate) fn list(
        &self,
        structure: &dyn Structure,
        output: &mut Output,
        space: &mut Workspace,
    ) -> Result {
        let steps = self.plan.rows.len().saturating_mul(STEPS_PER_ROW * 4);
        let team = self.plan.view.pool.team_with(steps, &mut space.workers)?;
        if self.bound.is_none() {
            output.counts().fill(self.k as i32);
        }
        let seeker = Seeker::new(self, structure);
        if self.k > 0 && seeker.meets_many_coincident(&mut space.workers[0])? {
            let thinned = Thinned::new(&self.plan.view, self.k)?;
            let mut nearest = self.clone();
            nearest.plan.exact.members = thinned.members();
            return Seeker::new(&nearest, &*thinned.structure).list(&team, output, space);
        }
        seeker.list(&team, output, space)
    }
}

impl Seeker<'_> {
    fn list(&self, team: &Team, output: &mut Output, space: &mut Workspace) -> Result {
        let (Workspace { snapshots, workers }, exact) = (space, &self.plan.exact);
        let (rows, objects) =
            (self.plan.rows.len(), exact.members.ids.len() + exact.rows.ids.len());
        if self.k > 0 && rows > FEW && rows.saturating_mul(OBJECTS_PER_QUERY) > objects {
            snapshots.begin(self.plan);
            let batch = Batch::new(&self.candidates, team, snapshots)?;
            while let Some(writer) = output.next_pass(Arrival::Scattered, team)? {
                team.each_with(workers, batch.groups.iter(), |worker, group| {
                    self.list_group(&batch, group, worker, &writer)
                })?;
            }
            return Ok(());
        }
        while let Some(writer) = output.next_pass(Arrival::Ascending, team)? {
            team.each_with(workers, team.ranges(rows), |worker, numbers| {
                worker.buffer.clear();
                for number in numbers {
                    self.seek(number, worker)?;
                    self.add_row(number, &mut worker.ranking, &mut worker.buffer)?;
                    worker.buffer.send_if_full(&writer)?;
                }
                worker.buffer.send(&writer)
            })?;
        }
        Ok(())
    }
}
