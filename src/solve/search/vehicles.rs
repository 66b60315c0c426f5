//! Moves whole routes between vehicles.

use rand::RngExt;
use smallvec::SmallVec;

use super::solution::Solution;
use super::vehicle_type::{SlotId, TypeId};
use crate::model::Cost;
use crate::schedule::{Node, RuleId};
use crate::solve::task::Random;

/// Whether every customer of a route may be moved to the vehicle of another slot.
pub(super) fn may_move(solution: &Solution, from: SlotId, to: SlotId) -> bool {
    let (data, other) = (solution.data, solution.data.type_of(to));
    let mut visits = solution.routes[from].calls().iter().filter(|node| node.is_visit());
    // Others with the same label may be on the vehicle's routes of other days.
    let is_crewed = data.problem.days > 1 && solution.routes[from].is_subject_to(RuleId::SameVehicle);
    !is_crewed
        && visits.all(|node| {
            !data.clients[node.site].is_locked && other.shift.covers(node.day) && other.admits(node.site)
        })
}

/// Swaps the routes of two slots on one day, either of which may be empty.
pub(super) fn exchange(solution: &mut Solution, a: SlotId, b: SlotId) {
    let [of_a, of_b] = [a, b].map(|slot| SmallVec::<[Node; 32]>::from_slice(solution.routes[slot].calls()));
    solution.replace_both([a, b], [&of_b, &of_a]);
}

/// Moves each changed route to the cheapest idle vehicle that differs only in size and price.
pub(super) fn downsize(solution: &mut Solution) {
    let data = solution.data;
    for index in 0..solution.touched.len() {
        let slot = solution.touched[index];
        let (route, siblings, penalty) =
            (&solution.routes[slot], &data.type_of(slot).siblings, &solution.penalties[slot]);
        let present = if penalty.allows(route) { solution.charge(slot) } else { Cost::OUT_OF_REACH };
        let is_promising = |&&other: &&TypeId| {
            let (shift, totals) = (&data.types[other].shift, &route.verdict.totals);
            !route.is_empty()
                && shift.overload(totals.demand) <= penalty.tolerance.load
                && shift.least_cost(totals) < present
        };
        let charge = |to: SlotId| {
            let verdict = route.appraise(data.shift_of(to), solution.penalties[to].tolerance).ok()?;
            Some((solution.penalties[to].charge(&verdict), to)).filter(|&(charge, _)| charge < present)
        };
        let idle = siblings.iter().filter(is_promising).filter_map(|&other| solution.idle_slot(other));
        if let Some((_, to)) = idle.filter_map(charge).filter(|&(_, to)| may_move(solution, slot, to)).min() {
            exchange(solution, slot, to);
        }
    }
}

/// Gives a changed route to some other type of vehicle, idle or not.
pub(super) fn swap_vehicle(solution: &mut Solution, random: &mut Random) {
    let data = solution.data;
    let Some(&slot) = solution.touched.first() else { return };
    let (day, types) = (data.shift_of(slot).day, &data.types_on[data.shift_of(slot).day.index()]);
    let other = types[random.random_range(0..types.len())];
    if other == data.slots[slot].vehicle_type || data.types[other].shift.day != day {
        return;
    }
    let touched = solution.touched.iter().copied().find(|&touched| data.slots[touched].vehicle_type == other);
    let any = SlotId::new(random.random_range(data.types[other].slots.clone()));
    let idle = solution.idle_slot(other).filter(|_| random.random_bool(data.parameters.idle_vehicle_rate));
    let to = idle.or(touched).unwrap_or(any);
    let are_free = [slot, to].iter().all(|&slot| !solution.is_barred[slot] && solution.is_home(slot));
    if are_free && may_move(solution, slot, to) && may_move(solution, to, slot) {
        exchange(solution, slot, to);
    }
}
