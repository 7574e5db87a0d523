//! Positions and sizes on the device, in the same layout as in the host's store.

use super::address::Global;
use super::array::Array;
use super::kernels::{LOAD_OBJECTS, SCATTER_OBJECTS};
use super::layout::{self, Load, Scatter};
use super::session::Session;
use crate::error::{Result, refuse};
use crate::geometry::{Size, Vec3};
use crate::host::memory::TryGrow;
use crate::input::{Column, Extremes, Objects, Precision, Role};
use crate::store::Shapes;

#[derive(Default)]
pub(super) struct Columns {
    pub positions: Array<Vec3>,
    radii: Array<f64>,
    half_widths: Array<Vec3>,
    /// Which sizes it holds. The others are zero.
    has_radii: bool,
    has_half_widths: bool,
    extremes: Array<layout::Extremes>,
}

/// Numbers that have been copied back. An array of sizes may be empty.
#[derive(Default)]
pub(super) struct Copied {
    positions: Vec<Vec3>,
    radii: Vec<f64>,
    half_widths: Vec<Vec3>,
}

impl Copied {
    pub(super) fn objects(&self, dimension: usize) -> Objects<'_> {
        let mut objects = Objects::from_arrays(&self.positions, &self.radii, &self.half_widths);
        objects.dimension = dimension;
        objects
    }
}

impl Columns {
    pub(super) fn shapes(&self) -> layout::Shapes {
        layout::Shapes {
            positions: self.positions.start().cast(),
            radii: self.radii.start().only_if(self.has_radii),
            half_widths: self.half_widths.start().cast().only_if(self.has_half_widths),
        }
    }

    pub(super) fn has_sizes(&self) -> bool {
        self.has_radii || self.has_half_widths
    }

    pub(super) fn bytes(&self) -> usize {
        self.positions.bytes() + self.radii.bytes() + self.half_widths.bytes()
    }

    /// Makes room for `len` objects up to `largest`. The first `kept` stay as they are, and the
    /// rest have no size.
    pub(super) fn grow(&mut self, on: &Session, len: usize, kept: usize, largest: Size) -> Result {
        fn grow<T: Copy>(array: &mut Array<T>, on: &Session, len: usize, kept: usize) -> Result {
            array.grow(on, len, kept)?;
            array.fill(on, kept..len, 0)
        }
        let (has_radii, has_half_widths) = (largest.radius > 0.0, largest.half_widths != [0.0; 3]);
        self.extremes.reserve(on, 1)?;
        self.positions.grow(on, len, kept)?;
        if has_radii {
            grow(&mut self.radii, on, len, if self.has_radii { kept } else { 0 })?;
        }
        if has_half_widths {
            grow(&mut self.half_widths, on, len, if self.has_half_widths { kept } else { 0 })?;
        }
        (self.has_radii, self.has_half_widths) = (has_radii, has_half_widths);
        Ok(())
    }

    pub(super) fn upload(&mut self, on: &Session, shapes: &Shapes) -> Result {
        let largest = shapes.extremes().size;
        (self.has_radii, self.has_half_widths) =
            (largest.radius > 0.0, largest.half_widths != [0.0; 3]);
        let (radii, half_widths) = shapes.sizes();
        self.positions.upload(on, shapes.positions())?;
        self.radii.upload(on, if self.has_radii { radii } else { &[] })?;
        self.half_widths.upload(on, if self.has_half_widths { half_widths } else { &[] }).map(drop)
    }

    pub(super) fn download(&self, on: &Session, len: usize) -> Result<Copied> {
        let mut copied = Copied::default();
        copied.positions.try_resize(len, [0.0; 3])?;
        copied.radii.try_resize(if self.has_radii { len } else { 0 }, 0.0)?;
        copied.half_widths.try_resize(if self.has_half_widths { len } else { 0 }, [0.0; 3])?;
        self.positions.download(on, &mut copied.positions)?;
        self.radii.download(on, &mut copied.radii)?;
        self.half_widths.download(on, &mut copied.half_widths)?;
        Ok(copied)
    }

