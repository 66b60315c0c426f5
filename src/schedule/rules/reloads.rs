//! Several trips in one route, with a return to the depot between two.

use crate::model::Rule;
use crate::schedule::prelude::*;

pub(super) struct Reloads;

impl Shift<'_> {
    /// With the one that it is on.
    #[inline]
    pub fn most_trips(&self) -> usize {
        (self.vehicle.trips as usize).saturating_sub(self.under_way.map_or(0, |past| past.reloads)).max(1)
    }
}

impl RouteRule for Reloads {
    type Memory = ();
    const NAME: &str = "several trips";
    const SUPPORT: Support = Support::Search;

    fn limits(shift: &Shift) -> bool {
        shift.vehicle.trips > 1
    }

    fn judge((): &(), route: &Candidate, verdict: &mut Verdict) -> Judgement {
        let nodes = route.nodes.len() + route.splice.inserted.len() - route.replaced().len();
        let trips = nodes - verdict.totals.visits - 1;
        require_in_any_order(trips <= route.shift.most_trips(), Rule::Trips)
    }
}
