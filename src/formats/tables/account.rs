//! One line that says what became of each column.

use itertools::Itertools;

use super::columns::Layout;
use super::table::Table;
use super::vocabulary::words;

const MOST_CARRIED: usize = 12;

/// `None` for vehicles and depots whose columns all go by their own names.
pub(super) fn account(table: &Table) -> Option<String> {
    let reading = |index: usize| {
        let (heading, title) = (table.headings[index].as_ref()?, table.handle(index));
        let is_as_named = words(&title).concat().starts_with(&heading.column.replace('_', ""))
            && table.layout.heading(&title).is_some();
        let counting = &table.countings[index];
        let is_converted = counting.written_in != counting.final_unit();
        let unit = if is_converted { &counting.wanted_in } else { &heading.unit };
        let unit = if unit.is_empty() { String::new() } else { format!(" ({unit})") };
        Some(if is_as_named && !is_converted {
            (title, false)
        } else {
            (format!("\"{title}\" as {}{unit}", heading.column), true)
        })
    };
    let read: Vec<(String, bool)> = (0..table.header.len()).filter_map(reading).collect();
    if table.layout != Layout::Customers && !read.iter().any(|&(_, is_renamed)| is_renamed) {
        return None;
    }
    let is_carried = |&index: &usize| table.headings[index].is_none() && !table.sample(index).is_empty();
    let mut carried: Vec<String> =
        (0..table.header.len()).filter(is_carried).map(|index| table.handle(index)).collect();
    if carried.len() > MOST_CARRIED + 1 {
        let more = carried.len() - MOST_CARRIED;
        carried.splice(MOST_CARRIED.., [format!("and {more} more")]);
    }
    let rest = if carried.is_empty() || table.layout == Layout::Depots {
        String::new()
    } else {
        format!("; only carried: {}", carried.join(", "))
    };
    Some(format!("{}: read {}{rest}", table.title(), read.into_iter().map(|(text, _)| text).join(", ")))
}
