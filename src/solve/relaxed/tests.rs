//! The bound against brute force. It is not capped here by a plan's cost, as it is for users.

use std::sync::Mutex;

use super::*;
use crate::model::random::{Features, Town, draw, town};
use crate::model::{Plan, Problem, Route};
use crate::planner::tests::{effort, for_seeds, many, plan_with, prepared};
use crate::planner::{Options, Planner};
use crate::solve::brute_force::{best_merit, merit_of};

fn bound_for(planner: &Planner, plan: &Plan) -> Cost {
    let tours = plan.routes.iter().map(|route: &Route| route.tour(planner.problem())).collect_vec();
    lower_bound(&Relaxation::new(&planner.evaluator, &tours), &Budget::default())
}

#[test]
fn no_bound_passes_the_optimum_under_any_rules() {
    let shares = Mutex::new(Vec::new());
    for_seeds(0..many(90), |seed| {
        let planner = prepared(
            draw(seed, 3 + usize::from(seed % 9 == 0), [Features::All, Features::RealDay][seed as usize % 2])
                .problem,
        );
        let plan = plan_with(&planner, &Options { bound: true, ..effort(300, 1) }, None);
        let Some(best) =
            best_merit(&planner.evaluator).filter(|best| best.1 <= merit_of(planner.problem(), &plan).1)
        else {
            return Ok(());
        };
        let (raw, told) = (bound_for(&planner, &plan), plan.lower_bound.ok_or("no bound")?);
        shares.lock().unwrap().push(f64::from(raw) / f64::from(best.3).max(1.0));
        let is_alike = merit_of(planner.problem(), &plan).2 == best.2;
        (raw <= best.3 && (told <= best.3 || !is_alike))
            .then_some(())
            .ok_or(format!("{raw} and {told} for {best:?}"))
    });
    let shares = shares.into_inner().unwrap();
    assert!(shares.len() > 70 && shares.iter().sum::<f64>() > 0.5 * shares.len() as f64, "{shares:?}");
}

/// Brute force knows no parts, so the search stands in for it.
#[test]
fn no_bound_passes_a_plan_with_split_orders() {
    for_seeds(0..many(30), |seed| {
        let planner = prepared(draw(seed, 5, Features::Parts).problem);
        let plan = plan_with(&planner, &effort(1500, 1), None);
        let (bound, cost) = (bound_for(&planner, &plan), plan.counted_cost(planner.problem()));
        (bound <= cost).then_some(()).ok_or(format!("{bound} for {cost}"))
    });
}

#[test]
fn with_only_reloads_to_leave_aside_the_bound_is_near() {
    let mut problem: Problem = town(0, 40, Town::Plain);
    problem.vehicles.iter_mut().for_each(|vehicle| (vehicle.trips, vehicle.rates.fixed) = (3, Cost::ZERO));
    let planner = prepared(problem);
    let plan = plan_with(&planner, &effort(5000, 1), None);
    let share = f64::from(bound_for(&planner, &plan)) / f64::from(plan.cost());
    assert!((0.85..=1.0).contains(&share), "{share}");
}
