//! Which limit a route is up against.

use crate::model::{Finding, Problem, Route, Rule, Scale, Stop, StopKind, loaded_at};

/// A limit used to this share or more is what binds a route, unless a window is tighter still.
const NEARLY_FULL: f64 = 0.9;

pub(crate) fn binding(problem: &Problem, route: &Route) -> Finding {
    let (vehicle, scale) = (&problem.vehicles[route.vehicle], problem.scale);
    let mut used: Vec<(f64, Finding)> = Vec::new();
    let mut note = |rule, [done, most]: [f64; 2], message| {
        used.push((done / most.max(f64::EPSILON), Finding { rule, by: Some(most - done), message }))
    };
    for (measure, limit) in vehicle.capacity.iter().enumerate() {
        let Some(most) = *limit else { continue };
        let peak = route.stops.iter().map(|stop| stop.load[measure]).max().unwrap_or_default();
        let message = format!("carries {peak} of {}", problem.amount(most, measure));
        note(Rule::Capacity, [peak, most].map(f64::from), message);
    }
    if let Some(most) = vehicle.longest_day().map(|most| most * (route.nights() as i64 + 1)) {
        let message = format!("works {} of {}", scale.span(route.work()), scale.span(most));
        note(Rule::MaxWork, [route.work(), most].map(|time| scale.units(time.0)), message);
    }
    if let Some(most) = vehicle.max_distance {
        let message = format!("drives {} of {}", scale.length(route.distance), scale.length(most));
        note(Rule::MaxDistance, [route.distance, most].map(|length| scale.units(length.0)), message);
    }
    if let Some(most) = vehicle.max_stops {
        let message = format!("makes {} of {most} stops", route.visits());
        note(Rule::MaxStops, [route.visits() as f64, most as f64], message);
    }
    let ride = |(at, stop): (usize, &Stop)| {
        let most = stop.customer(problem)?.max_ride?;
        Some((stop.start - loaded_at(problem, &route.stops[..=at])?, most, problem.label(stop.site)))
    };
    if let Some((ride, most, name)) =
        route.stops.iter().enumerate().filter_map(ride).min_by_key(|&(ride, most, _)| most - ride)
    {
        let message = format!("the goods for {name} ride {} of {}", scale.span(ride), scale.span(most));
        note(Rule::MaxRide, [ride, most].map(|time| scale.units(time.0)), message);
    }
    // A stop whose latest start is the close of its own window is where the slack runs out.
    let closing = |stop: &Stop| {
        let (slack, customer) = (stop.slack?, problem.customer_at(stop.site)?);
        customer
            .windows
            .iter()
            .any(|&window| problem.deadline(customer, window) == stop.start + slack)
            .then_some((slack, stop.site))
    };
    let window = route.of_kind(StopKind::Customer).filter_map(closing).min_by_key(|&(slack, _)| slack);
    let window = window.map(|(slack, site)| {
        let message = format!("{} at {}", scale.to_spare(slack), problem.label(site));
        let share = 1.0 - slack.0 as f64 / route.work().0.max(1) as f64;
        (share.min(NEARLY_FULL), Finding { rule: Rule::Window, by: Some(scale.units(slack.0)), message })
    });
    let deadline = || {
        let left = problem.end_of_work(vehicle, route.day.after(route.nights() as u8)) - route.returns();
        let spare = format!("is back with {}", scale.to_spare(left));
        let message = if scale == Scale::Clock { spare } else { "has no limit".to_owned() };
        Finding { rule: Rule::MaxWork, by: Some(scale.units(left.0)), message }
    };
    let tightest = window.into_iter().chain(used).max_by(|a, b| a.0.total_cmp(&b.0));
    tightest.map_or_else(deadline, |(_, finding)| finding)
}
