//! Builds the k-d tree. Each node splits its objects at the median along the widest axis of their
//! centres' bounding box. If the objects have sizes, a last pass grows the boxes to hold them.

use super::{Item, KdTree, Node};
use crate::engine::divide::bisect;
use crate::error::Result;
use crate::geometry::Bounds;
use crate::host::Pool;
use crate::host::memory::TryGrow;
use crate::store::StoredObjects;

/// A node with its own part of the arrays.
struct Subtree<'a> {
    node: Node,
    items: &'a mut [Item],
    bounds: &'a mut [Bounds],
}

impl Subtree<'_> {
    /// Bounds the node's centres, and divides them between its children, if it has any.
    fn split(self) -> Option<[Self; 2]> {
        self.bounds[0] = Bounds::of(self.items.iter().map(|item| item.centre));
        let ([low, high], widths) = (self.node.children()?, self.bounds[0].widths());
        let axis = (1..3).fold(0, |widest, a| if widths[a] > widths[widest] { a } else { widest });
        self.items.select_nth_unstable_by(low.entries.len(), |a, b| {
            if a.centre[axis] < b.centre[axis] {
                std::cmp::Ordering::Less
            } else {
                (a.centre[axis] > b.centre[axis]).cmp(&false)
            }
        });
        let items = self.items.split_at_mut(low.entries.len());
        let bounds = self.bounds[1..].split_at_mut(low.nodes());
        Some([
            Self { node: low, items: items.0, bounds: bounds.0 },
            Self { node: high, items: items.1, bounds: bounds.1 },
        ])
    }
}

impl KdTree {
    pub(super) fn rebuild(&mut self, stored: &StoredObjects, pool: &Pool) -> Result {
        let root = Node::root(stored.len());
        self.bounds.try_resize(root.nodes(), Bounds::EMPTY)?;
        self.items.clear();
        self.items.try_extend(
            root.entries.clone().map(|slot| Item { centre: stored.centre(slot), slot }),
        )?;

        let team = pool.team(stored.len() * root.height as usize);
        let whole =
            Subtree { node: root.clone(), items: &mut self.items, bounds: &mut self.bounds };
        bisect(whole, &team, Subtree::split)?;

        self.entries.clear();
        self.entries.try_extend(self.items.iter().map(|item| item.slot))?;
        if !stored.is_points() {
            self.fit_sizes(root, stored);
        }
        self.entries.trim();
        self.bounds.trim();
        self.items.trim();
        Ok(())
    }

    /// Grows bounds from the centres to the objects' sizes.
    fn fit_sizes(&mut self, node: Node, stored: &StoredObjects) -> Bounds {
        self.bounds[node.place] = match node.children() {
            Some([low, high]) => self.fit_sizes(low, stored).union(&self.fit_sizes(high, stored)),
            None => node.entries.fold(Bounds::EMPTY, |all, entry| {
                all.union(&stored.bounds(self.entries[entry as usize]))
            }),
        };
        self.bounds[node.place]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Structure;
    use crate::geometry::Cell;
    use crate::input::{Objects, Role};
    use crate::store::Shapes;

    /// Builds a tree, and checks that it is balanced, ordered and holds each object once.
    fn check(points: &[[f64; 3]], radius: f64) {
        let (pool, radii) = (Pool::new(2), vec![radius; points.len()]);
        let objects = Objects::new(points).radii(&radii);
        let extremes = objects.check(Role::Objects, 3, &Cell::OPEN, &pool).unwrap();
        let shapes = Shapes::of(&objects, &extremes).unwrap();
        let stored =
            StoredObjects { dimension: 3, cell: &Cell::OPEN, shapes: &shapes, padding: None };
        let mut tree = KdTree::default();
        tree.build(&stored, &pool).unwrap();

        let mut slots = tree.entries.clone();
        slots.sort_unstable();
        assert!(slots.into_iter().eq(0..points.len() as u32));
        let on_axis = |node: &Node, a: usize| -> Vec<f64> {
            node.entries.clone().map(|e| points[tree.entries[e as usize] as usize][a]).collect()
        };
        let mut nodes = vec![tree.root()];
        while let Some(node) = nodes.pop() {
            let Bounds { low, high } = tree.bounds[node.place];
            for a in 0..3 {
                assert!(
                    on_axis(&node, a).iter().all(|x| low[a] <= x - radius && x + radius <= high[a])
                );
            }
            let Some([left, right]) = node.children() else {
                assert!(node.entries.len() <= super::super::BUCKET);
                continue;
            };
            assert!(left.entries.len().abs_diff(right.entries.len()) <= 1);
            assert!((0..3).any(|a| {
                let greatest = on_axis(&left, a).into_iter().fold(f64::MIN, f64::max);
                on_axis(&right, a).iter().all(|&x| greatest <= x)
            }));
            nodes.extend([left, right]);
        }
    }

    #[test]
    fn coincident_sorted_and_scattered_points_give_sound_trees() {
        let mut random = fastrand::Rng::with_seed(1);
        for len in [0, 1, 16, 17, 33, 1000, 20_000] {
            check(&vec![[1.0; 3]; len], 0.0);
            check(&(0..len).map(|i| [i as f64, 0.0, 0.0]).collect::<Vec<_>>(), 0.0);
            check(
                &(0..len).map(|_| [random.f64(), random.f64(), random.f64()]).collect::<Vec<_>>(),
                0.01,
            );
        }
    }
}
