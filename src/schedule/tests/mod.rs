//! The evaluator, held against driving each route from every departure minute.

mod clocked;
mod simulation;

use std::sync::atomic::{AtomicUsize, Ordering};

use rand::seq::SliceRandom;

use self::simulation::Simulation;
use super::label::{Label, Labels};
use super::{Evaluator, Excess};
use crate::diagnose::check_route;
use crate::model::random::{Dice, Features, draw};
use crate::model::*;
use crate::planner::tests::{for_seeds, many};

fn random_tour(instance: &Instance, dice: &mut Dice) -> Tour {
    let problem = &instance.problem;
    let mut calls: Vec<Call> = problem.customers.indices().map(Call::visit).collect();
    calls.shuffle(&mut dice.0);
    calls.truncate(1 + dice.index(calls.len()));
    let vehicle = VehicleId::new(dice.index(problem.vehicles.len()));
    if problem.vehicles[vehicle].trips > 1 && calls.len() > 1 {
        calls.insert(1 + dice.index(calls.len() - 1), Call::Reload);
    }
    Tour { vehicle, day: Day(dice.index(problem.days.into()) as u8), calls }
}

fn holds_against_every_departure(features: Features, seeds: std::ops::Range<u64>) {
    let mut feasible = 0;
    for seed in seeds.clone() {
        let mut instance = draw(seed, 4, features);
        // Unpaid time may be spent on a margin, and the span is then not the shortest.
        for vehicle in &mut instance.problem.vehicles {
            (vehicle.nights, vehicle.rates.per_work) = (0, Cost(1));
        }
        let tour = random_tour(&instance, &mut Dice::new(seed));
        let period = instance.problem.departure_period(&instance.problem.vehicles[tour.vehicle], tour.day);
        let route = Some(Evaluator::new(instance.clone()).timetable(&tour))
            .filter(|route| !route.departure_ranges.is_empty());
        let ranges = route.as_ref().map_or(&[][..], |route| &route.departure_ranges);
        // A break's rule turns on single seconds, so the edges of the ranges are tried too.
        let edges = ranges.iter().flat_map(|range| {
            [range.open - Duration::TICK, range.open, range.close, range.close + Duration::TICK]
        });
        let chosen = route.iter().map(Route::leaves);
        let times = (period.open.0..=period.close.0)
            .step_by(60)
            .map(Duration)
            .chain(edges)
            .chain(chosen)
            .filter(|&time| period.contains(time));
        let simulation = Simulation::new(&instance, &tour);
        let spans = times.map(|leaves| {
            let span = simulation.earliest_return(leaves).map(|back| back - leaves);
            assert_eq!(
                span.is_some(),
                ranges.iter().any(|range| range.contains(leaves)),
                "seed {seed}, leaving at {leaves:?}"
            );
            span
        });
        assert_eq!(spans.flatten().min(), route.as_ref().map(Route::work), "seed {seed}");
        feasible += usize::from(route.is_some());
    }
    assert!(feasible * 5 > seeds.count(), "too few feasible routes to prove anything");
}

#[test]
fn labels_give_the_shortest_span_and_every_feasible_departure() {
    holds_against_every_departure(Features::Basic, 0..1500);
}

#[test]
fn labels_stay_exact_with_breaks_reloads_and_depot_hours() {
    holds_against_every_departure(Features::All, 0..1500);
}

#[test]
fn a_route_keeps_its_stops_although_its_vehicle_can_no_longer_leave() {
    for seed in 0..200 {
        let mut instance = draw(seed, 4, Features::All);
        let tour = Tour { day: Day(0), ..random_tour(&instance, &mut Dice::new(seed)) };
        let problem = &mut instance.problem;
        problem.now = Some(
            problem.departure_period(&problem.vehicles[tour.vehicle], tour.day).close + Duration::MINUTE,
        );
        let route = Evaluator::new(instance).timetable(&tour);
        assert_eq!(route.visits(), tour.customers().count(), "seed {seed}");
        assert!(route.departure_ranges.is_empty(), "seed {seed}");
    }
}

