//! Makes one row of each order, as a web shop's export does not.

use std::collections::HashMap;

use itertools::Itertools;

use super::cells::is_blank;
use super::columns::{Basis, is_measured, is_place};
use super::row::Row;
use super::table::{Line, Table};

/// Merges the rows of an order's items, and gives a note if there were any.
pub(super) fn merge_items(table: &mut Table) -> Option<String> {
    let id = table.index_of("id").filter(|_| table.titles.iter().any(|title| title.has("product")))?;
    let rows = table.rows();
    let (mut orders, mut latest): (Vec<Vec<&Row>>, HashMap<&str, usize>) = Default::default();
    for row in &rows {
        let is_same_stop = |&at: &usize| {
            let mut settling = table.read_columns().filter(|(_, own)| {
                is_place(own.column) || own.column == "order_type" || own.column.starts_with("window")
            });
            settling.all(|(index, _)| {
                row.filled(index).zip(orders[at][0].filled(index)).is_none_or(|(own, first)| own == first)
            })
        };
        match row.filled(id).and_then(|id| latest.get(id).copied()).filter(is_same_stop) {
            Some(at) => orders[at].push(row),
            None => {
                latest.extend(row.filled(id).map(|id| (id, orders.len())));
                orders.push(vec![row]);
            }
        }
    }
    let note = (orders.len() < rows.len())
        .then(|| format!("{}: {} rows of items make {} orders", table.title(), rows.len(), orders.len()))?;
    table.body = orders.iter().map(|items| merge(table, items)).collect();
    Some(note)
}

fn merge(table: &Table, items: &[&Row]) -> Line {
    let cell = |index: usize| {
        let (title, cells) = (&table.titles[index], || items.iter().filter_map(|item| item.filled(index)));
        let is_repeated_total =
            (title.has("total") || title.has("order")) && !title.has("product") && cells().all_equal();
        match &table.headings[index] {
            Some(heading) if is_measured(heading.column) && cells().count() > 1 && !is_repeated_total => {
                let total: f64 = items.iter().filter_map(|item| item.amount_at(index)).sum();
                // With a unit it is converted no further, and with six decimals no mark is in doubt.
                let unit = &table.countings[index].final_unit();
                if total.fract() == 0.0 { format!("{total} {unit}") } else { format!("{total:.6} {unit}") }
                    .trim_end()
                    .to_owned()
            }
            Some(_) => cells().next().unwrap_or_default().to_owned(),
            None if title.has("product") => cells().join("; "),
            None => cells().unique().join("; "),
        }
    };
    let beyond = items.iter().flat_map(|item| item.cells.iter().skip(table.header.len()).cloned());
    (items[0].number, (0..table.header.len()).map(cell).chain(beyond).collect())
}

/// A shop leaves the shipping address empty where it is the billing address.
pub(super) fn ship_to_billing(table: &mut Table) {
    let twin = |index: usize| {
        let is_twin = |other: &usize| {
            table.titles[*other].has("billing")
                && table.titles[*other].is_like(&table.titles[index], &["billing", "shipping"])
        };
        Some((index, (0..table.header.len()).find(is_twin).filter(|_| table.titles[index].has("shipping"))?))
    };
    let twins: Vec<(usize, usize)> = table.read_columns().filter_map(|(index, _)| twin(index)).collect();
    let places: Vec<usize> = table
        .read_columns()
        .filter(|(_, heading)| is_place(heading.column))
        .map(|(index, _)| index)
        .collect();
    let mut billed = Vec::new();
    for (number, cells) in &mut table.body {
        let is_filled = |index: usize| cells.get(index).is_some_and(|cell| !is_blank(cell));
        if !places.iter().any(|&index| is_filled(index))
            && twins.iter().any(|&(own, twin)| places.contains(&own) && is_filled(twin))
        {
            cells.resize(cells.len().max(table.header.len()), String::new());
            twins.iter().for_each(|&(own, twin)| cells[own] = cells[twin].clone());
            billed.push(*number);
        }
    }
    if !billed.is_empty() {
        table.warn(&format!(
            "with no shipping address, the billing address is used for row {}",
            billed.iter().take(20).join(", ")
        ));
    }
}

/// One customer may have two orders, and one order a collection and a delivery. Only `id` itself may not repeat.
pub(super) fn number_repeats(table: &mut Table) {
    let Some(index) = table.index_of("id").filter(|&index| table.basis(index) != Some(Basis::OwnName)) else {
        return;
    };
    let mut counts: HashMap<String, usize> =
        table.body.iter().filter_map(|(_, cells)| Some((cells.get(index)?.clone(), 0))).collect();
    let mut first = None;
    for (number, id) in table
        .body
        .iter_mut()
        .filter_map(|(number, cells)| Some((*number, cells.get_mut(index).filter(|id| !id.is_empty())?)))
    {
        let count = counts.get(id).map_or(1, |count| count + 1);
        let count = if count == 1 {
            1
        } else {
            (count..).find(|count| !counts.contains_key(&format!("{id}-{count}"))).unwrap_or(count)
        };
        counts.insert(id.clone(), count);
        if count > 1 {
            *id = format!("{id}-{count}");
            first.get_or_insert((number, id.clone()));
        }
    }
    if let Some((number, id)) = first {
        table.warn(&format!(
            "\"{}\" repeats, so each row is a stop of its own, and row {number} is called {id}",
            table.handle(index)
        ));
    }
}
