//! Mends a plan that has been handed out, with as few changes as will do.
//!
//! First those who need a place are put in while everyone else stands still. Only if that leaves someone out, or late,
//! may the others move, at a price that nothing but serving more can pay.

use itertools::Itertools;

use super::phases;
use super::solution::Score;
use super::subproblem::Subproblem;
use crate::model::{Call, Cost, CustomerId, Tour, VehicleId};
use crate::schedule::Evaluator;
use crate::solve::Budget;
use crate::solve::task::{Start, Task};

/// For each who needs a place. They have so few ways to go in that more steps find no better.
const STEPS_EACH: u64 = 150;

/// `least_gain` is what a change to those who have a place must be worth.
pub(super) fn mend(subproblem: &Subproblem, task: &Task, least_gain: Cost) -> Vec<Tour> {
    let (problem, loose) = (task.evaluator.problem(), task.start.focus.as_deref().unwrap_or_default());
    let run = |start: &Start, budget: &Budget| phases::run(subproblem, &Task { start, budget, ..*task });
    let briefly = |share: f64, stops: usize| {
        let part = task.budget.part(share);
        Budget {
            iterations: Some(part.iterations.unwrap_or(u64::MAX).min(STEPS_EACH * stops as u64)),
            ..part
        }
    };
    let firm = task.start.tours.iter().flat_map(Tour::customers).filter(|id| !loose.contains(id));
    let locked_customers = firm.chain(task.start.locked_customers.iter().copied()).collect();
    let (placed, first) = run(&Start { locked_customers, ..task.start.clone() }, &briefly(0.4, loose.len()));
    if first.unserved == 0 && first.routes_missing == 0 && !task.start.is_behind {
        return placed;
    }

    let everyone = Some(problem.customers.indices().collect());
    let start = Start { focus: everyone, ..task.start.with_tours(placed.clone()) };
    let (moved, second) = run(&start, &task.budget.part(0.8));
    if second >= (Score { cost: first.cost - least_gain, ..first }) {
        return placed;
    }
    let had = |tour: &Tour, id: &CustomerId| {
        counterpart(&placed, tour).is_some_and(|before| before.customers().contains(id))
    };
    let strays = moved.iter().flat_map(|tour| tour.customers().filter(|id| !had(tour, id))).collect_vec();
    let budget = briefly(1.0, strays.len());
    let (fewer, _) = run(&Start { focus: Some(strays), ..task.start.with_tours(moved) }, &budget);
    keep_order(task.evaluator, fewer, &placed, least_gain)
}

/// Improves a plan wherever that saves more than the price of its moves.
pub(super) fn improve(subproblem: &Subproblem, task: &Task) -> Vec<Tour> {
    let (mut tours, _) = phases::run(subproblem, task);
    while let Some(swapped) = swap_back(task, &tours) {
        tours = swapped;
    }
    keep_order(task.evaluator, tours, &task.start.tours, Cost::ZERO)
}

/// Gives a whole tour to a vehicle that was promised some of it, in exchange for its own, if that is cheaper. While the price
/// of a move is low, routes drift from one vehicle to another that is like it.
fn swap_back(&Task { evaluator, start, .. }: &Task, tours: &[Tour]) -> Option<Vec<Tour>> {
    let problem = evaluator.problem();
    let may_go = |tour: &Tour| {
        let is_held = |id| {
            start.locked_customers.contains(&id)
                || (problem.days > 1 && problem.customers[id].same_vehicle.is_some())
        };
        !start.locks(tour) && problem.vehicles[tour.vehicle].nights == 0 && !tour.customers().any(is_held)
    };
    let charge = |tours: &[Tour; 2]| {
        let verdicts =
            tours.iter().filter(|tour| !tour.calls.is_empty()).map(|tour| evaluator.judge_in_haste(tour));
        verdicts.map(|verdict| verdict.map(|verdict| verdict.cost + verdict.surcharge)).sum::<Option<Cost>>()
    };
    let swap = |tour: &Tour, vehicle: VehicleId| {
        let idle = Tour { vehicle, day: tour.day, calls: Vec::new() };
        let before = [tour.clone(), counterpart(tours, &idle).cloned().unwrap_or(idle)];
        let after = [0, 1].map(|own| Tour { vehicle: before[1 - own].vehicle, ..before[own].clone() });
        (before.iter().all(may_go) && charge(&after)? < charge(&before)?).then(|| {
            let others = tours.iter().filter(|other| !before.contains(other)).cloned();
            others.chain(after).filter(|tour| !tour.calls.is_empty()).collect()
        })
    };
    tours.iter().find_map(|tour| {
        let promised = tour
            .customers()
            .flat_map(|id| &problem.customers[id].promises)
            .filter_map(|promise| promise.vehicle);
        promised.unique().filter(|&vehicle| vehicle != tour.vehicle).find_map(|vehicle| swap(tour, vehicle))
    })
}

fn counterpart<'a>(tours: &'a [Tour], tour: &Tour) -> Option<&'a Tour> {
    tours.iter().find(|other| (other.vehicle, other.day) == (tour.vehicle, tour.day))
}

/// Gives each tour that has the same visits as before its old order back, unless the new one gains more than `least_gain`.
fn keep_order(evaluator: &Evaluator, tours: Vec<Tour>, before: &[Tour], least_gain: Cost) -> Vec<Tour> {
    let visits = |tour: &Tour| {
        let visit = |&call: &Call| {
            if let Call::Visit { customer, day, shares } = call {
                Some((customer, day, shares.0))
            } else {
                None
            }
        };
        tour.calls.iter().filter_map(visit).sorted().collect_vec()
    };
    let restored = |tour: &Tour| {
        let old = counterpart(before, tour).filter(|&old| old != tour && visits(old) == visits(tour))?;
        let (was, is) = evaluator.judge(old).zip(evaluator.judge(tour))?;
        (was.nights <= is.nights && was.cost - is.cost <= least_gain).then(|| old.clone())
    };
    tours.into_iter().map(|tour| restored(&tour).unwrap_or(tour)).collect()
}
