//! A place that an address might mean, and what speaks against it.

use std::rc::Rc;

use super::context::Context;
use super::fit::Fit;
use super::gazetteer::Gazetteer;
use super::typed::Span;
use crate::model::{AddressMatch, LatLon};
use crate::roads::atlas::House;

/// How much is amiss with a candidate. 0 is the very house, spelt as on the map, with every word explained.
pub(super) type Cost = u32;

/// A candidate that costs no more than this above the best could be the one that is meant.
pub(super) const DOUBT: Cost = 30;
/// Costs closer than this give no reason to choose.
pub(super) const TIE: Cost = 5;
/// For a name in brackets or with strange words beside it: enough that a cleaner reading leaves no doubt.
pub(super) const UNTIDY: Cost = DOUBT + 5;
/// For leaving out what looks like a street and a number.
const OTHER_ADDRESS: Cost = 100;

/// A driver who is sent within these many metres of a door finds it.
pub(super) const NEAR_ENOUGH: f64 = 75.0;

/// One way to understand the words.
#[derive(Clone)]
pub(super) struct Reading<'g> {
    /// The words that are taken for a name.
    pub span: Span,
    pub context: Rc<Context<'g>>,
    pub cost: Cost,
    /// What the planner must be told, however well the rest fits.
    pub liberty: Option<String>,
}

pub(super) struct Candidate<'g> {
    pub reading: Reading<'g>,
    /// The street, the landmark or the junction, as the map spells it.
    pub name: String,
    pub street: &'g str,
    /// Its own, or a neighbour.
    pub house: Option<&'g House>,
    pub at: LatLon,
    pub quality: AddressMatch,
    /// How it was placed, and how many metres it may therefore be out.
    pub guess: Option<(String, f64)>,
    pub fit: Fit,
    pub cost: Cost,
}

impl<'g> Reading<'g> {
    /// A candidate that is found exactly.
    pub fn at(
        &self,
        map: &Gazetteer,
        name: &str,
        at: LatLon,
        house: Option<&'g House>,
        cost: Cost,
    ) -> Candidate<'g> {
        let fit = Fit::new(map, &self.context, at, house);
        let unexplained = if self.context.other_address.is_some() { OTHER_ADDRESS } else { 0 };
        Candidate {
            cost: self.cost + cost + fit.cost() + unexplained,
            reading: self.clone(),
            name: name.to_owned(),
            street: "",
            quality: AddressMatch::Exact,
            guess: None,
            house,
            at,
            fit,
        }
    }
}

/// `80 m` or `1.2 km`.
pub(super) fn how_far(metres: f64) -> String {
    if metres < 950.0 {
        format!("{:.0} m", (metres / 10.0).ceil() * 10.0)
    } else {
        format!("{:.1} km", metres / 1000.0)
    }
}
