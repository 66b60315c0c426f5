//! Stops that may be left out, at a price. No route can break this: it is for a method to weigh.

use crate::model::Customer;
use crate::schedule::prelude::*;

pub(super) struct Optional;

impl RouteRule for Optional {
    type Memory = ();
    const NAME: &str = "optional stops (skip_cost)";
    const SUPPORT: Support = Support::Search;

    fn concerns(customer: &Customer, _: &[Flow]) -> bool {
        customer.skip_cost.is_some()
    }
}
