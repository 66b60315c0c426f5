//! Changes in a planner's words.

use crate::model::{Change, CustomerId, Duration, Finding, Problem, Rule, VehicleId, fleet_name};

/// A change as something to do, as what is in the way without it, and its size in the plan's units.
fn phrases(problem: &Problem, group: &[CustomerId], change: &Change) -> (String, String, Option<f64>) {
    let scale = problem.scale;
    let time = |by: Duration| {
        if scale.is_real() && by < Duration::HOUR { format!("{} min", by.0 / 60) } else { scale.span(by) }
    };
    let size = |by: Duration| Some(scale.units(by.0));
    let name = |vehicle: VehicleId| problem.vehicles.get(vehicle).map_or("it", |vehicle| &vehicle.id);
    let whose = |customer: CustomerId| {
        if group.len() > 1 { format!(" at {}", problem.customers[customer].label()) } else { String::new() }
    };
    let more = |count: usize, noun: &str| {
        if count == 1 { format!("one more {noun}") } else { format!("{count} more {noun}s") }
    };
    match *change {
        Change::CloseLater { customer, closes, by } => (
            format!(
                "close the window{} {} later, at {}",
                whose(customer),
                time(by),
                scale.clock(closes + by)
            ),
            format!("would be {} late for the window{}", time(by), whose(customer)),
            size(by),
        ),
        Change::OpenEarlier { customer, opens, by } => (
            format!(
                "open the window{} {} earlier, at {}",
                whose(customer),
                time(by),
                scale.clock(opens - by)
            ),
            format!("the window{} opens {} too late", whose(customer), time(by)),
            size(by),
        ),
        Change::ReadyEarlier { customer, by } => (
            format!(
                "have the goods ready {} earlier, at {}",
                time(by),
                problem.moment(problem.customers[customer].ready - by)
            ),
            format!("the goods are ready {} too late", time(by)),
            size(by),
        ),
        Change::DepotOpensEarlier { depot, by } => (
            format!("open {} {} earlier", problem.depots[depot].id, time(by)),
            format!("the depot opens {} too late", time(by)),
            size(by),
        ),
        Change::DepotClosesLater { depot, by } => (
            format!("keep {} open {} longer", problem.depots[depot].id, time(by)),
            format!("the depot closes {} too soon", time(by)),
            size(by),
        ),
        Change::Admit { customer, vehicle } => (
            format!("allow {} at {}", name(vehicle), problem.customers[customer].label()),
            "is not allowed there".to_owned(),
            None,
        ),
        Change::Skill { vehicle, ref skill } => {
            (format!("give {} the skill {skill}", name(vehicle)), format!("lacks the skill {skill}"), None)
        }
        Change::Capacity { vehicle, measure, by } => {
            let amount = problem.amount(by, measure);
            let what = if problem.measures[measure].is_empty() { " capacity" } else { "" };
            (
                format!("{amount} more{what} on {}", name(vehicle)),
                format!("would be overloaded by {amount}"),
                Some(by.into()),
            )
        }
        Change::WorkLonger { vehicle, by } => (
            format!("let {} work {} longer", name(vehicle), time(by)),
            format!("would work {} too long", time(by)),
            size(by),
        ),
        Change::ReturnLater { vehicle, by } => (
            format!("let {} return {} later", name(vehicle), time(by)),
            format!("would be back {} too late", time(by)),
            size(by),
        ),
        Change::LeaveEarlier { vehicle, by } => (
            format!("let {} leave {} earlier", name(vehicle), time(by)),
            format!("would have to leave {} earlier", time(by)),
            size(by),
        ),
        Change::LeaveLater { vehicle, by } => (
            format!("let {} leave {} later", name(vehicle), time(by)),
            format!("would have to leave {} later", time(by)),
            size(by),
        ),
        Change::DriveFurther { vehicle, by } => (
            format!("let {} drive {} further", name(vehicle), scale.length(by)),
            format!("would drive {} too far", scale.length(by)),
            Some(scale.units(by.0)),
        ),
        Change::DriveLonger { vehicle, by } => (
            format!("let {} drive {} longer", name(vehicle), time(by)),
            format!("would drive {} too long", time(by)),
            size(by),
        ),
        Change::Stops { vehicle, by } => (
            format!("{} for {}", more(by, "stop"), name(vehicle)),
            format!("would need {}", more(by, "stop")),
            Some(by as f64),
        ),
        Change::Trips { vehicle, by } => (
            format!("{} for {}", more(by as usize, "trip"), name(vehicle)),
            format!("would need {}", more(by as usize, "trip")),
            Some(by.into()),
        ),
        Change::Nights { vehicle, by } => (
            format!("{} away for {}", more(by.into(), "night"), name(vehicle)),
            format!("would need {} away", more(by.into(), "night")),
            Some(by.into()),
        ),
        Change::WorkOn { vehicle, days } => {
            let days = days.iter().map(|day| problem.day_name(day)).collect::<Vec<_>>().join("+");
            (format!("let {} work on {days}", name(vehicle)), format!("does not work on {days}"), None)
        }
        Change::LongerPeriod { by } => (
            format!("{} in the period", more(by.into(), "day")),
            format!("would need {} in the period", more(by.into(), "day")),
            Some(by.into()),
        ),
        Change::AnotherVehicle { like } => {
            let kind = fleet_name(&problem.vehicles[like]);
            let words = if kind.parse::<u32>().is_ok() {
                format!("one more vehicle like {kind}")
            } else {
                format!("one more {kind}")
            };
            (words, "none is free".to_owned(), Some(1.0))
        }
    }
}

pub(super) fn fix(problem: &Problem, group: &[CustomerId], changes: &[Change]) -> String {
    changes.iter().map(|change| phrases(problem, group, change).0).collect::<Vec<_>>().join(", and ")
}

/// What is in the way, named after the most basic of the rules that the changes ease.
pub(super) fn obstacle(problem: &Problem, group: &[CustomerId], changes: &[Change]) -> Finding {
    let mut changes: Vec<&Change> = changes.iter().collect();
    changes.sort_by_key(|change| change.rule());
    let parts: Vec<_> = changes.iter().map(|change| phrases(problem, group, change)).collect();
    Finding {
        rule: changes.first().map_or(Rule::Fleet, |change| change.rule()),
        by: parts.first().and_then(|&(.., size)| size),
        message: parts.into_iter().map(|(_, blocks, _)| blocks).collect::<Vec<_>>().join(", and "),
    }
}
