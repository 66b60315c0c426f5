//! `--balance`: a charge on routes that do more than their share.

use super::Setup;
use crate::model::{Balance, Cost, Duration, Load, Tour};
use crate::schedule::Scheduler;

/// A route that does twice its share is charged this many times a usual route's cost. The charge
/// grows with the square, so that a small excess is worth only a small detour.
const STRICTNESS: f64 = 20.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Leveller {
    measure: Balance,
    share: f64,
    route_cost: f64,
}

impl Leveller {
    /// Aims at the mean of some tours. Also returns what they cost.
    pub fn around(setup: &Setup, measure: Balance, tours: &[Tour]) -> (Self, Cost) {
        let mut leveller = Self { measure, share: 0.0, route_cost: 0.0 };
        let (mut scheduler, mut cost) = (Scheduler::default(), Cost::ZERO);
        for tour in tours {
            let vehicle = &setup.problem.vehicles[tour.vehicle];
            let totals = scheduler.best(setup.instance, tour, vehicle.nights).unwrap_or_default();
            let handled =
                tour.customers().map(|customer| setup.node(setup.node_of_customer[customer]).handled).sum();
            leveller.share +=
                leveller.amount(totals.work, tour.customers().count(), handled) / tours.len() as f64;
            cost += vehicle.rates.cost(totals.distance, totals.driving, totals.work, totals.nights);
        }
        leveller.route_cost = cost.0.max(Cost::ONE.0) as f64 / tours.len().max(1) as f64;
        (leveller, cost)
    }

    fn amount(&self, work: Duration, visits: usize, handled: Load) -> f64 {
        match self.measure {
            Balance::Time => work.0 as f64,
            Balance::Stops => visits as f64,
            Balance::Load => handled.0 as f64,
        }
    }

    pub fn charge(&self, work: Duration, visits: usize, handled: Load) -> Cost {
        let excess = (self.amount(work, visits, handled) / self.share.max(1.0) - 1.0).clamp(0.0, 100.0);
        Cost((STRICTNESS * self.route_cost * excess * excess) as i64)
    }
}
