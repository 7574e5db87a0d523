//! The kernel on each instruction set: searches that stay in cache, of an index that is already
//! built. Run it with `cargo bench --bench kernel`; throughput counts entries.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use nearkin::{Engine, Error, Index, List, Objects, Options, Search, Simd};

/// Each case has `SIDE³` objects at unit density, and a list of about half a megabyte.
const SIDE: usize = 12;
const COUNT: usize = SIDE * SIDE * SIDE;

/// `count` numbers spread evenly over `low..high`, from a generator seeded with `state`.
fn uniform(mut state: u64, count: usize, low: f64, high: f64) -> Vec<f64> {
    let mut next = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 11) as f64 / (1_u64 << 53) as f64
    };
    (0..count).map(|_| low + (high - low) * next()).collect()
}

fn lattice() -> Vec<[f64; 3]> {
    let point = |i: usize| [i % SIDE, i / SIDE % SIDE, i / (SIDE * SIDE)].map(|x| x as f64);
    (0..COUNT).map(point).collect()
}

fn on_each_simd(
    criterion: &mut Criterion,
    case: &str,
    objects: &Objects,
    horizon: f64,
) -> Result<(), Error> {
    let mut group = criterion.benchmark_group(case);
    let search = Search::new(horizon);
    for simd in [Simd::Avx512, Simd::Avx2, Simd::Portable] {
        if !simd.is_supported() {
            continue;
        }
        let mut index = Index::new(&Options::new().engine(Engine::Grid).threads(1).simd(simd))?;
        let mut list = List::new();
        index.insert(objects)?;
        index.family_search(&search, &mut list)?;

        group.throughput(Throughput::Elements(list.entries()));
        group.bench_function(format!("{simd:?}"), |bencher| {
            bencher.iter(|| index.family_search(&search, &mut list).expect("it succeeded before"));
        });
    }
    group.finish();
    Ok(())
}

fn kernel(criterion: &mut Criterion) {
    let coordinates = uniform(1, 3 * COUNT, 0.0, SIDE as f64);
    let scattered = || Objects::interleaved(&coordinates, 3);
    let radii = uniform(2, COUNT, 1.0, 2.0);
    let half_widths = uniform(3, 3 * COUNT, 0.8, 1.6);
    let lattice = lattice();

    let cases = [
        ("points", scattered(), 3.0),
        // A quarter of these pairs lie exactly at the horizon, where only f64 can decide.
        ("ties", Objects::new(&lattice), 3.0),
        ("spheres", scattered().radii(&radii), 0.0),
        ("boxes", scattered().half_widths(&half_widths), 0.0),
    ];
    for (case, objects, horizon) in cases {
        on_each_simd(criterion, case, &objects, horizon).expect("the input is valid");
    }
}

criterion_group!(benches, kernel);
criterion_main!(benches);
