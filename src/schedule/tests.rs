//! The labels, held against driving each route from every departure minute.

use rand::seq::SliceRandom;

use super::Evaluator;
use super::label::{Label, Labels};
use crate::model::random::{Dice, Features, draw, minutes};
use crate::model::*;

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

/// Where the driver is in the day, in the minute-by-minute simulation.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Moment {
    clock: Duration,
    driven: Duration,
    has_rested: bool,
}

fn next_opening(windows: &[Window], time: Duration, needs: Duration) -> Option<Duration> {
    let fits = |window: &Window| Some(time.max(window.open)).filter(|&start| start + needs <= window.close);
    if windows.is_empty() { Some(time) } else { windows.iter().find_map(fits) }
}

/// The earliest return for one departure, trying a break at every minute of every leg.
fn earliest_return(instance: &Instance, tour: &Tour, leaves: Duration) -> Option<Duration> {
    let (problem, vehicle) = (&instance.problem, &instance.problem.vehicles[tour.vehicle]);
    let (hours, midnight) = (&problem.depots[vehicle.depot].hours, problem.scale.midnight(tour.day));
    let ready = |calls: &[Call]| {
        calls
            .iter()
            .map_while(|call| call.customer())
            .map(|c| problem.customers[c].ready)
            .max()
            .unwrap_or_default()
    };
    let is_due = |customer: CustomerId| {
        problem.customers[customer].visits.possible_days(problem.days).contains(tour.day)
    };
    if next_opening(hours, leaves, Duration::ZERO) != Some(leaves)
        || leaves < ready(&tour.calls)
        || !vehicle.works_on(tour.day)
        || !tour.customers().all(is_due)
    {
        return None;
    }
    let with_breaks = |moments: Vec<Moment>| {
        let rest =
            |moment: &Moment| match vehicle.break_rule? {
                Break::Every { length, .. } => {
                    Some(Moment { clock: moment.clock + length, driven: Duration::ZERO, ..*moment })
                }
                Break::Within { length, window } => {
                    next_opening(&[window.shifted(midnight)], moment.clock, Duration::ZERO)
                        .map(|start| Moment { clock: start + length, has_rested: true, ..*moment })
                }
            };
        let mut all: Vec<Moment> = moments.iter().filter_map(rest).chain(moments.iter().copied()).collect();
        all.sort_by_key(|moment| (moment.driven, moment.has_rested, moment.clock));
        all.dedup_by_key(|moment| (moment.driven, moment.has_rested));
        all
    };
    let limit =
        if let Some(Break::Every { driving, .. }) = vehicle.break_rule { Some(driving) } else { None };
    let (mut moments, mut at) =
        (vec![Moment { clock: leaves, driven: Duration::ZERO, has_rested: false }], vehicle.depot);
    for position in 0..=tour.calls.len() {
        let call = tour.calls.get(position);
        let to = call
            .map_or(vehicle.end, |call| Some(call.customer().map_or(vehicle.depot, |c| problem.site_of(c))));
        let drive =
            to.map_or(Duration::ZERO, |to| instance.travel.of(tour.vehicle).leg(at, to).unwrap().duration);
        at = to.unwrap_or(at);
        for _ in 0..drive.0 / 60 {
            let onward = |m: Moment| Moment {
                clock: m.clock + minutes(1),
                driven: m.driven + minutes(limit.is_some().into()),
                ..m
            };
            moments = with_breaks(moments)
                .into_iter()
                .map(onward)
                .filter(|m| limit.is_none_or(|most| m.driven <= most))
                .collect();
        }
        let leave = |time| match call {
            Some(&Call::Visit { customer, .. }) => Some(
                next_opening(&problem.customers[customer].windows, time, Duration::ZERO)?
                    + problem.customers[customer].service,
            ),
            Some(Call::Reload) => Some(
                next_opening(
                    hours,
                    time.max(ready(&tour.calls[position + 1..]) - vehicle.reload),
                    vehicle.reload,
                )? + vehicle.reload,
            ),
            None => vehicle
                .end
                .map_or(Some(time), |end| next_opening(&problem.depots[end].hours, time, Duration::ZERO)),
        };
        moments = with_breaks(moments)
            .into_iter()
            .filter_map(|moment| Some(Moment { clock: leave(moment.clock)?, ..moment }))
            .collect();
    }
    let misses_break = |moment: &Moment| match vehicle.break_rule {
        Some(Break::Within { window, .. }) => {
            !moment.has_rested
                && (vehicle.compulsory_break.is_some()
                    || leaves <= window.open + midnight && moment.clock >= window.close + midnight)
        }
        _ => false,
    };
    let back = moments.iter().filter(|moment| !misses_break(moment)).map(|moment| moment.clock).min();
    back.filter(|&back| {
        back <= problem.end_of_work(vehicle, tour.day)
            && vehicle.max_work.is_none_or(|most| back - leaves <= most)
    })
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
        let spans = times.map(|leaves| {
            let span = earliest_return(&instance, &tour, leaves).map(|back| back - leaves);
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
        let visits = Visits::Spaced { count: dice.between(1, 4) as u8, min_gap: dice.between(1, 3) as u8 };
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
