//! The vehicle table.

use std::collections::BTreeMap;

use clap::ValueEnum;

use super::breaks::parse_breaks;
use super::cells::{parse_clock, parse_period};
use super::days::Calendar;
use super::row::Row;
use super::table::Table;
use crate::model::{
    Cost, Day, Distance, Duration, IndexVec, Mode, Profile, Rates, RoadKind, RoadKinds, Site, Vehicle,
    VehicleId, Window, limits,
};

#[derive(Default)]
pub(super) struct Fleet {
    pub vehicles: IndexVec<VehicleId, Vehicle>,
    /// What each name in a customer's `vehicles` cell stands for.
    pub by_name: BTreeMap<String, Vec<VehicleId>>,
    /// There is no table of vehicles, and these stand in.
    pub is_unlisted: bool,
}

/// With neither rate given, a minute of driving costs 1.
pub(crate) fn usual_rates() -> Rates {
    Rates { per_driving: Cost::from(1.0 / 60.0), ..Rates::default() }
}

pub(super) fn read_vehicles(
    table: &Table,
    depots: &[String],
    measures: &[String],
    calendar: Calendar,
) -> Fleet {
    let rows = table.rows();
    let ids =
        table.ids(&rows, |row| row.text("name").map_or_else(|| row.position.to_string(), str::to_owned));
    let mut fleet = Fleet::default();
    for (row, id) in rows.iter().zip(ids) {
        let vehicle = read_vehicle(row, depots, measures, calendar);
        let count = row.whole("count", 0..=limits::TABLE_ROWS as u32).unwrap_or(1) as usize;
        if fleet.vehicles.len() + count > limits::TABLE_ROWS {
            row.complain(
                "count",
                format!("the fleet grows past {} vehicles", limits::TABLE_ROWS),
                "Use fewer",
            );
            break;
        }
        let first = fleet.vehicles.len();
        fleet.vehicles.extend((1..=count).map(|number| Vehicle {
            id: if count == 1 { id.clone() } else { format!("{id}-{number}") },
            ..vehicle.clone()
        }));
        let added = (first..first + count).map(VehicleId::new);
        let singly =
            added.clone().filter(|_| count > 1).map(|index| (fleet.vehicles[index].id.clone(), vec![index]));
        for (name, members) in singly.chain([(id, added.collect())]) {
            if fleet.by_name.insert(name.clone(), members).is_some_and(|_| count > 1 || name.contains('-')) {
                row.complain(
                    "id",
                    format!("\"{name}\" is already the id of a vehicle"),
                    "Rename one; a count above 1 adds -1, -2 and so on to the id",
                );
            }
        }
    }
    fleet
}

/// `return_by` 02:00 after leaving at 22:00 is in the night that follows.
pub(super) fn after_leaving(depart: Option<Window>, time: Duration) -> Duration {
    if time <= depart.map_or(Duration::ZERO, |depart| depart.open) { time + Duration::DAY } else { time }
}

