//! Finds a sheet's header and its rows of data, and collects every fault on the way.

use std::cell::RefCell;

use super::Sheet;
use super::columns::{Heading, Layout, has_units, is_measured, unit_size};
use super::csv::HEADER_WITHIN;
use super::margins::{is_ruled_line, is_total, with_units};
use super::numbers::Marks;
use crate::formats::text::closest;
use crate::model::{Fault, limits};

/// All that was found wrong or doubtful so far.
#[derive(Default)]
pub(super) struct Findings {
    pub faults: RefCell<Vec<Fault>>,
    pub warnings: RefCell<Vec<String>>,
}

pub(super) struct Table<'a> {
    sheet: &'a Sheet,
    pub header: Vec<String>,
    pub headings: Vec<Option<Heading>>,
    /// The rows of data, each with its number as a spreadsheet shows it.
    pub body: Vec<&'a (usize, Vec<String>)>,
    pub marks: Marks,
    findings: &'a Findings,
}

impl<'a> Table<'a> {
    pub fn new(sheet: &'a Sheet, layout: Layout, findings: &'a Findings) -> Result<Self, Fault> {
        let known = |cells: &[String]| cells.iter().filter(|cell| layout.heading(cell).is_some()).count();
        let candidates = sheet.rows.iter().take(HEADER_WITHIN).map(|(_, cells)| known(cells)).enumerate();
        let Some((at, _)) =
            candidates.filter(|&(_, known)| known > 0).min_by_key(|&(_, known)| usize::MAX - known)
        else {
            let names: Vec<&str> = layout.own_names().collect();
            let problem =
                if sheet.rows.is_empty() { "the table is empty" } else { "no row names the columns" };
            return Err(sheet.locate(
                Fault::new(
                    problem,
                    format!("Begin with a header row, using these names: {}", names.join(", ")),
                ),
                "",
            ));
        };
        let (typed, mut body) = (&sheet.rows[at].1, &sheet.rows[at + 1..]);
        let completed = body.first().and_then(|(_, cells)| with_units(layout, typed, cells));
        body = &body[usize::from(completed.is_some())..];
        let header = completed.unwrap_or_else(|| typed.clone());
        if body.len() > limits::TABLE_ROWS {
            return Err(sheet.locate(
                Fault::new(
                    format!("the table has more than {} rows", limits::TABLE_ROWS),
                    "Split it into regions",
                ),
                "",
            ));
        }
        let headings = header.iter().map(|cell| layout.heading(cell)).collect();
        let body = body.iter().filter(|(_, cells)| cells != typed && !is_ruled_line(cells)).collect();
        let mut table = Self { sheet, header, headings, body, marks: Marks::of(sheet), findings };
        table.vet_header(layout, sheet.rows[at].0);
        table.drop_totals();
        Ok(table)
    }

    fn drop_totals(&mut self) {
        let mut data = Vec::new();
        for &row @ (number, cells) in &self.body {
            if is_total(&self.headings, cells, &data) {
                self.warn(&format!("row {number} holds totals, so it is not planned"));
            } else {
                data.push(row);
            }
        }
        self.body = data;
    }

    fn vet_header(&mut self, layout: Layout, row: usize) {
        let all = self.headings.clone();
        for (index, (typed, heading)) in self.header.iter().zip(&all).enumerate() {
            let fault = |problem: String, remedy: &str| {
                self.fault(Fault::new(problem, remedy), &format!("row {row}, column {typed}"))
            };
            let Some(heading) = heading else {
                let missing = layout.own_names().filter(|&name| !self.has(name));
                match closest(&typed.replace(' ', "_"), missing) {
                    Some(meant) => self.warn(&format!(
                        "the column \"{typed}\" is not used for planning; if it means {meant}, rename it"
                    )),
                    None if layout != Layout::Customers && !typed.is_empty() => {
                        self.warn(&format!("the column \"{typed}\" is not used"))
                    }
                    None => {}
                }
                continue;
            };
            let is_rival = |other: &Heading| {
                other.column == heading.column && (!is_measured(other.column) || other.unit == heading.unit)
            };
            let rivals = || {
                all.iter()
                    .enumerate()
                    .filter(|&(other, _)| other != index)
                    .filter_map(|(at, other)| Some((at, other.as_ref().filter(|o| is_rival(o))?)))
            };
            if !heading.is_own_name && rivals().any(|(_, other)| other.is_own_name) {
                self.headings[index] = None;
            } else if let Some((first, _)) =
                rivals().find(|&(at, other)| at < index && other.is_own_name == heading.is_own_name)
            {
                fault(
                    format!("this and the column \"{}\" both mean {}", self.header[first], heading.column),
                    "Rename or remove one",
                );
            } else if has_units(heading.column)
                && !heading.unit.is_empty()
                && unit_size(heading.column, &heading.unit).is_none()
            {
                fault(
                    format!("the unit \"{}\" is not known", heading.unit),
                    "Use one such as min, h, km, m or t",
                );
            }
        }
    }

    pub fn fault(&self, fault: Fault, place: &str) {
        self.findings.faults.borrow_mut().push(self.sheet.locate(fault, place));
    }

    pub fn warn(&self, message: &str) {
        let (mut warnings, warning) =
            (self.findings.warnings.borrow_mut(), format!("{}: {message}", self.sheet.title()));
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }

    pub fn has_warned(&self, message: &str) -> bool {
        let beginning = format!("{}: {message}", self.sheet.title());
        self.findings.warnings.borrow().iter().any(|warning| warning.starts_with(&beginning))
    }

    pub fn index_of(&self, column: &str) -> Option<usize> {
        self.headings
            .iter()
            .position(|heading| heading.as_ref().is_some_and(|heading| heading.column == column))
    }

    pub fn has(&self, column: &str) -> bool {
        self.index_of(column).is_some()
    }

    /// The names of the measures that a load column comes in.
    pub fn measures(&self, column: &str) -> impl Iterator<Item = &str> {
        self.headings
            .iter()
            .flatten()
            .filter(move |heading| heading.column == column)
            .map(|heading| &*heading.unit)
    }
}
