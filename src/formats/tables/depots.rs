//! The depot table, and depots among the customers.

use super::cells::{OrderType, parse_number};
use super::customers::order_type;
use super::days::Calendar;
use super::places::read_place;
use super::row::Row;
use super::table::{Findings, Table};
use super::vocabulary::{VOCABULARY, words};
use super::windows::read_windows;
use crate::model::{Depot, Place};

/// Two points within these many metres are one yard.
const ONE_YARD: f64 = 50.0;

pub(super) fn depot_ids(table: &Table) -> Vec<String> {
    table.ids(&table.rows(), |row| row.text("name").map_or_else(|| row.position.to_string(), str::to_owned))
}

pub(super) fn read_depots(table: &Table, ids: Vec<String>, calendar: Calendar) -> Vec<Depot> {
    let depot = |(row, id): (&Row, String)| Depot {
        id,
        name: row.raw("name").to_owned(),
        place: read_place(row),
        hours: row
            .read("hours", |text| calendar.windows(text))
            .unwrap_or_else(|| read_windows(row, calendar)),
    };
    table.rows().iter().zip(ids).map(depot).collect()
}

/// The places of a table, with no word of what is wrong with them.
pub(super) fn places_in(table: &Table) -> Vec<Place> {
    let findings = Findings::default();
    Table { findings: &findings, ..table.clone() }.rows().iter().map(read_place).collect()
}

/// Moves the rows that are depots out of the customers. They are the depots if no others are `given`.
pub(super) fn take_depot_rows<'a>(
    customers: &mut Table<'a>,
    given: &[Place],
) -> (Option<Table<'a>>, Option<String>) {
    let rows = customers.rows();
    let is_called_depot =
        |row: &Row| ["id", "name"].iter().any(|column| VOCABULARY.says(row.raw(column), "depot"));
    let mentions_depot = |row: &Row| words(row.raw("name")).iter().any(|word| word == "depot");
    let is_idle = |row: &Row| {
        let loads = || ["demand", "pickup"].into_iter().flat_map(|column| customers.indices(column));
        let is_named = |other: &Row| {
            ["from", "visit_after"]
                .iter()
                .any(|column| other.list(column).iter().any(|id| id == row.raw("id")))
        };
        let is_empty = |row: &Row| {
            loads().all(|index| row.filled(index).is_none_or(|cell| parse_number(cell) == Some(0.0)))
        };
        is_empty(row) && !rows.iter().any(is_named) && (is_called_depot(row) || !rows.iter().all(is_empty))
    };
    let is_marked = |row: &Row| order_type(row) == OrderType::Depot;
    let is_at_an_end = |row: &Row| row.position == 1 || row.position == rows.len() && !given.is_empty();
    let seems_one = |row: &Row| {
        is_at_an_end(row)
            && rows.len() > 1
            && (is_called_depot(row) || mentions_depot(row) || row.raw("id") == "0")
            && is_idle(row)
    };
    let suspects: Vec<(usize, bool, bool)> = rows
        .iter()
        .filter(|row| is_marked(row) || seems_one(row))
        .map(|row| (row.number, is_marked(row), row.raw("id") != "0"))
        .collect();
    if suspects.is_empty() {
        return (None, None);
    }
    let mut own = customers.clone();
    own.body.retain(|(number, _)| suspects.iter().any(|(suspect, ..)| suspect == number));
    let mut taken = Vec::new();
    for (&(number, is_marked, is_named), place) in suspects.iter().zip(places_in(&own)) {
        let is_given = given.iter().any(|depot| is_same_place(depot, &place));
        if is_named && !is_marked && !is_given && !given.is_empty() {
            customers.warn(&format!("row {number} looks like a depot, but is planned as a stop, since the depot is elsewhere. If it is none, take it out"));
        } else if is_marked && !is_given && !given.is_empty() {
            customers.warn(&format!(
                "row {number} is a depot, but is not used, since the depot is given elsewhere"
            ));
        }
        taken.extend((is_marked || is_given || given.is_empty()).then_some(number));
    }
    customers.body.retain(|(number, _)| !taken.contains(number));
    let note =
        taken.first().map(|number| format!("{}: row {number} is a depot, not a customer", customers.title()));
    (given.is_empty().then_some(own), note)
}

fn is_same_place(one: &Place, other: &Place) -> bool {
    match (one.lat_lon().zip(other.lat_lon()), one.point.zip(other.point)) {
        (Some((one, other)), _) => one.metres_to(other) <= ONE_YARD,
        // `--depot 3,4` is x and y on a plane.
        (None, Some((own, its))) => one.lat_lon().map_or(own.xy(), Into::into) == its.xy(),
        (None, None) => {
            one.address.is_some()
                && one.address.as_ref().map(ToString::to_string)
                    == other.address.as_ref().map(ToString::to_string)
        }
    }
}
