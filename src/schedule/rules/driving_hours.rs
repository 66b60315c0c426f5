//! A break after so much driving. Where it falls depends on all that came before, so sums give a
//! bound and only a whole route is walked.

use crate::model::{Duration, Rule};
use crate::schedule::prelude::*;

pub(super) struct DrivingHours;

impl Shift<'_> {
    /// The least time in breaks that so much driving forces, over so many days.
    pub fn forced_rest(&self, driving: Duration, days: i64) -> Duration {
        self.breaks.driving.map_or(Duration::ZERO, |spell| spell.least_rest(driving, days))
    }
}

impl RouteRule for DrivingHours {
    type Memory = ();
    const NAME: &str = "breaks";
    const TIMING: Timing = Timing::Walked;
    const BLAME: Option<&str> = Some("the driver's break");

    /// With nights away, their walk takes the breaks too.
    fn limits(shift: &Shift) -> bool {
        let longest = shift.max_work.min(shift.span.close - shift.span.open);
        shift.nights == 0 && shift.breaks.driving.is_some_and(|spell| spell.longest < longest)
    }

    fn can_bind(route: &Candidate, verdict: &Verdict) -> bool {
        let driven = route.shift.under_way.map_or(Duration::ZERO, |past| past.driven_since_break);
        route.shift.breaks.driving.is_some_and(|spell| spell.longest < driven + verdict.totals.driving)
    }

    fn judge((): &(), route: &Candidate, verdict: &mut Verdict) -> Judgement {
        let least = verdict.totals.busy() + route.shift.forced_rest(verdict.totals.driving, 1);
        verdict.span.duration = verdict.span.duration.max(least);
        require(verdict.span.duration <= route.shift.max_work, Rule::MaxWork)?;
        verdict.needs_walk = Some(Rule::Break);
        Ok(())
    }
}
