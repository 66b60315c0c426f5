//! Some stops must be served earlier on the same route. That is two rules, since the search puts them in one
//! at a time: it keeps their order throughout, and sees for itself that all are there in the end.

use crate::model::{Customer, Rule};
use crate::schedule::prelude::*;

pub(super) struct VisitAfter;
pub(super) struct Company;

const NAME: &str = "stops that follow others (visit_after)";

/// Whether something holds for every visit and each stop that it follows, given the position of the visit and
/// the first position of that stop.
fn all_pairs(route: &Candidate, holds: impl Fn(usize, Option<usize>) -> bool) -> bool {
    let shift = route.shift;
    route.visits().enumerate().all(|(at, node)| {
        let mut earlier = shift.customer(node.site).visit_after.iter().map(|&id| shift.problem.site_of(id));
        earlier.all(|site| holds(at, route.visits().position(|other| other.site == site)))
    })
}

impl RouteRule for VisitAfter {
    type Memory = ();
    const NAME: &str = NAME;
    const SUPPORT: Support = Support::Bound;
    const BLAME: Option<&str> = Some("the order that visit_after asks for");

    fn concerns(customer: &Customer, _: &[Flow]) -> bool {
        !customer.visit_after.is_empty()
    }

    fn judge((): &(), route: &Candidate, _: &mut Verdict) -> Judgement {
        require(all_pairs(route, |at, earlier| earlier < Some(at)), Rule::VisitAfter)
    }
}

impl RouteRule for Company {
    type Memory = ();
    const NAME: &str = NAME;
    const SUPPORT: Support = Support::Bound;
    const BLAME: Option<&str> = Some("the stops that it must follow (visit_after)");

    fn concerns(customer: &Customer, flows: &[Flow]) -> bool {
        VisitAfter::concerns(customer, flows)
    }

    fn judge((): &(), route: &Candidate, _: &mut Verdict) -> Judgement {
        require_in_any_order(all_pairs(route, |_, earlier| earlier.is_some()), Rule::VisitAfter)
    }
}
