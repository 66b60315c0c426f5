//! The best routes seen, kept up to date by copying only those that have changed.

use super::{Score, Solution, Stop};
use crate::model::Tour;
use crate::solve::search::setup::Setup;
use crate::solve::search::timing::Timing;

#[derive(Clone)]
pub(crate) struct Record {
    pub score: Score,
    /// By slot.
    pub calls: Vec<Vec<Stop>>,
    /// The slots in which the working solution may differ.
    stale: Vec<usize>,
    is_stale: Vec<bool>,
}

impl Record {
    pub fn of<T: Timing>(solution: &Solution<T>, score: Score) -> Self {
        Self {
            score,
            calls: solution.calls(),
            stale: Vec::new(),
            is_stale: vec![false; solution.routes.len()],
        }
    }

    #[inline]
    pub fn note_change(&mut self, slot: usize) {
        if !std::mem::replace(&mut self.is_stale[slot], true) {
            self.stale.push(slot);
        }
    }

    pub fn catch_up<T: Timing>(&mut self, solution: &Solution<T>, score: Score) {
        self.score = score;
        for slot in self.stale.drain(..) {
            self.is_stale[slot] = false;
            solution.routes[slot].calls().clone_into(&mut self.calls[slot]);
        }
    }

    pub fn tours(&self, setup: &Setup) -> Vec<Tour> {
        let tour = |(slot, calls): (usize, &Vec<Stop>)| Tour {
            vehicle: setup.slots[slot].vehicle,
            day: setup.kind_of(slot).day,
            calls: calls.iter().map(|stop| setup.call(stop.node, stop.day)).collect(),
        };
        self.calls.iter().enumerate().filter(|(_, calls)| !calls.is_empty()).map(tour).collect()
    }
}
