//! Reads what routing needs out of an `.osm.pbf` file.

mod block;
mod extract;
mod file;
mod houses;
mod label;
mod members;
mod nodes;
mod restriction;
mod tags;

pub(super) use extract::{Extract, Numbering, Road, Tally};
pub(crate) use file::MapFile;
pub(super) use label::Label;
pub(super) use restriction::{Restriction, Via};
pub(super) use tags::Tags;
