//! Chooses who runs a search: an engine, the lattice search or the GPU.

use std::sync::atomic::Ordering::Relaxed;

use super::contents::Contents;
use super::engines::Engines;
use crate::engine::{Change, Statistics, Structure};
use crate::error::{Result, refuse};
use crate::geometry::Pairing;
use crate::gpu::{self, Device};
use crate::input::{Call, Engine, Flags, Objects, Options};
use crate::kernel::{Rules, Side};
use crate::lattice::{self, Stencil};
use crate::list::Output;
use crate::search::{self, IndexView, Nearest, Plan, Queries};
use crate::store::{Shapes, StoredObjects};

/// What an index has to search with.
// There is one in each index, so the size of the smaller variant does not matter.
#[allow(clippy::large_enum_variant)]
pub(super) enum Backends {
    Cpu(Engines),
    Gpu(Device),
}

/// What runs one search.
pub(super) enum Backend<'a> {
    Engine(&'a dyn Structure),
    /// The same engine, with a structure that was built for the horizons of this search.
    PaddedEngine(Box<dyn Structure>),
    Lattice(Stencil<'a>),
    Gpu(&'a Device),
}

/// The working memory of each back end. It lives in the list.
#[derive(Default)]
pub(super) struct Workspace {
    pub engine: search::Workspace,
    lattice: lattice::Workspace,
    pub gpu: gpu::Workspace,
}

impl Backends {
    pub(super) fn new(options: &Options) -> Result<Self> {
        Ok(match options.engine {
            Engine::CudaOctree => Self::Gpu(Device::open(options)?),
            _ => Self::Cpu(Engines::new(options)),
        })
    }

    /// The back end for a family search or a range query.
    pub(super) fn choose(&self, plan: &Plan) -> Result<Backend<'_>> {
        let engines = match self {
            Self::Gpu(device) => return Ok(Backend::Gpu(device)),
            Self::Cpu(engines) => engines,
        };
        let Plan { view, exact, .. } = plan;
        if exact.test.pairing != Pairing::Query {
            let lattice = if !exact.rules.is_some_and(Rules::shortens_horizons) {
                engines.lattice(view)?
            } else {
                None
            };
            let sorted = plan.flags.contains(Flags::SORTED);
            let stencil =
                lattice.and_then(|it| Stencil::new(it, &exact.test, plan.horizons, sorted));
            engines.used_lattice.store(stencil.is_some(), Relaxed);
            if let Some(stencil) = stencil {
                return Ok(Backend::Lattice(stencil));
            }
        }
        Ok(match plan.padding() {
            Some(padding) => Backend::PaddedEngine(engines.padded(view, padding)?),
            None => Backend::Engine(engines.structure(view)?),
        })
    }

    /// Nearest neighbours need no choice: neither a lattice nor padding serves them.
    pub(super) fn list_nearest(
        &self,
        nearest: &Nearest,
        output: &mut Output,
        space: &mut Workspace,
    ) -> Result {
        match self {
            Self::Cpu(engines) => {
                nearest.list(engines.structure(&nearest.plan.view)?, output, &mut space.engine)
            }
            Self::Gpu(device) => device.list(&nearest.plan, Some(nearest), output, &mut space.gpu),
        }
    }

    /// The GPU, for an option or a call that is for nothing else.
    pub(super) fn device(&self, what: &str) -> Result<&Device> {
        match self {
            Self::Gpu(device) => Ok(device),
            Self::Cpu(_) => {
                refuse!(InvalidArgument, "{what} is only for NEARKIN_ENGINE_CUDA_OCTREE")
            }
        }
    }

    /// Checks and copies queries. Those on the device stay there, if they `may_stay`.
    pub(super) fn load_queries<'q>(
        &self,
        view: &IndexView,
        queries: &Objects<'q>,
        may_stay: bool,
        (copy, space): (&'q mut Queries, &mut Workspace),
    ) -> Result<Side<'q>> {
        match self {
            Self::Gpu(device) if queries.on_device && may_stay => {
                let extremes =
                    device.stage_queries(queries, view.stored, view.pool, &mut space.gpu)?;
                copy.shapes = Shapes::away(queries.count, extremes);
            }
            _ => copy.load(view, queries)?,
        }
        copy.named(queries, view.options.first_id)
    }

    /// The index with its positions and sizes. If only the GPU has those, the first call after a
    /// change copies them.
    pub(super) fn fetched<'a>(&'a self, contents: &'a Contents) -> Result<IndexView<'a>> {
        let shapes = match self {
            Self::Gpu(device) if contents.shapes.is_away() => device.fetch(&contents.shapes)?,
            _ => &contents.shapes,
        };
        Ok(IndexView { stored: StoredObjects { shapes, ..contents.stored() }, ..contents.view() })
    }

    /// Notes a change of the objects, or with `None` one after which all must be built anew.
    pub(super) fn follow(&mut self, change: Option<Change>, contents: &Contents) {
        match self {
            Self::Cpu(engines) => engines.follow(change, &contents.view()),
            Self::Gpu(device) => device.note(change.as_ref(), &contents.shapes),
        }
    }

    /// Notes a call that listed that many rows, or that a skin spared its search.
    pub(super) fn note_search(&self, call: Call, rows: Option<usize>) {
        if let Self::Cpu(engines) = self {
            engines.note_search(call, rows);
        }
    }

    /// The engine in use, and its statistics.
    pub(super) fn statistics(&self, view: &IndexView) -> Result<(Engine, Statistics)> {
        match self {
            Self::Cpu(engines) => engines.statistics(view),
            Self::Gpu(device) => {
                Ok((Engine::CudaOctree, device.statistics(view.stored, view.ids)?))
            }
        }
    }

    pub(super) fn used_lattice(&self) -> bool {
        matches!(self, Self::Cpu(engines) if engines.used_lattice.load(Relaxed))
    }
}

impl Backend<'_> {
    pub(super) fn list(&self, plan: &Plan, output: &mut Output, space: &mut Workspace) -> Result {
        match self {
            Self::Engine(structure) => search::list(plan, *structure, output, &mut space.engine),
            Self::PaddedEngine(structure) => {
                search::list(plan, &**structure, output, &mut space.engine)
            }
            Self::Lattice(stencil) => lattice::list(plan, stencil, output, &mut space.lattice),
            Self::Gpu(device) => device.list(plan, None, output, &mut space.gpu),
        }
    }
}
