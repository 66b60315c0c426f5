//! Judges plans: which rules a plan breaks, what binds its routes, why a customer is left out, and
//! what would let it in.

mod binding;
mod checker;
mod drivers;
mod outlook;
mod route_check;
mod unserved;

pub(crate) use binding::binding;
pub(crate) use checker::check;
pub(crate) use drivers::{assign_vehicles, describe_drivers};
pub(crate) use outlook::outlook;
pub(crate) use route_check::check_route;
pub(crate) use unserved::{Effort, MOST_NEW_VEHICLES, explain, top_up};

#[cfg(test)]
mod tests;
