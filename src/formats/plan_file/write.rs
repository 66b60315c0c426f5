//! Writes a plan file.

use std::io::{self, Write};

use serde_json::Number;

use super::{
    ChangeRecord, FORMAT, File, PATH_DECIMALS, RouteRecord, StopRecord, Summary, UnservedRecord, VERSION,
    money, number, plain,
};
use crate::formats::style::attribution;
use crate::model::{Difference, Duration, Load, Plan, Problem, Route, Status, Stop, StopKind, Unserved};

pub(crate) fn write(problem: &Problem, plan: &Plan, to: &mut dyn Write) -> io::Result<()> {
    let unserved = |unserved: &Unserved| UnservedRecord {
        id: problem.customers[unserved.customer].id.clone(),
        reason: unserved.reason,
        message: unserved.message.clone(),
        fixes: unserved.fixes.iter().map(|fix| fix.words.clone()).collect(),
        changes: unserved.fixes.iter().map(|fix| fix.changes.clone()).collect(),
        obstacles: unserved.obstacles.clone(),
    };
    let change = |Difference { id, name, from, to, shift }: &Difference| ChangeRecord {
        id: id.clone(),
        name: name.clone(),
        from: from.clone(),
        to: to.clone(),
        shift: number(problem.scale, shift.0),
    };
    let file = File {
        format: FORMAT.to_owned(),
        version: VERSION,
        attribution: attribution(problem),
        summary: Summary {
            method: plan.method.clone(),
            cost: money(plan.cost()),
            costs: plan
                .costs(problem)
                .parts()
                .map(|(name, cost)| (name.to_owned(), money(cost).into()))
                .into_iter()
                .collect(),
            distance: number(problem.scale, plan.distance().0),
            vehicles: plan.vehicles(),
            served: plan.served(problem)[1],
            unserved: plan.unserved.len(),
            skipped: Some(plan.skipped()).filter(|&count| count > 0),
            lower_bound: plan.lower_bound,
            proven_optimal: plan.proven_optimal,
            vehicles_short: plan.vehicles_short,
            notes: plan.notes.clone(),
            balance: plan.balance,
            now: problem.now.map(|now| number(problem.scale, now.0)),
            send_again: plan.revision.as_ref().map(|revision| revision.send_again.clone()),
            withdraw: plan.revision.as_ref().map(|revision| revision.withdrawn().cloned().collect()),
        },
        routes: plan.routes.iter().map(|route| route_record(problem, route)).collect(),
        unserved: plan.unserved.iter().map(unserved).collect(),
        violations: plan.violations.clone(),
        changes: plan.revision.as_ref().map(|revision| revision.changes.iter().map(change).collect()),
        warnings: plan.warnings.clone(),
        outlook: plan.outlook.clone(),
        vehicle_kinds: plan.kinds.clone(),
        origin: problem.origin.clone(),
        problem,
    };
    serde_json::to_writer(&mut *to, &file)?;
    writeln!(to)
}

fn route_record<'a>(problem: &'a Problem, route: &'a Route) -> RouteRecord {
    let time = |time: Duration| number(problem.scale, time.0);
    let amounts = |loads: &[Load]| loads.iter().map(|&load| plain(load.into())).collect::<Vec<Number>>();
    let goods = |stop: &'a Stop| {
        stop.goods(problem).filter(|_| stop.customer(problem).is_some_and(|own| own.most_parts() > 1))
    };
    let stop = |stop: &'a Stop| StopRecord {
        kind: stop.kind,
        id: problem.id(stop.site).to_owned(),
        at_customer: problem.customer_at(stop.site).is_some()
            && (stop.kind == StopKind::Waypoint
                || (stop.kind == StopKind::End && problem.vehicles[route.vehicle].end.is_some())),
        arrival: time(stop.arrival),
        start: time(stop.start),
        departure: time(stop.departure),
        load: amounts(&stop.load),
        wait: (stop.kind == StopKind::Customer).then(|| time(stop.start - stop.arrival)),
        window: stop.window(problem).map(|window| [time(window.open), time(window.close)]),
        setup: Some(stop.setup(problem, route.vehicle)).filter(|&setup| setup > Duration::ZERO).map(time),
        late: stop
            .customer(problem)
            .filter(|customer| customer.max_late > Duration::ZERO)
            .map(|_| time(stop.late(problem))),
        quantity: goods(stop).map(|[demand, _]| amounts(demand)),
        collected: goods(stop)
            .map(|[_, pickup]| pickup)
            .filter(|pickup| pickup.iter().any(|&load| load > Load::ZERO))
            .map(amounts),
        shares: stop.part.as_ref().map(|part| part.shares),
        walk: (stop.approach.is_some() || stop.walk > Duration::ZERO).then(|| time(stop.walk)),
        side: stop.side,
        street_hours: stop.street_hours.clone(),
        waits_at: stop.waits_at.map(Into::into),
        approach: stop.approach,
        own_leg: stop.own_leg.map(|leg| Some(leg).into()),
        break_index: stop.break_index,
        slack: stop.slack.map(time),
        locked: stop.locked,
        pinned: stop.is_pinned,
        done: stop.is_past(),
        reported: stop.is_reported,
        told: stop.told.map(time),
        status: Some(stop.status).filter(|&status| status == Status::Failed),
        path: polyline::encode_coordinates(stop.path.iter().map(|&at| geo::Point::from(at).0), PATH_DECIMALS)
            .unwrap_or_default(),
    };
    RouteRecord {
        vehicle: problem.vehicles[route.vehicle].id.clone(),
        day: route.day.number().into(),
        cost: route.cost,
        distance: number(problem.scale, route.distance.0),
        overtime: (problem.vehicles[route.vehicle].max_overtime > Duration::ZERO)
            .then(|| time(route.overtime(problem))),
        departure_ranges: route
            .departure_ranges
            .iter()
            .map(|range| [time(range.open), time(range.close)])
            .collect(),
        locked: route.locked,
        binding: route.binding.clone(),
        drivers: route.drivers.clone(),
        uses: route.used_roads.clone(),
        stops: route.stops.iter().map(stop).collect(),
    }
}
