//! A quick walk of a plain day from one departure. Each stop takes the first window that it can, late or not, where
//! the scheduler would also weigh waiting for the next.

use super::haste::Outcome;
use super::label::Label;
use super::node::Node;
use super::rule::Candidate;
use super::rules::RuleId;
use super::shift::Shift;
use crate::model::{Cost, Duration, Window};

/// A day so far.
#[derive(Clone, Copy, Default)]
struct Progress {
    clock: Duration,
    late_cost: Cost,
    delay: Duration,
    worst_lateness: Duration,
}

impl Candidate<'_> {
    /// Whether it has at most a lunch break, and no limit on a ride.
    pub fn is_plain(&self) -> bool {
        let others = RuleId::BREAKS & !RuleId::Lunch.bit() | RuleId::Ride.bit() | RuleId::Nights.bit();
        self.rules & others == 0
    }

    pub fn glance(&self, leaves: Duration) -> Option<Outcome> {
        let (shift, nodes, is_loose) = (self.shift, self.nodes, self.needs_lists());
        shift.first_window(nodes, leaves, is_loose).filter(|start| start.earliest <= leaves)?;
        let is_compulsory = shift.breaks.is_lunch_compulsory;
        let lunch = shift.lunch(shift.day).filter(|(window, _)| is_compulsory || leaves <= window.open);
        let (mut unrested, mut rested) = (Some(Progress { clock: leaves, ..Progress::default() }), None);
        for at in 1..nodes.len() {
            let (leg, drive) = (&nodes[at - 1..], nodes[at - 1].onward.duration());
            let onward =
                |day: Progress, left| shift.call_at(shift.drive(day, leg, left), &leg[1..], is_loose);
            rested = rested.and_then(|day| onward(day, drive));
            if let Some((day, (window, length))) = unrested.zip(lunch) {
                if day.clock > window.close {
                    unrested = None;
                } else if let Some((day, left)) = shift.rest_on_the_way(day, leg, window, length) {
                    let both = rested.into_iter().chain(onward(day, left));
                    rested = both.min_by_key(|day: &Progress| (day.late_cost, day.clock));
                }
            }
            unrested = unrested.and_then(|day| onward(day, drive));
            unrested.or(rested)?;
        }
        let is_excused =
            |day: &Progress| lunch.is_none_or(|(window, _)| !is_compulsory && day.clock < window.close);
        let (day, has_break) =
            unrested.filter(is_excused).map(|day| (day, false)).or(rested.map(|day| (day, true)))?;
        let Progress { clock, late_cost, delay, worst_lateness } = day;
        let driving = || delay + nodes.iter().map(|node| node.onward.duration()).sum();
        (clock <= shift.span.close && shift.max_driving.is_none_or(|most| driving() <= most)).then(|| {
            let extra_cost = late_cost + shift.rates.per_driving * delay.0;
            Outcome { work: clock - leaves, extra_cost, delay, worst_lateness, has_break }
        })
    }
}

impl Shift<'_> {
    #[inline(always)]
    fn first_window(&self, nodes: &[Node], now: Duration, is_loose: bool) -> Option<Label> {
        match is_loose {
            true => self.all_labels(nodes).find(|stop| now <= stop.latest),
            false => Some(self.hull(nodes)).filter(|stop| now <= stop.latest),
        }
    }

    /// Covers what is `left` of the leg between the first two of some nodes.
    #[inline(always)]
    fn drive(&self, day: Progress, leg: &[Node], left: Duration) -> Progress {
        let clock = self.congestion.arrival([leg[0].site, leg[1].site], day.clock, left);
        Progress { clock, delay: day.delay + clock - day.clock - left, ..day }
    }

    /// Takes a break as soon as its window opens, and says what is then left of the leg.
    #[inline]
    fn rest_on_the_way(
        &self,
        day: Progress,
        leg: &[Node],
        window: Window,
        length: Duration,
    ) -> Option<(Progress, Duration)> {
        let (begins, drive) = (day.clock.max(window.open), leg[0].onward.duration());
        let there = self.drive(day, leg, drive);
        if there.clock > begins {
            let covered = self.congestion.covered([leg[0].site, leg[1].site], Window::new(day.clock, begins));
            let delay = day.delay + begins - day.clock - covered;
            return Some((Progress { clock: begins + length, delay, ..day }, drive - covered));
        }
        // While the next stop too is over before the window opens, the break can wait.
        let next = self.hull(&leg[1..]);
        (leg.len() == 2 || there.clock.max(next.earliest) + next.duration > begins)
            .then_some((Progress { clock: begins + length, ..there }, Duration::ZERO))
    }

    /// Makes the first of some calls.
    #[inline(always)]
    fn call_at(&self, mut day: Progress, nodes: &[Node], is_loose: bool) -> Option<Progress> {
        let stop = self.first_window(nodes, day.clock, is_loose)?;
        let start = day.clock.max(stop.earliest);
        if RuleId::Lateness.is_in(self.sites[nodes[0].site].rules) {
            let (due, rate) = if is_loose {
                self.due(nodes[0].site, Label { latest: start, ..stop })
            } else {
                self.hull_due(nodes, stop)
            };
            if start > due {
                day.late_cost += rate * (start - due).min(Duration::DAY).0;
                day.worst_lateness = day.worst_lateness.max(start - due);
            }
        }
        Some(Progress { clock: start + stop.duration, ..day })
    }
}
