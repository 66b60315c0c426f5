//! How hot the search begins, and how its temperature and its share of penalised routes fall.

use super::parameters::Parameters;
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
    /// Sets a worker's penalties for a moment between 0 and 1.
    pub fn set_penalties(&self, worker: &mut Worker, progress: f64) {
        let Parameters { infeasible_share, penalties_end, .. } = worker.solution.data.parameters;
        if self.has_penalties {
            let share = infeasible_share * (1.0 - progress / penalties_end).max(0.0);
            worker.adapt_penalties(Some(share * self.share_of_plan));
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
