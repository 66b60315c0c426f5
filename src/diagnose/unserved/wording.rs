//! Changes in a planner's words.

use itertools::Itertools;

use crate::model::Change::{self, *};
use crate::model::{CustomerId, Duration, Finding, Problem, Rule, VehicleId, fleet_name};

/// How large a change is, in words and in the plan's units.
fn size(problem: &Problem, change: &Change) -> (String, Option<f64>) {
    let scale = problem.scale;
    let more = |count: usize, noun: &str| {
        let words = if count == 1 { format!("one more {noun}") } else { format!("{count} more {noun}s") };
        (words, Some(count as f64))
    };
    match (change.time(), change) {
        (Some(by), _) if scale.is_real() && by.0 % Duration::MINUTE.0 != 0 => {
            (format!("{} s", by.0), Some(by.0 as f64))
        }
        (Some(by), _) if scale.is_real() && by < Duration::HOUR => {
            (format!("{} min", by.0 / 60), Some(by.0 as f64))
        }
        (Some(by), _) => (scale.span(by), Some(scale.units(by.0))),
        (_, &Capacity { measure, by, .. }) => (problem.amount(by, measure), Some(by.into())),
        (_, &DriveFurther { by, .. }) => (scale.length(by), Some(scale.units(by.0))),
        (_, &Stops { by, .. }) => more(by, "stop"),
        (_, &Trips { vehicle, by: 1 }) if problem.vehicles.get(vehicle).is_some_and(|own| own.trips == 1) => {
            ("a second trip".to_owned(), Some(1.0))
        }
        (_, &Trips { by, .. }) => more(by as usize, "trip"),
        (_, &Parts { by, .. }) => more(by as usize, "part"),
        (_, &Nights { by, .. }) => more(by.into(), "night"),
        (_, &LongerPeriod { by }) => more(by.into(), "day"),
        (_, &WorkOn { days, .. }) => (days.iter().map(|day| problem.day_name(day)).join("+"), None),
        (_, Skill { skill, .. }) => (format!("the skill {skill}"), None),
        _ => (String::new(), None),
    }
}

/// A change as something to do, and as what is in the way without it.
fn phrases(problem: &Problem, group: &[CustomerId], change: &Change) -> [String; 2] {
    let (scale, (by, _)) = (problem.scale, size(problem, change));
    let name = |vehicle: VehicleId| problem.vehicles.get(vehicle).map(|vehicle| &*vehicle.id);
    let it = change.vehicle().and_then(name).unwrap_or("it");
    let who = |customer: CustomerId| problem.customers[customer].label();
    let window =
        |id| if group.len() > 1 { format!("the window at {}", who(id)) } else { "the window".to_owned() };
    let allowing = |id: CustomerId| match (problem.customers[id].max_late, problem.buffer.unwrap_or_default())
    {
        (Duration::ZERO, Duration::ZERO) => String::new(),
        (Duration::ZERO, buffer) => format!(", with its buffer of {}", scale.span(buffer)),
        (late, _) => format!(", beyond the {} allowed", scale.span(late)),
    };
    match *change {
        CloseLater { customer, closes, by: time } => [
            format!("close {} {by} later, at {}", window(customer), scale.clock(closes + time)),
            format!("would be {by} late for {}{}", window(customer), allowing(customer)),
        ],
        OpenEarlier { customer, opens, by: time } => [
            format!("open {} {by} earlier, at {}", window(customer), scale.clock(opens - time)),
            format!("{} opens {by} too late", window(customer)),
        ],
        ReadyEarlier { customer, by: time } => {
            let at = problem.moment(problem.customers[customer].ready - time);
            [
                format!("have the goods ready {by} earlier, at {at}"),
                format!("the goods are ready {by} too late"),
            ]
        }
        RideLonger { customer, by: time } => {
            let (goods, most) = (
                format!("the goods for {}", who(customer)),
                problem.customers[customer].max_ride.unwrap_or_default(),
            );
            [
                format!("let {goods} ride {by} longer, {} in all", scale.span(most + time)),
                format!("{goods} would ride {by} too long"),
            ]
        }
        DepotOpensEarlier { depot, .. } => {
            [format!("open {} {by} earlier", problem.id(depot)), format!("the depot opens {by} too late")]
        }
        DepotClosesLater { depot, .. } => [
            format!("keep {} open {by} longer", problem.id(depot)),
            format!("the depot closes {by} too soon"),
        ],
        Admit { customer, .. } => [format!("allow {it} at {}", who(customer)), "is not allowed there".into()],
        FollowNobody { customer } => {
            [format!("empty visit_after for {}", who(customer)), "must follow others".into()]
        }
        AnyVehicle { customer } => {
            [format!("empty same_vehicle for {}", who(customer)), "must share a vehicle".into()]
        }
        Skill { .. } => [format!("give {it} {by}"), format!("lacks {by}")],
        Capacity { measure, .. } => {
            let what = if problem.measures[measure].is_empty() { " capacity" } else { "" };
            [format!("{by} more{what} on {it}"), format!("would be overloaded by {by}")]
        }
        WorkLonger { .. } => [format!("let {it} work {by} longer"), format!("would work {by} too long")],
        ReturnLater { .. } => [format!("let {it} return {by} later"), format!("would be back {by} too late")],
        LeaveEarlier { .. } => {
            [format!("let {it} leave {by} earlier"), format!("would have to leave {by} earlier")]
        }
        LeaveLater { .. } => {
            [format!("let {it} leave {by} later"), format!("would have to leave {by} later")]
        }
        DriveFurther { .. } => [format!("let {it} drive {by} further"), format!("would drive {by} too far")],
        DriveLonger { .. } => [format!("let {it} drive {by} longer"), format!("would drive {by} too long")],
        Stops { .. } | Trips { .. } => [format!("{by} for {it}"), format!("would need {by}")],
        Parts { customer, by: more } => [
            format!("let it come in {} parts", problem.customers[customer].most_parts() + more),
            format!("would need {by}"),
        ],
        Nights { .. } => [format!("{by} away for {it}"), format!("would need {by} away")],
        WorkOn { .. } => [format!("let {it} work on {by}"), format!("does not work on {by}")],
        LongerPeriod { .. } => [format!("{by} in the period"), format!("would need {by} in the period")],
        AnotherVehicle { like } => {
            let kind = fleet_name(&problem.vehicles[like]);
            let noun = if kind.parse::<u32>().is_ok() { "vehicle like " } else { "" };
            [format!("one more {noun}{kind}"), "none is free".into()]
        }
    }
}

