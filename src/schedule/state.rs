//! A route driven part of the way, and the choices of breaks and nights that carry it further.

use std::collections::BTreeMap;

use super::Label;
use crate::model::{Break, Day, Duration, Problem, Vehicle, Window};

/// The ways to wake up part of the way along a leg, by the driving that is left.
type Mornings = BTreeMap<Duration, Vec<State>>;

/// One step of a timetable. Its clock times follow once the day's departure is fixed.
#[derive(Clone, Copy, Debug)]
pub(super) enum Event {
    Drive(Duration),
    Break(Duration),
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
    },
    /// Ends a working day that began at `began`.
    Night {
        began: Duration,
    },
}

/// Events in the order they were tried, each pointing at the one before it.
#[derive(Default)]
pub(super) struct Trail {
    steps: Vec<(Option<u32>, Event)>,
}

impl Trail {
    pub fn clear(&mut self) {
        self.steps.clear();
    }

    fn add(&mut self, previous: Option<u32>, event: Event) -> Option<u32> {
        self.steps.push((previous, event));
        Some(self.steps.len() as u32 - 1)
    }

    pub fn leading_to(&self, state: &State) -> Vec<Event> {
        let steps = std::iter::successors(state.last_event, |&step| self.steps[step as usize].0);
        let mut events: Vec<Event> = steps.map(|step| self.steps[step as usize].1).collect();
        events.reverse();
        events
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct State {
    /// The current working day so far.
    pub label: Label,
    /// The day cannot begin before this; between it and `label.earliest` it only adds waiting.
    pub begins_from: Duration,
    pub day: Day,
    pub earlier_work: Duration,
    driven_since_break: Duration,
    /// Today's break in a window is still to be taken, if the day lasts through the window.
    owes_break: bool,
    last_event: Option<u32>,
}

impl State {
    pub fn work(&self) -> Duration {
        self.earlier_work + self.label.duration
    }

    fn dominates(&self, other: &Self) -> bool {
        self.day == other.day
            && self.owes_break == other.owes_break
            && self.label.dominates(other.label)
            && self.begins_from <= other.begins_from
            && self.earlier_work <= other.earlier_work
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
    pub problem: &'a Problem,
    pub vehicle: &'a Vehicle,
    pub last_day: Day,
    /// Lets a day run past the vehicle's limits, to time a route that is known to break them.
    pub overworks: bool,
    pub trail: &'a mut Trail,
}

impl Driver<'_> {
    /// The states in which a day may begin within `period`, after the days that led to `before`.
    pub fn begin_day(
        &self,
        day: Day,
        period: Window,
        before: Option<&State>,
    ) -> impl Iterator<Item = State> + use<> {
        let opens = self
            .break_window(day)
            .map(|window| if self.vehicle.compulsory_break.is_some() { period.close } else { window.open });
        // A day that begins after the break's window has opened does not span it.
        let owing = opens.and_then(|opens| period.overlap(Window::new(period.open, opens)));
        let free =
            opens.map_or(Some(period), |at| period.overlap(Window::new(at + Duration::TICK, period.close)));
        let (earlier_work, last_event) = before.map_or((Duration::ZERO, None), |s| (s.work(), s.last_event));
        [(owing, true), (free, false)].into_iter().filter_map(move |(period, owes_break)| {
            period.map(|period| State {
                label: Label::stop(period, Duration::ZERO),
                begins_from: period.open,
                day,
                earlier_work,
                driven_since_break: Duration::ZERO,
                owes_break,
                last_event,
            })
        })
    }

    fn break_window(&self, day: Day) -> Option<Window> {
        match self.vehicle.break_rule? {
            Break::Within { window, .. } => Some(window.shifted(self.problem.scale.midnight(day))),
            Break::Every { .. } => None,
        }
    }

    pub fn end_of_work(&self, day: Day) -> Duration {
        if self.overworks {
            self.problem.horizon() * 1000
        } else {
            self.problem.end_of_work(self.vehicle, day)
        }
    }

    /// The latest end of the day at which no break is missing.
    pub fn latest_end(&self, state: &State) -> Duration {
        let end = self.end_of_work(state.day);
        let owed = self.break_window(state.day).filter(|_| state.owes_break);
        let is_compulsory = self.vehicle.compulsory_break.is_some();
        owed.map_or(end, |window| {
            end.min(if is_compulsory { Duration::ZERO } else { window.close } - Duration::TICK)
        })
    }

    fn extend(&mut self, state: State, label: Option<Label>, event: Event) -> Option<State> {
        let label = label.filter(|label| {
            (self.overworks || self.vehicle.max_work.is_none_or(|most| label.duration <= most))
                && label.earliest_end() <= self.end_of_work(state.day)
        })?;
        Some(State { label, last_event: self.trail.add(state.last_event, event), ..state })
    }

    fn spend(&mut self, state: State, time: Duration, event: Event) -> Option<State> {
        self.extend(state, Some(Label { duration: state.label.duration + time, ..state.label }), event)
    }

    pub fn call(&mut self, state: State, stop: Label) -> Option<State> {
        let event = Event::Call { opens: stop.earliest, length: stop.duration };
        self.extend(state, state.label.then(Duration::ZERO, stop), event)
    }

    fn rest(&mut self, state: State, length: Duration) -> Option<State> {
        self.spend(State { driven_since_break: Duration::ZERO, ..state }, length, Event::Break(length))
    }

    /// Drives on, stopping only for the breaks that driving time forces.
    fn drive(&mut self, mut state: State, mut left: Duration) -> Option<State> {
        if let Some(Break::Every { length, driving }) = self.vehicle.break_rule {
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

    /// Drives on, taking the day's break on the way or on arrival.
    fn drive_with_break(&mut self, state: State, drive: Duration, length: Duration) -> Option<State> {
        let window = self.break_window(state.day).filter(|_| state.owes_break)?;
        let leg = Label::drive_with_break(drive, window, length);
        let event = Event::DriveWithBreak { drive, opens: window.open, length };
        self.extend(State { owes_break: false, ..state }, state.label.then(Duration::ZERO, leg), event)
    }

    /// Every worthwhile way to cover a leg, today or over nights.
    pub fn travel(&mut self, state: State, drive: Duration, arrivals: &mut Vec<State>) {
        let mut mornings = Mornings::new();
        self.travel_today(state, drive, arrivals, &mut mornings);
        // A day at a time, since the ways to spend the days double with each night unless like ones merge.
        while !mornings.is_empty() {
            for (left, woken) in std::mem::take(&mut mornings) {
                woken.into_iter().for_each(|state| self.travel_today(state, left, arrivals, &mut mornings));
            }
        }
    }

    fn travel_today(
        &mut self,
        state: State,
        drive: Duration,
        arrivals: &mut Vec<State>,
        mornings: &mut Mornings,
    ) {
        let direct = self.drive(state, drive);
        let rested = match self.vehicle.break_rule {
            Some(Break::Within { length, .. }) => self.drive_with_break(state, drive, length),
            // An early break pays where it takes the place of waiting.
            Some(Break::Every { length, .. }) => direct
                .filter(|arrived| arrived.driven_since_break > Duration::ZERO)
                .and_then(|arrived| self.rest(arrived, length)),
            None => None,
        };
        direct.into_iter().chain(rested).for_each(|arrived| arrived.offer_to(arrivals));
        if state.day < self.last_day {
            self.sleep_on_the_way(state, drive, mornings);
        }
    }

    /// Drives as far as the day allows, and sleeps.
    fn sleep_on_the_way(&mut self, state: State, drive: Duration, mornings: &mut Mornings) {
        let tomorrow = state.day.after(1);
        let morning = self.problem.departure_period(self.vehicle, tomorrow);
        let bedtime = morning.close - self.vehicle.rest;
        let work_left = self.vehicle.max_work.map(|most| most - state.label.duration);
        let time_until = |end: Duration| {
            let left = end.min(bedtime) - state.label.earliest_end();
            work_left.map_or(left, |work| work.min(left))
        };
        let end = self.problem.end_of_work(self.vehicle, state.day);
        let progress = self.driving_within(&state, time_until(end.min(self.latest_end(&state)))).min(drive);
        let plain = (progress >= Duration::ZERO).then(|| self.drive(state, progress)).flatten();
        let mut evenings = [plain.map(|evening| (evening, progress)), None];
        if let Some(Break::Within { length, .. }) = self.vehicle.break_rule {
            let progress = (time_until(end) - length).min(drive);
            if progress >= Duration::ZERO {
                evenings[1] =
                    self.drive_with_break(state, progress, length).map(|evening| (evening, progress));
            }
        }
        for (mut evening, progress) in evenings.into_iter().flatten() {
            let rested = Window::new(evening.label.earliest_end() + self.vehicle.rest, morning.close);
            let Some(period) = morning.overlap(rested) else { continue };
            evening.last_event =
                self.trail.add(evening.last_event, Event::Night { began: evening.label.earliest });
            for woken in self.begin_day(tomorrow, period, Some(&evening)) {
                woken.offer_to(mornings.entry(drive - progress).or_default());
            }
        }
    }

    /// How much of `time` can be spent driving, once forced breaks are taken out.
    fn driving_within(&self, state: &State, time: Duration) -> Duration {
        let Some(Break::Every { length, driving }) = self.vehicle.break_rule else { return time };
        let first_spell = driving - state.driven_since_break;
        if time <= first_spell {
            return time;
        }
        let (rest_of_day, cycle) = ((time - first_spell).0, (length + driving).0);
        first_spell + driving * (rest_of_day / cycle) + Duration((rest_of_day % cycle - length.0).max(0))
    }
}
