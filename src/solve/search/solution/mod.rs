//! All routes, with their totals and where each visit is.

mod edits;
mod fleet;
mod score;

use smallvec::SmallVec;

pub(super) use self::score::Score;
use super::data::{Client, SearchData};
use super::penalty::Penalty;
use super::vehicle_type::SlotId;
use crate::model::{Cost, Day, IndexVec, Load, Shares, Site, index_vec};
use crate::schedule::{Excess, Node, Route, RuleId};

/// The room of a route that is empty, or not to be touched.
const NO_ROOM: Load = Load(-1);

pub(super) struct Solution<'a> {
    pub data: &'a SearchData<'a>,
    pub routes: IndexVec<SlotId, Route>,
    /// By day, then by site. One past the last slot where there is no visit; anything for a depot.
    slot_of_visit: Vec<SlotId>,
    /// By site, the slot of each of its parts. Above, one of them stands for all.
    pub parts: IndexVec<Site, SmallVec<[SlotId; 4]>>,
    /// With one more for "no visit": an upper bound on the demand that the route can add.
    pub room: IndexVec<SlotId, Load>,
    /// Slots that this solution's worker may not change.
    pub is_barred: IndexVec<SlotId, bool>,
    /// A bit for each empty slot that is not barred.
    idle: Vec<u64>,
    pub cost: Cost,
    pub route_count: usize,
    pub penalties: IndexVec<SlotId, Penalty>,
    penalised: usize,
    /// Vehicles out on each day, and the most that may be.
    pub in_use: Vec<usize>,
    pub fleet_limit: Vec<usize>,
    /// The slots changed since the last commit, with their routes as they were.
    pub touched: Vec<SlotId>,
    backups: Vec<Route>,
    pub is_touched: IndexVec<SlotId, bool>,
}

impl<'a> Solution<'a> {
    pub fn empty(data: &'a SearchData<'a>) -> Self {
        let (slots, days) = (data.slots.len(), usize::from(data.problem.days));
        let mut solution = Self {
            data,
            routes: data.slots.indices().map(|slot| Route::through(data.shift_of(slot), [])).collect(),
            slot_of_visit: vec![data.slots.next_idx(); days * data.clients.len()],
            parts: index_vec![SmallVec::new(); data.clients.len()],
            room: index_vec![NO_ROOM; slots + 1],
            is_barred: index_vec![false; slots],
            idle: vec![0; slots.div_ceil(64)],
            cost: Cost::ZERO,
            route_count: 0,
            penalties: index_vec![Penalty::default(); slots],
            penalised: 0,
            in_use: vec![0; days],
            fleet_limit: vec![usize::MAX; days],
            touched: Vec::new(),
            backups: Vec::new(),
            is_touched: index_vec![false; slots],
        };
        data.slots.indices().for_each(|slot| solution.advertise(slot));
        solution
    }

    /// The slot of every site's visit on a day, for indexing [`Self::room`].
    #[inline]
    pub fn slots_on(&self, day: Day) -> &[SlotId] {
        &self.slot_of_visit[day.index() * self.data.clients.len()..]
    }

    #[inline]
    pub fn slot_of(&self, site: Site, day: Day) -> Option<SlotId> {
        Some(self.slots_on(day)[site.index()]).filter(|&slot| slot < self.routes.next_idx())
    }

    pub fn visits_of(&self, site: Site) -> impl Iterator<Item = (Day, SlotId)> {
        self.data.clients[site].days.iter().filter_map(move |day| Some((day, self.slot_of(site, day)?)))
    }

    pub fn slots_of(&self, site: Site) -> impl Iterator<Item = SlotId> {
        self.visits_of(site).map(|(_, slot)| slot).chain(self.parts[site].iter().copied())
    }

    /// Whether every visit of a group is this worker's to take out.
    pub fn may_remove(&self, lead: Site) -> bool {
        !self.data.clients[lead].is_locked && self.slots_of(lead).all(|slot| !self.is_barred[slot])
    }

