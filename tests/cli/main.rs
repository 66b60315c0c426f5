//! The binary, as a user runs it.

mod breaks;
mod check;
mod columns;
mod commands;
mod damage;
#[cfg(all(unix, feature = "dashboard"))]
mod dashboard;
#[cfg(all(unix, feature = "dashboard"))]
mod dispatcher;
mod doors;
mod exports;
mod formats;
mod handover;
mod harness;
mod large;
mod left_out;
mod library;
mod live_day;
mod manual;
mod methods;
mod optional;
mod outputs;
mod overtime;
mod own_files;
mod parts;
mod real_day;
mod released;
mod replanning;
mod rides;
mod setup;
mod shifts;
mod tables;
#[cfg(all(unix, feature = "dashboard"))]
mod terminal;
mod ticks;
mod ties;
mod traffic;
mod vroom;
mod vroom_command;
mod vroom_steps;
mod weeks;
mod windows;
