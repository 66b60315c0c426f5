//! The places that a planner should look at, and where else they might be.

use rayon::prelude::*;

use super::locate::{Subject, geocode};
use crate::model::{Address, Place, Problem, Site};
use crate::roads::{Atlas, FAR_FROM_ROAD, Geocoder, Suggestion};

impl Problem {
    /// Why a place may be wrong. Coordinates that were given are taken at their word, if a vehicle can go there.
    pub fn doubt_about(&self, place: &Place) -> Option<String> {
        let far =
            place.road_distance.filter(|metres| metres.0 as f64 > FAR_FROM_ROAD && place.matched.is_some());
        let far = || far.map(|metres| format!("it is {} from the road", self.scale.length(metres)));
        place.not_located.clone().or_else(|| place.doubt.clone()).or_else(far)
    }

    pub fn unsure_sites(&self) -> impl Iterator<Item = Site> {
        let is_wanted = |site| self.customer_at(site).is_none_or(|row| !row.is_cancelled);
        self.sites().filter(move |&site| is_wanted(site) && self.doubt_about(self.place(site)).is_some())
    }

    /// Only looks up the addresses, for a problem that cannot be prepared.
    pub fn look_up(&mut self, atlas: &Atlas) {
        geocode(
            &mut self.places_mut().map(|place| Subject::new(String::new(), place)).collect::<Vec<_>>(),
            atlas,
        );
    }
}

/// For each address, the likeliest first.
pub(crate) fn suggest(atlas: &Atlas, addresses: &[Option<Address>]) -> Vec<Vec<Suggestion>> {
    let geocoder = Geocoder::new(atlas, &[]);
    addresses
        .par_iter()
        .map(|address| address.iter().flat_map(|own| geocoder.suggest(own)).collect())
        .collect()
}
