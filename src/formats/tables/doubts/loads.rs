//! A capacity that limits nothing, or perhaps the wrong thing.

use itertools::Itertools;

use super::misspelt;
use crate::formats::tables::columns::{Basis, Content};
use crate::formats::tables::table::Table;

const LOAD_IDEAS: &str = "quantity count goods weight volume people";

/// Gives the columns that it has spoken of. `times` are known to be no loads.
pub(super) fn warn_of_loads(table: &Table, times: &[usize]) -> Vec<usize> {
    let is_load = |&index: &usize| {
        let (title, cells) = (&table.titles[index], table.sample(index));
        let is_titled = LOAD_IDEAS.split(' ').any(|idea| title.has(idea))
            && title.distance("", &format!("{LOAD_IDEAS} tally total gross pickup product second")).is_some();
        let is_price = cells.is_surely(Content::Money) && !title.has("weight") && !title.has("volume");
        is_titled && cells.may_be(Content::Amounts) && !is_price
    };
    let rivals: Vec<usize> = table.unexplained().filter(is_load).collect();
    let is_loaded = |index: usize| {
        table
            .body
            .iter()
            .filter_map(|(_, cells)| cells.get(index))
            .any(|cell| cell.contains(|c: char| ('1'..='9').contains(&c)))
    };
    let loads: Vec<usize> =
        table.indices("demand").chain(table.indices("pickup")).filter(|&index| is_loaded(index)).collect();
    let is_count = |&index: &usize| {
        let title = &table.titles[index];
        table.sample(index).may_be(Content::Amounts)
            && !table.sample(index).is_surely(Content::Money)
            && !table.is_record(index)
            && !title.has("id")
            && !title.has("number")
    };
    let is_open = |&index: &usize| table.titles[index].distance("", "").is_some();
    let (open, other): (Vec<usize>, Vec<usize>) =
        table.unexplained().filter(|index| !times.contains(index)).filter(is_count).partition(is_open);
    if let Some(&first) = open.first().filter(|_| !loads.is_empty() && !table.has("demand")) {
        table.warn_unused(first, "says what is delivered", "demand");
    }
    let Some(&used) = loads.first() else {
        let likely: Vec<usize> = rivals.into_iter().chain(open).chain(other).unique().collect();
        let misspelt = likely.iter().copied().find(|&index| misspelt(table, index) == Some("demand"));
        let likely = misspelt.map_or(likely, |index| vec![index]);
        let advice = match likely[..] {
            [] => "Add a demand column".to_owned(),
            [only] => format!(
                "If \"{}\" is what fills a vehicle, {}",
                table.handle(only),
                table.advice("demand", &[only])
            ),
            [first, ..] => format!(
                "It may be one of {}, or their sum. For the first, {}",
                table.quoted(&likely),
                table.advice("demand", &[first])
            ),
        };
        table.warn(&format!(
            "the vehicles have a capacity, but no customer has a demand, so it limits nothing. {advice}"
        ));
        return likely;
    };
    let title = table.handle(used);
    if table.basis(used) < Some(Basis::OwnName) && !rivals.is_empty() {
        table.warn(&format!(
            "the capacity is held against \"{title}\", and not against {}. To settle it, {}; a list of titles is added up",
            table.quoted(&rivals),
            table.advice("demand", &[used])
        ));
    } else if table.basis(used) < Some(Basis::OwnName)
        && table.titles[used].has_word("amount")
        && table.sample(used).is_surely(Content::Money)
    {
        table.warn(&format!(
            "\"{title}\" was read as demand, but looks like money. If it is, {}",
            table.advice("carry", &[used])
        ));
    }
    rivals
}
