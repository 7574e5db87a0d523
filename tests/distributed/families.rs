//! The family search gives the serial pairs, however the objects are divided.

use fastrand::Rng;
use nearkin::{Combine, Flags, List, Objects, Options, Search, Shape};

use crate::model::*;
use crate::ranks::on_ranks;

#[test]
fn lattices_have_their_known_counts() {
    let cases = [(Model::lattice(10, 1.0), 3.015, 84_288), (Model::lattice(10, 0.1), 0.3, 74_016)];
    for ((model, horizon, count), ranks) in cases.iter().flat_map(|c| [1, 2, 3, 8].map(|r| (c, r)))
    {
        for (flags, share) in [(Flags::empty(), 1), (Flags::HALF, 2), (Flags::COUNT_ONLY, 1)] {
            let counts = on_ranks(ranks, |rank| {
                let mut list = List::new();
                model
                    .divided(&rank)
                    .family_search(&Search::new(*horizon).flags(flags), &mut list)
                    .unwrap();
                list.entries()
            });
            assert_eq!(counts.iter().sum::<u64>(), count / share, "{ranks} ranks, {flags:?}");
        }
    }
}

/// What a search asks of each object, and of all.
struct Wishes {
    horizon: f64,
    horizons: Option<(Vec<f64>, Combine)>,
    types: Option<Vec<i32>>,
    semi_axes: Option<Vec<f64>>,
    tolerance: f64,
}

impl Wishes {
    fn draw(rng: &mut Rng, model: &Model) -> Self {
        let (kind, count) = (rng.u8(0..5), model.len());
        let horizon =
            rng.choice([0.0, 0.1, 0.1, 0.2, 0.3, if count < 40 { 1.7 } else { 0.05 }]).unwrap();
        let combine =
            rng.choice([Combine::Own, Combine::Max, Combine::Min, Combine::Mean]).unwrap();
        let has_sizes = model.radii.is_some() || model.half_widths.is_some();
        Self {
            horizon,
            horizons: (kind < 2).then(|| {
                ((0..count).map(|_| 2.0 * horizon * rng.f64().powi(3)).collect(), combine)
            }),
            types: (kind == 2).then(|| (0..count).map(|_| rng.i32(1..=2)).collect()),
            semi_axes: (!has_sizes && rng.u8(0..4) == 0)
                .then(|| (0..model.dimension).map(|_| between(rng, 0.3, 1.5)).collect()),
            tolerance: rng.choice([0.0, 0.0, 0.2]).unwrap(),
        }
    }

    fn search<R>(&self, places: &[usize], flags: Flags, run: impl FnOnce(&Search) -> R) -> R {
        let horizons =
            self.horizons.as_ref().map(|(all, combine)| (picked(all, 1, places), *combine));
        let types = self.types.as_ref().map(|all| picked(all, 1, places));
        let table = [-1.0, self.horizon, self.horizon, 0.5 * self.horizon];
        let search = match (&horizons, &types) {
            (Some((horizons, combine)), _) => Search::with_horizons(horizons, *combine),
            (_, Some(types)) => Search::with_types(types, 1, &table),
            _ => Search::new(self.horizon),
        };
        let search = search.flags(flags).tolerance(self.tolerance);
        run(&self
            .semi_axes
            .as_ref()
            .map_or(search.clone(), |axes| search.shape(Shape::cuboid(axes))))
    }
}

