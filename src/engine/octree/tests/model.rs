//! An octree beside a plain array of spheres.

use crate::engine::octree::Octree;
use crate::engine::{Change, Groups, Runs, Structure, Window};
use crate::geometry::{Bounds, Cell, Vec3, dot, sub};
use crate::host::Pool;
use crate::input::{Objects, Role};
use crate::store::{Shapes, StoredObjects};

pub trait Draw {
    fn between(&mut self, low: f64, high: f64) -> f64;
    fn point(&mut self, dimension: usize, low: f64, high: f64) -> Vec3;
}

impl Draw for fastrand::Rng {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.f64()
    }

    fn point(&mut self, dimension: usize, low: f64, high: f64) -> Vec3 {
        [0, 1, 2].map(|a| if a < dimension { self.between(low, high) } else { 0.0 })
    }
}

pub struct Model {
    pub tree: Octree,
    pub objects: Vec<(Vec3, f64)>,
    pub builds: usize,
    dimension: usize,
    shapes: Shapes,
    pool: Pool,
}

impl Model {
    pub fn new(dimension: usize, expansion: f64, objects: Vec<(Vec3, f64)>) -> Self {
        let (tree, shapes, pool) = (Octree::new(expansion), Shapes::default(), Pool::new(1));
        let mut model = Self { tree, objects, builds: 0, dimension, shapes, pool };
        model.store_from(0, true);
        model.apply(None);
        model
    }

    pub fn with_threads(mut self, threads: usize) -> Self {
        self.pool = Pool::new(threads);
        self.apply(None);
        self
    }

    pub fn insert(&mut self, object: (Vec3, f64)) {
        let slot = self.objects.len() as u32;
        self.objects.push(object);
        self.store_from(slot as usize, true);
        self.apply(Some(Change::Inserted(slot..slot + 1)));
    }

    pub fn remove(&mut self, slot: usize) {
        self.objects.swap_remove(slot);
        self.shapes.swap_remove(slot as u32);
        self.apply(Some(Change::Removed(slot as u32)));
    }

    pub fn replace(&mut self, slot: usize, object: (Vec3, f64)) {
        self.objects[slot] = object;
        self.store_from(slot, true);
        self.apply(Some(Change::Updated(Some(&[slot as u32]))));
    }

    pub fn move_all(&mut self, mut to: impl FnMut(Vec3) -> Vec3) {
        for (centre, _) in &mut self.objects {
            *centre = to(*centre).map(|x| x.clamp(-1e150, 1e150));
        }
        self.store_from(0, false);
        self.apply(Some(Change::Updated(None)));
    }

    fn store_from(&mut self, first: usize, with_radii: bool) {
        let (centres, radii): (Vec<_>, Vec<_>) = self.objects[first..].iter().copied().unzip();
        let batch = Objects::new(&centres);
        let batch = if with_radii { batch.radii(&radii) } else { batch };
        let extremes = batch.check(Role::Objects, 3, &Cell::OPEN, &self.pool).unwrap();
        self.shapes.make_room(self.objects.len(), &extremes).unwrap();
        self.shapes.write_from(first, &batch, &extremes, &self.pool);
    }

    fn apply(&mut self, change: Option<Change>) {
        let (dimension, shapes) = (self.dimension, &self.shapes);
        let stored = StoredObjects { dimension, cell: &Cell::OPEN, shapes, padding: None };
        if !change.is_some_and(|change| self.tree.follow(change, &stored, &self.pool).unwrap()) {
            self.tree.build(&stored, &self.pool).unwrap();
            self.builds += 1;
        }
        self.tree.check(&stored);
    }

    /// Returns the number of candidates.
    pub fn assert_finds(&self, bounds: Bounds) -> usize {
        self.assert_proposes(Window { bounds, ball: None }, |centre, radius| {
            Bounds::around(centre, [radius; 3]).overlaps(&bounds)
        })
    }

    pub fn assert_finds_in_ball(&self, centre: Vec3, radius: f64) -> usize {
        let (bounds, square) = (Bounds::around(centre, [radius; 3]), radius * radius);
        self.assert_proposes(Window { bounds, ball: Some((centre, square)) }, |x, _| {
            dot(sub(x, centre), sub(x, centre)) <= square
        })
    }

    fn assert_proposes(&self, window: Window, is_wanted: impl Fn(Vec3, f64) -> bool) -> usize {
        let mut runs = Runs::default();
        self.tree.propose(&window, [0; 3], &mut runs).unwrap();
        let times = self.tally(runs.iter().flat_map(|run| run.start..run.end));
        for (&(centre, radius), times) in self.objects.iter().zip(times) {
            assert!((usize::from(is_wanted(centre, radius))..=1).contains(&times), "{centre:?}");
        }
        runs.candidates()
    }

    /// Returns the number of groups.
    pub fn assert_groups_hold_each_once(&self) -> usize {
        let mut groups = Groups::default();
        self.tree.groups(&mut groups).unwrap();
        assert!(self.tally(groups.iter().flatten().cloned().flatten()).iter().all(|&n| n == 1));
        groups.iter().count()
    }

    /// How many of these entries each slot has.
    fn tally(&self, entries: impl Iterator<Item = u32>) -> Vec<usize> {
        let mut times = vec![0; self.objects.len()];
        entries.for_each(|entry| times[self.tree.entries()[entry as usize] as usize] += 1);
        times
    }
}
