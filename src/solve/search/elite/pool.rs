//! The plans that are kept, and which of them still have children.

use std::ops::Index;

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::exchange::Exchange;
use super::plan::Plan;
use crate::model::{IndexVec, id, index_vec};
use crate::solve::search::parameters::Parameters;
use crate::solve::task::Random;

id!(PlanId);

pub(super) struct Pool {
    /// Where every founder begins.
    pub first: Plan,
    plans: IndexVec<PlanId, Plan>,
    /// The best first. So many of them are parents.
    ranked: Vec<PlanId>,
    parents: usize,
}

impl Pool {
    pub fn new(first: Plan) -> Self {
        Self { plans: index_vec![first.clone()], first, ranked: vec![PlanId::new(0)], parents: 1 }
    }

    /// A plan replaces only its own parent, and never becomes another's twin, which keeps the pool varied.
    pub fn admit(&mut self, parent: Option<PlanId>, plan: Plan) {
        match parent {
            _ if self.plans.iter().any(|known| known.score == plan.score) => {}
            Some(parent) if plan.score < self.plans[parent].score => self.plans[parent] = plan,
            Some(_) => {}
            None => self.ranked.push(self.plans.push(plan)),
        }
    }

    /// Makes a share of the plans parents, the best first, and at least one.
    pub fn cull(&mut self, share: f64) {
        self.ranked.sort_by_key(|&id| self.plans[id].score);
        self.parents = ((self.plans.len() as f64 * share).ceil() as usize).clamp(1, self.plans.len());
    }

    pub fn draw_parent(&self, random: &mut Random) -> PlanId {
        self.ranked[random.random_range(0..self.parents)]
    }

    /// Of a few, the one whose two sides match best.
    pub fn draw_exchange(
        &self,
        parameters: &Parameters,
        random: &mut Random,
        parent: PlanId,
    ) -> Option<Exchange<'_>> {
        if random.random_bool(parameters.patch_rate) {
            return None;
        }
        let best = self.ranked.iter().take(self.parents.max(parameters.least_donors));
        let donors: Vec<&Plan> = best.filter(|&&id| id != parent).map(|&id| &self[id]).collect();
        let (wanted, most_draws) = parameters.exchanges_drawn;
        let drawn = (0..most_draws).filter_map(|_| {
            let donor = donors.choose(random)?;
            Exchange::draw(parameters, random, &self[parent], donor)
        });
        drawn.take(wanted).min_by(|a, b| (a.mismatch * b.size).cmp(&(b.mismatch * a.size)))
    }
}

impl Index<PlanId> for Pool {
    type Output = Plan;

    fn index(&self, id: PlanId) -> &Plan {
        &self.plans[id]
    }
}
