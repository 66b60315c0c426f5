//! Dates in the windows, and the days that they call for.

use itertools::Itertools;
use jiff::civil::Date;

use super::cells::{WrittenDate, split_date, split_stamp};
use super::days::is_weekday;
use super::table::Table;
use crate::model::{Day, Fault};

/// The days that a table's own dates call for.
#[derive(Default)]
pub(super) struct Period {
    pub start_date: Option<Date>,
    pub days: Option<u8>,
}

/// Rewrites each date as the calendar reads it. Where the settings are silent, the dates set the period.
pub(super) fn restate_dates(table: &mut Table, set: Period) -> Period {
    let of =
        |columns: &[&str]| columns.iter().flat_map(|column| table.indices(column)).collect::<Vec<usize>>();
    let (days, ends) = (of(&["days"]), of(&["window_end"]));
    let opening = Some(of(&["windows", "window_start", "days"]))
        .filter(|own| table.cells(own).next().is_some())
        .unwrap_or(ends.clone());
    let written: Vec<WrittenDate> =
        table.cells(&opening).filter_map(|cell| Some(split_date(cell)?.0)).unique().collect();
    let is_declared = days.iter().any(|index| table.declared.contains(index));
    let week = (is_declared && table.cells(&days).any(is_weekday)).then_some(7);
    // Of the two orders of day and month, the one that keeps the dates closer together.
    let orders: [fn(WrittenDate) -> Option<Date>; 2] = [|date| date.day_first, |date| date.month_first];
    let spans = orders.into_iter().filter_map(|order| {
        let dates: Vec<Date> =
            written.iter().map(|&date| order(date)).chain(set.start_date.map(Some)).collect::<Option<_>>()?;
        let (first, last) = dates.into_iter().minmax().into_option()?;
        Some((first.until(last).ok()?.get_days() + 1, first, order))
    });
    let spans: Vec<_> = spans.sorted_by_key(|&(span, ..)| span).collect();
    let Some(&(span, first, order)) = spans.first().filter(|_| !written.is_empty()) else {
        return Period { days: set.days.or(week), ..set };
    };
    let is_unsure = span == 1
        && set.start_date.is_none()
        && days.is_empty()
        && spans.iter().any(|&(_, other, _)| other != first);
    if table
        .cells(&opening)
        .any(|cell| split_stamp(cell).is_some() && (cell.ends_with('Z') || cell.ends_with("UTC")))
    {
        table.warn("times that end in Z are in UTC, and were read as they stand. If your clocks differ, export local times");
    }
    let restate = |cell: &str| {
        let (date, time) = split_date(cell)?;
        Some(if is_unsure {
            time.to_owned()
        } else {
            format!("{} {time}", order(date)?).trim_end().to_owned()
        })
        .filter(|text| !text.is_empty())
    };
    opening.iter().chain(&ends).unique().for_each(|&index| table.restate(index, restate));
    if set.start_date.is_some() || is_unsure {
        return set;
    }
    let fitting = u8::try_from(span).ok().filter(|&span| span <= Day::MOST);
    match fitting {
        None => table.fault(Fault::new(format!("the rows' dates span {span} days, from {first}"), "Keep the rows of 62 days at most"), ""),
        Some(2..) if set.days.is_none() && !is_declared => table.warn(&format!(
            "the rows are of several dates, so {span} days from {first} are planned. Keep one day's rows, or add start_date = {first} and days = {span} to milkrun.toml"
        )),
        Some(_) => {}
    }
    Period { start_date: Some(first), days: set.days.or(fitting.filter(|&span| span > 1)) }
}
