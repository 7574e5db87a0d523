use fastrand::Rng;

use super::split::quadratic_split;
use super::torus::Torus;
use super::*;
use crate::engine::Window;
use crate::geometry::{Bounds, Cell, Image, Images, Vec3, add};
use crate::input::{Objects, Role};
use crate::store::Shapes;

fn interval(centre: f64, radius: f64) -> Cuboid {
    Cuboid { centre: [centre, 0.0, 0.0], radius: [radius, 0.0, 0.0] }
}

/// The paper's period of 10 is 1 here: a box at 9.5 ± 0.2 and a point at 0.3 span 1.0, not 9.4.
#[test]
fn a_box_grows_across_the_boundary_to_the_nearest_image_of_a_point() {
    let grown = Torus::new(1).enclose(&[interval(0.95, 0.02), interval(0.03, 0.0)]);
    assert!((2.0 * grown.radius[0] - 0.1).abs() < 1e-12, "{grown:?}");
    assert!((grown.centre[0] - 0.98).abs() < 1e-12, "{grown:?}");
}

#[test]
fn a_node_that_spans_the_period_contains_a_box_across_the_boundary() {
    let torus = Torus::new(1);
    assert!(torus.contains(&interval(0.5, 0.5), &interval(0.0, 0.1)));
    assert!(torus.contains(&interval(0.5, 0.5), &interval(0.9, 3.0)));
    assert!(!torus.contains(&interval(0.5, 0.49), &interval(0.0, 0.1)));
}

#[test]
fn a_box_around_two_points_contains_both_despite_rounding() {
    let mut rng = Rng::with_seed(1);
    for (periodic_axes, origin, width) in
        [(1, 0.0, 1.0), (0, 0.0, 1.0), (0, 1e9, 1.0), (0, -1e150, 2e150)]
    {
        let torus = Torus::new(periodic_axes);
        for _ in 0..10_000 {
            let points = [(); 2].map(|()| interval(origin + width * rng.f64(), 0.0));
            let around = torus.enclose(&points);
            assert!(points.iter().all(|point| torus.contains(&around, point)), "{points:?}");
        }
    }
}

#[test]
fn a_split_keeps_a_cluster_across_the_boundary_together() {
    let centre = |i: usize| [0.99, 0.5, 0.01, 0.51][i % 4] + 1e-4 * i as f64;
    let boxes = std::array::from_fn(|i| interval(centre(i), 0.001));
    let halves = quadratic_split(&boxes, &Torus::new(1));
    assert!((0..=FAN).all(|i| (halves[i] == halves[0]) == (i % 2 == 0)), "{halves:?}");
}

/// Spheres, and a tree that follows them as an index would have it do.
struct World {
    cell: Cell,
    shapes: Shapes,
    tree: RTree,
    pool: Pool,
    packings: usize,
}

impl World {
    fn new(cell: Cell, centres: &[Vec3], radii: &[f64]) -> Self {
        let (shapes, tree) = Default::default();
        let mut world = Self { cell, shapes, tree, pool: Pool::new(1), packings: 0 };
        world.write(0, centres, radii);
        world.follow(None);
        world
    }

