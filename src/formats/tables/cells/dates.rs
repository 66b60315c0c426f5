//! Dates, alone or before a time.

use jiff::civil::Date;

/// `03/04/2027` is one day in most of the world, and another in America.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct WrittenDate {
    pub day_first: Option<Date>,
    pub month_first: Option<Date>,
}

/// `2027-03-02`, `2.3.2027` or `3/2/27`.
fn parse_date(text: &str) -> Option<WrittenDate> {
    let mark = text.chars().find(|c| "-/.".contains(*c))?;
    let [first, second, third] = <[&str; 3]>::try_from(text.splitn(4, mark).collect::<Vec<_>>()).ok()?;
    let date = |year: &str, month: &str, day: &str| {
        let century = if year.len() == 2 { 2000 } else { 0 };
        let year =
            year.parse::<i16>().ok().map(|year| year + century).filter(|year| (1990..2200).contains(year))?;
        Date::new(year, month.parse().ok()?, day.parse().ok()?).ok()
    };
    let (day_first, month_first) = match first.len() {
        4 => (date(first, second, third), date(first, second, third)),
        _ if mark == '.' => (date(third, second, first), date(third, second, first)),
        _ => (date(third, second, first), date(third, first, second)),
    };
    day_first.or(month_first).map(|_| WrittenDate { day_first, month_first })
}

/// The date of `2027-03-02T09:00:00+01:00` or `2/3/2027 9:00 AM`, and the rest without its zone.
pub(crate) fn split_stamp(text: &str) -> Option<(WrittenDate, &str)> {
    let (date, time) = text.split_once(['T', ' '])?;
    let (date, time) = (parse_date(date.trim_end_matches(','))?, time.trim());
    // Only after seconds can `-11:00` not be the end of a period.
    let is_zone = |&(at, mark): &(usize, &str)| {
        let (clock, zone) = (&time[..at], &time[at + 1..]);
        let is_offset = zone.len() <= 5 && zone.bytes().all(|byte| byte.is_ascii_digit() || byte == b':');
        is_offset && (mark == "+" || clock.matches(':').count() == 2 || text.contains('T') && zone < clock)
    };
    let local = time.rmatch_indices(['+', '-']).next().filter(is_zone).map_or(time, |(at, _)| &time[..at]);
    let local = local.trim_end_matches('Z').trim_end_matches("UTC").trim_end();
    let whole_seconds = local.rsplit_once('.').filter(|(clock, rest)| {
        clock.matches(':').count() == 2 && rest.bytes().all(|byte| byte.is_ascii_digit())
    });
    Some((date, whole_seconds.map_or(local, |(clock, _)| clock)))
}

/// A date, and the time after it, which may be empty.
pub(crate) fn split_date(text: &str) -> Option<(WrittenDate, &str)> {
    split_stamp(text).or_else(|| Some((parse_date(text)?, "")))
}
