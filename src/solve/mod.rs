//! The solvers. They see a problem and its matrices, never a map or a file.

#[cfg(test)]
pub(crate) mod brute_force;
mod budget;
mod search;

pub(crate) use budget::Budget;

use crate::model::{Cost, Instance, Tour};

/// How routes are found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Method {
    /// Ruin and recreate. Takes every problem.
    #[default]
    Search,
}

impl std::fmt::Display for Method {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        clap::ValueEnum::to_possible_value(self).map_or(Ok(()), |value| f.pad(value.get_name()))
    }
}

/// Routes to begin from, and what must stay as it is.
#[derive(Clone, Debug, Default)]
pub(crate) struct Start {
    pub tours: Vec<Tour>,
    /// Indices into `tours`.
    pub locked_tours: Vec<usize>,
    pub locked_customers: Vec<usize>,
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
}

/// Runs on the threads of the current rayon pool.
pub(crate) fn solve(method: Method, task: &Task) -> Answer {
    match method {
        Method::Search => search::solve(task),
    }
}
