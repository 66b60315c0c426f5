//! Surcharges for changing a plan that has been handed out: for each stop that is on another vehicle or day, and for
//! the time by which the others move.

use crate::model::{ChangePrices, CustomerId, Duration, Edge, Promise, Tour};
use crate::schedule::Evaluator;
use crate::schedule::prelude::*;

pub(super) struct Promises;

/// Whoever has to be told of a new time minds little how new it is.
const LONGEST_PRICED: Duration = Duration::HOUR;

impl Shift<'_> {
    /// Each visit with its start, if the vehicle leaves when it was told to, and meets no traffic and takes no break.
    fn rough_times<'n>(
        &self,
        legs: impl Iterator<Item = (&'n Node, Edge)>,
    ) -> impl Iterator<Item = (&'n Node, Duration)> {
        let told = self.vehicle.duty.departure(self.day).filter(|_| self.under_way.is_none());
        let mut clock = told.map_or(self.departure.open, |told| told.time);
        legs.filter_map(move |(node, onward)| {
            let opens = node.is_visit().then(|| self.customer(node.site).next_start(clock));
            let start = opens.filter(|&opens| opens <= self.span.close).unwrap_or(clock);
            clock = start + self.takes(node) + onward.duration();
            opens.map(|_| (node, start))
        })
    }

    fn keeps(&self, promise: &Promise, node: &Node) -> bool {
        let repeats = self.customer(node.site).visits.count() > 1;
        promise.vehicle == Some(self.id)
            && if repeats { node.day == promise.day } else { self.covers(promise.day) }
    }
}

impl RouteRule for Promises {
    type Memory = ();
    const NAME: &str = "a price on changes";
    const SUPPORT: Support = Support::Search;

    fn limits(shift: &Shift) -> bool {
        shift.problem.change_prices.is_some()
    }

    fn judge((): &(), route: &Candidate, verdict: &mut Verdict) -> Judgement {
        let (shift, Some(prices)) = (route.shift, route.shift.problem.change_prices) else { return Ok(()) };
        for (node, start) in shift.rough_times(route.legs()) {
            let promises = &shift.customer(node.site).promises;
            match (promises.iter().find(|promise| shift.keeps(promise, node)), prices) {
                (Some(kept), ChangePrices::Strict { per_tick, .. }) if kept.start < Duration::NEVER => {
                    verdict.surcharge += per_tick * (start - kept.start).0.abs().min(LONGEST_PRICED.0)
                }
                (None, _) if !promises.is_empty() => verdict.surcharge += prices.per_move(),
                _ => {}
            }
        }
        Ok(())
    }
}

impl Evaluator {
    /// Measures retiming from some tours as they now are, so that a delay or a cancellation is no reason to reorder
    /// them. The `loose` rows may be served at any time, and are not counted on.
    pub fn expect(&mut self, tours: &[Tour], loose: &[CustomerId]) {
        let mut expected = Vec::new();
        for tour in tours {
            let mut firm = tour.clone();
            firm.calls.retain(|call| call.customer().is_none_or(|id| !loose.contains(&id)));
            let (shift, route) = self.route(&firm);
            for (node, start) in shift.rough_times(route.nodes.iter().map(|node| (node, node.onward))) {
                let kept =
                    shift.customer(node.site).promises.iter().position(|promise| shift.keeps(promise, node));
                expected
                    .extend(shift.problem.customer_id(node.site).zip(kept).map(|promise| (promise, start)));
            }
        }
        let customers = &mut self.instance.problem.customers;
        expected.into_iter().for_each(|((id, kept), start)| customers[id].promises[kept].start = start);
        for &id in loose {
            customers[id].promises.iter_mut().for_each(|promise| promise.start = Duration::NEVER);
        }
    }
}
