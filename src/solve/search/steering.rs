//! Sets the fines so that a chosen share of the routes is overloaded, and another works overtime.

use super::state::{Fine, Route, Solution};
use super::timing::Timing;
use crate::model::{Duration, Load};

/// How fast fines follow the share of offending routes, and how much faster once none is wanted.
const RESPONSE: f64 = 0.1;
const FINAL_URGENCY: f64 = 3.0;
/// How many routes work overtime for each that is overloaded.
const OVERTIME_SHARE: f64 = 2.0;
/// In usual short legs.
const LARGEST_FINE: f64 = 9.0;

/// How dear an excess is, relative to what routes pay for the same capacity or driving time. `None`
/// where the problem's rules must always be kept.
#[derive(Clone, Copy, Debug)]
pub(super) struct Steering {
    load: Option<f64>,
    time: Option<f64>,
}

impl Steering {
    pub fn suiting<T: Timing>(solution: &Solution<T>) -> Self {
        let world = solution.world;
        let is_priced_exactly = !world.needs.links && world.kinds.iter().all(|kind| !kind.is_simulated);
        Self {
            load: (is_priced_exactly && !world.problem.measures.is_empty()).then_some(3.0),
            time: (is_priced_exactly
                && T::MAY_OVERRUN
                && world.kinds.iter().any(|kind| kind.vehicle.max_work.is_some()))
            .then_some(3.0),
        }
    }

    pub fn steer<T: Timing>(&mut self, solution: &Solution<T>, share: f64) {
        let adjusted = |strictness: f64, share: f64, offends: fn(&Route<T>) -> bool| {
            let wanted = share * solution.route_count as f64;
            let found = solution.routes.iter().filter(|route| offends(route)).count() as f64;
            let error = if wanted > 0.0 {
                ((found - wanted) / wanted.max(1.0)).min(1.0)
            } else if found > 0.0 {
                FINAL_URGENCY
            } else {
                -1.0
            };
            (strictness * (RESPONSE * error).exp()).clamp(0.5, 1e4)
        };
        self.load = self.load.map(|load| adjusted(load, share, |route| route.excess.load > Load::ZERO));
        self.time = self
            .time
            .map(|time| adjusted(time, share * OVERTIME_SHARE, |route| route.excess.time > Duration::ZERO));
    }

    /// By slot. `leg_cost` is that of a usual short leg.
    pub fn fines<T: Timing>(&self, solution: &Solution<T>, leg_cost: f64) -> Vec<Fine> {
        let (world, routes) = (solution.world, &solution.routes);
        let total = |of: &dyn Fn(usize) -> i64| {
            solution.used_slots().map(|slot| of(slot) as f64).sum::<f64>().max(1.0)
        };
        let capacity = |slot: usize| world.kind_of(slot).capacity.first().copied().unwrap_or_default();
        let carried = |slot: usize| capacity(slot).0.max(1).saturating_mul(routes[slot].trips() as i64);
        let cost = total(&|slot| routes[slot].cost.0);
        let (per_load, per_time) = (cost / total(&carried), cost / total(&|slot| routes[slot].sums.drive));
        let largest = LARGEST_FINE * leg_cost;
        let timed =
            self.time.map_or_else(Fine::default, |time| Fine::default().for_time(time * per_time, largest));
        let fine = |(slot, route): (usize, &Route<T>)| {
            // Room is worth more on a route that goes far.
            let own = if route.is_empty() { per_load } else { route.cost.0 as f64 / carried(slot) as f64 };
            self.load
                .map_or(timed, |load| timed.for_load(load * per_load.midpoint(own), largest, capacity(slot)))
        };
        routes.iter().enumerate().map(fine).collect()
    }
}
