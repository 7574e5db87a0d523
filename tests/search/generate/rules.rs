//! Random types, exclusions and horizon shapes.

use fastrand::Rng;

use super::{Asker, between, magnitude, one_in, pick, vector};
use crate::request::{Call, Horizon, HorizonShape, Request};
use crate::scene::Object;

impl Asker<'_> {
    /// Adds some of the rules that suit the request.
    pub fn with_rules(&self, rng: &mut Rng, mut request: Request) -> Request {
        let objects = &self.scene.objects;
        let is_family = matches!(request.call, Call::Family) && !objects.is_empty();
        if is_family && rng.bool() {
            request.horizon = self.horizons_by_type(rng);
        }
        if is_family && rng.bool() {
            request.excluded = self.bonds(rng);
        }
        let is_point = |object: &Object| object.radius == 0.0 && object.half_widths == [0.0; 3];
        if objects.iter().chain(&request.owners(self.scene)).all(is_point) && rng.bool() {
            request.shape = Some(self.shape(rng));
        }
        request
    }

    fn horizons_by_type(&self, rng: &mut Rng) -> Horizon {
        let count = pick(rng, &[1, 2, 2, 3, 7]);
        let mut table = vec![vec![0.0; count]; count];
        for (a, b) in (0..count).flat_map(|a| (0..=a).map(move |b| (a, b))) {
            let owner = pick(rng, &self.scene.objects);
            table[a][b] = match rng.u32(..8) {
                0 => -1.0,
                1..3 => self.tying_horizon(rng, &owner),
                _ => self.horizon(rng),
            };
            table[b][a] = table[a][b];
        }
        let types = self.scene.objects.iter().map(|_| rng.i32(1..=count as i32));
        Horizon::ByType(types.collect(), table)
    }

    /// Pairs that are near in the order of insertion or anywhere, with repeats and loops.
    pub fn bonds(&self, rng: &mut Rng) -> Vec<[i32; 2]> {
        let objects = &self.scene.objects;
        let (count, spread) = (objects.len(), pick(rng, &[3, objects.len()]));
        let bond = |_| {
            let one = rng.usize(..count);
            [objects[one].id, objects[(one + rng.usize(..spread)) % count].id]
        };
        (0..count.min(150) * 3).map(bond).collect()
    }

    fn shape(&self, rng: &mut Rng) -> HorizonShape {
        let dimension = self.scene.dimension;
        let (is_whole, least) = (rng.bool(), pick(rng, &[0.5, 0.5, 1e-3]));
        let semi_axes = vector(dimension, |_| {
            if is_whole { pick(rng, &[0.5, 1.0, 1.0, 2.0]) } else { magnitude(rng, least, 1.5) }
        });
        let mut directions = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
        for axis in (1..dimension).filter(|_| !is_whole) {
            let (sin, cos) = between(rng, 0.0, 6.3).sin_cos();
            for v in &mut directions {
                (v[axis - 1], v[axis]) =
                    (cos * v[axis - 1] - sin * v[axis], sin * v[axis - 1] + cos * v[axis]);
            }
        }
        if one_in(rng, 3) {
            directions = directions.map(|v| v.map(|x| f64::from(x as f32)));
        }
        HorizonShape { is_box: rng.bool(), semi_axes, directions }
    }
}
