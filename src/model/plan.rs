//! Routes with their times, and what could not be done.

use serde::{Deserialize, Serialize};

use super::{
    Balance, Cost, Day, Distance, Duration, Objective, Outlook, Problem, Revision, Route, Unserved,
    VehicleKind, Violation,
};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Plan {
    pub method: String,
    pub routes: Vec<Route>,
    pub unserved: Vec<Unserved>,
    pub violations: Vec<Violation>,
    /// Doubts about the input that did not stop planning.
    pub warnings: Vec<String>,
    pub balance: Option<BalanceReport>,
    /// No plan that serves the same customers can do better on the objective's cost.
    pub lower_bound: Option<Cost>,
    pub proven_optimal: bool,
    /// How many more vehicles would let in all whose reason is `fleet`, if that is known.
    pub vehicles_short: Option<usize>,
    /// What else the method has to say.
    pub notes: Vec<String>,
    pub outlook: Outlook,
    /// The columns of the vehicle-by-route table. Empty if the table is too large to make.
    pub kinds: Vec<VehicleKind>,
    /// The tables have gained orders or limits since it was made, and it has not been re-planned.
    pub is_outdated: bool,
    /// If it was made from another plan.
    pub revision: Option<Revision>,
}

impl Plan {
    pub fn cost(&self) -> Cost {
        self.routes.iter().map(|route| route.cost).sum::<Cost>() + self.skipping()
    }

    /// The cost as the objective counts it.
    pub fn counted_cost(&self, problem: &Problem) -> Cost {
        let uncounted = |route: &Route| {
            problem.vehicles[route.vehicle].rates.fixed - problem.counted_rates(route.vehicle).fixed
        };
        self.cost() - self.routes.iter().map(|route| uncounted(route) * (route.nights() as i64 + 1)).sum()
    }

    /// The unserved that are not optional.
    pub fn missed(&self) -> impl Iterator<Item = &Unserved> {
        self.unserved.iter().filter(|unserved| !unserved.is_skipped())
    }

    pub fn skipped(&self) -> usize {
        self.unserved.len() - self.missed().count()
    }

    /// Lower is better: broken rules, lost priority, customers left out, vehicles if they count, cost.
    pub fn merit(&self, problem: &Problem) -> (usize, u32, usize, usize, Cost) {
        let priority =
            self.missed().map(|unserved| u32::from(problem.customers[unserved.customer].priority)).sum();
        let vehicles = if problem.objective == Objective::Fleet { self.vehicles() } else { 0 };
        (self.violations.len(), priority, self.missed().count(), vehicles, self.counted_cost(problem))
    }

    /// `optimal`, or how far from it the plan can be; `None` without a bound.
    pub fn verdict(&self, problem: &Problem) -> Option<String> {
        let (bound, cost) = (f64::from(self.lower_bound?), f64::from(self.counted_cost(problem)));
        Some(match (self.proven_optimal, bound > 0.0) {
            (true, _) => "optimal".to_owned(),
            (false, true) => {
                // A bound keeps a margin for the rounding of floats.
                let thousandths = (1000.0 * (cost / bound - 1.0) - 1e-4).ceil() as u64;
                format!("at most {:.1}% above optimal", thousandths as f64 / 10.0)
            }
            (false, false) => "not proven".to_owned(),
        })
    }

    pub fn distance(&self) -> Distance {
        self.routes.iter().map(|route| route.distance).sum()
    }

    pub fn work(&self) -> Duration {
        self.routes.iter().map(Route::work).sum()
    }

    /// The most vehicles in use on one day.
    pub fn vehicles(&self) -> usize {
        let mut in_use = [0; Day::MOST as usize];
        for route in &self.routes {
            in_use.iter_mut().skip(route.day.index()).take(route.nights() + 1).for_each(|count| *count += 1);
        }
        in_use.into_iter().max().unwrap_or(0)
    }

    /// Customers with windows, as their slack, route and stop, the least slack first.
    pub fn tightest_stops(&self, problem: &Problem) -> Vec<(Duration, usize, usize)> {
        let stops = self.routes.iter().enumerate().flat_map(|(route, all)| {
            all.stops.iter().enumerate().map(move |(index, stop)| (route, index, stop))
        });
        let mut tight: Vec<_> = stops
            .filter_map(|(route, index, stop)| stop.window(problem).and(Some((stop.slack?, route, index))))
            .collect();
        tight.sort_unstable();
        tight
    }

    pub fn is_complete(&self) -> bool {
        self.missed().next().is_none() && self.violations.is_empty()
    }
}

/// What evening out the routes cost.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct BalanceReport {
    pub by: Balance,
    pub unbalanced_cost: Cost,
}

/// One method's attempt at a problem.
#[derive(Clone, Debug)]
pub(crate) struct Trial {
    pub method: String,
    pub seconds: f64,
    /// The plan, or why the method does not apply.
    pub outcome: Result<Plan, String>,
}
