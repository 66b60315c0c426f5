//! The best plan for a tiny problem, by trying every tour and every way to combine them. For tests.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::diagnose::check_route;
use crate::model::*;
use crate::schedule::Evaluator;

/// Lost priority, customers left out, vehicles if they count, and the objective's cost.
pub(crate) type Merit = (u32, usize, usize, Cost);

pub(crate) fn objective_cost(problem: &Problem, vehicle: VehicleId, nights: usize, cost: Cost) -> Cost {
    let uncounted = if problem.objective == Objective::Variable {
        problem.vehicles[vehicle].rates.fixed
    } else {
        Cost::ZERO
    };
    cost - uncounted * (nights as i64 + 1)
}

fn merit(
    problem: &Problem,
    unserved: impl Iterator<Item = CustomerId> + Clone,
    vehicles: usize,
    cost: Cost,
) -> Merit {
    let skip_cost = |customer: CustomerId| problem.customers[customer].skip_cost;
    let cost = cost + unserved.clone().filter_map(skip_cost).sum();
    let unserved = unserved.filter(|&customer| skip_cost(customer).is_none());
    let priority = unserved.clone().map(|customer| u32::from(problem.customers[customer].priority)).sum();
    (priority, unserved.count(), if problem.objective == Objective::Fleet { vehicles } else { 0 }, cost)
}

pub(crate) fn merit_of(problem: &Problem, plan: &Plan) -> Merit {
    let cost = plan
        .routes
        .iter()
        .map(|route| objective_cost(problem, route.vehicle, route.nights(), route.cost))
        .sum();
    merit(problem, plan.unserved.iter().map(|unserved| unserved.customer), plan.vehicles(), cost)
}

/// Four bits for each customer: the days of its visits, or the first bit for a single visit.
fn visit_bit(call: Call) -> u64 {
    match call {
        Call::Visit { customer, day, .. } => 1 << (4 * customer.index() + day.map_or(0, Day::index)),
        Call::Reload => 0,
    }
}

/// A tour with its times, if the checker passes it. The rules that the search asks have no say in this.
fn checked(evaluator: &Evaluator, tour: &Tour) -> Option<Route> {
    let route = evaluator.timetable(tour);
    (!route.departure_ranges.is_empty() && check_route(&evaluator.instance, &route).is_empty())
        .then_some(route)
}

/// The least cost of each set of visits and number of nights, over all tours that extend this one.
fn extend(evaluator: &Evaluator, tour: &mut Tour, best: &mut BTreeMap<(u64, u8), Cost>) {
    let (problem, vehicle) = (evaluator.problem(), &evaluator.problem().vehicles[tour.vehicle]);
    let made: u64 = tour.calls.iter().map(|&call| visit_bit(call)).sum();
    let has = |customer, day| made & visit_bit(Call::visit_on(customer, day)) != 0;
    let is_whole = |call: &Call| match *call {
        Call::Visit { customer, day, .. } => problem
            .customers
            .indices()
            .all(|other| problem.customers[other].from != Some(customer) || has(other, day)),
        Call::Reload => true,
    };
    let ends_with_visit = tour.calls.last().is_some_and(|&call| call != Call::Reload);
    if ends_with_visit
        && tour.calls.iter().all(is_whole)
        && let Some(route) = checked(evaluator, tour)
    {
        let cost = objective_cost(problem, tour.vehicle, route.nights(), route.cost);
        best.entry((made, route.nights() as u8))
            .and_modify(|known| *known = cost.min(*known))
            .or_insert(cost);
    }
    let mut next: Vec<Call> = Vec::new();
    next.extend(
        (ends_with_visit && tour.calls.len() - tour.customers().count() + 1 < vehicle.trips as usize)
            .then_some(Call::Reload),
    );
    let today = tour
        .calls
        .iter()
        .filter_map(|call| if let Call::Visit { day, .. } = call { *day } else { None })
        .max()
        .unwrap_or(tour.day);
    for (index, customer) in
        problem.customers.iter_enumerated().filter(|&(index, _)| problem.admits(index, tour.vehicle))
    {
        let away =
            problem.period().filter(|&day| today <= day && day <= tour.day.after(vehicle.nights)).map(Some);
        let days: Vec<Option<Day>> = if customer.visits.count() > 1 { away.collect() } else { vec![None] };
        let possible = days
            .into_iter()
            .filter(|&day| !has(index, day) && customer.from.is_none_or(|source| has(source, day)));
        next.extend(possible.map(|day| Call::visit_on(index, day)));
    }
    for call in next {
        tour.calls.push(call);
        extend(evaluator, tour, best);
        tour.calls.pop();
    }
}

