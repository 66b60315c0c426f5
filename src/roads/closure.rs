//! The hours in which a street, a gate or a turn is shut.

use chrono::{Datelike, Days, NaiveDate, NaiveTime};
use itertools::Itertools;
use opening_hours::{OpeningHours, RuleKind};
use serde::{Deserialize, Serialize};

use crate::model::{Duration, Problem, Window, merge_windows, without_panic};

const WEEKS_A_YEAR: u64 = 53;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) struct Closure {
    /// As the map has them, in the syntax of `opening_hours`.
    pub times: Vec<String>,
    /// Whether it is shut, in a bit for each case. A case has a bit for each of the times that is on.
    pub shut: u64,
    /// It keeps out only through traffic.
    pub admits_stops: bool,
}

/// The days that are planned.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Calendar {
    first: NaiveDate,
    days: u64,
    /// With no date, the plan may be driven in any of the coming weeks.
    weeks: u64,
}

impl Calendar {
    pub fn of(problem: &Problem) -> Self {
        let given = problem.start_date.as_ref().and_then(|date| date.parse().ok());
        let undated = Self::from_weekday(problem.first_weekday, problem.days);
        given.map_or(undated, |first| Self { first, weeks: 1, ..undated })
    }

    /// 0 is Monday.
    pub fn from_weekday(weekday: u8, days: u8) -> Self {
        let today = chrono::DateTime::<chrono::Utc>::from(std::time::SystemTime::now()).date_naive();
        let ahead = (u64::from(weekday) + 7 - u64::from(today.weekday().num_days_from_monday())) % 7;
        Self { first: today + Days::new(ahead), days: days.into(), weeks: WEEKS_A_YEAR }
    }
}

/// A closure on the days of a calendar.
#[derive(Clone, Debug, Default)]
pub(crate) struct StreetHours {
    /// In order. They include all that might be shut.
    pub shut: Vec<Window>,
    /// The words that could not be read.
    pub unreadable: Option<String>,
}

impl StreetHours {
    pub fn is_open(&self, during: Window) -> bool {
        self.shut.iter().all(|shut| shut.overlap(during).is_none())
    }

    /// The whole spell of being open in which a moment lies.
    pub fn spell_around(&self, time: Duration) -> Window {
        let next = self.shut.partition_point(|shut| shut.close < time);
        let opens = self.shut[..next]
            .last()
            .map_or(Duration::ZERO - Duration::NEVER, |shut| shut.close + Duration::TICK);
        Window::new(opens, self.shut.get(next).map_or(Duration::NEVER, |shut| shut.open - Duration::TICK))
    }
}

impl Closure {
    pub const MOST_TIMES: usize = 6;

    /// One that is shut nobody knows when.
    pub fn unknown(why: &str) -> Self {
        Self { times: vec![why.to_owned()], shut: 0b10, admits_stops: false }
    }

    /// The first of its times that cannot be read.
    pub fn unreadable(&self) -> Option<&String> {
        self.times
            .iter()
            .enumerate()
            .find(|&(time, text)| self.depends_on(time) && parse(text).is_none())
            .map(|(_, text)| text)
    }

    fn is_shut_in(&self, case: usize) -> bool {
        self.shut >> case & 1 == 1
    }

    fn depends_on(&self, time: usize) -> bool {
        (0..1 << self.times.len()).any(|case| self.is_shut_in(case) != self.is_shut_in(case ^ 1 << time))
    }

    pub fn hours(&self, calendar: Calendar) -> StreetHours {
        let parsed: Vec<Option<OpeningHours>> = self.times.iter().map(|text| parse(text)).collect();
        let weeks = if self.times.iter().any(|text| is_dated(text)) { calendar.weeks } else { 1 };
        // A shift that begins on the last day may end on the next.
        let period = Window::new(Duration::ZERO, Duration::DAY * (calendar.days as i64 + 1));
        let mut shut = Vec::new();
        for first in (0..weeks).filter_map(|week| calendar.first.checked_add_days(Days::new(7 * week))) {
            let spells: Vec<_> = parsed.iter().map(|hours| spells(hours.as_ref(), first, period)).collect();
            let changes = spells.iter().flatten().flat_map(|(spell, _)| [spell.open, spell.close]);
            for (from, until) in changes.sorted().dedup().tuple_windows() {
                let is_possible = |case: usize| {
                    spells.iter().enumerate().all(|(time, spells)| {
                        let now =
                            spells.iter().find(|(spell, _)| from < spell.close).and_then(|&(_, is_on)| is_on);
                        now.is_none_or(|is_on| is_on == (case >> time & 1 == 1))
                    })
                };
                if (0..1 << self.times.len()).any(|case| self.is_shut_in(case) && is_possible(case)) {
                    shut.push(Window::new(from, until - Duration::TICK));
                }
            }
        }
        StreetHours { shut: merge_windows(shut), unreadable: self.unreadable().cloned() }
    }
}

/// The sun's hours would need the time zone, which a map lacks.
fn parse(text: &str) -> Option<OpeningHours> {
    let follows_the_sun = ["sunrise", "sunset", "dawn", "dusk"].iter().any(|word| text.contains(word));
    without_panic(|| text.parse().ok()).flatten().filter(|_| !follows_the_sun)
}

/// Whether one week may differ from the next.
fn is_dated(text: &str) -> bool {
    let (text, words) =
        (text.to_lowercase(), "jan feb mar apr may jun jul aug sep oct nov dec week easter [");
    words.split(' ').any(|word| text.contains(word))
        || text.split(|c: char| !c.is_ascii_digit()).any(|digits| digits.len() == 4)
}

/// The period, cut where the hours change. Each spell ends where the next begins, and says if they are on, if that is known.
fn spells(hours: Option<&OpeningHours>, first: NaiveDate, period: Window) -> Vec<(Window, Option<bool>)> {
    let midnight = first.and_time(NaiveTime::MIN);
    let known = |hours: &OpeningHours| {
        let end = midnight.checked_add_signed(chrono::TimeDelta::seconds(period.close.0))?;
        let spells = hours.iter_range(midnight, end).map(|spell| {
            let [from, until] =
                [spell.range.start, spell.range.end].map(|time| Duration((time - midnight).num_seconds()));
            (
                Window::new(from, until),
                (spell.kind != RuleKind::Unknown).then_some(spell.kind == RuleKind::Open),
            )
        });
        Some(spells.collect())
    };
    hours.and_then(|hours| without_panic(|| known(hours))?).unwrap_or_else(|| vec![(period, None)])
}
