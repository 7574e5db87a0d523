//! Lists that a skin keeps from call to call.

mod cases;
mod walks;

use nearkin::Flags;

use crate::harness::{Batch, Setup, Subject, assert_right};
use crate::oracle::{self, pair};
use crate::request::{Entry, Horizon, Request, Row};
use crate::scene::Scene;

/// An index that follows a scene, and whose every list is held against the oracle.
struct Stepper {
    subject: Subject,
    /// The list of the latest rebuild.
    built: Vec<Row>,
}

impl Stepper {
    fn new(setup: Setup, scene: &Scene) -> Self {
        Self { subject: Subject::new(setup, scene), built: Vec::new() }
    }

    /// Moves to `scene` and searches. Returns whether the list was rebuilt.
    fn step(&mut self, scene: &Scene, request: &Request) -> bool {
        self.subject.set_box(&scene.cell).unwrap();
        self.subject.update(Batch::of(&scene.objects)).unwrap();
        self.search(scene, request)
    }

    fn search(&mut self, scene: &Scene, request: &Request) -> bool {
        let (rows, context) = (self.subject.search(request), self.subject.describe(request));
        let rebuilt = self.subject.list.rebuilt();
        if request.has(Flags::TRIM) {
            assert_right(&rows, &oracle::answer(scene, request), request, &context);
        } else if rebuilt {
            assert_right(&rows, &oracle::answer(scene, &widened(request)), request, &context);
            self.built = rows;
        } else {
            let members = |rows: &[Row]| -> Vec<(i32, usize, Vec<i32>)> {
                let ids = |row: &Row| row.entries.iter().map(|entry| entry.member).collect();
                rows.iter().map(|row| (row.id, row.count, ids(row))).collect()
            };
            assert_eq!(members(&rows), members(&self.built), "not the kept list: {context}");
            assert_nothing_lost(&rows, scene, request, &context);
            assert_details_are_current(&rows, scene, request, &context);
        }
        rebuilt
    }
}

fn widened(request: &Request) -> Request {
    let longer = |horizons: &Vec<f64>| {
        horizons.iter().map(|&h| if h < 0.0 { h } else { h + request.skin }).collect()
    };
    let horizon = match &request.horizon {
        Horizon::Uniform(horizon) => Horizon::Uniform(horizon + request.skin),
        Horizon::PerRow(horizons, combine) => Horizon::PerRow(longer(horizons), *combine),
        Horizon::ByType(of, table) => {
            Horizon::ByType(of.clone(), table.iter().map(longer).collect())
        }
    };
    Request { horizon, ..request.clone() }
}

fn assert_nothing_lost(rows: &[Row], scene: &Scene, request: &Request, context: &str) {
    let is_alike = |a: &Entry, b: &Entry| {
        a.member == b.member
            && (!request.has(Flags::SHIFTS) || a.shift == b.shift)
            && (!request.has(Flags::DISTANCES) || a.distance == b.distance)
            && (!request.has(Flags::VECTORS) || a.vector == b.vector)
    };
    for (row, needed) in rows.iter().zip(oracle::answer(scene, request)) {
        assert!(row.count >= needed.count, "id {} is short: {context}", row.id);
        let mut unused = row.entries.clone();
        for entry in needed.entries.iter().filter(|_| !request.has(Flags::COUNT_ONLY)) {
            let place = unused.iter().position(|listed| is_alike(listed, entry));
            unused.swap_remove(
                place.unwrap_or_else(|| panic!("id {} lost {entry:?}: {context}", row.id)),
            );
        }
    }
}

fn assert_details_are_current(rows: &[Row], scene: &Scene, request: &Request, context: &str) {
    let (objects, owners) = (scene.by_id(), request.owners(scene));
    let owners = &owners[request.rows.as_ref().map_or(0, |rows| rows.start)..];
    for (row, owner) in rows.iter().zip(owners).filter(|_| request.has(Flags::SHIFTS)) {
        for entry in &row.entries {
            let member = &objects[objects.binary_search_by_key(&entry.member, |o| o.id).unwrap()];
            let d = pair::separation(owner, member, &scene.cell, entry.shift);
            let distance = pair::squared_length(d).sqrt();
            assert!(!request.has(Flags::VECTORS) || entry.vector == d, "{entry:?}: {context}");
            assert!(
                !request.has(Flags::DISTANCES) || entry.distance == distance,
                "{entry:?}: {context}"
            );
        }
    }
}