pub(crate) fn best_merit(evaluator: &Evaluator) -> Option<Merit> {
    let problem = evaluator.problem();
    let labelled: u64 = problem
        .customers
        .iter()
        .zip(0..)
        .filter(|(c, _)| c.same_vehicle.is_some())
        .map(|(_, at)| 15 << (4 * at))
        .sum();
    assert!(
        problem.customers.iter().filter_map(|c| c.same_vehicle.as_ref()).all_equal(),
        "one label at most"
    );
    let best_with = |crew| best_with_crew(evaluator, |vehicle| if vehicle == crew { 0 } else { labelled });
    problem.vehicles.indices().take(if labelled == 0 { 1 } else { usize::MAX }).filter_map(best_with).min()
}

/// `barred` gives the visits that a vehicle may not make.
fn best_with_crew(evaluator: &Evaluator, barred: impl Fn(VehicleId) -> u64) -> Option<Merit> {
    let problem = evaluator.problem();
    // Visits made, vehicles out on each day, routes, and the day from which this vehicle is free.
    let mut plans = BTreeMap::from([((0u64, [0usize; 4], 0usize, Day(0)), Cost::ZERO)]);
    for (vehicle, day) in
        problem.vehicles.indices().flat_map(|vehicle| problem.period().map(move |day| (vehicle, day)))
    {
        let mut tours = BTreeMap::new();
        extend(evaluator, &mut Tour { vehicle, day, calls: Vec::new() }, &mut tours);
        for ((made, out, routes, free_from), cost) in std::mem::take(&mut plans) {
            let mut keep = |made, out, routes, free_from: Day, cost: Cost| {
                let key = (
                    made,
                    out,
                    routes,
                    if day.number() == problem.days { Day(0) } else { free_from.max(day.after(1)) },
                );
                plans.entry(key).and_modify(|known| *known = cost.min(*known)).or_insert(cost);
            };
            keep(made, out, routes, free_from, cost);
            for (&(visits, nights), &extra) in tours
                .iter()
                .filter(|((visits, _), _)| free_from <= day && visits & (made | barred(vehicle)) == 0)
            {
                let mut out = out;
                out[day.index()..=day.after(nights).index()].iter_mut().for_each(|count| *count += 1);
                keep(made | visits, out, routes + 1, day.after(nights + 1), cost + extra);
            }
        }
    }
    let judge = |((made, out, routes, _), cost): ((u64, [usize; 4], usize, Day), Cost)| {
        let days_of = |customer: CustomerId| {
            (0..4)
                .filter(|day| made >> (4 * customer.index() + usize::from(*day)) & 1 == 1)
                .map(Day)
                .collect::<DaySet>()
        };
        let is_right = |(index, customer): (CustomerId, &Customer)| {
            days_of(index).len() == 0 || customer.visits.count() == 1 || customer.visits.allow(days_of(index))
        };
        let unserved = problem.customers.indices().filter(|&customer| days_of(customer).len() == 0);
        let is_allowed = problem.customers.iter_enumerated().all(is_right)
            && problem.use_vehicles.is_none_or(|wanted| wanted == routes);
        is_allowed.then(|| merit(problem, unserved, out.into_iter().max().unwrap(), cost))
    };
    plans.into_iter().filter_map(judge).min()
}
