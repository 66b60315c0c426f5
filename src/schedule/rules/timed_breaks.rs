//! Several breaks in one day, and VROOM's with several windows or a limit on the load. The rule of lunch gives a
//! bound by the first of them, and a walk takes them all in turn.

use itertools::Itertools;

use crate::model::{Duration, Load, Rule, TimedBreak};
use crate::schedule::prelude::*;

pub(super) struct TimedBreaks;

impl RouteRule for TimedBreaks {
    type Memory = ();
    const NAME: &str = "breaks";
    const BLAME: Option<&str> = Some("the driver's break");
    const TIMING: Timing = Timing::Clocked;

    fn limits(shift: &Shift) -> bool {
        shift.breaks.need_clock()
    }

    fn can_bind(route: &Candidate, verdict: &Verdict) -> bool {
        let (shift, leaves) = (route.shift, route.shift.leaves(route.shift.day, verdict.span));
        shift.timed_breaks(shift.day).any(|timed| timed.is_owed(leaves, leaves + verdict.span.duration))
    }

    fn judge((): &(), _: &Candidate, verdict: &mut Verdict) -> Judgement {
        verdict.needs_walk.get_or_insert(Rule::Break);
        Ok(())
    }
}

impl<'a> Driver<'a> {
    /// A bit for each break that a day begun at this time must take, if it lasts long enough.
    pub fn breaks_owed(&mut self, state: &State) -> u16 {
        let (shift, mut owed) = (self.shift, 0);
        for (index, timed) in shift.timed_breaks(state.day).enumerate() {
            owed |= u16::from(
                timed.is_compulsory || self.trail.holds(timed.windows[0].open - state.label.earliest),
            ) << index;
        }
        owed
    }

    pub fn next_break(&self, state: &State) -> Option<TimedBreak<'a>> {
        self.shift.timed_breaks(state.day).nth(state.owed_breaks.trailing_zeros() as usize)
    }

    /// Takes the next break on this leg, or at its end, and travels on.
    pub fn take_next_break(
        &mut self,
        state: State,
        left: Duration,
        arrivals: &mut Vec<State>,
        mornings: &mut Mornings,
    ) {
        let Some(timed) = self
            .next_break(&state)
            .filter(|timed| self.shift.is_light_enough(self.nodes, self.heading_for, timed.max_load))
        else {
            return;
        };
        let (now, taken) = (state.label.earliest_end(), state.owed_breaks & state.owed_breaks.wrapping_neg());
        let spells = [self.shift.breaks.driving, self.shift.breaks.work].into_iter().flatten();
        // Where it can also end a spell, it may be better longer, or later.
        let lengths = spells.clone().map(|spell| spell.rest.max(timed.length)).chain([timed.length]).dedup();
        for (window, length) in timed.windows.iter().cartesian_product(lengths) {
            let moments = [window.open, window.close]
                .into_iter()
                .take(1 + usize::from(spells.clone().next().is_some()));
            for moment in moments {
                let time = if self.trail.holds(moment - now) { moment - now } else { Duration::ZERO };
                let Some((stopped, left)) = self.drive_for(state, left, time) else { continue };
                let clock = stopped.label.earliest_end();
                let wait =
                    if self.trail.holds(window.open - clock) { window.open - clock } else { Duration::ZERO };
                if self.trail.holds(window.close - clock)
                    && let Some(rested) = self.rest(stopped, wait, length)
                {
                    let (owed_breaks, taken_breaks) =
                        (state.owed_breaks & !taken, state.taken_breaks | taken);
                    self.travel_today(
                        State { owed_breaks, taken_breaks, ..rested },
                        left,
                        arrivals,
                        mornings,
                    );
                }
            }
        }
    }
}

impl Shift<'_> {
    /// For a break on the leg to a position.
    pub(in crate::schedule) fn is_light_enough(
        &self,
        nodes: &[Node],
        heading_for: usize,
        max_load: &[Load],
    ) -> bool {
        max_load.iter().enumerate().all(|(measure, &most)| {
            let (mut position, mut fits) = (0, true);
            self.cargo.on_board(nodes, measure, |_, load| {
                (fits, position) = (fits && (position + 1 != heading_for || load <= most), position + 1);
            });
            fits
        })
    }
}
