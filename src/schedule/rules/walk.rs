//! Walks a route for the rules that could give only a bound. It is live wherever one of them is.

use std::cell::RefCell;
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::model::{Day, Duration, Site, VehicleId};
use crate::schedule::RuleId;
use crate::schedule::haste::{Departures, Outcome};
use crate::schedule::node::RuleSet;
use crate::schedule::pegs::Pegs;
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
        if verdict.needs_walk.is_some() {
            verdict.forbid_warp()?;
        }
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
    debug_assert!(!is_clocked || route.nodes.iter().all(|node| node.pegs == Pegs::default()));
    let may_overrun = is_clocked && shift.nights == 0 && route.tolerance.time > Duration::ZERO;
    let walk = || {
        SCHEDULER.with_borrow_mut(|scheduler| {
            (scheduler.is_clocked, scheduler.may_overrun) = (is_clocked, may_overrun);
            let is_hasty =
                is_clocked && matches!(shift.departures, Departures::Any | Departures::Likely { .. });
            if let Some(outcome) = is_hasty.then(|| scheduler.in_haste(route, verdict.span)).flatten() {
                return Some(Walked { outcome, nights: 0, last_day: outcome.work });
            }
            let best = scheduler.best(shift, route.nodes, is_hasty.into()..=route.most_nights)?;
            Some(Walked {
                outcome: best.into(),
                nights: best.day.0 - shift.day.0,
                last_day: best.label.duration,
            })
        })
    };
    let found = match shift.departures {
        Departures::Remembered(walks) => {
            let calls = route.nodes.iter().map(|node| (node.site, node.day, node.shares.0)).collect();
            walks.recall(
                (shift.id, route.rules, route.most_nights.min(shift.nights), may_overrun, calls),
                walk,
            )
        }
        _ => walk(),
    };
    let Some(Walked { outcome: Outcome { work, extra_cost, .. }, nights, last_day }) = found else {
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

#[derive(Clone, Copy)]
struct Walked {
    outcome: Outcome,
    nights: u8,
    /// The work on it.
    last_day: Duration,
}

/// All that decides a walk: the vehicle, the live rules, the most nights, whether it may overrun, and the calls.
type Question = (VehicleId, RuleSet, u8, bool, SmallVec<[(Site, Day, u32); 16]>);

/// The walks made so far, shared by all threads.
#[derive(Clone, Default)]
pub(crate) struct Walks(Arc<Mutex<FxHashMap<Question, Option<Walked>>>>);

impl Walks {
    const MOST: usize = 50_000;

    fn recall(&self, question: Question, walk: impl FnOnce() -> Option<Walked>) -> Option<Walked> {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&answer) = known().get(&question) {
            return answer;
        }
        let (answer, mut known) = (walk(), known());
        if known.len() == Self::MOST {
            known.clear();
        }
        known.insert(question, answer);
        answer
    }
}