#[test]
fn any_objects_in_any_cell_on_any_ranks_give_the_serial_entries() {
    let mut total = 0;
    for seed in seeds(400) {
        let rng = &mut Rng::with_seed(seed);
        let most = rng.choice([5, 40, 400]).unwrap();
        let model = Model::draw(rng, most);
        let (wishes, dimension) = (Wishes::draw(rng, &model), model.dimension);
        let details = Flags::SHIFTS
            | Flags::VECTORS
            | if rng.bool() { Flags::STRICT } else { Flags::empty() };
        let mut list = List::new();
        let all: Vec<usize> = (0..model.len()).collect();
        wishes
            .search(&all, details, |search| model.serial().family_search(search, &mut list))
            .unwrap();
        let expected = serial_entries(&list, dimension);
        total += expected.len();

        let (ranks, first_id, migrates) = (rng.usize(1..=8), rng.i32(0..=1), rng.bool());
        let (owners, options) =
            (model.deal(rng, ranks), some_options(rng, dimension).first_id(first_id));
        let is_half = rng.bool() && !matches!(wishes.horizons, Some((_, Combine::Own)));
        let mut flags = details | if is_half { Flags::HALF } else { Flags::empty() };
        for flag in [Flags::GHOST_IMAGES, Flags::SORTED, Flags::ANY_ORDER] {
            flags.set(flag, rng.bool());
        }
        let found = on_ranks(ranks, |rank| {
            let (mut index, mut list) = (model.spread(&rank, &options, |k| owners[k]), List::new());
            if migrates {
                index.migrate(0, &[], None).unwrap();
            }
            wishes
                .search(&owned_places(&index), flags, |search| {
                    index.family_search(search, &mut list)
                })
                .unwrap();

            let held: Vec<usize> = index.global_ids().iter().copied().map(place_of).collect();
            assert_eq!(index.positions(), model.part(&held).positions, "seed {seed}");
            assert!(
                migrates
                    || index.owners().iter().zip(&held).all(|(&o, &k)| o as usize == owners[k])
            );
            assert!(list.ids().iter().copied().eq(first_id..first_id + index.owned() as i32));
            assert!(
                !flags.contains(Flags::SORTED) || (0..list.rows()).all(|r| list.row(r).is_sorted())
            );
            assert_eq!(index.shifts().is_some(), flags.contains(Flags::GHOST_IMAGES));
            if let Some(shifts) = index.shifts() {
                for (_, member, shift, _) in
                    entries(&list, dimension, |_| 0, |n| (n - first_id) as usize)
                {
                    assert_eq!(picked(shifts, dimension, &[member]), shift, "seed {seed}");
                }
            }
            family_entries(&index, &list, dimension, first_id)
        });
        let found = if is_half { mirrored(found.concat()) } else { found.concat() };
        assert_same(found, &expected, format_args!("seed {seed}"));
    }
    assert!(total > 100_000);
}

#[test]
fn excluded_pairs_are_global_ids() {
    let (model, pairs) =
        (Model::lattice(6, 1.0), (0..180).map(|k| [k + 36, k]).collect::<Vec<_>>());
    let counts = on_ranks(3, |rank| {
        let (mut index, mut list) = (rank.index(&Options::new()), List::new());
        index
            .insert(&Objects::interleaved(&model.positions[rank.rank * 216..][..216], 3), None)
            .unwrap();
        assert!(index.global_ids().iter().copied().eq((0..72).map(|k| k + 72 * rank.rank as i64)));
        index.family_search(&Search::new(1.0).excluding(&pairs), &mut list).unwrap();
        list.entries()
    });
    // Of the three directions, the one across the ranks' borders is gone.
    assert_eq!(counts.iter().sum::<u64>(), 2 * 2 * 180);
}

/// Half a period apart, two images of a bond tie. The global ids decide, as the ids do in serial.
#[test]
fn an_excluded_pair_loses_the_same_image_on_both_its_ranks() {
    let model = Model::lattice(2, 1.0).in_cube(2.0);
    let pairs: Vec<[i32; 2]> = (0..8).map(|k| [k, k ^ (1 + k % 7)]).collect();
    let search = |flags| {
        Search::new(1.8).flags(flags | Flags::EVERY_IMAGE | Flags::SHIFTS).excluding(&pairs)
    };
    let mut list = List::new();
    model.serial().family_search(&search(Flags::empty()), &mut list).unwrap();
    for (ranks, half) in [(2, Flags::empty()), (3, Flags::HALF), (8, Flags::empty())] {
        let found = on_ranks(ranks, |rank| {
            let places: Vec<usize> = (0..8).rev().filter(|k| k % ranks == rank.rank).collect();
            let ids: Vec<i64> = places.iter().map(|&k| k as i64).collect();
            let (mut index, mut list) = (rank.index(&Options::new()), List::new());
            index.set_box(&[2.0, 0.0, 0.0, 0.0, 2.0, 0.0, 0.0, 0.0, 2.0], &[true; 3]).unwrap();
            index.insert(&model.part(&places).objects(), Some(&ids)).unwrap();
            index.family_search(&search(half), &mut list).unwrap();
            assert!(list.first().is_sorted());
            let place = |number: i32| index.global_ids()[number as usize] as usize;
            entries(&list, 3, place, place)
        });
        let found = if half.is_empty() { found.concat() } else { mirrored(found.concat()) };
        assert_same(found, &serial_entries(&list, 3), format!("{ranks} ranks"));
    }
}

