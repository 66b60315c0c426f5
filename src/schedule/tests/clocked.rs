//! Routes whose rules read the clock, held against leaving at each minute in turn.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::random_tour;
use crate::diagnose::check_route;
use crate::model::random::{Dice, Features, draw};
use crate::model::*;
use crate::planner::tests::{for_seeds, many};
use crate::schedule::scheduler::Scheduler;
use crate::schedule::{Departures, Evaluator, RuleId};

/// As in VROOM: up to three, with one or two windows each, and some with a limit on the load.
fn compulsory_breaks(dice: &mut Dice, vehicle: &Vehicle) -> Vec<Break> {
    let (count, measures) = (dice.between(1, 3), vehicle.capacity.len());
    let mut opens = vehicle.depart.map_or(Duration::HOUR * 8, |depart| depart.open);
    let pause = |id: i64| {
        let windows = (0..dice.between(1, 2)).map(|_| {
            opens += Duration::MINUTE * dice.between(31, 90);
            Window::new(opens, opens + Duration::MINUTE * dice.between(0, 30))
        });
        Break::Compulsory {
            id: id as u64,
            description: String::new(),
            windows: windows.collect(),
            length: Duration::MINUTE * dice.between(5, 40),
            max_load: vec![Load::ONE * dice.between(0, 12); measures * usize::from(dice.between(0, 2) == 0)],
        }
    };
    (0..count).map(pause).collect()
}

/// A tour of one day. A buffer would make its price differ from its cost.
fn clocked_tour(seed: u64) -> Option<(Evaluator, Tour)> {
    let mut instance = draw(seed, 4, Features::RealDay);
    (instance.problem.buffer, instance.problem.objective) = (None, Objective::Cost);
    instance.problem.vehicles.iter_mut().for_each(|vehicle| vehicle.nights = 0);
    if seed.is_multiple_of(4) {
        let dice = &mut Dice::new(seed);
        instance
            .problem
            .vehicles
            .iter_mut()
            .for_each(|vehicle| vehicle.breaks = compulsory_breaks(dice, vehicle));
    }
    let (tour, evaluator) = (random_tour(&instance, &mut Dice::new(seed)), Evaluator::new(instance));
    evaluator.is_clocked(&tour).then_some((evaluator, tour))
}

/// The same day with no choice of departure.
fn cost_leaving_at(evaluator: &mut Evaluator, tour: &Tour, time: Duration) -> Option<Cost> {
    let (mut shift, route) = evaluator.route(tour);
    shift.departure = Window::new(time, time);
    route.appraise(&shift, crate::schedule::Excess::NONE).ok().map(|verdict| verdict.cost)
}

#[test]
fn the_chosen_departure_is_the_cheapest_and_the_ranges_hold_all_that_work() {
    let tried = AtomicUsize::new(0);
    for_seeds(0..many(6000), |seed| {
        let Some((mut evaluator, tour)) =
            clocked_tour(seed).filter(|(evaluator, tour)| evaluator.judge(tour).is_some())
        else {
            return Ok(());
        };
        let (route, period) = (evaluator.timetable(&tour), evaluator.shift(tour.vehicle, tour.day).departure);
        let violations = check_route(&evaluator.instance, &route);
        // Each leg in traffic is rounded to a second, which no choice of departure is meant to exploit.
        let rounding = Cost::from(if evaluator.problem().traffic.is_empty() { 0.0 } else { 0.2 });
        let price = evaluator.judge(&tour).unwrap().cost;
        if !violations.is_empty() || (price - route.cost).0.abs() > rounding.0 {
            return Err(format!("{} for a price of {price}: {violations:?}", route.cost));
        }
        let ranges = &route.departure_ranges;
        let edges = ranges.iter().flat_map(|range| {
            [range.open - Duration::TICK, range.open, range.close, range.close + Duration::TICK]
        });
        for time in (period.open.0..=period.close.0)
            .step_by(60)
            .map(Duration)
            .chain(edges)
            .filter(|&time| period.contains(time))
        {
            let cost = cost_leaving_at(&mut evaluator, &tour, time);
            if cost.is_some() != ranges.iter().any(|range| range.contains(time))
                || cost.is_some_and(|cost| cost + rounding < route.cost)
            {
                return Err(format!(
                    "leaving at {time:?} costs {cost:?}, against {:?} in {ranges:?}",
                    route.cost
                ));
            }
        }
        tried.fetch_add(1, Ordering::Relaxed);
        Ok(())
    });
    assert!(tried.into_inner() > 300, "too few sound routes to prove anything");
}

