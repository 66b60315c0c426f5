//! One thread's solution, and the step that tries to change it.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::cross::cross;
use super::insert::{Inserter, Scope};
use super::ruin::{remove_groups, ruin};
use super::setup::{Node, NodeId};
use super::state::{Record, Score, Solution, Stop, World};
use super::timing::Timing;
use super::{Random, vehicles};
use crate::model::Cost;

/// How many unserved groups get another try in one step.
const MOST_RETRIED: usize = 6;
/// How often a step gives a route to another kind of vehicle, and how often it opens a route
/// whatever that costs. Cheapest insertion alone would rarely do either.
const SHUFFLE_RATE: f64 = 0.03;
const OPENING_RATE: f64 = 0.02;
/// How often ruined routes move to smaller vehicles before they are filled again.
const ECONOMY_RATE: f64 = 0.5;
/// How often a step draws its first customer's visit days by lot.
const WHIM_RATE: f64 = 0.15;
/// How fast fines follow the share of overloaded routes, and how much faster once none is wanted.
const STEERING: f64 = 0.1;
const FINAL_URGENCY: f64 = 3.0;
/// In usual short legs.
const LARGEST_FINE: f64 = 4.0;

/// When a step is kept.
#[derive(Clone, Copy, Debug)]
pub(super) enum Rule {
    /// If it serves more, or as many at a cost that the temperature forgives.
    Anneal { temperature: f64 },
    /// If it leaves out fewer, or only those that have seldom been left out.
    Squeeze,
}

pub(super) struct Worker<'a, T> {
    pub solution: Solution<'a, T>,
    pub score: Score,
    pub record: Record,
    /// The leads of the unserved groups that this worker may try to serve.
    pub waiting: Vec<NodeId>,
    /// Where a ruin may begin.
    pub seeds: Vec<NodeId>,
    /// By node: for how many steps it has been left out.
    absences: Vec<u64>,
    /// The usual cost of a short leg.
    pub leg_cost: f64,
    /// How dear an overload is, relative to the capacity that it saves.
    pub strictness: f64,
    inserter: Inserter<T>,
    pending: Vec<NodeId>,
    keys: Vec<(i64, NodeId)>,
    retried: Vec<NodeId>,
    failed: Vec<NodeId>,
    strays: Vec<NodeId>,
}

impl<'a, T: Timing> Worker<'a, T> {
    /// How often a step begins by crossing two routes, and how many usual legs that may cost.
    const CROSS_RATE: f64 = if T::MATTERS { 0.4 } else { 0.8 };
    const CROSS_TOLERANCE: f64 = if T::MATTERS { 4.0 } else { 0.7 };

    pub fn new(world: &'a World<'a, T>, seed: u64) -> Self {
        let solution = Solution::empty(world);
        let mut worker = Self {
            record: Record::of(&solution, Score::default()),
            solution,
            score: Score::default(),
            waiting: Vec::new(),
            seeds: world.node_ids().collect(),
            absences: vec![0; world.nodes.len()],
            leg_cost: world.usual_leg_cost(),
            strictness: 3.0,
            inserter: Inserter::new(world.slots.len(), Random::seed_from_u64(seed)),
            pending: Vec::new(),
            keys: Vec::new(),
            retried: Vec::new(),
            failed: Vec::new(),
            strays: Vec::new(),
        };
        worker.take_stock();
        worker
    }

    pub fn random(&mut self) -> &mut Random {
        &mut self.inserter.random
    }

    /// After any change made from outside a step: finds who is unserved, and starts a new record.
    pub fn take_stock(&mut self) {
        self.solution.touched.iter().for_each(|&slot| self.record.note_change(slot));
        self.solution.commit();
        let leads = self.solution.world.groups.iter().map(|group| group[0]);
        self.waiting = leads.filter(|&lead| self.solution.visits_of(lead).next().is_none()).collect();
        self.score = self.solution.score(self.worth(&self.waiting));
        self.record.catch_up(&self.solution, self.score);
    }

    /// Steers the fines so that about `share` of the routes are overloaded. `None` allows no overload.
    pub fn steer_fines(&mut self, share: Option<f64>) {
        if let Some(share) = share {
            let (wanted, found) = (share * self.solution.route_count as f64, self.score.overloaded as f64);
            let error = if wanted > 0.0 {
                ((found - wanted) / wanted.max(1.0)).min(1.0)
            } else if found > 0.0 {
                FINAL_URGENCY
            } else {
                -1.0
            };
            self.strictness = (self.strictness * (STEERING * error).exp()).clamp(0.5, 1e4);
        }
        self.solution.set_fines(share.map(|_| self.strictness), LARGEST_FINE * self.leg_cost);
        self.score = self.solution.score(self.score.unserved);
    }

