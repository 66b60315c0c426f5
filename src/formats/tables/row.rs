//! Reads a row's cells by column name.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use super::columns::{Heading, unit_size};
use super::table::Table;
use super::{parse_duration, parse_number};
use crate::formats::text::closest;
use crate::model::{Duration, Fault, Load, limits};

/// What people and spreadsheets write for "nothing".
const BLANKS: [&str; 7] = ["", "-", "–", "—", "n/a", "null", "none"];

pub(super) struct Row<'a> {
    pub table: &'a Table<'a>,
    /// As a spreadsheet shows it.
    pub number: usize,
    /// Among the rows of data, from 1.
    pub position: usize,
    pub cells: &'a [String],
}

impl Table<'_> {
    pub fn rows(&self) -> Vec<Row<'_>> {
        let rows = self.body.iter().zip(1..);
        rows.map(|((number, cells), position)| Row { table: self, number: *number, position, cells })
            .collect()
    }

    /// Each row's id, by default its position. Also finds rows that are longer than the header.
    pub fn ids(&self, rows: &[Row], default: impl Fn(&Row) -> String) -> Vec<String> {
        let mut first_row = HashMap::new();
        let id_of = |row: &Row| {
            if let Some(stray) = row.cells.iter().skip(self.header.len()).find(|cell| !cell.is_empty()) {
                let remedy = "Name its column, or put quotes round any cell that holds the delimiter";
                self.fault(
                    Fault::new(format!("\"{stray}\" lies beyond the last column"), remedy),
                    &format!("row {}", row.number),
                );
            }
            let id =
                Some(row.raw("id").to_owned()).filter(|id| !id.is_empty()).unwrap_or_else(|| default(row));
            if let Some(first) = first_row.insert(id.clone(), row.number) {
                row.complain(
                    "id",
                    format!("the id \"{id}\" is also that of row {first}"),
                    "Give each row an id of its own",
                );
            }
            id
        };
        rows.iter().map(id_of).collect()
    }
}

