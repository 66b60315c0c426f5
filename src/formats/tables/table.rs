//! A sheet with its header understood and its rows of data found. It collects every fault on the way.

use std::cell::{Cell, RefCell};

use itertools::Itertools;

use super::Sheet;
use super::cells::{Marks, is_blank};
use super::columns::{
    Basis, Declared, Evidence, Heading, Layout, Sample, Title, choose, find_header, has_units, line_to_add,
    unit_size,
};
use super::margins::{begins_with_total, is_ruled_line, is_total, with_units};
use crate::model::{Error, Fault, LatLon, limits};

/// Totals with no label are looked for among this many last rows.
const FOOTER_ROWS: usize = 3;
const MOST_PASSED_OVER: usize = 10;

/// All that was found wrong or doubtful so far.
#[derive(Default)]
pub(super) struct Findings {
    pub faults: RefCell<Vec<Fault>>,
    pub warnings: RefCell<Vec<String>>,
}

impl Findings {
    /// `read`, unless something was found wrong.
    pub fn conclude<T>(&self, read: T, warnings: &mut Vec<String>) -> Result<T, Error> {
        warnings.extend(self.warnings.take());
        let faults = self.faults.take();
        if faults.is_empty() { Ok(read) } else { Err(Error::Input(faults)) }
    }
}

/// A row's number as a spreadsheet shows it, and its cells.
pub(super) type Line = (usize, Vec<String>);

/// The units of a load column, each empty if it is not stated.
#[derive(Clone, Debug, Default)]
pub(super) struct Counting {
    /// Of a bare number.
    pub written_in: String,
    /// Of the vehicles' capacity.
    pub wanted_in: String,
}

#[derive(Clone)]
pub(super) struct Table<'a> {
    pub sheet: &'a Sheet,
    pub layout: Layout,
    pub header: Vec<String>,
    pub titles: Vec<Title>,
    pub headings: Vec<Option<Heading>>,
    pub countings: Vec<Counting>,
    /// The columns that the planner has spoken of, in the order of that.
    pub declared: Vec<usize>,
    /// Good readings that lost to another column.
    pub rivals: Vec<(usize, Heading)>,
    /// Titles that name something that their cells are not.
    pub misnamed: Vec<(usize, Heading)>,
    pub body: Vec<Line>,
    pub marks: Marks,
    /// Where a short plus code is counted from.
    pub near: Option<LatLon>,
    /// How many cells of each column could not be read.
    pub passed_over: Vec<Cell<usize>>,
    pub findings: &'a Findings,
}

impl<'a> Table<'a> {
    pub fn new(
        sheet: &'a Sheet,
        layout: Layout,
        declared: &Declared,
        findings: &'a Findings,
    ) -> Result<Self, Fault> {
        let refuse = |problem: &str, remedy: &str| Err(sheet.locate(Fault::new(problem, remedy), ""));
        let Some(at) = find_header(&sheet.rows, layout, declared) else {
            let problem =
                if sheet.rows.is_empty() { "the table is empty" } else { "no row names the columns" };
            return refuse(
                problem,
                &format!("Begin with a header row, using these names: {}", layout.own_names().join(", ")),
            );
        };
        let (typed, mut body) = (&sheet.rows[at].1, &sheet.rows[at + 1..]);
        let completed = body.first().and_then(|(_, cells)| with_units(layout, typed, cells));
        body = &body[usize::from(completed.is_some())..];
        let mut header = completed.unwrap_or_else(|| typed.clone());
        if sheet.is_a_grid {
            header.resize(
                body.iter().map(|(_, cells)| cells.len()).fold(header.len(), usize::max),
                String::new(),
            );
        }
        if body.len() > limits::TABLE_ROWS {
            return refuse(
                &format!("the table has more than {} rows", limits::TABLE_ROWS),
                "Split it into regions",
            );
        }
        let body: Vec<Line> =
            body.iter().filter(|(_, cells)| cells != typed && !is_ruled_line(cells)).cloned().collect();
        let titles: Vec<Title> = header.iter().map(|title| Title::new(title)).collect();
        let (meanings, declared) = declared.apply(layout, &header);
        let choice = choose(layout, &evidence(&header, &titles, &body), &meanings);
        let mut table = Self {
            countings: vec![Counting::default(); header.len()],
            passed_over: vec![Cell::new(0); header.len()],
            headings: choice.headings,
            rivals: choice.rivals,
            misnamed: choice.misnamed,
            marks: Marks::of(sheet),
            near: None,
            sheet,
            layout,
            header,
            titles,
            declared,
            body,
            findings,
        };
        table.vet_header(sheet.rows[at].0);
        table.drop_totals();
        Ok(table)
    }

