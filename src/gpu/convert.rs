//! Converts the host's types to those of `layout`, which the kernels read.

use super::layout::{self, Triple};
use crate::geometry::{Cell, Combine, PairTest, Pairing, Size};
use crate::input::Flags;
use crate::search::{Nearest, Plan};

impl<T: Copy> From<[T; 3]> for Triple<T> {
    fn from([x, y, z]: [T; 3]) -> Self {
        Self { x, y, z }
    }
}

impl<T> Triple<T> {
    pub(super) fn into_array(self) -> [T; 3] {
        [self.x, self.y, self.z]
    }
}

pub(crate) fn matrix<T: Copy>(rows: [[T; 3]; 3]) -> Triple<Triple<T>> {
    rows.map(Triple::from).into()
}

impl From<Size> for layout::Size {
    fn from(size: Size) -> Self {
        Self { half_widths: size.half_widths.into(), radius: size.radius }
    }
}

impl From<&Cell> for layout::Lattice {
    fn from(cell: &Cell) -> Self {
        let ([vectors, basis, dual], dual_lengths, recipes) = cell.parts();
        Self {
            vectors: matrix(vectors),
            basis: matrix(basis),
            dual: matrix(dual),
            dual_lengths: dual_lengths.into(),
            recipes: matrix(recipes),
            periodic_axes: cell.periodic_axes() as u32,
        }
    }
}

impl From<PairTest> for layout::PairTest {
    fn from(test: PairTest) -> Self {
        let pairing = match test.pairing {
            Pairing::Query => layout::Pairing::Query,
            Pairing::Full => layout::Pairing::Full,
            Pairing::Half => layout::Pairing::Half,
        };
        let combine = match test.combine {
            Combine::Own => layout::Combine::Own,
            Combine::Max => layout::Combine::Max,
            Combine::Min => layout::Combine::Min,
            Combine::Mean => layout::Combine::Mean,
        };
        Self { factor: test.factor, pairing, combine, strict: test.strict, within: test.within }
    }
}

pub(super) fn device_plan(plan: &Plan, nearest: Option<&Nearest>, test: PairTest) -> layout::Plan {
    let every_image = plan.flags.contains(Flags::EVERY_IMAGE);
    let excludes_one_image =
        every_image && plan.exact.rules.is_some_and(|rules| rules.excluded.entries() > 0);
    layout::Plan {
        test: test.into(),
        largest: plan.exact.members.largest.into(),
        rounding: plan.periodic.rounding,
        nearest_within: plan.periodic.nearest_within.unwrap_or(f64::INFINITY),
        greatest_horizon: plan.horizons[1],
        member_horizon: plan.member_horizon,
        longest_distance: plan.longest_distance(),
        k: nearest.map_or(0, |nearest| nearest.k as u32),
        first_row: plan.rows.start as u32,
        row_count: plan.rows.len() as u32,
        images_wanted: plan.periodic.images_wanted.min(u32::MAX as usize) as u32,
        picks_images: plan.picks_images() || (plan.periodic.many_images && excludes_one_image),
        every_image,
        bounded: nearest.is_some_and(|nearest| nearest.bound.is_some()),
        sorted: plan.flags.contains(Flags::SORTED),
    }
}
