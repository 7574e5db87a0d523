//! The kernels of `cuda/`, each with the type of its one argument.

use std::marker::PhantomData;

use super::layout::{Load, Scan, Scatter, Search, Update};

#[derive(Clone, Copy)]
pub(super) struct Kernel<Argument>(pub usize, PhantomData<Argument>);

macro_rules! kernels {
    ($($constant:ident = $name:ident($argument:ty);)*) => {
        #[allow(non_camel_case_types)]
        enum Number { $($name),* }
        #[cfg(feature = "cuda")]
        pub(super) const NAMES: [&str; [$(Number::$name),*].len()] = [$(stringify!($name)),*];
        $(pub(super) const $constant: Kernel<$argument> =
            Kernel(Number::$name as usize, PhantomData);)*
    };
}

kernels! {
    LOAD_OBJECTS = load_objects(Load);
    SCATTER_OBJECTS = scatter_objects(Scatter);
    ENCLOSE_OBJECTS = enclose_objects(Update);
    ROUTE_OBJECTS = route_objects(Update);
    SPLIT_CELLS = split_cells(Update);
    COMPACT_CELLS = compact_cells(Update);
    PLACE_ENTRIES = place_entries(Update);
    CLEAR_BOUNDS = clear_bounds(Update);
    REFIT_CELLS = refit_cells(Update);
    SUM_CHUNKS = sum_chunks(Scan);
    SCAN_CHUNKS = scan_chunks(Scan);
    BIN_ROWS = bin_rows(Search);
    ORDER_ROWS = order_rows(Search);
    SEARCH_POINTS = search_points(Search);
    SEARCH_SIZED = search_sized(Search);
    SEARCH_PICKING = search_picking(Search);
    SEARCH_NEAREST = search_nearest(Search);
    SORT_ROWS = sort_rows(Search);
    WRITE_ROWS = write_rows(Search);
}
