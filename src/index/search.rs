//! The calls that search an index.

use std::ops::ControlFlow;

use super::{Contents, Index};
use crate::engine::Grid;
use crate::error::Result;
use crate::input::{Call, Engine, Objects, Search};
use crate::list::{Lender, List, Origin};
use crate::search::{Searcher, Skinned, pattern};

impl Index {
    /// Lists each object's neighbours, one row for each object by ascending id.
    ///
    /// The time grows with the objects and the entries; with [`Engine::Brute`],
    /// with the square of the objects.
    pub fn family_search(&self, search: &Search, list: &mut List) -> Result<()> {
        self.search_or_keep(None, search, list)?;
        list.terms.copy_from(search, self.dimension()).inspect_err(|_| list.clear())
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
        self.with_searcher(Some(search), |searcher| {
            searcher.family_stream(search, chunk_entries, &mut visit)
        })?;
        self.active.note_search(Call::Family, search.row_range(self.len())?.len());
        Ok(())
    }

    /// A family search whose members go into the lender's memory. Returns its counts.
    pub(crate) fn family_search_into(
        &self,
        search: &Search,
        lender: &mut dyn Lender,
    ) -> Result<List> {
        let mut list = List::new();
        self.search(Call::Family, search, &mut list, |searcher, list| {
            searcher.family_search(search, list, Some(lender))
        })?;
        Ok(list)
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
        self.search_or_keep(Some(queries), search, list)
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
        self.check_place(search)?;
        self.search(Call::Nearest, search, list, |searcher, list| {
            searcher.query_nearest(queries, k, search, list)
        })
    }

    /// A range query, or without queries a family search.
    fn search_or_keep(
        &self,
        queries: Option<&Objects>,
        search: &Search,
        list: &mut List,
    ) -> Result {
        self.check_place(search)?;
        let call = if queries.is_some() { Call::Range } else { Call::Family };
        let search_anew = |search: &Search, list: &mut List| {
            self.search(call, search, list, |searcher, list| match queries {
                Some(queries) => searcher.query_range(queries, search, list),
                None => searcher.family_search(search, list, None),
            })
        };
        if search.skin == 0.0 {
            return search_anew(search, list);
        }
        let (holdings, stamp) = (self.contents.fetched()?, self.contents.stamp);
        let rebuilt = Skinned { holdings, stamp, search, queries }.run(list, search_anew);
        let rebuilt = rebuilt.inspect_err(|_| list.note_failure())?;
        list.origin = Some(Origin { stamp, call, rebuilt });
        if !rebuilt {
            self.active.note_spared_search();
        }
        Ok(())
    }

    fn search(
        &self,
        call: Call,
        search: &Search,
        list: &mut List,
        run: impl FnOnce(&Searcher, &mut List) -> Result,
    ) -> Result {
        list.kept.state = None;
        let family = (call == Call::Family).then_some(search);
        self.with_searcher(family, |searcher| run(searcher, list))
            .inspect_err(|_| list.note_failure())?;
        list.origin = Some(Origin { stamp: self.contents.stamp, call, rebuilt: true });
        self.active.note_search(call, list.rows());
        Ok(())
    }

    /// `family` is the search that will be run, if it is a family search.
    fn with_searcher(
        &self,
        family: Option<&Search>,
        run: impl FnOnce(&Searcher) -> Result,
    ) -> Result {
        let Contents { simd, ref device, .. } = self.contents;
        let (holdings, device) = (self.contents.holdings(), device.as_ref());
        if let Some(search) = family.filter(|search| !search.has_rules())
            && let Some(lattice) = self.active.lattice(&self.contents)?
            && let pattern @ Some(_) = pattern(lattice, &holdings, search)?
        {
            let (engine, structure) = (Engine::Grid, &Grid::default());
            return run(&Searcher { holdings, simd, engine, structure, device, pattern });
        }
        let built = self.active.built(&self.contents)?;
        let (engine, structure) = (built.engine, &*built.structure);
        run(&Searcher { holdings, simd, engine, structure, device, pattern: None })
    }
}
