//! `--balance`: a surcharge on routes that do more than their share. It grows with the square, so that
//! a small excess is worth only a small detour.

use crate::model::{Balance as Measure, Cost, Load};
use crate::schedule::prelude::*;

pub(super) struct Balance;

impl Shift<'_> {
    /// How much a route does, by one measure.
    pub fn workload<'n>(
        &self,
        measure: Measure,
        nodes: impl Iterator<Item = &'n Node>,
        verdict: &Verdict,
    ) -> f64 {
        let first = |loads: &[Load]| loads.first().map_or(0.0, |load| load.0 as f64);
        let handled = |node: &Node| {
            let (customer, of) = (self.customer(node.site), self.cargo.share_count(node.site));
            (first(&customer.demand) + first(&customer.pickup)) * f64::from(node.shares.count(of))
                / f64::from(of)
        };
        match measure {
            Measure::Time => verdict.span.duration.0 as f64,
            Measure::Stops => verdict.totals.visits as f64,
            Measure::Load => nodes.filter(|node| node.is_visit()).map(handled).sum(),
        }
    }
}

impl RouteRule for Balance {
    type Memory = ();
    const NAME: &str = "--balance";
    const SUPPORT: Support = Support::Bound;

    fn limits(shift: &Shift) -> bool {
        shift.problem.balance.is_some()
    }

    fn judge((): &(), route: &Candidate, verdict: &mut Verdict) -> Judgement {
        if let Some(target) = route.shift.balance {
            let workload = route.shift.workload(target.measure, route.iter(), verdict);
            let excess = (workload / target.share.max(1.0) - 1.0).clamp(0.0, 100.0);
            verdict.surcharge += Cost((target.weight * excess * excess) as i64);
        }
        Ok(())
    }
}
