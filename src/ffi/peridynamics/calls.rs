//! The peridynamic functions.

use std::ffi::{CStr, c_char};

use super::convert::{self, check_apart, output};
use super::structs::*;
use crate::error::{Result, refuse};
use crate::ffi::constants::nearkin_status;
use crate::ffi::guard::guard;
use crate::ffi::handles::{self, nearkin_index, nearkin_list};
use crate::ffi::pointers::{self, array, optional, optional_array, write_struct};
use crate::ffi::request;
use crate::ffi::structs::nearkin_search;
use crate::peridynamics::{self, Model};

/// A family search that also lists the members whose centre is outside the horizon, but which
/// `partial` counts as partly inside. It takes no skin, shape or types.
///
/// Shared. It costs a search with a longer horizon, and a pass over its entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_partial_search(
    index: *mut nearkin_index,
    search: *const nearkin_search,
    partial: *const nearkin_partial,
    list: *mut nearkin_list,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    guard(|| unsafe {
        let index = &*handles::index(index)?;
        let search = request::search(search, index.dimension(), index.len())?;
        let partial = convert::partial(partial, index)?;
        let list = &mut *handles::list_mut(list, "list")?;
        peridynamics::partial_search(index, &search, &partial, list)
    })
}

/// Writes the partial volumes: parallel to the members, the fraction of each that lies inside the
/// horizon.
///
/// Here and in the calls below, `list` is from a family search of `index`, which has not changed
/// since, and the horizon is that search's. `capacity` is the number of elements that the output
/// has room for; an array parallel to the members needs the view's `extent`.
///
/// Shared. One pass over the entries; the exact rule takes far longer for those that the horizon
/// cuts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_partial_volumes(
    index: *const nearkin_index,
    list: *const nearkin_list,
    partial: *const nearkin_partial,
    capacity: i64,
    fractions: *mut f64,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    guard(|| unsafe {
        let (index, list) = &convert::families(index, list)?;
        let partial = convert::partial(partial, index)?;
        let fractions = output(fractions, capacity, list.members().len(), "fractions")?;
        peridynamics::partial_volumes(index, list, &partial, fractions)
    })
}

/// Writes each row's surface correction weight, or with the energy method one for each axis. A full
/// family has 1.
///
/// Shared. One pass over the entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_surface_weights(
    index: *const nearkin_index,
    list: *const nearkin_list,
    surface: *const nearkin_surface,
    capacity: i64,
    weights: *mut f64,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    guard(|| unsafe {
        let (index, list) = &convert::families(index, list)?;
        let mut given = pointers::read_struct(surface, "surface")?;
        // They are not read, and may be the very array that is written.
        given.weights = std::ptr::null();
        let len = list.rows() * convert::method(&given)?.width(index.dimension());
        let surface = convert::surface(&given, index, list, weights, len)?;
        let weights = output(weights, capacity, len, "weights")?;
        with_warning(
            given.warning,
            || peridynamics::weights_warning(index, list, &surface),
            || peridynamics::surface_weights(index, list, &surface, weights),
        )
    })
}

/// Writes, parallel to the members, the factor on each bond's stiffness.
///
/// Shared. Two passes over the entries, or one with `weights`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_surface_correction(
    index: *const nearkin_index,
    list: *const nearkin_list,
    surface: *const nearkin_surface,
    capacity: i64,
    factors: *mut f64,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    guard(|| unsafe {
        let (index, list) = &convert::families(index, list)?;
        let (given, len) = (pointers::read_struct(surface, "surface")?, list.members().len());
        let surface = convert::surface(&given, index, list, factors, len)?;
        let factors = output(factors, capacity, len, "factors")?;
        with_warning(
            given.warning,
            || peridynamics::correction_warning(index, list, &surface),
            || peridynamics::surface_correction(index, list, &surface, factors),
        )
    })
}