    fn stored(&self) -> StoredObjects<'_> {
        StoredObjects { dimension: 3, cell: &self.cell, shapes: &self.shapes, padding: None }
    }

    fn write(&mut self, first: u32, centres: &[Vec3], radii: &[f64]) {
        let objects = Objects::new(centres).radii(radii);
        let extremes = objects.check(Role::Objects, 3, &self.cell, &self.pool).unwrap();
        let slots: Vec<u32> = (first..first + centres.len() as u32).collect();
        let is_new = first as usize == self.shapes.len();
        let len = self.shapes.len() + if is_new { centres.len() } else { 0 };
        self.shapes.make_room(len, &extremes).unwrap();
        if is_new {
            self.shapes.write_from(first as usize, &objects, &extremes, &self.pool);
        } else {
            self.shapes.write_at(&slots, &objects, &extremes, &self.cell);
        }
    }

    fn follow(&mut self, change: Option<Change>) {
        let mut tree = std::mem::take(&mut self.tree);
        if !change.is_some_and(|change| tree.follow(change, &self.stored(), &self.pool).unwrap()) {
            tree.build(&self.stored(), &self.pool).unwrap();
            self.packings += 1;
        }
        self.tree = tree;
    }

    fn insert(&mut self, centre: Vec3, radius: f64) {
        let slot = self.shapes.len() as u32;
        self.write(slot, &[centre], &[radius]);
        self.follow(Some(Change::Inserted(slot..slot + 1)));
    }

    fn update(&mut self, slot: u32, centre: Vec3, radius: f64) {
        self.write(slot, &[centre], &[radius]);
        self.follow(Some(Change::Updated(Some(&[slot]))));
    }

    fn remove(&mut self, slot: u32) {
        self.shapes.swap_remove(slot);
        self.follow(Some(Change::Removed(slot)));
    }

    /// The candidates in the images next to the cell, after checking that none is missed.
    fn candidates(&self, bounds: Bounds) -> Vec<(Image, u32)> {
        let high = [0, 1, 2].map(|m| i32::from(m < self.cell.periodic_axes()));
        let images = Images { low: high.map(|image| -image), high };
        let region = Region { window: Window { bounds, ball: None }, images, cell: &self.cell };
        let mut runs = Runs::default();
        self.tree.candidates(&region, &mut runs).unwrap();
        let slots = |run: &crate::engine::Run| &self.tree.entries()[run.entries()];
        let mut found: Vec<_> =
            runs.iter().flat_map(|run| slots(run).iter().map(|&slot| (run.image, slot))).collect();
        found.sort_unstable();
        assert!(found.is_sorted_by(|a, b| a < b), "an image is proposed twice");
        let check = |image: Image, window: &Window| {
            for slot in 0..self.shapes.len() as u32 {
                let touches = window.touches(&self.stored().bounds(slot));
                assert!(!touches || found.binary_search(&(image, slot)).is_ok(), "missed {slot}");
            }
            Ok(())
        };
        region.for_each_image(check).unwrap();
        found
    }

    /// The mean volume of a leaf.
    fn leaf_volume(&self) -> f64 {
        let leaves = || self.tree.levels[0].nodes.iter().filter(|leaf| leaf.len > 0);
        let volumes = leaves().map(|leaf| 8.0 * leaf.bounds.radius.iter().product::<f64>());
        volumes.sum::<f64>() / leaves().count() as f64
    }
}

fn point(rng: &mut Rng, low: f64, high: f64) -> Vec3 {
    [(); 3].map(|()| low + (high - low) * rng.f64())
}

fn cube() -> Cell {
    Cell::new(&[1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0], &[true; 3]).unwrap()
}

/// The windows meet an object at one corner exactly, where any rounding inward would lose it.
#[test]
fn no_candidate_is_missed_while_the_tree_grows_and_shrinks() {
    let skewed = [1.0, 0.1, 0.0, 2.4, 1.0, 0.2, 0.3, -0.7, -1.0];
    let (open, slab, all) = ([false; 3], [true, false, true], [true; 3]);
    let cases = [
        (open, 0.0, 1.0),
        (open, 1e12, 1.0),
        (open, 0.0, 1e149),
        (open, 0.0, 1e-149),
        (slab, 0.0, 1.0),
        (slab, 1e6, 1.0),
        (all, 0.0, 1e-100),
        (all, -1e6, 1.0),
    ];
    for (seed, (periodic, origin, unit)) in cases.into_iter().enumerate() {
        let rng = &mut Rng::with_seed(seed as u64);
        let cell = Cell::new(&skewed.map(|x| x * unit), &periodic).unwrap();
        let mut world = World::new(cell, &[], &[]);
        let mut tallest = 0;
        for step in 0..6000 {
            let centre = match rng.u32(..100) {
                0 if world.cell.is_open() => point(rng, -1e150, 1e150),
                1..10 => [origin; 3],
                _ => point(rng, origin, origin + unit),
            };
            let radius = unit * [0.0, 0.002 * rng.f64(), 2.0][rng.usize(..202) / 100];
            let len = world.shapes.len() as u32;
            match rng.u32(..10) {
                _ if len == 0 => world.insert(centre, radius),
                0 => world.update(rng.u32(..len), centre, radius),
                1 => {
                    let slot = rng.u32(..len);
                    let moved = add(world.shapes.position(slot), point(rng, 0.0, 0.02 * unit));
                    world.update(slot, moved, radius);
                }
                choice if (choice > 2) == (step < 3000) => world.insert(centre, radius),
                _ => world.remove(rng.u32(..len)),
            }
            tallest = tallest.max(world.tree.height);
            if step % 16 == 0 && world.shapes.len() > 0 {
                world.tree.check(&world.stored());
                let corner = world.stored().bounds(rng.u32(..world.shapes.len() as u32)).high;
                let width = unit * [0.0, 0.1, 10.0][rng.usize(..3)];
                world.candidates(Bounds { low: corner, high: corner.map(|x| x + width) });
            }
        }
        assert!(tallest == 3 && world.tree.height < 3 && world.packings < 12, "case {seed}");
    }
}

