//! Rows with one label share a vehicle. No single route can break this: it is for whoever places a stop to keep.

use crate::model::Customer;
use crate::schedule::prelude::*;

pub(super) struct SameVehicle;

impl RouteRule for SameVehicle {
    type Memory = ();
    const NAME: &str = "stops that share a vehicle (same_vehicle)";
    const SUPPORT: Support = Support::Bound;
    const BLAME: Option<&str> = Some("the stops that it must share a vehicle with (same_vehicle)");

    fn concerns(customer: &Customer, _: &[Flow]) -> bool {
        customer.same_vehicle.is_some()
    }
}
