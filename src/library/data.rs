//! A problem as a program states it.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use super::{Matrix, Vehicle};
use crate::model::{Metric, Position, Side, StopSide};

/// What a problem folder holds. Each field means what the column or setting of its name does, in `docs/tables.md`.
///
/// Times count from midnight, and days from 1. Parts of a second are rounded.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ProblemData {
    /// The title of the plan.
    pub name: String,
    /// Where travel times and distances come from.
    pub travel: Travel,
    /// At least one.
    pub depots: Vec<Depot>,
    /// Each with an id of its own.
    pub customers: Vec<Customer>,
    /// At least one, each with an id of its own.
    pub vehicles: Vec<Vehicle>,
    /// The names of the load measures, such as `kg`. A single one needs no name.
    pub measures: Vec<String>,
    /// The length of the period. The default is 1, plus the most nights away.
    pub days: Option<u8>,
    /// Of day 1, as `2027-03-01`.
    pub start_date: Option<String>,
    /// How long before a window closes service must begin.
    pub buffer: Option<Duration>,
    /// The slow hours.
    pub traffic: Vec<Traffic>,
    /// On a map, km/h by road class.
    pub speeds: BTreeMap<String, f64>,
    /// On a map, regions that are slow or shut.
    pub zones: Vec<Zone>,
    /// On a map, in place of what it says.
    pub driving_side: Option<Side>,
}

/// Where travel times and distances come from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Travel {
    /// With no roads, at a speed in km/h. Latitudes and longitudes use great circles. The default is Euclidean, at 50.
    Direct(Metric, f64),
    /// An OpenStreetMap extract (`.osm.pbf`).
    Map(PathBuf),
    /// A row for each depot, and then for each customer.
    Matrix(Matrix),
}

impl Default for Travel {
    fn default() -> Self {
        Self::Direct(Metric::Euclidean, crate::model::Ground::USUAL_SPEED)
    }
}

/// Where a depot or a customer is.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Place {
    /// Latitude and longitude, in degrees.
    LatLon(f64, f64),
    /// As a person would type it. It needs a map.
    Address(String),
    /// In kilometres, on a plane.
    Xy(f64, f64),
    /// Only a matrix knows.
    #[default]
    Unknown,
}

/// A span of the clock, ends included. It may close after midnight, as 26 hours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hours {
    /// From midnight.
    pub open: Duration,
    /// From the same midnight.
    pub close: Duration,
    /// With none, they hold every day. A vehicle's own hours always do.
    pub day: Option<u8>,
}

impl Hours {
    /// On every day.
    pub fn new(open: Duration, close: Duration) -> Self {
        Self { open, close, day: None }
    }

    /// The same, on one day only.
    pub fn on_day(self, day: u8) -> Self {
        Self { day: Some(day), ..self }
    }
}

/// Where vehicles leave, reload and return.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Depot {
    /// What vehicles call it.
    pub id: String,
    /// For people.
    pub name: String,
    /// Where it is.
    pub place: Place,
    /// With none, it is always open.
    pub hours: Vec<Hours>,
}

impl Depot {
    /// One that is always open.
    pub fn new(id: impl Into<String>, place: Place) -> Self {
        Self { id: id.into(), place, ..Self::default() }
    }
}

/// An order, with its place. Whatever is left at its default limits nothing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Customer {
    /// What the plan calls it.
    pub id: String,
    /// For people.
    pub name: String,
    /// Where it is.
    pub place: Place,
    /// Brought to it, by measure.
    pub demand: Vec<f64>,
    /// Taken back to the depot, by measure.
    pub pickup: Vec<f64>,
    /// The time at the stop.
    pub service: Duration,
    /// Added to the service, unless the vehicle comes from the same place.
    pub setup_time: Duration,
    /// When service may begin.
    pub windows: Vec<Hours>,
    /// How long after a window service may still begin.
    pub max_late: Duration,
    /// The price of a minute of that. The default is 1.
    pub late_cost: Option<f64>,
    /// The ids of the vehicles that may come.
    pub vehicles: Vec<String>,
    /// The skills that they need.
    pub requires: Vec<String>,
    /// From 0 to 100.
    pub priority: u8,
    /// Makes the stop optional, at this price.
    pub skip_cost: Option<f64>,
    /// The earliest that its goods can leave the depot, from the start of day 1.
    pub ready: Duration,
    /// The id of the customer at which its demand is collected.
    pub from: Option<String>,
    /// The longest that its goods may be on board.
    pub max_ride: Option<Duration>,
    /// The most visits that the order may be split into.
    pub max_parts: Option<u32>,
    /// The ids of those that must be served earlier on the same route.
    pub visit_after: Vec<String>,
    /// A label. Those that have it share a vehicle.
    pub same_vehicle: Option<String>,
    /// Where on its route it belongs.
    pub route_position: Position,
    /// On which side its door may be. The default is the kerb's on main roads.
    pub stop_side: Option<StopSide>,
    /// In the period. The default is 1, or as many as each of `days` has.
    pub visits: Option<u8>,
    /// The combinations of days that its visits may have.
    pub days: Vec<Vec<u8>>,
    /// Without `days`, how many days apart its visits are at least.
    pub min_gap: u8,
    /// Titles and cells of your own, for the exports.
    pub notes: Vec<(String, String)>,
}

impl Customer {
    /// One that wants nothing but a visit.
    pub fn new(id: impl Into<String>, place: Place) -> Self {
        Self { id: id.into(), place, ..Self::default() }
    }
}

/// Hours in which driving is slower.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Traffic {
    /// When.
    pub hours: Hours,
    /// The share of the free speed, from 0.05 to 1.
    pub speed_factor: f64,
    /// On a map, the classes of road. With none, all are slowed.
    pub roads: Vec<String>,
}

impl Traffic {
    /// On all roads.
    pub fn new(hours: Hours, speed_factor: f64) -> Self {
        Self { hours, speed_factor, roads: Vec::new() }
    }
}

/// A region of a map.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Zone {
    /// Its corners, as latitude and longitude.
    pub outline: Vec<(f64, f64)>,
    /// With none, it is shut.
    pub speed_factor: Option<f64>,
}

impl Zone {
    /// With no `speed_factor`, it is shut.
    pub fn new(outline: Vec<(f64, f64)>, speed_factor: Option<f64>) -> Self {
        Self { outline, speed_factor }
    }
}
