//! Mends a plan that has been handed out, with as few changes as will do.
//!
//! First those who need a place are put in while everyone else stands still. Only if that leaves someone out, or late,
//! may the others move, at a price that nothing but serving more can pay.

use itertools::Itertools;

use super::phases;
use super::solution::Score;
use super::subproblem::Subproblem;
use crate::model::{Call, Cost, CustomerId, Tour};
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

fn counterpart<'a>(tours: &'a [Tour], tour: &Tour) -> Option<&'a Tour> {
    tours.iter().find(|other| (other.vehicle, other.day) == (tour.vehicle, tour.day))
}

/// Gives each tour that has the same visits as before its old order back, unless the new one gains more than `least_gain`.
pub(super) fn keep_order(
    evaluator: &Evaluator,
    tours: Vec<Tour>,
    before: &[Tour],
    least_gain: Cost,
) -> Vec<Tour> {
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
