//! Each allocation of each call fails in turn, on one rank.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use nearkin::distributed::DistributedIndex;
use nearkin::{Error, ErrorKind, Flags, List, Options, Search};

use crate::model::*;
use crate::ranks::on_ranks;

thread_local! {
    /// How many more allocations of this thread succeed before one fails.
    static LEFT: Cell<Option<usize>> = const { Cell::new(None) };
}

struct Scarce;

// SAFETY: it is the system's allocator, but for one refusal.
unsafe impl GlobalAlloc for Scarce {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let left = LEFT.replace(LEFT.get().and_then(|left| left.checked_sub(1)));
        // SAFETY: the caller's layout is passed on.
        if left == Some(0) { std::ptr::null_mut() } else { unsafe { System.alloc(layout) } }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the system made it.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Scarce = Scarce;

pub fn unlimited<R>(work: impl FnOnce() -> R) -> R {
    let left = LEFT.take();
    let result = work();
    LEFT.set(left);
    result
}

#[test]
fn a_failed_allocation_reaches_all_ranks_and_loses_nothing() {
    type Call<'a> = &'a (dyn Fn(&mut DistributedIndex, &mut List) -> Result<(), Error> + Sync);
    let (model, few) = (Model::lattice(6, 1.0).in_cube(6.0), Model::liquid(4, 6.0, 1));
    let search = Search::new(1.0).skin(0.1).flags(Flags::GHOST_IMAGES);
    let calls: [Call; 7] = [
        &|index, _| index.insert(&few.objects(), None),
        &|index, _| index.remove(&[3, 1]),
        &|index, _| index.balance(2.0),
        &|index, _| index.migrate(1, &[7; 72], None),
        &|index, list| index.family_search(&search, list),
        &|index, list| index.query_range(&few.objects(), &Search::new(2.0), list),
        &|index, _| index.sum_to_owners(1, &mut [0.0; 216]),
    ];
    for (k, call) in calls.iter().enumerate() {
        let mut refusals = 0;
        for left in 0.. {
            let outcomes = on_ranks(3, |rank| {
                let options = Options::new().engine(nearkin::Engine::Grid).threads(1);
                let (mut index, mut list) = (model.spread(&rank, &options, |k| k % 3), List::new());
                index.family_search(&Search::new(1.0), &mut List::new()).unwrap();
                let places = owned_places(&index);
                LEFT.set((rank.rank == 1).then_some(left));
                let error = call(&mut index, &mut list).err();
                let is_spent = rank.rank == 1 && LEFT.take().is_none();
                if let Some(error) = &error {
                    assert!(
                        error.kind() == ErrorKind::OutOfMemory
                            && error.to_string().starts_with("rank 1: ")
                    );
                    assert_eq!((owned_places(&index), list.rows()), (places, 0));
                    index.family_search(&Search::new(1.0), &mut list).unwrap();
                    assert_eq!(list.entries(), 72 * 6);
                }
                (error.is_some(), is_spent)
            });
            assert!(outcomes.iter().all(|(failed, _)| *failed == outcomes[0].0));
            refusals += usize::from(outcomes[0].0);
            if !outcomes[1].1 {
                break;
            }
        }
        assert!(refusals > 0, "call {k}");
    }
}
