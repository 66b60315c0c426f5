//! Half a window, and columns of times that are not used.

use super::misspelt;
use crate::formats::tables::cells::parse_number;
use crate::formats::tables::columns::{Basis, Content, line_to_add};
use crate::formats::tables::table::Table;

/// Gives the columns that it has spoken of.
pub(super) fn warn_of_times(table: &Table) -> Vec<usize> {
    let has_windows = ["windows", "window_start", "window_end"].iter().any(|column| table.fills(column));
    let is_timely = |index: usize| {
        ["start", "end", "deadline", "window", "time"].iter().any(|idea| table.titles[index].has(idea))
    };
    // Looser than the readers of times, so as to catch what they do not understand.
    let has_colon = |cell: &str| {
        cell.len() <= 40
            && cell
                .as_bytes()
                .windows(3)
                .any(|run| run[1] == b':' && run[0].is_ascii_digit() && run[2].is_ascii_digit())
    };
    let is_quarter_hour = |cell: &&str| {
        matches!(cell.len(), 3 | 4)
            && cell
                .parse::<u16>()
                .is_ok_and(|time| (500..2300).contains(&time) && matches!(time % 100, 0 | 15 | 30 | 45))
    };
    let holds_times = |&index: &usize| {
        let (title, cells) = (&table.titles[index], table.sample(index));
        let is_bare = cells.0.len() > 2
            && cells.0.iter().all(is_quarter_hour)
            && !cells.0.iter().all(|cell| cell.ends_with("00"));
        let is_plain = cells.is_surely(Content::Times)
            || cells.is_surely(Content::Periods)
            || (cells.mostly(has_colon) || is_bare) && !title.has("other");
        let is_range = cells.may_be(Content::Periods)
            && !cells.may_be(Content::Times)
            && !has_windows
            && title.distance("", "").is_some()
            && misspelt(table, index).is_none();
        let is_titled = is_timely(index)
            && (cells.may_be(Content::Times) || cells.has_any(Content::Periods) || cells.mostly(has_colon));
        let is_dated = cells.may_be(Content::Dates);
        // `Last collection` is a record if it has dates, and a deadline if it has not.
        let is_record = table.is_record(index) && (is_dated || !title.has_word("last"));
        !is_record && (is_titled || (is_plain || is_range) && !is_dated)
    };
    let unused: Vec<usize> = table.unexplained().filter(holds_times).collect();
    let (closed, open): (Vec<usize>, Vec<usize>) =
        unused.iter().partition(|&&index| table.titles[index].has("closed"));
    for index in closed {
        table.warn(&format!(
            "the column \"{}\" is not used for planning. If it says when not to come, give the open hours in a column of windows, and {}",
            table.handle(index),
            table.advice("carry", &[index])
        ));
    }
    let (clocks, periods): (Vec<usize>, Vec<usize>) =
        open.iter().partition(|&&index| table.sample(index).may_be(Content::Times));
    let filled = |column| {
        table.indices(column).filter(|&index| !table.sample(index).is_empty()).collect::<Vec<usize>>()
    };
    let (starts, ends) = (filled("window_start"), filled("window_end"));
    // A declared column replaces those that were found, so the whole pairs are named again.
    let pair = |start: usize, end: usize| {
        let whole = starts.len().min(ends.len());
        let [starts, ends] = [(&starts, start), (&ends, end)].map(|(found, own)| {
            found[..whole].iter().chain([&own]).map(|&index| table.handle(index)).collect()
        });
        line_to_add(&[("window_start", starts), ("window_end", ends)])
    };
    let is_deadline = |index: usize| table.titles[index].has("deadline") && clocks.is_empty();
    let lone = match (&starts[ends.len().min(starts.len())..], &ends[starts.len().min(ends.len())..]) {
        (&[.., start], _) => Some((start, "opens", "window_start")),
        (_, &[.., end]) if !is_deadline(end) => Some((end, "closes", "window_end")),
        _ => None,
    };
    let mut rest = &clocks[..];
    match (lone.filter(|&(index, ..)| table.basis(index) != Some(Basis::Declared)), rest) {
        (Some((own, does, column)), []) => table.warn(&format!(
            "\"{}\" says when a window {does}, but no column gives its other end. If none is meant, {}",
            table.handle(own),
            table.advice(column, &[own])
        )),
        (Some((own, does, _)), [other, others @ ..]) => {
            let advice = if does == "opens" { pair(own, *other) } else { pair(*other, own) };
            table.warn(&format!("\"{}\" says when a window {does}, but no column gives its other end. If \"{}\" does, {advice}", table.handle(own), table.handle(*other)));
            rest = others;
        }
        (None, &[start, end]) if !has_windows || !starts.is_empty() => {
            table.warn(&format!(
                "the columns {} are not used for planning; if they are a window, {}",
                table.quoted(rest),
                pair(start, end)
            ));
            rest = &[];
        }
        _ => {}
    }
    for &index in rest.iter().chain(&periods) {
        let is_length = table.sample(index).mostly(|cell| {
            cell.starts_with("0:")
                || cell.starts_with("00:")
                || parse_number(cell).is_some_and(|minutes| minutes <= 120.0)
        });
        match is_length {
            true if table.has("service") => {}
            true => table.warn_unused(index, "says how long a stop takes", "service"),
            false => table.warn_unused(index, "says when to deliver", "windows"),
        }
    }
    unused
}
