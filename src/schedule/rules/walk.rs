//! Walks a route for the rules that could give only a bound. It is live wherever one of them is.

use std::cell::RefCell;

use crate::model::Duration;
use crate::schedule::RuleId;
use crate::schedule::haste::{Departures, Outcome};
use crate::schedule::prelude::*;
use crate::schedule::scheduler::Scheduler;
use crate::schedule::verdict::Unforeseen;

thread_local! {
    /// Keeps its buffers between routes, so that a walk does not allocate.
    static SCHEDULER: RefCell<Scheduler> = RefCell::default();
}

pub(super) struct Walk;

impl RouteRule for Walk {
    type Memory = ();
    const NAME: &str = "";
    /// The rules that ask for it speak for themselves.
    const SUPPORT: Support = Support::Exact;

    #[inline]
    fn judge((): &(), route: &Candidate, verdict: &mut Verdict) -> Judgement {
        match verdict.needs_walk {
            Some(rule) if route.is_whole() => require(settle(route, verdict), rule),
            Some(_) => {
                verdict.span.duration += verdict.unforeseen.work;
                verdict.cost += verdict.unforeseen.cost;
                verdict.is_bound = true;
                Ok(())
            }
            None => Ok(()),
        }
    }
}

/// Gives a whole route its true work, nights and extra cost, and says whether it has any.
fn settle(route: &Candidate, verdict: &mut Verdict) -> bool {
    let (shift, is_clocked) = (route.shift, route.rules & RuleId::CLOCKED != 0);
    let walk = |scheduler: &mut Scheduler| {
        scheduler.is_clocked = is_clocked;
        scheduler.may_overrun = is_clocked && shift.nights == 0 && route.tolerance.time > Duration::ZERO;
        let is_hasty = is_clocked && *shift.departures != Departures::Cheapest;
        if let Some(day) = is_hasty.then(|| scheduler.in_haste(route, verdict.span)).flatten() {
            return Some((day, 0, day.work));
        }
        let best = scheduler.best(shift, route.nodes, is_hasty.into()..=route.most_nights)?;
        Some((best.into(), best.day.0 - shift.day.0, best.label.duration))
    };
    let Some((Outcome { work, extra_cost, .. }, nights, last_day)) = SCHEDULER.with_borrow_mut(walk) else {
        return false;
    };
    if matches!(shift.departures, Departures::Likely { .. }) && is_clocked && shift.nights == 0 {
        verdict.unforeseen =
            Unforeseen { work: work - verdict.span.duration, cost: extra_cost - verdict.cost };
    }
    (verdict.span.duration, verdict.nights, verdict.cost) = (work, nights, extra_cost);
    if shift.nights > 0 {
        verdict.cost += shift.overtime_pay(last_day);
    }
    true
}
