//! Prices one visit at every position of one route: the search's innermost loop.

use std::ops::Range;

use super::{Inserter, Place, Shape};
use crate::model::{Break, Cost, Duration, Load};
use crate::solve::search::setup::{Grid, Hop, Kind, NO_WAY};
use crate::solve::search::state::{Route, Solution, Stop, Sums, World};
use crate::solve::search::timing::Timing;

/// A route, and the vehicle that would drive it.
struct Host<'a, T> {
    world: &'a World<'a, T>,
    route: &'a Route<T>,
    kind: &'a Kind<'a>,
    slot: usize,
    upgrade: Option<usize>,
    /// Add the price of the detour, and this is a lower bound on the added cost.
    floor: Cost,
}

impl<T: Timing> Inserter<T> {
    #[inline]
    pub(super) fn try_single(&mut self, solution: &Solution<T>, slot: usize) {
        let world = solution.world;
        let (route, kind) = (&solution.routes[slot], world.kind_of(slot));
        let floor = |kind: &Kind| {
            route.sums.plain_cost(kind) + kind.rates.per_work * world.node(self.node).service.0 - route.cost
        };
        if route.sums.visits >= kind.max_stops {
            return;
        }
        if world.needs.load_profile || self.has_capacity(world, route, kind) {
            return self.scan(&Host { world, route, kind, slot, upgrade: None, floor: floor(kind) });
        }
        let larger = kind
            .siblings
            .iter()
            .filter(|&&other| !route.is_empty() && self.has_capacity(world, route, &world.kinds[other]));
        let upgrades = larger
            .map(|&other| (floor(&world.kinds[other]), other))
            .filter(|&(floor, _)| floor < self.best.added);
        let upgrades = upgrades.filter_map(|(floor, other)| Some((floor, solution.idle_slot(other)?)));
        let is_welcome = |&(_, larger): &(Cost, usize)| {
            world.problem.admits(world.node(self.node).customer, world.slots[larger].vehicle)
                && crate::solve::search::vehicles::may_move(solution, slot, larger)
        };
        if let Some((floor, larger)) = upgrades.filter(is_welcome).min() {
            self.scan(&Host {
                world,
                route,
                kind: world.kind_of(larger),
                slot,
                upgrade: Some(larger),
                floor,
            });
        }
    }

    /// For problems in which everything is loaded at the start.
    #[inline]
    fn has_capacity(&self, world: &World<T>, route: &Route<T>, kind: &Kind) -> bool {
        let node = world.node(self.node);
        let fits = |measure: usize| {
            route.loading[measure - 1].on_board + world.cargo.flow(node.customer, measure).from_depot
                <= kind.capacity[measure]
        };
        kind.capacity.first().is_none_or(|&most| route.sums.demand + node.demand <= most)
            && (1..kind.capacity.len()).all(fits)
    }

    /// Chooses the quickest way to read a detour's price, and runs the loop with it.
    #[inline]
    fn scan(&mut self, host: &Host<T>) {
        let (kind, node) = (host.kind, self.node);
        let legs = &host.world.legs[kind.legs];
        let positions = timely_positions(host.route, &host.world.clocks.visits_on(kind.day)[node as usize]);
        let detour = |[into, out_of]: [&[i32]; 2], pair: &[Stop], leg: i32| {
            i64::from(into[pair[0].node as usize] + out_of[pair[1].node as usize] - leg)
        };
        let drives =
            legs.drive.as_ref().filter(|_| kind.per_drive > Cost::ZERO).and_then(|grid| grid.rows(node));
        match (&legs.length, legs.length.rows(node), drives) {
            (_, Some(lengths), None) => self
                .walk(host, positions, |pair| kind.per_length * detour(lengths, pair, pair[0].onward.length)),
            (_, Some(lengths), Some(drives)) => self.walk(host, positions, |pair| {
                kind.price(
                    detour(lengths, pair, pair[0].onward.length),
                    detour(drives, pair, pair[0].onward.drive),
                )
            }),
            (Grid::Plane { points, rounding }, ..) => {
                let reach =
                    |stop: &Stop| Grid::measure(points[node as usize], points[stop.node as usize], *rounding);
                let mut behind = host.route.stops.get(positions.start).map_or(0, reach);
                self.walk(host, positions, |pair| {
                    let ahead = reach(&pair[1]);
                    kind.per_length
                        * i64::from(std::mem::replace(&mut behind, ahead) + ahead - pair[0].onward.length)
                });
            }
            (Grid::Stored { .. }, None, _) => {}
        }
    }

