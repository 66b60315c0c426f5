//! Days by name, number or date, and windows laid out over the period.

use jiff::civil::Date;

use super::cells::{in_english, parse_opening, split_periods};
use crate::model::{Day, DaySet, Duration, Problem, Scale, WEEKDAYS, Window, limits, merge_windows};

/// A window that opens this soon after a night shift ends is of that night, so that a fix can reach it.
const NEARLY_IN_REACH: Duration = Duration(6 * 3600);
const REMEDY: &str = "Write days such as Mon+Thu, Mon-Fri or 1+4";

#[derive(Clone, Copy, Debug)]
pub(crate) struct Calendar {
    pub days: u8,
    pub start_date: Option<Date>,
    /// How far past the last midnight the latest shift may run.
    pub overrun: Duration,
}

impl Calendar {
    pub fn of(problem: &Problem) -> Self {
        let latest_end = problem.vehicles.iter().map(|vehicle| vehicle.end_of_work(Scale::Clock)).max();
        let overrun = latest_end.unwrap_or_default() - Duration::DAY;
        Self { days: problem.days, start_date: problem.date_of(Day(0)), overrun }
    }

    /// 0 is Monday.
    pub fn first_weekday(self) -> u8 {
        self.start_date.map_or(0, |date| date.weekday().to_monday_zero_offset() as u8)
    }

    /// The day, and whether it was named as a weekday and so comes round every week.
    fn day(self, text: &str) -> Option<(Day, bool)> {
        let text = &in_english(text.trim_end_matches(['.', ' ']));
        if let Some(weekday) = weekday(text).filter(|_| text.len() >= 2) {
            return Some((Day((weekday as u8 + 7 - self.first_weekday()) % 7), true));
        }
        let by_date =
            || u64::try_from(self.start_date?.until(text.parse::<Date>().ok()?).ok()?.get_days() + 1).ok();
        let number = text.strip_prefix("day").unwrap_or(text).trim().parse().ok().or_else(by_date)?;
        Some((Day::from_number(number)?, false))
    }

    /// `Mon+Thu`, `1+4` or `Mon-Fri`, with weekdays in the first week only, and whether they were weekdays.
    pub fn combination(self, text: &str) -> Result<(DaySet, bool), &'static str> {
        let (mut days, mut is_weekly) = (DaySet::default(), true);
        for part in text.to_lowercase().replace('–', "-").split(['+', ',', '&', '/']) {
            let single = self.day(part).map(|day| (day, day));
            let range = || part.split_once('-').and_then(|(first, last)| self.day(first).zip(self.day(last)));
            let ((first, by_name), (last, _)) = single.or_else(range).ok_or(REMEDY)?;
            let count = if by_name {
                (last.0 + 7 - first.0) % 7
            } else {
                last.0.checked_sub(first.0).ok_or(REMEDY)?
            };
            days = (first.0..=first.0 + count)
                .map(|day| Day(if by_name { day % 7 } else { day }))
                .fold(days, DaySet::with);
            is_weekly &= by_name;
        }
        Ok((days, is_weekly))
    }

    /// Days of the first week, and their repeats within the period.
    pub fn every_week(self, days: DaySet) -> DaySet {
        (0..self.days.max(7)).map(Day).filter(|day| days.contains(Day(day.0 % 7))).collect()
    }

    /// All the days that a text names, whenever they fall.
    pub fn all_days(self, text: &str) -> Result<DaySet, &'static str> {
        let lists = text.split(';').filter(|part| !part.trim().is_empty()).map(|part| self.combination(part));
        let lists: Vec<DaySet> = lists
            .map(|list| list.map(|(days, is_weekly)| if is_weekly { self.every_week(days) } else { days }))
            .collect::<Result<_, _>>()?;
        Ok(lists.into_iter().flat_map(DaySet::iter).collect())
    }

    /// A period on the given days, or on every day. One that runs past midnight every day is also open
    /// in the first hours of day 1, and a daily one comes round once more for a shift that runs late.
    pub fn lay_out(self, period: Window, days: Option<DaySet>) -> impl Iterator<Item = Window> {
        let last_night =
            period.shifted(Duration::DAY * -1).overlap(Window::new(Duration::ZERO, Duration::DAY));
        let last_night = last_night.filter(|tail| days.is_none() && tail.close > Duration::ZERO);
        let is_near = self.overrun > Duration::ZERO && period.open < self.overrun + NEARLY_IN_REACH;
        let morning_after = (days.is_none() && is_near).then_some(Day(self.days));
        let days = days.unwrap_or(DaySet::first(self.days)).iter().chain(morning_after);
        last_night.into_iter().chain(days.map(move |day| period.shifted(Duration::DAY * day.0.into())))
    }

    /// A text that may begin with days, as in `Tue 08:00-10:00` or `day 2 08:00`.
    pub fn dated<T>(
        self,
        text: &str,
        parse: impl Fn(&str) -> Result<T, &'static str>,
    ) -> Result<(Option<DaySet>, T), &'static str> {
        let text = text.trim();
        let is_dated = text.starts_with(char::is_alphabetic)
            || text.get(..10).is_some_and(|date| date.parse::<Date>().is_ok());
        let splits = text
            .match_indices(|c: char| c.is_whitespace() || c == 'T')
            .take(12)
            .filter(|&(at, _)| is_dated && at > 0);
        let mut dated = splits.filter_map(|(at, gap)| {
            Some((self.all_days(text[..at].trim_end_matches(':')).ok()?, parse(&text[at + gap.len()..])))
        });
        dated.next().map_or_else(|| Ok((None, parse(text)?)), |(days, value)| Ok((Some(days), value?)))
    }

    /// A list of windows, in any order, overlapping or not.
    pub fn windows(self, text: &str) -> Result<Vec<Window>, &'static str> {
        let mut windows = Vec::new();
        if in_english(text) == "any" {
            return Ok(windows);
        }
        for (count, part) in text.split([';', '\n', '|']).filter(|part| !part.trim().is_empty()).enumerate() {
            if count == limits::WINDOWS {
                return Err("A cell may hold 200 windows at most");
            }
            let by_commas = |remedy| {
                split_periods(part)
                    .iter()
                    .take(limits::WINDOWS)
                    .map(|piece| {
                        self.dated(piece, parse_opening)
                            .ok()
                            .filter(|(_, period)| period.open < period.close)
                            .ok_or(remedy)
                    })
                    .collect()
            };
            let periods: Vec<_> = self.dated(part, parse_opening).map(|one| vec![one]).or_else(by_commas)?;
            // In `Mon 8-12, 14-16` the day holds for both.
            let mut days = None;
            for (own_days, period) in periods {
                days = own_days.or(days);
                windows.extend(self.lay_out(period, days));
            }
        }
        Ok(merge_windows(windows))
    }
}

/// The first weekday whose name begins so. 0 is Monday.
fn weekday(english: &str) -> Option<usize> {
    WEEKDAYS.iter().position(|name| name.to_lowercase().starts_with(english))
}

/// `Tuesday`, `Tue` or `Dienstag`.
pub(super) fn is_weekday(text: &str) -> bool {
    let text = in_english(text);
    text.len() >= 3 && weekday(&text).is_some()
}
