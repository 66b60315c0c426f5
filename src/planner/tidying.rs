//! Weighs the changes that make a finished plan neater, which are made only if they cost nothing.

use std::collections::BTreeMap;
use std::time::Instant;

use crate::model::{Cost, CustomerId, Tour};
use crate::schedule::{Evaluator, Verdict};
use crate::solve::Start;

/// Some of a plan's tours as they would be, by their index.
pub(super) type Changed = BTreeMap<usize, Tour>;

#[derive(Clone, Copy)]
pub(super) struct Tidying<'a> {
    /// With every approach still open.
    pub evaluator: &'a Evaluator,
    pub start: &'a Start,
    /// After this, tours whose rules read the clock are left as they are: each takes milliseconds to time.
    pub until: Option<Instant>,
}

impl Tidying<'_> {
    /// One who has been told a time is not moved for tidiness.
    pub fn holds(&self, customer: CustomerId) -> bool {
        self.start.locked_customers.contains(&customer)
            || !self.evaluator.problem().customers[customer].promises.is_empty()
    }

    /// Whether a change breaks nothing, keeps each tour's nights, and adds no more than `most`.
    pub fn is_free(&self, tours: &[Tour], changed: &Changed, most: Cost) -> bool {
        let evaluator = self.evaluator;
        // A stop that moves may be approached from another side, and so may its neighbours.
        let as_driven = |tour: &Tour| {
            let mut course = evaluator.course(tour);
            course.choose(|_| None);
            course.judge()
        };
        let in_haste = |tour: &Tour| {
            let mut course = evaluator.course(tour);
            course.choose_cheapest();
            course.judge_in_haste()
        };
        let passes = |judge: &dyn Fn(&Tour) -> Option<Verdict>| {
            let added = |(&index, tour): (&usize, &Tour)| {
                let new = judge(tour).filter(|_| !tour.calls.is_empty())?;
                let old = judge(&tours[index]).or_else(|| as_driven(&tours[index]))?;
                (new.nights == old.nights).then(|| new.cost + new.surcharge - old.cost - old.surcharge)
            };
            changed.iter().map(added).sum::<Option<Cost>>().is_some_and(|total| total <= most)
        };
        let is_worth_timing = || self.until.is_none_or(|until| Instant::now() < until) && passes(&in_haste);
        (!changed.values().any(|tour| evaluator.is_clocked(tour)) || is_worth_timing()) && passes(&as_driven)
    }
}
