//! All routes, with a journal from which a rejected change is undone.

mod fleet;

use super::{Excess, Fine, Route, Scratch, Stop, World};
use crate::model::{Cost, Day, Load};
use crate::solve::search::setup::NodeId;
use crate::solve::search::timing::Timing;

/// The room of a route that is empty, or not to be touched.
const NO_ROOM: Load = Load(-1);

/// Lower is better, field by field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Score {
    /// Routes that pay a fine, which `cost` includes.
    pub fined: usize,
    /// The worth of those left out.
    pub unserved: i64,
    /// Under `--use-vehicles`.
    pub routes_missing: usize,
    /// Under `--objective fleet`.
    pub fleet: usize,
    pub cost: Cost,
}

pub(crate) struct Solution<'a, T> {
    pub world: &'a World<'a, T>,
    /// By slot.
    pub routes: Vec<Route<T>>,
    /// By day, then by node. One past the last slot where there is no visit.
    slot_of_visit: Vec<u32>,
    /// By slot, with one more for "no visit": an upper bound on the demand that the route can add.
    pub room: Vec<Load>,
    /// Slots that this solution's worker may not change.
    is_barred: Vec<bool>,
    /// A bit for each empty slot that is not barred.
    idle: Vec<u64>,
    pub cost: Cost,
    pub route_count: usize,
    /// By slot.
    fines: Vec<Fine>,
    fined: usize,
    /// Vehicles out on each day, and the most that may be.
    pub in_use: Vec<usize>,
    pub fleet_limit: Vec<usize>,
    /// The slots changed since the last commit, with their routes as they were.
    pub touched: Vec<usize>,
    backups: Vec<Route<T>>,
    is_touched: Vec<bool>,
    pub scratch: Scratch,
}

impl<'a, T: Timing> Solution<'a, T> {
    pub fn empty(world: &'a World<'a, T>) -> Self {
        let (slots, days) = (world.slots.len(), usize::from(world.problem.days));
        let mut solution = Self {
            world,
            routes: (0..slots).map(|_| Route::default()).collect(),
            slot_of_visit: vec![slots as u32; days * world.nodes.len()],
            room: vec![NO_ROOM; slots + 1],
            is_barred: vec![false; slots],
            idle: vec![0; slots.div_ceil(64)],
            cost: Cost::ZERO,
            route_count: 0,
            fines: vec![Fine::default(); slots],
            fined: 0,
            in_use: vec![0; days],
            fleet_limit: vec![usize::MAX; days],
            touched: Vec::new(),
            backups: Vec::new(),
            is_touched: vec![false; slots],
            scratch: Scratch::default(),
        };
        for (slot, route) in solution.routes.iter_mut().enumerate() {
            route.lay(world, world.kind_of(slot), [].into_iter());
            route.refresh(world, world.slots[slot].kind, 0, &mut solution.scratch);
        }
        (0..slots).for_each(|slot| solution.advertise(slot));
        solution
    }

    /// The slot of every node's visit on a day, for indexing [`Self::room`].
    #[inline]
    pub fn slots_on(&self, day: Day) -> &[u32] {
        &self.slot_of_visit[day.index() * self.world.nodes.len()..][..self.world.nodes.len()]
    }

    #[inline]
    pub fn slot_of(&self, node: NodeId, day: Day) -> Option<usize> {
        Some(self.slots_on(day)[node as usize] as usize).filter(|&slot| slot < self.routes.len())
    }

    pub fn visits_of(&self, node: NodeId) -> impl Iterator<Item = (Day, usize)> {
        self.world.node(node).days.iter().filter_map(move |day| Some((day, self.slot_of(node, day)?)))
    }

    #[inline]
    fn mark(&mut self, stop: Stop, slot: usize) {
        if (stop.node as usize) < self.world.nodes.len() {
            self.slot_of_visit[stop.day.index() * self.world.nodes.len() + stop.node as usize] = slot as u32;
        }
    }

    fn mark_route(&mut self, slot: usize, as_slot: usize) {
        let nodes = self.world.nodes.len();
        for stop in self.routes[slot].calls().iter().filter(|stop| (stop.node as usize) < nodes) {
            self.slot_of_visit[stop.day.index() * nodes + stop.node as usize] = as_slot as u32;
        }
    }

