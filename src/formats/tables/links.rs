//! Rows that depend on each other must not contradict each other.

use std::collections::HashMap;

use itertools::Itertools;

use super::row::Row;
use crate::model::{Cost, Customer, CustomerId, IndexVec, Visits, circle_among};

/// Rows tied by `from` are visited together, so a row that says nothing about days takes the others'.
pub(super) fn agree_links(rows: &[Row], customers: &mut IndexVec<CustomerId, Customer>) {
    let root_of = |index: CustomerId| {
        std::iter::successors(Some(index), |&at| customers[at].from)
            .take(customers.len() + 1)
            .last()
            .unwrap_or(index)
    };
    let roots: Vec<CustomerId> = customers.indices().map(root_of).collect();
    let mut agreed: HashMap<CustomerId, Visits> = HashMap::new();
    for ((row, customer), &root) in rows.iter().zip(&*customers).zip(&roots) {
        if customers[root].from.is_some() {
            row.complain(
                "from",
                format!("following \"{}\" leads round in a circle", row.raw("from")),
                "Name the row at which the goods are first collected",
            );
        } else if customer
            .from
            .is_some_and(|source| customers[source].route_position > customer.route_position)
        {
            row.complain(
                "from",
                format!(
                    "route_position puts this stop before \"{}\", where its goods come from",
                    row.raw("from")
                ),
                "Give both rows the same route_position",
            );
        } else if customer.visits != Visits::default()
            && *agreed.entry(root).or_insert(customer.visits.clone()) != customer.visits
        {
            row.complain(
                "days",
                "rows tied by from have different visit days".to_owned(),
                "Give them the same, or give days on only one",
            );
        }
    }
    for group in customers.indices().into_group_map_by(|member| roots[member.index()]).into_values().sorted()
    {
        agree_skipping(rows, customers, &group);
        agree_parts(rows, customers, &group);
    }
    for (customer, root) in customers.iter_mut().zip(roots) {
        customer.visits = agreed.get(&root).cloned().unwrap_or_default();
    }
}

/// Linked rows are skipped together. A price on either row of a pair will do, or on all but the sources.
fn agree_skipping(rows: &[Row], customers: &mut IndexVec<CustomerId, Customer>, group: &[CustomerId]) {
    let Some(&optional) = group.iter().find(|&&member| customers[member].skip_cost.is_some()) else { return };
    for &member in group {
        let is_source = group.iter().any(|&other| customers[other].from == Some(member));
        if customers[member].skip_cost.is_none() && group.len() > 2 && !is_source {
            let problem =
                format!("from ties this row to row {}, which is optional", rows[optional.index()].number);
            rows[member.index()].complain("skip_cost", problem, "Give each of them a skip_cost, or none");
        }
        customers[member].skip_cost.get_or_insert(Cost::ZERO);
    }
}

/// Linked rows are split together, so each part calls at all of them.
fn agree_parts(rows: &[Row], customers: &mut IndexVec<CustomerId, Customer>, group: &[CustomerId]) {
    let Some(&split) = group.iter().find(|&&member| customers[member].max_parts.is_some()) else { return };
    for &member in group {
        if rows[member.index()].text("max_parts").is_some()
            && customers[member].max_parts != customers[split].max_parts
        {
            let problem = format!(
                "from ties this row to row {}, which has another max_parts",
                rows[split.index()].number
            );
            rows[member.index()].complain("max_parts", problem, "Give them the same, or give it on only one");
        }
        customers[member].max_parts = customers[split].max_parts;
    }
}

/// A `same_vehicle` label is spelt everywhere as it first was.
pub(super) fn agree_labels(rows: &[Row], customers: &mut IndexVec<CustomerId, Customer>) {
    let labelled = customers
        .iter_enumerated()
        .filter_map(|(id, own)| Some((own.same_vehicle.as_ref()?.to_lowercase(), id)));
    for members in labelled.into_group_map().into_values().sorted() {
        let (first, label) = (&customers[members[0]], customers[members[0]].same_vehicle.clone());
        // The visits and parts of one row are something to keep together too.
        if members.len() == 1 && first.visits.count() == 1 && first.max_parts.is_none() {
            rows[members[0].index()]
                .warn_as_first("no other row has this same_vehicle label, so it has no effect");
        }
        members.iter().for_each(|&member| customers[member].same_vehicle.clone_from(&label));
    }
}

/// `visit_after` must leave some order that a route could have. A clash with `route_position` costs only that row.
pub(super) fn check_order(rows: &[Row], customers: &IndexVec<CustomerId, Customer>) {
    let name = |id: CustomerId| format!("{} (row {})", customers[id].id, rows[id.index()].number);
    let circle = circle_among(customers).unwrap_or_default();
    // A circle of `from` alone has been reported.
    let is_named =
        |&(&later, earlier): &(&CustomerId, &CustomerId)| customers[later].visit_after.contains(earlier);
    if let Some((later, _)) = circle.iter().circular_tuple_windows().find(is_named) {
        let names = circle.iter().chain(circle.first()).map(|&id| name(id)).join(" after ");
        rows[later.index()].complain(
            "visit_after",
            format!("the order leads round in a circle: {names}"),
            "Take one of these out",
        );
    }
    for (row, customer) in rows.iter().zip(customers) {
        for &earlier in &customer.visit_after {
            if customers[earlier].route_position > customer.route_position {
                row.warn(&format!(
                    "route_position puts {} before {}, which it must follow, so it cannot be served. Give both rows the same route_position",
                    customer.id,
                    name(earlier)
                ));
            } else if customers[earlier].visits.count() < customer.visits.count() {
                let problem = format!("each visit must follow one to {}, which has fewer", name(earlier));
                row.complain("visit_after", problem, "Give that row at least as many visits");
            }
        }
    }
}
