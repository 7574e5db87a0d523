//! The right answer to every search, by a plain loop over rows, objects and shifts.
//!
//! Nothing here calls the library: `Flags` and `Combine` serve only as names.

pub mod pair;
mod shifts;

use nearkin::{Combine, Flags};

use crate::request::{Call, Entry, Horizon, Request, Row};
use crate::scene::{Object, Scene, Shift};
use pair::squared_length;
use shifts::Lattice;

/// The rows that `request` asks for. Members ascend by id and then by shift, except that
/// nearest neighbours without `SORTED` ascend by distance.
pub fn answer(scene: &Scene, request: &Request) -> Vec<Row> {
    let oracle = Oracle::new(scene, request);
    let rows = request.rows.clone().unwrap_or(0..oracle.owners.len());
    rows.map(|row| oracle.row(row)).collect()
}

pub struct Oracle<'a> {
    scene: &'a Scene,
    request: &'a Request,
    lattice: Lattice,
    objects: Vec<Object>,
    owners: Vec<Object>,
}

impl<'a> Oracle<'a> {
    pub fn new(scene: &'a Scene, request: &'a Request) -> Self {
        let lattice = Lattice::new(&scene.cell);
        Self { scene, request, lattice, objects: scene.by_id(), owners: request.owners(scene) }
    }

    /// Row `i` of the whole result.
    pub fn row(&self, i: usize) -> Row {
        let entries: Vec<Entry> = match self.request.call {
            Call::Family => self.family(i),
            Call::Range(_) => self.range(i),
            Call::Nearest(_, k) => self.nearest(i, k),
        };
        Row { id: self.owners[i].id, count: entries.len(), entries }
    }

    fn family(&self, i: usize) -> Vec<Entry> {
        let half = self.request.has(Flags::HALF);
        let nearest_image = self.request.has(Flags::NEAREST_IMAGE);
        let (mut entries, partners) = (Vec::new(), self.excluded_partners(i));
        for j in 0..self.objects.len() {
            let is_excluded = partners.contains(&self.objects[j].id);
            let loses_all = is_excluded && !self.request.has(Flags::EVERY_IMAGE);
            if self.horizon(i, j) < 0.0 || loses_all || (half && j < i) || (nearest_image && j == i)
            {
                continue;
            }
            let mut images = self.passing_images(i, j);
            // The negative of the other row's least shift is this row's greatest.
            let in_turn = |mut images: Vec<Entry>| {
                if j < i {
                    images.reverse();
                }
                images
            };
            if j == i {
                // Arrays compare lexicographically, so a shift is above zero when its first
                // non-zero component is.
                images.retain(|own| if half { own.shift > [0; 3] } else { own.shift != [0; 3] });
            } else if nearest_image {
                images = first_shortest(in_turn(images)).into_iter().collect();
            } else if is_excluded {
                let nearest = first_shortest(in_turn(images.clone()));
                images.retain(|image| Some(*image) != nearest);
            }
            entries.extend(images);
        }
        entries
    }

    fn excluded_partners(&self, i: usize) -> Vec<i32> {
        let both_ways = self.request.excluded.iter().flat_map(|&[a, b]| [(a, b), (b, a)]);
        both_ways.filter(|&(own, _)| own == self.objects[i].id).map(|(_, other)| other).collect()
    }

    fn range(&self, i: usize) -> Vec<Entry> {
        let mut entries = Vec::new();
        for j in 0..self.objects.len() {
            let images = self.passing_images(i, j);
            if self.request.has(Flags::NEAREST_IMAGE) {
                entries.extend(first_shortest(images));
            } else {
                entries.extend(images);
            }
        }
        entries
    }

