//! Goods from another customer are collected there first, on the same route.

use crate::model::{Customer, Rule};
use crate::schedule::prelude::*;

pub(super) struct Shipments;

impl RouteRule for Shipments {
    type Memory = ();
    const NAME: &str = "shipments (from)";
    const SUPPORT: Support = Support::Bound;

    fn concerns(customer: &Customer, _: &[Flow]) -> bool {
        customer.from.is_some()
    }

    fn judge((): &(), route: &Candidate, _: &mut Verdict) -> Judgement {
        let is_supplied = |(earlier, node): (usize, &Node)| {
            let customer = route.shift.customer(node.site);
            customer.from.map(|source| route.shift.problem.site_of(source)).is_none_or(|source| {
                let is_same_round = |other: &Node| customer.visits.count() == 1 || other.day == node.day;
                route.visits().take(earlier).any(|other| other.site == source && is_same_round(other))
            })
        };
        require(route.visits().enumerate().all(is_supplied), Rule::From)
    }
}
