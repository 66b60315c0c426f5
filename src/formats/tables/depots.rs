//! The depot table.

use super::days::Calendar;
use super::places::read_place;
use super::row::Row;
use super::table::Table;
use crate::model::Depot;

pub(super) fn depot_ids(table: &Table) -> Vec<String> {
    table.ids(&table.rows(), |row| row.text("name").map_or_else(|| row.position.to_string(), str::to_owned))
}

pub(super) fn read_depots(table: &Table, ids: Vec<String>, calendar: Calendar) -> Vec<Depot> {
    let depot = |(row, id): (&Row, String)| Depot {
        id,
        name: row.raw("name").to_owned(),
        place: read_place(row),
        hours: row.read("hours", |text| calendar.windows(text)).unwrap_or_default(),
    };
    table.rows().iter().zip(ids).map(depot).collect()
}
