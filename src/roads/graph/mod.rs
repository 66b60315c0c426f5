//! The streets that one kind of vehicle may use, and the turns between them.

mod bans;
mod components;
mod streets;
mod turns;
mod zones;

pub(super) use components::{Reach, reach};
pub(super) use streets::{Gauge, Lane, Streets};
pub(super) use turns::Turns;
