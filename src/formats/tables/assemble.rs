//! Puts the three tables and the settings together into a problem.

use super::Sheets;
use super::customers::read_customers;
use super::days::Calendar;
use super::depots::{depot_ids, read_depots};
use super::loads::measures;
use super::places::require_place_columns;
use super::prepare::{Prepared, prepare};
use super::reading::readings;
use super::strays::check_points;
use super::table::Findings;
use super::vehicles::{Fleet, read_vehicles, usual_rates};
use crate::formats::matrix::read_matrix;
use crate::formats::settings::Settings;
use crate::formats::{Document, StandIns, check_memory};
use crate::model::{
    Day, Depot, Duration, Error, Fault, Ground, IndexVec, LatLon, Problem, RoadSettings, Scale, Table,
    Vehicle, VehicleId, index_vec,
};

/// Without a vehicle table, the fleet has a vehicle for each customer up to this, and at least one for every ten.
const MOST_UNLISTED_VEHICLES: usize = 1000;

/// `faults` are those already found in the settings, to be reported with the tables' own.
pub(crate) fn read_tables(
    name: &str,
    sheets: &Sheets,
    settings: Settings,
    stand_ins: &StandIns,
    faults: Vec<Fault>,
) -> Result<Document, Error> {
    let findings = Findings { faults: faults.into(), ..Findings::default() };
    let Prepared { customers, vehicles, depots, period, account } =
        prepare(sheets, &settings, stand_ins, &findings)?;
    if depots.is_none() && stand_ins.depot.is_none() {
        findings.faults.borrow_mut().push(
            Fault::new(
                "there is no depot",
                "Give --depot with lat,lon or an address, or name as the problem a folder that holds customers.csv and depots.csv",
            )
            .in_file(&sheets.customers.file),
        );
    }
    for table in [Some(&customers), vehicles.as_ref(), depots.as_ref()]
        .into_iter()
        .flatten()
        .filter(|table| table.rows().is_empty())
    {
        table.fault(Fault::new("there is no row under the header", "Add at least one"), "");
    }
    if settings.matrix.is_none() {
        [Some(&customers), depots.as_ref()]
            .into_iter()
            .flatten()
            .filter(|table| !table.body.is_empty())
            .for_each(require_place_columns);
    }

    let measures = measures(&customers, vehicles.as_ref());
    if let Some(listener) = &stand_ins.on_columns {
        let tables =
            [Some(&customers), vehicles.as_ref(), depots.as_ref().filter(|_| sheets.depots.is_some())];
        // Nobody need be listening still.
        let _ = listener
            .send(tables.into_iter().flatten().flat_map(|table| readings(table, &measures)).collect());
    }
    let depot_ids = depots.as_ref().map_or_else(|| vec!["depot".to_owned()], depot_ids);
    let longest = Calendar { days: Day::MOST, start_date: period.start_date, overrun: Duration::ZERO };
    let fleet = match &vehicles {
        Some(table) => read_vehicles(table, &depot_ids, &measures, longest),
        None => unlisted_fleet(customers.rows().len(), measures.len()),
    };
    let most_nights = fleet.vehicles.iter().map(|vehicle| vehicle.nights).max().unwrap_or(0);
    let latest_end = fleet.vehicles.iter().map(|vehicle| vehicle.end_of_work(Scale::Clock)).max();
    let overrun = latest_end.unwrap_or_default() - Duration::DAY;
    let calendar = Calendar { days: period.days.unwrap_or(1 + most_nights), overrun, ..longest };
    let mut problem = Problem {
        name: settings.name.clone().filter(|name| !name.trim().is_empty()).unwrap_or_else(|| name.to_owned()),
        days: calendar.days,
        first_weekday: calendar.first_weekday(),
        start_date: period.start_date.map(|date| date.to_string()),
        depots: match &depots {
            Some(table) => read_depots(table, depot_ids, calendar).into(),
            None => index_vec![Depot {
                id: "depot".to_owned(),
                place: stand_ins.depot.clone().unwrap_or_default(),
                ..Depot::default()
            }],
        },
        customers: read_customers(&customers, &fleet, &measures, calendar, settings.usual),
        vehicles: fleet.vehicles,
        has_unlimited_fleet: vehicles.is_none(),
        measures,
        guessed_columns: customers.guessed_columns(),
        traffic: settings.traffic.clone(),
        buffer: settings.buffer,
        objective: settings.objective,
        time_limit: settings.time_limit,
        ..Problem::default()
    };
    if let Some(table) = vehicles.filter(|table| problem.vehicles.is_empty() && !table.rows().is_empty()) {
        table.fault(Fault::new("every count is 0", "Make at least one vehicle available"), "");
    }
    let yards: Vec<LatLon> = match stand_ins.depot.as_ref() {
        Some(place) => place.lat_lon().into_iter().collect(),
        None => problem.depots.iter().filter_map(|depot| depot.place.lat_lon()).collect(),
    };
    let places = problem.customers.iter_mut().map(|customer| &mut customer.place);
    check_points(&customers, places, &yards, stand_ins.map.is_some() || settings.map.is_some());
    let mut warnings = Vec::new();
    findings.conclude((), &mut warnings)?;
    let inputs = settings.files.clone();
    if settings.matrix.is_some() {
        check_memory(Table::bytes(problem.site_count()), || {
            format!("read a matrix of {} places", problem.site_count())
        })?;
    }
    problem.ground = ground(&problem, settings, stand_ins, &mut warnings)?;
    Ok(Document { problem, plan: None, warnings, inputs, account })
}

