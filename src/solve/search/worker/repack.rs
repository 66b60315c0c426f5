//! Empties a vehicle and fills it afresh from all who wait. Short strings can neither make room for one
//! large order that is worth more than many small ones, nor fill the room that it leaves.

use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::Worker;
use crate::model::Site;
use crate::solve::search::ruin::remove_string;

impl Worker<'_> {
    /// Leaves those to be inserted in `pending`, in their order.
    pub(super) fn repack(&mut self) {
        let (solution, random) = (&mut self.solution, &mut self.inserter.random);
        let (data, clients) = (solution.data, &solution.data.clients);
        if let Some(chosen) = solution.used_slots().filter(|&slot| !solution.is_barred[slot]).choose(random) {
            // A customer with several visits needs room on several days.
            for &slot in data.slot_of[data.slots[chosen].vehicle].iter().flatten() {
                let end = solution.routes[slot].nodes.len() - 1;
                if end > 1 && !solution.is_barred[slot] && (slot == chosen || random.random()) {
                    remove_string(solution, slot, [1..end, end..end], &mut self.pending);
                }
            }
        }
        self.retried.extend(self.waiting.sample(random, data.parameters.most_repacked));
        let worth_per_load =
            |lead: Site| clients[lead].worth as f64 / (1 - clients[lead].sort_keys[0]) as f64;
        self.pending.splice(..0, self.retried.iter().copied());
        match random.random_range(0..3) {
            0 => self.pending.sort_by_key(|&lead| -clients[lead].worth),
            1 => self.pending.sort_by(|&a, &b| worth_per_load(b).total_cmp(&worth_per_load(a))),
            _ => self.pending[..self.retried.len()].sort_by_key(|&lead| clients[lead].sort_keys[2]),
        }
    }
}
