//! A quick walk of a plain day from one departure. Each stop takes the first window that it can, late or not, where
//! the scheduler would also weigh waiting for the next.

use smallvec::SmallVec;

use super::haste::Outcome;
use super::label::Label;
use super::node::Node;
use super::rule::Candidate;
use super::rules::RuleId;
use super::shift::Shift;
use crate::model::{Cost, Duration, TimedBreak, Window, limits};

/// A day so far.
#[derive(Clone, Copy, Default)]
struct Progress {
    clock: Duration,
    late_cost: Cost,
    delay: Duration,
    worst_lateness: Duration,
}

impl Candidate<'_> {
    /// Whether it has only breaks that go by the clock, and no limit on a ride.
    pub fn is_plain(&self) -> bool {
        let others =
            RuleId::DrivingHours.bit() | RuleId::WorkBreak.bit() | RuleId::Ride.bit() | RuleId::Nights.bit();
        let has_spells = self.shift.breaks.driving.or(self.shift.breaks.work).is_some();
        self.rules & others == 0 && !(has_spells && RuleId::TimedBreaks.is_in(self.rules))
    }

    pub fn glance(&self, leaves: Duration) -> Option<Outcome> {
        let (shift, nodes, is_loose) = (self.shift, self.nodes, self.needs_lists());
        shift.first_window(nodes, leaves, is_loose).filter(|start| start.earliest <= leaves)?;
        let is_owed = |timed: &TimedBreak| timed.is_compulsory || leaves <= timed.windows[0].open;
        let owed: SmallVec<[TimedBreak; 2]> = shift.timed_breaks(shift.day).filter(is_owed).collect();
        // The best day so far for each number of breaks taken.
        let days = &mut [None; limits::BREAKS + 1][..=owed.len()];
        days[0] = Some(Progress { clock: leaves, ..Progress::default() });
        for at in 1..nodes.len() {
            let leg = &nodes[at - 1..];
            for before in (0..days.len()).rev() {
                let mut going = days[before].take().map(|day| (day, leg[0].onward.duration()));
                for taken in before..days.len() {
                    let Some((day, left)) = going else { break };
                    let next = owed
                        .get(taken)
                        .map(|timed| (timed, timed.windows.iter().find(|window| day.clock <= window.close)));
                    if let Some((_, None)) = next {
                        break;
                    }
                    let called = shift.call_at(shift.drive(day, leg, left), &leg[1..], is_loose);
                    days[taken] =
                        days[taken].into_iter().chain(called).min_by_key(|day| (day.late_cost, day.clock));
                    let Some((timed, Some(window))) = next else { break };
                    // While the next stop too is over before the window opens, the break can wait, unless a load matters.
                    let can_wait = leg.len() > 2
                        && owed[taken..].iter().all(|later| later.max_load.is_empty())
                        && called.is_some_and(|day| day.clock <= window.open);
                    going = (!can_wait && shift.is_light_enough(nodes, at, timed.max_load))
                        .then(|| shift.rest_on_the_way(day, leg, left, window.open, timed.length));
                }
            }
            days.iter().flatten().next()?;
        }
        let is_excused = |taken: usize, day: &Progress| {
            owed.get(taken).is_none_or(|timed| !timed.is_compulsory && day.clock < timed.windows[0].close)
        };
        let (taken, day) = (0..days.len())
            .find_map(|taken| Some((taken, days[taken].filter(|day| is_excused(taken, day))?)))?;
        let Progress { clock, late_cost, delay, worst_lateness } = day;
        let driving = || delay + nodes.iter().map(|node| node.onward.duration()).sum();
        (clock <= shift.span.close && shift.max_driving.is_none_or(|most| driving() <= most)).then(|| {
            let extra_cost = late_cost + shift.rates.per_driving * delay.0;
            Outcome { work: clock - leaves, extra_cost, delay, worst_lateness, has_break: taken > 0 }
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
        left: Duration,
        opens: Duration,
        length: Duration,
    ) -> (Progress, Duration) {
        let (begins, there) = (day.clock.max(opens), self.drive(day, leg, left));
        if there.clock <= begins {
            return (Progress { clock: begins + length, ..there }, Duration::ZERO);
        }
        let covered = self.congestion.covered([leg[0].site, leg[1].site], Window::new(day.clock, begins));
        let delay = day.delay + begins - day.clock - covered;
        (Progress { clock: begins + length, delay, ..day }, left - covered)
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
