//! Columns of the planner's own that seem to hold what the plan goes without.

use super::parse_number;
use super::table::Table;
use super::times::parse_period;

const QUANTITY_WORDS: &str = "boxes crates cases cartons pallets parcels packages pieces units items bags weight kg \
                              volume litres";

pub(super) fn warn_of_lookalikes(customers: &Table) {
    let (rows, has_any) =
        (customers.rows(), |columns: &[&str]| columns.iter().any(|column| customers.has(column)));
    let own = customers.header.iter().enumerate().filter(|&(index, _)| customers.headings[index].is_none());
    for (index, title) in own {
        let cells = || rows.iter().filter_map(|row| row.cells.get(index)).filter(|cell| !cell.is_empty());
        let mostly =
            |passes: fn(&str) -> bool| 2 * cells().filter(|cell| passes(cell)).count() > cells().count();
        let names_quantity = title
            .split(|c: char| !c.is_alphabetic())
            .any(|word| QUANTITY_WORDS.split(' ').any(|known| known.eq_ignore_ascii_case(word)));
        let is_time = |cell: &str| parse_number(cell).is_none() && parse_period(cell).is_ok();
        let meant = if names_quantity
            && !has_any(&["demand", "pickup"])
            && mostly(|cell| parse_number(cell).is_some())
        {
            "what fills a vehicle, rename it demand"
        } else if !has_any(&["windows", "window_start", "window_end"]) && mostly(is_time) {
            "when to deliver, rename it windows"
        } else {
            continue;
        };
        customers.warn(&format!("the column \"{title}\" is not used for planning; if it says {meant}"));
    }
}
