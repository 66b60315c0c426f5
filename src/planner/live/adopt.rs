//! The tables say what is wanted now, and may have lost or changed what has already happened. This gives it back.

use std::collections::HashSet;

use itertools::Itertools;

use crate::model::{
    Customer, CustomerId, Edge, Fault, Leg, Plan, Problem, Site, Stop, StopKind, Table, Vehicle,
};

/// `old` has the present ids.
pub(super) fn adopt_past(
    problem: &mut Problem,
    old: &Problem,
    plan: &Plan,
    warnings: &mut Vec<String>,
) -> Result<(), Fault> {
    let begun = || plan.routes.iter().filter(|route| route.stops[0].is_past());
    let differs = |what: &str| {
        Err(Fault::new(format!("the day has begun, and {what}"), "Change that back, or plan afresh")
            .at("--start-from"))
    };
    if begun().next().is_some()
        && (problem.measures.len(), problem.scale.is_real()) != (old.measures.len(), old.scale.is_real())
    {
        return differs("the tables now count loads in other measures than the saved plan does");
    }
    if begun().any(|route| route.day.after(route.nights() as u8).0 >= problem.days) {
        return differs("the period is now shorter than a route that is under way");
    }
    if old.start_date.is_some() && problem.start_date.is_some() && problem.start_date != old.start_date {
        return differs("the saved plan is for another start_date");
    }
    keep_vehicles(problem, old, plan);
    keep_customers(problem, old, plan);
    keep_amounts(problem, old, plan, warnings);
    untie(problem, old, plan, warnings);
    Ok(())
}

/// One that is deleted after it has served someone is off the road.
fn keep_vehicles(problem: &mut Problem, old: &Problem, plan: &Plan) {
    for route in
        plan.routes.iter().filter(|route| route.past().iter().any(|stop| stop.kind == StopKind::Customer))
    {
        let vehicle = &old.vehicles[route.vehicle];
        if problem.vehicles.iter().all(|present| present.id != vehicle.id) {
            let site =
                |depot: Site| problem.depots.position(|own| own.id == old.id(depot)).unwrap_or_default();
            problem.vehicles.push(Vehicle {
                depot: site(vehicle.depot),
                end: vehicle.end.map(site),
                ..vehicle.clone()
            });
        }
    }
}

/// What a copy of a row has after its id, if it stands for the place that the row had.
pub(super) const OLD_PLACE: &str = " (old place";

/// Before the row has been looked for on the map.
fn has_moved(row: &Customer, before: &Customer) -> bool {
    row.place.address != before.place.address
        || row.place.point.is_some_and(|point| Some(point) != before.place.point)
}

/// Those that are deleted, although a vehicle has been there or is on its way, and the places that it makes for in vain.
fn keep_customers(problem: &mut Problem, old: &Problem, plan: &Plan) {
    let reached = plan.routes.iter().flat_map(|route| {
        let is_driving =
            route.past().last().is_some_and(|last| last.kind.is_pause() || Some(last.departure) < old.now);
        let next = route.stops[route.ahead()].iter().find(|stop| !stop.kind.is_pause());
        route
            .past()
            .iter()
            .filter(|stop| !stop.kind.is_pause())
            .chain(next.filter(|_| is_driving && !plan.strands(old, route)))
    });
    let present = problem.customers_by_id();
    let is_lost = |stop: &&Stop| {
        let now = old.customer_at(stop.site).map(|before| (present.get(&*before.id), before));
        now.is_some_and(|(id, before)| {
            id.is_none_or(|&id| {
                (!stop.is_past() || stop.kind == StopKind::Waypoint)
                    && has_moved(&problem.customers[id], before)
            })
        })
    };
    let lost = reached.filter(is_lost).filter_map(|stop| old.customer_id(stop.site)).unique().collect_vec();
    let free_id = |&id: &CustomerId| {
        let own = &old.customers[id].id;
        let copies = (1..)
            .map(|number| format!("{own}{OLD_PLACE} {number})"))
            .filter(|id| old.customers.iter().all(|row| row.id != *id));
        std::iter::once(own.clone()).chain(copies).find(|id| !present.contains_key(&**id)).unwrap_or_default()
    };
    let ids = lost.iter().map(free_id).collect_vec();
    if lost.is_empty() {
        return;
    }
    let earlier = old.customers_by_id();
    let depots = problem.depots.iter().map(|depot| old.depots.position(|own| own.id == depot.id));
    let customers = problem
        .customers
        .iter()
        .map(|row| earlier.get(&*row.id).copied())
        .chain(lost.iter().copied().map(Some));
    let known = depots.chain(customers.map(|id| Some(old.site_of(id?)))).collect_vec();
    let size = problem.site_count();
    for (index, table) in problem.ground.tables_mut().iter_mut().enumerate() {
        *table = extended(table, size, old.ground.tables().get(index), &known);
    }
    problem.customers.extend(lost.into_iter().zip(ids).map(|(row, id)| Customer {
        id,
        is_cancelled: true,
        vehicles: None,
        from: None,
        visit_after: Vec::new(),
        ..old.customers[row].clone()
    }));
}

