//! Hands plain objects to the library as a caller would.

use nearkin::Objects;

use crate::scene::{Object, Vector};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Layout {
    Interleaved,
    Axes,
    /// Interleaved f32 where that loses nothing, and otherwise f64.
    Narrow,
}

impl Layout {
    pub const ALL: [Self; 3] = [Self::Interleaved, Self::Axes, Self::Narrow];
}

/// The objects of one call, and which of their optional arrays the call passes.
#[derive(Clone, Copy)]
pub struct Batch<'a> {
    pub objects: &'a [Object],
    pub ids: bool,
    pub radii: bool,
    pub half_widths: bool,
}

impl<'a> Batch<'a> {
    /// With ids, and with the sizes that are not all zero.
    pub fn of(objects: &'a [Object]) -> Self {
        Self {
            objects,
            ids: true,
            radii: objects.iter().any(|object| object.radius != 0.0),
            half_widths: objects.iter().any(|object| object.half_widths != [0.0; 3]),
        }
    }

    /// Leaves the ids out if counting from `first` gives the same ones.
    pub fn numbered_from(self, first: i64) -> Self {
        let automatic = self.objects.iter().zip(first..).all(|(o, id)| i64::from(o.id) == id);
        Self { ids: !automatic, ..self }
    }

    pub fn lend<R>(&self, dimension: usize, layout: Layout, call: impl FnOnce(&Objects) -> R) -> R {
        let flat = |field: fn(&Object) -> Vector| -> Vec<f64> {
            self.objects.iter().flat_map(|o| field(o).into_iter().take(dimension)).collect()
        };
        let ids: Vec<i32> = self.objects.iter().map(|object| object.id).collect();
        let radii = self.objects.iter().map(|object| object.radius).collect();
        let wide = [flat(|object| object.centre), radii, flat(|object| object.half_widths)];

        macro_rules! complete {
            ($objects:expr, $arrays:expr) => {{
                let mut objects = $objects;
                if self.ids {
                    objects = objects.ids(&ids);
                }
                if self.radii {
                    objects = objects.radii(&$arrays[1][..]);
                }
                if self.half_widths {
                    objects = objects.half_widths(&$arrays[2][..]);
                }
                call(&objects)
            }};
        }

        if layout == Layout::Narrow && wide.iter().flatten().all(|&x| f64::from(x as f32) == x) {
            let narrow = wide.map(|array| array.iter().map(|&x| x as f32).collect::<Vec<_>>());
            complete!(Objects::interleaved(&narrow[0], dimension), narrow)
        } else if layout == Layout::Axes {
            let axis = |axis: usize| self.objects.iter().map(|o| o.centre[axis]).collect();
            let axes: Vec<Vec<f64>> = (0..dimension).map(axis).collect();
            let axes: Vec<&[f64]> = axes.iter().map(Vec::as_slice).collect();
            complete!(Objects::from_axes(&axes), wide)
        } else {
            complete!(Objects::interleaved(&wide[0], dimension), wide)
        }
    }
}
