//! Days with more goods than the fleet can carry.

use super::{effort, for_seeds, many, plan_with, prepared};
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