    /// Becomes a copy of a batch in the caller's device memory. The caller checks the extremes.
    pub(super) fn load(&mut self, on: &Session, objects: &Objects, role: Role) -> Result<Extremes> {
        let column = |column: &Column, name| checked_column(on, column, objects.count, role, name);
        let columns = |given: Option<[Column; 3]>, name| -> Result<layout::Triple<_>> {
            let mut columns = [layout::Column::default(); 3];
            for (to, from) in columns.iter_mut().zip(given.iter().flatten()).take(objects.dimension)
            {
                *to = column(from, name)?;
            }
            Ok(columns.into())
        };
        let axes = columns(Some(objects.axes), "x, y or z")?;
        let half_widths = columns(objects.half_widths, "half_widths")?;
        let radii =
            objects.radii.map_or(Ok(Default::default()), |radii| column(&radii, "radii"))?;
        (self.has_radii, self.has_half_widths) =
            (objects.radii.is_some(), objects.half_widths.is_some());
        self.positions.reserve(on, objects.count)?;
        self.radii.reserve(on, if self.has_radii { objects.count } else { 0 })?;
        self.half_widths.reserve(on, if self.has_half_widths { objects.count } else { 0 })?;
        let (count, is_f32) = (objects.count as u32, objects.axes[0].precision() == Precision::F32);
        let extremes = Global::default();
        self.scan(on, Load { axes, half_widths, radii, to: self.shapes(), extremes, count, is_f32 })
    }

    /// The exact extremes of the first `len` objects. It allocates nothing after [`Self::grow`].
    pub(super) fn measure(&mut self, on: &Session, len: usize) -> Result<Extremes> {
        let column = |start: u64, offset: u64, stride| layout::Column {
            start: Global::at(start + offset).only_if(start != 0),
            stride,
        };
        let columns = |start| [0, 8, 16].map(|offset| column(start, offset, 24)).into();
        let own = self.shapes();
        let load = Load {
            axes: columns(own.positions.0),
            half_widths: columns(own.half_widths.0),
            radii: column(own.radii.0, 0, 8),
            count: len as u32,
            ..Load::default()
        };
        self.scan(on, load)
    }

    /// Copies the objects of `from` to the places that `places` gives.
    pub(super) fn scatter(&self, on: &Session, from: &Self, places: Scatter) -> Result {
        let scatter = Scatter { from: from.shapes(), to: self.shapes(), ..places };
        on.launch(SCATTER_OBJECTS, scatter.count as usize, &scatter)
    }

    fn scan(&mut self, on: &Session, load: Load) -> Result<Extremes> {
        let extremes = self.extremes.zeros(on, 1)?;
        on.launch_strided(LOAD_OBJECTS, load.count as usize, &Load { extremes, ..load })?;
        let bits = self.extremes.first(on)?;
        let numbers = |bits: layout::Triple<u64>| bits.into_array().map(f64::from_bits);
        let size =
            Size { radius: f64::from_bits(bits.radius), half_widths: numbers(bits.half_widths) };
        Ok(Extremes { farthest: numbers(bits.farthest), size })
    }
}

/// Checks a column's addresses, since a kernel that reads a wrong one ruins the caller's context.
fn checked_column(
    on: &Session,
    column: &Column,
    count: usize,
    role: Role,
    name: &str,
) -> Result<layout::Column> {
    let (start, stride) = column.parts();
    let (batch, bytes) = (role.plural(), column.precision().bytes());
    let last = start.wrapping_add_signed(stride.wrapping_mul(count as isize - 1));
    if start % bytes != 0 || stride % bytes as isize != 0 {
        refuse!(
            InvalidArgument,
            "{batch}: {name} is at {start:#x} with a stride of {stride}; on the device, numbers \
             must be aligned"
        );
    }
    for address in [start, last.wrapping_add(bytes - 1)] {
        if !on.gpu.can_read(address as u64)? {
            refuse!(
                InvalidArgument,
                "{batch}: on_device is set, but {name} reaches {address:#x}, which is not in the \
                 memory of the index's device"
            );
        }
    }
    Ok(layout::Column { start: Global::at(start as u64), stride: stride as i64 })
}