fn unlisted_fleet(customers: usize, measures: usize) -> Fleet {
    let count = customers.min(MOST_UNLISTED_VEHICLES).max(customers / 10);
    let vehicle = |number| Vehicle {
        id: format!("van-{number}"),
        capacity: vec![None; measures],
        rates: usual_rates(),
        ..Vehicle::default()
    };
    let vehicles: IndexVec<VehicleId, Vehicle> = (1..=count).map(vehicle).collect();
    let singly = vehicles.iter_enumerated().map(|(index, vehicle)| (vehicle.id.clone(), vec![index]));
    let by_name = singly.chain([("van".to_owned(), vehicles.indices().collect())]).collect();
    Fleet { by_name, vehicles, is_unlisted: true }
}

fn ground(
    problem: &Problem,
    settings: Settings,
    stand_ins: &StandIns,
    warnings: &mut Vec<String>,
) -> Result<Ground, Fault> {
    if settings.map.is_some() && settings.matrix.is_some() {
        return Err(Fault::new("there is both a map and a matrix", "Keep one").at("milkrun.toml"));
    }
    let (map, has_matrix) = (stand_ins.map.clone().or(settings.map), settings.matrix.is_some());
    if (map.is_some() || has_matrix) && (settings.metric.is_some() || settings.speed.is_some()) {
        warnings.push("milkrun.toml: metric and speed are not used with a map or a matrix".to_owned());
    }
    if map.is_none() && settings.driving_side.is_some() {
        warnings.push("milkrun.toml: driving_side is used only with a map".to_owned());
    }
    if map.is_none() && !(settings.speeds.is_empty() && settings.zones.is_empty()) {
        return Err(Fault::new("speeds and zones need a map", "Add map = \"town.osm.pbf\", or remove them")
            .at("milkrun.toml"));
    }
    if map.is_none() && problem.road_sets().next().is_some() {
        return Err(Fault::new(
            "only a map knows the class of a road",
            "Add map = \"town.osm.pbf\", or remove roads, to slow them all",
        )
        .at("milkrun.toml, [[traffic]]"));
    }
    if problem
        .traffic
        .iter()
        .any(|rush| rush.days.is_some_and(|days| days.iter().all(|day| day.0 >= problem.days)))
    {
        warnings.push(
            "milkrun.toml: a [[traffic]] entry has no effect, since none of its days is planned".to_owned(),
        );
    }
    let ids: Vec<&str> = problem.sites().map(|site| problem.id(site)).collect();
    Ok(match (map, settings.matrix) {
        (Some(map), _) => Ground::Roads(RoadSettings {
            map,
            speeds: settings.speeds,
            zones: settings.zones,
            driving_side: settings.driving_side,
        }),
        (None, Some(matrix)) => Ground::Table(read_matrix(&matrix, &ids)?),
        (None, None) => Ground::Open {
            metric: settings.metric.unwrap_or_default(),
            speed: settings.speed.unwrap_or(Ground::USUAL_SPEED),
        },
    })
}
