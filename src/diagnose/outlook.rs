//! What can be said at once, before any solving.

use itertools::Itertools;

use crate::model::{Customer, Day, Load, Outlook, Problem, Vehicle};
use crate::schedule::{Evaluator, Prospect};

pub(crate) fn outlook(evaluator: &Evaluator) -> Outlook {
    let problem = evaluator.problem();
    let rows = problem.customers.iter().zip(evaluator.prospects());
    let possible = rows
        .clone()
        .filter(|row| *row.1 != Prospect::Never && row.0.skip_cost.is_none())
        .map(|row| row.0)
        .collect_vec();
    let required = problem.customers.iter().filter(|customer| customer.skip_cost.is_none()).collect_vec();

    // What one vehicle can do on one day, against what there is to do.
    let carries = |vehicle: &Vehicle, measure: usize| {
        vehicle.capacity[measure].map(|most| f64::from(most) * f64::from(vehicle.trips))
    };
    let by_load = (0..problem.measures.len())
        .map(|measure| vehicles_for(problem, goods(&possible, measure), |own| carries(own, measure)));
    let by_time = vehicles_for(
        problem,
        total(&possible, |c| c.all_times().map(|times| times.service.0).min().unwrap_or(0) as f64),
        |vehicle| vehicle.longest_day().map(|most| most.0 as f64),
    );
    let by_stops =
        vehicles_for(problem, total(&possible, |_| 1.0), |vehicle| vehicle.max_stops.map(|most| most as f64));
    let capacity = |measure| {
        let each =
            problem.vehicles.iter().map(|own| Some(carries(own, measure)? * working_days(problem, own)));
        each.sum::<Option<f64>>().filter(|&most| most < 1e12 && !problem.has_unlimited_fleet).map(Load::from)
    };
    Outlook {
        demand: (0..problem.measures.len()).map(|measure| goods(&required, measure).into()).collect(),
        capacity: (0..problem.measures.len()).map(capacity).collect(),
        fewest_vehicles: by_load.chain([by_time, by_stops]).max().unwrap_or(0),
        impossible: rows.filter(|row| *row.1 == Prospect::Never).map(|row| row.0.id.clone()).collect(),
    }
}

fn total(customers: &[&Customer], each_visit: impl Fn(&Customer) -> f64) -> f64 {
    customers.iter().map(|customer| each_visit(customer) * customer.visits.count() as f64).sum()
}

/// What must pass through the depots, outwards or back, whichever is more.
fn goods(customers: &[&Customer], measure: usize) -> f64 {
    let from_depot = |c: &Customer| if c.from.is_none() { c.demand[measure].into() } else { 0.0 };
    total(customers, from_depot).max(total(customers, |customer| customer.pickup[measure].into()))
}

fn working_days(problem: &Problem, vehicle: &Vehicle) -> f64 {
    problem.period().filter(|&day| vehicle.works_on(day)).count() as f64
}

/// A lower bound on the vehicles out on the busiest day: the largest are taken first, and if the fleet
/// is too small, more like the largest.
fn vehicles_for(problem: &Problem, needed: f64, in_a_day: impl Fn(&Vehicle) -> Option<f64>) -> usize {
    let mut sizes: Vec<f64> =
        problem.vehicles.iter().map(|vehicle| in_a_day(vehicle).unwrap_or(f64::MAX)).collect();
    sizes.sort_by(|a, b| b.total_cmp(a));
    let is_worked = |&day: &Day| problem.vehicles.iter().any(|vehicle| vehicle.works_on(day));
    let mut left = needed / problem.period().filter(is_worked).count().max(1) as f64 * (1.0 - 1e-12);
    let mut count = 0;
    while left > 0.0 && count < sizes.len() {
        left -= sizes[count];
        count += 1;
    }
    count + if left > 0.0 && sizes[0] > 0.0 { (left / sizes[0]).ceil().min(1e6) as usize } else { 0 }
}
