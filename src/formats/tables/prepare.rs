//! Brings the sheets, as their owners keep them, into the shape in which each row can be read by itself.

use super::Sheets;
use super::account::account;
use super::clocks::{restate_numbers, restate_small_hours};
use super::columns::Layout;
use super::depots::{places_in, take_depot_rows};
use super::doubts::{warn_of_doubts, warn_of_unused};
use super::loads::pair_with_capacities;
use super::orders::{merge_items, number_repeats, ship_to_billing};
use super::period::{Period, restate_dates};
use super::strays::settle_axes;
use super::table::{Findings, Table};
use crate::formats::StandIns;
use crate::formats::settings::Settings;
use crate::model::{Fault, Place};

pub(super) struct Prepared<'a> {
    pub customers: Table<'a>,
    pub vehicles: Option<Table<'a>>,
    pub depots: Option<Table<'a>>,
    pub period: Period,
    /// What was read as what.
    pub account: Vec<String>,
}

pub(super) fn prepare<'a>(
    sheets: &'a Sheets,
    settings: &Settings,
    stand_ins: &StandIns,
    findings: &'a Findings,
) -> Result<Prepared<'a>, Fault> {
    let declared = stand_ins.columns.over(&settings.columns);
    let table = |sheet: &'a Option<_>, layout| {
        sheet.as_ref().map(|sheet| Table::new(sheet, layout, &declared, findings)).transpose()
    };
    let mut customers = Table::new(&sheets.customers, Layout::Customers, &declared, findings)?;
    let (mut vehicles, mut depots) =
        (table(&sheets.vehicles, Layout::Vehicles)?, table(&sheets.depots, Layout::Depots)?);
    let all = [Some(&customers), vehicles.as_ref(), depots.as_ref()].into_iter().flatten();
    findings
        .faults
        .borrow_mut()
        .extend(declared.faults(&all.map(|table| (table.layout, &table.header[..])).collect::<Vec<_>>()));

    let is_on_earth = |table: &Table| ["lat", "coordinates"].iter().any(|column| table.fills(column));
    let on_earth = stand_ins.map.is_some()
        || settings.map.is_some()
        || is_on_earth(&customers)
        || depots.as_ref().is_some_and(is_on_earth);
    let given_depot = stand_ins.depot.as_ref().and_then(Place::lat_lon);
    for table in [Some(&mut customers), depots.as_mut()].into_iter().flatten() {
        settle_axes(table, on_earth, given_depot);
    }
    let given: Vec<Place> =
        stand_ins.depot.iter().cloned().chain(depots.iter().flat_map(places_in)).collect();
    customers.near = given.iter().find_map(Place::lat_lon);

    pair_with_capacities(&mut customers, vehicles.as_mut());
    let mut notes: Vec<String> = [Some(&customers), vehicles.as_ref(), depots.as_ref()]
        .into_iter()
        .flatten()
        .filter_map(account)
        .collect();
    notes.extend(merge_items(&mut customers));
    ship_to_billing(&mut customers);
    notes.extend(restate_numbers(&mut customers));
    restate_small_hours(&mut customers);
    let period =
        restate_dates(&mut customers, Period { start_date: settings.start_date, days: settings.days });
    let (own_depots, note) = take_depot_rows(&mut customers, &given);
    notes.extend(note);
    number_repeats(&mut customers);

    warn_of_doubts(
        &customers,
        stand_ins.has_capacity || vehicles.as_ref().is_some_and(|table| table.fills("capacity")),
    );
    vehicles
        .iter()
        .chain(&depots)
        .for_each(|table| warn_of_unused(table, customers.fills("demand") || customers.fills("pickup")));
    Ok(Prepared { customers, vehicles, depots: depots.or(own_depots), period, account: notes })
}
