//! The exact methods of sections 3.1 and 3.2 of the paper, and `prove`.
//!
//! They rank plans by one number, a [`Value`], in which a customer left out outweighs any number of
//! vehicles, and under `--objective fleet` a vehicle outweighs any cost.

mod bounds;
mod catalogue;
mod dp;
mod master;
mod model;
mod partition;
mod path;
mod prove;
mod simplex;
mod tour;
mod tree;

use self::model::{Model, Pick};
use super::method::{MOST_FOR_EXACT, other_goals, rule_beyond, several_days, several_depots};
use super::{Answer, Method, Task, classic, search};
use crate::model::{Load, Tour};
use crate::schedule::{Evaluator, Support};

/// A set of customers, a bit for each.
type Set = u128;
type Value = i128;

/// What an exact method may keep, in bytes.
const MEMORY_LIMIT: usize = 1 << 30;

fn members(mut set: Set) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        member
    })
}

fn vehicles_for(demand: Load, capacity: Load) -> usize {
    (demand.0.max(0) as usize).div_ceil(capacity.0.max(1) as usize)
}

/// Why a method did not finish.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stopped {
    Time,
    Memory,
}

/// The best plan so far, and how good a plan could still be.
struct Proof {
    best: Vec<Pick>,
    value: Value,
    bound: Value,
    notes: Vec<String>,
}

impl Proof {
    fn offer(&mut self, model: &Model, picks: &[Pick]) {
        if model.value(picks) < self.value {
            (self.best, self.value) = (picks.to_vec(), model.value(picks));
        }
    }
}

pub(super) fn solve(method: Method, task: &Task) -> Answer {
    let problem = task.evaluator.problem();
    // The paper's methods take their first plan from the paper's heuristics.
    let tours = if method == Method::Prove {
        let (mut budget, size) = (task.budget.part(0.1), problem.customers.len() as u64);
        budget.iterations = budget.iterations.or((size <= 25).then(|| 60 * size * size));
        search::solve(&Task { budget: &budget, ..*task }).tours
    } else {
        let first = if several_depots(problem).is_none() { Method::LinKernighan } else { Method::Savings };
        classic::solve(first, &Task { budget: &task.budget.part(0.15), ..*task })
    };
    improve(method, task, tours, true)
}

pub(super) fn can_bound(evaluator: &Evaluator) -> bool {
    rule_beyond(evaluator, Support::Bound).or(several_days(evaluator.problem())).is_none()
        && evaluator.problem().customers.len() <= MOST_FOR_EXACT
}

pub(super) fn bound(task: &Task, tours: Vec<Tour>) -> Answer {
    let problem = task.evaluator.problem();
    let relaxed = rule_beyond(task.evaluator, Support::Exact).or(other_goals(problem, task.start));
    let mut answer = improve(Method::Prove, task, tours, relaxed.is_none());
    answer.notes.extend(
        relaxed.map(|feature| format!("the bound leaves {feature} aside, so it is valid but may be loose")),
    );
    answer
}

/// `is_whole` is false if the model leaves out some of the problem, so that its plans cannot be used.
fn improve(method: Method, task: &Task, tours: Vec<Tour>, is_whole: bool) -> Answer {
    let model = Model::new(task.evaluator, task.budget);
    let (given, bound) = (model.picks(&tours), bounds::by_spanning_forest(&model, model.everyone(), 0));
    let given_value = model.value(&given);
    let mut proof = Proof { best: given.clone(), value: given_value, bound, notes: Vec::new() };
    match if model.size == 0 { Ok(()) } else { run(method, &model, &mut proof) } {
        Ok(()) => proof.bound = proof.value,
        Err(Stopped::Time) => proof.notes.push("the proof ran out of time".to_owned()),
        Err(Stopped::Memory) => {
            proof.notes.push(format!("the proof would need more than {} MB", MEMORY_LIMIT >> 20))
        }
    }
    let is_improved = is_whole && proof.value < given_value;
    let (picks, value) = if is_improved { (&proof.best, proof.value) } else { (&given, given_value) };
    Answer {
        lower_bound: (value < Value::MAX).then(|| model.cost_bound(proof.bound.min(value), picks)),
        proven_optimal: proof.bound >= value && value < Value::MAX && (is_whole || model.serves_all(picks)),
        tours: if is_improved { model.tours(picks) } else { tours },
        notes: proof.notes,
        ..Answer::default()
    }
}

fn run(method: Method, model: &Model, proof: &mut Proof) -> Result<(), Stopped> {
    match method {
        Method::Partition => partition::solve(model, catalogue::every_route(model)?, Vec::new(), proof),
        Method::Dp => dp::solve(model, proof),
        Method::Tree => tree::solve(model, proof),
        Method::TourExact => tour::solve(model, proof),
        _ => prove::solve(model, proof),
    }
}

#[cfg(test)]
mod tests;
