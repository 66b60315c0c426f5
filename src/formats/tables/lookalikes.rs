//! Columns of the planner's own that seem to hold what the plan goes without.

use super::parse_number;
use super::table::Table;
use super::times::parse_period;

const QUANTITY_WORDS: &str = "boxes crates cases cartons pallets parcels packages pieces units items bags weight kg \
                              volume litres";

/// Words in a title that hint at a rule, what the column would then say, and the rule's own column.
const RULE_WORDS: [(&str, &str, &str); 9] = [
    ("lateness tolerance grace", "how late a stop may be", "max_late"),
    ("penalty optional skip", "what it costs to leave a stop out", "skip_cost"),
    ("late", "what a minute of lateness costs", "late_cost"),
    ("setup parking", "how long it takes to park", "setup_time"),
    ("split splits", "in how many parts an order may come", "max_parts"),
    ("position", "that a stop is first or last", "route_position"),
    ("after predecessor", "which stops come earlier", "visit_after"),
    ("same", "which stops share a vehicle", "same_vehicle"),
    ("ride", "how long goods may be on board", "max_ride"),
];

pub(super) fn warn_of_lookalikes(customers: &Table) {
    let (rows, has_any) =
        (customers.rows(), |columns: &[&str]| columns.iter().any(|column| customers.has(column)));
    let own = customers.header.iter().enumerate().filter(|&(index, _)| customers.headings[index].is_none());
    for (index, title) in own {
        let cells = || rows.iter().filter_map(|row| row.cells.get(index)).filter(|cell| !cell.is_empty());
        let mostly =
            |passes: fn(&str) -> bool| 2 * cells().filter(|cell| passes(cell)).count() > cells().count();
        let has_one_of = |words: &str| {
            let mut own = title.split(|c: char| !c.is_alphabetic());
            own.any(|word| words.split(' ').any(|known| known.eq_ignore_ascii_case(word)))
        };
        let rule = RULE_WORDS.iter().find(|(words, _, column)| has_one_of(words) && !customers.has(column));
        let is_time = |cell: &str| parse_number(cell).is_none() && parse_period(cell).is_ok();
        let meant = if has_one_of(QUANTITY_WORDS)
            && !has_any(&["demand", "pickup"])
            && mostly(|cell| parse_number(cell).is_some())
        {
            "what fills a vehicle, rename it demand".to_owned()
        } else if !has_any(&["windows", "window_start", "window_end"]) && mostly(is_time) {
            "when to deliver, rename it windows".to_owned()
        } else if let Some((_, says, column)) = rule.filter(|_| cells().next().is_some()) {
            format!("{says}, rename it {column}")
        } else if has_one_of("buffer") {
            "how long before a window closes to be there, set buffer in milkrun.toml".to_owned()
        } else {
            continue;
        };
        customers.warn(&format!("the column \"{title}\" is not used for planning; if it says {meant}"));
    }
}
