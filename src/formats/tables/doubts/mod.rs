//! Warns of each column that may hold a rule which the plan goes without, and says what would settle it.

mod loads;
mod times;

use itertools::Itertools;

use self::loads::warn_of_loads;
use self::times::warn_of_times;
use super::cells::{parse_number, split_date};
use super::columns::{Basis, Content, Layout, is_place, line_to_add};
use super::days::is_weekday;

use super::table::Table;
use super::vocabulary::{VOCABULARY, words};
use crate::formats::text::{closest, counted};

/// Times and dates under such titles are records, not rules.
const RECORDS: [&str; 6] = ["past", "billing", "money", "travel", "phone", "product"];
const MOST_NAMED: usize = 6;
/// Beyond these, a vehicle's weight or a stop's length is more likely in another unit.
const HEAVIEST_TONNES: f64 = 60.0;
const LONGEST_MINUTES: f64 = 180.0;

impl Table<'_> {
    fn advice(&self, column: &str, indices: &[usize]) -> String {
        line_to_add(&[(column, indices.iter().map(|&index| self.handle(index)).collect())])
    }

    fn quoted(&self, indices: &[usize]) -> String {
        indices.iter().take(MOST_NAMED).map(|&index| format!("\"{}\"", self.handle(index))).join(", ")
    }

    fn warn_unused(&self, index: usize, says: &str, column: &str) {
        let (title, advice) = (self.handle(index), self.advice(column, &[index]));
        self.warn(&format!("the column \"{title}\" is not used for planning; if it {says}, {advice}"));
    }

    fn is_record(&self, index: usize) -> bool {
        let title = &self.titles[index];
        RECORDS.iter().any(|idea| title.has(idea))
            || title.has("order") && !title.has("delivery") && !title.has("window")
    }
}

/// For vehicles and depots, where a column that is not read is likelier to be a rule than a note. `has_loads` if the customers have.
pub(super) fn warn_of_unused(table: &Table, has_loads: bool) {
    let lacks_capacity = has_loads && table.layout == Layout::Vehicles && !table.fills("capacity");
    for index in table.unexplained() {
        let cells = table.sample(index);
        let times = ["depart", "return_by", "window_start", "window_end"]
            .into_iter()
            .filter(|_| cells.is_surely(Content::Times));
        let by_cells = times.chain((lacks_capacity && cells.may_be(Content::Amounts)).then_some("capacity"));
        match misspelt(table, index)
            .into_iter()
            .chain(by_cells)
            .find(|&name| table.layout.column(name).is_some() && !table.has(name))
        {
            Some(meant) => table.warn_unused(index, &format!("means {meant}"), meant),
            None if table.layout == Layout::Vehicles && is_label(table, index) => {}
            None => table.warn(&format!(
                "the column \"{}\" is not used; to say that this is meant, {}",
                table.handle(index),
                table.advice("carry", &[index])
            )),
        }
    }
    let is_heavy = |&index: &usize| {
        table.sample(index).mostly(|cell| parse_number(cell) > Some(HEAVIEST_TONNES))
            && table.titles[index].load_unit().is_none()
    };
    if let Some(index) = table.index_of("weight").filter(|index| lacks_capacity && is_heavy(index)) {
        let (title, advice) = (table.handle(index), table.advice("capacity", &[index]));
        table.warn(&format!(
            "\"{title}\" was read as the vehicle's own weight in tonnes. If it is what it can carry, {advice}"
        ));
    }
}

/// Whether a column plainly says who drives a vehicle, or which one it is.
fn is_label(table: &Table, index: usize) -> bool {
    let (title, cells) = (&table.titles[index], table.sample(index));
    title.has("phone")
        || ["contact", "vehicle"].iter().any(|idea| title.has(idea)) && !cells.may_be(Content::Amounts)
}

/// A shop exports its cancelled orders with the rest.
fn warn_of_cancelled(table: &Table) {
    let rows = table.rows();
    let telling = |&index: &usize| table.titles[index].has("other") || table.titles[index].has("past");
    for index in table.unexplained().filter(telling) {
        let is_so_titled = words(&table.header[index]).iter().any(|word| VOCABULARY.says(word, "cancelled"));
        let is_cancelled = |cell: &str| {
            VOCABULARY.says(cell, "cancelled")
                || is_so_titled && !VOCABULARY.says(cell, "no") && parse_number(cell).is_none()
        };
        let numbers: Vec<usize> = rows
            .iter()
            .filter(|row| row.filled(index).is_some_and(is_cancelled))
            .map(|row| row.number)
            .collect();
        if !numbers.is_empty() {
            return table.warn(&format!(
                "by \"{}\", row {} may be cancelled, but is planned. Take it out, or {}",
                table.handle(index),
                numbers.iter().take(20).join(", "),
                table.advice("carry", &[index])
            ));
        }
    }
}

