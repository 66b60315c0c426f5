//! Forms, each of which makes one piece of news.

use super::TextLine;
use crate::formats::{VEHICLE_FIELDS, order_cell, order_fields, vehicle_cell};
use crate::model::{Customer, Field, Problem, Status, Vehicle};
use crate::planner::{News, Typed};
use crate::tui::action::{Action, turned};

const FOLLOW: &str = "follow the clock";
const OUTCOMES: [(&str, Status); 3] =
    [("done", Status::Done), ("failed", Status::Failed), ("try again", Status::Ahead)];

#[derive(Clone, Debug)]
enum Purpose {
    Add,
    Order(String),
    Hours(String),
    Now,
    Left(String),
    Late(String),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Entry {
    pub label: String,
    pub hint: &'static str,
    pub line: TextLine,
    /// If there are any, one is picked, and nothing is typed.
    pub options: Vec<&'static str>,
    pub picked: usize,
    field: Option<Field>,
    given: String,
}

#[derive(Clone, Debug)]
pub(crate) struct Form {
    purpose: Purpose,
    pub title: String,
    pub entries: Vec<Entry>,
    pub chosen: usize,
    /// It stays open until its news has been taken in, so that a refusal loses nothing.
    pub sent: Option<News>,
    pub complaint: Option<String>,
    /// The last key was an Esc that would have lost something.
    pub is_closing: bool,
}

impl Entry {
    fn new(label: &str, hint: &'static str, line: TextLine) -> Self {
        Self { label: label.to_owned(), hint, given: line.text().to_owned(), line, ..Self::default() }
    }

    fn of(problem: &Problem, field: Field, line: TextLine) -> Self {
        let entry = Self::new(&field.title(problem), field.hint(), line);
        Self { field: Some(field), ..entry }
    }

    fn among(label: &str, hint: &'static str, options: &[&'static str]) -> Self {
        Self { options: options.to_vec(), ..Self::new(label, hint, TextLine::default()) }
    }
}

impl Form {
    fn new(purpose: Purpose, title: String, entries: Vec<Entry>) -> Self {
        Self { purpose, title, entries, chosen: 0, sent: None, complaint: None, is_closing: false }
    }

    pub fn for_new_order(problem: &Problem) -> Self {
        let blank = problem.blank_order();
        let entry = |field: Field| {
            let line = TextLine::suggesting(&order_cell(problem, &blank, &field));
            Entry::of(problem, field, line)
        };
        let id = Entry::new(
            "Id",
            "If the table gains a row with this id, that is the same order",
            TextLine::suggesting(&blank.id),
        );
        Self::new(
            Purpose::Add,
            "Add an order".to_owned(),
            order_fields(problem).into_iter().map(entry).chain([id]).collect(),
        )
    }

    pub fn for_order(problem: &Problem, order: &Customer) -> Self {
        let is_source = problem
            .customers
            .iter()
            .filter_map(|row| row.from)
            .any(|id| problem.customers[id].id == order.id);
        let entry = |field: Field| {
            let line = TextLine::new(&order_cell(problem, order, &field));
            let hint = match field {
                Field::Demand(_) if order.from.is_some() => "Brought from where this shipment is collected",
                Field::Demand(_) if is_source => {
                    "Brought from the depot. A shipment's amount stands at its delivery"
                }
                _ => field.hint(),
            };
            Entry { hint, ..Entry::of(problem, field, line) }
        };
        let entries = order_fields(problem).into_iter().map(entry).collect();
        Self::new(Purpose::Order(order.id.clone()), format!("Change {}", order.label()), entries)
    }

    pub fn for_hours(problem: &Problem, vehicle: &Vehicle) -> Self {
        let entry = |field: Field| {
            let line = TextLine::suggesting(&vehicle_cell(problem, vehicle, &field));
            Entry::of(problem, field, line)
        };
        Self::new(
            Purpose::Hours(vehicle.id.clone()),
            format!("The hours of {}", vehicle.id),
            VEHICLE_FIELDS.map(entry).into(),
        )
    }

