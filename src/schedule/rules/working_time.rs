//! The longest span from leaving to being back, and the end of the working day.

use crate::model::{Duration, Rule};
use crate::schedule::prelude::*;

/// Takes the span to be driving and service alone, which the rules that wait or rest then lengthen.
#[inline(always)]
pub(crate) fn begin(route: &Candidate, verdict: &mut Verdict) -> Judgement {
    let (shift, busy) = (route.shift, verdict.totals.busy());
    let latest = shift.departure.close.min(shift.span.close - busy);
    verdict.span = Label { earliest: shift.departure.open, latest, duration: busy };
    require(shift.departure.open <= latest && busy - shift.max_work <= route.tolerance.time, Rule::MaxWork)
}

#[inline(always)]
pub(crate) fn finish(route: &Candidate, verdict: &mut Verdict) -> Judgement {
    verdict.excess.time = (verdict.span.duration - route.shift.max_work).max(Duration::ZERO);
    require(verdict.excess.time <= route.tolerance.time, Rule::MaxWork)
}

impl Shift<'_> {
    /// Lists of labels stay short by dropping the ways that would work far too long.
    #[inline]
    pub fn longest_listed(&self) -> Duration {
        self.max_work + Duration(self.max_work.0 / 8)
    }
}