    fn drop_totals(&mut self) {
        let mut data = Vec::new();
        let count = self.body.len();
        for (at, row) in std::mem::take(&mut self.body).into_iter().enumerate() {
            if is_total(&self.headings, &row.1, &data, at + FOOTER_ROWS >= count) {
                self.warn(&format!("row {} holds totals, so it is not planned", row.0));
            } else {
                data.push(row);
            }
        }
        self.body = data;
    }

    fn vet_header(&self, row: usize) {
        let fault = |index: usize, problem: String, remedy: &str| {
            self.fault(Fault::new(problem, remedy), &format!("row {row}, column {}", self.header[index]))
        };
        for (index, heading) in self.rivals.iter().filter(|(_, heading)| heading.basis == Basis::OwnName) {
            let is_twin = |&other: &usize| {
                self.headings[other].as_ref() == Some(heading) && !self.titles[*index].has("billing")
            };
            if let Some(first) = self.indices(heading.column).find(is_twin) {
                let problem =
                    format!("this and the column \"{}\" both mean {}", self.header[first], heading.column);
                let line = line_to_add(&[(heading.column, vec![format!("column {}", first + 1)])]);
                fault(*index, problem, &format!("Rename or remove one. To use the other one, {line}"));
            }
        }
        for (index, heading) in self.read_columns() {
            if has_units(heading.column)
                && !heading.unit.is_empty()
                && unit_size(heading.column, &heading.unit).is_none()
            {
                fault(
                    index,
                    format!("the unit \"{}\" is not known", heading.unit),
                    "Use one such as min, h, km, m or t",
                );
            }
        }
    }

    pub fn title(&self) -> String {
        self.sheet.title()
    }

    pub fn fault(&self, fault: Fault, place: &str) {
        self.findings.faults.borrow_mut().push(self.sheet.locate(fault, place));
    }

    pub fn warn(&self, message: &str) {
        let (mut warnings, warning) =
            (self.findings.warnings.borrow_mut(), format!("{}: {message}", self.title()));
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }

    /// Warns of a cell that is passed over, unless a column has so many that more would bury the other warnings.
    pub fn pass_over(&self, index: usize, message: &str) {
        let count = self.passed_over[index].replace(self.passed_over[index].get() + 1);
        if count < MOST_PASSED_OVER {
            self.warn(message);
        } else if count == MOST_PASSED_OVER {
            self.warn(&format!(
                "more cells under \"{}\" cannot be used, and are only carried",
                self.handle(index)
            ));
        }
    }

    pub fn has_warned(&self, message: &str) -> bool {
        let beginning = format!("{}: {message}", self.title());
        self.findings.warnings.borrow().iter().any(|warning| warning.starts_with(&beginning))
    }

    pub fn read_columns(&self) -> impl Iterator<Item = (usize, &Heading)> {
        self.headings.iter().enumerate().filter_map(|(index, heading)| Some((index, heading.as_ref()?)))
    }

    /// Each title with what it is read as.
    pub fn guessed_columns(&self) -> Vec<(String, String)> {
        let guessed = self.read_columns().filter(|(_, heading)| heading.basis == Basis::Guess);
        guessed.map(|(index, heading)| (self.handle(index), heading.column.to_owned())).collect()
    }

