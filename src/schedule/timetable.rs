//! Turns a tour into a route with clock times, loads and departure ranges.

use super::scheduler::{Lenience, Totals, nights_possible, site_of};
use super::state::{Event, State};
use super::{Cargo, Scheduler};
use crate::model::{
    Call, Duration, Instance, Load, Problem, Route, Scale, Stop, StopKind, Tour, Window, merge_windows,
};

/// Where any departure is as good as another, nobody wants to be sent out at midnight.
const USUAL_DEPARTURE: Duration = Duration(8 * 3600);

/// The best times for a tour. One that cannot keep every rule is timed so as to break few, and has no
/// departure ranges: the checker says what is wrong with it.
pub(crate) fn timetable(instance: &Instance, cargo: &Cargo, tour: &Tour) -> Route {
    let problem = &instance.problem;
    let vehicle = &problem.vehicles[tour.vehicle];
    let mut scheduler = Scheduler::default();
    let proper = scheduler.best(instance, tour, vehicle.nights);
    let departure_ranges = match proper {
        Some(Totals { nights: 0, .. }) => ranges_from_labels(&scheduler.states, vehicle.max_work),
        _ => Vec::new(),
    };
    let totals = proper.or_else(|| bend_rules(&mut scheduler, instance, tour)).unwrap_or_default();
    let (events, last_departure) = scheduler
        .best_state()
        .map(|best| (scheduler.trail.leading_to(best), last_departure(problem, tour, best)))
        .unwrap_or_default();
    let mut stops = replay(problem, tour, &events, last_departure);
    add_loads(problem, cargo, tour, &mut stops);
    let is_away = proper.is_some() && totals.nights > 0;
    Route {
        vehicle: tour.vehicle,
        day: tour.day,
        cost: totals.cost(&vehicle.rates),
        distance: totals.distance,
        departure_ranges: if is_away {
            ranges_by_trial(instance, tour, totals.nights, stops[0].departure)
        } else {
            departure_ranges
        },
        stops,
        ..Route::default()
    }
}

/// Tries more nights, then longer days, then late arrivals, and then both of those.
fn bend_rules(scheduler: &mut Scheduler, instance: &Instance, tour: &Tour) -> Option<Totals> {
    let problem = &instance.problem;
    let (anytime, allowed) = (Window::new(Duration::ZERO, problem.horizon()), nights_possible(problem, tour));
    let extra = (allowed + 1..problem.days.saturating_sub(tour.day.0))
        .filter(|_| problem.vehicles[tour.vehicle].nights > 0);
    let lenient =
        [(true, false), (false, true), (true, true)].map(|(limits, times)| Lenience { limits, times });
    let attempts = extra
        .map(|nights| (Lenience::default(), nights))
        .chain(lenient.into_iter().flat_map(|lenience| (0..=allowed).map(move |nights| (lenience, nights))));
    attempts.into_iter().find_map(|(lenience, nights)| {
        scheduler.lenience = lenience;
        scheduler.run(instance, tour, nights, anytime)
    })
}

/// When the last working day begins. Any moment from `earliest` to `latest` gives the same span.
fn last_departure(problem: &Problem, tour: &Tour, best: &State) -> Duration {
    let is_free = problem.scale == Scale::Clock && problem.vehicles[tour.vehicle].depart.is_none();
    let wish = if is_free { problem.scale.midnight(best.day) + USUAL_DEPARTURE } else { Duration::ZERO };
    wish.clamp(best.label.earliest, best.label.latest)
}

