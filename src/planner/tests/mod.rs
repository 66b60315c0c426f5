//! Whole plans on random problems: the checker must pass them, and brute force must not beat them.

mod amendments;
mod days;
mod headings;
mod kerbs;
mod lookup;
mod moves;
mod news;
mod roster;
mod short_fleet;
mod street_hours;
mod town;
mod waits;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use rayon::prelude::*;

pub(crate) use self::amendments::Folder;
pub(crate) use self::news::heed;
use super::*;
use crate::model::random::{Features, Town, draw, town};
use crate::model::{Customer, Duration, Ground, Load, Metric, Plan, Problem, Silent};
use crate::roads::Cache;
use crate::solve::brute_force::{best_merit, merit_of};

pub(crate) fn prepared(problem: Problem) -> Planner {
    Planner::prepare(problem, Vec::new(), &Cache::default(), &Silent).unwrap()
}

pub(crate) fn plan_with(planner: &Planner, options: &Options, previous: Option<(&Problem, &Plan)>) -> Plan {
    options
        .on_threads(|| {
            planner.solve(&Run {
                options,
                began: Instant::now(),
                previous,
                cancelled: Default::default(),
                watch: None,
            })
        })
        .unwrap()
}

pub(crate) fn effort(iterations: u64, threads: usize) -> Options {
    Options { iterations: Some(iterations), threads: Some(threads), ..Options::default() }
}

/// So many seeds, or that many times `MILKRUN_SEEDS` for a longer hunt.
pub(crate) fn many(seeds: u64) -> u64 {
    seeds * std::env::var("MILKRUN_SEEDS").map_or(1, |times| times.parse().unwrap())
}

/// Runs a check for each seed on all cores, and fails with every complaint. The threads are plain ones: one of rayon's
/// would take up the next seed while it waits for a search, and so on until its stack is full.
pub(crate) fn for_seeds(seeds: std::ops::Range<u64>, check: impl Fn(u64) -> Result<(), String> + Sync) {
    let (seeds, faults) = (std::sync::Mutex::new(seeds), std::sync::Mutex::new(Vec::new()));
    let work = || {
        for seed in std::iter::from_fn(|| seeds.lock().unwrap().next()) {
            let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| check(seed)));
            let fault = result.unwrap_or(Err("a panic".to_owned())).err();
            faults.lock().unwrap().extend(fault.map(|fault| format!("seed {seed}: {fault}")));
        }
    };
    std::thread::scope(|scope| (0..rayon::current_num_threads()).for_each(|_| _ = scope.spawn(work)));
    let faults = faults.into_inner().unwrap();
    assert!(faults.is_empty(), "{} failed:\n{}", faults.len(), faults.join("\n"));
}

pub(crate) fn is_optimal(problem: Problem) -> Result<(), String> {
    let planner = prepared(problem);
    let Some(best) = best_merit(&planner.evaluator) else { return Ok(()) };
    // Nearly all are solved at once; the few that are not get a longer run.
    let mut found = String::new();
    for iterations in [1500, 60_000] {
        let plan = plan_with(&planner, &effort(iterations, 1), None);
        found = format!(
            "{:?} {:?}, but the best is {best:?}",
            merit_of(planner.problem(), &plan),
            plan.violations
        );
        if merit_of(planner.problem(), &plan) == best && plan.violations.is_empty() {
            return Ok(());
        }
    }
    Err(found)
}

#[test]
fn the_search_matches_brute_force_on_the_basic_model() {
    for_seeds(0..50, |seed| is_optimal(draw(seed, 6, Features::Basic).problem));
}

#[test]
fn the_search_matches_brute_force_on_any_mix_of_features() {
    for_seeds(0..many(40), |seed| is_optimal(draw(seed, 4, Features::All).problem));
}

#[test]
fn the_search_matches_brute_force_under_the_rules_of_a_real_day() {
    for_seeds(0..many(24), |seed| is_optimal(draw(seed, 4, Features::RealDay).problem));
}

