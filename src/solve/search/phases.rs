//! The search from start to finish: build, serve everyone, shrink the fleet, anneal.

use super::annealing::{anneal, longest_useful_run};
use super::cooling::temperatures;
use super::data::SearchData;
use super::insert::Scope;
use super::pace::Pace;
use super::savings;
use super::solution::Score;
use super::subproblem::Subproblem;
use super::surplus::surplus;
use super::team::Team;
use super::vehicle_type::{SlotId, VehicleType};
use super::worker::{Acceptance, Worker};
use crate::model::{DaySet, Objective, Tour};
use crate::solve::task::{Start, Task};

pub(super) fn run(subproblem: &Subproblem, task: &Task) -> (Vec<Tour>, Score) {
    let data = &SearchData::new(subproblem, task.start);
    if data.customers.is_empty() {
        return (with_locked(Vec::new(), task.start), Score::default());
    }
    let (parameters, pace) = (&data.parameters, Pace::new(task.budget, &data.parameters));
    let mut first = Worker::new(data, task.seed);
    begin_from(&mut first, task.start);
    let focus =
        task.start.focus.as_ref().map(|ids| ids.iter().filter_map(|&id| subproblem.site_of(id)).collect());
    if task.start.tours.is_empty() {
        savings::build(&mut first.solution);
        first.take_stock();
    }
    let is_small = data.customers.len() <= parameters.largest_thorough;
    let scope = || if is_small && !task.budget.is_over() { Scope::Thorough } else { Scope::NearFirst };
    first.fill(scope);

    let temperatures = if focus.is_some() { [0.0; 2] } else { temperatures(&first.solution) };
    let holds_back = data.has_optional && task.start.tours.is_empty() && !first.waiting.is_empty();
    if holds_back {
        first.hold_back_optional();
    }
    let mut team = Team::new(first, task, pace, focus);
    if team.best.score.unserved > 0 {
        serve_everyone(&mut team, temperatures);
    }
    if holds_back {
        team.admit_optional(scope);
    }
    team.pace.unserved = team.workers[0].waiting.len() + subproblem.set_aside();
    if data.problem.objective == Objective::Fleet {
        shrink_fleet(&mut team, temperatures[0]);
    }
    anneal(&mut team, temperatures, 1.0);
    team.workers[0].fill(|| Scope::Thorough);
    team.consider(0);
    (with_locked(team.best.tours(data), task.start), team.best.score)
}

/// A locked tour may break rules, and so have customers that the search has set aside.
fn with_locked(mut tours: Vec<Tour>, start: &Start) -> Vec<Tour> {
    tours.retain(|tour| !start.locks(tour));
    tours.extend(start.locked_tours.iter().map(|&locked| start.tours[locked].clone()));
    tours
}

/// Loads as much of the starting plan as still keeps the rules.
fn begin_from(worker: &mut Worker, start: &Start) {
    let data = worker.solution.data;
    let slot_of = |tour: &Tour| data.slot_of[tour.vehicle][tour.day.index()];
    for (tour, slot) in start.tours.iter().filter_map(|tour| Some((tour, slot_of(tour)?))) {
        let calls = tour.calls.iter().filter_map(|&call| data.subproblem.call_of(call));
        worker.solution.replace(slot, &calls.map(|call| data.shift_of(slot).node(call)).collect::<Vec<_>>());
    }
    worker.shed();
    worker.solution.bar_locked();
    worker.take_stock();
}

/// Tries for all but those whom the fleet cannot carry. The fewer are still left out, the longer that is worth it.
fn serve_everyone(team: &mut Team, temperatures: [f64; 2]) {
    let (data, parameters) = (team.data, &team.data.parameters);
    anneal(team, temperatures, parameters.warm_up_ends);
    let (count, share) = parameters.most_squeezed;
    let few = count.max((share * data.customers.len() as f64) as usize);
    let surplus = surplus(&team.workers[0].solution);
    let tolerated = surplus.iter().map(|&lead| data.clients[lead].worth).sum();
    for (most, until) in [(few, parameters.serving_ends), (1, parameters.serving_one_ends)] {
        if team.best.score.unserved > tolerated && team.workers[0].waiting.len() <= surplus.len() + most {
            team.workers.iter_mut().for_each(|worker| worker.give_up(&surplus));
            squeeze(team, temperatures[0], tolerated, until);
            team.return_to_best();
        }
    }
    // Once the optional are in, they take up whatever room a step frees.
    if team.best.score.unserved > tolerated && team.workers[0].holds_back_optional {
        anneal(team, temperatures, parameters.serving_one_ends);
    }
}

