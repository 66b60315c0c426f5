//! Fixes, slack and bounds, held against trying them.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::*;
use crate::model::random::{Features, draw, minutes};
use crate::model::*;
use crate::planner::tests::{effort, for_seeds, many, plan_with, prepared};

fn features(seed: u64) -> Features {
    [Features::Basic, Features::All, Features::All, Features::RealDay, Features::Parts][seed as usize % 5]
}

/// The change with one step less, if it has an amount. A step is a minute, 100 m, or one of anything else.
fn one_step_smaller(change: &Change) -> Option<Change> {
    use Change::*;
    let mut smaller = change.clone();
    match &mut smaller {
        CloseLater { by, .. }
        | OpenEarlier { by, .. }
        | ReadyEarlier { by, .. }
        | RideLonger { by, .. }
        | DepotOpensEarlier { by, .. }
        | DepotClosesLater { by, .. }
        | DriveLonger { by, .. }
        | WorkLonger { by, .. }
        | ReturnLater { by, .. }
        | LeaveEarlier { by, .. }
        | LeaveLater { by, .. } => *by -= Duration::MINUTE,
        Capacity { by, .. } => *by -= Load::ONE,
        DriveFurther { by, .. } => *by -= Distance(100),
        Stops { by, .. } => *by -= 1,
        Trips { by, .. } | Parts { by, .. } => *by -= 1,
        Nights { by, .. } | LongerPeriod { by } => *by -= 1,
        Admit { .. }
        | FollowNobody { .. }
        | AnyVehicle { .. }
        | Skill { .. }
        | WorkOn { .. }
        | AnotherVehicle { .. } => return None,
    }
    Some(smaller)
}

fn changed(problem: &Problem, changes: &[Change]) -> Problem {
    let mut problem = problem.clone();
    changes.iter().for_each(|change| change.apply(&mut problem).unwrap());
    problem.validate().unwrap();
    problem
}

/// Whether a lone customer with one visit fits, by trying every position and reload with no short cuts.
fn fits_by_trial(
    problem: Problem,
    plan: &Plan,
    customer: CustomerId,
    vehicles: impl Fn(VehicleId) -> bool,
) -> bool {
    let planner = prepared(problem);
    let problem = planner.problem();
    let mut slots = problem
        .vehicles
        .indices()
        .filter(|&vehicle| vehicles(vehicle))
        .flat_map(|vehicle| problem.period().map(move |day| (vehicle, day)));
    slots.any(|(vehicle, day)| {
        let (own, others): (Vec<&Route>, Vec<&Route>) =
            plan.routes.iter().filter(|route| route.vehicle == vehicle).partition(|route| route.day == day);
        let calls = own.first().map_or(Vec::new(), |route| route.tour(problem).calls);
        let visit = Call::visit(customer);
        (0..=calls.len())
            .flat_map(|at| {
                [vec![visit], vec![Call::Reload, visit], vec![visit, Call::Reload]]
                    .map(|added| [&calls[..at], &added, &calls[at..]].concat())
            })
            .any(|calls| {
                let mut tour = Tour { vehicle, day, calls };
                tour.tidy_reloads();
                let is_clear = |nights| {
                    others.iter().all(|other| {
                        other.day > day.after(nights) || other.day.after(other.nights() as u8) < day
                    })
                };
                planner.evaluator.judge(&tour).is_some_and(|verdict| is_clear(verdict.nights))
            })
    })
}

