//! A fresh week goes to as few vehicles as its busiest day needs.

use itertools::Itertools;

use super::{Folder, effort, for_seeds, many, plan_with, prepared};
use crate::model::random::{Town, town};
use crate::model::*;
use crate::planner::roster::tighten;

fn week(seed: u64) -> Problem {
    let mut problem = town(seed, 24, Town::Plain);
    problem.days = 5;
    for (index, customer) in problem.customers.iter_mut().enumerate() {
        customer.demand[0] = customer.demand[0] * 3;
        customer.visits = Visits::spaced(1 + index as u8 % 2, 2);
    }
    problem
}

fn tour((vehicle, day, customer): (usize, u8, usize)) -> Tour {
    let calls = vec![Call::visit(CustomerId::new(customer))];
    Tour { vehicle: VehicleId::new(vehicle), day: Day(day), calls }
}

#[test]
fn no_more_of_some_alike_vehicles_are_used_than_are_out_on_one_day() {
    for_seeds(0..many(12), |seed| {
        let plan = plan_with(&prepared(week(seed)), &effort(500, 1), None);
        let busiest = plan.routes.iter().counts_by(|route| route.day).into_values().max();
        let used = plan.routes.iter().unique_by(|route| route.vehicle).count();
        let is_tight = busiest == Some(used) && plan.violations.is_empty();
        is_tight.then_some(()).ok_or(format!("{used} for {busiest:?}, {:?}", plan.violations))
    });
}

#[test]
fn a_route_that_a_label_ties_to_its_vehicle_stays_there_and_others_join_it() {
    let mut problem = week(0);
    problem.customers[0].same_vehicle = Some("key".to_owned());
    let mut tours = [(1, 0, 2), (5, 1, 0), (3, 1, 4), (7, 2, 6)].map(tour);
    tighten(&prepared(problem).evaluator, &mut tours);
    assert_eq!(tours.map(|tour| tour.vehicle.index()), [5, 5, 0, 5]);
}

#[test]
fn a_vehicle_that_is_away_overnight_gets_no_route_until_it_is_back() {
    let rows = "id,x,y\nfar,400,0\nnear,10,0\nnearer,5,0\n";
    let folder = Folder::new(rows, "id,count,depart,max_work,nights\nvan,3,08:00,8h,1\n");
    folder.write("milkrun.toml", "metric = 'rectangular'\nspeed = 60\ndays = 3\n");
    let mut tours = [(2, 0, 0), (1, 1, 1), (0, 2, 2)].map(tour);
    tighten(&prepared(folder.load(None).problem).evaluator, &mut tours);
    assert_eq!(tours.map(|tour| tour.vehicle.index()), [0, 1, 0]);
}
