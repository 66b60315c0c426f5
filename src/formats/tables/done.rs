//! The table of what the drivers have done, and the time that it is now.

use std::path::Path;

use itertools::Itertools;

use super::cells::{parse_clock, parse_number};
use super::columns::{Declared, Layout};
use super::days::Calendar;
use super::read_sheet;
use super::routes::{ids_by_name, typed};
use super::row::Row;
use super::table::{Findings, Table};
use crate::model::{
    Customer, CustomerId, Day, Duration, Error, Fault, IndexSlice, IndexVec, Problem, Scale, Status,
    VehicleId, limits,
};

/// A time of day, perhaps with its day.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Moment {
    pub day: Option<Day>,
    pub time: Duration,
}

/// That a vehicle has left a customer, or else its depot.
#[derive(Clone, Debug)]
pub(crate) struct Report {
    pub customer: Option<CustomerId>,
    pub vehicle: Option<VehicleId>,
    pub left: Moment,
    /// Still ahead, if it has failed and is to be tried again.
    pub status: Status,
    /// The file and the row.
    pub place: String,
}

/// `10:00` or `Tue 10:00`. A problem that has no clock takes its own units, too.
pub(crate) fn parse_moment(problem: &Problem, text: &str) -> Result<Moment, &'static str> {
    if let Some(units) = parse_number(text).filter(|_| problem.scale != Scale::Clock) {
        let ticks = problem.scale.ticks(units);
        let time = Duration(if ticks >= problem.epoch { ticks - problem.epoch } else { ticks });
        return (0..=limits::TICKS)
            .contains(&time.0)
            .then_some(Moment { day: None, time })
            .ok_or("Write a time within the plan");
    }
    problem.scale.is_real().then_some(()).ok_or("Write a number, in the benchmark's own units")?;
    let (days, time) = Calendar::of(problem).dated(text, parse_clock)?;
    match days.map(|days| days.iter().filter(|day| day.0 < problem.days).collect::<Vec<_>>()).as_deref() {
        None => Ok(Moment { day: None, time }),
        Some(&[day]) => Ok(Moment { day: Some(day), time }),
        Some(_) if problem.days == 1 => Err("The plan has one day, and not that one: give the time alone"),
        Some(_) => Err("Name one day of the period, as in day 2 10:00"),
    }
}

/// `None` for a stop that is still to do.
fn parse_status(text: &str) -> Result<Option<Status>, &'static str> {
    match &*text.to_lowercase() {
        "done" | "ok" | "yes" | "x" | "delivered" | "collected" | "completed" => Ok(Some(Status::Done)),
        "failed" | "refused" | "not delivered" => Ok(Some(Status::Failed)),
        "again" | "retry" => Ok(Some(Status::Ahead)),
        "open" | "to do" | "todo" | "pending" => Ok(None),
        _ => Err("Write done or failed, or again for one that is to be tried once more"),
    }
}

/// The customer whose name and place a sheet has marked a row with. Of two alike, one that no earlier row has been about,
/// and then the one that this row has `named`.
fn marked(
    marks: &IndexSlice<CustomerId, [[String; 2]]>,
    mark: &str,
    named: Option<CustomerId>,
    seen: &[CustomerId],
) -> Option<CustomerId> {
    let ((name, place), nameless) =
        (mark.strip_prefix('k')?.split_once('-')?, Customer::default().fingerprint());
    let alike = marks
        .indices()
        .rev()
        .filter(|&id| marks[id][0] == name && (name != nameless[0] || marks[id][1] == place));
    alike.max_by_key(|&id| (marks[id][1] == place, !seen.contains(&id), Some(id) == named))
}

/// The ids are those of the saved plan's problem.
pub(crate) fn read_reports(
    path: &Path,
    problem: &Problem,
    warnings: &mut Vec<String>,
) -> Result<Vec<Report>, Error> {
    let (sheet, findings) = (read_sheet(path, warnings)?, Findings::default());
    let table = Table::new(&sheet, Layout::Reports, &Declared::default(), &findings)?;
    if !(table.has("id") && table.has("time")) {
        let fault = Fault::new(
            "the table does not say who was served when",
            "Give it an id and a time column, and perhaps a status",
        );
        return Err(sheet.locate(fault, "").into());
    }
    for index in table.unexplained().filter(|&index| !table.header[index].eq_ignore_ascii_case("name")) {
        table.warn(&format!("the column \"{}\" is not used", table.handle(index)));
    }
    let (id_by_name, customers, vehicles) =
        (ids_by_name(problem), problem.customers_by_id(), problem.vehicles_by_id());
    let marks: IndexVec<CustomerId, _> = problem.customers.iter().map(Customer::fingerprint).collect();
    let mut seen = Vec::new();
    let report = |row: &Row| {
        let status = row.read("status", parse_status).unwrap_or(Some(Status::Done))?;
        if row.text("time").is_none() {
            match row.text("status") {
                Some(_) => row.complain("time", "there is no time".to_owned(), "Write when the vehicle left"),
                None => row.warn_as_first("there is no time, so the stop is still to do"),
            }
        }
        let left = row.read("time", |text| parse_moment(problem, text))?;
        let day =
            row.read("day", |text| Calendar::of(problem).all_days(text)).and_then(|days| days.iter().next());
        let id = typed(row, "id").unwrap_or_else(|| row.raw("id").to_owned());
        let named = customers.get(id_by_name.get(&*id).copied().flatten().unwrap_or(&id)).copied();
        let customer = row.text("mark").map_or(named, |mark| marked(&marks, mark, named, &seen));
        seen.extend(customer);
        let leaving = vehicles.get(&*id).copied().filter(|_| customer.is_none());
        let sender = typed(row, "vehicle");
        let vehicle = leaving.or_else(|| problem.vehicle_once_called(sender.as_ref()?));
        if let Some(sender) = sender.filter(|_| vehicle.is_none()) {
            row.warn_as_first(&format!(
                "the saved plan has no vehicle \"{sender}\", so that cell is not used"
            ));
        }
        if customer.is_none() && leaving.is_none() {
            // A row from a driver's sheet is no slip: the order was cancelled after that sheet was sent.
            match vehicle.map(|id| &problem.vehicles[id].id) {
                Some(vehicle) => row.warn(&format!("{vehicle} has been to \"{id}\", which the saved plan no longer has, so the row is not used")),
                None => row.complain_unknown("id", "customer", &id, customers.keys().copied().sorted()),
            }
            return None;
        }

        let place = format!("{}, row {}", path.display(), row.number);
        Some(Report { customer, vehicle, left: Moment { day: left.day.or(day), ..left }, status, place })
    };
    let reports = table.rows().iter().filter_map(report).collect();
    findings.conclude(reports, warnings)
}
