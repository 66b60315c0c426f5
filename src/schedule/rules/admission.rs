//! The vehicles that a customer allows, the skills that it needs, and the days on which it may be visited.

use crate::model::{Customer, Day, Rule, Site, Visits};
use crate::schedule::prelude::*;

pub(super) struct Admission;

impl Shift<'_> {
    pub fn admits(&self, site: Site) -> bool {
        self.problem.customer_id(site).is_none_or(|customer| self.problem.admits(customer, self.id))
    }
}

impl RouteRule for Admission {
    type Memory = ();
    const NAME: &str = "allowed vehicles and days";
    const SUPPORT: Support = Support::Exact;

    fn concerns(customer: &Customer, _: &[Flow]) -> bool {
        customer.vehicles.is_some()
            || !customer.requires.is_empty()
            || !matches!(customer.visits, Visits::Spaced { first: Day(0), .. })
    }

    fn limits(shift: &Shift) -> bool {
        !shift.vehicle.works_on(shift.day)
    }

    fn judge((): &(), route: &Candidate, _: &mut Verdict) -> Judgement {
        let shift = route.shift;
        require_in_any_order(route.visits().all(|node| shift.admits(node.site)), Rule::Vehicle)?;
        let is_due = |node: &Node| {
            let possible = shift.customer(node.site).visits.possible_days(shift.problem.days);
            possible.contains(node.day) && shift.covers(node.day)
        };
        require_in_any_order(shift.vehicle.works_on(shift.day) && route.visits().all(is_due), Rule::Days)
    }
}
