//! Plans delivery routes on OpenStreetMap streets, with no server and no network.
//!
//! The `milkrun` command does the same and has a dashboard; the manual is in `docs/`.
//!
//! ```
//! use milkrun::{Format, Objective, Options, Problem};
//!
//! let mut options = Options::default();
//! options.objective = Some(Objective::Fleet);
//! options.iterations = Some(2_000);
//!
//! let plan = Problem::load("fixtures/shipments", &options)?.solve()?;
//! assert!(plan.is_complete());
//! assert_eq!(plan.cost(), 60.0);
//!
//! println!("{plan}");
//! plan.write(Format::Geojson, std::io::stdout())?;
//! # Ok::<(), milkrun::Error>(())
//! ```
//!
//! | To | See |
//! |---|---|
//! | Build a problem in code, and read its routes, times and reasons | [`Problem::new`] |
//! | Watch the search, and cancel it | [`Problem::solve_watched`] |
//! | Change a plan during the day | [`Problem::replan`] |
//! | Get a matrix or a way from a map, or plan on a matrix | [`Roads`] |
//!
//! A program that wants no terminal can leave out the dashboard and its crates, with `default-features = false`.

#![warn(missing_docs)]
// Editing a plan is reached only through the dashboard.
#![cfg_attr(not(feature = "dashboard"), allow(dead_code, unused_imports))]

mod cli;
mod diagnose;
mod formats;
mod library;
mod model;
mod planner;
mod roads;
mod schedule;
mod solve;
#[cfg(feature = "dashboard")]
mod tui;

#[doc(hidden)]
pub use cli::{run_command_line, run_out_of_memory};
pub use formats::Format;
pub use library::*;
pub use model::{
    Balance, Error, Fault, Metric, Mode, Objective, Position, RoadKind, Rounding, Rule, Side, StopKind,
    StopSide,
};
pub use planner::Options;
pub use solve::Method;