    /// Tests cost first and everything else after, since few positions are cheap enough.
    #[inline]
    fn walk(&mut self, host: &Host<T>, positions: Range<usize>, mut detour: impl FnMut(&[Stop]) -> Cost) {
        let mut affordable = self.best.added - host.floor;
        for (position, pair) in positions.clone().zip(host.route.stops[positions.start..].windows(2)) {
            if detour(pair) < affordable {
                self.try_position(host, position);
                affordable = self.best.added - host.floor;
            }
        }
    }

    #[inline]
    fn try_position(&mut self, host: &Host<T>, position: usize) {
        let &Host { world, route, kind, slot, upgrade, .. } = host;
        let (legs, node) = (&world.legs[kind.legs], world.node(self.node));
        let arrive = legs.leg_towards(route.stops[position].node, self.node);
        let leave = legs.leg(self.node, route.stops[position + 1].node);
        if arrive.length.max(leave.length) >= NO_WAY
            || (world.needs.load_profile && !self.fits_trip(host, position))
        {
            return;
        }
        let mut work = Duration::ZERO;
        if T::MATTERS {
            let visit = &world.clocks.visits_on(kind.day)[self.node as usize];
            let served = route.before[position].then(drive(arrive), visit, &kind.shift);
            let Some(span) = served.then(drive(leave), route.onward_from(position + 1), &kind.shift).work()
            else {
                return;
            };
            work = span;
        }
        let mut sums = route.sums;
        sums.add_node(world, self.node, 1);
        sums.add_leg(route.stops[position].onward, -1);
        sums.add_leg(arrive, 1);
        sums.add_leg(leave, 1);
        let delays_trip = world.needs.ready_times && node.ready > route.released[position];
        if let Some(cost) = least_cost(world, kind, &sums, work).filter(|_| !delays_trip || upgrade.is_none())
        {
            let place = Place { added: cost - route.cost, slot, position, shape: Shape::Alone, upgrade };
            self.offer(place, !kind.is_simulated && !delays_trip);
        }
    }

    fn fits_trip(&self, host: &Host<T>, position: usize) -> bool {
        host.kind.capacity.iter().enumerate().all(|(measure, &capacity): (usize, &Load)| {
            let flow = host.world.cargo.flow(host.world.node(self.node).customer, measure);
            let loading = host.route.loading_at(position, measure);
            loading.peak_before + flow.from_depot <= capacity
                && loading.peak_after + flow.to_depot <= capacity
        })
    }
}

#[inline]
pub(super) fn drive(leg: Hop) -> Duration {
    Duration(leg.drive.into())
}

/// The positions that are neither too late for the visit, nor too early for the rest of the route.
#[inline]
pub(super) fn timely_positions<T: Timing>(route: &Route<T>, visit: &T) -> Range<usize> {
    let count = route.stops.len() - 1;
    if !T::MATTERS {
        return 0..count;
    }
    let (closes, done) = (visit.latest_start(), visit.earliest_end());
    let end = route.before[..count].partition_point(|prefix| prefix.earliest_end() <= closes);
    count - route.after[..count].partition_point(|suffix| suffix.latest_start() >= done)..end
}

/// The cost of a route with these sums and this span by its labels: exact, unless the kind is
/// simulated. `None` if the sums alone rule the route out.
#[inline]
pub(super) fn least_cost<T>(world: &World<T>, kind: &Kind, sums: &Sums, mut work: Duration) -> Option<Cost> {
    if sums.length > kind.max_length {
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
