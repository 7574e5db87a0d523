//! What `Engine::Auto` chooses.

use nearkin::{Engine, Index, List, Objects, Options, Search};

const COUNT: usize = 20_000;

fn cloud(seed: u64, scale: impl Fn(usize) -> f64) -> Vec<[f64; 3]> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..COUNT).map(|place| [(); 3].map(|()| scale(place) * random.f64())).collect()
}

fn index_of(objects: &Objects) -> Index {
    let mut index = Index::new(&Options::new().threads(1)).unwrap();
    index.insert(objects).unwrap();
    index
}

fn engine(index: &Index) -> Engine {
    index.info().unwrap().engine
}

fn query_once(index: &Index) {
    index.query_range(&Objects::new(&[[0.5; 3]]), &Search::new(0.01), &mut List::new()).unwrap();
}

#[test]
fn the_data_decides_until_the_use_is_known() {
    let even = cloud(1, |_| 1.0);
    assert_eq!(engine(&index_of(&Objects::new(&even[..10]))), Engine::Brute);
    assert_eq!(engine(&index_of(&Objects::new(&even))), Engine::Grid);

    let clustered = cloud(1, |place| if place % 2 == 0 { 1e-3 } else { 1.0 });
    assert_eq!(engine(&index_of(&Objects::new(&clustered))), Engine::KdTree);

    let mut radii = vec![1e-3; COUNT];
    radii[0] = 1.0;
    assert_eq!(engine(&index_of(&Objects::new(&even).radii(&radii))), Engine::KdTree);
}

#[test]
fn moves_between_few_queries_get_a_tree_until_whole_searches_return() {
    let points = cloud(2, |_| 1.0);
    let mut index = index_of(&Objects::new(&points));
    let search_and_update = |index: &mut Index| {
        index.family_search(&Search::new(0.01), &mut List::new()).unwrap();
        index.update(&Objects::new(&points)).unwrap();
    };
    query_once(&index);
    index.update(&Objects::new(&[[0.3; 3]]).ids(&[0])).unwrap();
    assert_eq!(engine(&index), Engine::RTree);
    index.update(&Objects::new(&points)).unwrap();
    assert_eq!(engine(&index), Engine::Octree);
    search_and_update(&mut index);
    assert_eq!(engine(&index), Engine::Octree);
    search_and_update(&mut index);
    assert_eq!(engine(&index), Engine::Grid);
}

#[test]
fn objects_that_all_jump_get_the_grid_until_they_slow_down() {
    let mut index = index_of(&Objects::new(&cloud(0, |_| 1.0)));
    let mut step = |seed: u64| {
        query_once(&index);
        index.update(&Objects::new(&cloud(seed, |_| 1.0))).unwrap();
        engine(&index)
    };
    assert_eq!((1..4).map(&mut step).last(), Some(Engine::Grid));
    assert_eq!((0..80).map(|_| step(9)).last(), Some(Engine::Octree));
}
