use fastrand::Rng;
use nearkin::peridynamics::{Cracks, add_marks, damage, mark_bonds, remove_bonds, reverse_bonds};
use nearkin::{Combine, Flags, Index, List, Objects, Options, Search};

use crate::body::{Body, Bond, ENGINES, assert_near, for_each_body, per_entry};
use crate::exact::{Crack, Point, add, cross, dot, sub};

/// Cracks in the numbers that the library takes.
#[derive(Default)]
struct Given {
    segments: Vec<[[f64; 2]; 2]>,
    disks: Vec<[f64; 7]>,
    rectangles: Vec<[[f64; 3]; 3]>,
    vertices: Vec<[f64; 3]>,
    triangles: Vec<[i32; 3]>,
}

impl Given {
    fn new(body: &Body, cracks: &[Crack]) -> Self {
        let mut given = Self::default();
        for &crack in cracks {
            match crack {
                Crack::Segment(ends) => {
                    given.segments.push(ends.map(|end| body.place(end)).map(|[x, y, _]| [x, y]))
                }
                Crack::Triangle(corners) => {
                    given.triangles.push([0, 1, 2].map(|k| k + given.vertices.len() as i32));
                    given.vertices.extend(corners.map(|corner| body.place(corner)));
                }
                Crack::Rectangle { corner, edges: [u, v] } => {
                    given.rectangles.push([body.place(corner), body.vector(u), body.vector(v)])
                }
                Crack::Disk { centre, normal, radius } => {
                    let ([x, y, z], [u, v, w]) =
                        (body.place(centre), normal.map(|n| 0.3 * n as f64));
                    given.disks.push([x, y, z, u, v, w, radius as f64 * body.scale]);
                }
            }
        }
        given
    }

    fn cracks(&self) -> Cracks<'_> {
        let flat = Cracks::new().segments(&self.segments).disks(&self.disks);
        flat.rectangles(&self.rectangles).triangles(&self.vertices, &self.triangles)
    }
}

/// Many of its directions are the lattice's, so that bonds graze it and pass through its rim.
fn random_crack(rng: &mut Rng, dimension: usize, size: i128) -> Crack {
    let mut vector = |range: std::ops::RangeInclusive<i128>, zeros: bool| -> Point {
        std::array::from_fn(|k| {
            if k < dimension && !(zeros && rng.bool()) { rng.i128(range.clone()) } else { 0 }
        })
    };
    let a = vector(0..=if dimension == 3 { 12 } else { 30 }, false);
    let [u, v] = [0, 1].map(|_| vector(-size..=size, true));
    match (dimension, rng.u8(..3)) {
        _ if cross(u, v) == [0; 3] => random_crack(rng, dimension, size),
        (2, _) => Crack::Segment([a, add(a, u)]),
        (_, 0) => Crack::Triangle([a, add(a, u), add(a, v)]),
        (_, 1) => Crack::Rectangle { corner: a, edges: [u, v] },
        _ => Crack::Disk { centre: a, normal: u, radius: rng.i128(1..=size.min(5)) },
    }
}

/// Exactly whether each bond is cut, by any image of the cracks.
fn exactly_cut(body: &Body, bonds: &[Bond], cracks: &[Crack]) -> Vec<bool> {
    let (periods, mut cut) = (body.periods(12), Vec::new());
    let longest = bonds.iter().map(|bond| dot(bond.d, bond.d).isqrt() + 1).max().unwrap_or(0);
    for row in bonds.chunk_by(|a, b| a.row == b.row) {
        let mut near = Vec::new();
        for (crack, (centre, radius)) in cracks.iter().map(|crack| (crack, crack.ball())) {
            let images = periods.iter().map(|&period| add(body.points[row[0].own], period));
            let is_near =
                |&p: &Point| dot(sub(p, centre), sub(p, centre)) <= (radius + longest).pow(2);
            near.extend(images.filter(is_near).map(|p| (crack, p)));
        }
        cut.extend(
            row.iter().map(|bond| near.iter().any(|&(crack, p)| crack.meets(p, add(p, bond.d)))),
        );
    }
    cut
}

