//! Chooses the departure of a route whose rules read the clock, and so must be walked from one moment at a time.
//!
//! A walk notes the margin of every test that it makes. Between two departures that pass the same tests, all times
//! and costs are linear, so the best lies at an end. Where they first differ, the two margins say at which
//! departure that test turns, and it is walked next.

use super::label::Label;
use super::node::Node;
use super::scheduler::Scheduler;
use super::shift::Shift;
use super::state::{Merit, State};
use crate::model::{Duration, Window, merge_windows};

/// No real day comes near this. It ends a sweep in which rounding makes some test flicker.
const MOST_WALKS: usize = 5000;

#[derive(Default)]
pub(super) struct Sweep {
    pub best: Option<(Merit, State)>,
    /// All the departures that work.
    pub ranges: Vec<Window>,
    walks: usize,
}

struct Attempt {
    leaves: Duration,
    works: bool,
    margins: Vec<Duration>,
}

impl Attempt {
    /// Where to look between this and a later attempt, unless they are alike.
    fn turn_before(&self, later: &Self, by_halving: bool) -> Option<Duration> {
        let (gap, pairs) = ((later.leaves - self.leaves).0, self.margins.iter().zip(&later.margins));
        let turning =
            pairs.map(|(a, b)| (i128::from(a.0), i128::from(b.0))).find(|&(a, b)| (a < 0) != (b < 0));
        let is_alike =
            turning.is_none() && (self.works, self.margins.len()) == (later.works, later.margins.len());
        let part =
            turning.filter(|_| !by_halving).map_or(gap / 2, |(a, b)| (i128::from(gap) * a / (a - b)) as i64);
        (!is_alike && gap > 1).then(|| self.leaves + Duration(part.clamp(1, gap - 1)))
    }
}

impl Scheduler {
    /// The best way to drive a route in one day, leaving at one moment.
    pub fn leave_at(&mut self, shift: &Shift, nodes: &[Node], time: Duration) -> Option<(Merit, State)> {
        shift.departure.contains(time).then(|| self.run(shift, nodes, 0, Window::new(time, time)))?
    }

    pub fn sweep(&mut self, shift: &Shift, nodes: &[Node]) -> Sweep {
        let mut sweep = Sweep::default();
        for Label { earliest, latest, .. } in shift.all_labels(nodes) {
            let usual = shift.usual_departure(shift.day).filter(|&usual| earliest < usual && usual < latest);
            let later = (latest > earliest).then_some(latest).into_iter().chain(usual);
            let mut last = self.attempt(shift, nodes, earliest, &mut sweep);
            // The attempts after `last`, the nearest on top.
            let mut ahead: Vec<Attempt> =
                later.map(|time| self.attempt(shift, nodes, time, &mut sweep)).collect();
            let mut guesses = 0;
            while let Some(next) = ahead.pop() {
                guesses += 1;
                match last.turn_before(&next, guesses % 8 == 0).filter(|_| sweep.walks < MOST_WALKS) {
                    Some(time) => ahead.extend([next, self.attempt(shift, nodes, time, &mut sweep)]),
                    None => {
                        sweep.ranges.extend(
                            (last.works && next.works).then_some(Window::new(last.leaves, next.leaves)),
                        );
                        last = next;
                    }
                }
            }
        }
        Sweep { ranges: merge_windows(sweep.ranges), ..sweep }
    }

    fn attempt(&mut self, shift: &Shift, nodes: &[Node], leaves: Duration, sweep: &mut Sweep) -> Attempt {
        self.trail.margins = Some(Vec::with_capacity(12 * nodes.len()));
        let found = self.leave_at(shift, nodes, leaves);
        sweep.best = sweep.best.into_iter().chain(found).min_by_key(|&(merit, _)| merit);
        sweep.ranges.extend(found.map(|_| Window::new(leaves, leaves)));
        sweep.walks += 1;
        Attempt { leaves, works: found.is_some(), margins: self.trail.margins.take().unwrap_or_default() }
    }
}
