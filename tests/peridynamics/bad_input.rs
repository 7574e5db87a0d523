//! Bad input is refused with its cause, and changes nothing.

use nearkin::peridynamics::*;
use nearkin::{Error, ErrorKind, Flags, Index, List, Objects, Options, Search, Shape};

use crate::body::{Body, lattice};

#[track_caller]
fn refused<T: std::fmt::Debug>(outcome: Result<T, Error>, cause: &str) -> ErrorKind {
    let error = outcome.unwrap_err();
    assert!(error.to_string().contains(cause), "{error}");
    error.kind()
}

/// Refuses, and leaves an output of `len` elements as it was.
#[track_caller]
fn untouched<T: From<i8> + Copy + PartialEq, R: std::fmt::Debug>(
    len: usize,
    cause: &str,
    call: impl FnOnce(&mut [T]) -> Result<R, Error>,
) {
    let mut output = vec![T::from(7); len];
    refused(call(&mut output), cause);
    assert!(output.iter().all(|&value| value == T::from(7)));
}

const LINEAR: Rule = Rule::Linear;

/// The calls that need a full list, then the others.
#[track_caller]
fn all_refuse(index: &Index, list: &mut List, cause: &str, also_the_others: bool) {
    let (extent, rows, mut other) = (list.members().len(), list.rows(), List::new());
    let surface = Surface::new(Method::Volume, 1.0);
    untouched(rows, cause, |to| surface_weights(index, list, &surface, to));
    untouched(extent, cause, |to| surface_correction(index, list, &surface, to));
    untouched(extent, cause, |to| reverse_bonds(index, list, to));
    untouched(extent, cause, |to| transpose(index, list, &mut other, Some(to)));
    refused(stiffness_pattern(index, list, Model::BondBased, 1, &mut other), cause);
    if also_the_others {
        untouched(extent, cause, |to| partial_volumes(index, list, &Partial::new(LINEAR, 1.0), to));
        untouched(extent, cause, |to| mark_bonds(index, list, &Cracks::new(), to));
        refused(remove_bonds(index, list, &Cracks::new()), cause);
    }
    assert_eq!((list.members().len(), other.rows()), (extent, 0));
}

fn damage_of(index: &Index, list: &List) -> Result<(), Error> {
    damage(index, list, &vec![0; list.members().len()], None, None, &mut vec![0.0; list.rows()])
}

#[test]
fn a_list_must_be_the_families_of_the_index_as_it_is() {
    let (mut body, search) = (Body::plain(2, 4), Search::new(1.5));
    let mut list = body.search(&search);
    all_refuse(&Body::plain(2, 4).index, &mut list, "no longer matches", true);
    body.index.update(&Objects::new(&[[0.1, 0.1]]).ids(&[0])).unwrap();
    all_refuse(&body.index, &mut list, "no longer matches", true);
    damage_of(&body.index, &list).unwrap();
    body.index.remove(&[3]).unwrap();
    refused(damage_of(&body.index, &list), "no longer matches");

    all_refuse(&body.index, &mut List::new(), "not the result of a family search", true);
    body.index.query_range(&Objects::new(&[[0.0, 0.0]]), &search, &mut list).unwrap();
    all_refuse(&body.index, &mut list, "not the result of a family search", true);
    let mut pattern = body.search(&search);
    stiffness_pattern(&body.index, &body.search(&search), Model::BondBased, 2, &mut pattern)
        .unwrap();
    all_refuse(&body.index, &mut pattern, "not the result of a family search", true);
    all_refuse(
        &body.index,
        &mut body.search(&search.flags(Flags::COUNT_ONLY)),
        "NEARKIN_COUNT_ONLY",
        true,
    );
}

