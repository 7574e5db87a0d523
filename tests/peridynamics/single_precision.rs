//! Points in `f32`, Fortran's default, need no tolerance of the caller's.

use nearkin::peridynamics::{Cracks, check_mesh, mark_bonds};
use nearkin::{Flags, Index, List, Objects, Options, Search};

const SIDE: f32 = 0.05;

fn plate(n: i32) -> Index {
    let at = |k: i32| (k as f32 + 0.5) * (SIDE / n as f32);
    let points: Vec<_> = (0..n * n).map(|k| [at(k % n), at(k / n)]).collect();
    let mut index = Index::new(&Options::new().dimension(2)).unwrap();
    index.insert(&Objects::new(&points)).unwrap();
    index
}

#[test]
fn bonds_through_a_tip_are_cut_as_whole_numbers_say() {
    for n in [50, 100, 250] {
        let (index, mut list) = (plate(n), List::new());
        let search = Search::new(f64::from(3.015 * SIDE / n as f32)).flags(Flags::CSR);
        index.family_search(&search, &mut list).unwrap();
        let crack =
            [[[0.4 * SIDE, 0.5 * SIDE], [0.6 * SIDE, 0.5 * SIDE]].map(|end| end.map(f64::from))];
        let mut marks = vec![0; list.members().len()];
        mark_bonds(&index, &list, &Cracks::new().segments(&crack), &mut marks).unwrap();

        // In half spacings, with heights from the crack.
        let site = |k: i32| (2 * (k % n) + 1, 2 * (k / n) + 1 - n);
        let is_cut = |(x0, y0): (i32, i32), (x1, y1): (i32, i32)| {
            let (crossing, rise) = (x0 * y1.abs() + x1 * y0.abs(), y0.abs() + y1.abs());
            y0 * y1 < 0 && (4 * n * rise..=6 * n * rise).contains(&(5 * crossing))
        };
        let bonds = (0..n * n).flat_map(|i| list.row(i as usize).iter().map(move |&j| (i, j)));
        for ((i, j), mark) in bonds.zip(marks) {
            assert_eq!(mark == 1, is_cut(site(i), site(j)), "bond {i}-{j} of {n} x {n}");
        }
    }
}

#[test]
fn the_mesh_check_sees_the_shell_at_three_spacings() {
    let report =
        check_mesh(&plate(100), &Search::new(f64::from(3.0 * SIDE / 100.0)), None).unwrap();
    assert_eq!(report.borderline, 4 * 97 * 100);
}
