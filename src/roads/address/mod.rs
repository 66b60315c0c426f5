//! Finds typed addresses among the map's own, with no network.

mod found;
mod geocoder;
mod house;
mod postcode;
mod reading;
mod street;
mod words;

pub(crate) use geocoder::Geocoder;
pub(super) use words::street_code;
