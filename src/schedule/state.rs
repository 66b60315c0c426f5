//! A route driven part of the way, and the choices of breaks and nights that carry it further.

use std::collections::BTreeMap;

use super::label::Label;
use super::node::Node;
use super::rules::Hold;
use super::scheduler::SoftRules;
use super::shift::Shift;
use crate::model::{Cost, Day, Duration, Window};

/// The ways to wake up part of the way along a leg, by the driving that is left.
pub(super) type Mornings = BTreeMap<Duration, Vec<State>>;

/// One step of a timetable. Its clock times follow once the day's departure is fixed.
#[derive(Clone, Copy, Debug)]
pub(super) enum Event {
    Drive(Duration),
    Break {
        wait: Duration,
        length: Duration,
    },
    /// A drive with a break in it, begun as early as the break's window allows.
    DriveWithBreak {
        drive: Duration,
        opens: Duration,
        length: Duration,
    },
    /// The next call, or the end of the route.
    Call {
        opens: Duration,
        length: Duration,
        /// If the day begins as early as it can without waiting.
        ends: Duration,
    },
    /// Ends a working day, which may have begun at any moment of its label.
    Night(Label),
}

/// Events in the order they were tried, each pointing at the one before it.
#[derive(Default)]
pub(super) struct Trail {
    steps: Vec<(Option<u32>, Event)>,
    /// If they are wanted: by how much each test of the clock passed, or below zero, failed.
    pub margins: Option<Vec<Duration>>,
}

impl Trail {
    pub fn clear(&mut self) {
        self.steps.clear();
    }

    /// Whether a test of the clock passes, given its margin. Every turn that a walk takes is decided here.
    #[inline]
    pub fn holds(&mut self, margin: Duration) -> bool {
        if let Some(margins) = &mut self.margins {
            margins.push(margin);
        }
        margin >= Duration::ZERO
    }

    pub fn add(&mut self, previous: Option<u32>, event: Event) -> Option<u32> {
        self.steps.push((previous, event));
        Some(self.steps.len() as u32 - 1)
    }

    /// When the call ended that lies so many before a state's last.
    pub fn end_of_call(&self, state: &State, back: usize) -> Duration {
        let steps = std::iter::successors(state.last_event, |&step| self.steps[step as usize].0);
        let mut ends = steps.filter_map(|step| {
            if let Event::Call { ends, .. } = self.steps[step as usize].1 { Some(ends) } else { None }
        });
        ends.nth(back).unwrap_or_default()
    }

    pub fn leading_to(&self, state: &State) -> Vec<Event> {
        let steps = std::iter::successors(state.last_event, |&step| self.steps[step as usize].0);
        let mut events: Vec<Event> = steps.map(|step| self.steps[step as usize].1).collect();
        events.reverse();
        events
    }
}

/// How many days dodge their break, and how far from the usual hour they begin, in all.
pub(super) type Oddness = (u8, Duration);

/// Lower is better, field by field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Merit {
    pub harm: Duration,
    last_day: Day,
    excess: Duration,
    dodges: u8,
    cost: Cost,
    work: Duration,
    rests: u8,
    off_usual: Duration,
    end: Duration,
}

