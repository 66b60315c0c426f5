//! Each customer's nearest others, nearest first.

use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::model::{Edge, Instance, Legs, Matrix, Site};

pub(super) struct Neighbours {
    each: usize,
    /// By site. The depots' lists are blank.
    lists: Vec<Site>,
}

impl Neighbours {
    pub fn new(Instance { problem, travel, .. }: &Instance, customers: &[Site], most: usize) -> Self {
        let (legs, each) = (&travel.legs[..], most.min(customers.len().saturating_sub(1)));
        let mut lists = vec![Site::default(); each * customers.first().map_or(0, |first| first.index())];
        let tree = |point: &dyn Fn(Site) -> [f64; 2]| {
            RTree::bulk_load(customers.iter().map(|&site| GeomWithData::new(point(site), site)).collect())
        };
        if let [Legs::Measured(points, _)] = legs {
            let tree = tree(&|site| points[site.index()]);
            lists.par_extend(customers.par_iter().flat_map_iter(|&site| {
                let others = tree.nearest_neighbor_iter(points[site.index()]).map(|other| other.data);
                others.filter(move |&other| other != site).take(each)
            }));
        } else if travel.is_sparse() {
            let origin = customers.iter().find_map(|&site| problem.place(site).lat_lon()).unwrap_or_default();
            let point = |site| problem.place(site).lat_lon().unwrap_or(origin).seen_from(origin);
            let tree = tree(&point);
            lists.par_extend(customers.par_iter().flat_map_iter(|&site| {
                let by_air = tree.nearest_neighbor_iter(point(site)).map(|other| other.data);
                by_scanning(legs, &by_air.take(1 + each + each / 2).collect::<Vec<_>>(), site, each)
            }));
        } else {
            lists.par_extend(
                customers.par_iter().flat_map_iter(|&site| by_scanning(legs, customers, site, each)),
            );
        }
        Self { each, lists }
    }

    pub fn reorder(&mut self, customers: &[Site], distance: impl Fn(Site, Site) -> i64) {
        for &site in customers {
            self.lists[site.index() * self.each..][..self.each]
                .sort_by_cached_key(|&other| distance(site, other));
        }
    }

    #[inline]
    pub fn of(&self, site: Site) -> &[Site] {
        &self.lists[site.index() * self.each..][..self.each]
    }
}

/// Near in either direction, for any vehicle.
fn by_scanning(legs: &[Legs], customers: &[Site], site: Site, count: usize) -> Vec<Site> {
    let mut others: Vec<_> =
        customers.iter().filter(|&&other| other != site).map(|&other| (Edge::NO_WAY.size(), other)).collect();
    for matrix in legs.iter().map(Matrix::from) {
        for (nearest, other) in &mut others {
            *nearest =
                matrix.edge(site, *other).size().min(matrix.edge_into(*other, site).size()).min(*nearest);
        }
    }
    if count < others.len() {
        others.select_nth_unstable(count);
        others.truncate(count);
    }
    others.sort_unstable();
    others.into_iter().map(|(_, other)| other).collect()
}
