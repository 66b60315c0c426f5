//! Prices one visit in one route, with the vehicle that it has or a larger one.

use super::{Inserter, Place, Shape};
use crate::model::{Break, Cost, Duration, Load};
use crate::solve::search::setup::{Hop, Kind, NO_WAY};
use crate::solve::search::state::{Excess, Fine, Route, Solution, Sums, World};
use crate::solve::search::timing::Timing;
use crate::solve::search::vehicles::may_move;

/// A route, and the vehicle that would drive it.
pub(super) struct Host<'a, T> {
    pub world: &'a World<'a, T>,
    pub route: &'a Route<T>,
    pub kind: &'a Kind<'a>,
    pub slot: usize,
    pub upgrade: Option<usize>,
    pub fine: &'a Fine,
    /// What the route costs now, with its fine.
    pub charge: Cost,
    /// With the visit; or where that depends on the trip, without.
    pub overload: Load,
    /// Add the price of the detour, and this is a lower bound on the added cost.
    pub floor: Cost,
}

impl<T> Host<'_, T> {
    /// Whether, times apart, nothing else can rule a detour out or add to its price.
    #[inline]
    pub fn is_priced_by_detour(&self, detour: Cost) -> bool {
        let Self { world, kind, .. } = self;
        let is_drivable = detour < kind.per_length * (i64::from(NO_WAY) / 2);
        is_drivable
            && !world.needs.load_profile
            && !kind.is_simulated
            && world.leveller.is_none()
            && kind.has_no_range_limit()
    }
}

impl<T: Timing> Inserter<T> {
    #[inline]
    pub(super) fn try_single(&mut self, solution: &Solution<T>, slot: usize) {
        let world = solution.world;
        let (route, kind, node) = (&solution.routes[slot], world.kind_of(slot), world.node(self.node));
        if route.sums.visits >= kind.max_stops {
            return;
        }
        let charge = solution.charge(slot, route);
        let host = |kind, driver: usize, overload| {
            let (fine, upgrade) = (solution.fine(driver), Some(driver).filter(|&driver| driver != slot));
            let floor = route.sums.plain_cost(kind) + kind.rates.per_work * node.service.0 - charge;
            let floor = if overload == Load::ZERO { floor } else { floor + fine.on_load(overload) };
            Host { world, route, kind, slot, upgrade, fine, charge, overload, floor }
        };
        if world.needs.load_profile {
            return self.scan(&host(kind, slot, route.excess.load));
        }
        let overload = kind.overload(route.sums.demand + node.demand);
        let tolerance = if route.is_empty() { Load::ZERO } else { solution.fine(slot).tolerance.load };
        if self.has_capacity(world, route, kind, tolerance) {
            let host = host(kind, slot, overload);
            if overload == Load::ZERO {
                return self.scan(&host);
            } else if host.floor < self.best.added {
                self.scan(&host);
            }
        }
        if kind.siblings.is_empty() || route.is_empty() {
            return;
        }
        let larger = kind.siblings.iter().map(|&other| (route.sums.plain_cost(&world.kinds[other]), other));
        let larger = larger.filter(|&(cost, other)| {
            cost - charge < self.best.added
                && self.has_capacity(world, route, &world.kinds[other], Load::ZERO)
                && world.kinds[other].admits(self.node)
        });
        let idle = larger.filter_map(|(cost, other)| Some((cost, solution.idle_slot(other)?)));
        if let Some((_, larger)) = idle.filter(|&(_, larger)| may_move(solution, slot, larger)).min() {
            self.scan(&host(world.kind_of(larger), larger, Load::ZERO));
        }
    }

    /// For problems in which everything is loaded at the start.
    #[inline]
    fn has_capacity(&self, world: &World<T>, route: &Route<T>, kind: &Kind, tolerance: Load) -> bool {
        let node = world.node(self.node);
        let fits = |measure: usize| {
            route.loading[measure - 1].on_board + world.cargo.flow(node.customer, measure).from_depot
                <= kind.capacity[measure]
        };
        kind.overload(route.sums.demand + node.demand) <= tolerance && (1..kind.capacity.len()).all(fits)
    }

