//! The longest time that goods are on board. Sums decide it for a route that never waits. One that does is walked,
//! and may have to fetch the goods later than it could.

use smallvec::SmallVec;

use crate::model::{Customer, Duration, Rule, Site, StopKind};
use crate::schedule::RuleId;
use crate::schedule::prelude::*;

pub(super) struct Ride;

/// A collection or a reload that must begin no earlier than some time, or its goods would ride too long.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Hold {
    pub position: usize,
    pub until: Duration,
}

impl Shift<'_> {
    /// Whether the goods for a customer come on board at a node.
    fn loads(&self, node: &Node, customer: &Customer) -> bool {
        customer.from.map_or(!node.is_visit(), |source| node.site == self.problem.site_of(source))
    }

    #[inline]
    fn max_ride(&self, site: Site) -> Option<(&Customer, Duration)> {
        let customer =
            self.problem.customer_at(site).filter(|_| RuleId::Ride.is_in(self.sites[site].rules))?;
        customer.max_ride.filter(|&most| most < self.max_work).map(|most| (customer, most))
    }
}

impl RouteRule for Ride {
    type Memory = ();
    const NAME: &str = "limits on the ride (max_ride)";
    const BLAME: Option<&str> = Some("the longest ride of some goods");
    const TIMING: Timing = Timing::Clocked;

    fn concerns(customer: &Customer, _: &[Flow]) -> bool {
        customer.max_ride.is_some()
    }

    fn can_bind(route: &Candidate, verdict: &Verdict) -> bool {
        route.shift.nights > 0 || route.shift.shortest_ride < verdict.span.duration
    }

    fn judge((): &(), route: &Candidate, verdict: &mut Verdict) -> Judgement {
        let (shift, idle) = (route.shift, verdict.span.duration - verdict.totals.busy());
        // When each node so far would be left, on a day of nothing but driving and service.
        let (mut left, mut left_depot) = (SmallVec::<[(&Node, Duration); 64]>::new(), Duration::ZERO);
        let mut clock = Duration::ZERO;
        for (node, onward) in route.legs() {
            if let Some((customer, most)) = shift.max_ride(node.site) {
                let source = || {
                    left.iter()
                        .rfind(|(earlier, _)| shift.loads(earlier, customer))
                        .map_or(clock, |&(_, time)| time)
                };
                let ride = clock - if customer.from.is_some() { source() } else { left_depot };
                require(ride <= most, Rule::MaxRide)?;
                if ride + idle > most {
                    verdict.needs_walk.get_or_insert(Rule::MaxRide);
                }
            }
            clock += shift.takes(node);
            left.push((node, clock));
            left_depot = match (node.kind, shift.under_way) {
                (StopKind::Customer, _) => left_depot,
                (StopKind::Start, Some(past)) => past.rides_from() - past.began,
                _ => clock,
            };
            clock += onward.duration();
        }
        Ok(())
    }
}

impl Driver<'_> {
    /// Refuses a call that begins too long after its goods came on board, and asks for them to come later.
    #[inline]
    pub fn check_ride(&mut self, state: &mut State, start: Duration, end: Duration) -> Option<()> {
        if !self.has_rides {
            return Some(());
        }
        let (shift, (before, ahead)) = (self.shift, self.nodes.split_at(self.heading_for));
        if let Some((customer, most)) = shift.max_ride(ahead[0].site).filter(|_| !self.soft.times)
            && let Some(position) = before.iter().rposition(|node| shift.loads(node, customer))
        {
            let loaded = if customer.from.is_some() {
                self.trail.end_of_call(state, before.len() - 1 - position)
            } else {
                state.left_depot
            };
            if !self.trail.holds(loaded + most - start) {
                let hold = Hold { position, until: start - most - shift.takes(&before[position]) };
                self.wanted = self.wanted.into_iter().chain((position > 0).then_some(hold)).min();
                return None;
            }
        }
        let is_loaded_here = |node: &Node| {
            shift.max_ride(node.site).is_some_and(|(customer, _)| shift.loads(&ahead[0], customer))
        };
        if !ahead[0].is_visit() {
            state.left_depot = end;
        } else if ahead[1..].iter().any(is_loaded_here) {
            state.last_collection = end;
        }
        Some(())
    }
}
