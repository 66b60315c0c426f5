//! What a route breaks, step by step and in VROOM's words.

use itertools::Itertools;
use serde_json::{Value, json};

use super::write::Step;
use crate::model::{Break, Duration, Load, Problem, Route, Rule, Scale, StopKind, Violation, Window};

/// A cause, and for `delay` and `lead_time`, by how much.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Breach(String, Option<Duration>);

fn cause(rule: Rule) -> String {
    match rule {
        Rule::Window | Rule::MaxWork | Rule::MaxRide => "delay",
        Rule::Capacity => "load",
        Rule::MaxStops => "max_tasks",
        Rule::MaxDriving => "max_travel_time",
        Rule::Vehicle => "skills",
        Rule::From | Rule::VisitAfter => "precedence",
        Rule::Break => "missing_break",
        other => return other.to_string(),
    }
    .to_owned()
}

/// By the nearest of some windows.
fn mistimed(windows: impl Iterator<Item = Window>, time: Duration) -> Option<Breach> {
    let misses = windows.map(|window| ((time - window.close).max(window.open - time), time < window.open));
    let (by, is_early) = misses.min().filter(|&(by, _)| by > Duration::ZERO)?;
    Some(Breach(if is_early { "lead_time" } else { "delay" }.to_owned(), Some(by)))
}

fn exceeds(load: &[Load], most: impl Iterator<Item = Option<Load>>) -> bool {
    load.iter().zip(most).any(|(&load, most)| most.is_some_and(|most| load > most))
}

pub(super) fn at_step(problem: &Problem, route: &Route, at: usize, step: &Step) -> Vec<Breach> {
    let (vehicle, stop, stops) = (&problem.vehicles[route.vehicle], step.stop, &route.stops);
    let task = problem.customer_id(stop.site).filter(|_| stop.kind == StopKind::Customer);
    let (mut windows, mut max_load) = (Vec::new(), &[][..]);
    match (stop.kind, stop.customer(problem), step.pause) {
        (_, Some(own), _) => windows.extend(
            own.windows.iter().map(|&window| Window::new(window.open, problem.deadline(own, window))),
        ),
        (_, _, Some(Break::Compulsory { windows: own, max_load: most, .. })) => {
            (windows, max_load) = (own.clone(), most)
        }
        (StopKind::Start, ..) if vehicle.depart.is_some() => {
            windows.push(Window::new(problem.departure_period(vehicle, route.day).open, Duration::NEVER))
        }
        (StopKind::End, ..) => {
            let due = problem.end_of_work(vehicle, route.day.after(route.nights() as u8));
            windows.push(Window::new(stop.start.min(due), due))
        }
        _ => {}
    }
    let served =
        |range: std::ops::Range<usize>| stops[range].iter().filter(|stop| stop.kind == StopKind::Customer);
    let is_out_of_turn = task.is_some_and(|task| {
        let is_served = |range, id| served(range).any(|stop| stop.site == problem.site_of(id));
        problem.customers[task].predecessors().any(|earlier| !is_served(0..at, earlier))
            || problem.delivery_of(task).is_some_and(|delivery| !is_served(at..stops.len(), delivery))
    });
    let broken = [
        ("load", exceeds(step.load, vehicle.capacity.iter().copied())),
        ("max_tasks", task.is_some() && vehicle.max_stops.is_some_and(|most| served(0..at).count() >= most)),
        ("skills", task.is_some_and(|task| !problem.admits(task, route.vehicle))),
        ("precedence", is_out_of_turn),
        ("max_travel_time", vehicle.max_driving.is_some_and(|most| step.driven > most)),
        ("max_load", exceeds(step.load, max_load.iter().copied().map(Some))),
        ("max_distance", vehicle.max_distance.is_some_and(|most| step.distance > most)),
    ];
    let others = broken
        .into_iter()
        .filter(|&(_, is_broken)| is_broken)
        .map(|(cause, _)| Breach(cause.to_owned(), None));
    mistimed(windows.into_iter(), stop.start).into_iter().chain(others).filter(|_| !stop.is_past()).collect()
}

/// What no step has shown: a missing break, and the rules that VROOM does not have.
pub(super) fn of_route<'a>(
    problem: &Problem,
    route: &Route,
    at_steps: &[Breach],
    checked: impl Iterator<Item = &'a Violation>,
) -> Vec<Breach> {
    let breaks = &problem.vehicles[route.vehicle].breaks;
    let has_all_breaks = matches!(problem.scale, Scale::Endless { .. })
        && route.of_kind(StopKind::Break).count() == breaks.len();
    let is_shown = |violation: &&Violation| match violation.rule {
        Rule::Break => has_all_breaks,
        Rule::Window | Rule::MaxWork => at_steps.iter().any(|Breach(_, by)| by.is_some()),
        _ => false,
    };
    checked
        .filter(|violation| !is_shown(violation))
        .map(|violation| of_checker(problem.scale, violation))
        .collect()
}

pub(super) fn of_checker(scale: Scale, violation: &Violation) -> Breach {
    let cause = cause(violation.rule);
    let by = violation.by.filter(|_| cause == "delay").map(|by| Duration(scale.ticks(by)));
    Breach(cause, by)
}

/// Each cause once, with its times added up.
pub(super) fn written(scale: Scale, breaches: &[Breach]) -> Value {
    let total = |cause: &String| {
        let times = breaches.iter().filter(|breach| breach.0 == *cause).filter_map(|breach| breach.1);
        match times.reduce(|sum, by| sum + by) {
            Some(by) => json!({"cause": cause, "duration": scale.units(by.0).round() as i64}),
            None => json!({"cause": cause}),
        }
    };
    breaches.iter().map(|Breach(cause, _)| cause).unique().map(total).collect()
}
