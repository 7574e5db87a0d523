//! Runs scenes and requests on the library, and holds the results against the oracle.

mod batch;
mod compare;
mod subject;

use std::io::Write;
use std::sync::{LazyLock, OnceLock};

use nearkin::{Engine, Index, Options, Simd};

use crate::oracle;
use crate::request::{Request, Row};
use crate::scene::Scene;
pub use batch::{Batch, Layout};
pub use compare::{assert_identical, assert_right, read};
pub use subject::Subject;

/// Every test runs on each of these. A build with CUDA tests that engine alone.
pub const ENGINES: &[Engine] = if cfg!(feature = "cuda") {
    &[Engine::CudaOctree]
} else {
    &[Engine::Brute, Engine::Grid, Engine::KdTree, Engine::RTree, Engine::Octree, Engine::Auto]
};

/// A size, or with `NEARKIN_TEST_SMALL` set one that an emulated GPU gets through.
pub fn or_small<T>(usual: T, small: T) -> T {
    if std::env::var_os("NEARKIN_TEST_SMALL").is_some() { small } else { usual }
}

/// Those that this CPU has, from narrow to wide. Each of the others is reported as left out.
static INSTRUCTION_SETS: LazyLock<Vec<Simd>> = LazyLock::new(|| {
    let all = [Simd::Portable, Simd::Avx2, Simd::Avx512];
    let (supported, lacking): (Vec<_>, _) = all.into_iter().partition(|simd| simd.is_supported());
    for simd in lacking {
        // The test runner would hide what `println!` prints.
        let line = format!("\ntest the searches with {simd:?} ... ignored, this CPU lacks it\n");
        std::io::stdout().write_all(line.as_bytes()).unwrap();
    }
    supported
});

/// One way to make and feed an index. Only the engine may change a result, and only its order.
#[derive(Clone, Copy, Debug)]
pub struct Setup {
    pub engine: Engine,
    pub simd: Simd,
    pub threads: usize,
    pub layout: Layout,
}

impl Setup {
    /// Three setups that together use each instruction set of this CPU, one to three threads and
    /// each layout. Successive values of `turn` pair them up differently.
    pub fn of(engine: Engine, turn: usize) -> [Self; 3] {
        [0, 1, 2].map(|n| Self {
            engine,
            simd: INSTRUCTION_SETS[n % INSTRUCTION_SETS.len()],
            threads: 1 + (n + turn) % 3,
            layout: Layout::ALL[(n + turn / 3) % 3],
        })
    }

    pub fn all(turn: usize) -> impl Iterator<Item = Self> {
        ENGINES.iter().flat_map(move |&engine| Self::of(engine, turn))
    }

    /// Each engine once, with the best instruction set, for tests too long to repeat.
    pub fn per_engine() -> impl Iterator<Item = Self> {
        let simd = *INSTRUCTION_SETS.last().unwrap();
        ENGINES.iter().map(move |&engine| Self { engine, simd, threads: 2, layout: Layout::Axes })
    }

    pub fn options(&self) -> Options {
        let options = Options::new().engine(self.engine).simd(self.simd).threads(self.threads);
        // Most scenes are far too small for the library to start threads by itself.
        let options = options.eager_threads();
        if self.engine == Engine::CudaOctree {
            // A GPU takes long to make a context, which would end with each test's last index.
            static KEEPER: OnceLock<Index> = OnceLock::new();
            KEEPER.get_or_init(|| Index::new(&options).unwrap());
        }
        options
    }
}

/// Checks the requests, one after another, on every engine, instruction set and thread count.
/// Unsorted members must come in the same order from all setups of one engine.
///
/// Returns the rows that all agreed on, in the oracle's order.
pub fn check(scene: &Scene, requests: &[Request]) -> Vec<Vec<Row>> {
    let answers: Vec<_> = requests.iter().map(|request| oracle::answer(scene, request)).collect();
    for &engine in ENGINES {
        let mut subjects =
            Setup::of(engine, scene.objects.len()).map(|setup| Subject::new(setup, scene));
        for (request, answer) in requests.iter().zip(&answers) {
            check_alike(&mut subjects, request, answer);
        }
    }
    answers
}

/// Checks one request on indexes that have the same engine and history.
pub fn check_alike(subjects: &mut [Subject], request: &Request, answer: &[Row]) {
    let (first, others) = subjects.split_first_mut().unwrap();
    let rows = first.search(request);
    assert_right(&rows, answer, request, &first.describe(request));
    for other in others {
        let context = format!("{}\nagainst {:?}", other.describe(request), first.setup);
        assert_identical(&other.search(request), &rows, &context);
    }
}

/// Checks one request as `check` does, and returns its rows.
pub fn rows(scene: &Scene, request: &Request) -> Vec<Row> {
    check(scene, std::slice::from_ref(request)).remove(0)
}

/// Checks one request as `check` does, and returns its number of entries.
pub fn entries(scene: &Scene, request: &Request) -> usize {
    rows(scene, request).iter().map(|row| row.count).sum()
}

/// Checks one request as `check` does, and returns the members of each row.
pub fn members(scene: &Scene, request: &Request) -> Vec<Vec<i32>> {
    let members = |row: &Row| row.entries.iter().map(|entry| entry.member).collect();
    rows(scene, request).iter().map(members).collect()
}
