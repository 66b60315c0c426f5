//! Prices one visit at every position of one route: the search's innermost loop.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::{Inserter, Place, Shape};
use crate::model::{Break, Cost, Duration, Load};
use crate::solve::search::setup::{Grid, Hop, Kind, NO_WAY, NodeId};
use crate::solve::search::state::{Route, Solution, Stop, Sums, World};
use crate::solve::search::timing::Timing;

/// In a longer route it pays to narrow the places down by time first.
const LONGEST_SCANNED: usize = 12;

/// A route, and the vehicle that would drive it.
struct Host<'a, T> {
    world: &'a World<'a, T>,
    route: &'a Route<T>,
    kind: &'a Kind<'a>,
    slot: usize,
    upgrade: Option<usize>,
    /// Add the price of the detour, and this is a lower bound on the added cost.
    floor: Cost,
    /// The change in the fine for overloading, which `floor` includes.
    fine: Cost,
}

impl<T: Timing> Inserter<T> {
    #[inline]
    pub(super) fn try_single(&mut self, solution: &Solution<T>, slot: usize) {
        let world = solution.world;
        let (route, kind) = (&solution.routes[slot], world.kind_of(slot));
        let service = world.node(self.node).service;
        let floor = |kind: &Kind| route.sums.plain_cost(kind) + kind.rates.per_work * service.0 - route.cost;
        if route.sums.visits >= kind.max_stops {
            return;
        }
        if world.needs.load_profile || self.has_capacity(world, route, kind, Load::ZERO) {
            return self.scan(&Host {
                world,
                route,
                kind,
                slot,
                upgrade: None,
                floor: floor(kind),
                fine: Cost::ZERO,
            });
        }
        let terms = solution.fine(slot);
        let fined = terms.on(route.overload);
        if !route.is_empty() && self.has_capacity(world, route, kind, terms.tolerance) {
            let fine = terms.on(kind.overload(route.sums.demand + world.node(self.node).demand)) - fined;
            if floor(kind) + fine < self.best.added {
                self.scan(&Host { world, route, kind, slot, upgrade: None, floor: floor(kind) + fine, fine });
            }
        }
        let larger = kind.siblings.iter().filter(|&&other| {
            !route.is_empty() && self.has_capacity(world, route, &world.kinds[other], Load::ZERO)
        });
        let upgrades = larger
            .map(|&other| (floor(&world.kinds[other]) - fined, other))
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
                fine: Cost::ZERO - fined,
            });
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

    /// Chooses the quickest way to read a leg, and runs the loop with it.
    #[inline]
    fn scan(&mut self, host: &Host<T>) {
        let legs = &host.world.legs[host.kind.legs];
        let node = self.node;
        let read = |row: &[i32], stop: &Stop| row[stop.node as usize];
        let alike = |length| Hop { length, drive: length };
        match (&legs.length, legs.length.rows(node), legs.drive.as_ref().and_then(|grid| grid.rows(node))) {
            (_, Some([into, out_of]), None) => {
                self.walk::<true>(host, |from, to| [alike(read(into, from)), alike(read(out_of, to))])
            }
            (_, Some(lengths), Some(drives)) => self.walk::<false>(host, |from, to| {
                [(0, from), (1, to)].map(|(way, stop)| Hop {
                    length: read(lengths[way], stop),
                    drive: read(drives[way], stop),
                })
            }),
            (Grid::Plane { points, rounding }, ..) => {
                let reach = |stop: &Stop| {
                    alike(Grid::measure(points[node as usize], points[stop.node as usize], *rounding))
                };
                let mut last = (NodeId::MAX, Hop::default());
                self.walk::<true>(host, |from, to| {
                    let arrive = if last.0 == from.node { last.1 } else { reach(from) };
                    last = (to.node, reach(to));
                    [arrive, last.1]
                });
            }
            (Grid::Stored { .. }, None, _) => {}
        }
    }

    /// Finds the least detour that is not plainly too late, without branching, and tries that first.
    /// Usually that settles the route. `BY_LENGTH` says that a leg's price follows from its length.
    #[inline]
    fn walk<const BY_LENGTH: bool>(
        &mut self,
        host: &Host<T>,
        mut hops: impl FnMut(&Stop, &Stop) -> [Hop; 2],
    ) {
        const TOO_LATE: i64 = i64::MAX / 4;
        let (route, kind) = (host.route, host.kind);
        let visit = &host.world.clocks.visits_on(kind.day)[self.node as usize];
        let (opens_for, closes, service) =
            (visit.earliest_end(), visit.latest_start(), host.world.node(self.node).service);
        let mut detour = |position: usize, from: &Stop, to: &Stop| {
            let [arrive, leave] = hops(from, to);
            let length = i64::from(arrive.length + leave.length - from.onward.length);
            let detour = if BY_LENGTH {
                length
            } else {
                kind.price(length, (arrive.drive + leave.drive - from.onward.drive).into()).0
            };
            if !T::MATTERS {
                return detour;
            }
            let arrival = route.before[position].earliest_end() + drive(arrive);
            let onward = (arrival + service).max(opens_for) + drive(leave);
            select_unpredictable(
                (arrival <= closes) & (onward <= route.onward_from(position + 1).latest_start()),
                detour,
                TOO_LATE,
            )
        };
        let price = |detour: i64| if BY_LENGTH { kind.per_length * detour } else { Cost(detour) };
        let positions = if route.stops.len() > LONGEST_SCANNED {
            timely_positions(route, visit)
        } else {
            0..route.stops.len() - 1
        };
        let pairs = positions.clone().zip(route.stops[positions.start..].windows(2));
        let (mut least, mut cheapest) = (TOO_LATE, 0);
        for (position, pair) in pairs.clone() {
            let detour = detour(position, &pair[0], &pair[1]);
            (least, cheapest) = (least.min(detour), select_unpredictable(detour < least, position, cheapest));
        }
        if least == TOO_LATE || host.floor + price(least) >= self.best.added {
            return;
        }
        self.try_position(host, cheapest);
        if self.best.added > host.floor + price(least) {
            for (position, pair) in pairs {
                let detour = detour(position, &pair[0], &pair[1]);
                if detour != TOO_LATE && host.floor + price(detour) < self.best.added && position != cheapest
                {
                    self.try_position(host, position);
                }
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
            let place =
                Place { added: cost - route.cost + host.fine, slot, position, shape: Shape::Alone, upgrade };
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
