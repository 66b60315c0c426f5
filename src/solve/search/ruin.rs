//! Removes strings of customers from neighbouring routes.

use std::ops::Range;

use rand::RngExt;
use smallvec::SmallVec;

use super::parameters::Parameters;
use super::solution::Solution;
use super::vehicle_type::SlotId;
use crate::model::{Day, Shares, Site};
use crate::schedule::{Node, Route, Verdict};
use crate::solve::task::Random;

/// Ruins the routes around `seed`, and adds the leads of the removed groups to `removed`.
#[inline]
pub(super) fn ruin(solution: &mut Solution, random: &mut Random, seed: Site, removed: &mut Vec<Site>) {
    let (data, parameters) = (solution.data, &solution.data.parameters);
    let (most, mean_removed) = match data.has_admission {
        true => (parameters.longest_string_by_type, parameters.mean_removed_by_type),
        false => (parameters.longest_string, parameters.mean_removed),
    };
    let longest = (data.customers.len() / solution.route_count.max(1)).clamp(2, most);
    let most_strings = 4.0 * mean_removed / (1.0 + longest as f64) - 1.0;
    let mut strings = 1 + (random.random::<f64>() * most_strings) as usize;
    // With one string a route, a plan of few routes could only ever change a little at a time.
    let revisits = solution.route_count < strings && random.random_bool(parameters.revisit_rate);
    let keeps_to_type = data.has_admission && random.random_bool(parameters.one_type_rate);
    let mut ruined: SmallVec<[SlotId; 16]> = SmallVec::new();
    for site in std::iter::once(seed).chain(data.neighbours.of(seed).iter().copied()) {
        let Some((day, slot)) = some_visit(solution, random, site) else { continue };
        let is_other_type = |&first: &SlotId| data.shift_of(first).id != data.shift_of(slot).id;
        if solution.is_barred[slot]
            || (!revisits && ruined.contains(&slot))
            || (keeps_to_type && ruined.first().is_some_and(is_other_type))
        {
            continue;
        }
        ruined.push(slot);
        let calls = solution.routes[slot].calls();
        let position = calls.iter().position(|node| node.site == site && node.day == day).unwrap_or(0);
        let string = choose_string(random, parameters, calls.len(), position, longest);
        remove_string(solution, slot, string, removed);
        strings -= 1;
        if strings == 0 {
            break;
        }
    }
}

#[inline]
pub(super) fn some_visit(solution: &Solution, random: &mut Random, site: Site) -> Option<(Day, SlotId)> {
    if solution.data.problem.days == 1 {
        return Some((Day(0), solution.slot_of(site, Day(0))?));
    }
    let count = solution.visits_of(site).count();
    solution.visits_of(site).nth(random.random_range(0..count.max(1)))
}

/// A string of the `count` calls around one, as the runs of nodes on each side of a spared middle.
#[inline]
fn choose_string(
    random: &mut Random,
    parameters: &Parameters,
    count: usize,
    call: usize,
    longest: usize,
) -> [Range<usize>; 2] {
    let taken = random.random_range(1..=longest.min(count));
    let mut spared = 0;
    if taken > 1 && taken < count && random.random_bool(parameters.split_rate) {
        let further = random.random::<f64>().ln() / (1.0 - parameters.split_end_rate).ln();
        spared = (1 + further as usize % count).min(count - taken);
    }
    let span = taken + spared;
    let first = 1 + random.random_range((call + 1).saturating_sub(span)..=call.min(count - span));
    let gap = first + if spared > 0 { random.random_range(1..taken) } else { taken };
    [first..gap, gap + spared..first + span]
}

#[inline]
pub(super) fn remove_string(
    solution: &mut Solution,
    slot: SlotId,
    runs: [Range<usize>; 2],
    removed: &mut Vec<Site>,
) {
    let (clients, all) = (&solution.data.clients, &solution.routes[slot].nodes);
    let nodes = all[runs[0].clone()].iter().chain(&all[runs[1].clone()]);
    if nodes.clone().all(|node| clients[node.site].is_single && node.shares == Shares::ALL) {
        removed.extend(nodes.map(|node| node.site));
        return solution.remove(slot, &runs);
    }
    let (first, had_reload) = (removed.len(), !nodes.clone().all(Node::is_visit));
    for client in nodes.filter(|node| node.is_visit()).map(|node| &clients[node.site]) {
        if !removed[first..].contains(&client.lead) && solution.may_remove(client.lead) {
            removed.push(client.lead);
        }
    }
    remove_groups(solution, &removed[first..]);
    if had_reload {
        merge_trips(solution, slot, runs[0].start);
    }
}

/// Takes every visit of some groups out of its route.
pub(super) fn remove_groups(solution: &mut Solution, leads: &[Site]) {
    let clients = &solution.data.clients;
    let is_leaving = |node: &Node| node.is_visit() && leads.contains(&clients[node.site].lead);
    let mut remaining = leads.iter().peekable();
    while let Some(&&lead) = remaining.peek() {
        let Some(slot) = solution.slots_of(lead).next() else {
            remaining.next();
            continue;
        };
        let nodes = solution.routes[slot].nodes.iter().enumerate();
        let runs: SmallVec<[Range<usize>; 16]> =
            nodes.filter(|(_, node)| is_leaving(node)).map(|(at, _)| at..at + 1).collect();
        solution.remove(slot, &runs);
    }
}

/// Drops the first reload from `from` on, if the route can do without it.
fn merge_trips(solution: &mut Solution, slot: SlotId, from: usize) {
    let (nodes, before) = (&solution.routes[slot].nodes, solution.routes[slot].verdict.excess);
    let Some(position) = (from..nodes.len() - 1).find(|&at| !nodes[at].is_visit()) else { return };
    let reload = nodes[position];
    solution.remove(slot, std::slice::from_ref(&(position..position + 1)));
    let Route { breach, verdict: Verdict { excess, .. }, .. } = solution.routes[slot];
    if breach.is_some() || excess.max(before) != before {
        solution.insert(slot, &[(position - 1, reload)]);
    }
}
