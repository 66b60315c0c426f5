//! What is on board along a route.

use crate::model::{Call, CustomerId, Load, Problem};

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
        let mut flows = vec![Flow::default(); measures * problem.customers.len()];
        for (index, customer) in problem.customers.iter().enumerate() {
            for (measure, (&demand, &pickup)) in customer.demand.iter().zip(&customer.pickup).enumerate() {
                let own = &mut flows[index * measures + measure];
                own.to_depot = pickup;
                own.change += pickup - demand;
                match customer.from {
                    Some(source) => flows[source.index() * measures + measure].change += demand,
                    None => own.from_depot = demand,
                }
            }
        }
        Self { measures, flows }
    }

    #[inline]
    pub fn flow(&self, customer: CustomerId, measure: usize) -> Flow {
        self.flows[customer.index() * self.measures + measure]
    }

    /// The load in one measure on leaving the depot, and then on leaving each call.
    pub fn on_board(&self, calls: &[Call], measure: usize, mut report: impl FnMut(Load)) {
        let mut load = Load::ZERO;
        for trip in calls.split(|&call| call == Call::Reload) {
            let flows = || trip.iter().filter_map(|call| call.customer()).map(|c| self.flow(c, measure));
            load += flows().map(|flow| flow.from_depot).sum();
            report(load);
            let mut returned = Load::ZERO;
            for flow in flows() {
                load += flow.change;
                returned += flow.to_depot;
                report(load);
            }
            load -= returned;
        }
    }

    pub fn peak(&self, calls: &[Call], measure: usize) -> Load {
        let mut peak = Load::ZERO;
        self.on_board(calls, measure, |load| peak = peak.max(load));
        peak
    }

    pub fn fits(&self, calls: &[Call], capacity: &[Option<Load>]) -> bool {
        capacity
            .iter()
            .enumerate()
            .all(|(measure, limit)| limit.is_none_or(|l| self.peak(calls, measure) <= l))
    }
}
