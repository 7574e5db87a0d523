//! Random scenes and requests, each a function of one seed.

mod cells;
mod clouds;
mod recipe;
mod requests;
mod rules;

use std::{env, thread};

use fastrand::Rng;

use crate::harness::or_small;
pub use cells::CellKind;
pub use clouds::{Cloud, direction};
pub use recipe::{Ids, Recipe, Sizes};
pub use requests::{Asker, COMBINES, everything, some_rows};

/// Runs `test` on `usual` seeds, or on those that the environment asks for.
pub fn for_seeds(usual: u64, mut test: impl FnMut(&mut Rng)) {
    let number = |name: &str| {
        let text = env::var(name).ok()?;
        Some(text.parse::<u64>().unwrap_or_else(|_| panic!("{name}={text} is not a whole number")))
    };
    let seeds = match number("NEARKIN_TEST_SEED") {
        Some(seed) => seed..seed + 1,
        None => {
            0..or_small(usual, usual.div_ceil(8)) * number("NEARKIN_TEST_SEEDS").unwrap_or(1).max(1)
        }
    };
    for seed in seeds {
        let _note = OnFailure(format!("to repeat this failure: NEARKIN_TEST_SEED={seed}"));
        test(&mut Rng::with_seed(seed));
    }
}

/// Prints its text if the test fails while it is in scope.
pub struct OnFailure(pub String);

impl Drop for OnFailure {
    fn drop(&mut self) {
        if thread::panicking() {
            eprintln!("{}", self.0);
        }
    }
}

pub fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * rng.f64()
}

/// Each order of magnitude between the bounds is as likely as the next.
pub fn magnitude(rng: &mut Rng, low: f64, high: f64) -> f64 {
    between(rng, low.ln(), high.ln()).exp()
}

pub fn one_in(rng: &mut Rng, n: u32) -> bool {
    rng.u32(..n) == 0
}

pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// `x`, or a number up to two ulps from it.
pub fn nudge(rng: &mut Rng, x: f64) -> f64 {
    pick(rng, &[x.next_down().next_down(), x.next_down(), x, x, x.next_up(), x.next_up().next_up()])
}

/// A vector with components from `draw` up to the dimension.
pub fn vector(dimension: usize, mut draw: impl FnMut(usize) -> f64) -> [f64; 3] {
    std::array::from_fn(|axis| if axis < dimension { draw(axis) } else { 0.0 })
}
