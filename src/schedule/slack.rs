//! How much later each stop of a timed route could begin, before some rule breaks.

use super::breaks::Spell;
use super::node::Node;
use super::shift::Shift;
use crate::model::{Day, Duration, Scale, Site, Stop, StopKind, Window, loaded_at};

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

/// A break that a driver who is held up can take wherever it then falls.
struct Due {
    window: Window,
    length: Duration,
    /// A day that is over by then can do without it.
    escaped_by: Duration,
    /// Its position among the day's stops, if the plan has it.
    planned: Option<usize>,
}

/// In the order in which they fall due.
fn breaks_due(shift: &Shift, day: Day, stops: &[Stop]) -> Vec<Due> {
    let (began, mut due) = (stops[0].departure, Vec::<Due>::new());
    let lasts = |stop: &Stop, length| stop.kind == StopKind::Break && stop.departure - stop.start >= length;
    for timed in
        shift.timed_breaks(day).filter(|timed| !timed.is_compulsory && began <= timed.windows[0].open)
    {
        let (window, is_unclaimed) =
            (timed.windows[0], |at| due.iter().all(|other| other.planned != Some(at)));
        let planned = (0..stops.len()).find(|&at| {
            lasts(&stops[at], timed.length) && window.contains(stops[at].start) && is_unclaimed(at)
        });
        let length = planned.map_or(timed.length, |at| stops[at].departure - stops[at].start);
        due.push(Due { window, length, escaped_by: window.close - Duration::TICK, planned });
    }
    if let Some(Spell { longest, rest }) = shift.breaks.work {
        let last_rest = stops.windows(2).rfind(|pair| lasts(&pair[0], rest));
        let first = shift
            .under_way
            .filter(|_| day == shift.day)
            .map_or(began, |past| past.free - past.worked_since_break);
        let since = last_rest.map_or(first, |pair| {
            if pair[1].arrival == pair[0].departure { pair[1].start } else { pair[0].departure }
        });
        let ends = since + longest;
        due.push(Due { window: Window::new(since, ends), length: rest, escaped_by: ends, planned: None });
    }
    due.sort_by_key(|due| due.window.close);
    due
}

/// From the end of a working day backwards, finds the latest that each stop can begin.
fn walk_back(
    shift: &Shift,
    day: Day,
    drives: &[([Site; 2], Duration)],
    rides: &[Duration],
    stops: &mut [Stop],
) {
    const TOO_LATE: Duration = Duration(-Duration::DAY.0);
    let (vehicle, due, last) = (shift.vehicle, breaks_due(shift, day, stops), &stops[stops.len() - 1]);
    let windows = || shift.timed_breaks(day).flat_map(|timed| timed.windows);
    let latest_start = |stop: &Stop, by: Duration| match stop.kind {
        StopKind::Break => {
            windows().find(|window| window.contains(stop.start)).map_or(by, |window| by.min(window.close))
        }
        StopKind::Night => by.min(stop.departure - vehicle.rest),
        _ => {
            let ways = shift.labels(&[node_of(shift, day, stop)], Window::new(Duration::ZERO, by));
            ways.last().map_or(TOO_LATE, |label| label.latest)
        }
    };
    let worked_out = vehicle.longest_day().map_or(Duration::NEVER, |most| stops[0].departure + most);
    let end = shift.problem.end_of_work(vehicle, day).min(worked_out);
    // By how many of the breaks have been taken.
    let ends = (0..=due.len()).map(|taken| due[taken..].iter().map(|due| due.escaped_by).fold(end, Ord::min));
    let mut latest: Vec<Duration> = ends.map(|end| latest_start(last, end)).collect();
    for index in (1..stops.len() - 1).rev() {
        let (stop, (leg, drive)) = (&stops[index], drives[index]);
        let leaving_for = |arrival| shift.congestion.last_departure(leg, arrival, drive);
        let mut leaves: Vec<Duration> = latest.iter().copied().map(leaving_for).collect();
        for (taken, &Due { window, length, .. }) in due.iter().enumerate().rev() {
            let after = latest[taken + 1];
            if window.open + length <= after {
                // In traffic, it is not known whether the break comes before the jam or after it.
                let with_it = leaving_for(after - length).min(leaves[taken + 1] - length).min(window.close);
                leaves[taken] = leaves[taken].max(with_it);
            }
        }
        let begins = |leaves| latest_start(stop, rides[index].min(leaves - (stop.departure - stop.start)));
        let own = due.iter().position(|due| due.planned == Some(index));
        let taken =
            due.iter().rposition(|due| due.planned.is_some_and(|at| at <= index)).map_or(0, |last| last + 1);
        let slack = begins(leaves[taken]) - stop.start;
        latest = if own.is_some() { leaves } else { leaves.into_iter().map(begins).collect() };
        stops[index].slack = Some(slack.max(Duration::ZERO));
    }
}
