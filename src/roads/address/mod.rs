//! Finds typed addresses among the map's own, with no network.
//!
//! An address is split into words (`typed`). Each run of words that names something on the map gives
//! candidates (`by_street`, `by_landmark`, `by_junction`, `by_postcode`). The words left over (`context`)
//! speak for or against each (`fit`). The `geocoder` takes the one that costs least.

mod area;
mod by_junction;
mod by_landmark;
mod by_postcode;
mod by_street;
mod candidate;
mod context;
mod fit;
mod gazetteer;
mod geocoder;
mod house;
mod known;
mod lexicon;
mod mention;
mod name;
mod number;
mod numbering;
mod slip;
mod street;
mod typed;
mod vocabulary;
mod word;

pub(crate) use geocoder::{Geocoder, Suggestion};
pub(crate) use known::KnownPlaces;
pub(super) use name::street_code;
