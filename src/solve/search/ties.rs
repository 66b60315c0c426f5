//! Groups that `visit_after` ties to one route, or `same_vehicle` to one vehicle. They go in one at a time,
//! each where those before it went, and a step that leaves a tie broken is undone.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;
use pathfinding::prelude::{bfs_reach, connected_components};
use smallvec::SmallVec;

use super::data::SearchData;
use super::solution::Solution;
use super::vehicle_type::SlotId;
use crate::model::{CustomerId, Day, Site, VehicleId};

/// The groups that one is tied to, each by its lead.
#[derive(Clone, Debug, Default)]
pub(super) struct Ties {
    /// Those that must be on its route, and those on whose route it must be.
    pub ancestors: Vec<Site>,
    pub descendants: Vec<Site>,
    /// All that `visit_after` connects it to.
    family: Arc<[Site]>,
    /// For each of its labels, all that bear it.
    crews: Vec<Arc<[Site]>>,
    /// All that either rule connects it to, itself included.
    pub clan: Arc<[Site]>,
}

/// For each lead that has any.
pub(super) fn find_ties(data: &SearchData) -> BTreeMap<Site, Ties> {
    let lead = |customer: CustomerId| data.clients[data.problem.site_of(customer)].lead;
    let (mut follows, mut labelled) =
        (BTreeMap::<Site, Vec<Site>>::new(), BTreeMap::<&String, Vec<Site>>::new());
    let mut ties = BTreeMap::<Site, Ties>::new();
    for (id, customer) in data.problem.customers.iter_enumerated() {
        for earlier in
            customer.visit_after.iter().map(|&earlier| lead(earlier)).filter(|&other| other != lead(id))
        {
            follows.entry(lead(id)).or_default().push(earlier);
        }
        customer.same_vehicle.iter().for_each(|label| labelled.entry(label).or_default().push(lead(id)));
    }
    for &later in follows.keys() {
        for earlier in bfs_reach(later, |site| follows.get(site).into_iter().flatten().copied()).skip(1) {
            ties.entry(later).or_default().ancestors.push(earlier);
            ties.entry(earlier).or_default().descendants.push(later);
        }
    }
    for crew in labelled.into_values().map(|leads| leads.into_iter().unique().collect::<Arc<[Site]>>()) {
        crew.iter().for_each(|&lead| ties.entry(lead).or_default().crews.push(crew.clone()));
    }
    let leads = ties.keys().copied().collect_vec();
    let connect = |ties: &BTreeMap<Site, Ties>, by_label: bool| {
        let others = |lead: &Site| {
            let Ties { ancestors, crews, .. } = &ties[lead];
            ancestors.iter().copied().chain(crews.iter().filter(move |_| by_label).map(|crew| crew[0]))
        };
        connected_components(&leads, others)
            .into_iter()
            .map(|all| all.into_iter().sorted().collect())
            .collect::<Vec<Arc<[Site]>>>()
    };
    for family in connect(&ties, false) {
        family.iter().for_each(|&lead| ties.entry(lead).or_default().family = family.clone());
    }
    for clan in connect(&ties, true) {
        clan.iter().for_each(|&lead| ties.entry(lead).or_default().clan = clan.clone());
    }
    ties
}

impl Ties {
    pub fn has_label(&self) -> bool {
        !self.crews.is_empty()
    }

    /// The vehicles of all visits that bear its labels.
    fn vehicles(&self, solution: &Solution) -> impl Iterator<Item = VehicleId> {
        let slots = self.crews.iter().flat_map(|crew| crew.iter()).flat_map(|&mate| solution.slots_of(mate));
        slots.map(|slot| solution.data.slots[slot].vehicle)
    }

    /// The only slots in which a visit on a day keeps the ties, or `None` if any does. It stays with all of
    /// its family, since one that is out may need them together, unless it goes in `loosely`.
    pub fn homes(
        &self,
        solution: &Solution,
        lead: Site,
        day: Day,
        loosely: bool,
    ) -> Option<SmallVec<[SlotId; 4]>> {
        let data = solution.data;
        let of_vehicle = |vehicle: VehicleId| data.slot_of[vehicle].iter().flatten().copied().collect();
        let mut homes: Option<SmallVec<[SlotId; 4]>> = self.vehicles(solution).next().map(of_vehicle);
        let wider = self.family.iter().filter(|&&other| !loosely && other != lead);
        for (index, &other) in self.ancestors.iter().chain(&self.descendants).chain(wider).enumerate() {
            // Where either has several visits, one on another day may be the one that keeps the tie.
            let are_single = !data.clients[lead].repeats && !data.clients[other].repeats;
            let binds = index < self.ancestors.len() || are_single || solution.slot_of(other, day).is_some();
            if binds && solution.is_served(other) {
                let is_there = |slot: &mut SlotId| solution.slots_of(other).contains(slot);
                homes.get_or_insert_with(|| solution.slots_of(other).collect()).retain(is_there);
            }
        }
        homes.iter_mut().for_each(|homes| homes.retain(|slot| data.shift_of(*slot).covers(day)));
        homes
    }

    /// Whether its own visits have what they need.
    pub fn are_met(&self, solution: &Solution, lead: Site) -> bool {
        !solution.is_served(lead)
            || (self.vehicles(solution).all_equal()
                && self.ancestors.iter().all(|&earlier| accompanies(solution, earlier, lead)))
    }

    /// Whether those of its descendants have, too.
    pub fn hold(&self, solution: &Solution, lead: Site) -> bool {
        self.are_met(solution, lead)
            && self.descendants.iter().all(|&later| accompanies(solution, lead, later))
    }
}

fn accompanies(solution: &Solution, earlier: Site, later: Site) -> bool {
    solution.slots_of(later).all(|slot| solution.slots_of(earlier).contains(&slot))
}
