//! Files in and out: one reader or writer a file.

mod benchmarks;
pub(crate) mod demo;
mod geojson;
mod input;
mod matrix;
mod output;
mod plan_file;
mod save;
mod settings;
mod sol;
mod style;
mod summary;
mod tables;
mod text;
mod zones;

pub(crate) use input::{Document, StandIns, read_problem};
pub(crate) use matrix::write_matrix;
pub use output::Format;
pub(crate) use output::Output;
pub(crate) use plan_file::read_plan;
pub(crate) use save::{check_writable, save};
pub(crate) use settings::parse_time_limit;
pub(crate) use style::{CREDIT, route_colour};
pub(crate) use summary::{headline, summary};
pub(crate) use tables::{parse_place, read_points};
pub(crate) use text::{counted, printable};
