//! Finds the cheapest place for a customer and puts it there.
//!
//! The evaluator prices most places exactly in constant time. Where it gives only a bound, the few best
//! places are then tried on a draft of the route.

mod days;
mod detours;
mod linked;
mod pair;
mod parts;
mod place;
mod quotes;
mod reload;
mod scan;
mod single;
#[cfg(test)]
mod tests;
mod timed;

use rand::RngExt;

use self::place::{CandidateRoute, Place, Script, Shape};
use super::data::SearchData;
use super::solution::Solution;
use super::vehicle_type::{SlotId, TypeId};
use crate::model::{Cost, Day, IndexVec, Load, Shares, Site, index_vec};
use crate::schedule::{Node, Route};
use crate::solve::task::Random;

const NOWHERE: Cost = Cost(i64::MAX / 2);

/// Where to look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scope {
    /// The routes just changed, those of the neighbours, and idle vehicles.
    Near,
    /// As `Near`, and then every other route if those have no place.
    NearFirst,
    /// Everywhere, passing nothing over.
    Thorough,
    /// Idle vehicles only, of the given type if any.
    NewRoute(Option<TypeId>),
}

pub(super) struct Inserter {
    pub random: Random,
    /// While set, visit days are drawn by lot instead of by price.
    pub draws_days: bool,
    /// While set, a tied group need not stay with all of its family.
    pub ties_loosely: bool,
    /// While set, a visit with several windows is pegged to one.
    pub pegs: bool,
    /// The visit being priced.
    visit: Node,
    /// Out of 2^32 places, how many are passed over.
    blinks: u32,
    best: Place,
    shortlist: Vec<Place>,
    scripts: Vec<Script>,
    /// For each slot, the last search in which it was tried.
    tried_in: IndexVec<SlotId, u32>,
    search: u32,
    nearby: Vec<SlotId>,
    draft: Route,
    offers: Vec<parts::Offer>,
    gaps: Vec<pair::Gap>,
    quotes: quotes::Quotes,
}

impl Inserter {
    pub fn new(data: &SearchData, random: Random) -> Self {
        let slots = data.slots.len();
        Self {
            random,
            draws_days: false,
            ties_loosely: false,
            pegs: false,
            visit: Node::visit(Site(0), Day(0)),
            blinks: 0,
            best: Place::NONE,
            shortlist: Vec::new(),
            scripts: Vec::new(),
            tried_in: index_vec![0; slots + 1],
            search: 0,
            nearby: vec![SlotId(0); slots + 2],
            draft: Route::default(),
            offers: Vec::new(),
            gaps: Vec::new(),
            quotes: quotes::Quotes::new(data.parameters.uses_vectors),
        }
    }

    /// Serves the group that `lead` stands for, if that adds less than `most`.
    #[inline]
    pub fn insert(&mut self, solution: &mut Solution, lead: Site, scope: Scope, most: Option<Cost>) -> bool {
        let (data, most) = (solution.data, most.unwrap_or(NOWHERE));
        (self.visit.site, self.visit.shares) = (lead, Shares::ALL);
        let blink_rate = if scope == Scope::Thorough { 0.0 } else { data.parameters.blink_rate };
        self.blinks = (blink_rate * f64::from(u32::MAX)) as u32;
        self.scripts.clear();
        if data.clients[lead].repeats {
            return self.insert_repeated(solution, scope, most);
        }
        if data.clients[lead].may_split {
            return self.insert_in_parts(solution, data.clients[lead].days, scope, most);
        }
        self.begin_search(most);
        if data.problem.days > 1 {
            return self.insert_on_one_day(solution, scope);
        }
        self.price_day(solution, Day(0), scope);
        let has_place = self.best.added < most;
        if has_place {
            self.apply(solution, Day(0));
        }
        has_place
    }

    #[inline]
    fn begin_search(&mut self, most: Cost) {
        self.best = Place { added: most, ..Place::NONE };
        self.search = self.search.wrapping_add(1);
    }