    fn nearest(&self, i: usize, k: usize) -> Vec<Entry> {
        let (point, every_image) = (Object::default(), self.request.has(Flags::EVERY_IMAGE));
        let square = |entry: &Entry| squared_length(entry.vector);
        // Along the periodic vectors, each object has `k` images, or one, within this reach.
        let mut reach = self.lattice.covering_radius();
        if every_image {
            reach += self.lattice.radius_of_block(k);
        }
        let mut entries = Vec::new();
        for j in 0..self.objects.len() {
            let mut images = self.images(i, j, reach);
            images.sort_by(|a, b| square(a).total_cmp(&square(b)));
            images.truncate(if every_image { k } else { 1 });
            assert!(!images.is_empty(), "some image lies within the covering radius");
            let is_near = |image: &Entry| self.passes(&point, &point, image, self.horizon(i, j));
            images.retain(|image| !self.request.has(Flags::BOUNDED) || is_near(image));
            entries.extend(images);
        }
        // The sorts are stable, so ties stay in the order of their ids and shifts.
        entries.sort_by(|a, b| square(a).total_cmp(&square(b)));
        entries.truncate(k);
        if self.request.has(Flags::SORTED) {
            entries.sort_by_key(|entry| (entry.member, entry.shift));
        }
        entries
    }

    /// The images of object `j` that pass the pair test in row `i`, by ascending shift.
    fn passing_images(&self, i: usize, j: usize) -> Vec<Entry> {
        let (owner, object, horizon) = (&self.owners[i], &self.objects[j], self.horizon(i, j));
        let size = |object: &Object| object.radius + object.half_widths.iter().sum::<f64>();
        let stretch =
            self.request.shape.map_or(1.0, |shape| 1.01 * squared_length(shape.semi_axes).sqrt());
        let mut images = self.images(i, j, horizon * stretch + size(owner) + size(object));
        images.retain(|image| self.passes(owner, object, image, horizon));
        images
    }

    /// At least the images of object `j` within `reach` of row `i`, by ascending shift.
    fn images(&self, i: usize, j: usize, reach: f64) -> Vec<Entry> {
        let (owner, object, cell) = (&self.owners[i], &self.objects[j], &self.scene.cell);
        let mut images = Vec::new();
        let unshifted = pair::separation(owner, object, cell, [0; 3]);
        self.lattice.for_each_shift(unshifted, reach, &mut |shift: Shift| {
            let vector = pair::separation(owner, object, cell, shift);
            let distance = squared_length(vector).sqrt();
            images.push(Entry { member: object.id, shift, distance, vector });
        });
        images.sort_by_key(|image| image.shift);
        images
    }

    /// The horizon between row `i` and object `j`, tolerance included.
    pub fn horizon(&self, i: usize, j: usize) -> f64 {
        let combined = match &self.request.horizon {
            Horizon::Uniform(horizon) => *horizon,
            Horizon::PerRow(h, Combine::Own) => h[i],
            Horizon::PerRow(h, Combine::Max) => h[i].max(h[j]),
            Horizon::PerRow(h, Combine::Min) => h[i].min(h[j]),
            Horizon::PerRow(h, Combine::Mean) => (h[i] + h[j]) * 0.5,
            Horizon::ByType(of, table) => table[of[i] as usize - 1][of[j] as usize - 1],
            Horizon::PerRow(_, other) => panic!("the oracle does not know {other:?}"),
        };
        if self.request.has(Flags::STRICT) {
            combined * (1.0 - self.request.tolerance)
        } else {
            combined * (1.0 + self.request.tolerance)
        }
    }

    pub fn passes(&self, owner: &Object, object: &Object, image: &Entry, horizon: f64) -> bool {
        let d = &image.vector[..self.scene.dimension];
        let strict = self.request.has(Flags::STRICT);
        if let Some(shape) = &self.request.shape {
            pair::lies_in_shape(shape, d, horizon, strict)
        } else if self.request.has(Flags::WITHIN) {
            pair::lies_within(owner, object, d, horizon, strict)
        } else {
            pair::are_neighbours(owner, object, d, horizon, strict)
        }
    }
}

fn first_shortest(images: Vec<Entry>) -> Option<Entry> {
    images.into_iter().min_by(|a, b| squared_length(a.vector).total_cmp(&squared_length(b.vector)))
}
