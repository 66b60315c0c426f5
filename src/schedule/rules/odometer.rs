//! A limit on distance, for a vehicle whose legs hold a [price](crate::model::Tariff) in place of their length.

use crate::model::{Distance, Rule};
use crate::schedule::prelude::*;

pub(super) struct Odometer;

impl RouteRule for Odometer {
    type Memory = ();
    const NAME: &str = "max_distance beside a cost matrix";

    fn limits(shift: &Shift) -> bool {
        shift.vehicle.max_distance.is_some() && shift.has_tariff
    }

    fn judge((): &(), route: &Candidate, _: &mut Verdict) -> Judgement {
        let Shift { problem, vehicle, under_way, .. } = route.shift;
        let ahead = problem.fare(vehicle, route.iter().map(|node| node.site)).unwrap_or_default().distance;
        let distance = ahead + under_way.map_or(Distance::ZERO, |past| past.distance);
        require(vehicle.max_distance.is_none_or(|most| distance <= most), Rule::MaxDistance)
    }
}