#[test]
fn a_journey_takes_as_few_nights_as_trying_every_minute_finds() {
    let journeys = AtomicUsize::new(0);
    for_seeds(0..1200, |seed| {
        let mut instance = draw(seed, 4, Features::All);
        let problem = &mut instance.problem;
        problem
            .customers
            .iter_mut()
            .filter(|c| c.visits.count() > 1)
            .for_each(|c| c.visits = Visits::default());
        problem.vehicles.iter_mut().for_each(|vehicle| vehicle.nights = 2);
        let tour = Tour { day: Day(0), ..random_tour(&instance, &mut Dice::new(seed)) };
        if instance.problem.days == 1 {
            return Ok(());
        }
        let route = Evaluator::new(instance.clone()).timetable(&tour);
        let found = (!route.departure_ranges.is_empty()).then(|| route.nights());
        let fewest = Simulation::new(&instance, &tour).fewest_nights();
        journeys.fetch_add(fewest.is_some_and(|nights| nights > 0).into(), Ordering::Relaxed);
        let of_time = [Rule::Window, Rule::MaxWork, Rule::Break, Rule::Nights, Rule::Days, Rule::Arithmetic];
        match check_route(&instance, &route).into_iter().find(|broken| of_time.contains(&broken.rule)) {
            Some(broken) if found.is_some() => Err(broken.message),
            _ if found != fewest => Err(format!("{found:?} nights, where {fewest:?} do")),
            _ => Ok(()),
        }
    });
    assert!(journeys.into_inner() > 100, "too few journeys to prove anything");
}

#[test]
fn a_splice_is_judged_as_the_whole_route_is_or_by_a_true_bound() {
    let exact = AtomicUsize::new(0);
    for_seeds(0..many(16_000), |seed| {
        let features = if seed < 6000 { Features::All } else { Features::RealDay };
        let (evaluator, dice) = (Evaluator::new(draw(seed, 5, features)), &mut Dice::new(seed));
        let tour = random_tour(&evaluator.instance, dice);
        let (shift, whole) = evaluator.route(&tour);
        let at = dice.index(tour.calls.len());
        let mut route =
            super::Route::through(&shift, [&whole.calls()[..at], &whole.calls()[at + 1..]].concat());
        route.refresh(&shift, u8::MAX);
        let price = |verdict: super::Verdict| verdict.cost + verdict.surcharge;
        let truth = whole.appraise(&shift, Excess::NONE).ok().map(price);
        let estimate = route.with(&shift, at, whole.calls()[at], Excess::NONE).ok();
        let holds = match estimate {
            _ if route.breach.is_some() => true,
            Some(bound) if bound.is_bound => truth.is_none_or(|truth| price(bound) <= truth),
            _ => estimate.map(price) == truth,
        };
        exact.fetch_add(estimate.is_some_and(|verdict| !verdict.is_bound).into(), Ordering::Relaxed);
        holds.then_some(()).ok_or(format!("{estimate:?} for {truth:?}"))
    });
    assert!(exact.into_inner() > 500, "too few feasible splices to prove anything");
}

#[test]
fn joining_labels_gives_the_same_whichever_pair_is_joined_first() {
    for seed in 0..2000 {
        let dice = &mut Dice::new(seed);
        let mut stop = || -> Labels {
            let windows = (0..3)
                .map(|_| dice.between(0, 200))
                .map(|open| Window::new(Duration(open), Duration(open + open % 37)));
            merge_windows(windows.collect())
                .into_iter()
                .map(|window| Label::stop(window, Duration(5)))
                .collect()
        };
        let ([a, b, c], drive, limit) = ([stop(), stop(), stop()], Duration(12), Duration(120));
        let (left, right) = (
            a.then(drive, &b, limit).then(drive, &c, limit),
            a.then(drive, &b.then(drive, &c, limit), limit),
        );
        let covers = |one: &Labels, other: &Labels| {
            other.iter().all(|label| one.iter().any(|own| own.dominates(label)))
        };
        assert!(covers(&left, &right) && covers(&right, &left), "seed {seed}");
    }
}

#[test]
fn the_cheapest_visit_days_are_those_that_trying_every_set_finds() {
    for seed in 0..500 {
        let dice = &mut Dice::new(seed);
        let prices: Vec<Option<Cost>> =
            (0..8).map(|_| Some(Cost(dice.between(-2, 30))).filter(|price| price.0 >= 0)).collect();
        let visits = Visits::spaced(dice.between(1, 4) as u8, dice.between(1, 3) as u8);
        let sets =
            (0..256u32).map(|bits| (0..8).filter(|day| bits >> day & 1 == 1).map(Day).collect::<DaySet>());
        let by_trial = sets
            .filter(|&days| visits.allow(days))
            .filter_map(|days| days.iter().map(|day| prices[day.index()]).sum::<Option<Cost>>())
            .min();
        let found = visits.cheapest(&prices);
        assert_eq!(found.map(|(cost, _)| cost), by_trial, "seed {seed}");
        assert!(found.is_none_or(|(_, days)| visits.allow(days)));
    }
}
