//! Days with more goods than the fleet can carry.

use std::time::Instant;

use super::{effort, for_seeds, many, plan_with, prepared};
use crate::diagnose::Effort;
use crate::formats::summary;
use crate::model::random::{Town, town};
use crate::model::*;

/// The orders of 60 customers, for vans that carry all but the three largest, with hardly any room to spare.
fn short_day(seed: u64) -> Problem {
    let mut problem = town(seed, 60, Town::Slots);
    problem.customers.iter_mut().step_by(20).for_each(|customer| customer.demand[0] = Load::ONE * 12);
    let rest = problem.customers.iter().map(|row| row.demand[0].0 / Load::ONE.0).sum::<i64>() - 3 * 12;
    problem.vehicles.truncate(5);
    problem.vehicles.iter_mut().for_each(|van| van.capacity[0] = Some(Load::ONE * ((rest + 4) / 5)));
    problem
}

#[test]
fn no_more_are_left_out_than_must_be_by_weight() {
    for_seeds(0..many(8), |seed| {
        let left_out = plan_with(&prepared(short_day(seed)), &effort(2000, 1), None).unserved.len();
        (left_out == 3).then_some(()).ok_or(format!("{left_out} are left out"))
    });
}

#[test]
fn optional_stops_get_only_the_room_that_nobody_else_can_use() {
    for_seeds(0..many(8), |seed| {
        let mut problem = short_day(seed);
        for mut extra in town(seed + 100, 40, Town::Plain).customers {
            extra.id.insert_str(0, "extra-");
            (extra.demand[0], extra.skip_cost) = (Load::ONE, Some(Cost::ONE * 500));
            problem.customers.push(extra);
        }
        let plan = plan_with(&prepared(problem), &effort(2000, 1), None);
        let missed = plan.missed().count();
        (missed == 3 && plan.violations.is_empty()).then_some(()).ok_or(format!("{missed} are left out"))
    });
}

#[test]
fn even_the_first_plan_goes_by_priority() {
    for_seeds(0..many(8), |seed| {
        let mut problem = short_day(seed);
        problem.vehicles.truncate(3);
        problem.customers.iter_mut().skip(1).step_by(6).for_each(|customer| customer.priority = 50);
        let planner = prepared(problem);
        let plan = plan_with(&planner, &effort(1, 1), None);
        let missed =
            plan.missed().filter(|out| planner.problem().customers[out.customer].priority > 0).count();
        (missed == 0).then_some(()).ok_or(format!("{missed} with priority are left out"))
    });
}

#[test]
fn one_for_whom_there_was_no_time_to_find_a_fix_is_said_to_be_so() {
    let planner = prepared(short_day(0));
    let plan = plan_with(&planner, &effort(200, 1), None);
    let tours: Vec<Tour> = plan.routes.iter().map(|route| route.tour(planner.problem())).collect();
    for until in [None, Some(Instant::now())] {
        let plan = planner.complete(&tours, &Default::default(), Effort::Full { until });
        let first = &plan.unserved[0];
        assert_eq!([first.fixes.is_empty(), first.message.contains("time ran out")], [until.is_some(); 2]);
        assert_eq!(
            summary(planner.problem(), &plan).matches("milkrun check").count(),
            usize::from(until.is_some())
        );
    }
}
