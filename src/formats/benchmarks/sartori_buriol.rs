//! Sartori and Buriol's files: pairs of a pickup and a delivery in a real city, with a matrix in minutes.

use std::collections::HashSet;

use super::Line;
use super::builder::Builder;
use super::li_lim::add_pairs;
use crate::model::{
    Distance, Duration, Fault, Ground, LatLon, Leg, Objective, Point, Problem, Rounding, Table, limits,
};

const KEYS: [&str; 10] = [
    "NAME",
    "LOCATION",
    "COMMENT",
    "TYPE",
    "SIZE",
    "DISTRIBUTION",
    "DEPOT",
    "ROUTE-TIME",
    "TIME-WINDOW",
    "CAPACITY",
];

pub(super) fn read<'a>(lines: &[Line<'a>], rounding: Rounding) -> Result<Problem, Fault> {
    let missing = |what: &str| Fault::new(format!("there is no {what}"), "Check that the file is whole");
    let mut keys = HashSet::new();
    for (line, (key, _)) in lines.iter().filter_map(|line| Some((line, line.text.split_once(':')?))) {
        if !KEYS.contains(&key.trim()) {
            return Err(line.fault(format!("this format has no key {key}"), "Remove the line"));
        } else if !keys.insert(key.trim()) {
            return Err(line.fault(format!("{key} comes twice"), "Keep one problem in a file"));
        }
    }
    let setting = |key: &str| {
        let value = |line: &Line<'a>| {
            Some(Line { text: line.text.strip_prefix(key)?.trim_start().strip_prefix(':')?, ..*line })
        };
        let line = lines.iter().find_map(value).ok_or_else(|| missing(key))?;
        line.exactly(&format!("{key}: number")).map(|[number]| (line, number))
    };
    let size = setting("SIZE").and_then(|(line, size)| line.whole(size, 1, limits::TABLE_ROWS))?;
    let section = |title: &str| {
        let first = 1 + lines.iter().position(|line| line.text == title).ok_or_else(|| missing(title))?;
        let count =
            lines[first..].iter().take_while(|line| !line.text.starts_with(char::is_alphabetic)).count();
        let wrong = || {
            lines[first - 1].fault(
                format!("{title} has {count} lines, and SIZE is {size}"),
                "Check that the file is whole",
            )
        };
        (count == size).then(|| &lines[first..][..size]).ok_or_else(wrong)
    };

    let mut builder = Builder::new(rounding, 0);
    add_pairs(&mut builder, section("NODES")?)?;
    builder.add_vehicles((size / 2).max(1), Some(setting("CAPACITY")?.1), Some(setting("ROUTE-TIME")?.1));
    let row = |line: &Line| {
        let wrong =
            || line.fault(format!("a row of EDGES needs {size} numbers that are not negative"), "Correct it");
        Some(line.numbers()?)
            .filter(|row| row.len() == size && row.iter().all(|&minutes| minutes >= 0.0))
            .ok_or_else(wrong)
    };
    let minutes: Vec<Vec<f64>> = section("EDGES")?.iter().map(row).collect::<Result<_, _>>()?;
    let mut problem = builder.problem;
    let leg = |ticks| Some(Leg { duration: Duration(ticks), distance: Distance(ticks) });
    problem.ground =
        Ground::Table(Table::from_fn(size, |from, to| leg(problem.scale.ticks(minutes[from][to]))));
    for place in problem
        .depots
        .iter_mut()
        .map(|depot| &mut depot.place)
        .chain(problem.customers.iter_mut().map(|c| &mut c.place))
    {
        place.point =
            place.point.map(Point::xy).map(|[lat, lon]| Point::Earth(LatLon::from_degrees(lat, lon)));
    }
    // The set's plans are ranked by their vehicles first.
    Ok(Problem { objective: Objective::Fleet, has_unlimited_fleet: true, ..problem })
}
