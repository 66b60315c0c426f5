//! VROOM's JSON, in and out. `docs/formats.md` says what carries over.

mod matrices;
mod node;
mod numbers;
mod read;
mod reading;
mod steps;
mod tasks;
mod travel;
mod vehicles;
mod violations;
mod write;

pub(super) use read::read;
pub(super) use steps::read_listing;
pub(crate) use write::answer;

/// A shipment's two halves may share their numbers with each other and with jobs, so their ids say
/// which they are.
const PICKUP: &str = "pickup-";
const DELIVERY: &str = "delivery-";
/// Vehicles may share a number too, as for one van's shifts. The later ones have this after it, and a count.
const AGAIN: char = '#';
/// A vehicle has it among the planner's own columns.
const DESCRIPTION: &str = "description";
