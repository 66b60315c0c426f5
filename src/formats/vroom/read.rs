//! A VROOM problem as a whole.

use std::collections::BTreeMap;

use serde_json::Value;
use serde_json::value::RawValue;

use super::matrices::{self, parse};
use super::node::Node;
use super::reading::Reading;
use super::{steps, tasks, travel, vehicles};
use crate::formats::StandIns;
use crate::model::{Duration, Error, Fault, Problem, Scale, limits};

const DAY: i64 = Duration::DAY.0;
/// VROOM has no days: a vehicle without a time window may take as long as it likes.
const ENDLESS: Duration = Duration(1 << 33);

/// The midnight before the earliest time in the file, so that epoch times read as times of day.
fn first_midnight(value: &Value, key: &str) -> Option<i64> {
    match value {
        Value::Object(object) => object.iter().filter_map(|(key, value)| first_midnight(value, key)).min(),
        Value::Array(items)
            if key.starts_with("time_window") && items.first().is_some_and(Value::is_number) =>
        {
            items[0].as_i64().map(|time| time.max(0) / DAY * DAY)
        }
        Value::Array(items) => items.iter().filter_map(|item| first_midnight(item, key)).min(),
        _ => None,
    }
}

/// The problem, and any warnings.
pub(crate) fn read(
    name: &str,
    mut members: BTreeMap<String, &RawValue>,
    stand_ins: &StandIns,
) -> Result<(Problem, Vec<String>), Error> {
    let own = ["matrices", "matrix"].map(|key| members.remove(key).filter(|raw| raw.get() != "null"));
    let member =
        |(key, raw): (String, &RawValue)| parse(raw, &key, "sound JSON").map(|value: Value| (key, value));
    let value = members.into_iter().map(member).collect::<Result<Value, _>>()?;
    let root = Node::root(&value);
    let mut reading = Reading::default();
    reading.problem = blank_problem(name, &root)?;
    // `options` is for vroom-express, which turns it into flags.
    reading.expect(&root, &["vehicles", "jobs", "shipments", "matrices", "matrix", "options"])?;
    tasks::read(&root, &mut reading)?;
    let fleet = root.list("vehicles")?;
    fleet.iter().try_for_each(|vehicle| vehicles::read(vehicle, &mut reading))?;
    steps::read(&fleet, &mut reading)?;
    let matrices = matrices::read(own, &mut reading)?;
    travel::read(matrices, &mut reading, stand_ins)?;
    Ok(reading.finish())
}

/// With its clock and its measures.
fn blank_problem(name: &str, root: &Node) -> Result<Problem, Fault> {
    let fleet = root.need("vehicles")?.items()?;
    let measures =
        fleet.first().ok_or_else(|| root.fault("there is no vehicle", "Add one"))?.list("capacity")?.len();
    if measures > limits::MEASURES
        || fleet.len().max(root.list("jobs")?.len() + 2 * root.list("shipments")?.len()) > limits::TABLE_ROWS
    {
        return Err(root.fault(
            format!(
                "there are more than {} tasks or vehicles, or {} amounts",
                limits::TABLE_ROWS,
                limits::MEASURES
            ),
            "Split the problem",
        ));
    }
    // A vehicle that may start at any time starts at time 0, as in VROOM.
    let is_anchored = fleet.iter().all(|vehicle| vehicle.get("time_window").is_some());
    Ok(Problem {
        name: name.to_owned(),
        scale: Scale::Endless { day: ENDLESS },
        days: 1,
        rounds_up: true,
        epoch: first_midnight(root.value, "").filter(|_| is_anchored).unwrap_or(0),
        measures: (1..=measures)
            .map(|number| if measures > 1 { format!("#{number}") } else { String::new() })
            .collect(),
        ..Problem::default()
    })
}
