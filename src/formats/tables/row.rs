//! Reads a row's cells by column name.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use super::cells::is_blank;
use super::columns::{Basis, Heading, Layout, is_place, line_to_add, unit_size};
use super::table::Table;
use super::{parse_duration, parse_number};
use crate::formats::text::closest;
use crate::model::{Duration, Fault, limits};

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

    pub fn filled(&self, index: usize) -> Option<&str> {
        self.cells.get(index).map(String::as_str).filter(|cell| !is_blank(cell))
    }

    /// The filled cells of a column that may come several times.
    pub fn texts(&self, column: &str) -> impl Iterator<Item = &str> {
        self.table.indices(column).filter_map(|index| self.filled(index))
    }

    pub fn text(&self, column: &str) -> Option<&str> {
        self.filled(self.table.index_of(column)?)
    }

    pub fn list(&self, column: &str) -> Vec<String> {
        let items = self.text(column).unwrap_or_default().split([';', ',', '\n']).map(str::trim);
        items.filter(|item| !item.is_empty()).map(str::to_owned).collect()
    }

    /// A guess must not cost the planner the plan, so under a guessed title a bad cell is only a warning.
    pub fn complain_at(&self, index: usize, problem: String, remedy: impl Into<String>) {
        let (title, remedy) = (self.table.handle(index), remedy.into());
        let heading = self.table.headings[index].as_ref().filter(|heading| heading.basis < Basis::OwnName);
        let place = format!("row {}, column {title}", self.number);
        match heading {
            Some(heading)
                if heading.basis == Basis::Guess && !is_place(heading.column)
                    || heading.column == "coordinates" =>
            {
                self.table.pass_over(
                    index,
                    &format!("{place}: {problem}, so the row has no {}. {remedy}", heading.column),
                )
            }
            Some(heading) if self.position == 1 && self.table.layout.is_of_problem() => {
                let remedy = format!(
                    "{remedy}. If the column is not {}, {}",
                    heading.column,
                    line_to_add(&[("carry", vec![title.clone()])])
                );
                self.table.fault(Fault::new(problem, remedy), &place)
            }
            _ => self.table.fault(Fault::new(problem, remedy), &place),
        }
    }

    pub fn complain(&self, column: &str, problem: String, remedy: impl Into<String>) {
        match self.table.index_of(column) {
            Some(index) => self.complain_at(index, problem, remedy),
            None => self
                .table
                .fault(Fault::new(problem, remedy), &format!("row {}, column {column}", self.number)),
        }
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
    pub fn read_at<T, R: Into<String>>(
        &self,
        index: usize,
        parse: impl FnOnce(&str) -> Result<T, R>,
    ) -> Option<T> {
        let text = self.filled(index)?;
        let shown: String = text.chars().take(80).collect();
        parse(text)
            .map_err(|remedy| self.complain_at(index, format!("\"{shown}\" cannot be used"), remedy))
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

    /// A number times `factor`.
    pub fn parse_scaled(&self, text: &str, factor: f64, range: RangeInclusive<f64>) -> Result<f64, String> {
        let text = text.trim_matches(|c: char| "€$£".contains(c) || c.is_whitespace());
        if !self.table.marks.settle(text) {
            return Err(format!(
                "The mark could be a decimal one or group thousands: write {} or {text}0",
                text.replace(['.', ','], "")
            ));
        }
        let value = parse_number(text).map(|value| value * factor).filter(|value| range.contains(value));
        value.ok_or(format!("Write a number from {} to {}", range.start(), range.end()))
    }

    pub fn number(&self, column: &str, range: RangeInclusive<f64>) -> Option<f64> {
        self.measure(column, range, "")
    }

    /// The remedy names the unit, since a figure out of range is most often in another.
    pub fn measure(&self, column: &str, range: RangeInclusive<f64>, unit: &str) -> Option<f64> {
        let index = self.table.index_of(column)?;
        self.read_at(index, |text| {
            let value = self.parse_scaled(text, self.unit(index).unwrap_or(1.0), range);
            value.map_err(|remedy| format!("{remedy} {unit}").trim_end().to_owned())
        })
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

    /// The planner's own columns. Those whose meaning was guessed stay among them, since `Crates: 3` tells a
    /// driver more than a bare load does, and a program may look for them in the exports.
    pub fn extra(&self) -> Vec<(String, String)> {
        let is_own = |heading: &Heading| {
            self.table.layout == Layout::Customers
                && heading.basis == Basis::Guess
                && !matches!(heading.column, "lat" | "lon" | "x" | "y")
        };
        let cells = self.table.header.iter().zip(&self.table.headings).zip(self.cells).zip(1..);
        let own =
            cells.filter(|(((_, heading), cell), _)| heading.as_ref().is_none_or(is_own) && !cell.is_empty());
        own.map(|(((name, _), cell), number)| {
            (if name.is_empty() { format!("column {number}") } else { name.clone() }, cell.clone())
        })
        .collect()
    }
}
