//! Walks a route through every way to take its breaks and nights, and finds the best.

use std::ops::RangeInclusive;

use super::bend::GRAVE;
use super::label::Label;
use super::node::Node;
use super::rules::{Hold, RuleId};
use super::shift::Shift;
use super::state::{Driver, Merit, State, Trail};
use crate::model::{Duration, StopKind, Window};

/// How often one collection or reload is put off further, for the rides that begin there.
const MOST_HOLDS: usize = 8;

/// Which rules may be broken, so that a faulty route can still be given times.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct SoftRules {
    /// Working time and the time of return.
    pub limits: bool,
    /// Windows, days, breaks and missing roads: a stop that cannot be kept begins on arrival.
    pub times: bool,
}

#[derive(Default)]
pub(super) struct Scheduler {
    /// After a run: every way to finish that nothing beats.
    pub states: Vec<State>,
    arrivals: Vec<State>,
    holds: Vec<Hold>,
    pub trail: Trail,
    pub soft: SoftRules,
    /// Some rule of the route reads the clock.
    pub is_clocked: bool,
    /// A day may be somewhat too long, for the search to put a penalty on.
    pub may_overrun: bool,
}

impl Scheduler {
    /// The timing with the fewest nights, then the fewest dodged breaks, then the least cost.
    pub fn best(&mut self, shift: &Shift, nodes: &[Node], nights: RangeInclusive<u8>) -> Option<State> {
        // Each night allowed multiplies the states, so allow one more only when needed.
        let with = |nights| match nights {
            0 if self.is_clocked => self.sweep(shift, nodes).best,
            _ => self.run(shift, nodes, nights, shift.departure),
        };
        nights.take_while(|&nights| nights <= shift.nights).find_map(with).map(|(_, state)| state)
    }

    pub fn run(
        &mut self,
        shift: &Shift,
        nodes: &[Node],
        nights: u8,
        leaving: Window,
    ) -> Option<(Merit, State)> {
        let Self { states, arrivals, holds, trail, soft, is_clocked, may_overrun } = self;
        let longest_day = match shift.vehicle.longest_day().filter(|_| !soft.limits) {
            Some(_) if *may_overrun => shift.longest_listed(),
            most => most.unwrap_or(Duration::NEVER),
        };
        let natural_departure = if *is_clocked { shift.natural_departure(nodes) } else { Duration::ZERO };
        let has_rides = *is_clocked
            && nodes.iter().any(|node| RuleId::Ride.is_in(shift.sites[node.site].rules & shift.heeded));
        holds.clear();
        let mut driver = Driver {
            has_rides,
            holds,
            wanted: None,
            shift,
            nodes,
            heading_for: 0,
            last_day: shift.day.after(nights),
            soft: *soft,
            is_clocked: *is_clocked,
            longest_day,
            natural_departure,
            trail,
        };
        while driver.walk(leaving, states, arrivals).is_none() {
            // A hold that only puts off the delivery as well would be asked for again and again.
            let is_worthwhile = |hold: &Hold| {
                driver.holds.iter().filter(|known| known.position == hold.position).count() < MOST_HOLDS
            };
            let hold = driver.wanted.take().filter(is_worthwhile)?;
            driver.holds.push(hold);
        }
        if let Some(most) = shift.max_driving.filter(|_| *is_clocked && !soft.limits) {
            let free: Duration = nodes.iter().map(|node| node.onward.duration()).sum();
            states.retain(|state| driver.trail.holds(most - free - state.delay));
        }
        states.iter().map(|state| (driver.merit(state), *state)).min_by_key(|&(merit, _)| merit)
    }
}

impl Driver<'_> {
    /// Leaves in `states` every way to finish that nothing beats, if there is any.
    fn walk(&mut self, leaving: Window, states: &mut Vec<State>, arrivals: &mut Vec<State>) -> Option<()> {
        let (shift, nodes, soft) = (self.shift, self.nodes, self.soft);
        self.trail.clear();
        states.clear();
        self.heading_for = 0;
        let first_leg = nodes[0].onward.duration();
        for start in shift.labels(nodes, leaving).filter(|_| shift.vehicle.works_on(shift.day)) {
            self.begin_day(shift.day, Window::new(start.earliest, start.latest), None, first_leg, states);
        }
        if states.is_empty() && soft.times {
            self.begin_day(shift.day, leaving, None, first_leg, states);
        }
        for (at, node) in nodes.iter().enumerate().skip(1) {
            let leg = nodes[at - 1].onward.leg().or(soft.times.then(Default::default))?;
            self.heading_for = at;
            self.wanted = None;
            arrivals.clear();
            self.travel(states, leg.duration, arrivals);
            arrivals.iter().for_each(|&state| self.arrive(state, &nodes[at..], states));
            if states.is_empty() && soft.times {
                let soonest = *arrivals.iter().min_by_key(|state| state.label.earliest_end())?;
                states.extend(self.call_on_arrival(soonest, node, GRAVE));
            }
            states.first()?;
        }
        Some(())
    }

    /// Offers every way to make the first of some calls.
    #[inline]
    fn arrive(&mut self, state: State, nodes: &[Node], states: &mut Vec<State>) {
        let (shift @ Shift { problem, vehicle, .. }, node, now) =
            (self.shift, &nodes[0], state.label.earliest_end());
        let is_due = match problem.customer_at(node.site) {
            Some(customer) if customer.visits.count() > 1 => node.day == state.day,
            customer => customer
                .is_none_or(|customer| customer.visits.possible_days(problem.days).contains(state.day)),
        };
        // Even a day that may overrun does not wait for tomorrow's windows.
        let midnight = problem.scale.midnight(state.day.after(1)) * self.soft.limits.into();
        let until = match node.kind {
            StopKind::End => self.latest_end(&state),
            _ => problem.end_of_work(vehicle, state.day).max(midnight),
        };
        // Past the window of a break that it owes, a day is lost.
        if self.is_clocked
            && !self.soft.times
            && self
                .next_break(&state)
                .is_some_and(|owed| !self.trail.holds(owed.windows[owed.windows.len() - 1].close - now))
        {
            return;
        }
        if self.trail.margins.is_some() {
            let ends = shift.all_labels(nodes).flat_map(|stop| [stop.earliest, stop.latest]);
            let overtime = vehicle
                .max_work
                .filter(|_| node.kind == StopKind::End)
                .map(|most| state.label.earliest + most);
            ends.chain([until]).chain(overtime).for_each(|time| _ = self.trail.holds(time - now));
        }
        let held =
            self.holds.iter().filter(|hold| hold.position == self.heading_for).map(|hold| hold.until).max();
        let from = held.filter(|&until| self.trail.holds(until - now)).unwrap_or(now);
        for stop in shift.labels(nodes, Window::new(from, until)).filter(|stop| is_due && from <= stop.latest)
        {
            let stop = Label { earliest: stop.earliest.max(held.unwrap_or_default()), ..stop };
            self.call(state, node, stop).into_iter().for_each(|state| state.offer_to(states));
        }
        if self.soft.times && is_due && shift.under_way.is_some() {
            self.call_late(state, node).into_iter().for_each(|state| state.offer_to(states));
        }
    }
}
