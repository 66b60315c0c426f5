//! Each customer's nearest others, nearest first.

use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::{Grid, Legs, NodeId};

const MOST: usize = 64;

pub(crate) struct Neighbours {
    each: usize,
    lists: Vec<NodeId>,
}

impl Neighbours {
    pub fn new(legs: &[Legs], customers: usize) -> Self {
        let each = MOST.min(customers.saturating_sub(1));
        let nodes = 0..customers as NodeId;
        let lists = if let Some(Grid::Plane { points, .. }) = legs.first().map(|legs| &legs.length) {
            let tree = RTree::bulk_load(
                nodes.clone().map(|node| GeomWithData::new(points[node as usize], node)).collect(),
            );
            let nearest = |node: NodeId| {
                let others = tree.nearest_neighbor_iter(points[node as usize]).map(|other| other.data);
                others.filter(move |&other| other != node).take(each)
            };
            nodes.into_par_iter().flat_map_iter(nearest).collect()
        } else {
            nodes.into_par_iter().flat_map_iter(|node| by_scanning(legs, customers, node, each)).collect()
        };
        Self { each, lists }
    }

    #[inline]
    pub fn of(&self, node: NodeId) -> &[NodeId] {
        &self.lists[node as usize * self.each..][..self.each]
    }
}

/// Near in either direction, for any vehicle.
fn by_scanning(
    legs: &[Legs],
    customers: usize,
    node: NodeId,
    count: usize,
) -> impl Iterator<Item = NodeId> + use<> {
    let mut others: Vec<(i32, NodeId)> = (0..customers as NodeId).map(|other| (i32::MAX, other)).collect();
    for [into, out_of] in legs.iter().filter_map(|legs| legs.length.rows(node)) {
        others
            .iter_mut()
            .zip(into.iter().zip(out_of))
            .for_each(|((nearest, _), (a, b))| *nearest = (*nearest).min(*a.min(b)));
    }
    others.swap_remove(node as usize);
    if count < others.len() {
        others.select_nth_unstable(count);
        others.truncate(count);
    }
    others.sort_unstable();
    others.into_iter().map(|(_, other)| other)
}
