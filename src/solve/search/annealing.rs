//! How hot the search begins, how it cools, and what it does with the time that is left.

use super::data::SearchData;
use super::parameters::Parameters;
use super::solution::{Score, Solution};
use super::team::Team;
use super::worker::Acceptance;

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

pub(super) fn longest_useful_run(data: &SearchData, restarts: u64) -> u64 {
    let size = data.customers.len() as u64 * u64::from(data.problem.days);
    (data.parameters.steps_per_pair * size * size / restarts).max(data.parameters.shortest_run)
}

/// Cools the solution until the share `until` of the budget is spent, and ends on the best one.
pub(super) fn anneal(team: &mut Team, [hot, cold]: [f64; 2], until: f64) {
    let (parameters, is_overbooked) = (&team.data.parameters, team.best.score.unserved > 0);
    let longest =
        longest_useful_run(team.data, if is_overbooked { parameters.overbooked_restarts } else { 1 });
    let mut is_first = true;
    while team.pace.spent() < until {
        if !std::mem::take(&mut is_first) && team.focus.is_none() {
            team.start_afresh();
        }
        let (began, mut steps, mut progress, mut regions) = (team.pace.spent(), 0, 0.0, team.region_count());
        while progress < 1.0 {
            // It falls steadily, and at the very end much faster, to settle on the bottom of the last valley.
            let quench = f64::min((1.0 - progress) / parameters.quench, 1.0);
            let acceptance =
                Acceptance::Anneal { temperature: hot.powf(1.0 - progress) * cold.powf(progress) * quench };
            if !is_overbooked && team.focus.is_none() {
                let share =
                    (parameters.infeasible_share * (1.0 - progress / parameters.penalties_end)).max(0.0);
                team.workers.iter_mut().for_each(|worker| worker.adapt_penalties(Some(share)));
            }
            let most = longest / parameters.rounds_a_run;
            steps += if regions > 1 {
                team.run_regions(regions, acceptance, most)
            } else {
                team.run_chains(acceptance, most)
            };
            let now = (steps as f64 / longest as f64).max((team.pace.spent() - began) / (until - began));
            let before = std::mem::replace(&mut progress, now);
            let has_passed_one_of = |marks: f64| (before * marks) as u32 != (now * marks) as u32;
            if has_passed_one_of(parameters.repairs) {
                team.repair();
            }
            if has_passed_one_of(parameters.selections) && team.workers.len() > 1 {
                let contenders = 0..if regions > 1 { 1 } else { team.workers.len() };
                let leader =
                    contenders.min_by_key(|&worker| Score { penalised: 0, ..team.workers[worker].score });
                team.follow(leader.unwrap_or(0));
                regions = team.region_count();
            }
        }
    }
    team.return_to_best();
}
