//! The independent check that every plan passes through. It follows the plan's own times, and shares
//! no code with the solvers or the scheduler.

use std::collections::HashMap;

use itertools::Itertools;

use super::route_check::check_route;
use crate::model::{
    CustomerId, Day, DaySet, IndexVec, Instance, Plan, Problem, Rule, StopKind, Violation, index_vec,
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
    let mut visited: IndexVec<CustomerId, Vec<Day>> = index_vec![Vec::new(); problem.customers.len()];
    for (day, stop) in plan.routes.iter().flat_map(|route| route.stops_by_day()) {
        if let Some(customer) = problem.customer_id(stop.site).filter(|_| stop.kind == StopKind::Customer) {
            visited[customer].push(day);
        }
    }
    let mut is_listed = index_vec![false; problem.customers.len()];
    plan.unserved.iter().for_each(|unserved| is_listed[unserved.customer] = true);

    let mut violations = Vec::new();
    for ((customer, days), is_listed) in problem.customers.iter().zip(visited).zip(is_listed) {
        let (name, wanted) = (customer.label(), if is_listed { 0 } else { customer.visits.count() });
        let distinct: DaySet = days.iter().copied().filter(|day| day.0 < problem.days).collect();
        let (rule, by, message) = if days.len() != wanted {
            let rule = if days.len() > wanted { Rule::Doubled } else { Rule::Missing };
            let message = format!("{name} is visited {} times, not {wanted}", days.len());
            (rule, Some(days.len().abs_diff(wanted) as f64), message)
        } else if !is_listed && !customer.visits.allow(distinct) {
            let names = days.iter().map(|&day| problem.day_name(day)).join("+");
            (Rule::Days, None, format!("{name} is visited on {names}, which its visit days do not allow"))
        } else {
            continue;
        };
        violations.push(Violation { by, id: Some(customer.id.clone()), ..Violation::of_plan(rule, message) });
    }
    violations
}