    /// Becomes the solution with these calls in each slot.
    pub fn load(&mut self, calls: &[Vec<Stop>]) {
        let differs = |&slot: &usize| self.solution.routes[slot].calls() != calls[slot];
        let changed: Vec<usize> = (0..calls.len()).filter(differs).collect();
        changed.iter().for_each(|&slot| self.solution.replace(slot, &[]));
        changed.iter().for_each(|&slot| self.solution.replace(slot, &calls[slot]));
        self.take_stock();
    }

    /// Serves as many of the waiting as fit, the most important and the furthest first.
    pub fn fill(&mut self, scope: impl Fn() -> Scope) {
        let world = self.solution.world;
        self.inserter.is_whimsical = false;
        self.waiting.sort_by_key(|&lead| (-world.node(lead).worth, -world.node(lead).from_depot));
        for index in 0..self.waiting.len() {
            let is_served = self.serve(self.waiting[index], self.waiting.len() - index, scope(), None);
            if is_served && self.solution.is_feasible() {
                self.solution.touched.iter().for_each(|&slot| self.record.note_change(slot));
                self.solution.commit();
            } else {
                self.solution.roll_back(world.group_of(self.waiting[index]));
            }
        }
        self.take_stock();
    }

    /// Leaves out everyone on a route, and whoever is then in a route that breaks a rule.
    pub fn dissolve(&mut self, mut slot: usize) {
        let world = self.solution.world;
        loop {
            let visits = self.solution.routes[slot].calls().iter().filter_map(|stop| world.visit(stop.node));
            let leads: Vec<NodeId> = visits.map(|visit| visit.lead).collect();
            remove_groups(&mut self.solution, &leads);
            let Some(&broken) =
                self.solution.touched.iter().find(|&&slot| !self.solution.routes[slot].is_feasible())
            else {
                return;
            };
            slot = broken;
        }
    }

    #[inline]
    fn worth(&self, leads: &[NodeId]) -> i64 {
        leads.iter().map(|&lead| self.solution.world.node(lead).worth).sum()
    }

    /// Inserts one of the `left` groups still to be placed, in a route of its own if routes are
    /// otherwise going to be too few.
    #[inline]
    fn serve(&mut self, lead: NodeId, left: usize, scope: Scope, most: Option<Cost>) -> bool {
        let missing = self
            .solution
            .world
            .route_count
            .map_or(0, |wanted| wanted.saturating_sub(self.solution.route_count));
        (missing >= left && self.inserter.insert(&mut self.solution, lead, Scope::NewRoute(None), most))
            || self.inserter.insert(&mut self.solution, lead, scope, most)
    }

    /// Ruins, recreates, and keeps the result or undoes it.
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
        if !self.solution.is_feasible() {
            return None;
        }
        let mut opening = self.vary_vehicles()?;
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
                        >= Score {
                            cost: Cost::ZERO,
                            overloaded: self.solution.score(0).overloaded,
                            ..self.score
                        });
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
            Some(cost) => score <= Score { cost, overloaded: score.overloaded, ..self.score },
            None => {
                score < self.score
                    || absent(&self.failed, &self.absences) < absent(&self.retried, &self.absences)
            }
        };
        (is_kept && self.solution.is_feasible()).then_some(score)
    }

    /// Now and then changes which vehicles are in use. Returns where the first customer should open
    /// a route, or `None` if the change broke a rule.
    #[inline]
    fn vary_vehicles(&mut self) -> Option<Option<Scope>> {
        let (kinds, random) = (self.solution.world.kinds.len(), &mut self.inserter.random);
        let chance: f64 = random.random();
        if chance < OPENING_RATE {
            return Some(Some(Scope::NewRoute(Some(random.random_range(0..kinds.max(1))))));
        }
        if kinds > 1 && chance < OPENING_RATE + SHUFFLE_RATE {
            return vehicles::shuffle(&mut self.solution, random).then_some(None);
        }
        if kinds > 1 && chance > 1.0 - ECONOMY_RATE {
            vehicles::economise(&mut self.solution);
        }
        Some(None)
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
