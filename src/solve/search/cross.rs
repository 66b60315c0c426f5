//! Swaps the ends of two routes, or turns part of one round. Removing a dozen customers cannot make
//! such a change, and on long routes it is often the one that is needed. The ruin that follows mends
//! the joints, so the change need not quite keep the rules.

use rand::RngExt;
use smallvec::SmallVec;

use super::Random;
use super::setup::NodeId;
use super::state::{Solution, Stop};
use super::timing::Timing;
use crate::model::{Cost, Day, Duration, Load};

type Calls = SmallVec<[Stop; 64]>;

/// How many links are tried, drawn from how many nearest neighbours.
const TRIES: usize = 4;
const NEIGHBOURS: usize = 14;
/// The overload that a ruin can be trusted to mend, in orders of average size.
const MENDABLE_ORDERS: f64 = 1.2;

/// Tries to link `node` to one of its neighbours for less than `tolerance`. Returns whether it did.
pub(super) fn cross<T: Timing>(
    solution: &mut Solution<T>,
    random: &mut Random,
    node: NodeId,
    tolerance: Cost,
) -> bool {
    let world = solution.world;
    let day = Day(random.random_range(0..world.problem.days));
    let Some(here) = Joint::at(solution, node, day) else { return false };
    let neighbours = world.neighbours.of(node);
    for _ in 0..TRIES.min(neighbours.len()) {
        let neighbour = neighbours[random.random_range(0..neighbours.len().min(NEIGHBOURS))];
        let Some(there) = Joint::at(solution, neighbour, day) else { continue };
        let is_done = if here.slot == there.slot {
            !T::MATTERS && turn_round(solution, here, there.position, tolerance)
        } else if !T::MATTERS && random.random() {
            join_heads(solution, here, there, tolerance)
        } else if world.kind_of(here.slot).vehicle.trips > 1 && random.random() {
            swap_tails(solution, here.at_depot(solution, random), there.at_depot(solution, random), tolerance)
        } else {
            swap_tails(solution, here, Joint { position: there.position - 1, ..there }, tolerance)
        };
        if is_done {
            return true;
        }
    }
    false
}

/// The leg after a position of a route.
#[derive(Clone, Copy)]
struct Joint {
    slot: usize,
    position: usize,
}

impl Joint {
    fn at<T: Timing>(solution: &Solution<T>, node: NodeId, day: Day) -> Option<Self> {
        let slot = solution.slot_of(node, day).filter(|&slot| !solution.is_barred(slot))?;
        Some(Self { slot, position: solution.routes[slot].stops.iter().position(|stop| stop.node == node)? })
    }

    /// The leg that ends this trip, or the one before it.
    fn at_depot<T: Timing>(self, solution: &Solution<T>, random: &mut Random) -> Self {
        let (head, tail) = self.parts(solution);
        let is_visit = |stop: &&Stop| solution.world.visit(stop.node).is_some();
        let position = if random.random() {
            self.position + tail.iter().take_while(is_visit).count()
        } else {
            (self.position - head.iter().rev().take_while(is_visit).count()).saturating_sub(1)
        };
        Self { position, ..self }
    }

    /// The calls up to the leg, and those after it.
    fn parts<'a, T: Timing>(self, solution: &'a Solution<T>) -> (&'a [Stop], &'a [Stop]) {
        solution.routes[self.slot].calls().split_at(self.position)
    }

    fn ends<T: Timing>(self, solution: &Solution<T>) -> [NodeId; 2] {
        [0, 1].map(|step| solution.routes[self.slot].stops[self.position + step].node)
    }
}

/// Whether replacing two legs by two others costs less than `tolerance`.
fn is_cheap<T: Timing>(
    solution: &Solution<T>,
    old: [Joint; 2],
    new: [[NodeId; 2]; 2],
    tolerance: Cost,
) -> bool {
    let kind = solution.world.kind_of(old[0].slot);
    let price = |leg: super::setup::Hop| kind.price(leg.length.into(), leg.drive.into());
    let added: Cost = new.iter().map(|&[from, to]| price(solution.world.legs[kind.legs].leg(from, to))).sum();
    added - old.iter().map(|joint| price(solution.routes[joint.slot].stops[joint.position].onward)).sum()
        < tolerance
}

