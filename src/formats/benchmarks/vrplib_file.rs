//! Splits a VRPLIB or TSPLIB file into its `KEY : value` lines and its sections.

use std::collections::BTreeMap;

use super::Line;
use crate::model::Fault;

const KNOWN: &[&str] = &[
    "NAME",
    "COMMENT",
    "TYPE",
    "DIMENSION",
    "CAPACITY",
    "VEHICLES",
    "DISTANCE",
    "SERVICE_TIME",
    "VEHICLES_MAX_DURATION",
    "VEHICLES_MAX_DISTANCE",
    "VEHICLES_MAX_RELOADS",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "NODE_COORD_TYPE",
    "DISPLAY_DATA_TYPE",
    "NODE_COORD_SECTION",
    "DISPLAY_DATA_SECTION",
    "EDGE_WEIGHT_SECTION",
    "DEMAND_SECTION",
    "DEPOT_SECTION",
    "TIME_WINDOW_SECTION",
    "SERVICE_TIME_SECTION",
    "RELEASE_TIME_SECTION",
    "PRIZE_SECTION",
    "CAPACITY_SECTION",
    "VEHICLES_FIXED_COST_SECTION",
    "VEHICLES_UNIT_DISTANCE_COST_SECTION",
    "VEHICLES_DEPOT_SECTION",
    "VEHICLES_ALLOWED_CLIENTS_SECTION",
    "VEHICLES_RELOAD_DEPOT_SECTION",
];

/// For each key, what follows the colon, and the lines beneath.
pub(super) struct File<'a>(BTreeMap<&'a str, (Line<'a>, &'a [Line<'a>])>);

impl<'a> File<'a> {
    pub fn split(lines: &'a [Line<'a>]) -> Result<Self, Fault> {
        let mut entries = BTreeMap::new();
        for entry in lines.chunk_by(|_, next| !next.text.starts_with(|c: char| c.is_ascii_alphabetic())) {
            let (line, body) = (entry[0], &entry[1..]);
            let (key, value) = line.text.split_once([':', ' ', '\t']).unwrap_or((line.text, ""));
            let value = Line { text: value.trim_start_matches([':', ' ', '\t']), ..line };
            match key {
                "EOF" => break,
                "COMMENT" => {}
                _ if !KNOWN.contains(&key) => {
                    return Err(line.fault(
                        format!("milkrun does not know {key}"),
                        "Remove it, if the problem is the same without it",
                    ));
                }
                _ if !key.ends_with("_SECTION") && !body.is_empty() => {
                    return Err(
                        body[0].fault("this line belongs to no section", "Put a section's name above it")
                    );
                }
                _ if entries.insert(key, (value, body)).is_some() => {
                    return Err(line.fault(format!("{key} comes twice"), "Keep one"));
                }
                _ => {}
            }
        }
        Ok(Self(entries))
    }

    pub fn value(&self, key: &str) -> Option<Line<'a>> {
        self.0.get(key).map(|&(value, _)| value)
    }

    pub fn number(&self, key: &str) -> Result<Option<f64>, Fault> {
        self.value(key)
            .map(|line| line.exactly::<1>(&format!("{key} : number")).map(|[number]| number))
            .transpose()
    }

    pub fn whole(&self, key: &str, least: usize, most: usize) -> Result<Option<usize>, Fault> {
        self.value(key)
            .zip(self.number(key)?)
            .map(|(line, number)| line.whole(number, least, most))
            .transpose()
    }

    pub fn body(&self, section: &str) -> &'a [Line<'a>] {
        self.0.get(section).map_or(&[], |&(_, body)| body)
    }

    /// All the numbers of a section, however they are spread over its lines.
    pub fn all_numbers(&self, section: &str) -> Result<Vec<f64>, Fault> {
        Ok(self.body(section).iter().map(Line::numbers).collect::<Result<Vec<_>, _>>()?.concat())
    }

    /// A section with one line for each of `count` nodes or vehicles, in their order and without
    /// their numbers. Empty if there is no such section.
    pub fn lists(&self, section: &str, count: usize) -> Result<Vec<(Line<'a>, Vec<f64>)>, Fault> {
        let Some(heading) = self.value(section) else { return Ok(Vec::new()) };
        if self.body(section).len() != count {
            return Err(heading.fault(
                format!("{section} has {} lines, not {count}", self.body(section).len()),
                "Check DIMENSION and VEHICLES, and that the file is whole",
            ));
        }
        let mut rows = vec![None; count];
        for line in self.body(section) {
            let mut numbers = line.numbers()?;
            let number = line.whole(numbers.remove(0), 1, count)?;
            if rows[number - 1].replace((*line, numbers)).is_some() {
                return Err(line.fault(format!("{section} has two lines for {number}"), "Keep one"));
            }
        }
        Ok(rows.into_iter().flatten().collect())
    }

    /// The same, for a section with `N` numbers on each line.
    pub fn rows<const N: usize>(&self, section: &str, count: usize) -> Result<Vec<[f64; N]>, Fault> {
        let row = |(line, numbers): (Line, Vec<f64>)| {
            numbers
                .try_into()
                .map_err(|_| line.fault(format!("a line of {section} needs {} numbers", N + 1), "Correct it"))
        };
        self.lists(section, count)?.into_iter().map(row).collect()
    }
}
