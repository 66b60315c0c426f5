//! Files in and out: one reader or writer a file.

mod benchmarks;
mod changes;
mod comparison;
mod csv_output;
pub(crate) mod demo;
mod diagnosis;
mod document;
mod excerpt;
mod geojson;
mod gpx;
mod guard;
mod html;
mod input;
mod listing;
mod listing_file;
mod matrix;
mod memory;
mod naming;
mod output;
mod plan_file;
mod remarks;
mod save;
mod settings;
mod sol;
mod stop_list;
mod style;
mod summary;
mod tables;
mod text;
mod traffic;
mod vroom;
mod workbook;
mod zones;

pub(crate) use changes::{changes_in_brief, changes_in_full, state_of_the_day};
pub(crate) use comparison::{ComparisonFormat, Standing, standings};
pub(crate) use diagnosis::{
    days_without_break, drivers_table, late_stops, outlook_lines, roads_used, route_title, split_orders,
    tightest_stops,
};
pub(crate) use document::{Document, StandIns};
pub(crate) use guard::{Writing, may_hold_vroom_failure};
pub(crate) use input::{read_piped, read_problem};
pub(crate) use listing::{ListedRoute, ListedStop, Listing};
pub(crate) use listing_file::read_listing;
pub(crate) use matrix::write_matrix;
pub(crate) use memory::check_memory;
pub use output::Format;
pub(crate) use output::Output;
pub(crate) use plan_file::{origin_of_plan, read_plan};
pub(crate) use remarks::{door, part_number, particulars, ties};
pub(crate) use save::{check_writable, folder_of, save};
pub(crate) use settings::parse_time_limit;
pub(crate) use style::{CREDIT, Scenery, route_colour};
pub(crate) use summary::{cost_parts, headline, summary};
pub(crate) use tables::{
    CARRY, Calendar, ColumnReading, Declared, KNOWN_PLACES, Moment, Report, TABLE_ENDINGS, VEHICLE_FIELDS,
    add_known_place, declare_columns, is_phone_column, is_workbook, order_breaks, order_cell, order_fields,
    parse_duration, parse_moment, parse_place, point_cell, read_known_places, read_points, read_reports,
    redeclare, set_order_cell, set_vehicle_cell, usual_rates, vehicle_cell,
};
pub(crate) use text::{aligned, counted, printable, read_all};
pub(crate) use vroom::answer as vroom_answer;
