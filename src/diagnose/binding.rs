//! Which limit a route is up against.

use crate::model::{Duration, Finding, Problem, Route, Rule, StopKind};

/// A limit used to this share or more is what binds a route, unless a window is tighter still.
const NEARLY_FULL: f64 = 0.9;

pub(crate) fn binding(problem: &Problem, route: &Route) -> Finding {
    let (vehicle, scale) = (&problem.vehicles[route.vehicle], problem.scale);
    let mut used: Vec<(f64, Finding)> = Vec::new();
    let mut note = |rule, done: f64, most: f64, message| {
        used.push((done / most.max(f64::EPSILON), Finding { rule, by: Some(most - done), message }))
    };
    for (measure, most) in
        vehicle.capacity.iter().enumerate().filter_map(|(measure, limit)| Some((measure, (*limit)?)))
    {
        let peak = route.stops.iter().map(|stop| stop.load[measure]).max().unwrap_or_default();
        note(
            Rule::Capacity,
            peak.into(),
            most.into(),
            format!("carries {peak} of {}", problem.amount(most, measure)),
        );
    }
    if let Some(most) = vehicle.max_work.map(|most| most * (route.nights() as i64 + 1)) {
        note(
            Rule::MaxWork,
            scale.units(route.work().0),
            scale.units(most.0),
            format!("works {} of {}", scale.span(route.work()), scale.span(most)),
        );
    }
    if let Some(most) = vehicle.max_distance {
        note(
            Rule::MaxDistance,
            scale.units(route.distance.0),
            scale.units(most.0),
            format!("drives {} of {}", scale.length(route.distance), scale.length(most)),
        );
    }
    if let Some(most) = vehicle.max_stops {
        note(
            Rule::MaxStops,
            route.visits() as f64,
            most as f64,
            format!("makes {} of {most} stops", route.visits()),
        );
    }
    // A stop whose latest start is the close of its own window is where the slack runs out.
    let closing = route.of_kind(StopKind::Customer).filter_map(|stop| {
        let slack = stop.slack?;
        problem
            .customer_at(stop.site)?
            .windows
            .iter()
            .any(|window| window.close == stop.start + slack)
            .then_some((slack, stop))
    });
    let window = closing.min_by_key(|&(slack, _)| slack).map(|(slack, stop)| {
        let message = format!("{} to spare at {}", scale.span(slack), problem.label(stop.site));
        (
            1.0 - slack.0 as f64 / route.work().0.max(1) as f64,
            Finding { rule: Rule::Window, by: Some(scale.units(slack.0)), message },
        )
    });
    let fullest = used.into_iter().max_by(|a, b| a.0.total_cmp(&b.0));
    let tightest = match (fullest, window) {
        (Some(limit), Some(window)) => {
            Some(if limit.0 >= window.0.min(NEARLY_FULL) { limit } else { window })
        }
        (limit, window) => limit.or(window),
    };
    let deadline = || {
        let left = problem.end_of_work(vehicle, route.day.after(route.nights() as u8)) - route.returns();
        let message = if scale == crate::model::Scale::Clock {
            format!("is back with {} to spare", scale.span(left.max(Duration::ZERO)))
        } else {
            "has no limit".to_owned()
        };
        Finding { rule: Rule::MaxWork, by: Some(scale.units(left.0)), message }
    };
    tightest.map_or_else(deadline, |(_, finding)| finding)
}