#[test]
fn a_half_list_is_refused_where_a_full_one_is_needed() {
    let (body, search) = (Body::plain(2, 4), Search::new(1.5).flags(Flags::HALF));
    let mut list = body.search(&search);
    all_refuse(&body.index, &mut list, "half list", false);
    refused(damage_of(&body.index, &list), "half list");
    let partial = Partial::with_spacings(LINEAR, &[1.0; 16]);
    untouched(list.members().len(), "half list", |to| {
        partial_volumes(&body.index, &list, &partial, to)
    });
    refused(check_mesh(&body.index, &search, None), "NEARKIN_HALF");
}

#[test]
fn a_list_that_does_not_tell_its_images_names_the_flag() {
    let body = Body::new(
        2,
        lattice(2, 2),
        vec![0, 1, 2, 3],
        [[4, 0, 0], [0; 3], [0; 3]],
        (0.5, 0.0),
        None,
    );
    let (mut list, partial) = (body.search(&Search::new(1.0)), Partial::new(LINEAR, 1.0));
    let (index, extent, flag) = (&body.index, list.members().len(), "NEARKIN_SHIFTS");
    untouched(extent, flag, |to| partial_volumes(index, &list, &partial, to));
    untouched(extent, flag, |to| {
        surface_correction(index, &list, &Surface::new(Method::Energy, 1.0), to)
    });
    untouched(extent, flag, |to| reverse_bonds(index, &list, to));
    untouched(extent, flag, |to| {
        mark_bonds(index, &list, &Cracks::new().segments(&[[[0.5, 0.0], [0.5, 1.0]]]), to)
    });
    surface_correction(index, &list, &Surface::new(Method::Volume, 1.0), &mut vec![0.0; extent])
        .unwrap();
    partial_search(index, &Search::new(0.9), &partial, &mut list).unwrap();
    assert!(list.shifts().is_some(), "a partial search adds the flag itself");
}

#[test]
fn horizons_that_a_call_cannot_use_are_refused() {
    let (mut body, partial, energy) =
        (Body::plain(2, 4), Partial::new(LINEAR, 1.0), Surface::new(Method::Energy, 1.0));
    let both_refuse = |index: &Index, list: &List, cause| {
        untouched(list.members().len(), cause, |to| partial_volumes(index, list, &partial, to));
        untouched(list.members().len(), cause, |to| surface_correction(index, list, &energy, to));
    };
    let (plain, mut list) = (Search::new(1.5), List::new());
    let (shaped, skinned) =
        (plain.clone().shape(Shape::cuboid(&[1.0, 2.0])), plain.clone().skin(0.5));
    both_refuse(&body.index, &body.search(&shaped), "sphere");
    both_refuse(&body.index, &body.search(&skinned), "NEARKIN_TRIM");
    transpose(&body.index, &body.search(&plain), &mut list, None).unwrap();
    both_refuse(&body.index, &list, "transposed");
    let nearest = plain.clone().flags(Flags::NEAREST_IMAGE);
    for (search, cause) in
        [(&shaped, "shape"), (&skinned, "skin"), (&nearest, "NEARKIN_NEAREST_IMAGE")]
    {
        refused(partial_search(&body.index, search, &partial, &mut list), cause);
    }
    refused(check_mesh(&body.index, &skinned, None), "skin");
    refused(check_mesh(&body.index, &plain, Some(0.5)), "margin is 0.5");
    let loose = body.search(&Search::with_types(&[0; 16], 0, &[-1.0]));
    untouched(16, "horizon is -1.0", |to| {
        surface_weights(&body.index, &loose, &Surface::new(Method::Volume, 1.0), to)
    });
    body.index.insert(&Objects::new(&[[9.0, 9.0]]).radii(&[1.0])).unwrap();
    both_refuse(&body.index, &body.search(&plain), "must be points");
}

