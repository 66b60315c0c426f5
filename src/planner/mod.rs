//! The one pipeline, shared by the command line and the dashboard: read, locate, measure, solve,
//! check, draw.

mod amend;
mod audit;
mod bound;
mod briefing;
mod compare;
mod doors;
mod draft;
mod drive;
mod edit;
mod given;
mod headings;
mod heed;
mod incomplete;
mod live;
mod locate;
mod moves;
mod needs;
mod news;
mod options;
mod origin;
mod overrides;
mod parking;
mod parts;
mod pipeline;
mod prepare;
mod roster;
mod routing;
mod scenery;
mod shortfall;
mod sketch;
mod source;
mod stages;
mod street_hours;
mod survey;
mod tidying;
mod unblock;
mod unsure;
mod ways;

pub(crate) use amend::Typed;
pub(crate) use edit::Preview;
pub(crate) use heed::Heeded;
pub(crate) use live::follow_listing;
pub(crate) use locate::recall_places;
pub(crate) use moves::{Lifted, Move, Offer, is_same_shift};
pub(crate) use needs::overrun;
pub(crate) use news::News;
pub use options::Options;
pub(crate) use pipeline::{Planner, Run};
pub(crate) use routing::{check_road_classes, open_map};
pub(crate) use scenery::scenery;
pub(crate) use source::{Loaded, Source};
pub(crate) use survey::{measure_points, snap_places};
pub(crate) use unsure::suggest;

#[cfg(test)]
pub(crate) mod tests;