fn read_vehicle(row: &Row, depots: &[String], measures: &[String], calendar: Calendar) -> Vehicle {
    let depot_in = |column: &str| {
        let id = row.text(column)?;
        let found = depots.iter().position(|depot| depot == id).map(Site::new);
        if found.is_none() {
            row.complain_unknown(column, "depot", id, depots.iter().map(String::as_str));
        }
        found
    };
    let depot = depot_in("depot").unwrap_or_default();
    let is_open = row
        .text("end")
        .is_some_and(|end| end.eq_ignore_ascii_case("open") && !depots.iter().any(|depot| depot == end));
    let depart = row.read("depart", parse_period);
    let usual = Vehicle::default();
    let vehicle = Vehicle {
        depot,
        end: (!is_open).then(|| depot_in("end").unwrap_or(depot)),
        capacity: row.loads("capacity", measures),
        depart,
        max_work: row.duration("max_work"),
        max_overtime: row.duration("max_overtime").unwrap_or_default(),
        return_by: row.read("return_by", parse_clock).map(|time| after_leaving(depart, time)),
        max_distance: row
            .measure("max_distance", 0.0..=1e6, "km")
            .map(|km| Distance((km * 1000.0).round() as i64)),
        max_stops: row.whole("max_stops", 0..=1_000_000).map(|stops| stops as usize),
        days: row.read("days", |text| calendar.all_days(text)),
        skills: row.list("skills").iter().map(|skill| skill.to_lowercase()).collect(),
        rates: read_rates(row),
        profile: read_profile(row),
        speed_factor: row.number("speed_factor", 0.01..=100.0).unwrap_or(1.0),
        trips: row.whole("trips", 1..=1000).unwrap_or(1),
        reload: row.duration("reload").unwrap_or_default(),
        breaks: row.read("break", |text| parse_breaks(text, depart)).unwrap_or_default(),
        nights: row.whole("nights", 0..=u32::from(Day::MOST) - 1).unwrap_or(0) as u8,
        rest: row.duration("rest").unwrap_or(usual.rest),
        extra: row.extra(),
        ..usual
    };
    if vehicle.max_work.is_some_and(|most| most <= Duration::MINUTE * 24)
        && row.raw("max_work").parse::<f64>().is_ok()
    {
        row.table.warn(&format!(
            "row {}: max_work {1} means {1} minutes; for hours, write {1}h",
            row.number,
            row.raw("max_work")
        ));
    }
    if vehicle.max_overtime > Duration::ZERO && row.text("max_work").is_none() {
        row.complain(
            "max_overtime",
            "there is no max_work for it to go beyond".to_owned(),
            "Give the usual working time as max_work",
        );
    }
    let cell = row.raw("break").to_lowercase();
    if cell.split(';').any(|part| part.contains("after") && part.trim_end().ends_with('h')) {
        row.table.warn(&format!("row {}: the break \"{cell}\" was read as a time of day; for a length of work, write 30min after 6h work", row.number));
    }
    row.warn_if_unused("overtime_cost", row.text("max_overtime").is_none(), "max_overtime");
    vehicle
}

fn read_rates(row: &Row) -> Rates {
    let price = |column| row.number(column, 0.0..=limits::PRICE);
    let rate = |column| row.number(column, 0.0..=100_000.0);
    let variable = match (rate("cost_per_km"), rate("cost_per_hour")) {
        (None, None) => usual_rates(),
        (per_km, per_hour) => Rates {
            per_distance: Cost::from(per_km.unwrap_or(0.0) / 1000.0),
            per_work: Cost::from(per_hour.unwrap_or(0.0) / 3600.0),
            ..Rates::default()
        },
    };
    Rates {
        fixed: price("fixed_cost").unwrap_or(0.0).into(),
        per_night: price("night_cost").unwrap_or(0.0).into(),
        per_overtime: Cost::from(rate("overtime_cost").unwrap_or(0.0) / 3600.0),
        ..variable
    }
}

fn parse_avoid(text: &str) -> Result<RoadKinds, &'static str> {
    let words =
        text.split([';', ',', '+', '/', '|', '&']).flat_map(|part| part.split(" and ")).map(str::trim);
    let kinds = words.filter(|word| !word.is_empty() && !["none", "no"].contains(&&*word.to_lowercase()));
    let kinds: Result<RoadKinds, _> = kinds.map(|word| RoadKind::from_str(word, true)).collect();
    kinds.map_err(|_| "Write any of tolls, ferries, motorways and unpaved, with ; between them")
}

fn read_profile(row: &Row) -> Profile {
    let mode = row.read("profile", |text| match &*text.to_lowercase() {
        "bicycle" | "cargo bike" => Ok(Mode::Bike),
        "lorry" | "hgv" => Ok(Mode::Truck),
        name => Mode::from_str(name, true).map_err(|_| "Write car, van, truck or bike"),
    });
    Profile {
        mode: mode.unwrap_or_default(),
        height: row.measure("height", 0.1..=10.0, "metres"),
        width: row.measure("width", 0.1..=10.0, "metres"),
        length: row.measure("length", 0.1..=60.0, "metres"),
        weight: row.measure("weight", 0.01..=200.0, "tonnes"),
        avoid: row.read("avoid", parse_avoid).unwrap_or_default(),
    }
}
