//! When a route can be driven and what it carries: section 2 of the paper.

mod assignment;
mod cargo;
mod label;
mod scheduler;
mod state;
mod timetable;

pub(crate) use assignment::{assign, is_assignable, shortage};
pub(crate) use cargo::Cargo;
pub(crate) use label::{Label, Labels};
pub(crate) use scheduler::{Scheduler, reload_labels, return_labels, service_labels, start_labels};
pub(crate) use timetable::timetable;

#[cfg(test)]
mod tests;