/// With no service time and any number of parts, an order is as good as a row for each of its units.
#[test]
fn split_orders_cost_what_brute_force_finds_for_their_single_units() {
    let split = AtomicUsize::new(0);
    for_seeds(0..many(100), |seed| {
        let mut whole = Problem {
            ground: Ground::Open { metric: Metric::Rectangular, speed: 60.0 },
            ..draw(seed, 3, Features::Basic).problem
        };
        whole.vehicles.iter_mut().for_each(|vehicle| vehicle.capacity = vec![Some(Load::ONE * 3)]);
        let mut units = Problem { customers: Default::default(), ..whole.clone() };
        for (customer, count) in
            whole.customers.iter_mut().zip([[2, 2, 2], [4, 1, 1], [3, 2, 1]][seed as usize % 3])
        {
            (customer.service, customer.demand) = (Duration::ZERO, vec![Load::ONE]);
            units.customers.extend(
                (0..count).map(|unit| Customer { id: format!("{}-{unit}", customer.id), ..customer.clone() }),
            );
            (customer.demand, customer.max_parts) = (vec![Load::ONE * count], Some(4));
        }
        let Some(best @ (_, 0, ..)) = best_merit(&prepared(units).evaluator) else { return Ok(()) };
        let planner = prepared(whole);
        let plan = plan_with(&planner, &effort(3000, 1), None);
        split.fetch_add(
            plan.routes.iter().flat_map(|route| &route.stops).any(|stop| stop.part.is_some()).into(),
            Ordering::Relaxed,
        );
        let found = merit_of(planner.problem(), &plan);
        (found == best && plan.violations.is_empty())
            .then_some(())
            .ok_or(format!("{found:?}, but the best is {best:?}"))
    });
    assert!(split.into_inner() > 10, "too few split orders to prove anything");
}

#[test]
fn a_second_days_visit_never_moves_to_a_vehicle_that_comes_home_at_night() {
    assert_eq!(is_optimal(draw(341, 5, Features::All).problem), Ok(()));
}

#[test]
fn an_exact_number_of_routes_is_planned_at_least_cost() {
    for_seeds(0..50, |seed| {
        let planner = prepared(Problem {
            use_vehicles: Some(1 + seed as usize % 2),
            ..draw(seed, 5, Features::Basic).problem
        });
        is_optimal(planner.evaluator.instance.problem)
    });
}

#[test]
fn every_plan_passes_the_checker_whatever_the_size_and_threads() {
    for_seeds(0..many(36), |seed| {
        let features = [Features::All, Features::RealDay, Features::Parts][seed as usize / 12 % 3];
        let planner = prepared(
            draw(
                seed,
                [12, 40, if features == Features::All { 160 } else { 25 }][seed as usize % 3],
                features,
            )
            .problem,
        );
        let plan = plan_with(&planner, &effort(600, 1 + seed as usize % 4), None);
        plan.violations.first().map_or(Ok(()), |violation| Err(violation.message.clone()))
    });
}

#[test]
fn fixed_iterations_seed_and_threads_give_the_same_plan() {
    let planner = prepared(draw(1, 200, Features::Basic).problem);
    let run = |seed| plan_with(&planner, &Options { seed, ..effort(3000, 2) }, None);
    assert_eq!(run(5), run(5));
    assert_ne!(run(5), run(6));
}

/// The gate on the search's quality. Each best known cost is the least of three runs of a million steps.
#[test]
fn a_short_search_comes_close_to_the_best_known() {
    let best_known = [
        (Town::Plain, 1102.0),
        (Town::Slots, 1196.0),
        (Town::MixedFleet, 1076.0),
        (Town::Shifts, 2503.0),
        (Town::Reloads, 822.0),
    ];
    let gap = |(kind, best): (Town, f64)| {
        let planner = prepared(town(1, 100, kind));
        let cost = |seed| {
            let plan = plan_with(&planner, &Options { seed, ..effort(6000, 1) }, None);
            assert!(plan.unserved.is_empty() && plan.violations.is_empty(), "{kind:?}");

            f64::from(plan.cost())
        };
        (0..3).map(cost).sum::<f64>() / 3.0 / best - 1.0
    };
    let gaps: Vec<f64> = best_known.into_par_iter().map(gap).collect();
    assert!(gaps.iter().all(|&gap| gap < 0.035) && gaps.iter().sum::<f64>() / 5.0 < 0.022, "{gaps:?}");
}

#[test]
fn a_row_that_can_never_be_served_changes_nothing_for_the_others() {
    let mut problem = town(2, 60, Town::Slots);
    let tours = |problem: &Problem| -> Vec<_> {
        let plan = plan_with(&prepared(problem.clone()), &effort(1000, 1), None);
        plan.routes.iter().map(|route| route.tour(problem)).collect()
    };
    let before = tours(&problem);
    let too_much = vec![Load::ONE * 1000];
    problem.customers.push(Customer {
        id: "piano".to_owned(),
        demand: too_much,
        ..problem.customers[0].clone()
    });
    assert_eq!(tours(&problem), before);
}
