//! The calls that change an index, and what each does to the model.

use std::collections::BTreeSet;
use std::fmt;

use fastrand::Rng;
use nearkin::{Error, ErrorKind};

use crate::generate::{CellKind, Recipe, between, magnitude, one_in, pick, vector};
use crate::harness::{Batch, Subject};
use crate::scene::{Cell, Object, Scene};

pub enum Change {
    Insert {
        objects: Vec<Object>,
        ids: bool,
    },
    Update {
        objects: Vec<Object>,
        ids: bool,
        radii: bool,
        half_widths: bool,
    },
    Remove(Vec<i32>),
    SetBox(Cell),
    /// A call whose last item is bad, so that one which acts before it checks leaves a trace.
    Refused(Box<Change>),
}

impl Change {
    pub fn any(rng: &mut Rng, recipe: &Recipe, model: &Scene) -> Self {
        let held = model.objects.len();
        let some = if rng.bool() { rng.usize(..4) } else { rng.usize(..=recipe.count / 3) };
        match rng.u32(..40) {
            0 if one_in(rng, 2) => Self::remove(rng, model, held),
            0..3 => {
                let cell =
                    if one_in(rng, 3) { CellKind::Open } else { pick(rng, &CellKind::PLAIN) };
                Self::SetBox(Recipe { cell, ..*recipe }.draw_cell(rng))
            }
            3..8 => Self::refused(rng, recipe, model),
            8..14 => Self::update(rng, recipe, model, held),
            14..24 => Self::update(rng, recipe, model, some),
            _ => Self::insert_or_remove(rng, recipe, model, some),
        }
    }

    pub fn small(rng: &mut Rng, recipe: &Recipe, model: &Scene) -> Self {
        if rng.bool() {
            Self::update(rng, recipe, model, 1)
        } else {
            Self::insert_or_remove(rng, recipe, model, 1)
        }
    }

    /// Leans towards the recipe's count of objects.
    fn insert_or_remove(rng: &mut Rng, recipe: &Recipe, model: &Scene, count: usize) -> Self {
        if rng.usize(..2 * recipe.count) < model.objects.len() {
            Self::remove(rng, model, count)
        } else {
            Self::insert(rng, recipe, model, count)
        }
    }

    fn insert(rng: &mut Rng, recipe: &Recipe, model: &Scene, count: usize) -> Self {
        let mut objects = recipe.objects(rng, &model.cell, count);
        let mut taken: BTreeSet<i32> = model.objects.iter().map(|object| object.id).collect();
        let automatic = taken.last().map_or(0, |&id| i64::from(id) + 1).max(model.first_id.into());
        let ids = rng.bool() || automatic + count as i64 > i32::MAX.into();
        // Few enough to choose from that the ids of removed objects come back.
        let labels = 2 * (taken.len() + count) as i32;
        for (object, next) in objects.iter_mut().zip(automatic..) {
            object.id = if ids { rng.i32(0..labels) } else { next as i32 };
            while !taken.insert(object.id) {
                object.id = rng.i32(0..labels);
            }
        }
        Self::Insert { objects, ids }
    }

    fn update(rng: &mut Rng, recipe: &Recipe, model: &Scene, count: usize) -> Self {
        let mut objects = some_objects(rng, model, count);
        let ids = objects.len() < model.objects.len() || one_in(rng, 3);
        if !ids {
            objects.sort_by_key(|object| object.id);
        }
        let fresh = recipe.objects(rng, &model.cell, objects.len());
        // From a step that leaves most objects in their bins, to a drift of many cloud widths.
        let step = recipe.spacing() * pick(rng, &[0.0, 0.01, 0.3, 2.0]);
        let drift = if one_in(rng, 8) { magnitude(rng, 0.1, 100.0) * recipe.width() } else { 0.0 };
        let jumping = pick(rng, &[0.0, 0.0, 0.1, 1.0]);
        for (object, fresh) in objects.iter_mut().zip(fresh) {
            let walk = |axis: usize| object.centre[axis] + step * between(rng, -1.0, 1.0) + drift;
            let walked = vector(recipe.dimension, walk);
            let centre = if rng.f64() < jumping { fresh.centre } else { walked };
            *object = Object { id: object.id, centre, ..fresh };
        }
        Self::Update { objects, ids, radii: one_in(rng, 3), half_widths: one_in(rng, 3) }
    }