    /// Improves `self.best` with the places for a visit on one day.
    #[inline]
    fn price_day(&mut self, solution: &Solution, day: Day, scope: Scope) {
        let (data, unbeaten) = (solution.data, self.best.added);
        let client = &data.clients[self.visit.site];
        self.visit.day = day;
        if data.has_ties && self.price_homes(solution, scope) {
            return;
        }
        if !matches!(scope, Scope::NewRoute(_)) {
            let (site, slots, mut count) = (self.visit.site, solution.slots_on(day), 0);
            let demand = data.types[0].shift.demand(&self.visit);
            let is_one_day = data.problem.days == 1;
            let covers = |&slot: &SlotId| is_one_day || data.shift_of(slot).covers(day);
            // The nearest come first: a good place found early spares a close look at the rest.
            let nearest = data.neighbours.of(site).iter().take(data.parameters.insert_neighbours);
            self.gather(solution, nearest.map(|other| slots[other.index()]), demand, &mut count);
            self.gather(solution, solution.touched.iter().copied().filter(covers), demand, &mut count);
            self.try_gathered(solution, std::mem::take(&mut count), scope);
            let is_at_a_loss = scope == Scope::NearFirst && self.best.added == unbeaten;
            if scope == Scope::Thorough || data.has_nights || is_at_a_loss {
                if data.customers.len() > data.parameters.largest_exhaustive {
                    self.gather_some(solution, slots, covers, demand, &mut count);
                } else {
                    self.gather(solution, data.slots.indices().filter(covers), demand, &mut count);
                }
                self.try_gathered(solution, count, scope);
            }
        }
        if client.least_alone >= self.best.added {
            return;
        }
        for &vehicle_type in &data.types_on[day.index()] {
            let shift = &data.types[vehicle_type].shift;
            if !matches!(scope, Scope::NewRoute(Some(wanted)) if wanted != vehicle_type)
                && SearchData::least_alone(shift, &client.group) < self.best.added
                && solution.may_open(shift.day)
                && let Some(slot) = solution.idle_slot(vehicle_type)
            {
                self.try_route(solution, slot, scope);
                self.confirm_shortlist(solution);
            }
        }
    }

    /// Tries the only slots that the visit's ties allow. Returns false if they allow any.
    fn price_homes(&mut self, solution: &Solution, scope: Scope) -> bool {
        let (data, Node { site, day, .. }) = (solution.data, self.visit);
        let ties = data.clients[site].ties.as_ref();
        let Some(homes) = ties.and_then(|ties| ties.homes(solution, site, day, self.ties_loosely)) else {
            return false;
        };
        for slot in homes.into_iter().filter(|&slot| solution.is_open(slot)) {
            if solution.routes[slot].is_empty() || !matches!(scope, Scope::NewRoute(_)) {
                self.try_route(solution, slot, scope);
            }
        }
        self.confirm_shortlist(solution);
        true
    }

    /// Notes the routes to be tried that have room, without branching: that cannot be predicted.
    #[inline(always)]
    fn gather(
        &mut self,
        solution: &Solution,
        slots: impl Iterator<Item = SlotId>,
        demand: Load,
        count: &mut usize,
    ) {
        let (room, search, nearby) = (&solution.room.raw[..], self.search, &mut self.nearby[..]);
        let tried_in = &mut self.tried_in.raw[..room.len()];
        for slot in slots {
            let is_new = std::mem::replace(&mut tried_in[slot.index()], search) != search;
            nearby[*count] = slot;
            *count += usize::from(is_new & (room[slot.index()] >= demand));
        }
    }

    /// The routes of all the neighbours, and a run of others from one that is drawn by lot.
    #[cold]
    fn gather_some(
        &mut self,
        solution: &Solution,
        slots: &[SlotId],
        covers: impl Fn(&SlotId) -> bool,
        demand: Load,
        count: &mut usize,
    ) {
        let (data, all) = (solution.data, solution.data.slots.indices());
        self.gather(
            solution,
            data.neighbours.of(self.visit.site).iter().map(|other| slots[other.index()]),
            demand,
            count,
        );
        let first = self.random.random_range(0..data.slots.len());
        let others = all
            .clone()
            .skip(first)
            .chain(all.take(first))
            .filter(|slot| covers(slot) && solution.room[*slot] >= demand);
        self.gather(solution, others.take(data.parameters.most_far_routes), demand, count);
    }

    #[inline(always)]
    fn try_gathered(&mut self, solution: &Solution, count: usize, scope: Scope) {
        for index in 0..count {
            self.try_route(solution, self.nearby[index], scope);
        }
        self.confirm_shortlist(solution);
    }

    #[inline(always)]
    fn try_route(&mut self, solution: &Solution, slot: SlotId, scope: Scope) {
        let (data, site) = (solution.data, self.visit.site);
        let (vehicle_type, group) = (data.type_of(slot), &data.clients[site].group);
        if data.has_admission && !group.iter().all(|&member| vehicle_type.admits(member)) {
            return;
        }
        if group.len() > 1 {
            return self.try_linked(solution, slot, group);
        }
        let choices = if self.pegs { vehicle_type.shift.window_choices(site) } else { 0 };
        for turn in 0..choices.max(1) {
            if choices > 0 {
                // They take turns at being first, since the first wins a tie.
                self.visit.pegs.window = 1 + ((self.search % u32::from(choices)) as u8 + turn) % choices;
            }
            self.try_single(solution, slot);
            if vehicle_type.shift.vehicle.trips > 1 && self.tries_new_trip(solution, slot, scope) {
                self.try_with_reload(&CandidateRoute::new(solution, slot, slot));
            }
        }
        self.visit.pegs.window = 0;
    }
}
