//! The one pipeline, shared by the command line and the dashboard: read, locate, measure, solve,
//! check, draw.

mod audit;
mod compare;
mod doors;
mod edit;
mod locate;
mod options;
mod overrides;
mod parts;
mod pipeline;
mod resume;
mod routing;
mod scenery;
mod shortfall;
mod source;
mod survey;
mod tidying;

pub(crate) use edit::Preview;
pub(crate) use locate::recall_places;
pub use options::Options;
pub(crate) use pipeline::{Planner, Run};
pub(crate) use routing::open_map;
pub(crate) use scenery::scenery;
pub(crate) use source::{Loaded, Source};
pub(crate) use survey::measure_points;

#[cfg(test)]
pub(crate) mod tests;
