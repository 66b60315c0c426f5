//! The breaks of one working day.

use itertools::Itertools;

use super::RouteCheck;
use crate::model::{Break, Duration, Rule, Stop, StopKind, WorkingDay};

fn lasts(stop: &Stop, length: Duration) -> bool {
    stop.kind == StopKind::Break && stop.departure - stop.start >= length
}

impl RouteCheck<'_> {
    pub fn breaks(&mut self, today: WorkingDay) {
        let (problem, vehicle, mut later) = (self.problem, self.vehicle, today.stops);
        for owed in problem
            .timed_breaks(vehicle, today.day)
            .filter(|timed| timed.is_owed(today.began(), today.ended()))
        {
            let is_it = |stop: &Stop| {
                lasts(stop, owed.length)
                    && owed.windows.iter().any(|window| window.contains(stop.start))
                    && stop.load.iter().zip(owed.max_load).all(|(load, most)| load <= most)
            };
            match later.iter().position(is_it) {
                Some(taken) => later = &later[taken + 1..],
                None if Some(owed.windows[owed.windows.len() - 1].close) < problem.now => {}
                None => self.note_time(Rule::Break, owed.length.max(Duration::TICK), None, |length| {
                    let light = if owed.max_load.is_empty() {
                        ""
                    } else {
                        ", or has more than its max_load on board"
                    };
                    let due = problem.scale.clock(owed.windows[owed.windows.len() - 1].close);
                    format!("misses its break of {length}, due by {due}{light}")
                }),
            }
        }
        for rule in &vehicle.breaks {
            let (excess, verb) = match *rule {
                Break::Every { length, driving } => (longest_drive(today, length) - driving, "drives"),
                Break::After { length, work } => (longest_work(today, length) - work, "works"),
                _ => continue,
            };
            self.note_time(Rule::Break, excess, None, |by| format!("{verb} {by} too long without a break"));
        }
    }
}

fn longest_drive(today: WorkingDay, rest: Duration) -> Duration {
    let (mut driven, mut longest) = (Duration::ZERO, Duration::ZERO);
    for (previous, stop) in today.stops.iter().tuple_windows() {
        driven += stop.arrival - previous.departure;
        longest = longest.max(driven * (!stop.is_past()).into());
        if lasts(stop, rest) {
            driven = Duration::ZERO;
        }
    }
    longest
}

/// A wait that runs into a break, or on from it, is part of it.
fn longest_work(today: WorkingDay, rest: Duration) -> Duration {
    let (mut since, mut longest) = (today.began(), Duration::ZERO);
    for (pause, next) in today.stops.iter().tuple_windows().filter(|(stop, _)| lasts(stop, rest)) {
        longest = longest.max((pause.arrival - since) * (!pause.is_past()).into());
        since = if next.arrival == pause.departure { next.start } else { pause.departure };
    }
    longest.max(today.ended() - since)
}
