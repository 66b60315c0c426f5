//! How hot the search begins, and how its temperature and its share of penalised routes fall.

use super::parameters::Parameters;
use super::penalty_manager::Quota;
use super::solution::Solution;
use super::worker::{Acceptance, Worker};

#[derive(Clone, Copy, Debug)]
pub(super) struct Cooling {
    /// The first and the last.
    pub temperatures: [f64; 2],
    pub has_penalties: bool,
    /// How much of the plan is being changed.
    pub share_of_plan: f64,
    /// It is over after this many steps, or once the share `until` of the budget is spent.
    pub steps: u64,
    pub until: f64,
}

impl Cooling {
    /// Sets a worker's penalties for a moment between 0 and 1, in a search that will take about `all_steps`.
    pub fn set_penalties(&self, worker: &mut Worker, progress: f64, all_steps: f64) {
        let data = worker.solution.data;
        if self.has_penalties {
            let steps_each = all_steps / data.customers.len() as f64;
            worker.adapt_penalties(Some(self.quota(&data.parameters, progress, steps_each)));
        }
    }

    fn quota(&self, parameters: &Parameters, progress: f64, steps_each: f64) -> Quota {
        let left = (1.0 - progress / parameters.penalties_end).max(0.0);
        let share = parameters.infeasible_share * left * self.share_of_plan;
        let leisure = (steps_each / parameters.warp_steps).min(1.0);
        Quota {
            overloaded: share,
            overworked: share * parameters.overwork_ratio,
            late: share * parameters.warp_ratio * leisure,
        }
    }

    /// The temperature falls steadily, and at the very end much faster, to settle on the bottom of the last valley.
    pub fn acceptance(&self, parameters: &Parameters, progress: f64) -> Acceptance {
        let ([hot, cold], quench) = (self.temperatures, f64::min((1.0 - progress) / parameters.quench, 1.0));
        Acceptance::Anneal { temperature: hot.powf(1.0 - progress) * cold.powf(progress) * quench }
    }

    /// How much of its time is gone, by the share of the budget that was spent when it began, and is now.
    pub fn time_gone(&self, began: f64, spent: f64) -> f64 {
        (spent - began) / (self.until - began)
    }
}

/// The first and the last. A choice of vehicles makes the hills between plans higher, and so do long routes.
pub(super) fn temperatures(solution: &Solution) -> [f64; 2] {
    let (data, parameters @ &Parameters { length_range: [shortest, longest], .. }) =
        (solution.data, &solution.data.parameters);
    let visits: usize = solution.routes.iter().map(|route| route.verdict.totals.visits).sum();
    let length = (visits as f64 / solution.route_count.max(1) as f64 / parameters.usual_route)
        .clamp(shortest, longest);
    let heat = match (data.has_admission, data.has_sizes) {
        (true, _) => parameters.admission_heat,
        (false, true) => parameters.mixed_fleet_heat,
        (false, false) => 1.0,
    };
    [0, 1].map(|end| {
        data.leg_cost * heat * parameters.temperatures[end] * length.powf(parameters.length_powers[end])
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Problem;

    #[test]
    fn a_hurried_search_lets_fewer_routes_be_late_and_as_many_be_overloaded() {
        let parameters = &Parameters::new(&Problem::default());
        let cooling =
            Cooling { temperatures: [1.0; 2], has_penalties: true, share_of_plan: 1.0, steps: 1, until: 1.0 };
        let [hurried, enough, ample] =
            [0.25, 1.0, 100.0].map(|times| cooling.quota(parameters, 0.1, times * parameters.warp_steps));
        assert!(hurried.late > 0.0);
        assert_eq!([hurried.late * 4.0, ample.late], [enough.late; 2]);
        assert_eq!((hurried.overloaded, hurried.overworked), (ample.overloaded, ample.overworked));
    }
}
