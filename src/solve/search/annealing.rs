//! How the search spends its time, once everyone who can be is served.

use super::cooling::Cooling;
use super::data::SearchData;
use super::elite::evolve;
use super::solution::Score;
use super::team::Team;

pub(super) fn longest_useful_run(data: &SearchData, restarts: u64) -> u64 {
    let size = data.customers.len() as u64 * u64::from(data.problem.days);
    (data.parameters.steps_per_pair * size * size / restarts).max(data.parameters.shortest_run)
}

/// Improves the plan until the share `until` of the budget is spent, and ends on the best one.
pub(super) fn anneal(team: &mut Team, temperatures: [f64; 2], until: f64) {
    let (data, is_overbooked) = (team.data, team.best.score.unserved > 0);
    let steps = longest_useful_run(data, if is_overbooked { data.parameters.overbooked_restarts } else { 1 });
    let has_penalties = !is_overbooked && team.focus.is_none();
    let cooling = Cooling { temperatures, has_penalties, share_of_plan: 1.0, steps, until };
    if has_penalties && let Some(steps) = steps_of_a_founder(team, cooling) {
        evolve(team, Cooling { steps, ..cooling }, data.parameters.founding_share);
    } else if has_penalties && team.most_regions() > 1 {
        cool_whole(team, cooling, data.parameters.steps_per_customer * data.customers.len() as u64);
        evolve(team, cooling, 0.0);
    } else {
        cool_whole(team, cooling, u64::MAX);
        while team.pace.spent() < until {
            if team.focus.is_none() {
                team.start_afresh();
            }
            cool_whole(team, cooling, u64::MAX);
        }
    }
    team.return_to_best();
}

/// Takes the first, hottest steps, to learn how many there will be. `None` if those are too few for a pool of plans, or
/// routes cannot pass from one plan to another.
fn steps_of_a_founder(team: &mut Team, cooling: Cooling) -> Option<u64> {
    let (data, parameters, began, before) =
        (team.data, &team.data.parameters, team.pace.spent(), team.pace.steps);
    let size = data.customers.len();
    let portable = data.customers.iter().filter(|&&site| data.clients[site].is_portable()).count();
    let has_locks = data.clients.iter().any(|client| client.is_locked);
    if size < parameters.pool_customers || 2 * portable < size || has_locks || data.has_nights {
        return None;
    }
    let gone = |team: &Team| cooling.time_gone(began, team.pace.spent());
    let regions = team.region_count();
    while gone(team) < parameters.pilot_share && team.pace.spent() < cooling.until {
        cool_for_a_round(team, cooling, 0.0, regions);
    }
    team.follow(0);
    let each = (team.pace.steps - before) as f64 / gone(team) / size as f64;
    let founder = parameters.founder_steps * (each / parameters.pool_steps).sqrt();
    let has_time = founder * team.workers.len() as f64 <= each * parameters.founding_share;
    let pays = each >= parameters.pool_steps.max(parameters.pool_steps_per_pair * size as f64);
    (pays && has_time).then_some((founder * size as f64) as u64)
}

/// Returns the steps by which the cooling has got on.
fn cool_for_a_round(team: &mut Team, cooling: Cooling, progress: f64, regions: usize) -> u64 {
    let (parameters, all_steps) = (&team.data.parameters, team.pace.all_steps());
    team.workers.iter_mut().for_each(|worker| cooling.set_penalties(worker, progress, all_steps));
    let (acceptance, most) =
        (cooling.acceptance(parameters, progress), cooling.steps / parameters.rounds_a_run);
    if regions > 1 { team.run_regions(regions, acceptance, most) } else { team.run_chains(acceptance, most) }
}

/// Ends early after `enough` steps, if it has also had its least share of the time.
fn cool_whole(team: &mut Team, cooling: Cooling, enough: u64) {
    let (parameters, began) = (&team.data.parameters, team.pace.spent());
    let (mut steps, mut progress, mut regions) = (0, 0.0, team.region_count());
    while progress < 1.0 && began < cooling.until {
        steps += cool_for_a_round(team, cooling, progress, regions);
        let time = cooling.time_gone(began, team.pace.spent());
        let early = (steps as f64 / enough as f64).min(time / parameters.least_whole_share);
        let now = (steps as f64 / cooling.steps as f64).max(time).max(early);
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