#[test]
fn every_fix_lets_the_customer_in_and_one_step_less_does_not() {
    let (tried, shaved) = (AtomicUsize::new(0), AtomicUsize::new(0));
    for_seeds(0..many(200), |seed| {
        let planner = prepared(draw(seed, 13, features(seed)).problem);
        let (problem, plan) = (planner.problem(), plan_with(&planner, &effort(60, 1), None));
        for unserved in &plan.unserved {
            let group =
                problem.linked_groups().into_iter().find(|group| group.contains(&unserved.customer)).unwrap();
            let own = &problem.customers[unserved.customer];
            let is_free = own.skip_cost.is_none()
                && own.same_vehicle.is_none()
                && own.visit_after.is_empty()
                && own.max_parts.is_none();
            let is_plain = is_free && group.len() == 1 && own.visits.count() == 1;
            if is_plain && fits_by_trial(problem.clone(), &plan, unserved.customer, |_| true) {
                return Err(format!("customer {:?} fits as the plan stands", unserved.customer));
            }
            for fix in &unserved.fixes {
                let fixed = prepared(changed(problem, &fix.changes));
                let mut tours: Vec<Tour> = plan.routes.iter().map(|route| route.tour(problem)).collect();
                top_up(&fixed.evaluator, &mut tours, |_| false, |own| own == group);
                let after = fixed.complete(&tours, &Default::default(), Effort::Brief);
                let helped = plan
                    .unserved
                    .iter()
                    .filter(|other| fixed.problem().with_company(&group).contains(&other.customer));
                if after.unserved.len() + helped.count() != plan.unserved.len()
                    || !after.violations.is_empty()
                {
                    return Err(format!(
                        "\"{}\" does not let customer {:?} in: {:?}",
                        fix.words, unserved.customer, after.violations
                    ));
                }
                tried.fetch_add(1, Ordering::Relaxed);
                let named = fix.changes.clone().iter_mut().find_map(|change| change.vehicle_mut().copied());
                let is_meant =
                    |vehicle| fix.changes.len() == 1 || named.is_some_and(|named| named == vehicle);
                for (index, smaller) in fix
                    .changes
                    .iter()
                    .enumerate()
                    .filter_map(|(index, change)| Some((index, one_step_smaller(change)?)))
                    .filter(|_| is_plain)
                {
                    let changes = [&fix.changes[..index], &[smaller], &fix.changes[index + 1..]].concat();
                    if fits_by_trial(changed(problem, &changes), &plan, unserved.customer, is_meant) {
                        return Err(format!(
                            "less than \"{}\" is enough for customer {:?}",
                            fix.words, unserved.customer
                        ));
                    }
                    shaved.fetch_add(1, Ordering::Relaxed);
                }
            }
        }
        Ok(())
    });
    let (tried, shaved) = (tried.into_inner(), shaved.into_inner());
    assert!(tried > 200 && shaved > 100, "{tried} and {shaved} fixes are too few to prove anything");
}

#[test]
fn a_stop_may_be_late_by_its_slack_and_not_a_second_more() {
    for_seeds(0..150, |seed| {
        let planner = prepared(draw(seed, 8, Features::Basic).problem);
        let problem = planner.problem();
        for route in plan_with(&planner, &effort(100, 1), None).routes {
            let survives = |late: usize, by: Duration| {
                let mut delayed = route.clone();
                for index in late..route.stops.len() {
                    let stop = &route.stops[index];
                    let arrival = delayed.stops[index - 1].departure
                        + (stop.arrival - route.stops[index - 1].departure);
                    let ready = if index == late { stop.start + by } else { arrival };
                    let windows =
                        problem.customer_at(stop.site).map_or(&[][..], |customer| &customer.windows);
                    let start = windows
                        .iter()
                        .find(|window| window.close >= ready)
                        .map_or(ready, |window| window.open.max(ready));
                    delayed.stops[index] = Stop {
                        arrival,
                        start,
                        departure: start + (stop.departure - stop.start),
                        ..stop.clone()
                    };
                }
                check_route(&planner.evaluator.instance, &delayed)
                    .iter()
                    .all(|violation| violation.rule == Rule::Arithmetic)
            };
            for (index, slack) in
                route.stops.iter().enumerate().filter_map(|(index, stop)| Some((index, stop.slack?)))
            {
                if !survives(index, slack) || survives(index, slack + Duration::TICK) {
                    return Err(format!("stop {index} has the wrong slack, {slack:?}"));
                }
            }
        }
        Ok(())
    });
}

