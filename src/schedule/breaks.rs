//! The breaks that a shift could owe, sorted by kind.

use super::shift::Shift;
use crate::model::{Break, Day, Duration, TimedBreak, Window};

/// A break that falls due after so much driving, or work.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spell {
    pub longest: Duration,
    pub rest: Duration,
}

impl Spell {
    /// The least time in breaks that so much driving or work forces, over so many days.
    pub fn least_rest(self, total: Duration, days: i64) -> Duration {
        self.rest * ((total.0 - 1) / self.longest.0 + 1 - days).max(0)
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Breaks {
    /// A bit for each of the vehicle's breaks that goes by the clock.
    timed: u16,
    /// The first of the timed, if labels can place it: its window on the shift's own day, and its length.
    lunch: Option<(Window, Duration)>,
    pub is_lunch_compulsory: bool,
    /// A bit for each that is not owed on the shift's own day, which is under way, and whether lunch is one of them.
    settled: u16,
    is_lunch_settled: bool,
    pub driving: Option<Spell>,
    pub work: Option<Spell>,
}

impl Breaks {
    /// Whether they are more than one walk with a free departure can place.
    pub fn need_clock(&self) -> bool {
        let timed = self.timed.count_ones() as usize;
        let count = timed + usize::from(self.driving.is_some()) + usize::from(self.work.is_some());
        count > 1 || timed > usize::from(self.lunch.is_some())
    }
}

impl<'a> Shift<'a> {
    /// Leaves out those that no day is long enough for. A lone one stays, for timing a route that is too long.
    pub(super) fn find_breaks(&self) -> Breaks {
        let (rules, longest_day) =
            (&self.vehicle.breaks, self.vehicle.longest_day().unwrap_or(Duration::NEVER));
        let end = self.problem.end_of_work(self.vehicle, self.day).min(self.departure.close + longest_day);
        let (longest, is_alone) = (longest_day.min(end - self.departure.open), rules.len() == 1);
        let mut breaks =
            Breaks { settled: self.under_way.map_or(0, |past| past.settled_breaks), ..Breaks::default() };
        // The days after one that is under way may begin earlier and last longer than it does.
        let is_journey = self.nights > 0 && self.problem.now.is_some();
        let longest = if is_journey { longest_day } else { longest };
        for (index, rule) in rules.iter().enumerate() {
            match (rule, self.problem.timed_break(self.vehicle, rule, self.day)) {
                (&Break::Every { length, driving }, _) if is_alone || driving < longest => {
                    breaks.driving = Some(Spell { longest: driving, rest: length })
                }
                (&Break::After { length, work }, _) if work < longest => {
                    breaks.work = Some(Spell { longest: work, rest: length })
                }
                (_, Some(timed)) if is_alone || is_journey || timed.is_owed(self.departure.open, end) => {
                    if let (0, &[window], []) = (breaks.timed, &timed.windows[..], timed.max_load) {
                        (breaks.lunch, breaks.is_lunch_compulsory) =
                            (Some((window, timed.length)), timed.is_compulsory);
                        breaks.is_lunch_settled = breaks.settled >> index & 1 == 1;
                    }
                    breaks.timed |= 1 << index;
                }
                _ => {}
            }
        }
        breaks
    }

    /// The first break's window on a day, and its length.
    #[inline]
    pub fn lunch(&self, day: Day) -> Option<(Window, Duration)> {
        let later = || self.problem.scale.day() * i64::from(day.0 - self.day.0);
        let owed = self.breaks.lunch.filter(|_| day != self.day || !self.breaks.is_lunch_settled);
        owed.map(|(window, length)| (window.shifted(later()), length))
    }

    pub fn timed_breaks(&self, day: Day) -> impl Iterator<Item = TimedBreak<'a>> {
        let owed = self.breaks.timed & !(self.breaks.settled * u16::from(day == self.day));
        let rules = self.vehicle.breaks.iter().enumerate().filter(move |(index, _)| owed >> index & 1 == 1);
        rules.filter_map(move |(_, rule)| self.problem.timed_break(self.vehicle, rule, day))
    }
}
