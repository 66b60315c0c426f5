//! The `[[traffic]]` entries of `milkrun.toml`.

use itertools::Itertools;
use jiff::civil::Date;
use toml::Value;

use super::tables::{Calendar, parse_number, parse_opening};
use crate::model::{Day, Duration, Fault, Rush, limits};

const REMEDY: &str = "Give each [[traffic]] hours = \"07:30-09:00\" and speed_factor = 0.6, and perhaps days and roads. Other settings go above it";

/// `lines` are those of the entries' headings, and a fault is placed at its entry's.
pub(super) fn read_traffic(
    value: &Value,
    start_date: Option<Date>,
    lines: &[usize],
) -> Result<Vec<Rush>, Vec<Fault>> {
    let not_a_list = || {
        vec![
            Fault::new(
                "traffic is not a list",
                "Write [[traffic]], with two pairs of brackets, above each period",
            )
            .at("traffic"),
        ]
    };
    let calendar = Calendar { days: Day::MOST, start_date, overrun: Duration::ZERO };
    let place = |index: usize| {
        lines.get(index).map_or(format!("traffic entry {}", index + 1), |line| format!("line {line}"))
    };
    let (mut rushes, mut faults) = (Vec::<(usize, Rush)>::new(), Vec::new());
    for (index, entry) in value.as_array().ok_or_else(not_a_list)?.iter().enumerate() {
        let mut complain = |fault: Fault| faults.push(fault.at(format!("{}, [[traffic]]", place(index))));
        for rush in read_entry(entry, calendar).map_err(&mut complain).unwrap_or_default() {
            let road_sets = rushes
                .iter()
                .map(|(_, rush)| rush)
                .chain([&rush])
                .filter(|rush| !rush.roads.is_empty())
                .unique_by(|rush| &rush.roads);
            if rushes.len() == limits::RUSHES || road_sets.count() > limits::ROAD_SETS {
                let problem = format!(
                    "there are more than {} periods, or {} different lists of roads",
                    limits::RUSHES,
                    limits::ROAD_SETS
                );
                complain(Fault::new(problem, "Use fewer"));
                return Err(faults);
            }
            if let Some(&(other, _)) = rushes.iter().find(|(_, earlier)| earlier.clashes_with(&rush)) {
                let problem = format!("its hours overlap with those at {}, on the same roads", place(other));
                complain(Fault::new(
                    problem,
                    "End one where the other begins, or give them different days or roads",
                ));
            }
            rushes.push((index, rush));
        }
    }
    if faults.is_empty() { Ok(rushes.into_iter().map(|(_, rush)| rush).collect()) } else { Err(faults) }
}

/// A list, or text with `;` or `,` between its items.
fn items(value: &Value) -> Vec<String> {
    match value {
        Value::Array(values) => values.iter().flat_map(items).collect(),
        Value::String(text) => text
            .split([';', ','])
            .map(|item| item.trim().to_lowercase())
            .filter(|item| !item.is_empty())
            .collect(),
        other => vec![other.to_string()],
    }
}

/// One for each of its periods.
fn read_entry(entry: &Value, calendar: Calendar) -> Result<Vec<Rush>, Fault> {
    let (mut hours, mut speed_factor, mut days, mut roads) = (Vec::new(), None, None, Vec::new());
    for (key, value) in entry.as_table().into_iter().flatten() {
        let (wrong, items) =
            (|remedy: &str| Fault::new(format!("{key} = {value} will not do"), remedy), items(value));
        match &*key.to_lowercase() {
            "hours" | "days" | "roads" if items.is_empty() => return Err(wrong("Name at least one")),
            "hours" => {
                hours = items
                    .iter()
                    .map(|period| parse_opening(period))
                    .collect::<Result<_, _>>()
                    .map_err(wrong)?;
                if hours
                    .iter()
                    .any(|period| period.open == period.close || period.close - period.open > Duration::DAY)
                {
                    return Err(wrong("Write a period of up to a day, such as \"07:30-09:00\""));
                }
            }
            "speed_factor" => {
                let factor = parse_number(&value.as_str().map_or_else(|| value.to_string(), str::to_owned))
                    .filter(|factor| Rush::FACTORS.contains(factor));
                speed_factor = Some(factor.ok_or_else(|| {
                    wrong("Write the share of the free speed, from 0.05 to 1: 0.5 is half as fast")
                })?);
            }
            "days" => days = Some(calendar.all_days(&items.join(";")).map_err(wrong)?),
            "roads" => roads = items.into_iter().sorted().dedup().collect(),
            "name" => {}
            _ => return Err(Fault::new(format!("traffic cannot have {key}"), REMEDY)),
        }
    }
    let speed_factor = speed_factor
        .filter(|_| !hours.is_empty())
        .ok_or_else(|| Fault::new("the entry is incomplete", REMEDY))?;
    Ok(hours.into_iter().map(|hours| Rush { hours, days, speed_factor, roads: roads.clone() }).collect())
}
