//! Finds what time it is, and which stop of the saved plan each of the drivers' reports is about.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::formats::{Moment, Report, parse_moment};
use crate::model::{Day, Duration, Fault, Plan, Problem, Route, Scale, Status, Stop, StopKind};

/// A time that is so much too early was likelier meant as one in the afternoon.
const LONG_BEFORE: Duration = Duration(2 * 3600);

/// When the vehicle left a stop, and how it went, by the stop's position.
pub(super) type Outcomes = BTreeMap<usize, (Duration, Status)>;

/// Every time that a moment may mean. A night shift runs into the day after the period.
fn readings(problem: &Problem, Moment { day, time }: Moment) -> impl Iterator<Item = Duration> + Clone {
    let last = if problem.scale == Scale::Clock { problem.days } else { problem.days - 1 };
    day.map_or(0..=last, |day| day.0..=day.0).map(move |day| problem.scale.midnight(Day(day)) + time)
}

pub(in crate::planner) fn read_now(
    problem: &Problem,
    plan: &Plan,
    text: &str,
    warnings: &mut Vec<String>,
) -> Result<Duration, Fault> {
    let fault = |what: String, remedy: &str| Fault::new(what, remedy).at("--now");
    let moment =
        parse_moment(problem, text).map_err(|remedy| fault(format!("\"{text}\" is not a time"), remedy))?;
    if moment.day.is_none() && problem.days > 1 {
        let remedy = format!(
            "Write it as \"{} {text}\"",
            problem.day_name(problem.scale.day_of(problem.now.unwrap_or_default()))
        );
        return Err(fault(
            "the plan has several days, and this does not say which it is".to_owned(),
            &remedy,
        ));
    }
    let (first, last) =
        (plan.routes.iter().map(Route::leaves).min(), plan.routes.iter().map(Route::returns).max());
    let outside = |&time: &Duration| (first.unwrap_or(time) - time).max(time - last.unwrap_or(time));
    let is_night_work = last > Some(problem.horizon());
    let now = readings(problem, moment)
        .take(1 + usize::from(is_night_work))
        .min_by_key(outside)
        .unwrap_or_default();
    if problem.scale == Scale::Clock && now > problem.horizon() && !is_night_work {
        return Err(fault(
            format!("{text} is after the end of the plan"),
            "Write a time of day, such as 13:30",
        ));
    }
    if let Some(first) =
        first.filter(|&first| problem.scale == Scale::Clock && now + LONG_BEFORE < first && problem.days == 1)
    {
        let [now, first] = [now, first].map(|time| problem.moment(time));
        warnings.push(format!(
            "the time is given as {now}, and no vehicle leaves until {first}; for the afternoon, write 13:30 or 1:30 pm"
        ));
    }
    match problem.now.filter(|&then| now < then) {
        Some(then) => Err(fault(
            format!("the saved plan was made at {}, and its past cannot be undone", problem.moment(then)),
            "Give a later time, or start from an earlier plan",
        )),
        None => Ok(now),
    }
}

/// For each route. Of several stops at one customer, a report is about the one that was due nearest its time.
pub(super) fn outcomes(
    problem: &Problem,
    plan: &Plan,
    reports: &[Report],
    now: Option<Duration>,
    warnings: &mut Vec<String>,
) -> Result<Vec<Outcomes>, Fault> {
    // A stop goes by its customer, and a start by its vehicle.
    let all = plan.routes.iter().enumerate().flat_map(|(route, own)| {
        let visits = own.stops.iter().enumerate().filter(|(_, stop)| stop.kind == StopKind::Customer);
        let visits = visits.map(move |(at, stop)| ((problem.customer_id(stop.site), None), (route, at)));
        visits.chain([((None, Some(own.vehicle)), (route, 0))])
    });
    let (stops, mut found) = (all.into_group_map(), vec![Outcomes::new(); plan.routes.len()]);
    for Report { customer, vehicle, left, status, place } in reports {
        let leaving = vehicle.filter(|_| customer.is_none());
        let name = leaving
            .map(|id| &*problem.vehicles[id].id)
            .or(customer.map(|id| problem.customers[id].label()))
            .unwrap_or_default();
        let own = stops.get(&(*customer, leaving));
        let is_news = |&(&(route, at), time): &(&(usize, usize), Duration)| {
            let off = (time - plan.routes[route].stops[at].departure).0.abs();
            let is_elsewhere = vehicle.is_some_and(|vehicle| vehicle != plan.routes[route].vehicle);
            let is_taken = found[route].get(&at).is_some_and(|&(known, _)| known != time);
            (now.is_some_and(|now| time > now + Duration::HOUR * 6), is_elsewhere, is_taken, off)
        };
        let best = own.into_iter().flatten().cartesian_product(readings(problem, *left)).min_by_key(is_news);
        let Some((&(route, at), time)) = best else {
            let remedy =
                "Leave the row out. If it has been served all the same, delete it from the customer table";
            return Err(Fault::new(format!("{name} is on no route of the saved plan"), remedy).at(place));
        };
        // The attempt is in the plan already, and the stop is the next one.
        let is_attempt = |stop: &Stop| {
            stop.kind == StopKind::Waypoint
                && (stop.site, stop.departure) == (plan.routes[route].stops[at].site, time)
        };
        if plan.routes[route].past().iter().any(is_attempt) {
            continue;
        }
        let driver = &problem.vehicles[plan.routes[route].vehicle].id;
        if let Some(other) = vehicle.map(|id| &problem.vehicles[id].id).filter(|&id| id != driver) {
            let what = format!("{other} has served {name}, but the saved plan has it on {driver}");
            return Err(Fault::new(
                what,
                "Correct the row, or leave it out and delete the order from the customer table",
            )
            .at(place));
        }
        let due = plan.routes[route].leaves();
        if time < due {
            let [at, due_at] = [time, due].map(|time| problem.moment(time));
            let what = format!("{at} is before {driver} was to leave, at {due_at}");
            if problem.scale == Scale::Clock && time + LONG_BEFORE * 2 < due {
                return Err(Fault::new(what, "For the afternoon, write 13:30 or 1:30 pm").at(place));
            }
            let is_start = |other: &Report| {
                other.customer.is_none() && other.vehicle == Some(plan.routes[route].vehicle)
            };
            if plan.routes[route].stops.iter().any(|stop| stop.is_reported) && !reports.iter().any(is_start) {
                let what = format!("{at} is before {driver} left, at {due_at}, as earlier reports have it");
                let remedy =
                    format!("Correct the time, or add a row with the id {driver} and the time that it left");
                return Err(Fault::new(what, remedy).at(place));
            }
            warnings.extend(customer.map(|_| format!("{place}: {what}, so it is taken to have left early")));
        }
        if found[route].insert(at, (time, *status)).is_some_and(|known| known != (time, *status)) {
            warnings.push(format!("{place}: {name} is listed twice, and this row is the one that counts"));
        }
        if let Some(now) = now.filter(|&now| time > now) {
            let [time, now] = [time, now].map(|time| problem.moment(time));
            warnings.push(format!(
                "{place}: {time} is later than now, {now}, so {driver} is taken to stay there until then"
            ));
        }
    }
    Ok(found)
}