#[test]
fn distant_clusters_and_an_outlier_add_few_candidates() {
    let rng = &mut Rng::with_seed(2);
    let origins = [0.0, 1e9, -1e11];
    let mut centres = vec![[1e150; 3]];
    centres.extend((0..30_000).map(|i| point(rng, origins[i % 3], origins[i % 3] + 1.0)));
    let world = World::new(Cell::OPEN, &centres, &vec![0.0; centres.len()]);
    for origin in origins {
        // Ten objects are expected in each window.
        let window = |_| Bounds::around(point(rng, origin + 0.1, origin + 0.9), [0.05; 3]);
        let found: usize = (0..20).map(window).map(|each| world.candidates(each).len()).sum();
        assert!((100..20 * 100).contains(&found), "{found} candidates near {origin}");
    }
}

#[test]
fn a_few_large_objects_do_not_swell_the_leaves_of_small_ones() {
    let rng = &mut Rng::with_seed(5);
    let centres: Vec<Vec3> = (0..32_000).map(|_| point(rng, 0.0, 1.0)).collect();
    let radii: Vec<f64> = (0..32_000).map(|i| if i % 100 == 0 { 0.5 } else { 0.0005 }).collect();
    let world = World::new(Cell::OPEN, &centres, &radii);
    let leaves = world.tree.levels[0].nodes.iter();
    assert_eq!(leaves.filter(|leaf| leaf.bounds.radius[0] >= 0.5).count(), 320 / FAN);
}

#[test]
fn objects_that_cross_the_boundary_stay_in_their_leaves_and_in_compact_groups() {
    let rng = &mut Rng::with_seed(3);
    let mut centres: Vec<Vec3> = (0..4000).map(|_| point(rng, 0.0, 0.2)).collect();
    let radii = vec![0.001; centres.len()];
    let mut world = World::new(cube(), &centres, &radii);
    let (entries, volume) = (world.tree.entries().to_vec(), world.leaf_volume());
    centres.iter_mut().for_each(|centre| *centre = add(*centre, [-0.003; 3]));
    world.write(0, &centres, &radii);
    world.follow(Some(Change::Updated(None)));
    assert!(world.packings == 1 && world.tree.entries() == entries);
    assert!(world.leaf_volume() < 1.001 * volume);

    let mut groups = Groups::default();
    world.tree.groups(&mut groups).unwrap();
    let mut rows = 0;
    for group in groups.iter() {
        let slots = group.iter().cloned().flatten().map(|entry| entries[entry as usize]);
        let points = slots.inspect(|_| rows += 1).map(|slot| world.stored().centre(slot));
        let bounds = Bounds::of(points);
        assert!(bounds.widths().iter().all(|&width| width < 0.2), "{bounds:?}");
    }
    assert_eq!(rows, centres.len());
}

#[test]
fn leaves_stay_small_while_objects_wander_for_thousands_of_steps() {
    let rng = &mut Rng::with_seed(4);
    let mut centres: Vec<Vec3> = (0..2048).map(|_| point(rng, 0.0, 1.0)).collect();
    let radii = vec![0.0; centres.len()];
    let mut world = World::new(cube(), &centres, &radii);
    // Leaves that tile the cube have this volume.
    let ideal = FAN as f64 / centres.len() as f64;
    for _ in 0..2000 {
        centres.iter_mut().for_each(|centre| *centre = add(*centre, point(rng, -0.005, 0.005)));
        world.write(0, &centres, &radii);
        world.follow(Some(Change::Updated(None)));
        assert!(world.leaf_volume() < 2.5 * ideal);
    }
    assert!(world.packings < 100, "packed {} times", world.packings);
}
