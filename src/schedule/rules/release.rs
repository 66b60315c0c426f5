//! A trip leaves the depot no earlier than all its goods are ready. That narrows the window of the
//! start or the reload, so the rule of windows does the timing.

use crate::model::{Customer, Duration};
use crate::schedule::prelude::*;

pub(super) struct Release;

impl Shift<'_> {
    /// When the goods are ready for the visits that `nodes` begin with.
    #[inline]
    pub fn release<'n>(&self, nodes: impl IntoIterator<Item = &'n Node>) -> Duration {
        let mut trip = nodes.into_iter().take_while(|node| self.has_releases && node.is_visit()).peekable();
        let past = self
            .under_way
            .filter(|_| trip.peek().is_some_and(|first| self.customer(first.site).standing.is_past()));
        let ready = trip.map(|node| self.customer(node.site).ready).max().unwrap_or_default();
        // A trip that has left cannot wait.
        past.map_or(ready, |past| if ready <= past.left_depot { Duration::ZERO } else { Duration::NEVER })
    }
}

impl RouteRule for Release {
    type Memory = ();
    const NAME: &str = "ready times";

    fn concerns(customer: &Customer, _: &[Flow]) -> bool {
        customer.ready > Duration::ZERO
    }

    /// A splice that changes when its trip leaves was timed by what is remembered of the old trip.
    fn judge((): &(), route: &Candidate, verdict: &mut Verdict) -> Judgement {
        let (shift, (head, tail)) = (route.shift, route.nodes.split_at(route.splice.after + 1));
        let is_later = |ready| ready > shift.release(head.iter().rev()) && ready > shift.release(tail);
        let inserted = route.splice.inserted;
        verdict.is_bound |=
            !route.is_whole() && (!inserted.iter().all(Node::is_visit) || is_later(shift.release(inserted)));
        Ok(())
    }
}
