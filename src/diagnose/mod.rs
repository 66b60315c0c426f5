//! Judges plans: which rules a plan breaks, what binds its routes, why a customer is left out, and
//! what would let it in.

mod checker;
mod drivers;
mod outlook;
mod route_check;
mod slack;
mod unserved;

pub(crate) use checker::check;
pub(crate) use drivers::{assign_vehicles, describe_drivers};
pub(crate) use outlook::outlook;
pub(crate) use route_check::check_route;
pub(crate) use slack::describe_slack;
pub(crate) use unserved::{Effort, explain, top_up};

#[cfg(test)]
mod tests;