/// Checks marking and removing against the exact test, and returns the number cut.
fn check(body: &Body, search: &Search, cracks: &[Crack]) -> usize {
    let (mut list, given) = (body.search(search), Given::new(body, cracks));
    let (bonds, mut marks) = (body.bonds(&list), vec![7; list.members().len()]);
    let count = mark_bonds(&body.index, &list, &given.cracks(), &mut marks).unwrap();
    let expected = exactly_cut(body, &bonds, cracks);
    for (bond, &cut) in bonds.iter().zip(&expected) {
        assert_eq!(
            marks[bond.entry],
            cut.into(),
            "{bond:?} from {:?}; {cracks:?}",
            body.points[bond.own]
        );
    }
    assert_eq!(count as usize, expected.iter().filter(|&&cut| cut).count());

    let details = |list: &List, bond: &Bond| {
        let vector =
            list.vectors().map(|all| all[bond.entry * body.dimension..][..body.dimension].to_vec());
        (bond.own, bond.member, bond.d, list.distances().map(|all| all[bond.entry]), vector)
    };
    let whole = bonds.iter().filter(|bond| marks[bond.entry] == 0);
    let kept: Vec<_> = whole.map(|bond| details(&list, bond)).collect();
    assert_eq!(remove_bonds(&body.index, &mut list, &given.cracks()).unwrap(), count);
    assert!(body.bonds(&list).iter().map(|bond| details(&list, bond)).eq(kept.iter().cloned()));
    assert_eq!(list.entries() as usize, kept.len());
    if list.first().len() > list.rows() {
        assert_eq!((list.first()[0], list.first()[list.rows()]), (0, kept.len() as i64));
        assert!(
            list.first()
                .windows(2)
                .zip(list.count())
                .all(|(ends, &n)| ends[1] - ends[0] == n.into())
        );
    }
    count as usize
}

#[test]
fn cut_bonds_are_those_of_the_exact_test() {
    let mut cut = 0;
    for_each_body(160, |rng, body| {
        let is_tiny = body.points.len() < 30;
        let (count, size) =
            if rng.u8(..4) == 0 && !is_tiny { (20, 3) } else { (rng.usize(1..3), 6) };
        let size = if is_tiny { 2 } else { size };
        let cracks: Vec<_> = (0..count).map(|_| random_crack(rng, body.dimension, size)).collect();
        let spacings = [1.5, 2.1, 3.2][rng.usize(..3)];
        let horizons: Vec<_> =
            body.ids.iter().map(|_| (1.0 - 0.5 * rng.f64()) * spacings * body.spacing()).collect();
        let search = match rng.u8(..4) {
            0 => Search::with_horizons(&horizons, Combine::Max),
            _ => Search::new(spacings * body.spacing()),
        };
        let half = if rng.u8(..4) == 0 { Flags::HALF } else { Flags::empty() };
        let search =
            search.flags(body.random_flags(rng, spacings) | half).rows(body.random_rows(rng));
        cut += check(body, &search, &cracks);
    });
    assert!(cut > 50_000, "{cut}");
}

#[test]
fn no_bond_slips_between_the_triangles_of_a_rough_sheet() {
    // Enough points for threads, and for rows that do not lie in order.
    let (body, mut rng) = (Body::plain(3, 14), Rng::with_seed(1));
    let heights: Vec<_> = (0..144).map(|_| rng.i128(11..=15)).collect();
    let vertex = |i: i128, j: i128| [3 * i - 3, 3 * j - 3, heights[(12 * i + j) as usize]];
    let squares = (0..11).flat_map(|i| (0..11).map(move |j| (i, j)));
    let halves = |(i, j)| {
        [vertex(i + 1, j), vertex(i, j + 1)]
            .map(|b| Crack::Triangle([vertex(i, j), b, vertex(i + 1, j + 1)]))
    };
    let sheet: Vec<_> = squares.flat_map(halves).collect();
    assert!(check(&body, &Search::new(3.015), &sheet) > 14 * 14 * 100);
}

