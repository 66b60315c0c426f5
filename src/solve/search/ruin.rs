//! Removes strings of customers from neighbouring routes.

use std::ops::Range;

use rand::RngExt;
use smallvec::SmallVec;

use super::Random;
use super::setup::NodeId;
use super::state::Solution;
use super::timing::Timing;
use crate::model::Day;

/// Where times matter, fewer places fit and a step needs more room to find a change.
const MEAN_REMOVED: f64 = 10.5;
const MEAN_REMOVED_TIMED: f64 = 13.0;
const LONGEST_STRING: usize = 10;
/// Where customers refuse some vehicles, few routes can trade with each other. A step then touches more
/// routes, and at this rate only those of one kind.
const LONGEST_STRING_BY_KIND: usize = 6;
const ONE_KIND_RATE: f64 = 0.3;
/// How often a string spares a middle part, and the chance that each further stop ends that part.
const SPLIT_RATE: f64 = 0.5;
const SPLIT_END_RATE: f64 = 0.1;

/// Ruins the routes around `seed`, and adds the leads of the removed groups to `removed`.
#[inline]
pub(super) fn ruin<T: Timing>(
    solution: &mut Solution<T>,
    random: &mut Random,
    seed: NodeId,
    removed: &mut Vec<NodeId>,
) {
    let world = solution.world;
    let longest = (world.nodes.len() / solution.route_count.max(1))
        .clamp(2, if world.needs.admission { LONGEST_STRING_BY_KIND } else { LONGEST_STRING });
    let mean_removed = if T::MATTERS { MEAN_REMOVED_TIMED } else { MEAN_REMOVED };
    let most_strings = 4.0 * mean_removed / (1.0 + longest as f64) - 1.0;
    let mut strings = 1 + (random.random::<f64>() * most_strings) as usize;
    // With one string a route, a plan of few routes could only ever change a little at a time.
    let revisits = solution.route_count < strings && random.random_bool(0.5);
    let keeps_to_kind = world.needs.admission && random.random_bool(ONE_KIND_RATE);
    let mut ruined: SmallVec<[usize; 16]> = SmallVec::new();
    for node in std::iter::once(seed).chain(world.neighbours.of(seed).iter().copied()) {
        let Some((day, slot)) = some_visit(solution, random, node) else { continue };
        if solution.is_barred(slot) || (!revisits && ruined.contains(&slot)) {
            continue;
        }
        if keeps_to_kind
            && ruined.first().is_some_and(|&first| world.kind_of(first).group != world.kind_of(slot).group)
        {
            continue;
        }
        ruined.push(slot);
        let calls = solution.routes[slot].calls();
        let position = calls.iter().position(|stop| stop.node == node && stop.day == day).unwrap_or(0);
        let runs = choose_string(random, calls.len(), position, longest);
        remove_string(solution, slot, runs.map(|run| run.start + 1..run.end + 1), removed);
        strings -= 1;
        if strings == 0 {
            break;
        }
    }
}

#[inline]
fn some_visit<T: Timing>(solution: &Solution<T>, random: &mut Random, node: NodeId) -> Option<(Day, usize)> {
    if solution.world.problem.days == 1 {
        return Some((Day(0), solution.slot_of(node, Day(0))?));
    }
    let count = solution.visits_of(node).count();
    solution.visits_of(node).nth(random.random_range(0..count.max(1)))
}

/// A string of the `count` calls around `position`, as the runs on each side of a spared middle.
#[inline]
fn choose_string(random: &mut Random, count: usize, position: usize, longest: usize) -> [Range<usize>; 2] {
    let taken = random.random_range(1..=longest.min(count));
    let mut spared = 0;
    if taken > 1 && taken < count && random.random_bool(SPLIT_RATE) {
        spared = (1 + (random.random::<f64>().ln() / (1.0 - SPLIT_END_RATE).ln()) as usize % count)
            .min(count - taken);
    }
    let span = taken + spared;
    let first = random.random_range((position + 1).saturating_sub(span)..=position.min(count - span));
    let gap = first + if spared > 0 { random.random_range(1..taken) } else { taken };
    [first..gap, gap + spared..first + span]
}

#[inline]
fn remove_string<T: Timing>(
    solution: &mut Solution<T>,
    slot: usize,
    runs: [Range<usize>; 2],
    removed: &mut Vec<NodeId>,
) {
    let world = solution.world;
    let stops = &solution.routes[slot].stops;
    let nodes = runs.iter().cloned().flatten().map(|position| stops[position].node);
    let stands_alone =
        |node: NodeId| world.visit(node).is_some_and(|visit| !visit.is_locked && !visit.repeats);
    if !world.needs.links && nodes.clone().all(stands_alone) {
        removed.extend(nodes);
        return solution.remove(slot, &runs);
    }
    let (first, had_reload) = (removed.len(), nodes.clone().any(|node| world.visit(node).is_none()));
    for visit in nodes.filter_map(|node| world.visit(node)) {
        if !visit.is_locked && !removed[first..].contains(&visit.lead) {
            removed.push(visit.lead);
        }
    }
    remove_groups(solution, &removed[first..]);
    if had_reload {
        merge_trips(solution, slot, runs[0].start);
    }
}

/// Takes every visit of some groups out of its route.
pub(super) fn remove_groups<T: Timing>(solution: &mut Solution<T>, leads: &[NodeId]) {
    let world = solution.world;
    let is_leaving = |node: NodeId| world.visit(node).is_some_and(|visit| leads.contains(&visit.lead));
    for &lead in leads {
        for day in world.node(lead).days.iter() {
            let Some(slot) = solution.slot_of(lead, day) else { continue };
            let stops = solution.routes[slot].stops.iter().enumerate();
            let runs: SmallVec<[Range<usize>; 16]> =
                stops.filter(|(_, stop)| is_leaving(stop.node)).map(|(at, _)| at..at + 1).collect();
            solution.remove(slot, &runs);
        }
    }
}

/// Drops the first reload from `from` on, if the route can do without it.
fn merge_trips<T: Timing>(solution: &mut Solution<T>, slot: usize, from: usize) {
    let stops = &solution.routes[slot].stops;
    let Some(position) = (from..stops.len() - 1).find(|&at| solution.world.visit(stops[at].node).is_none())
    else {
        return;
    };
    let (reload, before) = (stops[position], solution.routes[slot].excess);
    solution.remove(slot, std::slice::from_ref(&(position..position + 1)));
    let route = &solution.routes[slot];
    if !route.keeps_rules || route.excess.load > before.load || route.excess.time > before.time {
        solution.insert(slot, &[(position - 1, reload)]);
    }
}