#[test]
fn the_solver_may_move_objects_between_ranks_itself() {
    let (mut model, search) = (Model::liquid(600, 1.0, 1), Search::new(0.15).flags(Flags::SHIFTS));
    let start = model.clone();
    model.positions.iter_mut().step_by(3).for_each(|x| *x += 0.1);
    let slab = |model: &Model, k: usize| (model.positions[3 * k].fract() * 3.0) as usize;
    let found = on_ranks(3, |rank| {
        let (mut index, mut list) =
            (start.spread(&rank, &Options::new(), |k| slab(&start, k)), List::new());
        index.family_search(&search, &mut list).unwrap();
        let places: Vec<usize> = owned_places(&index).into_iter().rev().collect();
        let numbers: Vec<i32> = (0..index.owned() as i32).rev().collect();
        index.update(&model.part(&places).objects().ids(&numbers)).unwrap();

        let (stay, go): (Vec<_>, Vec<_>) =
            places.iter().zip(numbers).partition(|(k, _)| slab(&model, **k) == rank.rank);
        index.remove(&go.iter().map(|(_, number)| *number).collect::<Vec<_>>()).unwrap();
        assert!(
            owned_places(&index).iter().eq(stay.iter().rev().map(|(k, _)| *k))
                && index.ghosts() == 0
        );
        let come: Vec<usize> = (0..600)
            .filter(|&k| slab(&model, k) == rank.rank && slab(&start, k) != rank.rank)
            .collect();
        let ids: Vec<i64> = come.iter().copied().map(global_id).collect();
        index.insert(&model.part(&come).objects(), Some(&ids)).unwrap();
        index.family_search(&search, &mut list).unwrap();
        family_entries(&index, &list, 3, 0)
    });
    let mut list = List::new();
    model.serial().family_search(&search, &mut list).unwrap();
    assert_same(found.concat(), &serial_entries(&list, 3), "after the move");
}

#[test]
fn a_hollow_domain_is_not_taken_for_its_bounding_box() {
    let model = Model::lattice(32, 1.0);
    let is_core = |k: usize| model.positions[3 * k..][..3].iter().all(|x| (4.0..28.0).contains(x));
    let ghosts = on_ranks(2, |rank| {
        let mut index = model.spread(&rank, &Options::new(), |k| is_core(k).into());
        index.family_search(&Search::new(1.0).flags(Flags::COUNT_ONLY), &mut List::new()).unwrap();
        index.ghosts()
    });
    // The shell needs the core's outer layer, of 24³ - 22³ points; its box holds all 24³.
    assert!((3176..2 * 3176).contains(&ghosts[0]), "{ghosts:?}");
}

#[test]
fn ranks_on_one_node_divide_its_cpus() {
    let threads = |ranks, is_shared: bool, options: Options| {
        on_ranks(ranks, |mut rank| {
            rank.node = if is_shared { 0 } else { rank.rank };
            rank.index(&options).local().info().unwrap().threads
        })
    };
    let alone = nearkin::Index::new(&Options::new()).unwrap().info().unwrap().threads;
    let cpus = std::thread::available_parallelism().unwrap().get();
    assert_eq!(threads(2, false, Options::new()), [alone.min(cpus); 2]);
    assert_eq!(threads(2, true, Options::new()), [alone.min(cpus / 2).max(1); 2]);
    assert_eq!(threads(2, true, Options::new().threads(3)), [3; 2]);
}