#[test]
fn spacings_volumes_and_weights_must_be_positive() {
    let body = Body::plain(2, 4);
    let (index, list) = (&body.index, body.search(&Search::new(1.5)));
    let extent = list.members().len();
    let partial = |cause, partial: Partial| {
        untouched(extent, cause, |to| partial_volumes(index, &list, &partial, to))
    };
    let surface = |cause, surface: Surface| {
        untouched(extent, cause, |to| surface_correction(index, &list, &surface, to))
    };
    let energy = Surface::new(Method::Energy, 1.0);
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        let mut each = [1.0; 32];
        each[11] = bad;
        partial("spacing is", Partial::new(LINEAR, bad));
        partial("spacings[11] is", Partial::with_spacings(Rule::Exact, &each[..16]));
        surface("volume is", Surface::new(Method::Volume, bad));
        surface("volumes[11] is", Surface::with_volumes(Method::Energy, &each[..16]));
        surface("thickness is", energy.thickness(bad));
        surface("full[1] is", energy.full(&each[10..12]));
        surface("weights[11] is", energy.weights(&each));
        untouched(16, "volumes[11] is", |to| {
            damage(index, &list, &vec![0; extent], Some(&each[..16]), None, to)
        });
    }
    let mut fractions = vec![1.0; extent];
    for bad in [1.5, -1e-9, f64::NAN] {
        fractions[extent - 1] = bad;
        surface("it must be from 0 to 1", energy.fractions(&fractions));
        surface("it must be from 0 to 1", Surface::new(Method::Volume, 1.0).fractions(&fractions));
    }
    surface("fractions has length 3", energy.fractions(&fractions[..3]));
    surface("id 16, which has no row", energy.bulk(16));
    surface("both full and bulk", energy.bulk(5).full(&[1.0; 2]));
    surface("thickness is for the continuum", energy.bulk(5).thickness(2.0));
    partial("spacings has length 1; expected 16", Partial::with_spacings(LINEAR, &[1.0]));
    partial("limit is 1000 spacings", Partial::new(Rule::Exact, 1e-3));
    untouched(3, "factors has length 3", |to| surface_correction(index, &list, &energy, to));
    refused(
        stiffness_pattern(index, &list, Model::BondBased, 0, &mut List::new()),
        "unknowns is 0",
    );
    refused(stiffness_pattern(index, &list, Model::BondBased, 1 << 30, &mut List::new()), "id 2");
}

#[test]
fn a_degenerate_crack_cuts_nothing_even_after_a_sound_one() {
    let body = Body::plain(3, 3);
    let mut list = body.search(&Search::new(1.5));
    let before = list.members().to_vec();
    let sound = [1.0, 0.5, 1.0, 0.0, 1.0, 0.0, 9.0];
    let with = |k: usize, value: f64| {
        [sound, std::array::from_fn(|m| if m == k { value } else { sound[m] })]
    };
    let (line, cracks) = ([[0.1, 0.2, 0.3], [0.2, 0.4, 0.6], [0.3, 0.6, 0.9]], Cracks::new());
    let blocks = [1; 27];
    for (cracks, cause) in [
        (
            cracks.disks(&with(6, 0.0)),
            "disks[1], [1.0, 0.5, 1.0, 0.0, 1.0, 0.0, 0.0], is degenerate",
        ),
        (cracks.disks(&with(6, -1.0)), "positive radius"),
        (cracks.disks(&with(4, 0.0)), "needs a normal"),
        (cracks.disks(&with(0, f64::NAN)), "not finite"),
        (cracks.disks(&with(6, 1e30)), "rounding would decide"),
        (cracks.disks(&with(6, 1e200)), "the limit is 1e150"),
        (cracks.rectangles(&[line]), "rectangles[0]"),
        (cracks.triangles(&line, &[[0, 1, 2]]), "it has no area"),
        (cracks.triangles(&line, &[[0, 1, 1]]), "it has no area"),
        (cracks.triangles(&line, &[[1, 2, 3]]), "there are 3 vertices"),
        (cracks.triangles(&line, &[[-1, 0, 1]]), "there are 3 vertices"),
        (cracks.segments(&[[[0.0; 2], [1.0; 2]]]), "segments are for dimension 2"),
        (cracks.disks(&[sound]).tolerance(-1.0), "tolerance is -1.0"),
        (cracks.disks(&[sound]).blocks(&blocks[..2], &[], 0), "blocks has length 2"),
        (cracks.blocks(&blocks, &[true], 0), "blocks[0] is 1"),
        (cracks.blocks(&blocks, &[true; 3], 0), "no square"),
        (cracks.blocks(&blocks, &[true, true, false, true], 1), "not symmetric for blocks 1 and 2"),
    ] {
        untouched(before.len(), cause, |to| mark_bonds(&body.index, &list, &cracks, to));
        refused(remove_bonds(&body.index, &mut list, &cracks), cause);
        assert_eq!(list.members(), before);
    }
    let plate = Body::plain(2, 2);
    let dot = Cracks::new().segments(&[[[0.5; 2]; 2]]);
    refused(
        remove_bonds(&plate.index, &mut plate.search(&Search::new(1.0)), &dot),
        "it has no length",
    );
}

