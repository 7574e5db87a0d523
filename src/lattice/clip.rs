//! What is left of a stencil near the borders of its lattice.

use super::stencil::{Segment, Stencil, WIDTH};
use crate::error::Result;
use crate::host::memory::TryGrow;

/// A segment without the sites that are beyond a border. At least one is left.
#[derive(Clone, Copy)]
pub(super) struct Probe {
    /// From a point's own place among the ids.
    pub offset: i32,
    pub possible: u16,
    pub doubtful: u16,
}

/// How many sites a point has below and above it on each axis, as far as its stencil reaches.
pub(super) type Room = [[i32; 2]; 3];

/// The probes for recent rooms. The ends of one line have the same rooms as those of the next.
#[derive(Default)]
pub(super) struct Clips([(Option<Room>, Vec<Probe>); 16]);

impl Clips {
    pub(super) fn forget(&mut self) {
        self.0.iter_mut().for_each(|(room, _)| *room = None);
    }

    #[inline(always)]
    pub(super) fn probes(
        &mut self,
        room: &Room,
        stencil: &Stencil,
        segments: &[Segment],
    ) -> Result<&[Probe]> {
        let (known, probes) = &mut self.0[(room[0][0] - room[0][1]) as usize % 16];
        if *known != Some(*room) {
            *known = None;
            clip(room, stencil, segments, probes)?;
            *known = Some(*room);
        }
        Ok(probes)
    }
}

fn clip(room: &Room, stencil: &Stencil, segments: &[Segment], probes: &mut Vec<Probe>) -> Result {
    let ([along, across, up], [first, second, _]) = (*room, &stencil.lattice.axes);
    let is_inside = |steps: i32, [below, above]: [i32; 2]| -below <= steps && steps <= above;
    let lanes_before = |steps: i32| (1u16 << steps.clamp(0, WIDTH as i32)) - 1;
    probes.clear();
    probes.make_room(segments.len())?;
    for &Segment { offset: [x, y, z], possible, doubtful } in segments {
        let inside = lanes_before(along[1] + 1 - x) & !lanes_before(-along[0] - x);
        let possible = u16::from(possible) & inside;
        if possible != 0 && is_inside(y, across) && is_inside(z, up) {
            let offset = x + first.sites as i32 * (y + second.sites as i32 * z);
            probes.push(Probe { offset, possible, doubtful: doubtful.into() });
        }
    }
    Ok(())
}
