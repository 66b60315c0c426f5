//! Sets the penalties so that a chosen share of the routes is overloaded, another works too long, and a third is late.

use super::parameters::Parameters;
use super::penalty::Penalty;
use super::solution::Solution;
use super::vehicle_type::SlotId;
use crate::model::{Duration, IndexVec, Load};
use crate::schedule::{Excess, Route};

/// The shares of the routes that should have each kind of excess.
#[derive(Clone, Copy, Debug)]
pub(super) struct Quota {
    pub overloaded: f64,
    pub overworked: f64,
    pub late: f64,
}

/// How dear an excess is, relative to what routes pay for the same capacity or driving time.
#[derive(Clone, Copy, Debug)]
pub(super) struct PenaltyManager {
    load: f64,
    time: f64,
    warp: f64,
}

impl PenaltyManager {
    pub fn new(parameters: &Parameters) -> Self {
        let first = parameters.penalty_weights[0];
        Self { load: first, time: first, warp: first }
    }

    pub fn adapt(&mut self, solution: &Solution, quota: Quota) {
        let parameters @ &Parameters { penalty_weights: [_, least, most], .. } = &solution.data.parameters;
        let adjusted = |weight: f64, share: f64, offends: fn(Excess) -> bool| {
            let wanted = share * solution.route_count as f64;
            let found = solution.routes.iter().filter(|route| offends(route.verdict.excess)).count() as f64;
            let error = match (wanted > 0.0, found > 0.0) {
                (true, _) => ((found - wanted) / wanted.max(1.0)).min(1.0),
                (false, true) => parameters.final_urgency,
                (false, false) => -1.0,
            };
            (weight * (parameters.penalty_response * error).exp()).clamp(least, most)
        };
        self.load = adjusted(self.load, quota.overloaded, |excess| excess.load > Load::ZERO);
        self.time = adjusted(self.time, quota.overworked, |excess| excess.time > Duration::ZERO);
        self.warp = adjusted(self.warp, quota.late, |excess| excess.warp > Duration::ZERO);
    }

    pub fn penalties(&self, solution: &Solution, largest: f64) -> IndexVec<SlotId, Penalty> {
        let (data, routes) = (solution.data, &solution.routes);
        let total = |of: &dyn Fn(SlotId) -> i64| {
            solution.used_slots().map(|slot| of(slot) as f64).sum::<f64>().max(1.0)
        };
        let carried =
            |slot: SlotId| data.shift_of(slot).capacity.0.max(1).saturating_mul(routes[slot].trips() as i64);
        let cost = total(&|slot| routes[slot].verdict.cost.0);
        let (per_load, per_time) =
            (cost / total(&carried), cost / total(&|slot| routes[slot].verdict.totals.driving.0));
        let largest = largest * data.leg_cost;
        // Otherwise a rising price would leave an excess no way to shrink step by step, or to move to where there is room.
        let worst = routes.iter().fold(Excess::NONE, |worst, route| worst.max(route.verdict.excess));
        let penalty = |(slot, route): (SlotId, &Route)| {
            // Room is worth more on a route that goes far.
            let own =
                if route.is_empty() { per_load } else { route.verdict.cost.0 as f64 / carried(slot) as f64 };
            let capacity = data.shift_of(slot).capacity;
            let per_tick = [self.time * per_time, self.warp * per_time];
            let mut penalty = Penalty::new(self.load * per_load.midpoint(own), per_tick, largest, capacity);
            penalty.tolerance = penalty.tolerance.max(worst);
            penalty
        };
        routes.iter_enumerated().map(penalty).collect()
    }
}
