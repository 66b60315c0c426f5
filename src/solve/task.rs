//! What a solver is given, and what it gives back.

use std::collections::HashMap;

use super::budget::Budget;
use crate::model::{ApproachId, Cost, CustomerId, Day, Tour, VehicleId};
use crate::schedule::Evaluator;

pub(super) type Random = rand::rngs::Xoshiro256PlusPlus;

/// Routes to begin from, and what must stay as it is.
#[derive(Clone, Debug, Default)]
pub(crate) struct Start {
    pub tours: Vec<Tour>,
    /// Indices into `tours`.
    pub locked_tours: Vec<usize>,
    pub locked_customers: Vec<CustomerId>,
    /// Under strict prices on changes: those who need a place, or a better one. Changes are made only around them.
    pub focus: Option<Vec<CustomerId>>,
    /// Some stop is late, and might be less so.
    pub is_behind: bool,
    /// Those with which the tours were last found to keep their rules.
    pub approaches: HashMap<(VehicleId, Day, CustomerId), ApproachId>,
}

impl Start {
    /// Other tours, with the same locks.
    pub fn with_tours(&self, tours: Vec<Tour>) -> Self {
        let locked_tours = (0..tours.len()).filter(|&index| self.locks(&tours[index])).collect();
        Self { tours, locked_tours, ..self.clone() }
    }

    /// Whether the route of this vehicle on this day is to stay as it is.
    pub fn locks(&self, tour: &Tour) -> bool {
        self.locked_tours
            .iter()
            .any(|&locked| (self.tours[locked].vehicle, self.tours[locked].day) == (tour.vehicle, tour.day))
    }
}

pub(crate) struct Task<'a> {
    pub evaluator: &'a Evaluator,
    pub start: &'a Start,
    pub budget: &'a Budget,
    pub seed: u64,
    pub watch: Option<Watcher<'a>>,
}

/// Is shown the best plan so far, a few times a second at most.
pub(crate) type Watcher<'a> = &'a (dyn Fn(Snapshot) + Sync);

pub(crate) struct Snapshot<'a> {
    /// The share of the budget, from 0 to 1.
    pub spent: f64,
    pub routes: usize,
    /// As the objective counts it.
    pub cost: Cost,
    /// The customers without a visit, and their priorities added up. A plan may get dearer as these fall.
    pub left_out: usize,
    pub priority_left_out: u64,
    /// If they have changed since the last snapshot.
    pub tours: Option<&'a [Tour]>,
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
