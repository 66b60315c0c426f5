//! A route planner for the terminal.

mod cli;
mod diagnose;
mod formats;
mod model;
mod planner;
mod roads;
mod schedule;
mod solve;
mod tui;

pub use cli::run_command_line;
