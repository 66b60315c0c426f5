//! Joins a few neighbouring routes into one tour, and cuts that into routes for other vehicles (Prins, 2009). No ruin
//! can turn one lorry into three vans, or the other way round. The cuts go by loads and legs alone, and the evaluator
//! judges what comes of them.

use std::ops::Range;

use rand::RngExt;
use smallvec::SmallVec;

use super::ruin::some_visit;
use super::solution::Solution;
use super::vehicle_type::{SlotId, TypeId};
use crate::model::{Cost, Day, Load, Shares, Site};
use crate::schedule::{Node, RuleId};
use crate::solve::task::Random;

type Slots = SmallVec<[SlotId; 4]>;
type Joined = SmallVec<[Node; 64]>;
/// A stretch of a tour, and what drives it.
type Piece = (Range<usize>, TypeId);

/// Gives the seed's route to any type of vehicle but its own, if that costs less than `tolerance`.
pub(super) fn resplit(solution: &mut Solution, random: &mut Random, seed: Site, tolerance: Cost) {
    let Some((day, own)) = some_visit(solution, random, seed).filter(|&(_, slot)| may_cut(solution, slot))
    else {
        return;
    };
    let (slots, tour) = join(solution, random, own, day);
    let most = slots.iter().map(|&slot| solution.charge(slot)).sum::<Cost>() + tolerance;
    let Some(pieces) = cheapest_cuts(solution, &slots, &tour, most) else { return };
    let mut drivers = Slots::new();
    for &(_, vehicle_type) in &pieces {
        let is_free = |slot: &SlotId| {
            let is_idle = solution.routes[*slot].is_empty() && !solution.is_barred[*slot];
            (is_idle || slots.contains(slot)) && !drivers.contains(slot)
        };
        let Some(slot) = solution.data.types[vehicle_type].slots.clone().map(SlotId::new).find(is_free)
        else {
            return;
        };
        drivers.push(slot);
    }
    if drivers.len() <= slots.len() + solution.spare_routes(day) {
        slots.iter().for_each(|&slot| solution.replace(slot, &[]));
        pieces.into_iter().zip(drivers).for_each(|((piece, _), slot)| solution.replace(slot, &tour[piece]));
    }
}

/// Whether each of a route's calls could be on any route of the day.
fn may_cut(solution: &Solution, slot: SlotId) -> bool {
    let is_loose = |node: &Node| {
        let clients = &solution.data.clients;
        let (client, lead) = (&clients[node.site], &clients[clients[node.site].lead]);
        node.is_visit()
            && node.shares == Shares::ALL
            && !client.is_locked
            && lead.group.len() == 1
            && lead.ties.is_none()
    };
    !solution.data.has_nights
        && !solution.is_barred[slot]
        && solution.routes[slot].calls().iter().all(is_loose)
}

/// One route, and then others that each pass near the end of the last.
fn join(solution: &Solution, random: &mut Random, first: SlotId, day: Day) -> (Slots, Joined) {
    let (data, parameters) = (solution.data, &solution.data.parameters);
    let (mut slots, mut tour) =
        (Slots::from_elem(first, 1), Joined::from_slice(solution.routes[first].calls()));
    for _ in 0..random.random_range(0..parameters.most_resplit) {
        let near = data.neighbours.of(tour[tour.len() - 1].site);
        let near =
            near.iter().skip(random.random_range(0..parameters.resplit_neighbours.min(near.len()).max(1)));
        let mut visits = near.filter_map(|&site| Some((site, solution.slot_of(site, day)?)));
        let other = visits.find(|(_, slot)| !slots.contains(slot));
        let Some((site, slot)) = other.filter(|&(_, slot)| may_cut(solution, slot)) else { break };
        let (route, joint) = (&solution.routes[slot], tour.len());
        tour.extend_from_slice(route.calls());
        let ends_near = route.calls()[route.calls().len().div_ceil(2)..].iter().any(|node| node.site == site);
        if ends_near && !route.is_subject_to(RuleId::Windows) {
            tour[joint..].reverse();
        }
        slots.push(slot);
    }
    (slots, tour)
}