    #[inline]
    pub fn is_barred(&self, slot: usize) -> bool {
        self.is_barred[slot]
    }

    pub fn bar(&mut self, slot: usize, is_barred: bool) {
        self.is_barred[slot] = is_barred;
        self.advertise(slot);
    }

    /// Updates what the insertion loop sees of a slot.
    #[inline(always)]
    fn advertise(&mut self, slot: usize) {
        let (route, kind) = (&self.routes[slot], self.world.kind_of(slot));
        let taken = if self.world.needs.load_profile { Load::ZERO } else { route.sums.demand };
        self.room[slot] = if self.is_barred[slot] || route.is_empty() {
            NO_ROOM
        } else {
            kind.family_capacity + self.fine(slot).tolerance.load - taken
        };
        let is_idle = route.is_empty() && !self.is_barred[slot];
        self.idle[slot / 64] = self.idle[slot / 64] & !(1 << (slot % 64)) | u64::from(is_idle) << (slot % 64);
    }

    /// Adds a route to the totals, or takes it out of them.
    #[inline(always)]
    fn count(&mut self, slot: usize, times: isize) {
        let route = &self.routes[slot];
        if !route.is_empty() {
            self.cost += route.cost * times as i64;
            if route.excess != Excess::NONE {
                self.cost += self.fine(slot).on(route.excess) * times as i64;
                self.fined = self.fined.wrapping_add_signed(times);
            }
            self.route_count = self.route_count.wrapping_add_signed(times);
            let day = self.world.kind_of(slot).day.index();
            self.in_use[day] = self.in_use[day].wrapping_add_signed(times);
            if route.nights > 0 {
                let away = &mut self.in_use[day + 1..][..route.nights.into()];
                away.iter_mut().for_each(|count| *count = count.wrapping_add_signed(times));
            }
        }
    }

    /// Changes a route in a way that can be undone. The caller keeps the visits' marks.
    #[inline(always)]
    fn edit(&mut self, slot: usize, change: impl FnOnce(&mut Route<T>)) {
        if !std::mem::replace(&mut self.is_touched[slot], true) {
            if self.backups.len() == self.touched.len() {
                self.backups.push(Route::default());
            }
            self.backups[self.touched.len()].copy(&self.routes[slot]);
            self.touched.push(slot);
        }
        let most_nights = if self.world.needs.nights { self.most_nights(slot) } else { 0 };
        self.count(slot, -1);
        change(&mut self.routes[slot]);
        self.routes[slot].refresh(self.world, self.world.slots[slot].kind, most_nights, &mut self.scratch);
        self.count(slot, 1);
        self.advertise(slot);
    }

    /// Puts each stop after its position, in turn.
    #[inline(always)]
    pub fn insert(&mut self, slot: usize, stops: &[(usize, Stop)]) {
        let (world, kind) = (self.world, self.world.kind_of(slot));
        stops.iter().for_each(|&(_, stop)| self.mark(stop, slot));
        self.edit(slot, |route| {
            stops.iter().for_each(|&(position, stop)| route.insert(world, kind, position, stop))
        });
    }

    /// Takes out runs of stops, given in rising order, and any reload that is then pointless.
    #[inline]
    pub fn remove(&mut self, slot: usize, runs: &[std::ops::Range<usize>]) {
        let (world, kind) = (self.world, self.world.kind_of(slot));
        for position in runs.iter().cloned().flatten() {
            self.mark(self.routes[slot].stops[position], self.routes.len());
        }
        self.edit(slot, |route| {
            runs.iter()
                .rev()
                .filter(|run| !run.is_empty())
                .for_each(|run| route.remove(world, kind, run.start, run.end));
            if kind.vehicle.trips > 1 {
                let is_depot =
                    |route: &Route<T>, position: usize| world.visit(route.stops[position].node).is_none();
                for position in (1..route.stops.len() - 1).rev() {
                    if is_depot(route, position)
                        && (is_depot(route, position - 1) || is_depot(route, position + 1))
                    {
                        route.remove(world, kind, position, position + 1);
                    }
                }
            }
        });
    }

