//! Each rule of the roads, on a tiny map that the test itself builds.

mod access;
mod addresses;
mod bans;
mod conditions;
mod files;
mod legs;
mod order_sheets;
mod pbf;
pub(crate) mod sketch;
mod speeds;
mod water;
