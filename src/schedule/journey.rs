//! A journey with nights whose rules read the clock. It has too many days for a sweep of each, so each morning gets a
//! few likely departures, and only the promising states are followed.

use itertools::Itertools;
use smallvec::{SmallVec, smallvec};

use super::label::Label;
use super::state::{Driver, State};
use crate::model::{Day, Duration, Window};

/// How many states of each day are kept for each of their merits.
const PROMISING: usize = 3;

impl Driver<'_> {
    /// When to try leaving on a day, with some of the present leg `left`: at once, at the usual hour, so as not to wait
    /// at the first stop or at any, as late as those allow, and after the rush.
    pub fn likely_mornings(&self, day: Day, period: Window, left: Duration) -> SmallVec<[Duration; 8]> {
        let (shift, mut times) = (self.shift, smallvec![period.open]);
        if period.open == period.close {
            return times;
        }
        let (first, end) = (self.heading_for.max(1), self.end_of_work(day));
        let (mut label, mut drive) = (Label::stop(period, Duration::ZERO), left);
        let mut leg = [self.nodes[first - 1].site, self.nodes[first].site];
        for at in first..self.nodes.len() {
            let leaves = label.earliest_end();
            let drive_now = shift.congestion.arrival(leg, leaves, drive.min(Duration::DAY)) - leaves;
            let stop = shift.labels(&self.nodes[at..], Window::new(leaves + drive_now, end)).next();
            let Some(longer) = stop.and_then(|stop| label.then(drive_now, stop)) else { break };
            if longer.duration > self.longest_day {
                break;
            }
            times.extend((at == first).then_some(longer.earliest));
            (label, drive) = (longer, self.nodes[at].onward.duration());
            leg = [leg[1], self.nodes.get(at + 1).map_or(leg[1], |next| next.site)];
        }
        let clears =
            shift.congestion.jams.iter().map(|jam| jam.hours.close).find(|&time| time > label.earliest);
        times.extend(
            [label.earliest, label.latest].into_iter().chain(shift.usual_departure(day)).chain(clears),
        );
        times.retain(|time| period.contains(*time));
        times.sort_unstable();
        times.dedup();
        times
    }

    /// Of each day's states, keeps those that are furthest on, cheapest, or have the most work left in them. `view`
    /// adds the driving that is left.
    pub fn keep_promising<T>(&self, states: &mut Vec<T>, view: impl Fn(&T) -> (Duration, &State)) {
        if states.len() <= 2 * PROMISING || !self.is_clocked || self.last_day == self.shift.day {
            return;
        }
        let ranks = |(left, state): (Duration, &State)| {
            let (work, (dodges, off_usual)) = (state.work() + left, self.oddness(state));
            let cost = self.extra_cost(state) + self.shift.rates.per_work * work.0;
            let (end, today) = (state.label.earliest_end().0, state.label.duration.0);
            (
                state.day,
                [
                    [left.0, end, today, cost.0],
                    [dodges.into(), cost.0, work.0, off_usual.0],
                    [today + left.0, end, cost.0, 0],
                ],
            )
        };
        let ranks = states.iter().map(&view).map(ranks).collect_vec();
        let (mut is_kept, mut order) = (vec![false; states.len()], (0..states.len()).collect_vec());
        for merit in 0..3 {
            order.sort_by_key(|&at| (ranks[at].0, ranks[at].1[merit]));
            let days = order.chunk_by(|&a, &b| ranks[a].0 == ranks[b].0);
            days.flat_map(|day| day.iter().take(PROMISING)).for_each(|&at| is_kept[at] = true);
        }
        let mut is_kept = is_kept.into_iter();
        states.retain(|_| is_kept.next() == Some(true));
    }
}