#[test]
fn haste_allows_only_sound_routes_at_no_lower_a_price_and_misses_few() {
    let (sound, missed) = (AtomicUsize::new(0), AtomicUsize::new(0));
    for_seeds(0..many(12_000), |seed| {
        let Some((mut evaluator, tour)) = clocked_tour(seed) else { return Ok(()) };
        let price = evaluator.judge(&tour).map(|verdict| verdict.cost - Cost::from(0.2));
        let proven = vec![(evaluator.route(&tour).1.nodes[1].site, evaluator.timetable(&tour).leaves())];
        let departuress =
            [Departures::Any, Departures::Likely { proven }, Departures::Likely { proven: Vec::new() }];
        let [any, proven, likely] = departuress.map(|departures| {
            evaluator.departures = departures;
            evaluator.judge(&tour).map(|verdict| verdict.cost)
        });
        sound.fetch_add(price.is_some().into(), Ordering::Relaxed);
        missed.fetch_add((likely.is_none() && price.is_some()).into(), Ordering::Relaxed);
        let agrees = |hasty: Option<Cost>| hasty.is_some() == price.is_some() && hasty >= price;
        (agrees(any) && agrees(proven) && (likely.is_none() || agrees(likely)))
            .then_some(())
            .ok_or(format!("{any:?}, {proven:?} and {likely:?} for {price:?}"))
    });
    let (sound, missed) = (sound.into_inner(), missed.into_inner());
    assert!(sound > 600 && missed * 50 < sound, "{missed} of {sound} were missed");
}

#[test]
fn where_waiting_is_free_haste_misses_no_route_with_compulsory_breaks() {
    let sound = AtomicUsize::new(0);
    for_seeds(0..many(6000), |seed| {
        let (mut problem, dice) = (draw(seed, 5, Features::RealDay).problem, &mut Dice::new(seed));
        problem.traffic.clear();
        for vehicle in &mut problem.vehicles {
            (vehicle.max_work, vehicle.max_overtime, vehicle.rates.per_work) = Default::default();
            (vehicle.nights, vehicle.breaks) = (0, compulsory_breaks(dice, vehicle));
        }
        problem
            .customers
            .iter_mut()
            .for_each(|customer| (customer.max_late, customer.max_ride) = Default::default());
        let mut evaluator = Evaluator::new(Instance::without_roads(problem).ok().unwrap());
        let tour = random_tour(&evaluator.instance, dice);
        let exact = evaluator.judge(&tour).map(|verdict| verdict.cost);
        evaluator.departures = Departures::Likely { proven: Vec::new() };
        let hasty = evaluator.judge(&tour).map(|verdict| verdict.cost);
        sound.fetch_add((exact.is_some() && tour.calls.len() > 2).into(), Ordering::Relaxed);
        (hasty == exact).then_some(()).ok_or(format!("{hasty:?} for {exact:?}"))
    });
    assert!(sound.into_inner() > 100, "too few sound routes to prove anything");
}

#[test]
fn in_traffic_a_route_that_leaves_later_never_reaches_a_stop_earlier() {
    let compared = AtomicUsize::new(0);
    for_seeds(0..many(1500), |seed| {
        let mut problem = draw(seed, 4, Features::RealDay).problem;
        problem.vehicles.iter_mut().for_each(|vehicle| (vehicle.breaks, vehicle.nights) = (Vec::new(), 0));
        problem
            .customers
            .iter_mut()
            .for_each(|customer| (customer.max_late, customer.max_ride) = (Duration::ZERO, None));
        let mut evaluator = Evaluator::new(Instance::without_roads(problem).ok().unwrap());
        let tour = random_tour(&evaluator.instance, &mut Dice::new(seed));
        let mut before: Vec<Duration> = Vec::new();
        let step = if evaluator.rules().any(|rule| rule == RuleId::Traffic) { 97 } else { 86_400 };
        for time in (6 * 3600..12 * 3600).step_by(step).map(Duration) {
            evaluator.instance.problem.vehicles[tour.vehicle].depart = Some(Window::new(time, time));
            let route = evaluator.timetable(&tour);
            if !route.departure_ranges.is_empty() {
                let arrivals: Vec<Duration> = route.stops.iter().map(|stop| stop.arrival).collect();
                if before.iter().zip(&arrivals).any(|(earlier, later)| later < earlier) {
                    return Err(format!("leaving at {time:?}: {arrivals:?} after {before:?}"));
                }
                compared.fetch_add(before.len().min(1), Ordering::Relaxed);
                before = arrivals;
            }
        }
        Ok(())
    });
    assert!(compared.into_inner() > 3000, "too few departures to prove anything");
}

#[test]
fn a_journey_timed_by_the_clock_misses_few_of_the_timings_that_labels_find() {
    let (sound, missed) = (AtomicUsize::new(0), AtomicUsize::new(0));
    for_seeds(0..many(12_000), |seed| {
        let instance = draw(seed, 4, Features::All);
        let (tour, evaluator) = (random_tour(&instance, &mut Dice::new(seed)), Evaluator::new(instance));
        let Some(nights @ 1..) = evaluator.judge(&tour).map(|verdict| verdict.nights) else { return Ok(()) };
        let ((shift, route), mut scheduler) = (evaluator.route(&tour), Scheduler::default());
        scheduler.is_clocked = true;
        sound.fetch_add(1, Ordering::Relaxed);
        missed
            .fetch_add(scheduler.best(&shift, &route.nodes, 0..=nights).is_none().into(), Ordering::Relaxed);
        Ok(())
    });
    let (sound, missed) = (sound.into_inner(), missed.into_inner());
    assert!(sound > 100 && missed * 25 < sound, "{missed} of {sound} were missed");
}
