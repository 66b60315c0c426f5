//! One step of the search: ruin, recreate, and keep the result or undo it.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::{Rule, Worker};
use crate::model::Cost;
use crate::solve::search::cross::cross;
use crate::solve::search::insert::Scope;
use crate::solve::search::ruin::ruin;
use crate::solve::search::setup::{Node, NodeId};
use crate::solve::search::state::Score;
use crate::solve::search::timing::Timing;
use crate::solve::search::vehicles;

/// How many unserved groups get another try in one step.
const MOST_RETRIED: usize = 6;
/// How often a step gives a route to another kind of vehicle, and how often it opens a route
/// whatever that costs. Cheapest insertion alone would rarely do either.
const SHUFFLE_RATE: f64 = 0.03;
const OPENING_RATE: f64 = 0.05;
/// How often ruined routes move to smaller vehicles before they are filled again.
const ECONOMY_RATE: f64 = 0.5;
/// How often a step draws its first customer's visit days by lot.
const WHIM_RATE: f64 = 0.15;

impl<T: Timing> Worker<'_, T> {
    /// How often a step begins by crossing two routes, and how many usual legs that may cost.
    const CROSS_RATE: f64 = if T::MATTERS { 0.4 } else { 0.8 };
    const CROSS_TOLERANCE: f64 = if T::MATTERS { 4.0 } else { 0.7 };

    #[inline]
    pub fn step(&mut self, rule: Rule) {
        let Some(seed) = self.choose_seed() else { return };
        self.pending.clear();
        self.failed.clear();
        let allowance = match rule {
            Rule::Anneal { temperature } => {
                Some(Cost((-temperature * (1.0 - self.random().random::<f64>()).ln()) as i64))
            }
            Rule::Squeeze => None,
        };
        if let Some(allowance) = allowance.filter(|_| self.solution.world.needs.allow_crossing())
            && self.random().random_bool(Self::CROSS_RATE)
        {
            cross(
                &mut self.solution,
                &mut self.inserter.random,
                seed,
                allowance + Cost((self.leg_cost * Self::CROSS_TOLERANCE) as i64),
            );
        }
        ruin(&mut self.solution, &mut self.inserter.random, seed, &mut self.pending);
        if self.solution.world.kinds.len() > 1 && self.random().random_bool(SHUFFLE_RATE) {
            vehicles::shuffle(&mut self.solution, &mut self.inserter.random);
        }
        self.choose_retried(seed);
        self.pending.extend(&self.retried);
        self.order_pending();
        match self.recreate(allowance.map(|allowance| self.score.cost + allowance)) {
            Some(score) => self.keep(score),
            None => self.undo(),
        }
        if matches!(rule, Rule::Squeeze) {
            self.waiting.iter().for_each(|&lead| self.absences[lead as usize] += 1);
        }
    }

    #[inline]
    fn choose_seed(&mut self) -> Option<NodeId> {
        let random = &mut self.inserter.random;
        let helps_waiting = !self.waiting.is_empty() && random.random_bool(0.3);
        (if helps_waiting { &self.waiting } else { &self.seeds }).choose(random).copied()
    }

    /// All the waiting if they are few, else those nearest to the ruin.
    #[inline]
    fn choose_retried(&mut self, seed: NodeId) {
        self.retried.clear();
        if self.waiting.len() <= MOST_RETRIED {
            return self.retried.extend(&self.waiting);
        }
        let world = self.solution.world;
        for node in std::iter::once(seed).chain(world.neighbours.of(seed).iter().copied()) {
            let lead = world.node(node).lead;
            let is_out = self.solution.visits_of(lead).next().is_none()
                && !self.pending.contains(&lead)
                && !self.retried.contains(&lead);
            if is_out && self.inserter.random.random_bool(0.6) && self.waiting.contains(&lead) {
                self.retried.push(lead);
                if self.retried.len() == MOST_RETRIED {
                    return;
                }
            }
        }
    }

    #[inline]
    fn order_pending(&mut self) {
        let (world, random) = (self.solution.world, &mut self.inserter.random);
        let order = random.random_range(0..if T::MATTERS { 17 } else { 11 });
        let mut key = |node: &Node| match order {
            0..4 => random.random::<u32>().into(),
            4..8 => -node.handled.0,
            8..10 => (-node.from_depot).into(),
            10 => node.from_depot.into(),
            11..13 => (node.hours.close - node.hours.open).0,
            13..15 => node.hours.open.0,
            _ => -node.hours.close.0,
        };
        self.keys.clear();
        self.keys.extend(self.pending.iter().map(|&lead| (key(world.node(lead)), lead)));
        // Counting ranks has no branches to mispredict, and so beats sorting a list this short.
        for (index, &(key, lead)) in self.keys.iter().enumerate() {
            let (earlier, later) = self.keys.split_at(index);
            let rank = earlier.iter().filter(|other| other.0 <= key).count()
                + later.iter().filter(|other| other.0 < key).count();
            self.pending[rank] = lead;
        }
        if !self.retried.is_empty() && random.random_bool(0.5) {
            let by_absence = random.random_bool(0.5);
            self.pending
                .sort_by_key(|&lead| (-world.node(lead).worth, by_absence && !self.retried.contains(&lead)));
        }
    }

    /// The new score, or `None` as soon as it is clear that the rule will not keep the step.
    #[inline]
    fn recreate(&mut self, threshold: Option<Cost>) -> Option<Score> {
        let world = self.solution.world;
        if world.needs.vehicle_choice && !self.solution.is_allowed() {
            vehicles::economise(&mut self.solution);
        }
        if !self.solution.is_allowed() {
            return None;
        }
        let mut opening = self.vary_vehicles();
        let (at_stake, mut lost) = (self.worth(&self.retried), 0);
        let absent = |leads: &[NodeId], absences: &[u64]| {
            leads.iter().map(|&lead| absences[lead as usize]).sum::<u64>()
        };
        let only_cost_can_gain = self.score.routes_missing == 0 && self.score.fleet == 0;
        for index in 0..self.pending.len() {
            let (lead, left) = (self.pending[index], self.pending.len() - index);
            let is_last_word = lost == at_stake
                && (only_cost_can_gain
                    || self.solution.score(self.score.unserved)
                        >= Score { cost: Cost::ZERO, fined: self.solution.score(0).fined, ..self.score });
            let most =
                threshold.filter(|_| is_last_word).map(|threshold| threshold - self.solution.cost + Cost(1));
            let scope = if at_stake > 0 { Scope::NearFirst } else { Scope::Near };
            self.inserter.is_whimsical =
                index == 0 && world.problem.days > 1 && self.random().random_bool(WHIM_RATE);
            let has_opened = opening
                .take()
                .is_some_and(|new_route| self.inserter.insert(&mut self.solution, lead, new_route, most));
            if !has_opened && !self.serve(lead, left, scope, most) {
                self.failed.push(lead);
                lost += world.node(lead).worth;
                let is_forgiven =
                    || absent(&self.failed, &self.absences) < absent(&self.retried, &self.absences);
                if lost > at_stake && (threshold.is_some() || !is_forgiven()) {
                    return None;
                }
            }
        }
        if world.kinds.len() > 1 {
            vehicles::economise(&mut self.solution);
        }
        let score = self.solution.score(self.score.unserved - at_stake + lost);
        let is_kept = match threshold {
            Some(cost) => score <= Score { cost, fined: score.fined, ..self.score },
            None => {
                score < self.score
                    || absent(&self.failed, &self.absences) < absent(&self.retried, &self.absences)
            }
        };
        (is_kept && self.solution.is_allowed()).then_some(score)
    }

    /// Now and then changes which vehicles are in use. Returns where the first customer should open
    /// a route.
    #[inline]
    fn vary_vehicles(&mut self) -> Option<Scope> {
        let (kinds, random) = (self.solution.world.kinds.len(), &mut self.inserter.random);
        let chance: f64 = random.random();
        if chance < OPENING_RATE {
            return Some(Scope::NewRoute(Some(random.random_range(0..kinds.max(1)))));
        }
        if kinds > 1 && chance > 1.0 - ECONOMY_RATE {
            vehicles::economise(&mut self.solution);
        }
        None
    }

    #[inline]
    fn keep(&mut self, score: Score) {
        self.solution.touched.iter().for_each(|&slot| self.record.note_change(slot));
        self.solution.commit();
        self.score = score;
        if !(self.retried.is_empty() && self.failed.is_empty()) {
            self.waiting.retain(|lead| !self.retried.contains(lead));
            self.waiting.extend(&self.failed);
        }
        if score < self.record.score {
            self.record.catch_up(&self.solution, score);
        }
    }

    #[inline]
    fn undo(&mut self) {
        let world = self.solution.world;
        let leads = if world.problem.days == 1 { &self.retried } else { &self.pending };
        self.strays.clear();
        self.strays.extend(leads.iter().flat_map(|&lead| world.group_of(lead)));
        self.solution.roll_back(&self.strays);
    }
}
