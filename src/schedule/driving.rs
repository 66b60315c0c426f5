//! Carries a state along one leg, by every worthwhile choice of breaks.

use super::breaks::Spell;
use super::state::{Driver, Event, Mornings, State};
use crate::model::Duration;

impl Driver<'_> {
    pub fn travel_today(
        &mut self,
        state: State,
        left: Duration,
        arrivals: &mut Vec<State>,
        mornings: &mut Mornings,
    ) {
        if let Some(arrived) = self.drive(state, left) {
            arrived.offer_to(arrivals);
            // An early break pays where it takes the place of waiting, or where the service would outlast the spell.
            let spells = [
                (self.shift.breaks.driving, arrived.driven_since_break),
                (self.shift.breaks.work, arrived.worked_since_break),
            ];
            for Spell { rest, .. } in spells
                .into_iter()
                .filter(|&(_, so_far)| so_far > Duration::ZERO)
                .filter_map(|(spell, _)| spell)
            {
                self.rest(arrived, Duration::ZERO, rest)
                    .into_iter()
                    .for_each(|rested| rested.offer_to(arrivals));
            }
        }
        match (state.owed_breaks, self.is_clocked) {
            (0, _) => {}
            (_, true) => self.take_next_break(state, left, arrivals, mornings),
            (_, false) => {
                self.drive_with_break(state, left).into_iter().for_each(|arrived| arrived.offer_to(arrivals))
            }
        }
        if state.day < self.last_day {
            self.sleep_on_the_way(state, left, mornings);
        }
    }

    /// Drives on, stopping only for the breaks that driving or working time forces.
    #[inline]
    pub fn drive(&mut self, state: State, left: Duration) -> Option<State> {
        self.drive_for(state, left, Duration::NEVER).map(|(state, _)| state)
    }

    /// The same for at most `time`, and what is then left of the leg.
    #[inline]
    pub fn drive_for(
        &mut self,
        mut state: State,
        mut left: Duration,
        time: Duration,
    ) -> Option<(State, Duration)> {
        let until = state.label.duration + time;
        loop {
            let (needed, allowed) = (self.time_for(&state, left), until - state.label.duration);
            let (spell, rest) = self.next_forced_break(&state);
            let is_there = self.trail.holds(allowed - needed) & self.trail.holds(spell - needed);
            let part = needed.min(spell).min(allowed);
            let covered = if is_there { left } else { self.covered_in(&state, part) };
            state.delay += part - covered;
            state.extra_cost += self.shift.rates.per_driving * (part - covered).0;
            if self.shift.breaks.driving.is_some() {
                state.driven_since_break += part;
            }
            state.is_resting &= part == Duration::ZERO;
            self.work(&mut state, part)?;
            state = self.spend(state, part, Event::Drive(part))?;
            left -= covered;
            if is_there || !self.trail.holds(allowed - spell - rest - Duration::TICK) {
                return Some((state, left));
            }
            state = self.rest(state, Duration::ZERO, rest)?;
        }
    }

    /// How long it may drive before some break falls due, and the length of that break.
    #[inline]
    fn next_forced_break(&mut self, state: &State) -> (Duration, Duration) {
        let left = |spell: Option<Spell>, so_far| {
            spell.map(|spell| ((spell.longest - so_far).max(Duration::ZERO), spell.rest))
        };
        match (
            left(self.shift.breaks.driving, state.driven_since_break),
            left(self.shift.breaks.work, state.worked_since_break),
        ) {
            (Some(driving), Some(work)) if self.trail.holds(work.0 - driving.0) => driving,
            (driving, work) => work.or(driving).unwrap_or((Duration::NEVER, Duration::ZERO)),
        }
    }

    /// Waits, and then takes a break. That ends each spell for which it is long enough.
    pub fn rest(&mut self, mut state: State, wait: Duration, length: Duration) -> Option<State> {
        let is_ended = |spell: Option<Spell>| spell.is_some_and(|spell| spell.rest <= length);
        if is_ended(self.shift.breaks.driving) {
            state.driven_since_break = Duration::ZERO;
        }
        state.is_resting = is_ended(self.shift.breaks.work);
        if state.is_resting {
            (state.worked_since_break, state.rests) = (Duration::ZERO, state.rests.saturating_add(1));
        } else {
            self.work(&mut state, wait + length)?;
        }
        self.spend(state, wait + length, Event::Break { wait, length })
    }
}
