//! Prices a visit together with a new reload, which starts a trip or splits one.

use super::single::{drive, least_cost, timely_positions};
use super::{Inserter, Place, Shape};
use crate::model::Duration;
use crate::solve::search::setup::NO_WAY;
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
        let (loaded, unloaded) =
            (world.reload_after(kind, world.node(node).ready), world.reload_after(kind, Duration::ZERO));
        let is_visit = |node| world.visit(node).is_some();
        // Splitting a trip can let its first part leave earlier, which its labels do not know.
        let positions =
            if world.needs.ready_times { 0..route.stops.len() - 1 } else { timely_positions(route, visit) };
        for position in positions {
            let (previous, next) = (route.stops[position].node, route.stops[position + 1].node);
            let after_reload = is_visit(previous).then(|| {
                (
                    Shape::AfterReload,
                    [legs.leg_towards(previous, depot), out, legs.leg(node, next)],
                    [&loaded, visit],
                )
            });
            let before_reload = is_visit(next).then(|| {
                (
                    Shape::BeforeReload,
                    [legs.leg_towards(previous, node), home, legs.leg(depot, next)],
                    [visit, &unloaded],
                )
            });
            for (shape, hops, stops) in [after_reload, before_reload].into_iter().flatten() {
                let mut sums = route.sums;
                sums.add_node(world, node, 1);
                sums.add_leg(route.stops[position].onward, -1);
                hops.iter().for_each(|&hop| sums.add_leg(hop, 1));
                if sums.plain_cost(kind) - route.cost >= self.best.added
                    || hops.iter().any(|hop| hop.length >= NO_WAY)
                {
                    continue;
                }
                let frees_earlier_part =
                    world.needs.ready_times && self.delays_only_later_part(solution, slot, position);
                if T::MATTERS && !frees_earlier_part {
                    let through = route.before[position].then(drive(hops[0]), stops[0], &kind.shift).then(
                        drive(hops[1]),
                        stops[1],
                        &kind.shift,
                    );
                    if through
                        .then(drive(hops[2]), route.onward_from(position + 1), &kind.shift)
                        .work()
                        .is_none()
                    {
                        continue;
                    }
                }
                if let Some(cost) = least_cost(world, kind, &sums, Duration::ZERO) {
                    self.offer(
                        Place { added: cost - route.cost, slot, position, shape, upgrade: None },
                        false,
                    );
                }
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