#[test]
fn a_bond_and_its_reverse_agree_even_where_rounding_decides() {
    let mut cut = [0, 0];
    for_each_body(40, |rng, body| {
        let list =
            body.search(&Search::new(2.1 * body.spacing()).flags(body.random_flags(rng, 2.1)));
        let reverse = per_entry(&list, 0, |places| reverse_bonds(&body.index, &list, places));
        let given = Given::new(body, &[random_crack(rng, body.dimension, 6)]);
        let marks = |tolerance| {
            let cracks = given.cracks().tolerance(tolerance);
            let marks = per_entry(&list, 7, |marks| mark_bonds(&body.index, &list, &cracks, marks));
            assert!(
                reverse.iter().zip(&marks).all(|(&place, &mark)| marks[place as usize] == mark)
            );
            marks
        };
        // Closes in on the very tolerance at which some bond changes sides.
        let (least, mut range) = (marks(0.0), [0.0, 0.1]);
        for _ in 0..56 {
            let middle = 0.5 * (range[0] + range[1]);
            range[usize::from(marks(middle) != least)] = middle;
        }
        cut[usize::from(range[1] < 0.1)] += 1;
    });
    assert!(cut[1] > 10, "{cut:?}");
}

fn two_points(a: [f64; 3], b: [f64; 3], search: &Search) -> (Index, List) {
    let (mut index, mut list) = (Index::new(&Options::new()).unwrap(), List::new());
    index.insert(&Objects::new(&[a, b])).unwrap();
    index.family_search(search, &mut list).unwrap();
    (index, list)
}

const UNIT_DISK: [[f64; 7]; 1] = [[0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 1.0]];

#[test]
fn a_crack_has_two_meanings() {
    let (index, mut list) = two_points([0.0, -0.5, 0.0], [0.0, 0.5, 0.0], &Search::new(1.5));
    let (cracks, mut marks, mut shares) = (Cracks::new().disks(&UNIT_DISK), [0; 2], [0.0; 2]);
    assert_eq!(mark_bonds(&index, &list, &cracks, &mut marks).unwrap(), 2);
    damage(&index, &list, &marks, None, None, &mut shares).unwrap();
    assert_eq!((list.entries(), marks, shares), (2, [1, 1], [1.0, 1.0]));
    assert_eq!(remove_bonds(&index, &mut list, &cracks).unwrap(), 2);
    damage(&index, &list, &[], None, None, &mut shares).unwrap();
    assert_eq!((list.entries(), shares), (0, [0.0, 0.0]));
}

#[test]
fn the_tolerance_is_a_share_of_the_bond() {
    let (index, list) = two_points([1.001, -1.0, 0.0], [1.001, 1.0, 0.0], &Search::new(3.0));
    let cut = |tolerance| {
        mark_bonds(
            &index,
            &list,
            &Cracks::new().disks(&UNIT_DISK).tolerance(tolerance),
            &mut [0; 2],
        )
    };
    assert_eq!((cut(0.00049).unwrap(), cut(0.00051).unwrap()), (0, 2));
}

#[test]
fn a_needle_cuts_nothing_beyond_its_tip() {
    let needle = [[0.0, 0.0, 0.0], [-1.0, 0.0, 1e-12], [-1.0, 0.0, -1e-12]];
    for (x, expected) in [(1e-6, 0), (0.0, 2), (-0.5, 2)] {
        let (index, list) = two_points([x, -0.5, 0.0], [x, 0.5, 0.0], &Search::new(1.5));
        let cracks = Cracks::new().triangles(&needle, &[[0, 1, 2]]);
        assert_eq!(mark_bonds(&index, &list, &cracks, &mut [0; 2]).unwrap(), expected);
    }
}

#[test]
fn a_skin_does_not_keep_a_list_that_has_lost_bonds() {
    for flags in [Flags::empty(), Flags::TRIM, Flags::DISTANCES] {
        let search = Search::new(1.5).skin(0.5).flags(flags);
        let (index, mut list) = two_points([0.0, -0.5, 0.0], [0.0, 0.5, 0.0], &search);
        assert_eq!(remove_bonds(&index, &mut list, &Cracks::new().disks(&UNIT_DISK)).unwrap(), 2);
        index.family_search(&search, &mut list).unwrap();
        assert_eq!((list.entries(), list.rebuilt()), (2, true));
    }
}

