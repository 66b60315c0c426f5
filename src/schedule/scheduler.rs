//! Walks a route through every way to take its breaks and nights, and finds the best.

use std::cell::RefCell;

use super::label::Label;
use super::node::Node;
use super::rule::Candidate;
use super::shift::Shift;
use super::state::{Driver, State, Trail};
use super::verdict::Verdict;
use crate::model::{Duration, StopKind, Window};

thread_local! {
    /// Keeps its buffers between routes, so that a walk does not allocate.
    static SCHEDULER: RefCell<Scheduler> = RefCell::default();
}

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
    pub trail: Trail,
    pub soft: SoftRules,
}

impl Scheduler {
    /// Gives a whole route its true work and nights, and says whether it has any. A splice keeps its bound.
    pub fn settle(route: &Candidate, verdict: &mut Verdict) -> bool {
        if !route.is_whole() {
            verdict.is_bound = true;
            return true;
        }
        let walk = |scheduler: &mut Self| scheduler.best(route.shift, route.nodes, route.most_nights);
        let Some(best) = SCHEDULER.with_borrow_mut(walk) else { return false };
        (verdict.span.duration, verdict.nights) = (best.work(), best.day.0 - route.shift.day.0);
        verdict.cost += best.extra_cost;
        if route.shift.nights > 0 {
            verdict.cost += route.shift.overtime_pay(best.label.duration);
        }
        true
    }

    /// The timing with the fewest nights, then the fewest dodged breaks, then the least work.
    pub fn best(&mut self, shift: &Shift, nodes: &[Node], most_nights: u8) -> Option<State> {
        // Each night allowed multiplies the states, so allow one more only when needed.
        (0..=shift.nights.min(most_nights)).find_map(|nights| self.run(shift, nodes, nights, shift.departure))
    }

    pub fn run(&mut self, shift: &Shift, nodes: &[Node], nights: u8, leaving: Window) -> Option<State> {
        let (Self { states, arrivals, trail, soft }, Shift { problem, vehicle, .. }) = (self, shift);
        trail.clear();
        states.clear();
        let mut driver = Driver { shift, last_day: shift.day.after(nights), overworks: soft.limits, trail };
        for start in shift.labels(nodes, leaving).filter(|_| vehicle.works_on(shift.day)) {
            states.extend(driver.begin_day(shift.day, Window::new(start.earliest, start.latest), None));
        }
        if states.is_empty() && soft.times {
            states.extend(driver.begin_day(shift.day, shift.departure, None));
        }
        for (at, node) in nodes.iter().enumerate().skip(1) {
            let leg = nodes[at - 1].onward.leg().or(soft.times.then(Default::default))?;
            arrivals.clear();
            states.drain(..).for_each(|state| driver.travel(state, leg.duration, arrivals));
            let is_due = |state: &&State| match problem.customer_at(node.site).filter(|_| node.is_visit()) {
                Some(customer) if customer.visits.count() > 1 => node.day == state.day,
                customer => customer
                    .is_none_or(|customer| customer.visits.possible_days(problem.days).contains(state.day)),
            };
            for &state in arrivals.iter().filter(is_due) {
                // Even a day that may overrun does not wait for tomorrow's windows.
                let midnight = problem.scale.midnight(state.day.after(1)) * soft.limits.into();
                let today = problem.end_of_work(vehicle, state.day).max(midnight);
                let until = if node.kind == StopKind::End { driver.latest_end(&state) } else { today };
                for stop in shift.labels(&nodes[at..], Window::new(state.label.earliest_end(), until)) {
                    driver.call(state, stop).into_iter().for_each(|state| state.offer_to(states));
                }
            }
            if states.is_empty() && soft.times {
                let soonest = *arrivals.iter().min_by_key(|state| state.label.earliest_end())?;
                let on_arrival = Window::new(Duration::ZERO, soonest.label.earliest_end());
                states.extend(driver.call(soonest, Label::stop(on_arrival, shift.takes(node))));
            }
            states.first()?;
        }
        states.iter().copied().min_by_key(|state| driver.merit(state))
    }
}
