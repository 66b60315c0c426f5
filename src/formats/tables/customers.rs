//! The customer table.

use std::cell::OnceCell;
use std::collections::HashMap;

use itertools::Itertools;

use super::cells::{OrderType, parse_priority};
use super::days::Calendar;
use super::links::{agree_labels, agree_links, check_order};
use super::places::read_place;
use super::row::Row;
use super::table::Table;
use super::vehicles::Fleet;
use super::vocabulary::VOCABULARY;
use super::windows::{read_moment, read_windows};
use crate::formats::settings::UsualCells;
use crate::model::{
    Cost, Customer, CustomerId, Day, DaySet, Duration, IndexVec, Load, Position, StopSide, VehicleId, Visits,
    limits,
};

pub(super) fn read_customers(
    table: &Table,
    fleet: &Fleet,
    measures: &[String],
    calendar: Calendar,
    usual: UsualCells,
) -> IndexVec<CustomerId, Customer> {
    let rows = table.rows();
    let ids = table.ids(&rows, |row| row.position.to_string());
    let index_of: HashMap<&str, CustomerId> =
        ids.iter().map(String::as_str).zip((0..).map(CustomerId)).collect();
    let small_hours = OnceCell::new();
    // Where some rows are called low or normal, an empty cell is not the lowest.
    let is_graded =
        |row: &Row| ["low", "normal"].iter().any(|word| VOCABULARY.says(row.raw("priority"), word));
    let usual_priority = rows.iter().any(is_graded).then(|| parse_priority("normal")).flatten().unwrap_or(0);
    let customer = |(row, id): (&Row, &String)| {
        let (demand, pickup) = read_loads(row, measures);
        let find = |column, id: &str| {
            if !index_of.contains_key(id) {
                row.complain_unknown(column, "row with the id", id, ids.iter().map(String::as_str));
            }
            index_of.get(id).copied()
        };
        // An id may hold a comma.
        let is_one_id = row.text("visit_after").filter(|&text| index_of.contains_key(text));
        let earlier = is_one_id.map_or_else(|| row.list("visit_after"), |id| vec![id.to_owned()]);
        let priority = row
            .text("priority")
            .and_then(parse_priority)
            .or_else(|| Some(row.whole("priority", 0..=100)? as u8));
        if row.text("skip_cost").is_some() && priority.is_some_and(|priority| priority > 0) {
            row.warn_as_first(
                "priority has no effect on a row with a skip_cost, which says what the stop is worth",
            );
        }
        let max_late = row.short_duration("max_late").unwrap_or(usual.max_late);
        let late_cost = row.number("late_cost", 0.0..=limits::LATE_COST).or(usual.late_cost).unwrap_or(1.0);
        row.warn_if_unused(
            "late_cost",
            max_late == Duration::ZERO && row.text("max_late").is_none(),
            "max_late",
        );
        let ready = table.index_of("ready").and_then(|index| read_moment(row, index, calendar));
        if matches!(ready, Some((None, time)) if time < calendar.overrun) {
            small_hours.get_or_init(|| row.raw("ready").to_owned());
        }
        Customer {
            id: id.clone(),
            name: table
                .indices("name")
                .sorted_by_key(|&index| table.titles[index].has("surname"))
                .filter_map(|index| row.cells.get(index))
                .join(" ")
                .trim()
                .to_owned(),
            place: read_place(row),
            demand,
            pickup,
            max_parts: row.whole("max_parts", 1..=limits::PARTS).filter(|&parts| parts > 1),
            service: row.duration("service").unwrap_or_default(),
            setup: row.short_duration("setup_time").unwrap_or(usual.setup_time),
            times_by_type: Default::default(),
            windows: read_windows(row, calendar),
            max_late,
            late_cost: Cost::from(if max_late > Duration::ZERO { late_cost / 60.0 } else { 0.0 }),
            vehicles: read_allowed(row, fleet),
            requires: row.list("requires").iter().map(|skill| skill.to_lowercase()).collect(),
            priority: priority.unwrap_or(usual_priority),
            skip_cost: row.number("skip_cost", 0.0..=limits::PRICE).map(Cost::from),
            ready: ready.map_or(Duration::ZERO, |(day, time)| {
                Duration::DAY * day.unwrap_or_default().0.into() + time
            }),
            from: row.text("from").and_then(|id| find("from", id)),
            max_ride: row.duration("max_ride"),
            visit_after: earlier.iter().unique().filter_map(|id| find("visit_after", id)).collect(),
            same_vehicle: row.text("same_vehicle").map(str::to_owned),
            visits: read_visits(row, calendar),
            route_position: row.read("route_position", parse_position).unwrap_or_default(),
            stop_side: row.read("stop_side", parse_side),
            extra: row.extra(),
            ..Customer::default()
        }
    };
    let mut customers: IndexVec<CustomerId, Customer> = rows.iter().zip(&ids).map(customer).collect();
    if let Some(time) = small_hours.get() {
        table.warn(&format!(
            "ready \"{time}\" was read as the morning before the night shift. Write \"day 2 {time}\" for that night, or \"day 1 {time}\""
        ));
    }
    if usual.late_cost.is_some() && customers.iter().all(|customer| customer.max_late == Duration::ZERO) {
        table.warn("the setting late_cost has no effect, since no row may be late: set max_late too");
    }
    agree_links(&rows, &mut customers);
    agree_labels(&rows, &mut customers);
    check_order(&rows, &customers);
    customers
}

