//! What an index holds, as plain data.

use std::array::from_fn;

/// Components past the dimension are zero.
pub type Vector = [f64; 3];
/// Whole periods along each vector of the cell.
pub type Shift = [i32; 3];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Object {
    pub id: i32,
    pub centre: Vector,
    pub radius: f64,
    pub half_widths: Vector,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Cell {
    pub vectors: [Vector; 3],
    pub periodic: [bool; 3],
}

impl Cell {
    pub fn periodic(vectors: [Vector; 3]) -> Self {
        Self { vectors, periodic: [true; 3] }
    }

    pub fn cube(side: f64) -> Self {
        Self::periodic([[side, 0.0, 0.0], [0.0, side, 0.0], [0.0, 0.0, side]])
    }

    /// `S·cell`, summed in the order of the vectors.
    pub fn translation(&self, shift: Shift) -> Vector {
        let term = |k: usize, axis: usize| f64::from(shift[k]) * self.vectors[k][axis];
        from_fn(|axis| term(0, axis) + term(1, axis) + term(2, axis))
    }
}

#[derive(Clone, Debug)]
pub struct Scene {
    pub dimension: usize,
    pub first_id: i32,
    pub cell: Cell,
    /// In the order of insertion.
    pub objects: Vec<Object>,
}

impl Scene {
    /// Points in open three-dimensional space.
    pub fn of(centres: impl IntoIterator<Item = Vector>) -> Self {
        Self { dimension: 3, first_id: 0, cell: Cell::default(), objects: points(centres) }
    }

    pub fn along_x(xs: &[f64]) -> Self {
        Self::of(xs.iter().map(|&x| [x, 0.0, 0.0]))
    }

    pub fn lattice([nx, ny, nz]: [u32; 3], spacing: f64) -> Self {
        let site = |n: u32| [n % nx, n / nx % ny, n / (nx * ny)].map(|k| f64::from(k) * spacing);
        Self::of((0..nx * ny * nz).map(site))
    }

    pub fn in_cell(self, cell: Cell) -> Self {
        Self { cell, ..self }
    }

    pub fn by_id(&self) -> Vec<Object> {
        let mut objects = self.objects.clone();
        objects.sort_by_key(|object| object.id);
        objects
    }
}

/// Points with the ids 0, 1, 2 and so on.
pub fn points(centres: impl IntoIterator<Item = Vector>) -> Vec<Object> {
    let point = |(centre, id)| Object { id, centre, ..Object::default() };
    centres.into_iter().zip(0..).map(point).collect()
}
