//! Judges plans: which rules a plan breaks, and why a customer is left out.

mod checker;
mod route_check;
mod unserved;

pub(crate) use checker::check;
pub(crate) use unserved::explain;
