//! Files in and out: one reader or writer a file.

mod benchmarks;
mod comparison;
pub(crate) mod demo;
mod diagnosis;
mod geojson;
mod gpx;
mod html;
mod input;
mod listing;
mod matrix;
mod output;
mod plan_file;
mod save;
mod settings;
mod sol;
mod stop_list;
mod style;
mod summary;
mod tables;
mod text;
mod vroom;
mod zones;

pub(crate) use comparison::{ComparisonFormat, Standing, standings};
pub(crate) use diagnosis::{drivers_table, outlook_lines, route_title, tightest_stops};
pub(crate) use input::{Document, StandIns, read_problem};
pub(crate) use listing::{ListedRoute, ListedStop, Listing, read_listing};
pub(crate) use matrix::write_matrix;
pub use output::Format;
pub(crate) use output::Output;
pub(crate) use plan_file::read_plan;
pub(crate) use save::{check_writable, save};
pub(crate) use settings::parse_time_limit;
pub(crate) use style::{CREDIT, Scenery, route_colour};
pub(crate) use summary::{aligned, headline, summary};
pub(crate) use tables::{parse_place, read_points};
pub(crate) use text::{counted, printable};
