//! A route that is under way goes on from its past. What is on board is delivered before the vehicle loads again, and
//! what is not, only after.

use crate::model::{Customer, Duration, Rule, Standing};
use crate::schedule::prelude::*;

pub(super) struct UnderWay;

impl Shift<'_> {
    /// The visit that a route under way begins with.
    pub fn so_far(&self) -> Option<Node> {
        self.under_way.map(|past| Node::visit(self.problem.site_of(past.so_far), self.day))
    }

    /// The time that this visit takes, breaks included.
    pub fn elapsed(&self) -> Duration {
        self.under_way.map_or(Duration::ZERO, |past| past.free - past.began)
    }
}

impl RouteRule for UnderWay {
    type Memory = ();
    const NAME: &str = "routes that are under way";
    const SUPPORT: Support = Support::Search;

    fn concerns(customer: &Customer, _: &[Flow]) -> bool {
        customer.standing != Standing::Open
    }

    fn limits(shift: &Shift) -> bool {
        shift.under_way.is_some()
    }

    fn judge((): &(), route: &Candidate, _: &mut Verdict) -> Judgement {
        let (shift, mut calls, mut has_reloaded) = (route.shift, route.iter().skip(1), false);
        require(shift.so_far().map(|past| past.site) == calls.next().map(|first| first.site), Rule::OnBoard)?;
        let can_serve = |node: &Node| {
            has_reloaded |= !node.is_visit();
            !node.is_visit() || {
                let customer = shift.customer(node.site);
                match customer.standing {
                    Standing::OnBoard => !has_reloaded,
                    _ => has_reloaded || !customer.is_supplied_by_depot(),
                }
            }
        };
        require(calls.all(can_serve), Rule::OnBoard)
    }
}

impl Driver<'_> {
    /// If the present call is the route's past, takes over the spells that it leaves running.
    #[inline]
    pub fn resume_spells(&self, state: &mut State) -> bool {
        let Some(past) = self.shift.under_way.filter(|_| self.heading_for == 1) else { return false };
        (state.driven_since_break, state.worked_since_break, state.is_resting) =
            (past.driven_since_break, past.worked_since_break, past.is_resting);
        if self.has_rides {
            state.left_depot = past.rides_from();
        }
        true
    }
}
