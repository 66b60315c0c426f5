//! Limits on distance, driving time and the number of stops, and legs that cannot be driven at all.

use crate::model::{Distance, Duration, Rule, Table};
use crate::schedule::prelude::*;

pub(super) struct Limits;

impl RouteRule for Limits {
    type Memory = ();
    const NAME: &str = "limits on distance and stops";
    const SUPPORT: Support = Support::Exact;

    fn limits(Shift { vehicle, .. }: &Shift) -> bool {
        vehicle.max_stops.is_some() || vehicle.max_distance.is_some() || vehicle.max_driving.is_some()
    }

    #[inline]
    fn judge((): &(), route: &Candidate, Verdict { totals, .. }: &mut Verdict) -> Judgement {
        route.shift.judge_limits(totals.visits, totals.distance, totals.driving)
    }
}

impl Shift<'_> {
    #[inline]
    pub fn judge_limits(&self, visits: usize, distance: Distance, driving: Duration) -> Judgement {
        let (visits, distance) = self.under_way.map_or((visits, distance), |past| {
            ((visits + past.visits).saturating_sub(1), distance + past.distance)
        });
        require_in_any_order(self.vehicle.max_stops.is_none_or(|most| visits <= most), Rule::MaxStops)?;
        require(
            self.vehicle.max_distance.is_none_or(|most| distance <= most || self.has_tariff),
            Rule::MaxDistance,
        )?;
        require(self.max_driving.is_none_or(|most| driving <= most), Rule::MaxDriving)
    }
}

/// A missing leg is longer than any real one, so the sums show when to look for it.
#[inline(always)]
pub(crate) fn judge_roads(route: &Candidate, totals: &Totals) -> Judgement {
    let is_joined = || {
        let kept = route.nodes[..route.splice.after].iter().chain(&route.nodes[route.splice.resume..]);
        let edges = kept.chain(route.splice.inserted).map(|node| node.onward);
        edges.chain([route.splice.arrive]).all(|edge| edge.leg().is_some())
    };
    require(totals.distance.0.max(totals.driving.0) <= Table::LONGEST_LEG || is_joined(), Rule::Unreachable)
}
