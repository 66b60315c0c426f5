//! Service that begins after its window, at a price. The rule of windows keeps the limit on it.
//!
//! A route with no [time warp](Warped) against its due times needs no walk. Otherwise the warp gives a bound.

use crate::model::{Cost, Customer, Duration, Edge, Rule, Site};
use crate::schedule::prelude::*;

pub(super) struct Lateness;

impl Shift<'_> {
    /// From when on a site's last window within `hull` is paid for, and at what rate. Using the buffer is
    /// priced like lateness, so that it is kept where it can be.
    #[inline(never)]
    pub fn due(&self, site: Site, hull: Label) -> (Duration, Cost) {
        let customer = self.problem.customer_at(site).filter(|customer| customer.may_be_late());
        let soft = |customer: &Customer| {
            Some((self.problem.due(customer.window_by(hull.latest)?).min(hull.latest), customer.late_cost))
        };
        customer.and_then(soft).unwrap_or((hull.latest, Cost::OUT_OF_REACH))
    }

    /// The same for the first of `nodes` and its own hull, which may have been worked out ahead.
    #[inline(always)]
    pub fn hull_due(&self, nodes: &[Node], hull: Label) -> (Duration, Cost) {
        match &self.hulls {
            Some(hulls) if nodes[0].is_visit() => hulls.due[nodes[0].site.index()],
            _ => self.due(nodes[0].site, hull),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Punctual {
    timing: Warped,
    /// The least that any of its stops charges for a tick.
    rate: Cost,
}

impl Segment for Punctual {
    #[inline(always)]
    fn of(shift: &Shift, nodes: &[Node]) -> Self {
        let hull = shift.hull(nodes);
        let (latest, rate) = shift.hull_due(nodes, hull);
        Self { timing: Label { latest, ..hull }.into(), rate }
    }

    #[inline(always)]
    fn join(&self, edge: Edge, next: &Self, _: &Shift) -> Self {
        Self { timing: self.timing.then(edge.duration(), next.timing), rate: self.rate.min(next.rate) }
    }
}

impl RouteRule for Lateness {
    type Memory = Segments<Punctual>;
    const NAME: &str = "soft windows (max_late)";
    const TIMING: Timing = Timing::Clocked;

    fn concerns(customer: &Customer, _: &[Flow]) -> bool {
        customer.may_be_late()
    }

    fn judge(known: &Segments<Punctual>, route: &Candidate, verdict: &mut Verdict) -> Judgement {
        let (shift, Punctual { timing, rate }) = (route.shift, whole(known, route));
        let (label, warp) = (timing.span(), timing.warp);
        // To leave a tick later can save at most a tick of work.
        let is_worthwhile = label.duration == verdict.span.duration
            || (rate >= shift.rates.per_work + shift.rates.per_overtime && label.duration <= shift.max_work);
        let is_exact = || !route.needs_lists() && !route.owes_lunch(label);
        if warp == Duration::ZERO && is_worthwhile && verdict.needs_walk.is_none() && is_exact() {
            verdict.span = label;
            return Ok(());
        }
        verdict.cost += rate * if rate < Cost::OUT_OF_REACH { warp.0 } else { 0 };
        verdict.span.earliest = verdict.span.earliest.min(label.latest);
        verdict.span.latest = verdict.span.latest.min(label.latest);
        verdict.needs_walk.get_or_insert(Rule::Window);
        Ok(())
    }
}

impl Driver<'_> {
    /// Charges for a visit that began at `start`.
    #[inline]
    pub fn pay_for_lateness(&mut self, state: &mut State, customer: &Customer, start: Duration) {
        if let Some(window) = customer.window_by(start).filter(|_| customer.max_late > Duration::ZERO) {
            let late = start - self.shift.problem.due(window);
            if !self.trail.holds(Duration::ZERO - late) {
                state.extra_cost += customer.late_cost * late.min(Duration::DAY).0;
                state.worst_lateness = state.worst_lateness.max(late);
            }
        }
    }
}