fn list(problem: &Problem, group: &[CustomerId], changes: &[Change], side: usize) -> String {
    let counted = |(count, words): (usize, String)| match words.strip_prefix("one more ") {
        Some(kind) if count > 1 => format!("{count} more of {kind}"),
        _ => words,
    };
    changes
        .iter()
        .map(|change| phrases(problem, group, change)[side].clone())
        .dedup_with_count()
        .map(counted)
        .join(", and ")
}

pub(super) fn fix(problem: &Problem, group: &[CustomerId], changes: &[Change]) -> String {
    list(problem, group, changes, 0)
}

/// What is in the way, named after the most basic of the rules that some changes ease.
pub(super) fn obstacle(problem: &Problem, group: &[CustomerId], changes: &[Change]) -> Finding {
    let mut changes = changes.to_vec();
    changes.sort_by_key(Change::rule);
    let rule = reason(problem, group, changes[0].rule());
    Finding { rule, by: size(problem, &changes[0]).1, message: list(problem, group, &changes, 1) }
}

/// With no window to meet, other hours can only be needed because the day is too short.
fn reason(problem: &Problem, group: &[CustomerId], rule: Rule) -> Rule {
    let has_window = group.iter().any(|&member| !problem.customers[member].windows.is_empty());
    if rule == Rule::Window && !has_window { Rule::MaxWork } else { rule }
}

/// For a group with no direct way there and back, by the rule that even the shortest way round breaks.
pub(super) fn detour(problem: &Problem, group: &[CustomerId], barrier: Option<Rule>) -> Finding {
    let (rule, trouble) = match barrier.map(|rule| reason(problem, group, rule)) {
        Some(Rule::Unreachable) => return Finding::new(Rule::Unreachable, "there is no way there and back"),
        None => (Rule::Fleet, "no such route fits"),
        Some(rule @ Rule::Vehicle) => (rule, "it is not allowed there, or lacks a skill"),
        Some(rule @ Rule::Capacity) => (rule, "it would be overloaded"),
        Some(rule @ Rule::MaxStops) => (rule, "it would make too many stops"),
        Some(rule @ Rule::MaxDistance) => (rule, "even the shortest is too far"),
        Some(rule @ Rule::Window) => (rule, "even the quickest misses the window"),
        Some(rule @ Rule::MaxRide) => (rule, "even the quickest is too long a ride"),
        Some(rule @ Rule::Days) => (rule, "none of its days would do"),
        Some(rule @ (Rule::MaxDriving | Rule::Nights)) => (rule, "even the quickest takes too long"),
        Some(_) => (Rule::MaxWork, "even the quickest takes too long"),
    };
    Finding::new(rule, &format!("the way there and back leads through other customers, and {trouble}"))
}

pub(super) fn tie(problem: &Problem, group: &[CustomerId]) -> String {
    let source = problem.customers[group[0]].label();
    format!("{source} and all that comes from there are one order of {} linked rows", group.len())
}

pub(super) fn company(problem: &Problem, group: &[CustomerId], company: &[CustomerId]) -> String {
    let others = company.iter().filter(|other| !group.contains(other)).collect_vec();
    let names = others.iter().take(3).map(|&&other| problem.customers[other].label()).join(", ");
    format!("it comes only after {names}{}", if others.len() > 3 { " and others" } else { "" })
}
