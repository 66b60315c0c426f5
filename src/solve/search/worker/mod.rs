//! One thread's solution, and the changes made to it between steps.

mod lunch;
mod optional;
mod repack;
mod step;
mod tied;

use itertools::Itertools;
use rand::SeedableRng;

use super::data::SearchData;
use super::detour::serve_by_detour;
use super::insert::{Inserter, Scope};
use super::penalty::Penalty;
use super::penalty_manager::{PenaltyManager, Quota};
use super::record::Record;
use super::ruin::remove_groups;
use super::solution::{Score, Solution};
use super::vehicle_type::SlotId;
use crate::model::{Cost, IndexVec, Site, index_vec};
use crate::schedule::Node;
use crate::solve::task::Random;

/// When a step is kept.
#[derive(Clone, Copy, Debug)]
pub(super) enum Acceptance {
    /// If it serves more, or as many at a cost that the temperature forgives.
    Anneal { temperature: f64 },
    /// The same, but anyone may be left out at a price, which rises for as long as they are.
    Squeeze { temperature: f64 },
}

pub(super) struct Worker<'a> {
    pub solution: Solution<'a>,
    pub score: Score,
    pub record: Record,
    /// The leads of the unserved groups that this worker may try to serve, the optional aside.
    pub waiting: Vec<Site>,
    /// The leads of the optional groups that it may serve, if they are skipped.
    may_retry: IndexVec<Site, bool>,
    /// Whether it leaves the optional out, so that they take no room from anyone else.
    pub holds_back_optional: bool,
    /// What all the skipped cost.
    skipping: Cost,
    /// Where a ruin may begin.
    pub seeds: Vec<Site>,
    /// For how many steps of a squeeze each has been left out.
    absences: IndexVec<Site, u64>,
    pub penalty_manager: PenaltyManager,
    pub inserter: Inserter,
    pending: Vec<Site>,
    keys: Vec<(i64, Site)>,
    retried: Vec<Site>,
    failed: Vec<Site>,
}

impl<'a> Worker<'a> {
    pub fn new(data: &'a SearchData<'a>, seed: u64) -> Self {
        let solution = Solution::empty(data);
        Self {
            record: Record::of(&solution, Score::default()),
            solution,
            score: Score::default(),
            waiting: Vec::new(),
            may_retry: index_vec![false; data.clients.len()],
            holds_back_optional: false,
            skipping: Cost::ZERO,
            seeds: data.customers.clone(),
            absences: index_vec![0; data.clients.len()],
            penalty_manager: PenaltyManager::new(&data.parameters),
            inserter: Inserter::new(data, Random::seed_from_u64(seed)),
            pending: Vec::new(),
            keys: Vec::new(),
            retried: Vec::new(),
            failed: Vec::new(),
        }
    }

    #[inline]
    fn commit(&mut self) {
        self.solution.touched.iter().for_each(|&slot| self.record.note_change(slot));
        self.solution.commit();
    }

    /// After any change made from outside a step: finds who is unserved, and starts a new record.
    pub fn take_stock(&mut self) {
        self.commit();
        let data = self.solution.data;
        self.waiting = self.left_out();
        self.skipping = self.skip_cost(&self.waiting);
        self.waiting.retain(|&lead| data.clients[lead].skip_cost.is_none());
        let may_retry = |site: Site| data.clients[site].skip_cost.is_some() && !self.is_held_back(site);
        self.may_retry = data.clients.indices().map(may_retry).collect();
        self.score = self.solution.score(self.worth(&self.waiting), self.skipping);
        self.record.catch_up(&self.solution, self.score);
    }

    /// The leads of all groups without a visit.
    pub fn left_out(&self) -> Vec<Site> {
        let data = self.solution.data;
        let leads = data.customers.iter().copied().filter(|&site| data.clients[site].lead == site);
        leads.filter(|&lead| !self.solution.is_served(lead)).collect()
    }

    /// Adapts the penalties so that about a quota of the routes pay one. `None` allows no excess.
    pub fn adapt_penalties(&mut self, quota: Option<Quota>) {
        let mut penalties = index_vec![Penalty::default(); self.solution.routes.len()];
        if let Some(quota) = quota {
            self.penalty_manager.adapt(&self.solution, quota);
            penalties =
                self.penalty_manager.penalties(&self.solution, self.solution.data.parameters.largest_penalty);
        }
        self.inserter.pegs = quota.is_some() && self.solution.data.may_peg;
        self.solution.set_penalties(penalties);
        self.score = self.solution.score(self.score.unserved, self.skipping);
    }

    /// Gives each slot these calls. The worker must then take stock.
    pub fn load(&mut self, calls: &IndexVec<SlotId, Vec<Node>>) {
        let differs = |&slot: &SlotId| self.solution.routes[slot].calls() != calls[slot];
        let changed: Vec<SlotId> = calls.indices().filter(differs).collect();
        changed.iter().for_each(|&slot| self.solution.replace(slot, &[]));
        changed.iter().for_each(|&slot| self.solution.replace(slot, &calls[slot]));
    }