fn replay(problem: &Problem, tour: &Tour, events: &[Event], last_departure: Duration) -> Vec<Stop> {
    let vehicle = &problem.vehicles[tour.vehicle];
    let mut mornings = events.iter().filter_map(|event| match event {
        Event::Night { began } => Some(*began),
        _ => None,
    });
    let mut next_morning = || mornings.next().unwrap_or(last_departure);
    let home = vehicle.depot;
    let last_call = tour.calls.last().map_or(home, |&call| site_of(problem, vehicle, call));
    let heading_for = |calls_made: usize| match tour.calls.get(calls_made) {
        Some(Call::Reload) => (StopKind::Reload, home),
        Some(&visit) => (StopKind::Customer, site_of(problem, vehicle, visit)),
        None => (StopKind::End, vehicle.end.unwrap_or(last_call)),
    };
    let stop = |kind, site, arrival: Duration, opens: Duration, length| {
        let start = arrival.max(opens);
        Stop {
            kind,
            site,
            arrival,
            start,
            departure: start + length,
            slack: None,
            load: vec![],
            path: vec![],
            locked: false,
        }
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
            Event::Break(length) => (stop(StopKind::Break, site, clock, clock, length), Duration::ZERO),
            Event::DriveWithBreak { drive, opens, length } => {
                let before = (opens - clock).clamp(Duration::ZERO, drive);
                (stop(StopKind::Break, site, clock + before, opens, length), drive - before)
            }
            Event::Call { opens, length } => {
                calls_made += 1;
                (stop(kind, site, clock, opens, length), Duration::ZERO)
            }
            Event::Night { .. } => {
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

fn add_loads(problem: &Problem, cargo: &Cargo, tour: &Tour, stops: &mut [Stop]) {
    for measure in 0..problem.measures.len() {
        let mut loads = Vec::new();
        cargo.on_board(&tour.calls, measure, |load| loads.push(load));
        let (mut loads, mut on_board) = (loads.into_iter(), Load::ZERO);
        for stop in stops.iter_mut() {
            if !stop.kind.is_pause() {
                on_board = loads.next().unwrap_or_default();
            }
            stop.load.push(on_board);
        }
    }
}

/// Leaving before a label's `earliest` only adds waiting, which the working time must cover.
fn ranges_from_labels(finished: &[State], max_work: Option<Duration>) -> Vec<Window> {
    let range = |state: &State| {
        let short_enough = max_work.map_or(Duration::ZERO, |most| state.label.earliest_end() - most);
        Window::new(state.begins_from.max(short_enough), state.label.latest)
    };
    merge_windows(finished.iter().map(range).collect())
}

/// A night fixes the first day's label, so these ranges are found by trying every minute and then
/// halving down to each edge.
fn ranges_by_trial(instance: &Instance, tour: &Tour, nights: u8, chosen: Duration) -> Vec<Window> {
    let problem = &instance.problem;
    let period = problem.departure_period(&problem.vehicles[tour.vehicle], tour.day);
    let mut scheduler = Scheduler::default();
    let mut works = |time| scheduler.run(instance, tour, nights, Window::new(time, time)).is_some();
    let step = (problem.scale.day().0 / (Duration::DAY.0 / Duration::MINUTE.0)).max(1) as usize;
    let mut times: Vec<Duration> = (period.open.0..period.close.0).step_by(step).map(Duration).collect();
    times.extend([chosen, period.close]);
    times.sort_unstable();
    let trials: Vec<(Duration, bool)> = times.into_iter().map(|time| (time, works(time))).collect();
    let mut ranges = vec![Window::new(chosen, chosen)];
    for pair in trials.windows(2) {
        let (inside, mut outside) = match (pair[0], pair[1]) {
            ((from, true), (to, true)) => {
                ranges.push(Window::new(from, to));
                continue;
            }
            ((inside, true), (outside, false)) | ((outside, false), (inside, true)) => (inside, outside),
            _ => continue,
        };
        let mut edge = inside;
        while (edge - outside).0.abs() > 1 {
            let middle = Duration((edge + outside).0 / 2);
            *(if works(middle) { &mut edge } else { &mut outside }) = middle;
        }
        ranges.push(Window::new(inside.min(edge), inside.max(edge)));
    }
    merge_windows(ranges)
}