impl Merit {
    pub fn is_as_cheap_as(self, other: Self) -> bool {
        (self.dodges, self.cost) <= (other.dodges, other.cost)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct State {
    /// The current working day so far.
    pub label: Label,
    /// The day cannot begin before this; between it and `label.earliest` it only adds waiting.
    pub begins_from: Duration,
    pub day: Day,
    pub earlier_work: Duration,
    /// What the rules have added to the cost, apart from today's overtime.
    pub extra_cost: Cost,
    /// The driving that traffic has added, on all days.
    pub delay: Duration,
    /// Kept only where rides are limited, for which later is better.
    pub left_depot: Duration,
    pub last_collection: Duration,
    pub worst_lateness: Duration,
    /// Of the stops and spells at which a rule has been bent.
    pub harm: Duration,
    pub driven_since_break: Duration,
    pub worked_since_break: Duration,
    /// The last thing done was a break that ends a spell of work, and how many of those there have been.
    pub is_resting: bool,
    pub rests: u8,
    /// A bit for each of today's timed breaks that is still to be taken, if the day lasts through its window.
    pub owed_breaks: u16,
    pub taken_breaks: u16,
    pub earlier_oddness: Oddness,
    pub last_event: Option<u32>,
}

impl State {
    pub fn work(&self) -> Duration {
        self.earlier_work + self.label.duration
    }

    /// Leaving before the label's `earliest` only adds waiting, which the working time must cover.
    pub fn departures(&self, max_work: Option<Duration>) -> Window {
        let short_enough = max_work.map_or(Duration::ZERO, |most| self.label.earliest_end() - most);
        Window::new(self.begins_from.max(short_enough), self.label.latest)
    }

    fn dominates(&self, other: &Self) -> bool {
        self.day == other.day
            && self.owed_breaks == other.owed_breaks
            && self.label.dominates(other.label)
            && self.begins_from <= other.begins_from
            && self.earlier_oddness <= other.earlier_oddness
            && self.earlier_work <= other.earlier_work
            && self.extra_cost <= other.extra_cost
            && self.worked_since_break <= other.worked_since_break
            && self.left_depot >= other.left_depot
            && self.last_collection >= other.last_collection
            && self.rests <= other.rests
            && self.harm <= other.harm
            && self.driven_since_break <= other.driven_since_break
    }

    /// Adds this state to those that nothing beats.
    pub fn offer_to(self, states: &mut Vec<Self>) {
        if !states.iter().any(|known| known.dominates(&self)) {
            states.retain(|known| !self.dominates(known));
            states.push(self);
        }
    }
}

/// Moves states along a route under one vehicle's rules.
pub(super) struct Driver<'a> {
    pub shift: &'a Shift<'a>,
    pub nodes: &'a [Node],
    /// The position at the end of the present leg.
    pub heading_for: usize,
    pub last_day: Day,
    pub soft: SoftRules,
    /// Each state has one moment of departure, so the time of day is known throughout.
    pub is_clocked: bool,
    pub has_rides: bool,
    /// The holds that this walk keeps, and one more that might have let it go further.
    pub holds: &'a mut Vec<Hold>,
    pub wanted: Option<Hold>,
    pub longest_day: Duration,
    /// When the first day would begin, were it not for its breaks.
    pub natural_departure: Duration,
    pub trail: &'a mut Trail,
}

impl Driver<'_> {
    /// The states in which a day may begin within `period`, after the days that led to `before`, with some
    /// of a leg `left`.
    pub fn begin_day(
        &mut self,
        day: Day,
        period: Window,
        before: Option<&State>,
        left: Duration,
        states: &mut Vec<State>,
    ) {
        let blank = State { day, begins_from: period.open, ..State::default() };
        let morning = before.map_or(blank, |evening| State {
            earlier_work: evening.work(),
            extra_cost: self.extra_cost(evening),
            delay: evening.delay,
            harm: evening.harm,
            left_depot: evening.left_depot,
            last_collection: evening.last_collection,
            earlier_oddness: self.oddness(evening),
            last_event: evening.last_event,
            ..blank
        });
        if self.is_clocked {
            for time in self.likely_mornings(day, period, left) {
                let left_depot = if self.has_rides && before.is_none() { time } else { morning.left_depot };
                let state = State {
                    label: Label::stop(Window::new(time, time), Duration::ZERO),
                    left_depot,
                    ..morning
                };
                State { owed_breaks: self.breaks_owed(&state), ..state }.offer_to(states);
            }
            return;
        }
        let opens = self.shift.lunch(day).map(|(window, _)| {
            if self.shift.breaks.is_lunch_compulsory { period.close } else { window.open }
        });
        // A day that begins after the break's window has opened does not span it.
        let owing = opens.and_then(|opens| period.overlap(Window::new(period.open, opens)));
        let free =
            opens.map_or(Some(period), |at| period.overlap(Window::new(at + Duration::TICK, period.close)));
        for (period, owed_breaks) in [(owing, 1), (free, 0)] {
            if let Some(period) = period {
                State {
                    label: Label::stop(period, Duration::ZERO),
                    begins_from: period.open,
                    owed_breaks,
                    ..morning
                }
                .offer_to(states);
            }
        }
    }

    pub fn extra_cost(&self, state: &State) -> Cost {
        state.extra_cost + self.shift.overtime_pay(state.label.duration)
    }

    pub fn merit(&self, state: &State) -> Merit {
        let (dodges, off_usual) = self.oddness(state);
        let excess = if self.soft.limits {
            Duration::ZERO
        } else {
            (state.label.duration - self.shift.max_work).max(Duration::ZERO)
        };
        let cost = self.extra_cost(state) + self.shift.rates.per_work * state.work().0;
        Merit {
            harm: self.harm(state),
            last_day: state.day,
            excess,
            dodges,
            cost,
            work: state.work(),
            rests: state.rests,
            off_usual,
            end: state.label.earliest_end(),
        }
    }

    /// Of the days up to one that ends in this state.
    pub fn oddness(&self, state: &State) -> Oddness {
        let (usual, (dodges, off)) = (self.shift.usual_departure(state.day), state.earlier_oddness);
        let today = usual.map_or(0, |usual| (self.shift.leaves(state.day, state.label) - usual).0.abs());
        (dodges + u8::from(self.is_dodge(state)), off + Duration(today))
    }

    pub fn end_of_work(&self, day: Day) -> Duration {
        let Shift { problem, vehicle, .. } = self.shift;
        if self.soft.limits { problem.horizon() * 1000 } else { problem.end_of_work(vehicle, day) }
    }

    pub fn extend(&mut self, state: State, label: Option<Label>, event: Event) -> Option<State> {
        let label = label?;
        (self.trail.holds(self.longest_day - label.duration)
            && self.trail.holds(self.end_of_work(state.day) - label.earliest_end()))
        .then_some(())?;
        Some(State { label, last_event: self.trail.add(state.last_event, event), ..state })
    }

    pub fn spend(&mut self, state: State, time: Duration, event: Event) -> Option<State> {
        self.extend(state, Some(Label { duration: state.label.duration + time, ..state.label }), event)
    }

    pub fn call(&mut self, mut state: State, node: &Node, stop: Label) -> Option<State> {
        let now = state.label.earliest_end();
        let start = now.max(stop.earliest);
        if !self.resume_spells(&mut state) && self.is_clocked {
            let was_resting = std::mem::take(&mut state.is_resting);
            self.check_ride(&mut state, start, start + stop.duration)?;
            self.work(&mut state, start + stop.duration - if was_resting { start } else { now })?;
            if node.is_visit() {
                self.pay_for_lateness(&mut state, self.shift.customer(node.site), start);
            }
        }
        let event = Event::Call { opens: stop.earliest, length: stop.duration, ends: start + stop.duration };
        self.extend(state, state.label.then(Duration::ZERO, stop), event)
    }
}
