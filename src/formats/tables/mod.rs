//! The customer, vehicle and depot tables, as planners really keep them.

mod assemble;
mod breaks;
mod columns;
mod csv;
mod customers;
mod days;
mod depots;
mod files;
mod links;
mod lookalikes;
mod margins;
mod numbers;
mod places;
mod points;
mod routes;
mod row;
mod sheet;
mod table;
mod times;
mod vehicles;
mod workbook;

pub(super) use assemble::read_tables;
pub(super) use csv::read_csv;
pub(super) use days::Calendar;
pub(crate) use files::read_points;
pub(super) use files::{holds_a_problem_table, read_sheet, read_sheets};
pub(super) use numbers::parse_number;
pub(crate) use places::parse_place;
pub(super) use points::read_geojson;
pub(super) use routes::read_route_table;
pub(super) use sheet::{Sheet, Sheets};
pub(super) use times::parse_duration;
pub(super) use times::parse_opening;
pub(super) use workbook::is_workbook;
