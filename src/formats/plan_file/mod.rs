//! The plan file: a plan together with its problem, in JSON. `docs/formats.md` describes it.

mod read;
mod write;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Number, Value};

pub(super) use read::parse;
pub(crate) use read::{origin_of_plan, read_plan};
pub(super) use write::write;

use crate::model::{
    ApproachId, BalanceReport, Change, Cost, Edge, Finding, Obstacle, Origin, Outlook, Rule, Scale, Shares,
    Side, Status, StopKind, UsedRoad, VehicleKind, Violation,
};

const FORMAT: &str = "milkrun-plan";
const VERSION: u64 = 1;
const PATH_DECIMALS: u32 = 7;

/// Whether some JSON, which may be cut short, says that it is a plan. Within a text, the quotation marks would be escaped.
pub(super) fn is_plan(json: &str) -> bool {
    json.match_indices(&format!("\"{FORMAT}\"")).any(|(at, _)| {
        json[..at].trim_end().strip_suffix(':').is_some_and(|key| key.trim_end().ends_with("\"format\""))
    })
}

#[derive(Serialize, Deserialize)]
struct File<P> {
    format: String,
    version: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    attribution: Option<String>,
    summary: Summary,
    routes: Vec<RouteRecord>,
    unserved: Vec<UnservedRecord>,
    violations: Vec<Violation>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    changes: Option<Vec<ChangeRecord>>,
    #[serde(default)]
    warnings: Vec<String>,
    #[serde(default)]
    outlook: Outlook,
    #[serde(default)]
    vehicle_kinds: Vec<VehicleKind>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    origin: Option<Origin>,
    problem: P,
}

#[derive(Serialize, Deserialize)]
struct Summary {
    method: String,
    cost: f64,
    /// Worked out afresh from the routes, as are a route's `overtime` and a stop's `wait`.
    #[serde(skip_deserializing)]
    costs: Map<String, Value>,
    distance: Number,
    vehicles: usize,
    served: usize,
    unserved: usize,
    /// How many of the unserved are optional.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    skipped: Option<usize>,
    lower_bound: Option<Cost>,
    proven_optimal: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    vehicles_short: Option<usize>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    notes: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    balance: Option<BalanceReport>,
    /// The problem has it too.
    #[serde(skip_deserializing, skip_serializing_if = "Option::is_none")]
    now: Option<Number>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    send_again: Option<Vec<String>>,
    /// It follows from the changes.
    #[serde(skip_deserializing, skip_serializing_if = "Option::is_none")]
    withdraw: Option<Vec<String>>,
}

#[derive(Serialize, Deserialize)]
struct ChangeRecord {
    id: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    name: String,
    from: Option<String>,
    to: Option<String>,
    shift: Number,
}

#[derive(Serialize, Deserialize)]
struct RouteRecord {
    vehicle: String,
    day: u64,
    cost: Cost,
    distance: Number,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    overtime: Option<Number>,
    departure_ranges: Vec<[Number; 2]>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    locked: bool,
    binding: Option<Finding>,
    #[serde(default)]
    drivers: Vec<Option<Finding>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    uses: Vec<UsedRoad>,
    stops: Vec<StopRecord>,
}

#[derive(Serialize, Deserialize)]
struct StopRecord {
    kind: StopKind,
    id: String,
    /// For a waypoint, or the end of a route that was cut short: the id is a customer's.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    at_customer: bool,
    arrival: Number,
    start: Number,
    departure: Number,
    #[serde(default)]
    load: Vec<Number>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    wait: Option<Number>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    window: Option<[Number; 2]>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    setup: Option<Number>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    late: Option<Number>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    walk: Option<Number>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    side: Option<Side>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    approach: Option<ApproachId>,
    /// Its seconds and metres at the usual speed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    own_leg: Option<Edge>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    street_hours: Option<String>,
    /// Latitude and longitude.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    waits_at: Option<[f64; 2]>,
    /// Of an order that may be split: what this visit brings and takes back, and if it is a part, how many shares.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    quantity: Option<Vec<Number>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    collected: Option<Vec<Number>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    shares: Option<Shares>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    break_index: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    slack: Option<Number>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    locked: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pinned: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    done: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    reported: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    told: Option<Number>,
    /// Only if it has failed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    status: Option<Status>,
    /// An encoded polyline.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    path: String,
}

#[derive(Serialize, Deserialize)]
struct UnservedRecord {
    id: String,
    reason: Rule,
    message: String,
    fixes: Vec<String>,
    /// For each fix, the same for a program.
    #[serde(default)]
    changes: Vec<Vec<Change>>,
    #[serde(default)]
    obstacles: Vec<Obstacle>,
}

/// Whole numbers are written without a decimal point.
pub(super) fn plain(value: f64) -> Number {
    Number::from_f64(value).filter(|_| value.fract() != 0.0).unwrap_or_else(|| (value as i64).into())
}

/// Ticks in the problem's own units.
pub(super) fn number(scale: Scale, ticks: i64) -> Number {
    plain(scale.units(ticks))
}

pub(super) fn money(cost: Cost) -> f64 {
    (f64::from(cost) * 1e6).round() / 1e6
}