/// Whether a slot's vehicle could nearly drive one run of calls and then another.
fn is_bearable<T: Timing>(solution: &Solution<T>, slot: usize, runs: [&[Stop]; 2]) -> bool {
    let (world, kind) = (solution.world, solution.world.kind_of(slot));
    let visit = |stop: &Stop| world.visit(stop.node);
    let joined_trip = runs[0].iter().rev().map_while(visit).chain(runs[1].iter().map_while(visit));
    let (count, demand) =
        joined_trip.fold((0, Load::ZERO), |(count, sum), visit| (count + 1, sum + visit.demand));
    let mendable = Load((demand.0 as f64 * MENDABLE_ORDERS) as i64 / count.max(1));
    demand <= kind.family_capacity + mendable
        && (!world.needs.admission || runs.into_iter().flatten().all(|stop| kind.admits(stop.node)))
}

fn rewrite<T: Timing>(solution: &mut Solution<T>, slots: [usize; 2], mut calls: [Calls; 2]) {
    if solution.world.needs.load_profile {
        let is_reload = |stop: &Stop| solution.world.visit(stop.node).is_none();
        for calls in &mut calls {
            let trips = calls.split_inclusive(is_reload).filter(|trip| !is_reload(&trip[0]));
            *calls = trips.flatten().copied().collect();
            calls.truncate(calls.len() - usize::from(calls.last().is_some_and(is_reload)));
        }
    }
    solution.replace(slots[1], &[]);
    solution.replace(slots[0], &calls[0]);
    solution.replace(slots[1], &calls[1]);
}

fn swap_tails<T: Timing>(solution: &mut Solution<T>, a: Joint, b: Joint, tolerance: Cost) -> bool {
    let ([a_last, a_next], [b_last, b_next]) = (a.ends(solution), b.ends(solution));
    let is_timely = |from: Joint, to: Joint, leg: [NodeId; 2]| {
        let (routes, kind) = (&solution.routes, solution.world.kind_of(from.slot));
        let drive = Duration(solution.world.legs[kind.legs].leg(leg[0], leg[1]).drive.into());
        routes[from.slot].before[from.position].earliest_end() + drive
            <= routes[to.slot].onward_from(to.position + 1).latest_start()
    };
    let new = [[a_last, b_next], [b_last, a_next]];
    if !is_cheap(solution, [a, b], new, tolerance)
        || (T::MATTERS && !is_timely(a, b, new[0]) && !is_timely(b, a, new[1]))
    {
        return false;
    }
    let ((a_head, a_tail), (b_head, b_tail)) = (a.parts(solution), b.parts(solution));
    let runs = [[a_head, b_tail], [b_head, a_tail]];
    let fits = is_bearable(solution, a.slot, runs[0]) && is_bearable(solution, b.slot, runs[1]);
    if fits {
        rewrite(solution, [a.slot, b.slot], runs.map(|runs| runs.into_iter().flatten().copied().collect()));
    }
    fits
}

/// One route drives both heads and the other both tails, which needs one of each turned round.
fn join_heads<T: Timing>(solution: &mut Solution<T>, a: Joint, b: Joint, tolerance: Cost) -> bool {
    let ([a_last, a_next], [b_last, b_next]) = (a.ends(solution), b.ends(solution));
    let ((a_head, a_tail), (b_head, b_tail)) = (a.parts(solution), b.parts(solution));
    let fits = is_cheap(solution, [a, b], [[a_last, b_last], [a_next, b_next]], tolerance)
        && is_bearable(solution, a.slot, [a_head, b_head])
        && is_bearable(solution, b.slot, [a_tail, b_tail]);
    if fits {
        let calls = [
            a_head.iter().chain(b_head.iter().rev()).copied().collect(),
            a_tail.iter().rev().chain(b_tail).copied().collect(),
        ];
        rewrite(solution, [a.slot, b.slot], calls);
    }
    fits
}

fn turn_round<T: Timing>(solution: &mut Solution<T>, joint: Joint, other: usize, tolerance: Cost) -> bool {
    let [first, last] =
        [joint.position.min(other), joint.position.max(other)].map(|position| Joint { position, ..joint });
    let ([before, begins], [ends, after]) = (first.ends(solution), last.ends(solution));
    let is_worthwhile = last.position > first.position + 3
        && is_cheap(solution, [first, last], [[before, ends], [begins, after]], tolerance);
    if is_worthwhile {
        let mut calls = Calls::from_slice(solution.routes[joint.slot].calls());
        calls[first.position..last.position].reverse();
        solution.replace(joint.slot, &calls);
    }
    is_worthwhile
}