    #[inline]
    pub(super) fn try_position(&mut self, host: &Host<T>, position: usize) {
        let &Host { world, route, kind, slot, upgrade, fine, .. } = host;
        let (legs, node) = (&world.legs[kind.legs], world.node(self.node));
        let arrive = legs.leg_towards(route.stops[position].node, self.node);
        let leave = legs.leg(self.node, route.stops[position + 1].node);
        if arrive.length.max(leave.length) >= NO_WAY {
            return;
        }
        let (mut work, mut excess) = (Duration::ZERO, Excess { load: host.overload, time: Duration::ZERO });
        if world.needs.load_profile {
            let Some(more) = self.overload_on_trip(host, position) else { return };
            excess.load += more;
        }
        if T::MATTERS {
            let visit = &world.clocks.visits_on(kind.day)[self.node as usize];
            let served = route.before[position].then(drive(arrive), visit, &kind.shift);
            let whole = served.then(drive(leave), route.onward_from(position + 1), &kind.shift);
            match whole.work().map(|span| (span, kind.shift.overtime(span))) {
                Some(times) if times.1 <= fine.tolerance.time => (work, excess.time) = times,
                _ => return,
            }
        }
        let mut sums = route.sums;
        sums.add_node(world, self.node, 1);
        sums.add_leg(route.stops[position].onward, -1);
        sums.add_leg(arrive, 1);
        sums.add_leg(leave, 1);
        let delays_trip = world.needs.ready_times && node.ready > route.released[position];
        if let Some(cost) = least_cost(world, kind, &sums, work).filter(|_| !delays_trip || upgrade.is_none())
        {
            let added = cost + fine.on(excess) - host.charge;
            let place = Place { added, slot, position, shape: Shape::Alone, upgrade };
            self.offer(place, !kind.is_simulated && !delays_trip);
        }
    }

    /// How much more the visit's trip is overloaded; `None` if that is too much.
    fn overload_on_trip(&self, host: &Host<T>, position: usize) -> Option<Load> {
        let mut added = Load::ZERO;
        for (measure, &capacity) in host.kind.capacity.iter().enumerate() {
            let flow = host.world.cargo.flow(host.world.node(self.node).customer, measure);
            let loading = host.route.loading_at(position, measure);
            let peak = (loading.peak_before + flow.from_depot).max(loading.peak_after + flow.to_depot);
            if peak > capacity + if measure == 0 { host.fine.tolerance.load } else { Load::ZERO } {
                return None;
            }
            added += (peak - capacity.max(loading.peak_before).max(loading.peak_after)).max(Load::ZERO);
        }
        Some(added)
    }
}

#[inline]
pub(super) fn drive(leg: Hop) -> Duration {
    Duration(leg.drive.into())
}

/// The cost of a route with these sums and this span by its labels: exact, unless the kind is
/// simulated. `None` if the sums alone rule the route out.
#[inline]
pub(super) fn least_cost<T>(world: &World<T>, kind: &Kind, sums: &Sums, mut work: Duration) -> Option<Cost> {
    if sums.length > kind.max_length || sums.drive > kind.max_drive {
        return None;
    }
    if kind.is_simulated {
        let days = i64::from(kind.nights) + 1;
        let mut busy = Duration(sums.drive) + sums.service;
        if let Some(Break::Every { length, driving }) = kind.vehicle.break_rule {
            busy += length * ((sums.drive - 1) / driving.0 + 1 - days).max(0);
        }
        if kind.vehicle.max_work.is_some_and(|most| busy > most * days) {
            return None;
        }
        work = if kind.nights > 0 { busy } else { work.max(busy) };
    }
    Some(sums.plain_cost(kind) + sums.surcharge(world, kind, work, 0))
}
