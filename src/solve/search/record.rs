//! The best routes seen, kept up to date by copying only those that have changed.

use super::data::SearchData;
use super::solution::{Score, Solution};
use super::vehicle_type::SlotId;
use crate::model::{IndexVec, Tour, index_vec};
use crate::schedule::Node;

#[derive(Clone)]
pub(super) struct Record {
    pub score: Score,
    pub calls: IndexVec<SlotId, Vec<Node>>,
    /// The slots in which the working solution may differ.
    stale: Vec<SlotId>,
    is_stale: IndexVec<SlotId, bool>,
}

impl Record {
    pub fn of(solution: &Solution, score: Score) -> Self {
        let is_stale = index_vec![false; solution.routes.len()];
        Self { score, calls: solution.calls(), stale: Vec::new(), is_stale }
    }

    #[inline]
    pub fn note_change(&mut self, slot: SlotId) {
        if !std::mem::replace(&mut self.is_stale[slot], true) {
            self.stale.push(slot);
        }
    }

    pub fn catch_up(&mut self, solution: &Solution, score: Score) {
        self.score = score;
        for slot in self.stale.drain(..) {
            self.is_stale[slot] = false;
            solution.routes[slot].calls().clone_into(&mut self.calls[slot]);
        }
    }

    pub fn take_if_better(&mut self, score: Score, calls: &IndexVec<SlotId, Vec<Node>>) -> bool {
        let is_better = score < self.score;
        if is_better {
            self.score = score;
            self.calls.clone_from(calls);
        }
        is_better
    }

    pub fn tours(&self, data: &SearchData) -> Vec<Tour> {
        let tour = |(slot, calls): (SlotId, &Vec<Node>)| {
            let shift = data.shift_of(slot);
            let calls = calls.iter().map(|node| data.subproblem.original(shift.call(node))).collect();
            Tour { vehicle: data.slots[slot].vehicle, day: shift.day, calls }
        };
        self.calls.iter_enumerated().filter(|(_, calls)| !calls.is_empty()).map(tour).collect()
    }
}