    #[inline]
    pub fn is_served(&self, site: Site) -> bool {
        self.visits_of(site).next().is_some()
    }

    pub fn bar(&mut self, is_barred: impl Fn(SlotId) -> bool) {
        for slot in self.data.slots.indices() {
            self.is_barred[slot] = is_barred(slot);
            self.advertise(slot);
        }
    }

    /// Opens every other slot.
    pub fn bar_locked(&mut self) {
        let locked = &self.data.locked;
        self.bar(|slot| locked[slot].is_some());
    }

    /// Updates what the insertion loop sees of a slot.
    #[inline(always)]
    fn advertise(&mut self, slot: SlotId) {
        let (route, vehicle_type) = (&self.routes[slot], self.data.type_of(slot));
        let taken =
            if vehicle_type.shift.vehicle.trips > 1 { Load::ZERO } else { route.verdict.totals.demand };
        let room = vehicle_type.family_capacity + self.penalties[slot].tolerance.load - taken;
        self.room[slot] = if self.is_barred[slot] || route.is_empty() { NO_ROOM } else { room };
        let (word, bit) = (&mut self.idle[slot.index() / 64], slot.0 % 64);
        *word = *word & !(1 << bit) | u64::from(route.is_empty() && !self.is_barred[slot]) << bit;
    }

    /// Adds a route to the totals, or takes it out of them.
    #[inline(always)]
    fn count(&mut self, slot: SlotId, times: isize) {
        let route = &self.routes[slot];
        if !route.is_empty() {
            self.cost += self.penalties[slot].charge(&route.verdict) * times as i64;
            self.penalised =
                self.penalised.wrapping_add_signed(times * isize::from(route.verdict.excess != Excess::NONE));
            self.route_count = self.route_count.wrapping_add_signed(times);
            let day = self.data.shift_of(slot).day.index();
            self.in_use[day] = self.in_use[day].wrapping_add_signed(times);
            if route.is_subject_to(RuleId::Parts) {
                for part in route.nodes.iter().filter(|node| node.shares != Shares::ALL) {
                    let slots = &mut self.parts[part.site];
                    match slots.iter().position(|&known| known == slot).filter(|_| times < 0) {
                        Some(at) => _ = slots.swap_remove(at),
                        None => slots.push(slot),
                    }
                }
            }
            if route.verdict.nights > 0 {
                let away = &mut self.in_use[day + 1..][..route.verdict.nights.into()];
                away.iter_mut().for_each(|count| *count = count.wrapping_add_signed(times));
            }
        }
    }

    /// Whether the changed routes keep the rules, or pay for those that they break.
    #[inline]
    pub fn is_allowed(&self) -> bool {
        self.touched.iter().all(|&slot| self.penalties[slot].allows(&self.routes[slot]))
    }

    #[inline(always)]
    pub fn charge(&self, slot: SlotId) -> Cost {
        self.penalties[slot].charge(&self.routes[slot].verdict)
    }

    pub fn set_penalties(&mut self, penalties: IndexVec<SlotId, Penalty>) {
        self.data.slots.indices().for_each(|slot| self.count(slot, -1));
        self.penalties = penalties;
        for slot in self.data.slots.indices() {
            self.count(slot, 1);
            self.advertise(slot);
        }
    }

    pub fn calls(&self) -> IndexVec<SlotId, Vec<Node>> {
        self.routes.iter().map(|route| route.calls().to_vec()).collect()
    }

    pub fn used_slots(&self) -> impl Iterator<Item = SlotId> + Clone {
        self.routes.indices().filter(|&slot| !self.routes[slot].is_empty())
    }

    /// The customers on a route, each with what the search knows of it.
    pub fn clients_of(&self, slot: SlotId) -> impl Iterator<Item = &'a Client> + Clone {
        let visits = self.routes[slot].calls().iter().filter(|node| node.is_visit());
        visits.map(|node| &self.data.clients[node.site])
    }
}
