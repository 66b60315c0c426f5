//! The independent check that every plan passes through. It follows the plan's own times, and shares
//! no code with the solvers or the scheduler.

use std::collections::HashMap;

use itertools::Itertools;

use super::route_check::check_route;
use crate::model::{
    Customer, CustomerId, Day, DaySet, IndexVec, Instance, Load, Plan, Problem, Rule, Stop, StopKind,
    Violation, index_vec,
};

pub(crate) fn check(instance: &Instance, plan: &Plan) -> Vec<Violation> {
    let problem = &instance.problem;
    let mut violations: Vec<Violation> =
        plan.routes.iter().flat_map(|route| check_route(instance, route)).collect();
    violations.extend(check_fleet(problem, plan));
    violations.extend(check_visits(problem, plan));
    violations.extend(check_labels(problem, plan));
    violations
}

fn check_labels(problem: &Problem, plan: &Plan) -> Vec<Violation> {
    let (mut first_of, mut violations) = (HashMap::new(), Vec::new());
    for route in &plan.routes {
        let vehicle = &problem.vehicles[route.vehicle].id;
        for customer in route.stops.iter().filter_map(|stop| stop.customer(problem)) {
            let Some(label) = &customer.same_vehicle else { continue };
            let &mut (first, its_vehicle) = first_of.entry(label).or_insert((customer.label(), vehicle));
            if its_vehicle != vehicle {
                let message = format!(
                    "{} is on {vehicle} and {first} on {its_vehicle}, but same_vehicle ties them as \"{label}\"",
                    customer.label()
                );
                let (id, vehicle, day) =
                    (Some(customer.id.clone()), Some(vehicle.clone()), Some(route.day.number()));
                violations.push(Violation {
                    id,
                    vehicle,
                    day,
                    ..Violation::of_plan(Rule::SameVehicle, message)
                });
            }
        }
    }
    violations
}

fn check_fleet(problem: &Problem, plan: &Plan) -> Vec<Violation> {
    let mut violations = Vec::new();
    let mut busy = index_vec![DaySet::default(); problem.vehicles.len()];
    for route in &plan.routes {
        let id = &problem.vehicles[route.vehicle].id;
        for day in problem.period().skip(route.day.index()).take(route.nights() + 1) {
            if busy[route.vehicle].contains(day) {
                let message = format!("{id} is given two routes on {}", problem.day_name(day));
                let (vehicle, day) = (Some(id.clone()), Some(day.number()));
                violations.push(Violation { vehicle, day, ..Violation::of_plan(Rule::Fleet, message) });
            }
            busy[route.vehicle] = busy[route.vehicle].with(day);
        }
    }
    if let Some(wanted) = problem.use_vehicles.filter(|&wanted| wanted != plan.routes.len()) {
        let message = format!("the plan has {} routes, not the {wanted} asked for", plan.routes.len());
        let by = Some(wanted.abs_diff(plan.routes.len()) as f64);
        violations.push(Violation { by, ..Violation::of_plan(Rule::Fleet, message) });
    }
    violations
}

fn check_visits(problem: &Problem, plan: &Plan) -> Vec<Violation> {
    let mut visited: IndexVec<CustomerId, Vec<(Day, &Stop)>> =
        index_vec![Vec::new(); problem.customers.len()];
    for (day, stop) in plan.routes.iter().flat_map(|route| route.stops_by_day()) {
        if let Some(customer) = problem.customer_id(stop.site).filter(|_| stop.kind == StopKind::Customer) {
            visited[customer].push((day, stop));
        }
    }
    let mut is_listed = index_vec![false; problem.customers.len()];
    plan.unserved.iter().for_each(|unserved| is_listed[unserved.customer] = true);
    // An order that is over, or given up half-way, has the visits that it has.
    let is_settled = |&(id, ref stops): &(CustomerId, Vec<(Day, &Stop)>)| {
        let has_past = problem.now.is_some() && !stops.is_empty();
        problem.customers[id].is_cancelled || (is_listed[id] && has_past)
    };

    let check = |(customer, mut stops, is_listed): (&Customer, Vec<(Day, &Stop)>, bool)| {
        let (name, wanted) = (customer.label(), if is_listed { 0 } else { customer.visits.count() });
        stops.sort_by_key(|&(day, _)| day);
        // The parts of one visit: of an order with several visits, those on one day.
        let visits =
            stops.chunk_by(|a, b| customer.most_parts() > 1 && (wanted == 1 || a.0 == b.0)).collect_vec();
        let days = || stops.iter().map(|&(day, _)| day).dedup();
        let allows = |days: &mut dyn Iterator<Item = Day>| {
            customer.visits.allow(days.filter(|day| day.0 < problem.days).collect())
        };
        let (rule, by, message) = if visits.len() != wanted {
            let rule = if visits.len() > wanted { Rule::Doubled } else { Rule::Missing };
            let message = format!("{name} is visited {} times, not {wanted}", visits.len());
            (rule, Some(visits.len().abs_diff(wanted) as f64), message)
        } else if !is_listed
            && !if wanted == 1 {
                days().all(|day| allows(&mut [day].into_iter()))
            } else {
                allows(&mut days())
            }
        {
            let names = days().map(|day| problem.day_name(day)).join("+");
            (Rule::Days, None, format!("{name} is visited on {names}, which its visit days do not allow"))
        } else {
            visits.iter().find_map(|parts| check_parts(problem, customer, parts))?
        };
        Some(Violation { by, id: Some(customer.id.clone()), ..Violation::of_plan(rule, message) })
    };
    let open = visited.into_iter_enumerated().filter(|own| !is_settled(own));
    open.filter_map(|(id, stops)| check((&problem.customers[id], stops, is_listed[id]))).collect()
}

/// The stops of one visit must be few enough, and add up to the order.
fn check_parts(
    problem: &Problem,
    customer: &Customer,
    parts: &[(Day, &Stop)],
) -> Option<(Rule, Option<f64>, String)> {
    let (name, most) = (customer.label(), customer.most_parts() as usize);
    if parts.len() > most {
        let message = format!("{name} comes in {} parts, and may in {most}", parts.len());
        return Some((Rule::Doubled, Some((parts.len() - most) as f64), message));
    }
    let sides = [(&customer.demand, "gets"), (&customer.pickup, "hands over")].into_iter().enumerate();
    sides.cartesian_product(0..problem.measures.len()).find_map(|((side, (ordered, verb)), measure)| {
        let total: Load =
            parts.iter().filter_map(|(_, stop)| stop.goods(problem)).map(|goods| goods[side][measure]).sum();
        let (rule, wrong_by) =
            (if total > ordered[measure] { Rule::Doubled } else { Rule::Missing }, total - ordered[measure]);
        let message =
            || format!("{name} {verb} {total} in all, of {}", problem.amount(ordered[measure], measure));
        (wrong_by != Load::ZERO).then(|| (rule, Some(f64::from(wrong_by).abs()), message()))
    })
}