impl Row<'_> {
    /// The cell as typed; empty if there is none.
    pub fn raw(&self, column: &str) -> &str {
        self.table.index_of(column).and_then(|index| self.cells.get(index)).map_or("", String::as_str)
    }

    fn filled(&self, index: usize) -> Option<&str> {
        self.cells
            .get(index)
            .map(String::as_str)
            .filter(|cell| !BLANKS.iter().any(|blank| blank.eq_ignore_ascii_case(cell)))
    }

    pub fn text(&self, column: &str) -> Option<&str> {
        self.filled(self.table.index_of(column)?)
    }

    pub fn list(&self, column: &str) -> Vec<String> {
        let items = self.text(column).unwrap_or_default().split([';', ',', '\n']).map(str::trim);
        items.filter(|item| !item.is_empty()).map(str::to_owned).collect()
    }

    fn complain_at(&self, header: &str, problem: String, remedy: impl Into<String>) {
        self.table.fault(Fault::new(problem, remedy), &format!("row {}, column {header}", self.number));
    }

    pub fn complain(&self, column: &str, problem: String, remedy: impl Into<String>) {
        self.complain_at(
            self.table.index_of(column).map_or(column, |index| &self.table.header[index]),
            problem,
            remedy,
        );
    }

    /// Says once for the table that a filled cell does nothing for lack of another.
    pub fn warn_if_unused(&self, column: &str, is_unused: bool, lacking: &str) {
        if is_unused && self.text(column).is_some() {
            self.warn_as_first(&format!("{column} has no effect on a row without {lacking}"));
        }
    }

    /// For what may be true of hundreds of rows, and is said once.
    pub fn warn_as_first(&self, message: &str) {
        if !self.table.has_warned(message) {
            self.table.warn(&format!("{message} (first in row {})", self.number));
        }
    }

    pub fn warn(&self, message: &str) {
        self.table.warn(&format!("row {}: {message}", self.number));
    }

    /// Says that a cell names something that does not exist.
    pub fn complain_unknown<'k>(
        &self,
        column: &str,
        what: &str,
        name: &str,
        known: impl Iterator<Item = &'k str> + Clone,
    ) {
        let listed = || match known.clone().take(10).collect::<Vec<_>>().join(", ") {
            none if none.is_empty() => format!("Add that {what}, or empty this cell"),
            some => format!("Use one of: {some}"),
        };
        let remedy = closest(name, known.clone())
            .map_or_else(listed, |meant| format!("Write {meant}, if that was meant"));
        self.complain(column, format!("there is no {what} \"{name}\""), remedy);
    }

    /// `parse` gives the remedy if it cannot read the cell.
    fn read_at<T, R: Into<String>>(
        &self,
        index: usize,
        parse: impl FnOnce(&str) -> Result<T, R>,
    ) -> Option<T> {
        let text = self.filled(index)?;
        let shown: String = text.chars().take(80).collect();
        parse(text)
            .map_err(|remedy| {
                self.complain_at(&self.table.header[index], format!("\"{shown}\" cannot be used"), remedy)
            })
            .ok()
    }

    pub fn read<T, R: Into<String>>(
        &self,
        column: &str,
        parse: impl FnOnce(&str) -> Result<T, R>,
    ) -> Option<T> {
        self.read_at(self.table.index_of(column)?, parse)
    }

    fn unit(&self, index: usize) -> Option<f64> {
        self.table.headings[index].as_ref().and_then(|heading| unit_size(heading.column, &heading.unit))
    }

    fn number_at(&self, index: usize, range: RangeInclusive<f64>) -> Option<f64> {
        self.read_at(index, |text| {
            let text = text.trim_matches(|c: char| "€$£".contains(c) || c.is_whitespace());
            if !self.table.marks.settle(text) {
                return Err(format!(
                    "The mark could be a decimal one or group thousands: write {} or {text}0",
                    text.replace(['.', ','], "")
                ));
            }
            let value = parse_number(text).map(|value| value * self.unit(index).unwrap_or(1.0));
            value.filter(|value| range.contains(value)).ok_or(format!(
                "Write a number from {} to {}",
                range.start(),
                range.end()
            ))
        })
    }

    pub fn number(&self, column: &str, range: RangeInclusive<f64>) -> Option<f64> {
        self.number_at(self.table.index_of(column)?, range)
    }

    pub fn whole(&self, column: &str, range: RangeInclusive<u32>) -> Option<u32> {
        self.read(column, |text| {
            let value = parse_number(text)
                .filter(|value| value.fract() == 0.0 && *value >= 0.0 && self.table.marks.settle(text));
            let value = value.map(|value| value as u32).filter(|value| range.contains(value));
            value.ok_or(format!("Write a whole number from {} to {}", range.start(), range.end()))
        })
    }

    pub fn duration(&self, column: &str) -> Option<Duration> {
        let index = self.table.index_of(column)?;
        let bare_unit = self.unit(index).map_or(Duration::MINUTE, |seconds| Duration(seconds as i64));
        self.read_at(index, |text| {
            let duration = parse_duration(text, bare_unit).filter(|_| self.table.marks.settle(text));
            duration.ok_or("Write a duration such as 15 (minutes), 1h30, 1:30 or 45s")
        })
    }

    /// A duration of some hours at most.
    pub fn short_duration(&self, column: &str) -> Option<Duration> {
        let duration = self.duration(column)?;
        if duration.0 > limits::ALLOWANCE {
            self.complain(column, format!("\"{}\" is too long", self.raw(column)), "Write up to 18 hours");
        }
        Some(duration)
    }

    /// The amount in each measure. A lone measure also takes a column that does not name it.
    pub fn loads(&self, column: &str, measures: &[String]) -> Vec<Option<Load>> {
        let load = |measure: &String| {
            let is_it = |heading: &Heading| {
                heading.column == column
                    && (heading.unit == *measure || (heading.unit.is_empty() && measures.len() == 1))
            };
            let index = self.table.headings.iter().position(|heading| heading.as_ref().is_some_and(is_it))?;
            self.number_at(index, 0.0..=limits::AMOUNT).map(if column == "capacity" {
                Load::from
            } else {
                Load::at_most
            })
        };
        measures.iter().map(load).collect()
    }

    /// The planner's own columns.
    pub fn extra(&self) -> Vec<(String, String)> {
        let cells = self.table.header.iter().zip(&self.table.headings).zip(self.cells).zip(1..);
        let own = cells.filter(|(((_, heading), cell), _)| heading.is_none() && !cell.is_empty());
        own.map(|(((name, _), cell), number)| {
            (if name.is_empty() { format!("column {number}") } else { name.clone() }, cell.clone())
        })
        .collect()
    }
}
