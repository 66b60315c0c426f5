//! VROOM's JSON, in and out. `docs/formats.md` says what carries over.

mod matrices;
mod node;
mod read;
mod reading;
mod tasks;
mod travel;
mod vehicles;
mod write;

pub(super) use read::read;
pub(super) use write::write;

/// A shipment's two halves may share their numbers with each other and with jobs, so their ids say
/// which they are.
const PICKUP: &str = "pickup-";
const DELIVERY: &str = "delivery-";
