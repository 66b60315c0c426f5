//! From an OpenStreetMap extract to addresses, travel matrices and the roads that a leg follows.

mod address;
mod atlas;
mod cache;
mod closure;
mod graph;
mod hierarchy;
mod map;
mod network;
mod osm;
mod profile;
mod snap;
mod snap_index;
mod store;
mod water;
mod weight;

pub(crate) use address::{Geocoder, KnownPlaces, Suggestion};
pub(crate) use atlas::{Atlas, District, LineClass};
pub(crate) use cache::Cache;
pub(crate) use closure::Calendar;
pub(crate) use map::Map;
pub(crate) use network::{Census, Network, Passage, WaitingPlace, Way};
pub(crate) use osm::MapFile;
pub(crate) use profile::road_classes;
pub(crate) use snap::{FAR_FROM_ROAD, Snap, TOO_FAR_FROM_ROAD};

#[cfg(test)]
pub(crate) mod tests;
