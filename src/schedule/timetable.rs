//! Turns a tour into a route with clock times, loads, slack and departure ranges.

use super::bend::bend_rules;
use super::departures::Sweep;
use super::evaluator::Evaluator;
use super::goods::add_goods;
use super::label::Label;
use super::node::Node;
use super::scheduler::Scheduler;
use super::shift::Shift;
use super::slack::{add_slack, margin_lacking};
use super::state::{Event, Merit, State};
use super::told::keep_times;
use crate::model::{Cost, Duration, Route, Stop, StopKind, Tour, Window, merge_windows};

impl Evaluator {
    pub fn nights_away(&self, tour: &Tour) -> u8 {
        if self.problem().vehicles[tour.vehicle].nights > 0 { self.timetable(tour).nights() as u8 } else { 0 }
    }

    /// The best times for a tour. One that cannot keep every rule is timed so as to break few, and has no
    /// departure ranges: the checker says what is wrong with it.
    pub fn timetable(&self, tour: &Tour) -> Route {
        let (shift, route) = self.route(tour);
        time(&shift, &route)
    }
}

pub(super) fn time(shift: &Shift, route: &super::Route) -> Route {
    keep_times(shift, time_afresh(shift, route), |shift| time_afresh(shift, route))
}

fn time_afresh(shift: &Shift, route: &super::Route) -> Route {
    let (nodes, mut scheduler) = (&route.nodes, Scheduler::default());
    scheduler.is_clocked = route.is_clocked(shift);
    let (best, departure_ranges) = match choose_times(&mut scheduler, shift, nodes) {
        Some((best, ranges)) => (Some(best), ranges),
        None => (bend_rules(&mut scheduler, shift, nodes), Vec::new()),
    };
    let events = best.map(|best| scheduler.trail.leading_to(&best)).unwrap_or_default();
    let leaves = best.map(|best| last_departure(shift, nodes, &events, &best, scheduler.is_clocked));
    let mut stops = replay(shift, nodes, &events, leaves.unwrap_or_default());
    add_goods(shift, nodes, &mut stops);
    add_slack(shift, nodes, &mut stops);
    let distance = nodes.iter().filter_map(|node| node.onward.leg()).map(|leg| leg.distance).sum();
    let visits = stops.iter_mut().filter(|stop| stop.kind == StopKind::Customer);
    for (stop, leg) in visits.zip(nodes.windows(2).filter(|leg| leg[1].is_visit())) {
        stop.walk = shift.walk(leg[0].site, leg[0].onward, stop.site);
    }
    let (vehicle, day) = (shift.id, shift.day);
    let mut route = Route { vehicle, day, distance, departure_ranges, stops, ..Route::default() };
    route.distance = route.fare(shift.problem).map_or(distance, |fare| fare.distance);
    route.cost = route.costs(shift.problem).total();
    route
}

/// The best timing that keeps every rule, which the scheduler's trail then leads to, and all departures that do.
fn choose_times(scheduler: &mut Scheduler, shift: &Shift, nodes: &[Node]) -> Option<(State, Vec<Window>)> {
    if scheduler.is_clocked
        && let Sweep { best: Some((merit, best)), ranges, .. } = scheduler.sweep(shift, nodes)
    {
        return Some((leave_with_margin(scheduler, shift, nodes, merit, best.label.earliest)?, ranges));
    }
    let best = scheduler.best(shift, nodes, 0..=u8::MAX)?;
    let ranges = match best.day.0 - shift.day.0 {
        0 => merge_windows(
            scheduler.states.iter().map(|state| state.departures(shift.vehicle.longest_day())).collect(),
        ),
        nights => {
            let events = scheduler.trail.leading_to(&best);
            let chosen = replay(
                shift,
                nodes,
                &events,
                last_departure(shift, nodes, &events, &best, scheduler.is_clocked),
            )[0]
            .departure;
            ranges_by_trial(shift, nodes, nights, chosen, scheduler.is_clocked)
        }
    };
    Some((best, ranges))
}

/// Walks a clocked route from its best departure, or from one as much earlier as gives it a margin for nothing.
fn leave_with_margin(
    scheduler: &mut Scheduler,
    shift: &Shift,
    nodes: &[Node],
    best: Merit,
    mut leaves: Duration,
) -> Option<State> {
    // In traffic, to leave a minute earlier may gain less than a minute.
    const ROUNDS: usize = 4;
    for _ in 0..ROUNDS {
        let (_, state) = scheduler.leave_at(shift, nodes, leaves)?;
        let stops = replay(shift, nodes, &scheduler.trail.leading_to(&state), leaves);
        let wanted = leaves - margin_lacking(shift, shift.day, &stops);
        let mut is_free = |time| {
            scheduler.leave_at(shift, nodes, time).is_some_and(|(merit, _)| merit.is_as_cheap_as(best))
        };
        if wanted == leaves || !is_free(wanted) {
            leaves = last_that_works(leaves, wanted, is_free);
            break;
        }
        leaves = wanted;
    }
    scheduler.leave_at(shift, nodes, leaves).map(|(_, state)| state)
}

