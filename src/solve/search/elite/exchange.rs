//! Recombines two plans by exchanging routes (Nagata and Kobayashi, 2010): some routes of a donor take the place of
//! those that had most of their customers.

use itertools::Itertools;
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::plan::{Plan, sites};
use crate::model::{Cost, IndexVec, Site, index_vec};
use crate::schedule::Node;
use crate::solve::search::insert::Scope;
use crate::solve::search::parameters::Parameters;
use crate::solve::search::ruin::remove_groups;
use crate::solve::search::solution::Solution;
use crate::solve::search::vehicle_type::SlotId;
use crate::solve::search::worker::Worker;
use crate::solve::task::Random;

pub(super) struct Exchange<'a> {
    donor: &'a Plan,
    pub given: Vec<SlotId>,
    pub replaced: Vec<SlotId>,
    /// The visits in the given routes, and those that only they or only the replaced ones have.
    pub size: usize,
    pub mismatch: usize,
}

/// The routes of one plan that are chosen so far.
struct Side<'a> {
    plan: &'a Plan,
    chosen: Vec<SlotId>,
    /// How many of each route's visits are in the other side's chosen routes.
    shared: IndexVec<SlotId, usize>,
    /// Those that share some, and are not chosen.
    bordering: Vec<SlotId>,
}

impl<'a> Side<'a> {
    fn new(plan: &'a Plan) -> Self {
        Self { plan, chosen: Vec::new(), shared: index_vec![0; plan.calls.len()], bordering: Vec::new() }
    }

    fn visits(&self, slot: SlotId) -> usize {
        sites(&self.plan.calls[slot]).count()
    }

    fn choose(&mut self, slot: SlotId, other: &mut Self) {
        self.chosen.push(slot);
        self.bordering.retain(|&known| known != slot);
        for theirs in sites(&self.plan.calls[slot]).filter_map(|site| other.plan.slot_of[site]) {
            if other.shared[theirs] == 0 && !other.chosen.contains(&theirs) {
                other.bordering.push(theirs);
            }
            other.shared[theirs] += 1;
        }
    }

    /// The route of which the other side's have the largest share, and that share.
    fn closest(&self) -> Option<(SlotId, f64)> {
        let with_share = |&slot: &SlotId| (slot, self.shared[slot] as f64 / self.visits(slot) as f64);
        self.bordering.iter().map(with_share).max_by(|a, b| a.1.total_cmp(&b.1))
    }

    fn unmatched(&self) -> usize {
        self.chosen.iter().map(|&slot| self.visits(slot).saturating_sub(self.shared[slot])).sum()
    }
}

impl<'a> Exchange<'a> {
    /// Grows from one route that only the donor has, and stops where the two sides match best. `None` if the plans are
    /// alike, or the exchange is sure to gain nothing.
    pub fn draw(
        parameters: &Parameters,
        random: &mut Random,
        parent: &Plan,
        donor: &'a Plan,
    ) -> Option<Self> {
        let is_new = |&slot: &SlotId| {
            let calls = &donor.calls[slot];
            let own = sites(calls).next().map(|first| parent.slot_of[first]);
            own.is_some_and(|own| own.is_none_or(|own| !sites(&parent.calls[own]).eq(sites(calls))))
        };
        let first = *donor.calls.indices().filter(is_new).collect_vec().choose(random)?;
        let ([fewest, most], [hole, twin]) = (parameters.given_visits, parameters.replaced_shares);
        let wanted = random.random_range(fewest..=most).min(parent.slot_of.len() / 2);
        let (mut own, mut theirs, mut best) = (Side::new(parent), Side::new(donor), None::<Self>);
        let mut next = Some(first);
        while let Some(slot) = next {
            theirs.choose(slot, &mut own);
            while let Some((slot, share)) = own.closest()
                && share > if own.chosen.len() < theirs.chosen.len() { hole } else { twin }
            {
                own.choose(slot, &mut theirs);
            }
            let size = theirs.chosen.iter().map(|&slot| theirs.visits(slot)).sum();
            let mismatch = own.unmatched() + theirs.unmatched();
            next = theirs.closest().filter(|_| size < wanted && mismatch > 0).map(|(slot, _)| slot);
            if (2 * size >= wanted || next.is_none())
                && best.as_ref().is_none_or(|best| mismatch <= best.mismatch)
            {
                let (given, replaced) = (theirs.chosen.clone(), own.chosen.clone());
                best = Some(Self { donor, given, replaced, size, mismatch });
            }
        }
        let cost = |plan: &Plan, slots: &[SlotId]| slots.iter().map(|&slot| plan.charges[slot]).sum::<Cost>();
        best.filter(|best| best.mismatch > 0 || cost(donor, &best.given) < cost(parent, &best.replaced))
    }

    /// The worker must be on the parent's routes. Those who then have no place get one, at almost any penalty.
    pub fn make(&self, worker: &mut Worker) {
        let (data, solution) = (worker.solution.data, &mut worker.solution);
        let given = self.given.iter().flat_map(|&slot| sites(&self.donor.calls[slot]));
        let replaced =
            self.replaced.iter().flat_map(|&slot| solution.clients_of(slot)).map(|client| client.lead);
        let leads: Vec<Site> = given.map(|site| data.clients[site].lead).chain(replaced).collect();
        remove_groups(solution, &leads);
        self.given.iter().for_each(|&slot| place(solution, slot, &self.donor.calls[slot]));
        worker.shed();
        worker.tolerate_excess();
        worker.fill(|| Scope::NearFirst);
    }
}

/// Gives a route of the donor's to an idle vehicle, of the same type if there is one.
fn place(solution: &mut Solution, slot: SlotId, calls: &[Node]) {
    let (data, day) = (solution.data, solution.data.shift_of(slot).day);
    let stays = |node: &&Node| !node.is_visit() || data.clients[node.site].is_portable();
    let calls = calls.iter().filter(stays).copied().collect_vec();
    let others = data.types.indices().filter(|&other| {
        data.types[other].shift.day == day && sites(&calls).all(|site| data.types[other].admits(site))
    });
    for vehicle_type in std::iter::once(data.slots[slot].vehicle_type).chain(others) {
        let Some(idle) = solution.idle_slot(vehicle_type).filter(|_| solution.may_open(day)) else {
            continue;
        };
        solution.replace(idle, &calls);
        if solution.routes[idle].is_feasible() {
            return;
        }
        solution.replace(idle, &[]);
    }
}