/// A column titled `Pickup` or `Depot` may answer with yes or no.
pub(super) fn order_type(row: &Row) -> OrderType {
    let said = |index: usize| match row.filled(index)? {
        cell if cell == "1" || VOCABULARY.says(cell, "yes") => {
            Some(if row.table.titles[index].has("depot") { OrderType::Depot } else { OrderType::Pickup })
        }
        cell => OrderType::parse(cell),
    };
    row.table.indices("order_type").find_map(said).unwrap_or(OrderType::Delivery)
}

/// What is delivered, and what is collected.
fn read_loads(row: &Row, measures: &[String]) -> (Vec<Load>, Vec<Load>) {
    let loads = |column| {
        row.loads(column, measures).into_iter().map(Option::unwrap_or_default).collect::<Vec<Load>>()
    };
    let (demand, pickup) = (loads("demand"), loads("pickup"));
    match order_type(row) {
        _ if pickup.iter().any(|&load| load > Load::ZERO) => (demand, pickup),
        OrderType::Pickup => (pickup, demand),
        OrderType::Exchange => (demand.clone(), demand),
        OrderType::Delivery | OrderType::Depot => (demand, pickup),
    }
}

fn parse_side(text: &str) -> Result<StopSide, &'static str> {
    match &*text.to_lowercase().replace([' ', '-', '_'], "") {
        "kerb" | "curb" | "kerbside" | "curbside" => Ok(StopSide::Kerb),
        "any" | "either" | "both" => Ok(StopSide::Any),
        _ => Err("Write kerb, to arrive with the door on the driving side, or any"),
    }
}

fn parse_position(text: &str) -> Result<Position, &'static str> {
    match text.to_lowercase().as_str() {
        "first" => Ok(Position::First),
        "last" => Ok(Position::Last),
        _ => Err("Write first or last, or leave it empty"),
    }
}

fn read_allowed(row: &Row, fleet: &Fleet) -> Option<Vec<VehicleId>> {
    let members = |name: &String| {
        let ignoring_case = || {
            fleet
                .by_name
                .iter()
                .find(|(known, _)| known.eq_ignore_ascii_case(name))
                .map(|(_, members)| members)
        };
        fleet.by_name.get(name).or_else(ignoring_case).cloned().unwrap_or_else(|| {
            let listed = fleet.by_name.keys().filter(|_| !fleet.is_unlisted);
            row.complain_unknown("vehicles", "vehicle", name, listed.map(String::as_str));
            Vec::new()
        })
    };
    let names = Some(row.list("vehicles")).filter(|names| !names.is_empty())?;
    let mut allowed: Vec<VehicleId> = names.iter().flat_map(members).collect();
    allowed.sort_unstable();
    allowed.dedup();
    Some(allowed)
}

fn read_visits(row: &Row, calendar: Calendar) -> Visits {
    let count = row.whole("visits", 1..=Day::MOST.into()).map(|count| count as u8);
    let min_gap = row.whole("min_gap", 0..=Day::MOST.into()).unwrap_or(1).max(1) as u8;
    let listed = |text: &str| {
        text.split(';')
            .filter(|part| !part.trim().is_empty())
            .map(|part| calendar.combination(part))
            .collect()
    };
    let Some(combinations): Option<Vec<(DaySet, bool)>> =
        row.read("days", listed).filter(|all: &Vec<_>| !all.is_empty())
    else {
        return Visits::spaced(count.unwrap_or(1), min_gap);
    };
    let mut patterns = Vec::new();
    for (days, is_weekly) in combinations {
        if !is_weekly {
            patterns.push(days);
        } else if count.is_some_and(|count| usize::from(count) == days.len()) {
            // `Mon+Thu` for two visits in a fortnight means either week.
            let in_week = |week: u8| {
                days.iter().map(|day| day.after(7 * week)).filter(|day| day.0 < Day::MOST).collect::<DaySet>()
            };
            patterns.extend(
                (0..calendar.days.div_ceil(7)).map(in_week).filter(|moved| moved.len() == days.len()),
            );
        } else {
            patterns.push(calendar.every_week(days));
        }
    }
    let wanted = count.map_or(patterns[0].len(), usize::from);
    if let Some(odd) = patterns.iter().find(|days| days.len() != wanted) {
        let problem =
            format!("\"{}\" has a combination of {} days, for {wanted} visits", row.raw("days"), odd.len());
        row.complain(
            "days",
            problem,
            "Join the days of one combination with +, and part combinations with ;, as in Mon+Thu; Tue+Fri",
        );
    }
    let is_spaced = |days: &DaySet| Visits::spaced(days.len() as u8, min_gap).allow(*days);
    if !patterns.iter().all(is_spaced) {
        row.complain(
            "min_gap",
            format!("\"{}\" has days less than {min_gap} apart", row.raw("days")),
            "Empty min_gap, or change the days",
        );
    }
    Visits::OneOf(patterns)
}
