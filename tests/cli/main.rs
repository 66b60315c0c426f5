//! The binary, as a user runs it.

mod check;
mod commands;
mod harness;
mod methods;
mod tables;
mod weeks;
