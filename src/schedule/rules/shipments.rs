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
                let of = route.shift.cargo.share_count(source);
                let shares = |site, visits| {
                    let there = route
                        .visits()
                        .take(visits)
                        .filter(|other| other.site == site && is_same_round(other));
                    there.map(|other| u64::from(other.shares.count(of))).sum::<u64>()
                };
                // Of a split order, no more is delivered than has been collected, and nothing stays on board.
                let is_dealt = || {
                    shares(node.site, earlier + 1) <= shares(source, earlier)
                        && shares(node.site, usize::MAX) == shares(source, usize::MAX)
                };
                shares(source, earlier) > 0 && (of == 1 || is_dealt())
            })
        };
        require(route.visits().enumerate().all(is_supplied), Rule::From)
    }
}
