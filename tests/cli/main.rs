//! The binary, as a user runs it.

mod commands;
mod harness;
mod tables;
mod weeks;
