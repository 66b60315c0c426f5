//! Reads what routing needs out of an `.osm.pbf` file.

mod block;
mod extract;
mod file;
mod houses;
mod tags;

pub(super) use extract::{Extract, Restriction, Road, Tally, Via};
pub(crate) use file::MapFile;
pub(super) use tags::Tags;