    /// Gives a slot other calls. Visits that it loses must not be in another route yet.
    pub fn replace(&mut self, slot: usize, calls: &[Stop]) {
        let world = self.world;
        self.mark_route(slot, self.routes.len());
        self.edit(slot, |route| route.lay(world, world.kind_of(slot), calls.iter().copied()));
        self.mark_route(slot, slot);
    }

    /// Whether the changed routes keep the rules, or pay for those that they break.
    #[inline]
    pub fn is_allowed(&self) -> bool {
        self.touched.iter().all(|&slot| self.allows(slot, &self.routes[slot]))
    }

    #[inline]
    pub fn allows(&self, slot: usize, route: &Route<T>) -> bool {
        route.keeps_rules && self.fine(slot).allows(route.excess)
    }

    /// What a route would cost in a slot, with its fine.
    #[inline]
    pub fn charge(&self, slot: usize, route: &Route<T>) -> Cost {
        if route.excess == Excess::NONE { route.cost } else { route.cost + self.fine(slot).on(route.excess) }
    }

    #[inline]
    pub fn fine(&self, slot: usize) -> &Fine {
        &self.fines[slot]
    }

    pub fn set_fines(&mut self, fines: Vec<Fine>) {
        let slots = 0..self.routes.len();
        slots.clone().for_each(|slot| self.count(slot, -1));
        self.fines = fines;
        for slot in slots {
            self.count(slot, 1);
            self.advertise(slot);
        }
    }

    pub fn commit(&mut self) {
        self.touched.drain(..).for_each(|slot| self.is_touched[slot] = false);
    }

    /// Undoes everything since the last commit. `strays` are the nodes that may have been unserved
    /// then, or visited on other days.
    #[inline]
    pub fn roll_back(&mut self, strays: &[NodeId]) {
        let (nodes, nowhere) = (self.world.nodes.len(), self.routes.len() as u32);
        for &node in strays {
            self.slot_of_visit[node as usize..].iter_mut().step_by(nodes).for_each(|slot| *slot = nowhere);
        }
        while let Some(slot) = self.touched.pop() {
            self.is_touched[slot] = false;
            self.count(slot, -1);
            std::mem::swap(&mut self.routes[slot], &mut self.backups[self.touched.len()]);
            self.count(slot, 1);
            self.advertise(slot);
            self.mark_route(slot, slot);
        }
    }

    /// Takes over routes from other solutions. Together they must hold the same visits as before, or
    /// visits that are unserved.
    pub fn adopt<'r>(&mut self, routes: impl Iterator<Item = (usize, &'r Route<T>)> + Clone)
    where
        T: 'r,
    {
        routes.clone().for_each(|(slot, _)| self.mark_route(slot, self.routes.len()));
        for (slot, route) in routes {
            self.count(slot, -1);
            self.routes[slot].copy(route);
            self.count(slot, 1);
            self.advertise(slot);
            self.mark_route(slot, slot);
        }
    }

    /// By slot.
    pub fn calls(&self) -> Vec<Vec<Stop>> {
        self.routes.iter().map(|route| route.calls().to_vec()).collect()
    }

    pub fn mean_route_length(&self) -> f64 {
        self.routes.iter().map(|route| route.sums.visits).sum::<usize>() as f64
            / self.route_count.max(1) as f64
    }

    pub fn used_slots(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.routes.len()).filter(|&slot| !self.routes[slot].is_empty())
    }

    #[inline]
    pub fn score(&self, unserved: i64) -> Score {
        let counts_fleet = self.world.problem.objective == crate::model::Objective::Fleet;
        // A fined plan earns nothing for a smaller fleet, or it could never buy its way back.
        let fleet = if self.fined > 0 { &self.fleet_limit } else { &self.in_use };
        Score {
            fined: self.fined,
            unserved,
            routes_missing: self
                .world
                .route_count
                .map_or(0, |wanted| wanted.saturating_sub(self.route_count)),
            fleet: if counts_fleet { fleet.iter().copied().max().unwrap_or(0) } else { 0 },
            cost: self.cost,
        }
    }
}
