//! A break after so much driving. Where it falls depends on all that came before, so sums give a
//! bound and only a whole route is walked.

use crate::model::{Break, Duration, Rule};
use crate::schedule::prelude::*;

pub(super) struct DrivingHours;

impl Shift<'_> {
    /// The least time in breaks that so much driving forces, over so many days.
    pub fn forced_rest(&self, driving: Duration, days: i64) -> Duration {
        let Some(Break::Every { length, driving: spell }) = self.break_rule else { return Duration::ZERO };
        length * ((driving.0 - 1) / spell.0 + 1 - days).max(0)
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
        shift.nights == 0
            && matches!(shift.break_rule, Some(Break::Every { driving, .. }) if driving < longest)
    }

    fn can_bind(route: &Candidate, verdict: &Verdict) -> bool {
        matches!(route.shift.break_rule, Some(Break::Every { driving, .. }) if driving < verdict.totals.driving)
    }

    fn judge((): &(), route: &Candidate, verdict: &mut Verdict) -> Judgement {
        let least = verdict.totals.busy() + route.shift.forced_rest(verdict.totals.driving, 1);
        verdict.span.duration = verdict.span.duration.max(least);
        require(verdict.span.duration <= route.shift.max_work, Rule::MaxWork)?;
        verdict.needs_walk = Some(Rule::Break);
        Ok(())
    }
}

impl Driver<'_> {
    pub fn rest(&mut self, state: State, length: Duration) -> Option<State> {
        self.spend(State { driven_since_break: Duration::ZERO, ..state }, length, Event::Break(length))
    }

    /// Drives on, stopping only for the breaks that driving time forces.
    pub fn drive(&mut self, mut state: State, mut left: Duration) -> Option<State> {
        if let Some(Break::Every { length, driving }) = self.shift.break_rule {
            while state.driven_since_break + left > driving {
                let part = driving - state.driven_since_break;
                state = self.spend(state, part, Event::Drive(part))?;
                state = self.rest(state, length)?;
                left -= part;
            }
            state.driven_since_break += left;
        }
        self.spend(state, left, Event::Drive(left))
    }

    /// How much of `time` can be spent driving, once forced breaks are taken out.
    pub fn driving_within(&self, state: &State, time: Duration) -> Duration {
        let Some(Break::Every { length, driving }) = self.shift.break_rule else { return time };
        let first_spell = driving - state.driven_since_break;
        if time <= first_spell {
            return time;
        }
        let (rest_of_day, cycle) = ((time - first_spell).0, (length + driving).0);
        first_spell + driving * (rest_of_day / cycle) + Duration((rest_of_day % cycle - length.0).max(0))
    }
}
