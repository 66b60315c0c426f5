//! The time where the dashboard runs. `TZ` says which zone that is, if it is not the machine's.

use std::time::{Duration, SystemTime};

use jiff::ZonedDateTime;

use crate::formats::{counted, parse_moment};
use crate::model::Problem;

pub(super) const NOT_TODAY: &str = "Today is not to be found among this plan's days. Type a time instead.";

/// As a planner would type it for this problem: with the date or the weekday, if it could be another day's.
/// `None` if today is not to be found among its days.
pub(super) fn wall_time(problem: &Problem) -> Option<String> {
    let pattern = match (&problem.start_date, problem.days) {
        (Some(_), _) => "%F %H:%M",
        (None, 1) => "%H:%M",
        (None, _) => "%a %H:%M",
    };
    Some(ZonedDateTime::now().strftime(pattern).to_string())
        .filter(|text| parse_moment(problem, text).is_ok())
}

pub(super) fn until_next_minute() -> Duration {
    Duration::from_secs(60 - u64::from(ZonedDateTime::now().second().unsigned_abs()).min(59))
}

/// Such as `12 minutes ago`.
pub(super) fn age(then: SystemTime) -> String {
    match then.elapsed().unwrap_or_default().as_secs() as usize / 60 {
        0 => "less than a minute ago".to_owned(),
        minutes @ ..120 => format!("{} ago", counted(minutes, "minute")),
        minutes @ ..2880 => format!("{} hours ago", minutes / 60),
        minutes => format!("{} days ago", minutes / 1440),
    }
}
