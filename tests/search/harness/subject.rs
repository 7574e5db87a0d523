//! An index under test, with a list that all its searches reuse.

use nearkin::{Engine, Error, Flags, Index, List, Options, Search, Shape};

use super::{Batch, Setup, assert_right, read};
use crate::oracle;
use crate::request::{Call, Horizon, Request, Row};
use crate::scene::{Cell, Object, Scene};

pub struct Subject {
    pub setup: Setup,
    pub index: Index,
    pub list: List,
    dimension: usize,
    first_id: i32,
}

impl Subject {
    pub fn new(setup: Setup, scene: &Scene) -> Self {
        Self::with_options(setup, setup.options(), scene)
    }

    pub fn with_options(setup: Setup, options: Options, scene: &Scene) -> Self {
        let (dimension, first_id) = (scene.dimension, scene.first_id);
        let index = Index::new(&options.dimension(dimension).first_id(first_id)).unwrap();
        let mut subject = Self { setup, index, list: List::new(), dimension, first_id };
        let batch = Batch::of(&scene.objects).numbered_from(first_id.into());
        let filled = if scene.cell.periodic == [false; 3] {
            subject.insert(batch)
        } else {
            subject.set_box(&scene.cell).and_then(|()| subject.insert(batch))
        };
        filled.unwrap_or_else(|error| panic!("{setup:?} refused the scene: {error}"));
        subject
    }

    pub fn set_box(&mut self, cell: &Cell) -> Result<(), Error> {
        let n = self.dimension;
        let flat: Vec<f64> = cell.vectors[..n].iter().flat_map(|v| &v[..n]).copied().collect();
        self.index.set_box(&flat, &cell.periodic[..n])
    }

    pub fn insert(&mut self, batch: Batch) -> Result<(), Error> {
        batch.lend(self.dimension, self.setup.layout, |objects| self.index.insert(objects))
    }

    pub fn update(&mut self, batch: Batch) -> Result<(), Error> {
        batch.lend(self.dimension, self.setup.layout, |objects| self.index.update(objects))
    }

    /// Hands `call` the request's horizons and options as the library takes them.
    pub fn with_search<R>(&self, request: &Request, call: impl FnOnce(&Search) -> R) -> R {
        let (n, table, directions);
        let mut search = match &request.horizon {
            Horizon::Uniform(horizon) => Search::new(*horizon),
            Horizon::PerRow(horizons, combine) => Search::with_horizons(horizons, *combine),
            Horizon::ByType(types, rows) => {
                table = rows.concat();
                Search::with_types(types, 1, &table)
            }
        };
        search = search.flags(request.flags).tolerance(request.tolerance);
        if let Some(rows) = &request.rows {
            search = search.rows(rows.clone());
        }
        if let Some(shape) = &request.shape {
            n = self.dimension;
            directions =
                shape.directions[..n].iter().flat_map(|v| &v[..n]).copied().collect::<Vec<_>>();
            let make = if shape.is_box { Shape::cuboid } else { Shape::ellipsoid };
            search = search.shape(make(&shape.semi_axes[..n]).orientation(&directions));
        }
        call(&search.skin(request.skin).excluding(&request.excluded))
    }

    /// Searches into a list of the caller's.
    pub fn search_into(&self, request: &Request, list: &mut List) -> Result<(), Error> {
        self.with_search(request, |search| self.call(request, search, list))
    }

    fn call(&self, request: &Request, search: &Search, list: &mut List) -> Result<(), Error> {
        let (Call::Range(queries) | Call::Nearest(queries, _)) = &request.call else {
            return self.index.family_search(search, list);
        };
        let batch = Batch::of(queries).numbered_from(self.first_id.into());
        batch.lend(self.dimension, self.setup.layout, |queries| match request.call {
            Call::Nearest(_, k) => self.index.query_nearest(queries, k, search, list),
            _ => self.index.query_range(queries, search, list),
        })
    }

    pub fn try_search(&mut self, request: &Request) -> Result<(), Error> {
        let mut list = std::mem::take(&mut self.list);
        let outcome = self.search_into(request, &mut list);
        self.list = list;
        outcome
    }

    /// Fills the list and returns it unread, for results too large to copy.
    pub fn fill(&mut self, request: &Request) -> &List {
        if let Err(error) = self.try_search(request) {
            panic!("{}\nwas refused: {error}", self.describe(request));
        }
        &self.list
    }

    pub fn search(&mut self, request: &Request) -> Vec<Row> {
        self.fill(request);
        self.assert_used_threads(request);
        read(&self.list, self.dimension, request, &self.describe(request))
    }

    /// A few rows, or a range of them, may all fall to one thread. So many nearest neighbours as
    /// were asked for are counted without a search.
    fn assert_used_threads(&self, request: &Request) {
        let is_known = matches!(request.call, Call::Nearest(..)) && request.has(Flags::COUNT_ONLY);
        if self.list.rows() >= 8 && request.rows.is_none() && !is_known {
            let expected = self.setup.threads > 1 && self.setup.engine != Engine::CudaOctree;
            let has_used = self.list.used_threads();
            // The host makes a GPU's list anew from the pairs that a skin keeps.
            assert!(
                has_used == expected || (has_used && request.skin > 0.0),
                "{}",
                self.describe(request)
            );
        }
    }

    /// Searches, and compares the result with the oracle's for `scene`.
    pub fn check(&mut self, scene: &Scene, request: &Request) {
        let answer = oracle::answer(scene, request);
        assert_right(&self.search(request), &answer, request, &self.describe(request));
    }

    /// Reads every object back.
    pub fn assert_holds(&self, scene: &Scene) {
        let read_back = |id: i32| {
            let held = self.index.object(id).unwrap();
            Object { id, centre: held.position, radius: held.radius, half_widths: held.half_widths }
        };
        let ids = self.index.ids().unwrap();
        assert_eq!([self.index.len(), ids.len()], [scene.objects.len(); 2], "{:?}", self.setup);
        for (id, object) in ids.into_iter().zip(scene.by_id()) {
            assert_eq!(read_back(id), object, "{:?}", self.setup);
        }
    }

    pub fn describe(&self, request: &Request) -> String {
        format!("{:?}, {} objects\n{request}", self.setup, self.index.len())
    }
}
