//! Rows that frame a table's data: units under the header, ruled lines, and totals.

use super::cells::{parse_number, split_amount};
use super::columns::{Heading, Layout, Title, has_units, is_measured, is_place};
use super::table::Line;
use super::vocabulary::{VOCABULARY, words};

const UNITS: &str = "kg t lb lbs l litres m3 m³ pcs pieces units pallets boxes crates s sec min mins minutes h hours \
                     hh:mm h:mm km mi miles m cm mm ft deg degrees ° € $ £ eur usd gbp unit";

/// Nothing but dashes and the like, or the fence around a table that was pasted from a message.
pub(super) fn is_ruled_line(cells: &[String]) -> bool {
    cells.iter().all(|cell| cell.chars().all(|c| "-–—=_` ".contains(c)))
}

/// If `below` is a row of units, the header with each unit that bears on its column.
pub(super) fn with_units(layout: Layout, header: &[String], below: &[String]) -> Option<Vec<String>> {
    let bare = |cell: &str| cell.trim_matches(['(', ')', '[', ']', '-', ' ']).to_lowercase();
    let units: Vec<String> = below.iter().map(|cell| bare(cell)).collect();
    let is_unit = |text: &str| {
        text.split('/')
            .all(|part| UNITS.split(' ').any(|unit| unit == part) || VOCABULARY.unit(part).is_some())
    };
    let stated = || header.iter().zip(&units).filter(|(_, unit)| !unit.is_empty());
    // A vehicle may be called "L", but no quantity is written as a word.
    let is_measurable = |title: &str| {
        let title = Title::new(title);
        ["quantity", "weight", "volume", "duration"].iter().any(|idea| title.has(idea))
    };
    let is_name = |title: &str| {
        layout.heading(title).map_or(!is_measurable(title), |known| matches!(known.column, "id" | "name"))
    };
    if stated().all(|(title, _)| is_name(title)) || !stated().all(|(_, unit)| is_unit(unit)) {
        return None;
    }
    let complete = |(index, title): (usize, &String)| {
        let takes_unit = layout.heading(title).map_or(is_measurable(title), |known| {
            known.unit.is_empty() && (has_units(known.column) || is_measured(known.column))
        });
        match units.get(index).filter(|unit| takes_unit && !unit.is_empty()) {
            Some(unit) => format!("{title} ({unit})"),
            None => title.clone(),
        }
    };
    Some(header.iter().enumerate().map(complete).collect())
}

/// Whether the first word of a row is `Total` or the like.
pub(super) fn begins_with_total(cells: &[String]) -> bool {
    let label =
        cells.iter().find(|cell| !cell.is_empty()).filter(|cell| cell.starts_with(char::is_alphabetic));
    label.is_some_and(|label| {
        VOCABULARY.cells.phrase(&words(label)).is_some_and(|(_, meanings)| meanings.contains(&"total"))
    })
}

/// Whether a row adds up those `above` it. A filling station called Total has a place of its own, and
/// a vehicle of that name has figures that are not sums.
pub(super) fn is_total(
    headings: &[Option<Heading>],
    cells: &[String],
    above: &[Line],
    is_last: bool,
) -> bool {
    let filled = || cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty());
    let amount = |cell: &str| parse_number(split_amount(cell.trim_matches(['€', '$', '£', ' ']))?.0);
    let is_sum = |(column, cell): (usize, &String)| {
        let sum: f64 = above.iter().filter_map(|(_, cells)| amount(cells.get(column)?)).sum();
        amount(cell).is_some_and(|total| (total - sum).abs() <= 0.01)
    };
    let holds_place = |column: usize| {
        headings.get(column).and_then(Option::as_ref).is_some_and(|known| is_place(known.column))
    };
    let Some((first, label)) = filled().next().filter(|_| !above.is_empty()) else { return false };
    let lacks_place =
        (0..headings.len()).any(holds_place) && !filled().skip(1).any(|(column, _)| holds_place(column));
    if VOCABULARY.says(label, "total") {
        lacks_place || filled().skip(1).all(is_sum)
    } else {
        // With no label, or one such as `7 stops`, the last row is known by its sums.
        let is_load = |&(column, _): &(usize, &String)| {
            headings.get(column).and_then(Option::as_ref).is_some_and(|known| is_measured(known.column))
        };
        let adds_up = || {
            is_last
                && above.len() > 1
                && filled().filter(is_load).any(|cell| is_sum(cell) && amount(cell.1) > Some(0.0))
        };
        lacks_place && !holds_place(first) && (begins_with_total(cells) || adds_up())
    }
}
