//! How much later each stop of a timed route could begin, before some rule breaks.

use super::breaks::Spell;
use super::node::Node;
use super::shift::Shift;
use crate::model::{Day, Duration, Scale, Site, Stop, StopKind, TimedBreak, Window, loaded_at};

/// What a plan keeps before a window closes, where that costs nothing and no buffer is set.
const MARGIN: Duration = Duration(10 * 60);

/// By how much the last working day would have to begin earlier to keep the margin, as far as that helps.
pub(super) fn margin_lacking(shift: &Shift, day: Day, stops: &[Stop]) -> Duration {
    let today = stops[1..].rsplit(|stop| stop.kind == StopKind::Night).next().unwrap_or_default();
    let (end, mut room) = (shift.problem.end_of_work(shift.vehicle, day), MARGIN);
    let lacking = |stop: &Stop| {
        let window = shift.labels(&[node_of(shift, day, stop)], Window::new(stop.start, end)).next()?;
        let closes = stop.window(shift.problem).map_or(window.latest, |own| own.close.min(window.latest));
        room = room.min(stop.start - window.earliest);
        Some(room.min(stop.start + MARGIN - closes))
    };
    let is_wanted = shift.problem.scale == Scale::Clock && shift.problem.buffer.is_none();
    today
        .iter()
        .filter(|stop| is_wanted && !stop.kind.is_pause())
        .filter_map(lacking)
        .fold(Duration::ZERO, Ord::max)
}

fn node_of(shift: &Shift, day: Day, stop: &Stop) -> Node {
    if stop.kind == StopKind::Customer { Node::visit(stop.site, day) } else { shift.depot(stop.kind) }
}

/// For the drive after each stop: the ends of its leg, and how long it takes on free roads.
fn drives(shift: &Shift, nodes: &[Node], stops: &[Stop]) -> Vec<([Site; 2], Duration)> {
    let (mut legs, mut leg, mut left) = (nodes.windows(2), [Site(0); 2], Duration::ZERO);
    let drive = |pair: &[Stop]| {
        if let Some(ends) = (!pair[0].kind.is_pause()).then(|| legs.next()).flatten() {
            (leg, left) = ([ends[0].site, ends[1].site], ends[0].onward.leg().unwrap_or_default().duration);
        }
        let is_cut = pair[1].kind.is_pause()
            && shift.congestion.arrival(leg, pair[0].departure, left) > pair[1].arrival;
        let part = if is_cut {
            shift.congestion.covered(leg, Window::new(pair[0].departure, pair[1].arrival))
        } else {
            left
        };
        left -= part;
        (leg, part)
    };
    stops.windows(2).map(drive).collect()
}

/// For each stop, when its goods will have been on board for as long as they may.
fn ends_of_rides(shift: &Shift, stops: &[Stop]) -> Vec<Duration> {
    let end = |at: usize| {
        Some(stops[at].customer(shift.problem)?.max_ride? + loaded_at(shift.problem, &stops[..=at])?)
    };
    (0..stops.len()).map(|at| end(at).unwrap_or(Duration::NEVER)).collect()
}

pub(super) fn add_slack(shift: &Shift, nodes: &[Node], stops: &mut [Stop]) {
    let (drives, rides) = (drives(shift, nodes, stops), ends_of_rides(shift, stops));
    let (mut first, mut day) = (0, shift.day);
    for last in 1..stops.len() {
        if matches!(stops[last].kind, StopKind::Night | StopKind::End) {
            walk_back(shift, day, &drives[first..], &rides[first..], &mut stops[first..=last]);
            (first, day) = (last, day.after(1));
        }
    }
}

/// From the end of a working day backwards, finds the latest that each stop can begin.
fn walk_back(
    shift: &Shift,
    day: Day,
    drives: &[([Site; 2], Duration)],
    rides: &[Duration],
    stops: &mut [Stop],
) {
    let (vehicle, began, last) = (shift.vehicle, stops[0].departure, &stops[stops.len() - 1]);
    let windows = || shift.timed_breaks(day).flat_map(|timed| timed.windows);
    let latest_start = |stop: &Stop, by: Duration| match stop.kind {
        StopKind::Break => {
            windows().find(|window| window.contains(stop.start)).map_or(by, |window| by.min(window.close))
        }
        StopKind::Night => by.min(stop.departure - vehicle.rest),
        _ => {
            let ways = shift.labels(&[node_of(shift, day, stop)], Window::new(Duration::ZERO, by));
            ways.last().map_or(Duration::ZERO, |label| label.latest)
        }
    };
    // A day without its break must stay too short to owe one.
    let breaks = || stops.iter().filter(|stop| stop.kind == StopKind::Break);
    let is_skipped = |TimedBreak { windows, is_compulsory, length, .. }: &TimedBreak| {
        let is_it = |stop: &Stop| windows[0].contains(stop.start) && stop.departure - stop.start >= *length;
        !is_compulsory && began <= windows[0].open && !breaks().any(is_it)
    };
    let spell_ends = |Spell { longest, rest }| {
        let last_rest = stops
            .windows(2)
            .rfind(|pair| pair[0].kind == StopKind::Break && pair[0].departure - pair[0].start >= rest);
        longest
            + last_rest.map_or(began, |pair| {
                if pair[1].arrival == pair[0].departure { pair[1].start } else { pair[0].departure }
            })
    };
    let limits = [
        vehicle.longest_day().map(|most| began + most),
        shift.timed_breaks(day).find(is_skipped).map(|timed| timed.windows[0].close - Duration::TICK),
        shift.breaks.work.map(spell_ends),
    ];
    let end = limits.into_iter().flatten().fold(shift.problem.end_of_work(vehicle, day), Ord::min);
    let mut latest = latest_start(last, end);
    for index in (1..stops.len() - 1).rev() {
        let (stop, (leg, drive)) = (&stops[index], drives[index]);
        let leaves = shift.congestion.last_departure(leg, latest, drive);
        latest = latest_start(stop, rides[index].min(leaves - (stop.departure - stop.start)));
        stops[index].slack = Some((latest - stops[index].start).max(Duration::ZERO));
    }
}
