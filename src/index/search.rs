//! The calls that search an index. Each takes the same steps:
//!
//! 1. With a skin, the Verlet list is asked whether the old list may be kept. If so, that is all.
//! 2. [`Criteria`] checks the search, and [`Plan`] works out its rows and periodic images.
//! 3. A back end is chosen, and writes the rows to an [`Output`].
//! 4. The list records which search filled it.

use std::ops::ControlFlow;

use super::backend::Workspace;
use super::{Index, List, Origin};
use crate::error::Result;
use crate::input::{Call, Flags, Objects, Search};
use crate::kernel::Side;
use crate::list::{CallerBuffer, Output, Table};
use crate::search::{Chunks, Criteria, Nearest, Plan};
use crate::verlet::Step;

impl Index {
    /// Lists each object's neighbours, one row for each object by ascending id.
    ///
    /// The time grows with the objects and the entries; with [`Brute`](crate::Engine::Brute),
    /// with the square of the objects.
    pub fn family_search(&self, search: &Search, list: &mut List) -> Result<()> {
        self.search_pairs(None, search, list)
    }

    /// Lists the objects within the horizon of each query, one row for each query in their order.
    ///
    /// ```
    /// # use nearkin::{Index, List, Objects, Options, Search};
    /// let mut index = Index::new(&Options::new().dimension(1))?;
    /// index.insert(&Objects::new(&[[0.0], [4.0]]).radii(&[0.5, 2.0]))?;
    /// let mut touched = List::new();
    /// index.query_range(&Objects::new(&[[2.5]]), &Search::new(0.0), &mut touched)?;
    /// assert_eq!(touched.row(0), [1]);
    /// # Ok::<(), nearkin::Error>(())
    /// ```
    pub fn query_range(&self, queries: &Objects, search: &Search, list: &mut List) -> Result<()> {
        self.search_pairs(Some(queries), search, list)
    }

    /// Lists the `k` objects whose centres are nearest to each query point, or all if there are
    /// fewer: each once, nearest first, ties by id. With [`Flags::EVERY_IMAGE`](crate::Flags) it
    /// lists the `k` nearest periodic images instead, ties by id and then shift.
    pub fn query_nearest(
        &self,
        queries: &Objects,
        k: usize,
        search: &Search,
        list: &mut List,
    ) -> Result<()> {
        let listed = self.list_nearest(queries, k, search, list);
        self.record(Call::Nearest, search, listed.map(|()| true), list)
    }

    /// As [`Self::family_search`], for results larger than memory: hands the rows to `visit` in
    /// order, a chunk at a time, until it breaks. A chunk holds at most `chunk_entries` entries, or
    /// else a single row; 0 picks a size that suits the index. It costs about two searches.
    pub fn family_stream(
        &self,
        search: &Search,
        chunk_entries: u64,
        mut visit: impl FnMut(&List) -> ControlFlow<()>,
    ) -> Result<()> {
        search.check_no_skin("a stream")?;
        let criteria = Criteria::new(self.view(), search, None)?;
        let plan = Plan::new(&criteria)?;
        let (backend, mut counted, mut chunk) =
            (self.backends.choose(&plan)?, Table::default(), List::new());
        chunk.workspace.engine.pin();

        // One pass counts every row, so that each chunk can be cut to size. No limit applies to it.
        let counting =
            Plan { flags: (plan.flags - Flags::DETAILS) | Flags::COUNT_ONLY, ..plan.clone() };
        let mut output = Output::new(&mut counted, None, counting.layout(), 0, plan.row_ids())?;
        backend.list(&counting, &mut output, &mut chunk.workspace)?;
        output.finish();
        for (rows, counts) in Chunks::new(&plan, counted.count(), chunk_entries) {
            let plan = Plan { rows, ..plan.clone() };
            let mut output = plan.output(&mut chunk.table, None)?;
            if !plan.flags.contains(Flags::ANY_ORDER) {
                output.counts().copy_from_slice(counts);
            }
            backend.list(&plan, &mut output, &mut chunk.workspace)?;
            output.finish();
            if visit(&chunk).is_break() {
                break;
            }
        }
        self.backends.note_search(Call::Family, Some(plan.rows.len()));
        Ok(())
    }

    /// A family search whose members go into the caller's memory. Returns its counts.
    pub(crate) fn family_search_into(
        &self,
        search: &Search,
        buffer: &mut dyn CallerBuffer,
    ) -> Result<Table> {
        let mut table = Table::default();
        self.list_pairs(None, search, &mut table, Some(buffer), &mut Workspace::default())
            .map(|()| table)
    }

