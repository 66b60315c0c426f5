//! Nights away. Each day has its own working time and its own break, so sums give a bound and only a
//! whole route is walked.

use itertools::Itertools;

use crate::model::{Duration, Rule, Window};
use crate::schedule::prelude::*;

pub(super) struct Nights;

impl RouteRule for Nights {
    type Memory = ();
    const NAME: &str = "nights away";
    const TIMING: Timing = Timing::Walked;
    const SUPPORT: Support = Support::Search;

    fn limits(shift: &Shift) -> bool {
        shift.nights > 0
    }

    fn judge((): &(), route: &Candidate, verdict: &mut Verdict) -> Judgement {
        let (shift, days) = (route.shift, i64::from(route.most_nights.min(route.shift.nights)) + 1);
        verdict.span.duration = verdict.totals.busy() + shift.forced_rest(verdict.totals.driving, days);
        let could_fit = shift.vehicle.longest_day().is_none_or(|most| verdict.span.duration <= most * days);
        verdict.needs_walk = Some(Rule::Nights);
        require(could_fit, Rule::Nights)
    }
}

impl Driver<'_> {
    /// Every worthwhile way to cover a leg, today or over nights.
    pub fn travel(&mut self, states: &mut Vec<State>, drive: Duration, arrivals: &mut Vec<State>) {
        let mut mornings = Mornings::new();
        self.keep_promising(states, |state| (Duration::ZERO, state));
        states.drain(..).for_each(|state| self.travel_today(state, drive, arrivals, &mut mornings));
        // A day at a time, since the ways to spend the days double with each night unless like ones merge.
        while !mornings.is_empty() {
            let each = |(left, states): (_, Vec<State>)| states.into_iter().map(move |state| (left, state));
            let mut woken = std::mem::take(&mut mornings).into_iter().flat_map(each).collect();
            self.keep_promising(&mut woken, |(left, state)| (*left, state));
            woken
                .into_iter()
                .for_each(|(left, state)| self.travel_today(state, left, arrivals, &mut mornings));
        }
    }

    /// Drives as far as the day allows, with overtime or without, and sleeps.
    pub fn sleep_on_the_way(&mut self, state: State, drive: Duration, mornings: &mut Mornings) {
        for most in [self.shift.vehicle.max_work, self.shift.vehicle.longest_day()].into_iter().dedup() {
            self.sleep_after(most, state, drive, mornings);
        }
    }

    fn sleep_after(
        &mut self,
        work: Option<Duration>,
        state: State,
        drive: Duration,
        mornings: &mut Mornings,
    ) {
        let tomorrow = state.day.after(1);
        let morning = self.shift.problem.departure_period(self.shift.vehicle, tomorrow);
        let bedtime = morning.close - self.shift.vehicle.rest;
        let work_left = work.map(|most| most - state.label.duration);
        let time_until = |end: Duration| {
            let left = end.min(bedtime) - state.label.earliest_end();
            work_left.map_or(left, |work| work.min(left))
        };
        let end = self.shift.problem.end_of_work(self.shift.vehicle, state.day);
        let time = time_until(end.min(self.latest_end(&state)));
        // A day that has run over already ends at once.
        let may_be_over = self.soft.limits && state.label.earliest_end() <= self.latest_end(&state);
        let time = if may_be_over { time.max(Duration::ZERO) } else { time };
        let plain = (time >= Duration::ZERO).then(|| self.drive_for(state, drive, time)).flatten();
        let other = match self.shift.lunch(state.day).filter(|_| !self.is_clocked) {
            Some((_, length)) => Some((time_until(end) - length).min(drive))
                .filter(|&progress| progress >= Duration::ZERO)
                .and_then(|progress| self.drive_with_break(state, progress).zip(Some(drive - progress))),
            // Where a late night makes a late morning, the night had better stand in for the last break.
            None => plain
                .filter(|(late, _)| late.label.earliest_end() + self.shift.vehicle.rest > morning.open)
                .and_then(|(late, _)| {
                    let since_break = late.driven_since_break.max(late.worked_since_break);
                    let time = late.label.duration - state.label.duration - since_break;
                    (since_break > Duration::ZERO && time >= Duration::ZERO)
                        .then(|| self.drive_for(state, drive, time))?
                }),
        };
        for (mut evening, left) in plain.into_iter().chain(other) {
            let rested = Window::new(evening.label.earliest_end() + self.shift.vehicle.rest, morning.close);
            let late = self.soft.limits.then(|| Window::new(rested.open, rested.open));
            let Some(period) = morning.overlap(rested).or(late) else { continue };
            let latest = evening.label.latest.min(self.latest_end(&evening) - evening.label.duration);
            evening.last_event =
                self.trail.add(evening.last_event, Event::Night(Label { latest, ..evening.label }));
            self.begin_day(tomorrow, period, Some(&evening), left, mornings.entry(left).or_default());
        }
    }
}
