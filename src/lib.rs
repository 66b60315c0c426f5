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

#![warn(missing_docs)]

mod cli;
mod diagnose;
mod formats;
mod library;
mod model;
mod planner;
mod roads;
mod schedule;
mod solve;
mod tui;

#[doc(hidden)]
pub use cli::{run_command_line, run_out_of_memory};
pub use formats::Format;
pub use library::{Plan, Problem};
pub use model::{Balance, Error, Fault, Objective, Rounding};
pub use planner::Options;
pub use solve::Method;
