//! VROOM's vehicles.

use itertools::Itertools;

use super::node::Node;
use super::reading::Reading;
use super::{AGAIN, DESCRIPTION};
use crate::model::{Break, Cost, Distance, Duration, Fault, Rates, Vehicle, limits};

const KEYS: [&str; 18] = [
    "id",
    "profile",
    "description",
    "type",
    "start",
    "start_index",
    "end",
    "end_index",
    "capacity",
    "costs",
    "skills",
    "time_window",
    "breaks",
    "speed_factor",
    "max_tasks",
    "max_travel_time",
    "max_distance",
    "steps",
];

/// VROOM's default: a second of driving costs 1.
pub(super) const USUAL_RATE: Cost = Cost::ONE;

pub(super) fn read(node: &Node, reading: &mut Reading) -> Result<(), Fault> {
    reading.expect(node, &KEYS)?;
    let (start, end) = (Reading::spot(node, "start")?, Reading::spot(node, "end")?);
    if start.is_none() && end.is_none() {
        return Err(node.fault("there is neither a start nor an end", "Add one"));
    }
    let depot = reading.depot_at(start.unwrap_or_default());
    let id = node.id()?;
    let uses = reading.vehicle_ids.entry(id.clone()).and_modify(|uses| *uses += 1).or_insert(1);
    let id = if *uses > 1 { format!("{id}{AGAIN}{uses}") } else { id };
    let shift = node.get("time_window").map(|window| reading.window(&window)).transpose()?;
    node.get("costs")
        .map_or(Ok(()), |costs| reading.expect(&costs, &["fixed", "per_hour", "per_km", "per_task_hour"]))?;
    let is_named =
        |name: &&str| reading.problem.customers.iter().any(|task| task.times_by_type.contains_key(*name));
    let description = node.text_at("description")?.filter(|text| !text.is_empty());
    let vehicle = Vehicle {
        id,
        extra: Vec::from_iter(description.map(|text| (DESCRIPTION.to_owned(), text.to_owned()))),
        type_name: node.text_at("type")?.filter(is_named).map(str::to_owned),
        depot,
        end: end.map(|end| reading.depot_at(end)),
        capacity: node.amounts("capacity", reading.problem.measures.len())?.into_iter().map(Some).collect(),
        depart: shift,
        return_by: shift.map(|shift| shift.close),
        max_distance: node.whole_at("max_distance")?.map(Distance),
        max_driving: node.whole_at("max_travel_time")?.map(Duration),
        max_stops: node.whole_at("max_tasks")?.map(|most| most as usize),
        skills: node.skills()?,
        rates: node
            .get("costs")
            .map_or(Ok(Rates { per_driving: USUAL_RATE, ..Rates::default() }), |costs| rates(&costs))?,
        speed_factor: node.get("speed_factor").map_or(Ok(1.0), |factor| speed_factor(&factor))?,
        ..Vehicle::default()
    };
    let pauses = node.list("breaks")?;
    if pauses.len() > limits::BREAKS {
        return Err(node.fault(format!("there are more than {} \"breaks\"", limits::BREAKS), "Use fewer"));
    }
    if let Some(id) = pauses.iter().map(Node::id).collect::<Result<Vec<_>, _>>()?.iter().duplicates().next() {
        return Err(node.fault(format!("two \"breaks\" have the id {id}"), "Give each its own"));
    }
    let mut breaks: Vec<Break> =
        pauses.iter().map(|pause| read_break(&vehicle, pause, reading)).collect::<Result<_, _>>()?;
    breaks.sort_by_key(|pause| {
        reading
            .problem
            .timed_break(&vehicle, pause, Default::default())
            .map(|timed| (timed.windows[0].open, timed.windows[0].close))
    });
    reading
        .profiles
        .push(node.text_at("profile")?.filter(|name| !name.is_empty()).unwrap_or("car").to_owned());
    reading.problem.vehicles.push(Vehicle { breaks, ..vehicle });
    Ok(())
}

/// VROOM holds what a second becomes to two decimals.
fn speed_factor(factor: &Node) -> Result<f64, Fault> {
    Ok(100.0 / (100.0 / factor.number(0.001..=5.0)?).round())
}

fn rates(costs: &Node) -> Result<Rates, Fault> {
    let price =
        |key, usual: f64, most: f64| costs.get(key).map_or(Ok(usual), |price| price.number(0.0..=most));
    Ok(Rates {
        fixed: price("fixed", 0.0, limits::WHOLE)?.into(),
        per_driving: (price("per_hour", 3600.0, limits::PRICE)? / 3600.0).into(),
        per_distance: (price("per_km", 0.0, limits::PRICE)? / 1000.0).into(),
        per_task: (price("per_task_hour", 0.0, limits::PRICE)? / 3600.0).into(),
        ..Rates::default()
    })
}

fn read_break(vehicle: &Vehicle, pause: &Node, reading: &mut Reading) -> Result<Break, Fault> {
    reading.expect(pause, &["id", "time_windows", "service", "description", "max_load"])?;
    let all_day = || vec![reading.problem.departure_period(vehicle, Default::default())];
    let measures = if pause.get("max_load").is_some() { reading.problem.measures.len() } else { 0 };
    Ok(Break::Compulsory {
        id: pause.id()?.parse().unwrap_or_default(),
        description: pause.text_at("description")?.unwrap_or_default().to_owned(),
        length: Duration(pause.whole_at("service")?.unwrap_or(0)),
        windows: Some(reading.windows(pause)?).filter(|windows| !windows.is_empty()).unwrap_or_else(all_day),
        max_load: pause.amounts("max_load", measures)?,
    })
}
