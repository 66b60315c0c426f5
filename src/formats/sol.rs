//! The `.sol` format of the benchmark libraries.

use std::io::{self, Write};

use crate::model::{Plan, Problem, Route, Scale, Site, StopKind};

/// Nodes count from 0 in the order of the benchmark file, or else depots first.
pub(super) fn node_number(problem: &Problem, site: Site) -> i64 {
    match (problem.scale, problem.id(site).parse::<i64>()) {
        (Scale::Benchmark { first_node, .. }, Ok(id)) => id.saturating_sub(first_node),
        _ => site.0.into(),
    }
}

/// Whether it matters which vehicle drives which route.
pub(super) fn vehicles_differ(problem: &Problem) -> bool {
    problem.vehicles.iter().any(|vehicle| !vehicle.is_like(&problem.vehicles[0]))
        || problem.customers.iter().any(|c| c.vehicles.is_some())
}

pub(super) fn write(problem: &Problem, plan: &Plan, to: &mut dyn Write) -> io::Result<()> {
    let mut lines: Vec<Option<&Route>> = plan.routes.iter().map(Some).collect();
    if vehicles_differ(problem) || problem.days > 1 {
        let fleet = problem.vehicles.len();
        lines = vec![None; fleet * usize::from(problem.days)];
        for route in &plan.routes {
            match lines.get_mut(route.day.index() * fleet + route.vehicle.index()) {
                Some(line @ None) => *line = Some(route),
                _ => lines.push(Some(route)),
            }
        }
    }
    for (route, number) in lines.into_iter().zip(1..) {
        write!(to, "Route #{number}:")?;
        for stop in route.iter().flat_map(|route| &route.stops) {
            if matches!(stop.kind, StopKind::Customer | StopKind::Reload) {
                write!(to, " {}", node_number(problem, stop.site))?;
            }
        }
        writeln!(to)?;
    }
    writeln!(to, "Cost {}", (f64::from(plan.cost()) * 1000.0).round() / 1000.0)
}
