//! What a step does for groups that are tied to others.

use rand::RngExt;

use super::Worker;
use crate::model::Site;
use crate::solve::search::ruin::remove_groups;

impl Worker<'_> {
    /// One that is taken out alone can only go back where its clan is, so a small clan is mostly taken whole.
    pub(super) fn gather_clans(&mut self) {
        let (data, parameters) = (self.solution.data, &self.solution.data.parameters);
        self.inserter.ties_loosely = self.inserter.random.random_bool(parameters.loose_ties_rate);
        let mut seen: Vec<Site> = Vec::new();
        for lead in [&self.pending[..], &self.retried].concat() {
            let Some(ties) = &data.clients[lead].ties else { continue };
            let chance = (parameters.clan_size / ties.clan.len() as f64).min(parameters.whole_clan_rate);
            let is_whole = !seen.contains(&ties.clan[0]) && self.inserter.random.random_bool(chance);
            seen.push(ties.clan[0]);
            for &other in if is_whole { &ties.clan[..] } else { &ties.ancestors } {
                if self.pending.contains(&other) || self.retried.contains(&other) {
                    continue;
                }
                if !self.solution.is_served(other) {
                    self.retried
                        .extend((self.may_retry[other] || self.waiting.contains(&other)).then_some(other));
                } else if is_whole && self.solution.may_remove(other) {
                    remove_groups(&mut self.solution, &[other]);
                    self.pending.push(other);
                }
            }
        }
    }

    /// Whether a pending group follows one that is left out, and will stay so.
    pub(super) fn is_orphan(&self, index: usize) -> bool {
        let is_out =
            |&other: &Site| !self.solution.is_served(other) && !self.pending[index..].contains(&other);
        self.solution.data.clients[self.pending[index]]
            .ties
            .iter()
            .flat_map(|ties| &ties.ancestors)
            .any(is_out)
    }

    /// Whether an optional group must go in at any price, for the sake of one that follows it.
    pub(super) fn is_needed(&self, index: usize) -> bool {
        let clients = &self.solution.data.clients;
        let needs = |&other: &Site| {
            self.solution.is_served(other)
                || (clients[other].skip_cost.is_none() && self.pending[index..].contains(&other))
        };
        clients[self.pending[index]].ties.iter().flat_map(|ties| &ties.descendants).any(needs)
    }

    pub(super) fn ties_hold(&self, leads: &[Site]) -> bool {
        let data = self.solution.data;
        let holds = |&lead: &Site| {
            data.clients[lead].ties.as_ref().is_none_or(|ties| ties.hold(&self.solution, lead))
        };
        !data.has_ties || leads.iter().all(holds)
    }

    /// A group whose ties are broken, and that is not locked if there is a choice.
    pub(super) fn stray(&self) -> Option<Site> {
        let clients = self.solution.data.clients.iter_enumerated().filter(|_| self.solution.data.has_ties);
        let strays = clients.filter(|(site, client)| {
            client.ties.as_ref().is_some_and(|ties| !ties.are_met(&self.solution, *site))
        });
        strays.max_by_key(|(_, client)| !client.is_locked).map(|(site, _)| site)
    }
}
