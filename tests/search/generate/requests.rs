//! Random requests that suit a scene, with any flags that the call allows.

use std::ops::Range;

use fastrand::Rng;
use nearkin::{Combine, Flags};

use super::{CellKind, Cloud, Recipe, Sizes, between, magnitude, nudge, one_in, pick};
use crate::oracle::{self, pair};
use crate::request::{Call, Horizon, Request};
use crate::scene::{Object, Scene};

pub const COMBINES: [Combine; 4] = [Combine::Own, Combine::Max, Combine::Min, Combine::Mean];

/// The flags that fill every array of a list.
pub fn everything() -> Flags {
    Flags::SHIFTS | Flags::DISTANCES | Flags::VECTORS
}

/// A few rows, none, or a large part of them.
pub fn some_rows(rng: &mut Rng, rows: usize) -> Range<usize> {
    let start = rng.usize(..=rows);
    let most = if rng.bool() { rows } else { rows.min(start + 3) };
    start..rng.usize(start..=most)
}

#[derive(Clone, Copy)]
pub struct Asker<'a> {
    pub recipe: &'a Recipe,
    pub scene: &'a Scene,
}

impl Asker<'_> {
    pub fn family(&self, rng: &mut Rng) -> Request {
        let combine = pick(rng, &COMBINES);
        let mut request = self.with_horizon(rng, Call::Family, combine);
        let lopsided = matches!(request.horizon, Horizon::PerRow(_, Combine::Own));
        if !lopsided && one_in(rng, 3) {
            request.flags |= Flags::HALF;
        }
        if one_in(rng, 4) {
            request.flags |= Flags::NEAREST_IMAGE;
        } else if rng.bool() {
            request.flags |= Flags::EVERY_IMAGE;
        }
        self.with_output(rng, request)
    }

    pub fn range(&self, rng: &mut Rng) -> Request {
        let sizes = if rng.bool() { Sizes::Points } else { pick(rng, &Sizes::SOLID) };
        let call = Call::Range(self.queries(rng, sizes));
        let mut request = self.with_horizon(rng, call, Combine::Own);
        for flag in [Flags::WITHIN, Flags::NEAREST_IMAGE] {
            if one_in(rng, 3) {
                request.flags |= flag;
            }
        }
        self.with_output(rng, request)
    }

    pub fn nearest(&self, rng: &mut Rng) -> Request {
        let k = pick(rng, &[1, 1, 2, 5, 16, 40, self.scene.objects.len() + 1]);
        let queries = self.queries(rng, Sizes::Points);
        let request = if one_in(rng, 3) {
            self.with_horizon(rng, Call::Nearest(queries, k), Combine::Own).with(Flags::BOUNDED)
        } else {
            Request::nearest(queries, k)
        };
        // The oracle would take too long over the images of a cell with longer vectors.
        let is_compact =
            self.recipe.cell != CellKind::Sheared && self.recipe.cell != CellKind::Thin;
        let every_image = is_compact && k <= 40 && one_in(rng, 3);
        self.with_output(rng, if every_image { request.with(Flags::EVERY_IMAGE) } else { request })
    }

    /// One query or many, some of them right on an object.
    pub fn queries(&self, rng: &mut Rng, sizes: Sizes) -> Vec<Object> {
        let count = pick(rng, &[1, 1, 2, 3, 9, 30, 70]);
        let cloud = if rng.bool() { self.recipe.cloud } else { Cloud::Uniform };
        let recipe = Recipe { sizes, cloud, ..*self.recipe };
        let mut queries = recipe.objects(rng, &self.scene.cell, count);
        for query in &mut queries {
            if !self.scene.objects.is_empty() && rng.bool() {
                query.centre = pick(rng, &self.scene.objects).centre;
            }
        }
        queries
    }

    pub fn horizon(&self, rng: &mut Rng) -> f64 {
        let (spacing, width) = (self.recipe.spacing(), self.recipe.width());
        match rng.u32(..12) {
            0 => 0.0,
            1 => magnitude(rng, 1e-9, 0.3) * width,
            2..6 => spacing * pick(rng, &[1.0, 2.0, 2.0_f64.sqrt(), 3.0_f64.sqrt()]),
            _ => spacing * between(rng, 0.3, 2.5),
        }
    }

    /// A horizon that puts some object within two ulps of the edge of `owner`'s family.
    pub fn tying_horizon(&self, rng: &mut Rng, owner: &Object) -> f64 {
        let horizon = self.horizon(rng);
        let family = oracle::answer(self.scene, &Request::range(vec![*owner], horizon)).remove(0);
        let Some(entry) = rng.choice(&family.entries) else {
            return horizon;
        };
        let member = self.scene.objects.iter().find(|object| object.id == entry.member).unwrap();
        let gap = pair::squared_gap(owner, member, &entry.vector).sqrt();
        nudge(rng, gap - (owner.radius + member.radius)).max(0.0)
    }

    /// Chooses all that decides a pair.
    fn with_horizon(&self, rng: &mut Rng, call: Call, combine: Combine) -> Request {
        let mut request = Request::new(call, Horizon::Uniform(self.horizon(rng)));
        let owners = request.owners(self.scene);
        match rng.u32(..8) {
            0 => {
                let horizons = owners.iter().map(|_| self.horizon(rng)).collect();
                request.horizon = Horizon::PerRow(horizons, combine);
            }
            1 => {
                let (widest, ratio) = (2.5 * self.recipe.spacing(), pick(rng, &[1.0, 0.5, 1e-3]));
                let horizons = owners.iter().map(|_| widest * magnitude(rng, ratio, 1.0)).collect();
                request.horizon = Horizon::PerRow(horizons, combine);
            }
            2 | 3 if !owners.is_empty() => {
                let owner = pick(rng, &owners);
                request.horizon = Horizon::Uniform(self.tying_horizon(rng, &owner));
            }
            _ => {}
        }
        if one_in(rng, 3) {
            request.flags |= Flags::STRICT;
        }
        if one_in(rng, 4) {
            request.tolerance = pick(rng, &[f64::EPSILON, 1e-9, 1e-6, 0.25]);
        }
        request
    }

    /// Chooses the rows, the arrays and their layout.
    pub fn with_output(&self, rng: &mut Rng, mut request: Request) -> Request {
        let mut optional = vec![Flags::SORTED, Flags::ANY_ORDER];
        match rng.u32(..8) {
            0 => request.flags |= Flags::COUNT_ONLY,
            1..4 => {}
            4 | 5 => request.flags |= everything(),
            _ => optional.extend([Flags::SHIFTS, Flags::DISTANCES, Flags::VECTORS]),
        }
        for flag in optional {
            if rng.bool() {
                request.flags |= flag;
            }
        }
        if one_in(rng, 4) {
            request.rows = Some(some_rows(rng, request.owners(self.scene).len()));
        }
        request
    }
}
