//! The solvers. They see a problem and its matrices, never a map or a file.

#[cfg(test)]
pub(crate) mod brute_force;
mod budget;
mod classic;
mod exact;
mod method;
mod search;
mod task;

pub(crate) use budget::Budget;
pub(crate) use exact::{admit_bound, bound};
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
