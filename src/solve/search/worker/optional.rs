//! Chooses which optional stops to serve. One goes in where that costs less than leaving it out. Some pay
//! only together, so now and then a step is generous to them, or gives up a whole route.

use rand::RngExt;

use super::Worker;
use crate::model::{Cost, Site};
use crate::solve::search::ruin::remove_string;

impl Worker<'_> {
    pub(super) fn skip_cost(&self, leads: &[Site]) -> Cost {
        leads.iter().filter_map(|&lead| self.solution.data.clients[lead].skip_cost).sum()
    }

    /// Takes the optional out, and keeps them out until told otherwise.
    pub fn hold_back_optional(&mut self) {
        self.holds_back_optional = true;
        let data = self.solution.data;
        let leaves = |&site: &Site| data.clients[site].lead == site && self.is_held_back(site);
        self.give_up(&data.customers.iter().copied().filter(leaves).collect::<Vec<_>>());
    }

    /// One that another must follow may be needed.
    pub(super) fn is_held_back(&self, lead: Site) -> bool {
        let client = &self.solution.data.clients[lead];
        self.holds_back_optional
            && client.skip_cost.is_some()
            && client.ties.as_ref().is_none_or(|ties| ties.descendants.is_empty())
    }

    /// Gives the skipped stops nearest to the ruin another try.
    pub(super) fn retry_skipped(&mut self, seed: Site) {
        let (data, random) = (self.solution.data, &mut self.inserter.random);
        let mut left = random.random_range(1..=data.parameters.most_skipped_retried);
        for site in std::iter::once(seed).chain(data.neighbours.of(seed).iter().copied()) {
            let lead = data.clients[site].lead;
            if self.may_retry[lead]
                && !self.solution.is_served(lead)
                && (site == seed || random.random_bool(data.parameters.skipped_retry_rate))
                && !self.pending.contains(&lead)
                && !self.retried.contains(&lead)
            {
                self.retried.push(lead);
                left -= 1;
                if left == 0 {
                    return;
                }
            }
        }
    }

    /// Empties the seed's route, if all its stops are optional and it barely pays.
    pub(super) fn give_up_route(&mut self, seed: Site) {
        let solution = &mut self.solution;
        let Some((_, slot)) = solution.visits_of(seed).find(|&(_, slot)| !solution.is_barred[slot]) else {
            return;
        };
        let earned: Option<Cost> = solution.clients_of(slot).map(|client| client.skip_cost).sum();
        let end = solution.routes[slot].nodes.len() - 1;
        let enough = solution.charge(slot).0 as f64 * solution.data.parameters.safe_earnings;
        if earned.is_some_and(|earned| (earned.0 as f64) < enough) {
            remove_string(solution, slot, [1..end, end..end], &mut self.pending);
        }
    }

    /// How many of a step's first stops go in at any price, and how many times their own the others may cost.
    pub(super) fn draw_generosity(&mut self) -> (usize, f64) {
        let (parameters, random) = (&self.solution.data.parameters, &mut self.inserter.random);
        let forced = usize::from(random.random_bool(parameters.forcing_rate));
        let is_generous = random.random_bool(parameters.generous_rate);
        (forced, if is_generous { random.random_range(1.0..parameters.most_generosity) } else { 1.0 })
    }
}
