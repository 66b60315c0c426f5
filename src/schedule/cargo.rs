//! What is on board along a route.

use super::node::Node;
use crate::model::{Load, Problem, Site};

/// What a visit does to the load, in one measure.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Flow {
    /// Loaded at the depot, at the start of the visit's trip.
    pub from_depot: Load,
    /// Unloaded at the depot, at the end of the visit's trip.
    pub to_depot: Load,
    /// Taken on at the visit, less what is left there.
    pub change: Load,
}

#[derive(Clone, Debug)]
pub(crate) struct Cargo {
    measures: usize,
    flows: Vec<Flow>,
}

impl Cargo {
    pub fn new(problem: &Problem) -> Self {
        let measures = problem.measures.len();
        let first = |customer| problem.site_of(customer).index() * measures;
        let mut flows = vec![Flow::default(); measures * (problem.site_count() + 1)];
        for (id, customer) in problem.customers.iter_enumerated() {
            for (measure, (&demand, &pickup)) in customer.demand.iter().zip(&customer.pickup).enumerate() {
                let own = &mut flows[first(id) + measure];
                own.to_depot = pickup;
                own.change += pickup - demand;
                match customer.from {
                    Some(source) => flows[first(source) + measure].change += demand,
                    None => own.from_depot = demand,
                }
            }
        }
        Self { measures, flows }
    }

    /// By measure.
    #[inline]
    pub fn at(&self, site: Site) -> &[Flow] {
        &self.flows[site.index() * self.measures..][..self.measures]
    }

    /// The load in one measure on leaving each node but the last.
    pub fn on_board(&self, nodes: &[Node], measure: usize, mut report: impl FnMut(&Node, Load)) {
        let (mut load, flow) = (Load::ZERO, |node: &Node| self.at(node.site)[measure]);
        for trip in nodes[..nodes.len() - 1].chunk_by(|_, next| next.is_visit()) {
            load += trip.iter().map(|node| flow(node).from_depot).sum();
            let mut returned = Load::ZERO;
            for node in trip {
                load += flow(node).change;
                returned += flow(node).to_depot;
                report(node, load);
            }
            load -= returned;
        }
    }
}
