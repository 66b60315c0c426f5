//! The solvers. They see a problem and its matrices, never a map or a file.

#[cfg(test)]
pub(crate) mod brute_force;
mod budget;
mod classic;
mod exact;
mod method;
mod relaxed;
mod search;
mod task;

use crate::model::Tour;
pub(crate) use budget::Budget;
pub use method::Method;
pub(crate) use relaxed::share_for_bound;
pub(crate) use task::{Answer, Snapshot, Start, Task, Watcher};

/// The method must [admit](Method::admit) the problem. Runs on the threads of the current rayon pool.
pub(crate) fn solve(method: Method, task: &Task) -> Answer {
    match method {
        Method::Search => search::solve(task),
        _ if method.is_exact() => exact::solve(method, task),
        _ => Answer { tours: classic::solve(method, task), ..Answer::default() },
    }
}

/// Says how far from optimal some tours can be, and improves them if it can.
pub(crate) fn bound(task: &Task, tours: Vec<Tour>) -> Answer {
    if !exact::can_bound(task.evaluator) {
        return relaxed::bound(task, tours);
    }
    // A proof that runs out of time may have got less far than the relaxation.
    let mut proof = exact::bound(&Task { budget: &task.budget.part(0.8), ..*task }, tours);
    if let Some(rough) = (!proof.proven_optimal).then(|| relaxed::bound(task, proof.tours.clone()))
        && proof.lower_bound.is_some_and(|own| rough.lower_bound > Some(own))
    {
        (proof.lower_bound, proof.notes) = (rough.lower_bound, rough.notes);
    }
    proof
}
