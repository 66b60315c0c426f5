//! A row's windows: in one cell, or in pairs of columns.

use itertools::Itertools;

use super::cells::{in_english, parse_clock, period_between};
use super::days::Calendar;
use super::row::Row;
use crate::model::{Day, DaySet, Duration, Window, merge_windows};

pub(super) fn read_moment(row: &Row, index: usize, calendar: Calendar) -> Option<(Option<Day>, Duration)> {
    row.read_at(index, |text| calendar.dated(text, parse_clock))
        .map(|(days, time)| (days.and_then(|days| days.iter().next()), time))
}

pub(super) fn read_windows(row: &Row, calendar: Calendar) -> Vec<Window> {
    let cells =
        row.table.indices("windows").filter_map(|index| row.read_at(index, |text| calendar.windows(text)));
    let mut windows: Vec<Window> = cells.flatten().collect();
    for pair in row.table.indices("window_start").zip_longest(row.table.indices("window_end")) {
        let (start_index, end_index) = pair.left_and_right();
        let [start, end] = [start_index, end_index].map(|index| {
            let index =
                index.filter(|&index| row.filled(index).is_some_and(|cell| in_english(cell) != "any"))?;
            read_moment(row, index, calendar)
        });
        let Some(last_index) = end_index.or(start_index).filter(|_| start.is_some() || end.is_some()) else {
            continue;
        };
        let ((first_day, open), (last_day, close)) =
            (start.unwrap_or_default(), end.unwrap_or((None, Duration::DAY)));
        let nights =
            first_day.zip(last_day).map_or(0, |(first, last)| i64::from(last.0) - i64::from(first.0));
        match period_between(open, close + Duration::DAY * nights) {
            Ok(period) => windows.extend(
                calendar.lay_out(period, first_day.or(last_day).map(|day| DaySet::default().with(day))),
            ),
            Err(remedy) => {
                let problem = format!("\"{}\" cannot be used", row.filled(last_index).unwrap_or_default());
                row.complain_at(last_index, problem, remedy)
            }
        }
    }
    merge_windows(windows)
}