/// Trades the unserved for others that are easier to place, until no more than `tolerated` worth is left out.
fn squeeze(team: &mut Team, hot: f64, tolerated: i64, until: f64) {
    let (parameters, longest, mut steps) = (&team.data.parameters, longest_useful_run(team.data, 1), 0);
    let acceptance = Acceptance::Squeeze { temperature: hot * parameters.squeeze_heat };
    let has_won = |team: &Team| team.workers.iter().any(|worker| worker.record.score.unserved <= tolerated);
    let (mut fewest, mut gives_up_at) = (usize::MAX, until);
    while !has_won(team) && team.pace.spent() < gives_up_at && steps < longest {
        steps += team.run_chains(acceptance, parameters.squeeze_round);
        let waiting = team.workers.iter().map(|worker| worker.waiting.len()).min().unwrap_or(0);
        // Serving everyone is always worth the time. A vehicle is only while it looks within reach.
        if waiting < fewest && team.best.score.unserved == 0 {
            fewest = waiting;
            gives_up_at = until.min(team.pace.spent() + parameters.patience / fewest.pow(2) as f64);
        }
    }
}

/// Takes one vehicle away at a time, for as long as the others can absorb its customers.
fn shrink_fleet(team: &mut Team, hot: f64) {
    let (data, began) = (team.data, team.pace.spent());
    let until = began + (1.0 - began) * data.parameters.shrinking_share;
    while team.best.score.fleet > least_fleet(team)
        && team.pace.spent() < until
        && data.problem.use_vehicles.is_none()
    {
        let (best, first) = (team.best.score, &mut team.workers[0]);
        while let Some(day) =
            data.problem.period().find(|day| first.solution.in_use[day.index()] >= best.fleet)
        {
            let solution = &first.solution;
            let may_go = |&slot: &SlotId| {
                let leaves = data.shift_of(slot).day;
                (leaves..=leaves.after(solution.routes[slot].verdict.nights)).contains(&day)
                    && solution.clients_of(slot).all(|client| !client.is_locked)
            };
            let visits = |&slot: &SlotId| solution.routes[slot].verdict.totals.visits;
            let Some(slot) = solution.used_slots().filter(may_go).min_by_key(visits) else { break };
            first.dissolve(slot);
        }
        team.follow(0);
        team.limit_fleet(best.fleet - 1);
        squeeze(team, hot, best.unserved, until);
        team.limit_fleet(usize::MAX);
        team.return_to_best();
        if team.best.score.fleet >= best.fleet {
            break;
        }
    }
    if team.best.score.unserved == 0 {
        team.limit_fleet(team.best.score.fleet);
    }
}

/// The fewest vehicles a day that could carry what is being served.
fn least_fleet(team: &Team) -> usize {
    let (types, routes) = (&team.data.types, &team.workers[0].solution.routes);
    let demand: f64 = routes.iter().map(|route| route.verdict.totals.demand.0 as f64).sum();
    let working_days =
        types.iter().map(|vehicle_type| vehicle_type.shift.day).collect::<DaySet>().len().max(1);
    let largest = types.iter().map(VehicleType::carries).fold(1.0, f64::max);
    ((demand / largest / working_days as f64).ceil() as usize).max(1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::random::{Town, town};
    use crate::model::{Instance, Load};
    use crate::schedule::Evaluator;
    use crate::solve::budget::Budget;

    /// The shares of the budget at which serving and shrinking give up, where no van can take two orders.
    fn given_up_at(orders_too_many: usize) -> [f64; 2] {
        let mut problem = town(0, 60, Town::Plain);
        problem.objective = Objective::Fleet;
        problem.customers.truncate(problem.vehicles.len() + orders_too_many);
        problem.customers.iter_mut().for_each(|customer| customer.demand[0] = Load::ONE * 26);
        let evaluator = &Evaluator::new(Instance::without_roads(problem).unwrap());
        let (start, budget) = (&Start::default(), &Budget { iterations: Some(4000), ..Budget::default() });
        let (subproblem, task) =
            (Subproblem::new(evaluator, start), Task { evaluator, start, budget, seed: 0, watch: None });
        let data = SearchData::new(&subproblem, start);
        let mut first = Worker::new(&data, 0);
        first.fill(|| Scope::Thorough);
        let temperatures = temperatures(&first.solution);
        let mut team = Team::new(first, &task, Pace::new(budget, &data.parameters), None);
        serve_everyone(&mut team, temperatures);
        let serving = team.pace.spent();
        shrink_fleet(&mut team, temperatures[0]);
        assert_eq!(team.workers[0].waiting.len(), orders_too_many);
        [serving, team.pace.spent()]
    }

    #[test]
    fn the_fewer_are_left_out_the_longer_is_tried_and_time_is_always_left_to_anneal() {
        let [many, few, one] = [15, 3, 1].map(given_up_at);
        assert!(many[0] < 0.1 && (0.3..0.4).contains(&few[0]) && one[0] > 0.65, "{many:?} {few:?} {one:?}");
        for [serving, shrinking] in [many, few, one] {
            assert!(serving + 0.1 < shrinking && shrinking < 0.9, "{serving} and {shrinking}");
        }
    }
}