/// Whether a route keeps its rules when one stop begins so late, and the break comes after some later stop, or not at all.
fn can_recover(instance: &Instance, route: &Route, late: usize, by: Duration) -> bool {
    let (problem, stops) = (&instance.problem, &route.stops);
    let lunch = problem.timed_breaks(&problem.vehicles[route.vehicle], route.day).next().unwrap();
    let calls = (late..stops.len()).filter(|&at| !stops[at].kind.is_pause()).collect::<Vec<_>>();
    let with_break_before = |before: Option<usize>| {
        let mut delayed = Route { stops: stops[..late].to_vec(), ..route.clone() };
        for &at in &calls {
            let (stop, previous) = (&stops[at], delayed.stops.last().unwrap().clone());
            let mut ready = previous.departure
                + instance.travel.of(route.vehicle).edge(previous.site, stop.site).duration();
            if before == Some(at) {
                let begins = previous.departure.max(lunch.windows[0].open);
                delayed.stops.push(Stop::new(StopKind::Break, stop.site, begins, begins, lunch.length));
                ready = ready.max(begins) + lunch.length;
            }
            let ready = if at == late { stop.start + by } else { ready };
            let start =
                stop.customer(problem).map_or(ready, |own| own.next_start(ready).min(ready + Duration::DAY));
            delayed.stops.push(Stop {
                arrival: start,
                start,
                departure: start + (stop.departure - stop.start),
                ..stop.clone()
            });
        }
        check_route(instance, &delayed).iter().all(|violation| violation.rule == Rule::Arithmetic)
    };
    calls[1..].iter().copied().map(Some).chain([None]).any(with_break_before)
}

#[test]
fn a_break_that_falls_due_or_has_to_move_takes_only_its_own_length_from_the_slack() {
    for_seeds(0..many(150), |seed| {
        let mut problem = draw(seed, 8, Features::Basic).problem;
        let opens = minutes(510 + 15 * (seed % 12) as i64);
        for vehicle in &mut problem.vehicles {
            vehicle.breaks =
                vec![Break::Within { length: minutes(30), window: Window::new(opens, opens + minutes(60)) }];
        }
        let planner = prepared(problem);
        for route in plan_with(&planner, &effort(100, 1), None).routes {
            for (index, stop) in
                route.stops.iter().enumerate().filter(|(_, stop)| stop.kind == StopKind::Customer)
            {
                let (slack, instance) = (stop.slack.unwrap(), &planner.evaluator.instance);
                if !can_recover(instance, &route, index, slack)
                    || can_recover(instance, &route, index, slack + Duration::TICK)
                {
                    return Err(format!("stop {index} has the wrong slack, {slack:?}"));
                }
            }
        }
        Ok(())
    });
}

#[test]
fn the_outlook_never_promises_more_trouble_than_there_is() {
    for_seeds(0..many(80), |seed| {
        let planner =
            prepared(Problem { objective: Objective::Fleet, ..draw(seed, 6, features(seed)).problem });
        let plan = plan_with(&planner, &effort(500, 1), None);
        let is_listed = |unserved: &Unserved| {
            plan.outlook.impossible.contains(&planner.problem().customers[unserved.customer].id)
        };
        let agrees = plan
            .unserved
            .iter()
            .filter(|unserved| is_listed(unserved) && unserved.reason != Rule::Fleet)
            .count()
            == plan.outlook.impossible.len();
        let is_bound = plan.unserved.len() != plan.outlook.impossible.len()
            || plan.outlook.fewest_vehicles <= plan.vehicles();
        (agrees && is_bound).then_some(()).ok_or(format!("{:?}", plan.outlook))
    });
}

#[test]
fn a_tour_breaks_a_rule_exactly_when_the_scheduler_refuses_it() {
    for_seeds(0..many(4000), |seed| {
        let features = if seed < 1500 { Features::All } else { Features::RealDay };
        let planner = prepared(draw(seed, 1 + seed as usize % 4, features).problem);
        let tour = Tour {
            calls: planner.problem().customers.indices().map(Call::visit).collect(),
            ..Tour::default()
        };
        let route = planner.evaluator.timetable(&tour);
        let is_due = |(day, stop): (Day, &Stop)| {
            planner.problem().customer_at(stop.site).is_none_or(|c| {
                // A repeated visit that names no day counts for its first.
                let days = c.visits.possible_days(planner.problem().days);
                let count = if c.visits.count() > 1 { 1 } else { usize::MAX };
                stop.kind != StopKind::Customer || days.iter().take(count).any(|own| own == day)
            })
        };
        let violations = check_route(&planner.evaluator.instance, &route);
        let is_allowed = planner.evaluator.judge(&tour).is_some();
        let is_clean = violations.is_empty() && route.stops_by_day().all(is_due);
        (is_allowed == is_clean && violations.iter().all(|violation| violation.rule != Rule::Arithmetic))
            .then_some(())
            .ok_or(format!("{is_allowed}: {violations:?}"))
    });
}
