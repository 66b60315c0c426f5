//! Prices a visit together with a new reload, which starts a trip or splits one.

use super::scan::timely_positions;
use super::single::{drive, least_cost};
use super::{Inserter, Place, Shape};
use crate::model::Duration;
use crate::solve::search::setup::{Hop, NO_WAY};
use crate::solve::search::state::Solution;
use crate::solve::search::timing::Timing;

impl<T: Timing> Inserter<T> {
    pub(super) fn try_with_reload(&mut self, solution: &Solution<T>, slot: usize) {
        let world = solution.world;
        let (route, kind) = (&solution.routes[slot], world.kind_of(slot));
        if route.is_empty()
            || route.trips() >= kind.vehicle.trips as usize
            || route.sums.visits >= kind.max_stops
        {
            return;
        }
        let (legs, node, depot) = (&world.legs[kind.legs], self.node, kind.start);
        let visit = &world.clocks.visits_on(kind.day)[node as usize];
        let (out, home) = (legs.leg_towards(depot, node), legs.leg(node, depot));
        let (fine, charge) = (solution.fine(slot), solution.charge(slot, route));
        let floor = route.sums.plain_cost(kind) - charge;
        let is_visit = |node| world.visit(node).is_some();
        // Splitting a trip can let its first part leave earlier, which its labels do not know.
        let positions = if world.needs.ready_times && !self.blinks {
            0..route.stops.len() - 1
        } else {
            timely_positions(route, visit)
        };
        let price = |hop: Hop| kind.price(hop.length.into(), hop.drive.into());
        let mut consider = |position: usize, shape: Shape, hops: [Hop; 3]| {
            let direct = route.stops[position].onward;
            let detour = price(hops[0]) + price(hops[1]) + price(hops[2]) - price(direct);
            if floor + detour >= self.best.added || hops.iter().any(|hop| hop.length >= NO_WAY) {
                return;
            }
            let mut overtime = Duration::ZERO;
            if T::MATTERS
                && !(world.needs.ready_times && self.delays_only_later_part(solution, slot, position))
            {
                let is_after = shape == Shape::AfterReload;
                let reload =
                    world.reload_after(kind, if is_after { world.node(node).ready } else { Duration::ZERO });
                let stops = if is_after { [&reload, visit] } else { [visit, &reload] };
                let whole = route.before[position]
                    .then(drive(hops[0]), stops[0], &kind.shift)
                    .then(drive(hops[1]), stops[1], &kind.shift)
                    .then(drive(hops[2]), route.onward_from(position + 1), &kind.shift);
                match whole.work().map(|work| kind.shift.overtime(work)) {
                    Some(excess) if excess <= fine.tolerance.time => overtime = excess,
                    _ => return,
                }
            }
            let mut sums = route.sums;
            sums.add_node(world, node, 1);
            sums.add_leg(direct, -1);
            hops.iter().for_each(|&hop| sums.add_leg(hop, 1));
            if let Some(cost) = least_cost(world, kind, &sums, Duration::ZERO) {
                let added = cost + fine.per_time * overtime.0 - charge;
                self.offer(Place { added, slot, position, shape, upgrade: None }, false);
            }
        };
        for position in positions {
            let (previous, next) = (route.stops[position].node, route.stops[position + 1].node);
            if is_visit(previous) {
                consider(
                    position,
                    Shape::AfterReload,
                    [legs.leg_towards(previous, depot), out, legs.leg(node, next)],
                );
            }
            if is_visit(next) {
                consider(
                    position,
                    Shape::BeforeReload,
                    [legs.leg_towards(previous, node), home, legs.leg(depot, next)],
                );
            }
        }
    }

    /// Whether the goods that hold a trip back are all for stops after `position`. Only worth
    /// finding out when nothing may be passed over.
    fn delays_only_later_part(&self, solution: &Solution<T>, slot: usize, position: usize) -> bool {
        let route = &solution.routes[slot];
        let earlier = route.stops[..=position].iter().rev().map_while(|stop| solution.world.visit(stop.node));
        !self.blinks && earlier.map(|visit| visit.ready).max().unwrap_or_default() < route.released[position]
    }
}
