//! Where an address was placed, and how surely.

use crate::model::{AddressMatch, LatLon};

#[derive(Clone, Debug)]
pub(crate) struct Found {
    pub at: LatLon,
    pub quality: AddressMatch,
    /// As the map spells it.
    pub street: String,
    /// What the planner should check.
    pub doubts: Vec<String>,
}
