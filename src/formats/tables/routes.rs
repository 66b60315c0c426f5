//! A table of stops in visiting order.

use std::collections::HashMap;
use std::path::Path;

use super::columns::{Declared, Layout};
use super::days::Calendar;
use super::read_sheet;
use super::row::Row;
use super::table::{Findings, Table};
use crate::formats::{ListedRoute, ListedStop, Listing};
use crate::model::{CustomerId, Error, Fault, Load, Problem};

pub(crate) fn read_route_table(path: &Path, problem: &Problem) -> Result<Listing, Error> {
    let (mut listing, findings) = (Listing::default(), Findings::default());
    let sheet = read_sheet(path, &mut listing.warnings)?;
    let table = Table::new(&sheet, Layout::Routes, &Declared::default(), &findings)?;
    if !table.has("id") || !(table.has("vehicle") || table.has("route")) {
        return Err(sheet
            .locate(
                Fault::new(
                    "the table does not say who is on which route",
                    "Give it an id or a name column, and a vehicle or a route column",
                ),
                "",
            )
            .into());
    }
    let calendar = Calendar {
        days: problem.days,
        start_date: problem.date_of(Default::default()),
        overrun: Default::default(),
    };
    let (id_by_name, customers) = (ids_by_name(problem), problem.customers_by_id());
    let mut orders: Vec<Vec<f64>> = Vec::new();
    for row in table.rows() {
        let day = row.read("day", |text| calendar.all_days(text)).and_then(|days| days.iter().next());
        let typed = |column| typed(&row, column);
        let (id, kind) =
            (typed("id").unwrap_or_else(|| row.raw("id").to_owned()), row.raw("kind").to_lowercase());
        let id = id_by_name.get(&*id).copied().flatten().map_or(id, str::to_owned);
        let (vehicle, route) = (typed("vehicle"), row.text("route"));
        let Some(name) = route.map(str::to_owned).or(vehicle.clone()) else {
            listing.unserved.push(id);
            continue;
        };
        // A route that has a name of its own may go on over a night, into the next day.
        let is_away = |listed: &ListedRoute| {
            vehicle.as_ref().is_some_and(|id| {
                problem.vehicles.iter().any(|v| v.id == *id && day <= Some(listed.day.after(v.nights)))
            }) && route.is_some()
        };
        let is_it = |listed: &ListedRoute| {
            listed.name == name
                && listed.vehicle == vehicle
                && (listed.day == day.unwrap_or_default() || is_away(listed))
        };
        let index = listing.routes.iter().rposition(is_it).unwrap_or_else(|| {
            listing.routes.push(ListedRoute {
                approaches: Vec::new(),
                name: name.clone(),
                vehicle: vehicle.clone(),
                day: day.unwrap_or_default(),
                stops: Vec::new(),
            });
            orders.push(Vec::new());
            orders.len() - 1
        });
        let stop = match &*kind {
            "start" | "end" | "break" | "night" | "waypoint" => continue,
            "reload" => ListedStop::Reload,
            _ => {
                let fraction = customers.get(&*id).and_then(|&customer| fraction(&row, problem, customer));
                ListedStop::Id(id, day, fraction)
            }
        };
        let sequence =
            row.number("sequence", 0.0..=1e9).unwrap_or(orders[index].last().copied().unwrap_or(0.0));
        let at = orders[index].partition_point(|&earlier| earlier <= sequence);
        orders[index].insert(at, sequence);
        listing.routes[index].stops.insert(at, stop);
    }
    findings.conclude(listing, &mut Vec::new())
}

/// A cell without the apostrophe with which milkrun keeps an id from being a formula.
pub(super) fn typed(row: &Row, column: &str) -> Option<String> {
    let text = row.text(column)?;
    Some(
        text.strip_prefix('\'')
            .filter(|rest| rest.starts_with(['=', '+', '-', '@']))
            .unwrap_or(text)
            .to_owned(),
    )
}

/// How much of an order that may be split the row brings, by the amount that is counted in shares.
fn fraction(row: &Row, problem: &Problem, customer: CustomerId) -> Option<f64> {
    let ordered = &Some(&problem.customers[customer]).filter(|own| own.most_parts() > 1)?.demand;
    let of = f64::from(problem.share_count(&problem.group_of(customer)));
    let given =
        row.loads("demand", &problem.measures).into_iter().zip(ordered).filter(|&(_, &all)| all > Load::ZERO);
    let fractions = given
        .filter_map(|(part, &all)| Some((f64::from(part?) / f64::from(all), (f64::from(all) - of).abs())));
    let (fraction, distance) = fractions.min_by(|a, b| a.1.total_cmp(&b.1))?;
    if distance == 0.0 && (fraction * of - (fraction * of).round()).abs() > 1e-6 {
        let problem = format!("{} of {of} is no whole number", Load::from(fraction * of));
        row.complain("demand", problem, "A whole order comes in whole parts: round it");
    }
    Some(fraction)
}

/// `None` for a name that two customers share, or that is also an id.
pub(super) fn ids_by_name(problem: &Problem) -> HashMap<&str, Option<&str>> {
    let mut ids: HashMap<&str, Option<&str>> =
        problem.customers.iter().map(|customer| (&*customer.id, None)).collect();
    for customer in problem.customers.iter().filter(|customer| !customer.name.is_empty()) {
        ids.entry(&customer.name).and_modify(|id| *id = None).or_insert(Some(&customer.id));
    }
    ids
}
