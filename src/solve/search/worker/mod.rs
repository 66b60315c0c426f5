//! One thread's solution, and the changes made to it between steps.

mod step;

use rand::SeedableRng;

use super::Random;
use super::insert::{Inserter, Scope};
use super::ruin::remove_groups;
use super::setup::NodeId;
use super::state::{Fine, Record, Score, Solution, Stop, World};
use super::steering::Steering;
use super::timing::Timing;
use crate::model::Cost;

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
    pub steering: Steering,
    inserter: Inserter<T>,
    pending: Vec<NodeId>,
    keys: Vec<(i64, NodeId)>,
    retried: Vec<NodeId>,
    failed: Vec<NodeId>,
    strays: Vec<NodeId>,
}

impl<'a, T: Timing> Worker<'a, T> {
    pub fn new(world: &'a World<'a, T>, seed: u64) -> Self {
        let solution = Solution::empty(world);
        let mut worker = Self {
            record: Record::of(&solution, Score::default()),
            steering: Steering::suiting(&solution),
            solution,
            score: Score::default(),
            waiting: Vec::new(),
            seeds: world.node_ids().collect(),
            absences: vec![0; world.nodes.len()],
            leg_cost: world.usual_leg_cost(),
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

    /// Steers the fines so that about `share` of the routes pay one. `None` allows no excess.
    pub fn steer_fines(&mut self, share: Option<f64>) {
        let mut fines = vec![Fine::default(); self.solution.routes.len()];
        if let Some(share) = share {
            self.steering.steer(&self.solution, share);
            fines = self.steering.fines(&self.solution, self.leg_cost);
        }
        self.solution.set_fines(fines);
        self.score = self.solution.score(self.score.unserved);
    }

    /// Gives each slot these calls. The worker must then take stock.
    pub fn load(&mut self, calls: &[Vec<Stop>]) {
        let differs = |&slot: &usize| self.solution.routes[slot].calls() != calls[slot];
        let changed: Vec<usize> = (0..calls.len()).filter(differs).collect();
        changed.iter().for_each(|&slot| self.solution.replace(slot, &[]));
        changed.iter().for_each(|&slot| self.solution.replace(slot, &calls[slot]));
    }

    /// Serves as many of the waiting as fit, the most important and the furthest first.
    pub fn fill(&mut self, scope: impl Fn() -> Scope) {
        let world = self.solution.world;
        self.inserter.is_whimsical = false;
        self.waiting.sort_by_key(|&lead| (-world.node(lead).worth, -world.node(lead).from_depot));
        for index in 0..self.waiting.len() {
            let is_served = self.serve(self.waiting[index], self.waiting.len() - index, scope(), None);
            if is_served && self.solution.is_allowed() {
                self.solution.touched.iter().for_each(|&slot| self.record.note_change(slot));
                self.solution.commit();
            } else {
                self.solution.roll_back(world.group_of(self.waiting[index]));
            }
        }
        self.take_stock();
    }

    /// Leaves out customers of the changed routes, the unlocked first, until those keep the rules.
    pub fn shed(&mut self) {
        let (world, solution) = (self.solution.world, &mut self.solution);
        while let Some(slot) =
            solution.touched.iter().copied().find(|&slot| !solution.routes[slot].is_feasible())
        {
            let visits = solution.routes[slot].calls().iter().filter_map(|stop| world.visit(stop.node));
            let Some(last) = visits.max_by_key(|visit| !visit.is_locked) else { break };
            remove_groups(solution, &[last.lead]);
        }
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
}