    /// Puts it on some routes, with the whole problem to itself.
    pub fn begin_at(&mut self, calls: &IndexVec<SlotId, Vec<Node>>) {
        self.solution.bar_locked();
        self.seeds.clone_from(&self.solution.data.customers);
        self.load(calls);
        self.take_stock();
    }

    /// Until the penalties are next adapted, hardly any excess is too large to be considered.
    pub fn tolerate_excess(&mut self) {
        let largest = self.solution.data.parameters.largest_forced_penalty;
        self.solution.set_penalties(self.penalty_manager.penalties(&self.solution, largest));
        self.inserter.pegs = self.solution.data.may_peg;
    }

    /// Limits it to its own slots, and to the unserved whose nearest served neighbour it `takes`.
    pub fn confine(&mut self, owns: impl Fn(SlotId) -> bool, takes: impl Fn(Option<SlotId>) -> bool) {
        let (data, solution) = (self.solution.data, &mut self.solution);
        self.seeds.clear();
        solution.bar(|slot| !owns(slot));
        let calls =
            data.slots.indices().filter(|&slot| owns(slot)).flat_map(|slot| solution.routes[slot].calls());
        self.seeds.extend(calls.filter(|node| node.is_visit()).map(|node| node.site));
        // All the unserved of a clan go to one worker, or two could serve them apart.
        let nearest_slot = |lead: Site| {
            let clan = data.clients[lead].ties.as_ref().map_or(&[][..], |ties| &ties.clan);
            let near = data.neighbours.of(data.head_of_clan(lead));
            clan.iter().chain(near).find_map(|&other| solution.visits_of(other).next())
        };
        self.waiting.retain(|&lead| takes(nearest_slot(lead).map(|(_, slot)| slot)));
        for &lead in
            data.customers.iter().filter(|&&site| data.has_optional && self.may_retry[site]).collect_vec()
        {
            let own = solution.visits_of(lead).next();
            self.may_retry[lead] =
                own.or_else(|| nearest_slot(lead)).map_or_else(|| takes(None), |(_, slot)| owns(slot));
            self.seeds.extend((own.is_none() && self.may_retry[lead]).then_some(lead));
        }
    }

    /// Serves as many as fit and pay, the most important and the furthest first.
    pub fn fill(&mut self, scope: impl Fn() -> Scope) {
        // An insertion that fails must undo only itself.
        self.commit();
        let clients = &self.solution.data.clients;
        self.inserter.draws_days = false;
        self.pending = self.left_out();
        let depth = |lead: Site| clients[lead].ties.as_ref().map_or(0, |ties| ties.ancestors.len());
        self.pending.sort_by_key(|&lead| (depth(lead), -clients[lead].worth, clients[lead].sort_keys[1]));
        for index in 0..self.pending.len() {
            let most = clients[self.pending[index]].skip_cost.filter(|_| !self.is_needed(index));
            if self.serve(index, scope(), most)
                && self.solution.is_allowed()
                && self.ties_hold(&self.pending[index..=index])
            {
                self.commit();
            } else {
                self.solution.roll_back(&self.pending[index..=index]);
            }
        }
        self.take_stock();
    }

    /// Leaves out customers of the changed routes, the unlocked first, until those keep the rules.
    pub fn shed(&mut self) {
        let misfit = |solution: &Solution| {
            let &slot = solution.touched.iter().find(|&&slot| !solution.routes[slot].is_feasible())?;
            solution.clients_of(slot).max_by_key(|client| !client.is_locked).map(|client| client.lead)
        };
        while let Some(lead) = misfit(&self.solution).or_else(|| self.stray()) {
            remove_groups(&mut self.solution, &[lead]);
        }
    }

    /// Leaves out everyone on a route. Taking a group out of it can break its other routes too.
    pub fn dissolve(&mut self, slot: SlotId) {
        let leads: Vec<Site> = self.solution.clients_of(slot).map(|client| client.lead).collect();
        remove_groups(&mut self.solution, &leads);
        self.shed();
    }

    /// Leaves some groups out, and does not try them again until it next takes stock.
    pub fn give_up(&mut self, leads: &[Site]) {
        remove_groups(&mut self.solution, leads);
        self.shed();
        self.take_stock();
        self.waiting.retain(|lead| !leads.contains(lead));
    }

    #[inline]
    fn worth(&self, leads: &[Site]) -> i64 {
        leads.iter().map(|&lead| self.solution.data.clients[lead].worth).sum()
    }

    /// Inserts one of the pending groups, in a route of its own if routes are otherwise going to be too few.
    #[inline]
    fn serve(&mut self, index: usize, scope: Scope, most: Option<Cost>) -> bool {
        if self.solution.data.has_ties && self.is_orphan(index) {
            return false;
        }
        let (solution, lead, later) = (&mut self.solution, self.pending[index], &self.pending[index + 1..]);
        let has_detours = solution.data.has_detours;
        (has_detours && solution.is_served(lead))
            || (solution.routes_missing() > later.len()
                && self.inserter.insert(solution, lead, Scope::NewRoute(None), None))
            || self.inserter.insert(solution, lead, scope, most)
            || (has_detours
                && solution.data.clients[lead].skip_cost.is_none()
                && serve_by_detour(solution, lead, later))
    }
}
