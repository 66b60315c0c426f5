//! What a vehicle with one trip takes from the depot must fit, in every measure.

use crate::model::{Load, Rule};
use crate::schedule::prelude::*;

impl Shift<'_> {
    /// How far a load in the first measure is beyond the capacity.
    #[inline(always)]
    pub fn overload(&self, load: Load) -> Load {
        (load - self.capacity).max(Load::ZERO)
    }

    /// Whether one trip can take what some nodes are brought, in the measures from `first` on.
    pub fn holds(&self, nodes: impl Iterator<Item = Node> + Clone, first: usize) -> bool {
        let demand = |measure: usize| {
            nodes.clone().map(|node| self.cargo.flow(&node, measure).from_depot).sum::<Load>()
        };
        let mut limits = self.vehicle.capacity.iter().enumerate().skip(first);
        limits.all(|(measure, limit)| limit.is_none_or(|most| demand(measure) <= most))
    }
}

/// The first measure, which is in every route's sums.
#[inline(always)]
pub(crate) fn judge_demand(route: &Candidate, verdict: &mut Verdict) -> Judgement {
    let shift = route.shift;
    verdict.excess.load =
        if shift.vehicle.trips == 1 { shift.overload(verdict.totals.demand) } else { Load::ZERO };
    require_in_any_order(verdict.excess.load <= route.tolerance.load, Rule::Capacity)
}

/// The other measures.
pub(super) struct Capacity;

impl RouteRule for Capacity {
    type Memory = ();
    const NAME: &str = "several load measures";
    const SUPPORT: Support = Support::Exact;

    fn limits(Shift { vehicle, .. }: &Shift) -> bool {
        vehicle.trips == 1 && vehicle.capacity.iter().skip(1).any(Option::is_some)
    }

    fn judge((): &(), route: &Candidate, _: &mut Verdict) -> Judgement {
        require_in_any_order(route.shift.holds(route.iter().copied(), 1), Rule::Capacity)
    }
}
