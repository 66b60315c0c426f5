//! What is on board along a route.

use super::node::Node;
use crate::model::{Customer, Load, Problem, Shares, Site};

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

impl Flow {
    fn add(&mut self, each: Self, amount: Load) {
        self.from_depot += amount * each.from_depot.0;
        self.to_depot += amount * each.to_depot.0;
        self.change += amount * each.change.0;
    }
}

/// An order that may come in parts, as one of its rows sees it.
#[derive(Clone, Debug)]
struct Order {
    share_count: u32,
    /// Each amount that changes the load here: its measure, and what one unit of it does.
    amounts: Vec<(usize, Load, Flow)>,
    /// By measure, the room that the whole order needs.
    bulk: Vec<Load>,
}

#[derive(Clone, Debug)]
pub(crate) struct Cargo {
    measures: usize,
    flows: Vec<Flow>,
    /// By site, if its order may be split.
    orders: Vec<Option<Order>>,
}

impl Cargo {
    pub fn new(problem: &Problem) -> Self {
        let measures = problem.measures.len();
        let mut flows = vec![Flow::default(); measures * (problem.site_count() + 1)];
        let mut orders = vec![None; problem.site_count() + 1];
        for group in problem.linked_groups().iter().filter(|group| problem.share_count(group) > 1) {
            let total = |amount: &dyn Fn(&Customer) -> Load| {
                group.iter().map(|&member| amount(&problem.customers[member])).sum::<Load>()
            };
            let bulk = (0..measures)
                .map(|measure| total(&|row| row.demand[measure]).max(total(&|row| row.pickup[measure])))
                .collect();
            let order = Order { share_count: problem.share_count(group), amounts: Vec::new(), bulk };
            group.iter().for_each(|&member| orders[problem.site_of(member).index()] = Some(order.clone()));
        }
        let mut add = |customer, measure: usize, amount: Load, [from_depot, to_depot, change]: [i64; 3]| {
            let (site, each) = (
                problem.site_of(customer).index(),
                Flow { from_depot: Load(from_depot), to_depot: Load(to_depot), change: Load(change) },
            );
            flows[site * measures + measure].add(each, amount);
            orders[site]
                .iter_mut()
                .filter(|_| amount > Load::ZERO)
                .for_each(|order| order.amounts.push((measure, amount, each)));
        };
        for (id, customer) in problem.customers.iter_enumerated() {
            for (measure, (&demand, &pickup)) in customer.demand.iter().zip(&customer.pickup).enumerate() {
                add(id, measure, pickup, [0, 1, 1]);
                add(id, measure, demand, [customer.from.is_none().into(), 0, -1]);
                customer.from.into_iter().for_each(|source| add(source, measure, demand, [0, 0, 1]));
            }
        }
        Self { measures, flows, orders }
    }

    /// Of the order at a site.
    pub fn share_count(&self, site: Site) -> u32 {
        self.orders[site.index()].as_ref().map_or(1, |order| order.share_count)
    }

    /// How many shares of the order at a site fit into some room, in one measure.
    pub fn shares_within(&self, site: Site, measure: usize, room: Load) -> u32 {
        self.orders[site.index()]
            .as_ref()
            .map_or(0, |order| order.bulk[measure].shares_within(room, order.share_count))
    }

    /// A part counts with the most that it can be, since it is cut to size only when all the parts are known.
    #[inline(always)]
    pub fn flow(&self, node: &Node, measure: usize) -> Flow {
        if node.shares == Shares::ALL {
            self.at(node.site)[measure]
        } else {
            self.flow_of_part(node, measure)
        }
    }

    #[inline(never)]
    fn flow_of_part(&self, node: &Node, measure: usize) -> Flow {
        let Some(Order { share_count, amounts, .. }) = &self.orders[node.site.index()] else {
            return self.at(node.site)[measure];
        };
        let mut flow = Flow::default();
        for &(_, amount, each) in amounts.iter().filter(|&&(own, ..)| own == measure) {
            flow.add(each, amount.most_in(node.shares.0, *share_count));
        }
        flow
    }

    /// By measure.
    #[inline]
    pub fn at(&self, site: Site) -> &[Flow] {
        &self.flows[site.index() * self.measures..][..self.measures]
    }

    /// The load in one measure on leaving each node but the last.
    pub fn on_board(&self, nodes: &[Node], measure: usize, mut report: impl FnMut(&Node, Load)) {
        let (mut load, flow) = (Load::ZERO, |node: &Node| self.flow(node, measure));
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