    pub fn for_now(time: &str, follows: bool) -> Self {
        let mut entries = vec![
            Entry::among(
                "Now",
                "Type a time, or f to follow the clock. What began before it counts as done",
                &["stay at this time", FOLLOW],
            ),
            Entry::new(
                "Time",
                "What began before it counts as done, and stays as it was",
                TextLine::suggesting(time),
            ),
        ];
        entries[0].picked = follows.into();
        Self::new(Purpose::Now, "What time is it?".to_owned(), entries)
    }

    pub fn for_outcome(order: &Customer, time: &str) -> Self {
        let entries = vec![
            Entry::among(
                "Outcome",
                "A first letter picks. The goods of a failed stop stay on board",
                &OUTCOMES.map(|own| own.0),
            ),
            Entry::new(
                "Left at",
                "When the driver left. The rest of the route follows from it",
                TextLine::suggesting(time),
            ),
        ];
        Self::new(Purpose::Left(order.id.clone()), format!("How did {} go?", order.label()), entries)
    }

    pub fn for_delay(vehicle: &Vehicle) -> Self {
        let entry = Entry::new(
            "Late by",
            "How much later than now planned its next stop begins: minutes, or as in 1h30",
            TextLine::suggesting("15"),
        );
        Self::new(Purpose::Late(vehicle.id.clone()), format!("{} is late", vehicle.id), vec![entry])
    }

    pub fn is_touched(&self) -> bool {
        self.entries.iter().any(|entry| entry.line.text() != entry.given)
    }

    /// Among options, a first letter picks, and a figure begins the time below.
    pub fn act(&mut self, action: Action) {
        (self.complaint, self.is_closing) = (None, false);
        let (count, entry) = (self.entries.len(), &mut self.entries[self.chosen]);
        match action {
            Action::Step(by) => self.chosen = turned(self.chosen, by.signum(), count),
            _ if entry.options.is_empty() => drop(entry.line.act(action)),
            Action::Shift(by) => entry.picked = turned(entry.picked, by, entry.options.len()),
            Action::Type(figure) if figure.is_ascii_digit() => {
                self.chosen += 1;
                entry.picked *= usize::from(!matches!(self.purpose, Purpose::Now));
                self.act(action);
            }
            Action::Type(letter) => {
                entry.picked =
                    entry.options.iter().position(|own| own.starts_with(letter)).unwrap_or(entry.picked)
            }
            _ => {}
        }
    }

    /// Goes to the entry that the complaint names.
    pub fn refuse(&mut self, complaint: String) {
        let named =
            self.entries.iter().position(|entry| complaint.starts_with(&format!("{}: ", entry.label)));
        (self.chosen, self.sent, self.complaint) = (named.unwrap_or(self.chosen), None, Some(complaint));
    }

    /// For the form of the time, whether to follow the clock.
    pub fn follows_clock(&self) -> Option<bool> {
        matches!(self.purpose, Purpose::Now)
            .then(|| self.entries[0].options[self.entries[0].picked] == FOLLOW)
    }

    fn typed(&self, is_wanted: impl Fn(&Entry) -> bool) -> Typed {
        let wanted = self.entries.iter().filter(|entry| is_wanted(entry));
        wanted.filter_map(|entry| Some((entry.field.clone()?, entry.line.text().to_owned()))).collect()
    }

    /// `None` if it changes nothing.
    pub fn news(&self) -> Option<News> {
        let last = self.entries.last()?.line.text().trim().to_owned();
        let changed =
            Some(self.typed(|entry| entry.line.text() != entry.given)).filter(|typed| !typed.is_empty());
        Some(match self.purpose.clone() {
            Purpose::Add => {
                News::Added { id: last, typed: self.typed(|entry| !entry.line.text().trim().is_empty()) }
            }
            Purpose::Order(id) => News::Changed { id, typed: changed? },
            Purpose::Hours(vehicle) => News::Hours { vehicle, typed: changed? },
            Purpose::Now => News::Now(last),
            Purpose::Left(id) => News::Left { id, time: last, status: OUTCOMES[self.entries[0].picked].1 },
            Purpose::Late(vehicle) => News::Late { vehicle, by: last },
        })
    }
}
