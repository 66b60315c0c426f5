//! What a vehicle with one trip takes from the depot must fit, in every measure.

use crate::model::{Load, Rule, Site};
use crate::schedule::node::Node;
use crate::schedule::rule::{Candidate, Memory, RouteRule, Support};
use crate::schedule::shift::Shift;
use crate::schedule::verdict::{Judgement, Verdict, require_in_any_order};

impl Shift<'_> {
    /// How far a load in the first measure is beyond the capacity.
    #[inline(always)]
    pub fn overload(&self, load: Load) -> Load {
        (load - self.capacity).max(Load::ZERO)
    }

    /// Whether one trip can take what some sites are brought.
    pub fn holds(&self, sites: impl Iterator<Item = Site> + Clone) -> bool {
        let demand =
            |measure: usize| sites.clone().map(|site| self.cargo.at(site)[measure].from_depot).sum::<Load>();
        self.vehicle
            .capacity
            .iter()
            .enumerate()
            .all(|(measure, limit)| limit.is_none_or(|most| demand(measure) <= most))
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

/// By measure, from the second on.
#[derive(Default)]
pub(crate) struct Demands(Vec<Load>);

fn demand(shift: &Shift, nodes: &[Node], measure: usize) -> Load {
    nodes.iter().map(|node| shift.cargo.at(node.site)[measure].from_depot).sum()
}

impl Memory for Demands {
    fn forget(&mut self, _: usize, _: usize) {
        self.0.clear();
    }

    fn refresh(&mut self, shift: &Shift, nodes: &[Node]) {
        self.0.clear();
        self.0.extend((1..shift.vehicle.capacity.len()).map(|measure| demand(shift, nodes, measure)));
    }

    fn copy(&mut self, other: &Self) {
        self.0.clone_from(&other.0);
    }
}

impl RouteRule for Capacity {
    type Memory = Demands;
    const NAME: &str = "several load measures";
    const SUPPORT: Support = Support::Exact;

    fn limits(Shift { vehicle, .. }: &Shift) -> bool {
        vehicle.trips == 1 && vehicle.capacity.iter().skip(1).any(Option::is_some)
    }

    fn judge(known: &Demands, route: &Candidate, _: &mut Verdict) -> Judgement {
        let fits = |(measure, limit): (usize, &Option<Load>)| {
            let of = |nodes| demand(route.shift, nodes, measure);
            let before = known.0.get(measure - 1).copied().unwrap_or_else(|| of(route.nodes));
            limit.is_none_or(|most| before + of(route.splice.inserted) - of(route.replaced()) <= most)
        };
        require_in_any_order(
            route.shift.vehicle.capacity.iter().enumerate().skip(1).all(fits),
            Rule::Capacity,
        )
    }
}
