//! The customer, vehicle and depot tables, as planners really keep them.

mod assemble;
mod columns;
mod csv;
mod customers;
mod days;
mod depots;
mod numbers;
mod places;
mod row;
mod sheet;
mod times;
mod vehicles;

pub(super) use assemble::{Sheets, read_tables};
pub(super) use csv::read_csv;
pub(super) use numbers::parse_number;
pub(crate) use places::{parse_place, read_points};
pub(super) use sheet::Sheet;
pub(super) use times::parse_duration;