#[test]
fn a_pattern_obeys_the_memory_limit() {
    let (mut index, mut list) =
        (Index::new(&Options::new().memory_limit(10_000)).unwrap(), List::new());
    index.insert(&Objects::new(&[[0.0; 3]; 20])).unwrap();
    index.family_search(&Search::new(1.0), &mut list).unwrap();
    let outcome = stiffness_pattern(&index, &list, Model::StateBased, 3, &mut List::new());
    assert_eq!(refused(outcome, "3600 entries"), ErrorKind::OutOfMemory);
}

#[test]
fn an_empty_index_is_no_error() {
    let (index, mut list, mut other) =
        (Index::new(&Options::new()).unwrap(), List::new(), List::new());
    let partial = Partial::new(Rule::Exact, 1.0);
    partial_search(&index, &Search::new(1.0), &partial, &mut list).unwrap();
    partial_volumes(&index, &list, &partial, &mut []).unwrap();
    surface_correction(&index, &list, &Surface::new(Method::Energy, 1.0), &mut []).unwrap();
    assert_eq!(remove_bonds(&index, &mut list, &Cracks::new().disks(&[[1.0; 7]])).unwrap(), 0);
    reverse_bonds(&index, &list, &mut []).unwrap();
    transpose(&index, &list, &mut other, None).unwrap();
    stiffness_pattern(&index, &list, Model::StateBased, 3, &mut other).unwrap();
    assert_eq!(other.first(), [0]);
}

#[test]
fn a_list_that_a_failed_search_emptied_is_no_result() {
    let points: Vec<_> = (0..100).map(|k| [f64::from(k % 10), f64::from(k / 10)]).collect();
    let mut index = Index::new(&Options::new().dimension(2).memory_limit(20_000)).unwrap();
    index.insert(&Objects::new(&points)).unwrap();
    // The second fits as members, and fails only when their vectors are made.
    for failing in [Search::new(99.0), Search::new(3.0).skin(0.1).flags(Flags::VECTORS)] {
        let mut list = List::new();
        index.family_search(&Search::new(1.0), &mut list).unwrap();
        assert_eq!(
            refused(index.family_search(&failing, &mut list), "too large"),
            ErrorKind::OutOfMemory
        );
        all_refuse(&index, &mut list, "not the result of a family search", true);
    }
}

#[test]
fn a_crack_far_wider_than_the_periodic_cell_is_refused() {
    let mut index = Index::new(&Options::new().dimension(2)).unwrap();
    index.set_box(&[1.0, 0.0, 0.0, 0.0], &[true, false]).unwrap();
    index.insert(&Objects::new(&[[0.5, -0.1], [0.5, 0.1]])).unwrap();
    let mut list = List::new();
    index.family_search(&Search::new(0.3), &mut list).unwrap();
    let cut = |reach: f64| {
        mark_bonds(
            &index,
            &list,
            &Cracks::new().segments(&[[[-reach, 0.0], [reach, 0.0]]]),
            &mut [0; 2],
        )
    };
    assert_eq!(cut(100.0).unwrap(), 2);
    assert_eq!(refused(cut(1e6), "2000000 periodic cells"), ErrorKind::LimitExceeded);
}