/// Route planners write service times in seconds as often as in minutes.
fn warn_of_seconds(table: &Table) {
    let is_bare = |&index: &usize| {
        table.headings[index].as_ref().is_some_and(|own| own.basis < Basis::OwnName && own.unit.is_empty())
    };
    let is_long =
        |&index: &usize| table.sample(index).mostly(|cell| parse_number(cell) >= Some(LONGEST_MINUTES));
    if let Some(index) = table.index_of("service").filter(is_bare).filter(is_long) {
        let (title, advice) = (table.handle(index), table.advice("service_s", &[index]));
        table.warn(&format!(
            "\"{title}\" was read as minutes, which makes stops of hours. If it is in seconds, {advice}"
        ));
    }
}

fn misspelt(table: &Table, index: usize) -> Option<&'static str> {
    let is_known = table.layout == Layout::Customers && table.titles[index].is_understood();
    let typed = table.header[index].replace(' ', "_");
    // A known word may be one letter from a column's name by chance, but hardly two of them.
    let may_be_slip = |name: &str| !is_known || name.contains('_') && !name.eq_ignore_ascii_case(&typed);
    closest(&typed, table.layout.own_names().filter(|&name| !table.has(name) && may_be_slip(name)))
}

pub(super) fn warn_of_doubts(customers: &Table, has_capacity: bool) {
    warn_of_cancelled(customers);
    warn_of_seconds(customers);
    let mut said = warn_of_times(customers);
    said.extend(has_capacity.then(|| warn_of_loads(customers, &said)).into_iter().flatten());
    for index in customers.unexplained().filter(|index| !said.contains(index)) {
        warn_of_column(customers, index);
    }
}

fn warn_of_column(table: &Table, index: usize) {
    let (title, cells) = (&table.titles[index], table.sample(index));
    let own_words = words(&table.header[index]);
    let hinted = table.layout.columns().find_map(|column| {
        let (hints, says) = column.hint.as_ref()?;
        let is_hinted = hints.split(' ').any(|word| own_words.iter().any(|own| own == word))
            && !table.has(column.name())
            && cells.may_be(column.holds);
        is_hinted.then_some((says, column.name()))
    });
    let is_rule = |column: &str| matches!(column, "address" | "lat" | "lon" | "service" | "pickup");
    let rival = table
        .rivals
        .iter()
        .find(|(own, heading)| *own == index && is_rule(heading.column))
        .map(|(_, heading)| heading.column);
    let rival = rival.and_then(|column| Some((column, table.index_of(column)?))).filter(|&(column, used)| {
        let is_settled = table.basis(used) == Some(Basis::Declared) || table.titles[used].has("shipping");
        !is_settled
            && !title.has("billing")
            && (!is_place(column) || title.has("shipping") || title.has("delivery") || title.has("pickup"))
    });
    let misnamed = table.misnamed.iter().find(|(own, heading)| *own == index && !table.has(heading.column));
    let day = |cell: &&str| split_date(cell).map(|(date, _)| date).ok_or_else(|| cell.to_lowercase());
    let days = || cells.0.iter().map(day).unique().count();
    let is_dated = cells.may_be(Content::Dates)
        || cells.mostly(is_weekday)
        || cells.mostly(|cell| cell.contains(['/', '.', '-', ' ']) && cell.len() < 20) && title.has("date");
    let names_day = ["date", "delivery", "deadline", "pickup"].iter().any(|idea| title.has(idea))
        && title.distance("", "date deadline pickup shipping time").is_some();
    if let Some((column, used)) = rival {
        table.warn_unused(index, &format!("is the {column}, and not \"{}\"", table.handle(used)), column);
    } else if is_dated && names_day && !table.is_record(index) && !table.has("days") && days() > 1 {
        table.warn(&format!(
            "the column \"{}\" has {}, but every row is planned for the same day. Keep one day's rows, or to plan each on its own day, {}",
            table.handle(index),
            counted(days(), "different date"),
            table.advice("days", &[index])
        ));
    } else if let Some((_, heading)) = misnamed {
        table.warn(&format!(
            "the column \"{}\" is only carried, since cells such as \"{}\" are no {}. To say that this is meant, {}",
            table.handle(index),
            cells.0[0].chars().take(40).collect::<String>(),
            heading.column,
            table.advice("carry", &[index])
        ));
    } else if let Some(meant) = misspelt(table, index) {
        table.warn_unused(index, &format!("means {meant}"), meant);
    } else if title.has("priority") && !table.has("priority") {
        table.warn_unused(index, "says who matters most, from 0 up to 100", "priority");
    } else if let Some((says, column)) = hinted {
        table.warn_unused(index, &format!("says {says}"), column);
    } else if title.has_word("buffer") {
        table.warn(&format!(
            "the column \"{}\" is not used for planning; if it says how long before a window closes to be there, set buffer in milkrun.toml",
            table.handle(index)
        ));
    }
}
