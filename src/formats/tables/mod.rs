//! The customer, vehicle and depot tables, as planners really keep them.

mod account;
mod amounts;
mod assemble;
mod breaks;
mod cells;
mod clocks;
mod columns;
mod csv;
mod customers;
mod days;
mod depots;
mod done;
mod doubts;
mod files;
mod form;
mod known;
mod links;
mod loads;
mod margins;
mod orders;
mod period;
mod places;
mod points;
mod prepare;
mod reading;
mod routes;
mod row;
mod sheet;
mod strays;
mod table;
mod vehicles;
mod vocabulary;
mod windows;
mod workbook;

pub(super) use assemble::read_tables;
pub(crate) use breaks::order_breaks;
pub(crate) use cells::parse_duration;
pub(super) use cells::{parse_number, parse_opening};
pub(crate) use columns::{CARRY, Declared, is_phone_column};
pub(super) use csv::read_csv;
pub(crate) use days::Calendar;
pub(crate) use done::{Moment, Report, parse_moment, read_reports};
pub(crate) use files::{TABLE_ENDINGS, read_points};
pub(super) use files::{holds_a_problem_table, read_sheet, read_sheets};
pub(crate) use form::{
    VEHICLE_FIELDS, order_cell, order_fields, point_cell, set_order_cell, set_vehicle_cell, vehicle_cell,
};
pub(crate) use known::{KNOWN_PLACES, add_known_place, read_known_places};
pub(crate) use places::parse_place;
pub(super) use points::read_geojson;
pub(crate) use reading::{ColumnReading, declare_columns, redeclare};
pub(super) use routes::read_route_table;
pub(super) use sheet::{Sheet, Sheets};
pub(crate) use vehicles::usual_rates;
pub(crate) use workbook::is_workbook;