/// Runs `work`, and stores the warning unless `to` is null.
///
/// # Safety
/// `to` is null, or may be written.
unsafe fn with_warning(
    to: *mut *const c_char,
    warning: impl FnOnce() -> Result<Option<&'static CStr>>,
    work: impl FnOnce() -> Result,
) -> Result {
    let Some(to) = optional(to, "surface: warning")? else { return work() };
    // The work comes last, so that no failure follows a change to its output.
    let warning = warning()?;
    work()?;
    // SAFETY: it is aligned and not null, and the caller vouches for the rest.
    unsafe { to.write(warning.map_or(std::ptr::null(), CStr::as_ptr)) };
    Ok(())
}

/// Runs `work`, and stores its result unless `to` is null.
///
/// # Safety
/// `to` is null, or may be written.
unsafe fn counting(to: *mut i64, work: impl FnOnce() -> Result<u64>) -> Result {
    let (to, cut) = (optional(to, "cut")?, work()? as i64);
    // SAFETY: it is aligned and not null, and the caller vouches for the rest.
    to.inspect(|to| unsafe { to.write(cut) });
    Ok(())
}

/// Writes, parallel to the members, 1 for each bond that is cut and 0 for the others. A bond is cut
/// when it touches a crack, rim included, so a point on a crack loses all its bonds. `cut` gets the
/// number of entries cut, and may be NULL.
///
/// With `keep_marks` in `cracks`, it only turns marks of 0 into 1, and `cut` gets their number.
///
/// Shared. It indexes the cracks, and tests only the rows that are near one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_mark_bonds(
    index: *const nearkin_index,
    list: *const nearkin_list,
    cracks: *const nearkin_cracks,
    capacity: i64,
    marks: *mut i8,
    cut: *mut i64,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    guard(|| unsafe {
        let (index, list) = &convert::families(index, list)?;
        let marks = output(marks, capacity, list.members().len(), "marks")?;
        convert::with_cracks(cracks, index, |cracks, keeps| {
            let mark = if keeps { peridynamics::add_marks } else { peridynamics::mark_bonds };
            counting(cut, || mark(index, list, cracks, marks))
        })
    })
}

/// Takes the bonds that `nearkin_mark_bonds` would mark out of the list. The others move, so view
/// it again, and only then make arrays parallel to it. A skin does not keep such a list. `cut` may
/// be NULL.
///
/// Shared. It costs as `nearkin_mark_bonds` does, and a pass over the entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_remove_bonds(
    index: *const nearkin_index,
    list: *mut nearkin_list,
    cracks: *const nearkin_cracks,
    cut: *mut i64,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    guard(|| unsafe {
        let (index, list) = (&*handles::index(index)?, &mut *handles::list_mut(list, "list")?);
        convert::with_cracks(cracks, index, |cracks, keeps| {
            if keeps {
                refuse!(InvalidArgument, "cracks: keep_marks is set, which is only for marking");
            }
            counting(cut, || peridynamics::remove_bonds(index, list, cracks))
        })
    })
}

/// Writes each row's damage: the volume of the members whose mark is not 0 over that of all its
/// members. `marks` and `fractions` are parallel to the members, and `volumes` has one per object
/// by ascending id; the last two may be NULL. The objects may have moved since the search.
///
/// Shared. One pass over the entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_damage(
    index: *const nearkin_index,
    list: *const nearkin_list,
    marks: *const i8,
    volumes: *const f64,
    fractions: *const f64,
    capacity: i64,
    damage: *mut f64,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    guard(|| unsafe {
        let (index, list) = &convert::families(index, list)?;
        let marks = array(marks, list.members().len(), "marks")?;
        let volumes = optional_array(volumes, index.len(), "volumes")?;
        let fractions = optional_array(fractions, marks.len(), "fractions")?;
        check_apart(volumes, "volumes", damage, list.rows())?;
        check_apart(fractions, "fractions", damage, list.rows())?;
        let damage = output(damage, capacity, list.rows(), "damage")?;
        peridynamics::damage(index, list, marks, volumes, fractions, damage)
    })
}