    fn remove(rng: &mut Rng, model: &Scene, count: usize) -> Self {
        Self::Remove(some_objects(rng, model, count).iter().map(|object| object.id).collect())
    }

    fn refused(rng: &mut Rng, recipe: &Recipe, model: &Scene) -> Self {
        let mut change = match rng.u32(..4) {
            _ if model.objects.is_empty() => Self::insert(rng, recipe, model, 5),
            0 => Self::insert(rng, recipe, model, 5),
            1 => Self::update(rng, recipe, model, 5),
            2 => Self::remove(rng, model, 5),
            _ => Self::SetBox(Cell::cube(0.0)),
        };
        let unknown = (0..).find(|&id| model.objects.iter().all(|o| o.id != id)).unwrap();
        match &mut change {
            Self::Insert { objects, ids: true } if rng.bool() => {
                let id = model.objects.first().unwrap_or(&objects[0]).id;
                objects.push(Object { id, ..objects[0] });
            }
            Self::Update { objects, ids: true, .. } if rng.bool() => {
                let id = pick(rng, &[unknown, objects[0].id]);
                objects.push(Object { id, ..objects[0] });
            }
            Self::Insert { objects, .. } | Self::Update { objects, .. } => {
                objects.last_mut().unwrap().centre[recipe.dimension - 1] = f64::NAN;
            }
            Self::Remove(ids) => ids.push(pick(rng, &[unknown, ids[0]])),
            Self::SetBox(_) | Self::Refused(_) => {}
        }
        Self::Refused(Box::new(change))
    }

    /// Objects that are inserted or updated go to the end of the array.
    pub fn apply_to_model(&self, model: &mut Scene) {
        match self {
            Self::Insert { objects, .. } => model.objects.extend(objects),
            Self::Update { objects, radii, half_widths, .. } => {
                for new in objects {
                    let place = model.objects.iter().position(|old| old.id == new.id).unwrap();
                    let old = model.objects.remove(place);
                    model.objects.push(Object {
                        radius: if *radii { new.radius } else { old.radius },
                        half_widths: if *half_widths { new.half_widths } else { old.half_widths },
                        ..*new
                    });
                }
            }
            Self::Remove(ids) => model.objects.retain(|object| !ids.contains(&object.id)),
            Self::SetBox(cell) => model.cell = *cell,
            Self::Refused(_) => {}
        }
    }

    pub fn apply(&self, subject: &mut Subject) {
        let expected = matches!(self, Self::Refused(_)).then_some(ErrorKind::InvalidArgument);
        let error = self.call(subject).err();
        assert_eq!(error.as_ref().map(|e| e.kind()), expected, "{error:?}, {:?}", subject.setup);
    }

    fn call(&self, subject: &mut Subject) -> Result<(), Error> {
        match *self {
            Self::Insert { ref objects, ids } => {
                subject.insert(Batch { ids, ..Batch::of(objects) })
            }
            Self::Update { ref objects, ids, radii, half_widths } => {
                subject.update(Batch { objects, ids, radii, half_widths })
            }
            Self::Remove(ref ids) => subject.index.remove(ids),
            Self::SetBox(ref cell) => subject.set_box(cell),
            Self::Refused(ref change) => change.call(subject),
        }
    }
}

fn some_objects(rng: &mut Rng, model: &Scene, count: usize) -> Vec<Object> {
    let mut objects = rng.choose_multiple(model.objects.iter().copied(), count);
    rng.shuffle(&mut objects);
    objects
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Insert { objects, ids } => write!(f, "insert {}, ids: {ids}", objects.len()),
            Self::Update { objects, ids, .. } => write!(f, "update {}, ids: {ids}", objects.len()),
            Self::Remove(ids) => write!(f, "remove {}", ids.len()),
            Self::SetBox(cell) => write!(f, "set {cell:?}"),
            Self::Refused(change) => write!(f, "refused: {change}"),
        }
    }
}
