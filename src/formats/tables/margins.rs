//! Rows that frame a table's data: units under the header, ruled lines, and totals.

use super::columns::{Heading, Layout, has_units, is_measured, is_place};
use super::parse_number;

const UNITS: &str = "kg t lb lbs l litres m3 m³ pcs pieces units pallets boxes crates s sec min mins minutes h hours \
                     hh:mm h:mm km mi miles m cm mm ft deg degrees ° € $ £ eur usd gbp unit";
const TOTALS: [&str; 8] = ["total", "totals", "subtotal", "grand total", "sum", "summe", "gesamt", "totaal"];

/// Nothing but dashes and the like, or the fence around a table that was pasted from a message.
pub(super) fn is_ruled_line(cells: &[String]) -> bool {
    cells.iter().all(|cell| cell.chars().all(|c| "-–—=_` ".contains(c)))
}

/// If `below` is a row of units, the header with each unit that bears on its column.
pub(super) fn with_units(layout: Layout, header: &[String], below: &[String]) -> Option<Vec<String>> {
    let bare = |cell: &str| cell.trim_matches(['(', ')', '[', ']', '-', ' ']).to_lowercase();
    let units: Vec<String> = below.iter().map(|cell| bare(cell)).collect();
    let is_unit = |text: &str| text.split('/').all(|part| UNITS.split(' ').any(|unit| unit == part));
    let stated = || header.iter().zip(&units).filter(|(_, unit)| !unit.is_empty());
    // A vehicle may be called "L", but no quantity is written as a word.
    let is_name =
        |title: &str| layout.heading(title).is_none_or(|known| matches!(known.column, "id" | "name"));
    if stated().all(|(title, _)| is_name(title)) || !stated().all(|(_, unit)| is_unit(unit)) {
        return None;
    }
    let complete = |(index, title): (usize, &String)| {
        let takes_unit = layout.heading(title).is_some_and(|known| {
            known.unit.is_empty() && (has_units(known.column) || is_measured(known.column))
        });
        match units.get(index).filter(|unit| takes_unit && !unit.is_empty()) {
            Some(unit) => format!("{title} ({unit})"),
            None => title.clone(),
        }
    };
    Some(header.iter().enumerate().map(complete).collect())
}

/// Whether a row adds up those `above` it. A filling station called Total has a place of its own, and
/// a vehicle of that name has figures that are not sums.
pub(super) fn is_total(
    headings: &[Option<Heading>],
    cells: &[String],
    above: &[&(usize, Vec<String>)],
) -> bool {
    let filled = || cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty());
    let is_label = |cell: &str| TOTALS.contains(&cell.trim_end_matches([':', ' ']).to_lowercase().as_str());
    if above.is_empty() || !filled().next().is_some_and(|(_, cell)| is_label(cell)) {
        return false;
    }
    let is_sum = |(column, cell): (usize, &String)| {
        let sum: f64 = above.iter().filter_map(|(_, cells)| parse_number(cells.get(column)?)).sum();
        parse_number(cell).is_some_and(|total| (total - sum).abs() <= 0.01)
    };
    let holds_place = |column: usize| {
        headings.get(column).and_then(Option::as_ref).is_some_and(|known| is_place(known.column))
    };
    let lacks_place =
        (0..headings.len()).any(holds_place) && !filled().skip(1).any(|(column, _)| holds_place(column));
    lacks_place || filled().skip(1).all(is_sum)
}