    /// The columns that are neither read nor declared to be carried, and that hold something.
    pub fn unexplained(&self) -> impl Iterator<Item = usize> {
        let is_open = |index: &usize| self.headings[*index].is_none() && !self.declared.contains(index);
        (0..self.header.len()).filter(is_open).filter(|&index| !self.sample(index).is_empty())
    }

    /// The columns that are read as `column`: in the order declared, or else from left to right.
    pub fn indices(&self, column: &str) -> impl Iterator<Item = usize> {
        let is_it = move |index: &usize| {
            self.headings[*index].as_ref().is_some_and(|heading| heading.column == column)
        };
        let others = (0..self.header.len()).filter(is_it).filter(|index| !self.declared.contains(index));
        self.declared.iter().copied().filter(is_it).chain(others)
    }

    pub fn index_of(&self, column: &str) -> Option<usize> {
        self.indices(column).next()
    }

    pub fn has(&self, column: &str) -> bool {
        self.index_of(column).is_some()
    }

    /// Whether some row has a cell for it.
    pub fn fills(&self, column: &str) -> bool {
        self.indices(column).any(|index| !self.sample(index).is_empty())
    }

    pub fn basis(&self, index: usize) -> Option<Basis> {
        self.headings[index].as_ref().map(|heading| heading.basis)
    }

    pub fn sample(&self, index: usize) -> Sample<'_> {
        Sample::of(self.body.iter(), index)
    }

    /// Every filled cell of some columns.
    pub fn cells<'t>(&'t self, indices: &'t [usize]) -> impl Iterator<Item = &'t str> {
        let all =
            self.body.iter().flat_map(move |(_, cells)| indices.iter().filter_map(|&index| cells.get(index)));
        all.map(String::as_str).filter(|cell| !is_blank(cell))
    }

    /// What to call a column in `[columns]`: its title, if that tells it from the others.
    pub fn handle(&self, index: usize) -> String {
        let title = &self.header[index];
        let is_telling =
            !title.is_empty() && self.header.iter().position(|other| other == title) == Some(index);
        if is_telling { title.clone() } else { format!("column {}", index + 1) }
    }

    /// Replaces each filled cell of a column for which `restate` has another spelling.
    pub fn restate(&mut self, index: usize, restate: impl Fn(&str) -> Option<String>) {
        for cell in
            self.body.iter_mut().filter_map(|(_, cells)| cells.get_mut(index)).filter(|cell| !is_blank(cell))
        {
            *cell = restate(cell).unwrap_or_else(|| std::mem::take(cell));
        }
    }

    /// The names of the measures that a load column comes in.
    pub fn measures(&self, column: &str) -> impl Iterator<Item = &str> {
        self.read_columns()
            .filter(move |(_, heading)| heading.column == column)
            .map(|(_, heading)| &*heading.unit)
    }
}

fn evidence<'a>(header: &'a [String], titles: &'a [Title], body: &'a [Line]) -> Vec<Evidence<'a>> {
    // Totals and footnotes are unlike the rows above them.
    let is_data = |(_, cells): &&Line| !begins_with_total(cells) && (cells.len() > 1 || header.len() < 3);
    let data: Vec<&Line> = Some(body.iter().filter(is_data).collect::<Vec<_>>())
        .filter(|data| !data.is_empty())
        .unwrap_or_else(|| body.iter().collect());
    let column = |(index, (typed, title)): (usize, (&'a String, &'a Title))| {
        let cells = || data.iter().map(|(_, cells)| cells.get(index).filter(|cell| !is_blank(cell)));
        let is_key = cells().all(|cell| cell.is_some()) && cells().all_unique();
        Evidence { typed, title, cells: Sample::of(data.iter().copied(), index), is_key }
    };
    header.iter().zip(titles).enumerate().map(column).collect()
}