/// A matrix of `size` sites with some more from an earlier one, where `known` has each site's place in that. Between
/// a deleted row and a new one, the way leads by some site that both have.
fn extended(table: &Table, size: usize, earlier: Option<&Table>, known: &[Option<Site>]) -> Table {
    let direct = |from: usize, to: usize| match from.max(to) < size {
        true => Some(table.edge(from, to)),
        false => Some(earlier?.edge(known[from]?.index(), known[to]?.index())),
    };
    let by_way_of = |from: usize, to: usize, between: usize| {
        let (first, second) = direct(from, between)?.leg().zip(direct(between, to)?.leg())?;
        Some(Leg { duration: first.duration + second.duration, distance: first.distance + second.distance })
    };
    Table::from_fn(known.len(), |from, to| -> Edge {
        direct(from, to).unwrap_or_else(|| {
            (0..size).filter_map(|between| by_way_of(from, to, between)).min_by_key(|leg| leg.duration).into()
        })
    })
}

/// What has been handed over stays what it was, and what is on board cannot grow.
fn keep_amounts(problem: &mut Problem, old: &Problem, plan: &Plan, warnings: &mut Vec<String>) {
    let settled = plan.routes.iter().flat_map(|route| {
        let is_stranded = plan.strands(old, route);
        let on_board = route.on_board(old).filter(move |_| !is_stranded).map(|at| &route.stops[at]);
        route.past().iter().chain(on_board).map(move |stop| (route, stop))
    });
    let present = problem.customers_by_id();
    let rows = settled.filter_map(|(route, stop)| {
        let before = stop.customer(old).filter(|row| row.visits.count() == 1)?;
        Some((route, stop, before, *present.get(&*before.id)?))
    });
    for (route, stop, before, id) in rows.collect_vec() {
        let row = &mut problem.customers[id];
        let has_grown = row.demand.iter().zip(&before.demand).any(|(new, old)| new > old);
        let is_other = (&row.demand, &row.pickup) != (&before.demand, &before.pickup);
        let is_elsewhere = stop.is_past() && has_moved(row, before);
        if is_elsewhere {
            row.place.clone_from(&before.place);
        }
        if is_elsewhere || has_grown || (is_other && (stop.is_past() || stop.part.is_some())) {
            let (name, vehicle) = (row.label(), &old.vehicles[route.vehicle].id);
            let what = if stop.is_past() { "has been there" } else { "has left with it" };
            warnings.push(format!("the order of {name} has changed, but {vehicle} {what}, so it stays as it was; add a new row for the rest"));
            row.demand.clone_from(&before.demand);
            if stop.is_past() || stop.part.is_some() {
                row.pickup.clone_from(&before.pickup);
            }
        }
    }
}

/// A tie to a stop that a stranded vehicle has made can no longer be kept. What it had collected is loaded afresh.
fn untie(problem: &mut Problem, old: &Problem, plan: &Plan, warnings: &mut Vec<String>) {
    let visits = |stops: &[Stop]| {
        stops.iter().filter_map(|stop| stop.customer(old)).map(|row| row.id.clone()).collect_vec()
    };
    let stranded = plan.routes.iter().filter(|route| plan.strands(old, route));
    let stranded =
        stranded.map(|route| (visits(route.past()), visits(&route.stops[route.ahead()]))).collect_vec();
    let made: HashSet<String> = plan.routes.iter().flat_map(|route| visits(route.past())).collect();
    let driving = plan.routes.iter().filter(|route| !plan.strands(old, route));
    let on_board: Vec<&str> =
        driving.flat_map(|route| route.on_board(old).map(|at| old.id(route.stops[at].site))).collect();
    let earlier = old.customers_by_id();
    for id in problem.customers.indices() {
        let row = &problem.customers[id];
        let is_broken = |&other: &CustomerId| {
            // Its other parts may be on their way from the source, and then the row stays as it is.
            let is_carried = row.from == Some(other) && on_board.contains(&&*row.id);
            let other = &problem.customers[other].id;
            let was_untied = |&own: &CustomerId| {
                old.customers[own].predecessors().all(|id| old.customers[id].id != *other)
            };
            (!is_carried
                && stranded.iter().any(|(past, ahead)| past.contains(other) && ahead.contains(&row.id)))
                || (made.contains(other) && earlier.get(&*row.id).is_some_and(was_untied))
        };
        let broken = row.predecessors().filter(is_broken).collect_vec();
        for &other in broken.iter().filter(|_| !made.contains(&row.id)) {
            let (name, first) = (row.label(), problem.customers[other].label());
            warnings.push(match row.from == Some(other) {
                true => format!("the goods that {first} had for {name} are loaded afresh at the depot"),
                false => format!("{name} no longer follows {first}, which has been served on another route"),
            });
        }
        let row = &mut problem.customers[id];
        row.from = row.from.filter(|source| !broken.contains(source));
        row.visit_after.retain(|other| !broken.contains(other));
    }
    let off_road = plan.routes.iter().filter(|route| old.vehicles[route.vehicle].is_off_road);
    let served = off_road.flat_map(|route| visits(route.past())).collect_vec();
    let freed = problem.customers.iter_mut().filter(|row| served.contains(&row.id));
    let labels = freed.filter_map(|row| row.same_vehicle.take()).collect_vec();
    let is_parted = |row: &&Customer| {
        row.same_vehicle.as_ref().is_some_and(|label| labels.contains(label)) && !made.contains(&row.id)
    };
    let parted = problem.customers.iter().filter(is_parted).map(Customer::label).join(", ");
    if !parted.is_empty() {
        warnings
            .push(format!("same_vehicle cannot be kept for {parted}, since that vehicle is off the road"));
    }
}
