//! What the search is to count for changing a plan.

use super::rest::Rest;
use super::saved::Saved;
use crate::model::{ChangePrices, Cost, Duration, Objective, Route};
use crate::planner::{Options, Planner};

/// To move a stop by some time weighs as much as to be on the road for this share of it.
const RETIMING: f64 = 0.25;

impl Rest<'_> {
    /// More than any move could save.
    pub(super) fn prohibitive_price(&self) -> Cost {
        let dearest = self
            .saved
            .iter()
            .map(|saved| saved.route.cost)
            .chain(self.problem().vehicles.iter().map(|own| own.rates.fixed));
        let most = Cost::OUT_OF_REACH.0 / 64 / (self.problem().customers.len() as i64 + 1);
        Cost(dearest.max().unwrap_or_default().max(Cost::ONE).0.saturating_mul(20).min(most))
    }

    pub(super) fn prices(&self, options: &Options) -> ChangePrices {
        if let Some(cost) = options.change_cost {
            return ChangePrices::Given {
                per_move: Cost::from(cost).min(self.prohibitive_price() - Cost(1)) + Cost(1),
            };
        }
        let routes = || self.saved.iter().map(|saved| saved.route);
        let fixed =
            |saved: &Saved| saved.vehicle.map_or(Cost::ZERO, |id| self.problem().vehicles[id].rates.fixed);
        let variable = routes().map(|route| route.cost).sum::<Cost>() - self.saved.iter().map(fixed).sum();
        let time: Duration = routes().map(Route::work).sum();
        let per_tick = Cost((RETIMING * variable.0.max(0) as f64 / time.0.max(1) as f64) as i64).max(Cost(1));
        ChangePrices::Strict { per_move: self.prohibitive_price(), per_tick }
    }
}

impl Planner {
    /// For the search alone: with prices on changes, which may outweigh the objective.
    pub(in crate::planner) fn priced(&self, prices: ChangePrices) -> Self {
        let mut instance = self.evaluator.instance.clone();
        let problem = &mut instance.problem;
        problem.change_prices = Some(prices);
        for planned in problem.customers.iter_mut().filter(|customer| !customer.promises.is_empty()) {
            planned.skip_cost =
                planned.skip_cost.map(|cost| cost + prices.per_move() * (planned.promises.len() as i64 + 1));
        }
        if let (Objective::Fleet, ChangePrices::Strict { per_move, .. }) = (problem.objective, prices) {
            problem.objective = Objective::Cost;
            let idle = problem.vehicles.iter_mut().filter(|vehicle| vehicle.duty.departures.is_empty());
            idle.for_each(|vehicle| vehicle.rates.fixed += Cost(per_move.0 / 2));
        }
        self.with_instance(instance)
    }
}
