//! Times whose meaning shows only in the whole column: bare numbers, and small hours.

use std::ops::RangeInclusive;

use itertools::Itertools;

use super::cells::{by_day, is_blank, parse_clock, parse_number, parse_opening, parse_period, split_periods};
use super::columns::Basis;
use super::table::Table;

const ENDS: [&str; 2] = ["window_start", "window_end"];
/// A spreadsheet's number for a date, between 1995 and 2077.
const SERIAL_DATES: RangeInclusive<f64> = 35_000.0..=65_000.0;

/// Unlike `Scale::clock`, this runs on past midnight, to `24:00` and `26:00`.
fn clock(seconds: f64) -> String {
    let minutes = (seconds / 60.0).round() as i64;
    format!("{:02}:{:02}", minutes / 60, minutes % 60)
}

/// What the bare numbers of a pair of window columns count.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Style {
    DayFractions,
    /// The same after a spreadsheet's number for the date.
    Serial,
    Hours,
    Minutes,
    Seconds,
    /// `930`.
    Clock,
    /// `9` or `8.30`, which each cell says well enough by itself.
    Plain,
}

impl Style {
    /// The style that fits all the numbers, and whether no other does. `unit` is what the titles state.
    fn of(written: &[(&str, f64)], unit: Option<&str>) -> (Self, bool) {
        let all = |passes: &dyn Fn(f64) -> bool| written.iter().all(|&(_, number)| passes(number));
        let any = |passes: &dyn Fn(&str) -> bool| written.iter().any(|&(cell, _)| passes(cell));
        let within = |range: RangeInclusive<f64>| all(&|number| range.contains(&number));
        if !all(&|number| number.fract() == 0.0) {
            // 8.30 is half past eight, and so is 8.5.
            let is_decimal =
                any(&|cell| [".5", ",5", ".75", ",75"].iter().any(|ending| cell.ends_with(ending)));
            let style = match () {
                () if within(0.0..=1.0) => Self::DayFractions,
                () if within(SERIAL_DATES)
                    && written.iter().map(|(_, number)| *number as i64).all_equal() =>
                {
                    Self::Serial
                }
                () if is_decimal && within(0.0..=48.0) && all(&|number| (number * 4.0).fract() == 0.0) => {
                    Self::Hours
                }
                () => Self::Plain,
            };
            return (style, true);
        }
        let is_clock = within(0.0..=4800.0) && all(&|number| number % 100.0 < 60.0);
        let is_by_quarters = is_clock && all(&|number| number % 100.0 % 15.0 == 0.0);
        let is_padded = any(&|cell| cell.len() > 1 && cell.starts_with('0'));
        let may_be_minutes = !is_padded
            && within(0.0..=1440.0)
            && (!is_clock || all(&|number| number % 15.0 == 0.0) && !is_by_quarters);
        match unit {
            Some("minutes") if within(0.0..=2880.0) => (Self::Minutes, true),
            Some("seconds") if within(0.0..=172_800.0) => (Self::Seconds, true),
            _ if within(0.0..=48.0) => (Self::Plain, true),
            _ if !within(0.0..=4800.0) && within(0.0..=172_800.0) && all(&|number| number % 60.0 == 0.0) => {
                (Self::Seconds, true)
            }
            _ if may_be_minutes => (Self::Minutes, false),
            _ if is_clock
                && any(&|cell| cell.len() == 3)
                && all(&|number| number >= 100.0 || number == 0.0) =>
            {
                (Self::Clock, is_by_quarters)
            }
            _ => (Self::Plain, true),
        }
    }

    fn words(self) -> &'static str {
        match self {
            Self::DayFractions => "fractions of a day",
            Self::Serial => "a spreadsheet's dates and times",
            Self::Hours => "hours",
            Self::Minutes => "minutes after midnight",
            Self::Seconds => "seconds after midnight",
            Self::Clock | Self::Plain => "clock times",
        }
    }

    fn restate(self, cell: &str) -> Option<String> {
        let number = parse_number(cell)?;
        Some(match self {
            Self::DayFractions => clock(number * 86_400.0),
            Self::Serial => clock(number.fract() * 86_400.0),
            Self::Hours => clock(number * 3600.0),
            Self::Minutes => clock(number * 60.0),
            Self::Seconds => clock(number),
            Self::Clock => clock((number / 100.0).floor() * 3600.0 + number % 100.0 * 60.0),
            Self::Plain => cell.replace(',', "."),
        })
    }
}

