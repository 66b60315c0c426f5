//! A driver may serve a stop before hearing that it has gone to another. The saved plan is then put right.

use crate::formats::Report;
use crate::model::{Load, Plan, Problem, Route, Stop, StopKind};

pub(super) fn reassign(problem: &Problem, plan: &mut Plan, reports: &[Report], warnings: &mut Vec<String>) {
    for report in reports {
        let Some((id, vehicle)) = report.customer.zip(report.vehicle) else { continue };
        let (site, row) = (problem.site_of(id), &problem.customers[id]);
        let is_it = |stop: &Stop| (stop.kind, stop.site) == (StopKind::Customer, site);
        let planned = plan
            .routes
            .iter()
            .enumerate()
            .find_map(|(index, route)| Some((index, route.stops.iter().position(is_it)?)));
        let is_elsewhere = planned.is_none_or(|(index, at)| {
            plan.routes[index].vehicle != vehicle && !plan.routes[index].stops[at].is_reported
        });
        let is_simple = row.visits.count() == 1 && row.most_parts() == 1 && problem.group_of(id).len() == 1;
        let is_its =
            |route: &Route| route.vehicle == vehicle && report.left.day.is_none_or(|day| day == route.day);
        let Some(own) = plan.routes.iter().position(is_its).filter(|_| is_elsewhere && is_simple) else {
            continue;
        };
        let mut warning = format!(
            "{}: {} has served {}, which the saved plan does not give it",
            report.place,
            problem.vehicles[vehicle].id,
            row.label()
        );
        if let Some((index, at)) = planned {
            let other = &mut plan.routes[index];
            warning += &format!("; tell {} to leave it out", problem.vehicles[other.vehicle].id);
            let gone = other.stops.remove(at);
            let kept: Vec<Load> = other.stops[at - 1]
                .load
                .iter()
                .zip(gone.load)
                .map(|(&before, after)| before - after)
                .collect();
            go_on_with(other, at, &kept);
        }
        let route = &mut plan.routes[own];
        let at = route.ahead().start.clamp(1, route.stops.len() - 1);
        let Stop { departure, ref load, .. } = route.stops[at - 1];
        let stop = Stop {
            load: load.clone(),
            ..Stop::new(StopKind::Customer, site, departure, departure, Default::default())
        };
        route.stops.insert(at, stop);
        go_on_with(route, at, &row.pickup);
        go_on_with(route, at + 1, &[]);
        warnings.push(warning);
    }
}

/// From a position on, a route is reached another way, and has some more on board for the rest of its trip.
fn go_on_with(route: &mut Route, from: usize, more: &[Load]) {
    for stop in route.stops[from..]
        .iter_mut()
        .take_while(|stop| !matches!(stop.kind, StopKind::Reload | StopKind::End))
    {
        stop.load.iter_mut().zip(more).for_each(|(load, &more)| *load += more);
    }
    if let Some(next) = route.stops[from..].iter_mut().find(|stop| !stop.kind.is_pause()) {
        (next.path, next.own_leg, next.is_estimate) = (Vec::new(), None, true);
    }
}
