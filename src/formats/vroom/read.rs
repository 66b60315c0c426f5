//! A VROOM problem as a whole: its clock, its places and its matrices.

use serde_json::Value;

use super::node::Node;
use super::reading::Reading;
use super::{tasks, vehicles};
use crate::model::{
    Distance, Duration, Fault, Ground, Leg, Place, Problem, RoadSettings, Scale, Site, Table, limits,
};

const DAY: i64 = Duration::DAY.0;
/// VROOM has no days: a vehicle without a time window may take as long as it likes.
const ENDLESS: Duration = Duration(1 << 33);

/// The midnight before the earliest time in the file, so that epoch times read as times of day.
fn first_midnight(value: &Value, key: &str) -> Option<i64> {
    match value {
        Value::Object(object) => object
            .iter()
            .filter(|(key, _)| !key.starts_with("matri"))
            .filter_map(|(key, value)| first_midnight(value, key))
            .min(),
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
pub(crate) fn read(name: &str, value: &Value, has_map: bool) -> Result<(Problem, Vec<String>), Fault> {
    let root = Node::root(value);
    root.allow(&["vehicles", "jobs", "shipments", "matrices", "matrix", "options"])?;
    root.get("options").map_or(Ok(()), |options| options.allow(&["g"]))?;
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
    let problem = Problem {
        name: name.to_owned(),
        scale: Scale::Endless { day: ENDLESS },
        days: 1,
        rounds_up: true,
        // A margin before the windows close would show as waiting.
        buffer: Some(Duration::ZERO),
        epoch: first_midnight(value, "").filter(|_| is_anchored).unwrap_or(0),
        measures: (1..=measures)
            .map(|number| if measures > 1 { format!("#{number}") } else { String::new() })
            .collect(),
        ..Problem::default()
    };
    let mut reading = Reading { problem, profiles: Vec::new(), nowhere: None };
    tasks::read(&root, &mut reading)?;
    fleet.iter().try_for_each(|vehicle| vehicles::read(vehicle, &mut reading))?;

    let mut warnings = Vec::new();
    match root.get("matrices").or(root.get("matrix")) {
        Some(matrices) if !has_map => read_matrices(&matrices, &mut reading, &mut warnings)?,
        _ if !has_map => {
            return Err(root.fault(
                "the file has coordinates but no matrix",
                "Give --map with an .osm.pbf extract to route them on",
            ));
        }
        _ if reading.nowhere.is_some() => {
            return Err(
                root.fault("on a map, milkrun cannot honour a vehicle without a \"start\"", "Give it one")
            );
        }
        _ => {
            for (vehicle, (node, profile)) in
                reading.problem.vehicles.iter_mut().zip(fleet.iter().zip(&reading.profiles))
            {
                vehicle.profile = vehicles::mode_of(node, profile)?.into();
            }
            reading.problem.ground = Ground::Roads(RoadSettings::default());
        }
    }
    Ok((reading.problem, warnings))
}

/// A square grid of whole numbers, with at least `size` rows.
fn grid(node: &Node, size: usize) -> Result<Vec<Vec<i64>>, Fault> {
    let rows = node.value.as_array().filter(|rows| rows.len() >= size);
    let row = |row: &Value| {
        row.as_array()
            .filter(|row| Some(row.len()) == rows.map(Vec::len))?
            .iter()
            .map(|cell| cell.as_i64().filter(|&cell| cell >= 0))
            .collect()
    };
    let grid = rows.and_then(|rows| rows.iter().map(row).collect());
    grid.ok_or_else(|| {
        node.fault(
            format!("this is not a square of whole numbers with {size} or more rows"),
            "Check it against the location indices",
        )
    })
}

fn read_matrices(matrices: &Node, reading: &mut Reading, warnings: &mut Vec<String>) -> Result<(), Fault> {
    let index_of = |(site, place): (usize, &Place)| {
        place.matrix_index.or((Some(Site::new(site)) == reading.nowhere).then_some(0))
    };
    let indices: Option<Vec<usize>> = reading.problem.places().enumerate().map(index_of).collect();
    let indices = indices.ok_or_else(|| {
        matrices.fault(
            "with a matrix, every place needs its index",
            "Add location_index, start_index and end_index",
        )
    })?;
    let size = indices.iter().max().map_or(0, |last| last + 1);
    let (mut names, mut tables): (Vec<&String>, Vec<Table>) = Default::default();
    for (vehicle, profile) in reading.problem.vehicles.iter_mut().zip(&reading.profiles) {
        let own = if matrices.value.is_array() { None } else { Some(matrices.need(profile)?) };
        let part = |key| own.as_ref().and_then(|own| own.get(key));
        let has_distance_rule = vehicle.max_distance.is_some() || vehicle.rates.per_distance.0 > 0;
        if has_distance_rule && part("distances").is_none()
            || part("costs").is_some()
                && (has_distance_rule || vehicle.rates.per_driving != vehicles::usual_rate())
        {
            return Err(matrices.fault("per_km and max_distance need \"distances\", and milkrun cannot honour them or per_hour together with \"costs\"", "Keep one or the other"));
        }
        // A cost matrix takes the place of the distances, at a price of one.
        if part("costs").is_some() {
            (vehicle.rates.per_distance, vehicle.rates.per_driving) =
                (crate::model::Cost::ONE, Default::default());
        }
        vehicle.table = names.iter().position(|name| *name == profile).unwrap_or(names.len());
        if vehicle.table < names.len() {
            continue;
        }
        own.iter().try_for_each(|own| own.allow(&["durations", "distances", "costs"]))?;
        warnings.extend(part("costs").map(|_| {
            format!("the distances reported for the profile {profile} are the entries of its cost matrix")
        }));
        let durations = grid(&own.as_ref().map_or(Ok(matrices.clone()), |own| own.need("durations"))?, size)?;
        let lengths = part("costs").or(part("distances")).map(|lengths| grid(&lengths, size)).transpose()?;
        names.push(profile);
        tables.push(Table::from_fn(indices.len(), |from, to| {
            let (row, column) = (indices[from], indices[to]);
            let leg = Leg {
                duration: Duration(durations[row][column]),
                distance: Distance(lengths.as_ref().map_or(0, |lengths| lengths[row][column])),
            };
            Some(if Some(Site::new(from)) == reading.nowhere || from == to { Leg::default() } else { leg })
        }));
    }
    reading.problem.ground =
        if tables.len() == 1 { Ground::Table(tables.remove(0)) } else { Ground::Tables(tables) };
    Ok(())
}
