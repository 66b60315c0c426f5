//! Prices customers that `from` ties together: a pair at every two positions, and larger groups
//! one member at a time.

use rand::RngExt;

use super::scan::timely_positions;
use super::single::{drive, least_cost};
use super::{Inserter, Place, Script, Shape};
use crate::model::{Cost, Duration, Load};
use crate::solve::search::setup::{NO_WAY, NodeId};
use crate::solve::search::state::{Solution, Stop};
use crate::solve::search::timing::Timing;

impl<T: Timing> Inserter<T> {
    pub(super) fn try_linked(&mut self, solution: &Solution<T>, slot: usize) {
        let world = solution.world;
        let (members, kind) = (world.group_of(self.node), world.kind_of(slot));
        if solution.routes[slot].sums.visits + members.len() > kind.max_stops {
            return;
        }
        if let &[source, target] = members {
            self.try_pair(solution, slot, source, target);
        }
        if members.len() > 2 || kind.vehicle.trips > 1 {
            self.try_one_by_one(solution, slot, members, false);
            self.try_one_by_one(solution, slot, members, true);
        }
    }

    fn try_pair(&mut self, solution: &Solution<T>, slot: usize, source: NodeId, target: NodeId) {
        let world = solution.world;
        let (route, kind) = (&solution.routes[slot], world.kind_of(slot));
        let (legs, stops, shift) = (&world.legs[kind.legs], &route.stops, &kind.shift);
        let visits = world.clocks.visits_on(kind.day);
        let (collect, deliver) = (&visits[source as usize], &visits[target as usize]);
        let flows =
            |measure| [source, target].map(|node| world.cargo.flow(world.node(node).customer, measure));
        let goods = &world.problem.customers[world.node(target).customer].demand;
        let has_room = |position: usize| {
            (0..goods.len()).all(|m| route.loading_at(position, m).on_board + goods[m] <= kind.capacity[m])
        };
        let avoids_depot =
            (0..goods.len()).flat_map(flows).all(|flow| flow.from_depot + flow.to_depot == Load::ZERO);
        let is_exact = avoids_depot && !kind.is_simulated && !world.needs.ready_times;
        let last_delivery = timely_positions(route, deliver).end;

        for first in timely_positions(route, collect) {
            let to_source = legs.leg_towards(stops[first].node, source);
            let mut sums = route.sums;
            sums.add_node(world, source, 1);
            sums.add_node(world, target, 1);
            sums.add_leg(to_source, 1);
            let mut so_far = if T::MATTERS {
                route.before[first].then(drive(to_source), collect, shift)
            } else {
                T::default()
            };
            let mut previous = source;
            for second in
                (first..last_delivery).take_while(|&second| to_source.length < NO_WAY && has_room(second))
            {
                sums.add_leg(stops[second].onward, -1);
                let next = stops[second + 1].node;
                let (arrive, leave) = (legs.leg_towards(previous, target), legs.leg(target, next));
                let mut whole = sums;
                whole.add_leg(arrive, 1);
                whole.add_leg(leave, 1);
                if whole.plain_cost(kind) - route.cost < self.best.added
                    && arrive.length.max(leave.length) < NO_WAY
                {
                    let timed = || {
                        so_far
                            .then(drive(arrive), deliver, shift)
                            .then(drive(leave), route.onward_from(second + 1), shift)
                            .work()
                    };
                    let work = if T::MATTERS { timed() } else { Some(Duration::ZERO) };
                    if let Some(cost) = work
                        .filter(|&work| work <= shift.max_work)
                        .and_then(|work| least_cost(world, kind, &whole, work))
                    {
                        self.offer(
                            Place {
                                added: cost - route.cost,
                                slot,
                                position: first,
                                shape: Shape::Pair(second),
                                upgrade: None,
                            },
                            is_exact,
                        );
                    }
                }
                let onward = if second == first { legs.leg(source, next) } else { stops[second].onward };
                sums.add_leg(onward, 1);
                so_far = match visits.get(next as usize) {
                    Some(visit) => so_far.then(drive(onward), visit, shift),
                    None => so_far.then(drive(onward), &world.reload_after(kind, Duration::ZERO), shift),
                };
                if so_far.is_impossible()
                    || onward.length >= NO_WAY
                    || sums.plain_cost(kind) - route.cost >= self.best.added
                {
                    break;
                }
                previous = next;
            }
        }
    }

    /// Puts each member at its cheapest timely position after its source, or `at_random` at any.
    /// Loads are only known once all are in, so the result goes on the shortlist.
    fn try_one_by_one(&mut self, solution: &Solution<T>, slot: usize, members: &[NodeId], at_random: bool) {
        let world = solution.world;
        let (index, kind) = (world.slots[slot].kind, world.kind_of(slot));
        let (legs, mut script) = (&world.legs[kind.legs], Script::new());
        self.draft.copy(&solution.routes[slot]);
        for &member in members {
            let source = world.problem.customers[world.node(member).customer]
                .from
                .map(|from| world.node_of_customer[from]);
            let (draft, visit) = (&self.draft, &world.clocks.visits_on(kind.day)[member as usize]);
            let first = draft
                .stops
                .iter()
                .position(|stop| Some(stop.node) == source && stop.day == self.day)
                .unwrap_or(0);
            let priced = (first..draft.stops.len() - 1).filter_map(|position| {
                let (here, next) = (draft.stops[position], draft.stops[position + 1]);
                let (arrive, leave) = (legs.leg(here.node, member), legs.leg(member, next.node));
                if T::MATTERS {
                    draft.before[position]
                        .then(drive(arrive), visit, &kind.shift)
                        .then(drive(leave), draft.onward_from(position + 1), &kind.shift)
                        .work()
                        .filter(|&work| work <= kind.shift.max_work)?;
                }
                let detour = kind.price(
                    (arrive.length + leave.length - here.onward.length).into(),
                    (arrive.drive + leave.drive - here.onward.drive).into(),
                );
                Some((if at_random { Cost(self.random.random::<u32>().into()) } else { detour }, position))
            });
            let Some((_, position)) = priced.min() else { return };
            script.push((position, Stop::new(member, self.day)));
            self.draft.insert(world, kind, position, Stop::new(member, self.day));
            self.draft.refresh(world, index, 0, &mut self.scratch);
        }
        let between_visits = |&position: &usize| {
            self.draft.stops[position..position + 2].iter().all(|stop| world.visit(stop.node).is_some())
        };
        let reload_at = Some(self.random.random_range(0..self.draft.stops.len() - 1)).filter(between_visits);
        let added = self.draft.sums.plain_cost(kind) - solution.routes[slot].cost;
        for reload in [None]
            .into_iter()
            .chain(reload_at.filter(|_| self.draft.trips() < kind.vehicle.trips as usize).map(Some))
        {
            script.extend(reload.map(|position| (position, Stop::new(kind.start, self.day))));
            self.scripts.push(script.clone());
            self.offer(
                Place {
                    added,
                    slot,
                    position: 0,
                    shape: Shape::Scripted(self.scripts.len() - 1),
                    upgrade: None,
                },
                false,
            );
        }
    }
}