/// Writes, parallel to the members, the place in the members of the same bond seen from its other
/// end, counted from 0, or -1 if that is not listed.
///
/// Shared. For each entry, a scan of its member's row, or in a sorted list a bisection.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_reverse_bonds(
    index: *const nearkin_index,
    list: *const nearkin_list,
    capacity: i64,
    places: *mut i64,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    guard(|| unsafe {
        let (index, list) = &convert::families(index, list)?;
        let places = output(places, capacity, list.members().len(), "places")?;
        peridynamics::reverse_bonds(index, list, places)
    })
}

/// Lists, for every object, the rows in which it is a member: its dual horizon. `transposed` is in
/// CSR form with members ascending, and has the details that `list` has, reversed. `places` may be
/// NULL; it gets, parallel to the new members, the place in `list` of each, counted from 0.
///
/// Shared. Two passes over the entries, on one thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_transpose(
    index: *const nearkin_index,
    list: *const nearkin_list,
    transposed: *mut nearkin_list,
    capacity: i64,
    places: *mut i64,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    guard(|| unsafe {
        let transposed = &mut *convert::other_list(transposed, list, "transposed")?;
        let (index, list) = &convert::families(index, list)?;
        let places = (!places.is_null())
            .then(|| output(places, capacity, list.entries() as usize, "places"));
        peridynamics::transpose(index, list, transposed, places.transpose()?)
    })
}

/// Fills `pattern` with the stiffness matrix's columns for each row of `list`: in CSR form,
/// ascending, each once, with the diagonal. `model` is `NEARKIN_MODEL_BOND_BASED` or
/// `NEARKIN_MODEL_STATE_BASED`. Each point has `unknowns` rows and columns, and unknown `c` of `id`
/// has the number `first_id + unknowns * (id - first_id) + c`; so with 1, the numbers are the ids.
///
/// Shared. Time grows with the entries, and if state-based, times the size of a family.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_stiffness_pattern(
    index: *const nearkin_index,
    list: *const nearkin_list,
    model: i32,
    unknowns: i32,
    pattern: *mut nearkin_list,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    guard(|| unsafe {
        let pattern = &mut *convert::other_list(pattern, list, "pattern")?;
        let (index, list) = &convert::families(index, list)?;
        let model = match model {
            NEARKIN_MODEL_BOND_BASED => Model::BondBased,
            NEARKIN_MODEL_STATE_BASED => Model::StateBased,
            _ => refuse!(
                InvalidArgument,
                "model is {model}; it must be NEARKIN_MODEL_BOND_BASED or NEARKIN_MODEL_STATE_BASED"
            ),
        };
        let unknowns = pointers::count(unknowns.into(), "unknowns")?;
        peridynamics::stiffness_pattern(index, list, model, unknowns, pattern)
    })
}

/// Checks a mesh: counts the bonds that `search` would list, and finds isolated points, coincident
/// points and bonds at the horizon. `margin` is how uncertain lengths are, as a share of the
/// horizon, up to 0.01; 0 stands for the rounding of the precision in which the points were given.
/// The `size` of `report` must be set.
///
/// It refuses a search of over 2e9 bonds whose families have over 10,000 members on average, with
/// `NEARKIN_LIMIT_EXCEEDED`, since the horizon is then likely to be in the wrong unit.
///
/// Shared. Up to four searches, which store only counts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_check_mesh(
    index: *mut nearkin_index,
    search: *const nearkin_search,
    margin: f64,
    report: *mut nearkin_mesh_report,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    guard(|| unsafe {
        let index = &*handles::index(index)?;
        let search = request::search(search, index.dimension(), index.len())?;
        let found = peridynamics::check_mesh(index, &search, (margin != 0.0).then_some(margin))?;
        write_struct(report, "report", &convert::report(&found))
    })
}