    /// A search whose result stays in the GPU's memory, which only the C interface offers: a family
    /// search; with `queries` a range query; and with `k` too, their nearest neighbours.
    pub(crate) fn search_on_device(
        &self,
        queries: Option<&Objects>,
        k: Option<usize>,
        search: &Search,
        list: &mut List,
    ) -> Result {
        let device = self.backends.device("search: flags has NEARKIN_ON_DEVICE, which")?;
        search.check_no_skin("a list with NEARKIN_ON_DEVICE")?;
        queries.zip(k).map_or(Ok(()), |(queries, k)| Nearest::check(queries, k))?;
        list.clear();
        let (view, List { queries: copy, workspace, .. }) = (self.view(), &mut *list);
        let queries =
            queries.map(|it| self.backends.load_queries(&view, it, true, (copy, workspace)));
        let queries = queries.transpose()?;
        let (call, result) = if let Some((queries, k)) = queries.zip(k) {
            let nearest = Nearest::new(view, queries, k, search)?;
            let result =
                device.list_on_device(&nearest.plan, Some(&nearest), &mut workspace.gpu)?;
            (Call::Nearest, result)
        } else {
            let call = if queries.is_some() { Call::Range } else { Call::Family };
            let criteria = Criteria::new(view, search, queries)?;
            (call, device.list_on_device(&Plan::new(&criteria)?, None, &mut workspace.gpu)?)
        };
        self.record(call, search, Ok(true), list)?;
        list.on_device = Some(result);
        Ok(())
    }

    /// A range query, or without queries a family search.
    fn search_pairs(&self, queries: Option<&Objects>, search: &Search, list: &mut List) -> Result {
        let call = if queries.is_some() { Call::Range } else { Call::Family };
        let rebuilt = self.keep_or_list_pairs(call, queries, search, list);
        self.record(call, search, rebuilt, list)
    }

    /// Returns whether it had to search, which a skin may spare it.
    fn keep_or_list_pairs(
        &self,
        call: Call,
        queries: Option<&Objects>,
        search: &Search,
        list: &mut List,
    ) -> Result<bool> {
        let List { table, origin, search: saved, verlet, queries: copy, workspace, .. } = list;
        let (view, has_skin) = (self.view(), search.skin != 0.0);
        let queries = queries.map(|queries| {
            self.backends.load_queries(&view, queries, !has_skin, (copy, workspace))
        });
        let queries = queries.transpose()?;
        if !has_skin {
            return self.list_pairs(queries, search, table, None, workspace).map(|()| true);
        }
        let step = Step::new(self.fetched()?, search, queries)?;
        let is_same = origin.is_some_and(|origin| origin.call == call) && saved.equals(search);
        if is_same && verlet.keep(&step, table)? {
            return Ok(false);
        }
        let (wide, pairs) = verlet.begin(&step, table)?;
        self.list_pairs(queries, &wide, pairs, None, workspace)?;
        verlet.finish(&step, table).inspect_err(|_| table.clear()).map(|()| true)
    }

    /// A range query without a skin, or without queries such a family search.
    fn list_pairs<'o>(
        &self,
        queries: Option<Side>,
        search: &Search,
        table: &'o mut Table,
        buffer: Option<&'o mut dyn CallerBuffer>,
        workspace: &mut Workspace,
    ) -> Result {
        let criteria = Criteria::new(self.view(), search, queries)?;
        let plan = Plan::new(&criteria)?;
        let backend = self.backends.choose(&plan)?;
        let mut output = plan.output(table, buffer)?;
        backend.list(&plan, &mut output, workspace)?;
        output.finish();
        Ok(())
    }

    fn list_nearest(
        &self,
        queries: &Objects,
        k: usize,
        search: &Search,
        list: &mut List,
    ) -> Result {
        let (view, List { table, queries: copy, workspace, .. }) = (self.view(), list);
        Nearest::check(queries, k)?;
        let queries = self.backends.load_queries(&view, queries, true, (copy, workspace))?;
        let nearest = Nearest::new(view, queries, k, search)?;
        let mut output = nearest.plan.output(table, None)?;
        self.backends.list_nearest(&nearest, &mut output, workspace)?;
        output.finish();
        Ok(())
    }

    /// Has the list remember the call that has just failed, searched, or been spared by a skin.
    fn record(
        &self,
        call: Call,
        search: &Search,
        rebuilt: Result<bool>,
        list: &mut List,
    ) -> Result {
        let rebuilt = rebuilt.inspect_err(|_| list.note_failure())?;
        self.backends.note_search(call, rebuilt.then(|| list.rows()));
        let mut reach = list.origin.map_or(f64::INFINITY, |origin| origin.reach);
        if search.skin == 0.0 {
            list.verlet.forget();
        }
        if rebuilt && (call == Call::Family || search.skin > 0.0) {
            // Only a skin looks at the excluded pairs again.
            let excluded = if search.skin > 0.0 { search.excluded } else { &[] };
            list.search
                .copy_from(&Search { excluded, ..search.clone() })
                .inspect_err(|_| list.clear())?;
            reach = search.longest_bond(self.dimension())?;
        }
        list.on_device = None;
        list.origin =
            Some(Origin { stamp: self.contents.stamp, call, rebuilt, reach, is_transposed: false });
        Ok(())
    }
}
