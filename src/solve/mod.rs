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
    if exact::can_bound(task.evaluator) { exact::bound(task, tours) } else { relaxed::bound(task, tours) }
}