#[test]
fn bonds_between_spheres_are_cut_between_their_centres() {
    let (mut index, mut list) = (Index::new(&Options::new()).unwrap(), List::new());
    index.insert(&Objects::new(&[[0.0, -5.0, 0.0], [0.0, 5.0, 0.0]]).radii(&[5.0, 5.0])).unwrap();
    index.family_search(&Search::new(0.1), &mut list).unwrap();
    assert_eq!(remove_bonds(&index, &mut list, &Cracks::new().disks(&UNIT_DISK)).unwrap(), 2);
}

#[test]
fn blocks_bond_as_their_table_says_and_marks_become_damage() {
    for_each_body(30, |rng, body| {
        let search = Search::new(2.1 * body.spacing()).flags(body.random_flags(rng, 2.1));
        let list = body.search(&search.rows(body.random_rows(rng)));
        let blocks: Vec<_> = body.ids.iter().map(|_| rng.i32(1..=3)).collect();
        let table = [true, true, false, true, false, true, false, true, true];
        let has_table = rng.bool();
        let cracks = Cracks::new().blocks(&blocks, if has_table { &table } else { &[] }, 1);
        let marks = per_entry(&list, 7, |marks| mark_bonds(&body.index, &list, &cracks, marks));

        let volumes: Vec<_> = body.ids.iter().map(|_| 0.5 + rng.f64()).collect();
        let fractions: Vec<_> = marks.iter().map(|_| rng.f64()).collect();
        let mut sums = vec![[0.0, 0.0]; list.rows()];
        for bond in body.bonds(&list) {
            let (a, b) = (blocks[bond.own], blocks[bond.member]);
            let cut = if has_table { a + b == 4 } else { a != b };
            assert_eq!(marks[bond.entry], cut.into());
            sums[bond.row][usize::from(cut)] += volumes[bond.member] * fractions[bond.entry];
        }
        let mut shares = vec![f64::NAN; list.rows()];
        damage(&body.index, &list, &marks, Some(&volumes), Some(&fractions), &mut shares).unwrap();
        for (share, [whole, cut]) in shares.into_iter().zip(sums) {
            assert_near(share * (whole + cut), cut, 1e-12);
        }
    });
}

#[test]
fn a_second_crack_keeps_the_earlier_marks() {
    let points = Vec::from_iter((0..400).map(|k| [f64::from(k % 20), f64::from(k / 20)]));
    for engine in ENGINES {
        let mut index = Index::new(&Options::new().dimension(2).engine(engine)).unwrap();
        index.insert(&Objects::new(&points)).unwrap();
        let mut list = List::new();
        index.family_search(&Search::new(3.015), &mut list).unwrap();
        let [across, along] = [[[[9.5, -1.0], [9.5, 20.0]]], [[[-1.0, 9.5], [20.0, 9.5]]]];

        let mut marks = vec![99; list.members().len()];
        mark_bonds(&index, &list, &Cracks::new().segments(&across), &mut marks).unwrap();
        marks.iter_mut().step_by(7).for_each(|mark| *mark = -3);
        let added = add_marks(&index, &list, &Cracks::new().segments(&along), &mut marks).unwrap();

        let mut new = 0;
        for row in 0..400 {
            for (&member, k) in list.row(row).iter().zip(list.first()[row] as usize..) {
                let [first, second] =
                    [0, 1].map(|a| (points[row][a] < 9.5) != (points[member as usize][a] < 9.5));
                assert_eq!(marks[k], if k % 7 == 0 { -3 } else { i8::from(first || second) });
                new += u64::from(k % 7 != 0 && second && !first);
            }
        }
        assert!(added == new && new > 0);
        assert_eq!(
            add_marks(&index, &list, &Cracks::new().segments(&along), &mut marks).unwrap(),
            0
        );
        assert!(add_marks(&index, &list, &Cracks::new(), &mut marks[1..]).is_err());
    }
}
