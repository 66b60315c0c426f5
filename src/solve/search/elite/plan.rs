//! A plan that is kept aside, and how to take the best parts of another into it.

use itertools::Itertools;
use pathfinding::undirected::connected_components::separate_components;

use crate::model::{Cost, IndexVec, Site, VehicleId, index_vec};
use crate::schedule::Node;
use crate::solve::search::data::SearchData;
use crate::solve::search::solution::Score;
use crate::solve::search::vehicle_type::SlotId;
use crate::solve::search::worker::Worker;

#[derive(Clone)]
pub(super) struct Plan {
    pub score: Score,
    pub calls: IndexVec<SlotId, Vec<Node>>,
    pub charges: IndexVec<SlotId, Cost>,
    /// Of one of a site's visits.
    pub slot_of: IndexVec<Site, Option<SlotId>>,
}

/// What two routes can have in common, so that one cannot be changed without the other.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Bond {
    Vehicle(VehicleId),
    Clan(Site),
}

impl Plan {
    pub fn of(Worker { solution, score, .. }: &Worker) -> Self {
        let mut plan = Self {
            score: *score,
            calls: solution.calls(),
            charges: solution.routes.indices().map(|slot| solution.charge(slot)).collect(),
            slot_of: index_vec![None; solution.data.clients.len()],
        };
        for (slot, calls) in plan.calls.iter_enumerated() {
            sites(calls).for_each(|site| plan.slot_of[site] = Some(slot));
        }
        plan
    }

    /// This plan with each part of the worker's that is better, if any is. A part is a set of routes that has the same
    /// customers and vehicles in both plans, but for those who are left out. The worker is then no longer where it was.
    pub fn improved_by(&self, worker: &mut Worker) -> Option<Self> {
        let (data, solution) = (worker.solution.data, &worker.solution);
        let theirs = |slot: SlotId| solution.routes[slot].calls();
        let changed = self.calls.indices().filter(|&slot| self.calls[slot] != theirs(slot)).collect_vec();
        let bonds = |&slot: &SlotId| {
            let visited = sites(&self.calls[slot]).chain(sites(theirs(slot)));
            let clans = visited.map(|site| Bond::Clan(data.head_of_clan(site)));
            clans.chain([Bond::Vehicle(data.slots[slot].vehicle)]).collect_vec()
        };
        let (_, part_of) = separate_components(&changed.iter().map(bonds).collect_vec());
        let is_better = |part: &Vec<SlotId>| {
            let own = loss(data, part, |slot| (&self.calls[slot], self.charges[slot]));
            part.iter().all(|&slot| solution.routes[slot].is_feasible())
                && loss(data, part, |slot| (theirs(slot), solution.charge(slot))) < own
        };
        let parts = part_of.into_iter().zip(changed).into_group_map().into_values();
        let taken = parts.filter(is_better).concat();
        if taken.is_empty() {
            return None;
        }
        let mut calls = self.calls.clone();
        taken.into_iter().for_each(|slot| theirs(slot).clone_into(&mut calls[slot]));
        worker.load(&calls);
        worker.take_stock();
        // The parts still share the limit on the fleet.
        (worker.score < self.score && worker.solution.keeps_fleet_limits()).then(|| Self::of(worker))
    }
}

pub(super) fn sites(calls: &[Node]) -> impl Iterator<Item = Site> {
    calls.iter().filter(|node| node.is_visit()).map(|node| node.site)
}

/// What some routes add to a score: they lessen the worth of those left out, and cost more than they save in skipping.
fn loss<'a>(
    data: &SearchData,
    slots: &[SlotId],
    route: impl Fn(SlotId) -> (&'a [Node], Cost),
) -> (i64, Cost) {
    let leads = slots.iter().flat_map(|&slot| sites(route(slot).0)).map(|site| data.clients[site].lead);
    let charged = slots.iter().map(|&slot| route(slot).1).sum();
    leads
        .sorted_unstable()
        .dedup()
        .map(|lead| &data.clients[lead])
        .fold((0, charged), |(unserved, cost), client| {
            (unserved - client.worth, cost - client.skip_cost.unwrap_or_default())
        })
}
