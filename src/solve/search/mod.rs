//! Ruin and recreate by string removal (Christiaens and Vanden Berghe, 2020), under annealing.
//!
//! `data` lays the problem out for speed, a `solution` holds routes that are edited in place, `insert`
//! finds the cheapest place for a visit, a `worker` makes one change at a time, and the `team` of
//! workers is led through the `phases`. With time to spare, an `elite` of plans is improved patch by patch, and by
//! exchanging routes. What a route costs, and whether it may be driven, is for the
//! evaluator to say.

mod annealing;
mod cooling;
mod cross;
mod data;
mod detour;
mod elite;
mod insert;
mod neighbours;
mod pace;
mod parameters;
mod penalty;
mod penalty_manager;
mod phases;
mod record;
mod regions;
mod resplit;
mod ruin;
mod savings;
mod solution;
mod steady;
mod subproblem;
mod surplus;
mod team;
mod ties;
mod traits;
mod vehicle_type;
mod vehicles;
mod worker;

use self::parameters::Parameters;
use self::subproblem::Subproblem;
use crate::model::{Balance, ChangePrices, Cost, Tour};
use crate::schedule::{BalanceTarget, Excess};
use crate::solve::task::{Answer, Task};

pub(super) fn solve(task: &Task) -> Answer {
    let mut subproblem = Subproblem::new(task.evaluator, task.start);
    let problem = task.evaluator.problem();
    let tours = match (problem.balance, problem.change_prices) {
        (Some(measure), _) => return balance(&mut subproblem, task, measure),
        (None, Some(ChangePrices::Strict { per_move, .. })) => {
            steady::mend(&subproblem, task, Cost(per_move.0 / 5))
        }
        (None, Some(_)) => steady::improve(&subproblem, task),
        (None, None) => phases::run(&subproblem, task).0,
    };
    Answer { tours, ..Answer::default() }
}

/// Finds the cheapest plan, and then evens out as many routes as that has.
fn balance(subproblem: &mut Subproblem, task: &Task, measure: Balance) -> Answer {
    let budget = &task.budget.part(0.5);
    let (tours, _) = phases::run(subproblem, &Task { budget, ..*task });
    let (mut workload, mut cost) = (0.0, Cost::ZERO);
    for (shift, route) in tours.iter().map(|tour| task.evaluator.route(tour)) {
        let verdict = route.appraise(&shift, Excess::ANY).unwrap_or_default();
        workload += shift.workload(measure, route.nodes.iter(), &verdict);
        cost +=
            verdict.cost + (shift.vehicle.rates.fixed - shift.rates.fixed) * (i64::from(verdict.nights) + 1);
    }
    let mut skip_costs = task.evaluator.problem().customers.iter().map(|c| c.skip_cost).collect::<Vec<_>>();
    tours.iter().flat_map(Tour::customers).for_each(|customer| skip_costs[customer.index()] = None);
    cost += skip_costs.into_iter().flatten().sum();
    let routes = tours.len().max(1) as f64;
    let weight =
        Parameters::new(task.evaluator.problem()).balance_weight * cost.max(Cost::ONE).0 as f64 / routes;
    subproblem.evaluator.balance = Some(BalanceTarget { measure, share: workload / routes, weight });
    subproblem.evaluator.instance.problem.use_vehicles = Some(tours.len());
    let start = &task.start.with_tours(tours);
    let budget = if task.budget.iterations.is_some() { budget } else { task.budget };
    Answer {
        tours: phases::run(subproblem, &Task { start, budget, ..*task }).0,
        unbalanced_cost: Some(cost),
        ..Answer::default()
    }
}
