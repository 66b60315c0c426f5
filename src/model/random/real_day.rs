//! Adds a random few of the rules of a real day to a problem.

use super::{Dice, minutes};
use crate::model::*;

pub(super) fn add_rules(dice: &mut Dice, problem: &mut Problem) {
    let [late, overtime, setup, skip, after, label, ride, traffic, breaks, buffer] =
        [(); _].map(|()| if dice.chance(0.3) { 0.5 } else { 0.0 });
    problem.buffer = dice.maybe(buffer, |dice| dice.minutes(0, 20));
    let mut clock = dice.minutes(400, 500);
    while dice.chance(traffic * 1.5) && clock < minutes(900) {
        let hours = Window::new(clock, clock + dice.minutes(10, 150));
        problem.traffic.push(Rush {
            hours,
            days: None,
            speed_factor: dice.between(4, 9) as f64 / 10.0,
            roads: Vec::new(),
        });
        clock = hours.close + dice.minutes(0, 200) * dice.between(0, 1);
    }
    for vehicle in &mut problem.vehicles {
        if vehicle.max_work.is_some() && dice.chance(overtime * 1.5) {
            (vehicle.max_overtime, vehicle.rates.per_overtime) =
                (dice.minutes(5, 90), Cost::from(dice.between(0, 2) as f64 / 60.0));
        }
        if dice.chance(0.3) {
            (vehicle.rates.per_driving, vehicle.rates.per_distance) = (Cost::from(1.0 / 60.0), Cost::ZERO);
        }
        vehicle.breaks.extend(dice.maybe(breaks, |dice| Break::After {
            length: dice.minutes(10, 30),
            work: dice.minutes(40, 180),
        }));
        vehicle.breaks.extend(dice.maybe(breaks, |dice| Break::Within {
            length: dice.minutes(10, 30),
            window: dice.window([740, 780], 40),
        }));
    }
    for id in problem.customers.indices() {
        let earlier = (id.index() > 0).then(|| CustomerId::new(dice.index(id.index())));
        let mut customer = problem.customers[id].clone();
        let source = customer.from.map(|source| &problem.customers[source]);
        if dice.chance(late * 1.5) {
            (customer.max_late, customer.late_cost) =
                (dice.minutes(5, 60), Cost::from(dice.between(0, 6) as f64 / 120.0));
        }
        customer.setup = dice.maybe(setup * 1.5, |dice| dice.minutes(1, 15)).unwrap_or_default();
        if let Some(earlier) = earlier.filter(|_| dice.chance(setup)) {
            customer.place = problem.customers[earlier].place.clone();
        }
        let is_optional = source.map_or(dice.chance(skip), |source| source.skip_cost.is_some());
        customer.skip_cost = is_optional.then(|| Cost::ONE * dice.between(0, 80));
        let has_as_many_visits =
            |&earlier: &CustomerId| problem.customers[earlier].visits.count() >= customer.visits.count();
        customer.visit_after =
            Vec::from_iter(earlier.filter(has_as_many_visits).filter(|_| dice.chance(after)));
        customer.same_vehicle = dice.maybe(label, |_| "keys".to_owned());
        customer.max_ride = dice.maybe(ride, |dice| dice.minutes(20, 150));
        problem.customers[id] = customer;
    }
}

/// Lets some orders be split, and makes some of those too large not to be.
pub(super) fn allow_parts(dice: &mut Dice, problem: &mut Problem) {
    for group in problem.linked_groups() {
        let Some((parts, times)) = dice.maybe(0.5, |dice| (dice.between(2, 4) as u32, dice.between(1, 4)))
        else {
            continue;
        };
        for member in group {
            let customer = &mut problem.customers[member];
            customer.max_parts = Some(parts);
            customer.demand.iter_mut().for_each(|demand| *demand = *demand * times);
        }
    }
}