/// Rewrites bare numbers under `window_start` and `window_end` as clock times. Gives a note if it has.
pub(super) fn restate_numbers(table: &mut Table) -> Option<String> {
    let indices: Vec<usize> = ENDS.iter().flat_map(|column| table.indices(column)).collect();
    let written: Vec<(&str, f64)> =
        table.cells(&indices).filter_map(|cell| Some((cell, parse_number(cell)?))).collect();
    let (style, is_sure) =
        Style::of(&written, indices.iter().find_map(|&index| table.titles[index].time_unit()));
    let (example, titles) = (
        written.first()?.0,
        indices.iter().map(|&index| format!("\"{}\"", table.handle(index))).join(" and "),
    );
    let said =
        format!("{titles} were read as {}, so {example} is {}", style.words(), style.restate(example)?);
    indices.iter().for_each(|&index| table.restate(index, |cell| style.restate(cell)));
    if style == Style::Plain {
        afternoon_hours(table);
    } else if !is_sure {
        table.warn(&format!("{said}. To be sure, write times such as 08:00"));
    }
    (is_sure && style != Style::Plain).then(|| format!("{}: {said}", table.title()))
}

/// People write 2 to 5 for the afternoon, and 9 to 5 for the day.
fn afternoon_hours(table: &mut Table) {
    let pairs: Vec<(Option<usize>, usize)> = {
        let starts = table.indices("window_start").map(Some).chain(std::iter::repeat(None));
        starts.zip(table.indices("window_end")).collect()
    };
    let mut first = None;
    for (number, cells) in &mut table.body {
        for &(start, end) in &pairs {
            let small_hour = |cells: &[String], index: usize| {
                cells
                    .get(index)
                    .filter(|cell| matches!(cell.as_bytes(), [b'1'..=b'6']))
                    .and_then(|cell| cell.parse::<u8>().ok())
            };
            let opening = start.and_then(|index| cells.get(index)).filter(|cell| !is_blank(cell));
            let is_by_day = opening.is_none_or(|cell| {
                !cell.starts_with('0') && parse_clock(cell).is_ok_and(|time| time.0 <= 12 * 3600)
            });
            let Some(close) = small_hour(cells, end).filter(|_| is_by_day) else { continue };
            if let Some((index, open)) =
                start.and_then(|index| Some((index, small_hour(cells, index).filter(|&open| open <= close)?)))
            {
                cells[index] = format!("{}:00", open + 12);
            }
            cells[end] = format!("{}:00", close + 12);
            first.get_or_insert((*number, end, close));
        }
    }
    if let Some((number, end, close)) = first {
        table.warn(&format!(
            "row {number}: {close} under \"{}\" was read as {}:00, and other small hours likewise. For the night, write 0{close}:00",
            table.handle(end),
            close + 12
        ));
    }
}

/// A column that is not called `windows` was not written for milkrun's rules: there, `2-6` is the afternoon.
pub(super) fn restate_small_hours(table: &mut Table) {
    let indices: Vec<usize> =
        table.indices("windows").filter(|&index| table.basis(index) != Some(Basis::OwnName)).collect();
    for index in indices {
        // Under a known name, what can be read as it stands is left so.
        let is_named = matches!(table.basis(index), Some(Basis::OtherName(_)));
        let moved = |piece: &str| by_day(piece).filter(|_| !is_named || parse_opening(piece).is_err());
        let pieces = |cell: &str| {
            cell.split([';', '\n'])
                .filter(|_| cell.len() < 200)
                .flat_map(split_periods)
                .collect::<Vec<String>>()
        };
        let spell = |piece: &String| {
            moved(piece).map_or(piece.trim().to_owned(), |own| {
                [own.open, own.close].map(|end| clock(end.0 as f64)).join("-")
            })
        };
        let restate = |cell: &str| {
            pieces(cell)
                .iter()
                .any(|piece| moved(piece).is_some())
                .then(|| pieces(cell).iter().map(spell).join(", "))
        };
        // `9-5` could be nothing else, and needs no word.
        let could_be_night = |cell: &&str| {
            pieces(cell).iter().any(|piece| moved(piece).is_some() && parse_period(piece).is_ok())
        };
        if let Some((cell, read)) =
            table.cells(&[index]).find(could_be_night).and_then(|cell| Some((cell, restate(cell)?)))
        {
            table.warn(&format!("the window \"{cell}\" was read as {read}, and others like it by day too. For the night, write hours such as 02:00"));
        }
        table.restate(index, restate);
    }
}
