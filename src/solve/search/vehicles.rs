//! Moves whole routes between vehicles.

use rand::RngExt;
use smallvec::SmallVec;

use super::Random;
use super::state::{Excess, Solution, Stop};
use super::timing::Timing;
use crate::model::Cost;

type Calls = SmallVec<[Stop; 32]>;

/// Whether every customer of a route may be moved to the vehicle of another slot.
pub(super) fn may_move<T: Timing>(solution: &Solution<T>, from: usize, to: usize) -> bool {
    let world = solution.world;
    let calls = solution.routes[from].calls().iter();
    calls.filter_map(|stop| Some((stop, world.visit(stop.node)?))).all(|(stop, visit)| {
        !visit.is_locked && world.kind_of(to).covers(stop.day) && world.kind_of(to).admits(stop.node)
    })
}

/// Swaps the routes of two slots on one day, either of which may be empty.
pub(super) fn exchange<T: Timing>(solution: &mut Solution<T>, a: usize, b: usize) {
    let [of_a, of_b] = [a, b].map(|slot| Calls::from_slice(solution.routes[slot].calls()));
    solution.replace(a, &[]);
    solution.replace(b, &of_a);
    if !of_b.is_empty() {
        solution.replace(a, &of_b);
    }
}

/// Moves each changed route to the cheapest idle vehicle that differs only in size and price.
pub(super) fn economise<T: Timing>(solution: &mut Solution<T>) {
    let world = solution.world;
    for index in 0..solution.touched.len() {
        let slot = solution.touched[index];
        let (route, kind) = (&solution.routes[slot], world.kind_of(slot));
        if route.is_empty() || kind.siblings.is_empty() {
            continue;
        }
        let charge = |slot: usize| {
            let (kind, fine) = (world.kind_of(slot), solution.fine(slot));
            let excess = Excess { load: kind.overload(route.sums.demand), ..route.excess };
            let mut other_loads = route.loading.iter().zip(kind.capacity.iter().skip(1));
            (fine.allows(excess) && other_loads.all(|(loading, &most)| loading.on_board <= most))
                .then(|| route.sums.plain_cost(kind) + fine.on(excess))
        };
        let present = charge(slot).unwrap_or(Cost(i64::MAX));
        let is_promising = |&&other: &&usize| {
            let other = &world.kinds[other];
            other.overload(route.sums.demand) <= solution.fine(slot).tolerance.load
                && route.sums.plain_cost(other) < present
        };
        let idle = kind.siblings.iter().filter(is_promising).filter_map(|&other| solution.idle_slot(other));
        let free = idle.filter_map(|to| Some((charge(to).filter(|&cost| cost < present)?, to)));
        if let Some((_, to)) = free.filter(|&(_, to)| may_move(solution, slot, to)).min() {
            exchange(solution, slot, to);
        }
    }
}

/// Gives a changed route to some other kind of vehicle, idle or not.
pub(super) fn shuffle<T: Timing>(solution: &mut Solution<T>, random: &mut Random) {
    let world = solution.world;
    let Some(&slot) = solution.touched.first() else { return };
    let (kind, kinds) = (world.slots[slot].kind, &world.kinds_on[world.kind_of(slot).day.index()]);
    let other = kinds[random.random_range(0..kinds.len())];
    if other == kind || world.kinds[other].day != world.kinds[kind].day {
        return;
    }
    let touched = solution.touched.iter().copied().find(|&touched| world.slots[touched].kind == other);
    let any = random.random_range(world.kinds[other].slots.clone());
    let to = solution.idle_slot(other).filter(|_| random.random_bool(0.8)).or(touched).unwrap_or(any);
    let are_free = [slot, to].iter().all(|&slot| !solution.is_barred(slot) && solution.is_home(slot));
    if are_free && may_move(solution, slot, to) && may_move(solution, to, slot) {
        exchange(solution, slot, to);
    }
}