/// By halving, from a time that works towards one that does not.
fn last_that_works(
    mut inside: Duration,
    mut outside: Duration,
    mut works: impl FnMut(Duration) -> bool,
) -> Duration {
    while (inside - outside).0.abs() > 1 {
        let middle = Duration((inside + outside).0 / 2);
        *(if works(middle) { &mut inside } else { &mut outside }) = middle;
    }
    inside
}

/// When the last working day begins: with a margin, if need be by waiting later on where that is unpaid.
fn last_departure(
    shift: &Shift,
    nodes: &[Node],
    events: &[Event],
    best: &State,
    is_clocked: bool,
) -> Duration {
    let leaves = shift.leaves(best.day, best.label);
    if is_clocked {
        return leaves;
    }
    let is_paid = shift.vehicle.rates.per_work > Cost::ZERO;
    let unpaid = if is_paid { Some(Duration::ZERO) } else { shift.vehicle.max_work };
    let earliest = best.departures(unpaid).open.min(best.label.earliest);
    (leaves - margin_lacking(shift, best.day, &replay(shift, nodes, events, leaves)))
        .max(earliest.min(leaves))
}

/// When each working day begins, the last first, since each must leave a night's rest before the next.
fn mornings(shift: &Shift, events: &[Event], last_departure: Duration) -> Vec<Duration> {
    let days =
        events.iter().filter_map(|event| if let Event::Night(work) = *event { Some(work) } else { None });
    let mut mornings = vec![last_departure];
    for work in days.rev() {
        let latest = work.latest.min(mornings[mornings.len() - 1] - shift.vehicle.rest - work.duration);
        mornings.push(shift.leaves(shift.problem.scale.day_of(work.earliest), Label { latest, ..work }));
    }
    mornings
}

fn replay(shift: &Shift, nodes: &[Node], events: &[Event], last_departure: Duration) -> Vec<Stop> {
    let mut mornings = mornings(shift, events, last_departure);
    let mut next_morning = || mornings.pop().unwrap_or_default();
    let home = nodes[0].site;
    // An open route ends where its last customer is.
    let heading_for = |calls_made: usize| {
        let Node { kind, site, .. } = nodes[(calls_made + 1).min(nodes.len() - 1)];
        let is_open = kind == StopKind::End && shift.vehicle.end.is_none();
        (kind, if is_open { nodes[nodes.len() - 2].site } else { site })
    };
    let stop = |kind, site, arrival: Duration, opens: Duration, length| {
        Stop::new(kind, site, arrival, arrival.max(opens), length)
    };

    let mut clock = next_morning();
    let mut stops = vec![stop(StopKind::Start, home, clock, clock, Duration::ZERO)];
    let mut calls_made = 0;
    for &event in events {
        let (kind, site) = heading_for(calls_made);
        let (made, drive_on) = match event {
            Event::Drive(drive) => {
                clock += drive;
                continue;
            }
            Event::Break { wait, length } => {
                (stop(StopKind::Break, site, clock, clock + wait, length), Duration::ZERO)
            }
            Event::DriveWithBreak { drive, opens, length } => {
                let before = (opens - clock).clamp(Duration::ZERO, drive);
                (stop(StopKind::Break, site, clock + before, opens, length), drive - before)
            }
            Event::Call { opens, length, .. } => {
                calls_made += 1;
                (stop(kind, site, clock, opens, length), Duration::ZERO)
            }
            Event::Night(_) => {
                (stop(StopKind::Night, site, clock, clock, next_morning() - clock), Duration::ZERO)
            }
        };
        clock = made.departure + drive_on;
        stops.push(made);
    }
    if stops.len() < 2 {
        stops.push(stop(StopKind::End, home, clock, clock, Duration::ZERO));
    }
    stops
}

/// A night fixes the first day's label, so these ranges are found by trying every minute and then
/// halving down to each edge.
fn ranges_by_trial(
    shift: &Shift,
    nodes: &[Node],
    nights: u8,
    chosen: Duration,
    is_clocked: bool,
) -> Vec<Window> {
    let (problem, period) = (shift.problem, shift.departure);
    let mut scheduler = Scheduler::default();
    scheduler.is_clocked = is_clocked;
    let mut works = |time| scheduler.run(shift, nodes, nights, Window::new(time, time)).is_some();
    let step = (problem.scale.day().0 / (Duration::DAY.0 / Duration::MINUTE.0)).max(1) as usize;
    let mut times: Vec<Duration> = (period.open.0..period.close.0).step_by(step).map(Duration).collect();
    times.extend([chosen, period.close]);
    times.sort_unstable();
    let trials: Vec<(Duration, bool)> = times.into_iter().map(|time| (time, works(time))).collect();
    let mut ranges = vec![Window::new(chosen, chosen)];
    for pair in trials.windows(2) {
        let (inside, outside) = match (pair[0], pair[1]) {
            ((from, true), (to, true)) => {
                ranges.push(Window::new(from, to));
                continue;
            }
            ((inside, true), (outside, false)) | ((outside, false), (inside, true)) => (inside, outside),
            _ => continue,
        };
        let edge = last_that_works(inside, outside, &mut works);
        ranges.push(Window::new(inside.min(edge), inside.max(edge)));
    }
    merge_windows(ranges)
}
