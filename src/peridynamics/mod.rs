//! What a peridynamic solver does after its family search: partial volumes, surface correction,
//! cracks, the structures of state-based and implicit solvers, and a check of the mesh.
//!
//! The calls take an [`Index`](crate::Index) and a [`List`](crate::List) from its family search,
//! which remembers its horizon. They refuse the list once the index has changed. Arrays with one
//! number *per object* go by ascending id, and those *per entry* run parallel to the members.
//! A failed call changes no output. `docs/peridynamics.md` gives the formulas.
//!
//! ```
//! use nearkin::peridynamics::{self, Cracks, Method, Surface};
//! use nearkin::{Index, List, Objects, Options, Search};
//!
//! let points: Vec<_> = (0..100).map(|k| [f64::from(k % 10), f64::from(k / 10)]).collect();
//! let mut index = Index::new(&Options::new().dimension(2))?;
//! index.insert(&Objects::new(&points))?;
//! let mut bonds = List::new();
//! index.family_search(&Search::new(1.015), &mut bonds)?;
//!
//! let notch = Cracks::new().segments(&[[[-1.0, 4.5], [3.5, 4.5]]]);
//! assert_eq!(peridynamics::remove_bonds(&index, &mut bonds, &notch)?, 2 * 4);
//!
//! let mut factors = vec![0.0; bonds.members().len()];
//! let surface = Surface::new(Method::Volume, 1.0);
//! peridynamics::surface_correction(&index, &bonds, &surface, &mut factors)?;
//! # Ok::<(), nearkin::Error>(())
//! ```

#![forbid(unsafe_code)]

mod bonds;
mod correction;
mod cracks;
mod damage;
mod flatness;
mod grading;
mod mesh_check;
mod overlap;
mod partial;
mod pattern;
mod reverse;
mod rows;
mod selection;
mod surface;
mod transpose;
mod values;
mod warning;
mod weights;

pub(crate) use bonds::{axes_of, check_same_objects};
pub use correction::{surface_correction, surface_weights};
pub use cracks::{Cracks, add_marks, mark_bonds, remove_bonds};
pub use damage::damage;
pub use mesh_check::{MeshReport, check_mesh};
pub use partial::{Partial, Rule, partial_search, partial_volumes};
pub use pattern::{Model, stiffness_pattern};
pub use reverse::reverse_bonds;
pub use surface::{Method, Surface};
pub use transpose::transpose;
pub use warning::surface_warning;
pub(crate) use warning::{correction_warning, weights_warning};