/// A shortest path along the tour, each of whose arcs is a route. The first slot's type is left out, or the
/// answer would mostly be the routes as they are.
fn cheapest_cuts(
    solution: &Solution,
    slots: &[SlotId],
    tour: &[Node],
    most: Cost,
) -> Option<SmallVec<[Piece; 4]>> {
    let (data, penalty) = (solution.data, &solution.penalties[slots[0]]);
    let is_at_hand = |&id: &TypeId| {
        let is_own = |&slot: &SlotId| data.slots[slot].vehicle_type == id;
        !is_own(&slots[0]) && (solution.idle_slot(id).is_some() || slots.iter().any(is_own))
    };
    let types: SmallVec<[TypeId; 16]> =
        data.types_on[tour[0].day.index()].iter().copied().filter(is_at_hand).collect();
    // By the number of calls served: the least cost, and where the last route then begins and what drives it.
    let mut best: SmallVec<[(Cost, usize, TypeId); 64]> =
        SmallVec::from_elem((most, 0, TypeId(0)), tour.len() + 1);
    best[0].0 = Cost::ZERO;
    for (first, id) in (0..tour.len()).flat_map(|first| types.iter().map(move |&id| (first, id))) {
        let (vehicle_type, shift) = (&data.types[id], &data.types[id].shift);
        let (mut cost, mut load, mut at) =
            (best[first].0 + shift.rates.fixed, Load::ZERO, shift.vehicle.depot);
        for (last, node) in tour.iter().enumerate().skip(first) {
            cost += shift.price(shift.edge(at, node.site)) + shift.rates.per_work * shift.takes(node).0;
            (load, at) = (load + shift.demand(node), node.site);
            if cost >= most || shift.overload(load) > penalty.tolerance.load || !vehicle_type.admits(at) {
                break;
            }
            let whole = cost + shift.price(shift.edge(at, shift.end)) + penalty.on_load(shift.overload(load));
            best[last + 1] = best[last + 1].min((whole, first, id));
        }
    }
    let ends = std::iter::successors(Some(tour.len()), |&end| Some(best[end].1).filter(|&first| first > 0));
    (best[tour.len()].0 < most).then(|| ends.map(|end| (best[end].1..end, best[end].2)).collect())
}

#[cfg(test)]
mod tests {
    use super::super::data::SearchData;
    use super::super::insert::Scope;
    use super::super::subproblem::Subproblem;
    use super::super::worker::Worker;
    use super::*;
    use crate::model::Instance;
    use crate::model::random::{Town, town};
    use crate::schedule::{Evaluator, Excess, Route};
    use crate::solve::Start;

    /// By the evaluator, over every set of cuts.
    fn least_cost(solution: &Solution, banned: TypeId, tour: &[Node]) -> Option<Cost> {
        let cost = |calls: &[Node]| {
            let shifts = solution.data.types.iter_enumerated().filter(|&(id, _)| id != banned);
            let drive = |shift| Route::through(shift, calls.to_vec()).appraise(shift, Excess::NONE).ok();
            shifts.filter_map(|(_, own)| drive(&own.shift)).map(|verdict| verdict.cost).min()
        };
        let cut_at = |end: usize| Some(cost(&tour[..end])? + least_cost(solution, banned, &tour[end..])?);
        if tour.is_empty() { Some(Cost::ZERO) } else { (1..=tour.len()).filter_map(cut_at).min() }
    }

    #[test]
    fn routes_are_cut_where_that_is_cheapest_for_the_other_vehicles_and_within_the_fleet() {
        let mut split = 0;
        for seed in 0..30 {
            let mut problem = town(seed, 90, Town::MixedFleet);
            problem.customers.truncate(9);
            problem.customers.iter_mut().for_each(|customer| customer.demand[0] = customer.demand[0] * 2);
            let evaluator = Evaluator::new(Instance::without_roads(problem).unwrap());
            let subproblem = Subproblem::new(&evaluator, &Start::default());
            let mut data = SearchData::new(&subproblem, &Start::default());
            data.parameters.most_resplit = 1;
            let mut worker = Worker::new(&data, seed);
            worker.fill(|| Scope::Thorough);
            let (solution, random) = (&mut worker.solution, &mut worker.inserter.random);
            for &site in &data.customers {
                let (slot, routes) = (solution.slot_of(site, Day(0)).unwrap(), solution.route_count);
                let least =
                    least_cost(solution, data.slots[slot].vehicle_type, solution.routes[slot].calls());
                let expected = solution.cost - solution.charge(slot) + least.unwrap();
                resplit(solution, random, site, Cost::ONE * 1000);
                assert!(solution.is_allowed() && data.customers.iter().all(|&site| solution.is_served(site)));
                assert_eq!(solution.cost, expected, "seed {seed}");
                split += usize::from(solution.route_count > routes);
                solution.roll_back(&[]);

                solution.fleet_limit[0] = routes;
                resplit(solution, random, site, Cost::ONE * 1000);
                assert!(solution.route_count <= routes);
                solution.roll_back(&[]);
                solution.fleet_limit[0] = usize::MAX;
            }
        }
        assert!(split > 20, "{split}");
    }
}
