//! The solvers. They see a problem and its matrices, never a map or a file.

#[cfg(test)]
pub(crate) mod brute_force;
mod budget;
mod classic;
mod exact;
mod method;
mod search;

pub(crate) use budget::Budget;
pub(crate) use exact::{admit_bound, bound};
pub use method::Method;

use crate::model::{Cost, CustomerId, Instance, Tour};

/// Routes to begin from, and what must stay as it is.
#[derive(Clone, Debug, Default)]
pub(crate) struct Start {
    pub tours: Vec<Tour>,
    /// Indices into `tours`.
    pub locked_tours: Vec<usize>,
    pub locked_customers: Vec<CustomerId>,
}

impl Start {
    /// Whether the route of this vehicle on this day is to stay as it is.
    pub fn locks(&self, tour: &Tour) -> bool {
        self.locked_tours
            .iter()
            .any(|&locked| (self.tours[locked].vehicle, self.tours[locked].day) == (tour.vehicle, tour.day))
    }
}

pub(crate) struct Task<'a> {
    pub instance: &'a Instance,
    pub start: &'a Start,
    pub budget: &'a Budget,
    pub seed: u64,
    pub watch: Option<Watcher<'a>>,
}

/// Is shown the best plan so far, a few times a second at most.
pub(crate) type Watcher<'a> = &'a (dyn Fn(Glimpse) + Sync);

pub(crate) struct Glimpse<'a> {
    /// The share of the budget, from 0 to 1.
    pub spent: f64,
    pub routes: usize,
    /// As the objective counts it.
    pub cost: Cost,
    /// Makes the tours, if they have changed since the last glimpse.
    pub tours: Option<&'a dyn Fn() -> Vec<Tour>>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Answer {
    pub tours: Vec<Tour>,
    /// What the plan would have cost without `--balance`.
    pub unbalanced_cost: Option<Cost>,
    /// On the cost as the objective counts it.
    pub lower_bound: Option<Cost>,
    pub proven_optimal: bool,
    /// What else the method has to say.
    pub notes: Vec<String>,
}

/// The method must [admit](Method::admit) the problem. Runs on the threads of the current rayon pool.
pub(crate) fn solve(method: Method, task: &Task) -> Answer {
    match method {
        Method::Search => search::solve(task),
        _ if method.is_exact() => exact::solve(method, task),
        _ => Answer { tours: classic::solve(method, task), ..Answer::default() },
    }
}
