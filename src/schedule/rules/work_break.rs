//! A break after so much work. It may fall part-way along a leg, but not in the middle of a service.

use crate::model::{Duration, Rule};
use crate::schedule::bend::GRAVE;
use crate::schedule::prelude::*;

pub(super) struct WorkBreak;

impl RouteRule for WorkBreak {
    type Memory = ();
    const NAME: &str = "breaks";
    const BLAME: Option<&str> = Some("the driver's break");
    const TIMING: Timing = Timing::Clocked;

    fn limits(shift: &Shift) -> bool {
        shift.breaks.work.is_some()
    }

    fn can_bind(route: &Candidate, verdict: &Verdict) -> bool {
        route.shift.nights == 0
            && route.shift.breaks.work.is_some_and(|spell| spell.longest < verdict.span.duration)
    }

    fn judge((): &(), route: &Candidate, verdict: &mut Verdict) -> Judgement {
        let (busy, ahead) = (verdict.totals.busy(), verdict.totals.busy() - route.shift.elapsed());
        let least = route.shift.breaks.work.map_or(busy, |spell| busy + spell.least_rest(ahead, 1));
        verdict.span.duration = verdict.span.duration.max(least);
        verdict.needs_walk = Some(Rule::Break);
        Ok(())
    }
}

impl Driver<'_> {
    /// Counts some time as work, unless that would make the spell too long.
    #[inline]
    pub fn work(&mut self, state: &mut State, time: Duration) -> Option<()> {
        let Some(Spell { longest, .. }) = self.shift.breaks.work else { return Some(()) };
        state.worked_since_break += time;
        if !self.trail.holds(longest - state.worked_since_break) {
            self.soft.times.then_some(())?;
            state.harm += GRAVE;
        }
        Some(())
    }
}
