//! Checks a search, and collects its settings that must be the same on all ranks.

use std::hash::Hasher;

use rustc_hash::FxHasher;

use super::link::Setting;
use super::reach::Rule;
use crate::error::Result;
use crate::geometry::HorizonShape;
use crate::input::{Call, Search};

/// A checked search.
pub(super) struct Request {
    pub rule: Rule,
    /// The longest horizon of this rank's rows.
    pub horizon: f64,
    /// What must be alike for any search.
    pub settings: [Setting; 4],
}

impl Request {
    pub(super) fn new(search: &Search, call: Call, dimension: usize, rows: usize) -> Result<Self> {
        let test = search.pair_test(call, dimension)?;
        let [_, horizon] = search.horizon_range(rows)?;
        search.row_range(rows)?;
        let shape = search.horizon_shape(dimension)?;
        let stretch = test.factor * shape.map_or(1.0, |shape| shape.outer());
        let shape = shape.map_or(0.0, |HorizonShape { is_box, semi_axes, directions, .. }| {
            checksum([[is_box.into(); 3], semi_axes].iter().chain(&directions).flatten().copied())
        });
        Ok(Self {
            rule: Rule { combine: test.combine, stretch, margin: search.skin * stretch },
            horizon,
            settings: [
                ("search: flags", Some(search.flags.bits().into())),
                ("search: tolerance", Some(search.tolerance)),
                ("search: skin", Some(search.skin)),
                ("search: the checksum of shape, semi_axes and orientation", Some(shape)),
            ],
        })
    }

    /// What must be alike for a family search. A rank without objects cannot show that it has a
    /// horizon for each.
    pub(super) fn family_settings(&self, search: &Search, rows: usize) -> [Setting; 8] {
        let is_plain = search.horizons.is_none() && search.types.is_none();
        let types = search.types.map_or(0.0, |types| {
            checksum(types.horizons.iter().map(|h| h.max(-1.0)).chain([types.first.into()]))
        });
        let has_horizons = search.horizons.is_some().into();
        let [a, b, c, d] = self.settings;
        [
            ("search: whether horizons is set", (rows > 0).then_some(has_horizons)),
            ("search: the checksum of type_horizons and first_type", (rows > 0).then_some(types)),
            ("search: horizon", is_plain.then_some(search.horizon)),
            ("search: combine", search.horizons.map(|_| f64::from(search.combine as u8))),
            a,
            b,
            c,
            d,
        ]
    }
}

fn checksum(values: impl Iterator<Item = f64>) -> f64 {
    let mut hasher = FxHasher::default();
    values.for_each(|value| hasher.write_u64((value + 0.0).to_bits().swap_bytes()));
    (hasher.finish() % ((1 << 53) - 111)) as f64
}
