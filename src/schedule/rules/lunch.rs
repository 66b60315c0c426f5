//! A break that begins within a window. It is owed by a working day that spans the whole window.
//!
//! A driver with no `depart` could dodge it by leaving before dawn, or just after the window opens. That is
//! allowed only as a last resort.

use crate::model::{Duration, Edge, Rule, TimedBreak, Window};
use crate::schedule::RuleId;
use crate::schedule::prelude::*;

pub(super) struct Lunch;

impl Shift<'_> {
    /// Whether a day can leave after the window opens, or be back before it closes.
    fn can_dodge(&self, day: Label) -> bool {
        let is_outside =
            |(window, _): (Window, Duration)| day.latest > window.open || day.earliest_end() < window.close;
        !self.breaks.is_lunch_compulsory && self.lunch(self.day).is_none_or(is_outside)
    }

    /// When a route would leave, were it not for its breaks. It matters only to a vehicle that could dodge one.
    pub fn natural_departure(&self, nodes: &[Node]) -> Duration {
        if self.usual_departure(self.day).zip(self.lunch(self.day)).is_none() {
            return Duration::ZERO;
        }
        self.leaves(self.day, fold(self, nodes, nodes.len()))
    }

    /// Whether it does so when it leaves as near to the usual hour as it can.
    pub(in crate::schedule) fn is_excused(&self, day: Label) -> bool {
        let leaves = self.usual_departure(self.day).map(|_| self.leaves(self.day, day));
        self.can_dodge(leaves.map_or(day, |at| Label { earliest: at, latest: at, ..day }))
    }
}

impl Candidate<'_> {
    /// Whether a day of this shape needs its break.
    pub fn owes_lunch(&self, day: Label) -> bool {
        RuleId::Lunch.is_in(self.rules) && !self.shift.is_excused(day)
    }
}

/// The ways through a stretch without the break, and with it.
#[derive(Clone)]
pub(crate) struct Ways {
    plain: Labels,
    rested: Labels,
}

impl Segment for Ways {
    fn of(shift: &Shift, nodes: &[Node]) -> Self {
        Self { plain: Labels::of(shift, nodes), rested: Labels::default() }
    }

    fn join(&self, edge: Edge, next: &Self, shift: &Shift) -> Self {
        let (drive, longest) = (edge.duration(), shift.longest_listed());
        let mut rested = self.rested.then(drive, &next.plain, longest);
        rested.add_joins(self.plain.iter(), drive, &next.rested, longest);
        if let Some((window, length)) = shift.lunch(shift.day) {
            let leg = Label::drive_with_break(drive, window, length);
            let arrivals = self.plain.iter().filter_map(|label| label.then(Duration::ZERO, leg));
            rested.add_joins(arrivals, Duration::ZERO, &next.plain, longest);
        }
        Self { plain: self.plain.then(drive, &next.plain, longest), rested }
    }
}

impl RouteRule for Lunch {
    type Memory = Segments<Ways>;
    const NAME: &str = "breaks";
    const BLAME: Option<&str> = Some("the driver's break");

    /// With nights away, their walk takes the breaks too.
    fn limits(shift: &Shift) -> bool {
        let can_span =
            |window: Window| shift.departure.open <= window.open && window.close <= shift.latest_end();
        let is_owed = |(window, _)| shift.breaks.is_lunch_compulsory || can_span(window);
        shift.nights == 0 && shift.lunch(shift.day).is_some_and(is_owed)
    }

    fn can_bind(route: &Candidate, verdict: &Verdict) -> bool {
        let is_pegged = verdict.totals.lunches > 0 && verdict.may_warp;
        route.shift.nights == 0 && !is_pegged && !route.shift.is_excused(verdict.span)
    }

    fn judge(known: &Segments<Ways>, route: &Candidate, verdict: &mut Verdict) -> Judgement {
        verdict.forbid_warp()?;
        let (shift, Ways { plain, rested }) = (route.shift, whole(known, route));
        let unrested =
            plain.iter().filter(|&day| shift.can_dodge(day)).map(|day| (!shift.is_excused(day), day));
        let days = unrested.chain(rested.iter().map(|day| (false, day)));
        let best =
            days.min_by_key(|&(is_dodge, day)| (day.duration > shift.max_work, is_dodge, day.duration));
        if let Some((is_dodge, day)) = best {
            verdict.span = day;
            // The break may make a stop late, or the ride to it long, without making the day any longer.
            verdict.needs_walk = (route.rules & RuleId::CLOCKED != 0).then_some(Rule::Break);
            verdict.surcharge += shift.least_cost(&verdict.totals) * is_dodge.into();
        }
        require(best.is_some(), Rule::Break)
    }
}

impl Driver<'_> {
    /// The latest end of the day at which no break is missing.
    pub fn latest_end(&self, state: &State) -> Duration {
        let end = self.end_of_work(state.day);
        let falls_due =
            |owed: TimedBreak| if owed.is_compulsory { Duration::ZERO } else { owed.windows[0].close };
        self.next_break(state).map_or(end, |owed| end.min(falls_due(owed) - Duration::TICK))
    }

    /// Whether a day that ends in this state is without a break only by leaving at an odd hour.
    pub fn is_dodge(&self, &State { label, day, owed_breaks, taken_breaks, .. }: &State) -> bool {
        let Some((usual, (window, _))) = self.shift.usual_departure(day).zip(self.shift.lunch(day)) else {
            return false;
        };
        if self.is_clocked {
            let usual = if day == self.shift.day { self.natural_departure } else { usual };
            let mut skipped =
                self.shift.timed_breaks(day).enumerate().filter(|(index, _)| taken_breaks >> index & 1 == 0);
            return skipped.any(|(_, timed)| timed.is_owed(usual, usual + label.duration));
        }
        let in_time = window.close - Duration::TICK - label.duration;
        match owed_breaks {
            0 => usual <= window.open && label.earliest == window.open + Duration::TICK,
            _ => in_time < usual && in_time <= label.latest,
        }
    }

    /// With a free departure: drives on, taking the day's one break on the way or on arrival.
    pub fn drive_with_break(&mut self, state: State, drive: Duration) -> Option<State> {
        let (window, length) = self.shift.lunch(state.day).filter(|_| state.owed_breaks != 0)?;
        let leg = Label::drive_with_break(drive, window, length);
        let event = Event::DriveWithBreak { drive, opens: window.open, length };
        self.extend(State { owed_breaks: 0, ..state }, state.label.then(Duration::ZERO, leg), event)
    }
}
