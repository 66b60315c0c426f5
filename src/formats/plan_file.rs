//! The plan file: a plan together with its problem, in JSON. `docs/formats.md` describes it.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Number, Value};

use super::style::attribution;
use super::text::read_text;
use crate::model::{
    BalanceReport, Change, Cost, CustomerId, Day, Distance, Duration, Fault, Finding, Fix, LatLon, Load,
    Obstacle, Outlook, Part, Plan, Problem, Route, Rule, Scale, Shares, Site, Stop, StopKind, Unserved,
    Vehicle, VehicleId, VehicleKind, Violation, Window, limits,
};

pub(super) const FORMAT: &str = "milkrun-plan";
const VERSION: u64 = 1;
const PATH_DECIMALS: u32 = 7;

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
    #[serde(default)]
    warnings: Vec<String>,
    #[serde(default)]
    outlook: Outlook,
    #[serde(default)]
    vehicle_kinds: Vec<VehicleKind>,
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
    stops: Vec<StopRecord>,
}

#[derive(Serialize, Deserialize)]
struct StopRecord {
    kind: StopKind,
    id: String,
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
    /// Of an order that may be split: what this visit brings and takes back, and if it is a part, how many shares.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    quantity: Option<Vec<Number>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    collected: Option<Vec<Number>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    shares: Option<Shares>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    slack: Option<Number>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    locked: bool,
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

pub(super) fn write(problem: &Problem, plan: &Plan, to: &mut dyn Write) -> io::Result<()> {
    let unserved = |unserved: &Unserved| UnservedRecord {
        id: problem.customers[unserved.customer].id.clone(),
        reason: unserved.reason,
        message: unserved.message.clone(),
        fixes: unserved.fixes.iter().map(|fix| fix.words.clone()).collect(),
        changes: unserved.fixes.iter().map(|fix| fix.changes.clone()).collect(),
        obstacles: unserved.obstacles.clone(),
    };
    let file = File {
        format: FORMAT.to_owned(),
        version: VERSION,
        attribution: attribution(problem),
        summary: Summary {
            method: plan.method.clone(),
            cost: money(plan.cost()),
            costs: plan
                .costs(problem)
                .parts()
                .map(|(name, cost)| (name.to_owned(), money(cost).into()))
                .into_iter()
                .collect(),
            distance: number(problem.scale, plan.distance().0),
            vehicles: plan.vehicles(),
            served: problem.customers.len().saturating_sub(plan.unserved.len()),
            unserved: plan.unserved.len(),
            skipped: Some(plan.skipped()).filter(|&count| count > 0),
            lower_bound: plan.lower_bound,
            proven_optimal: plan.proven_optimal,
            vehicles_short: plan.vehicles_short,
            notes: plan.notes.clone(),
            balance: plan.balance,
        },
        routes: plan.routes.iter().map(|route| route_record(problem, route)).collect(),
        unserved: plan.unserved.iter().map(unserved).collect(),
        violations: plan.violations.clone(),
        warnings: plan.warnings.clone(),
        outlook: plan.outlook.clone(),
        vehicle_kinds: plan.kinds.clone(),
        problem,
    };
    serde_json::to_writer(&mut *to, &file)?;
    writeln!(to)
}

fn route_record<'a>(problem: &'a Problem, route: &'a Route) -> RouteRecord {
    let time = |time: Duration| number(problem.scale, time.0);
    let amounts = |loads: &[Load]| loads.iter().map(|&load| plain(load.into())).collect::<Vec<Number>>();
    let goods = |stop: &'a Stop| {
        stop.goods(problem).filter(|_| stop.customer(problem).is_some_and(|own| own.most_parts() > 1))
    };
    let stop = |stop: &'a Stop| StopRecord {
        kind: stop.kind,
        id: problem.id(stop.site).to_owned(),
        arrival: time(stop.arrival),
        start: time(stop.start),
        departure: time(stop.departure),
        load: amounts(&stop.load),
        wait: (stop.kind == StopKind::Customer).then(|| time(stop.start - stop.arrival)),
        window: stop.window(problem).map(|window| [time(window.open), time(window.close)]),
        setup: Some(stop.setup(problem, route.vehicle)).filter(|&setup| setup > Duration::ZERO).map(time),
        late: stop
            .customer(problem)
            .filter(|customer| customer.max_late > Duration::ZERO)
            .map(|_| time(stop.late(problem))),
        quantity: goods(stop).map(|[demand, _]| amounts(demand)),
        collected: goods(stop)
            .map(|[_, pickup]| pickup)
            .filter(|pickup| pickup.iter().any(|&load| load > Load::ZERO))
            .map(amounts),
        shares: stop.part.as_ref().map(|part| part.shares),
        slack: stop.slack.map(time),
        locked: stop.locked,
        path: polyline::encode_coordinates(stop.path.iter().map(|&at| geo::Point::from(at).0), PATH_DECIMALS)
            .unwrap_or_default(),
    };
    RouteRecord {
        vehicle: problem.vehicles[route.vehicle].id.clone(),
        day: route.day.number().into(),
        cost: route.cost,
        distance: number(problem.scale, route.distance.0),
        overtime: (problem.vehicles[route.vehicle].max_overtime > Duration::ZERO)
            .then(|| time(route.overtime(problem))),
        departure_ranges: route
            .departure_ranges
            .iter()
            .map(|range| [time(range.open), time(range.close)])
            .collect(),
        locked: route.locked,
        binding: route.binding.clone(),
        drivers: route.drivers.clone(),
        stops: route.stops.iter().map(stop).collect(),
    }
}

pub(crate) fn read_plan(path: &Path) -> Result<(Problem, Plan), Fault> {
    if super::tables::is_workbook(path) {
        let remedy =
            format!("Make a plan of its routes with: milkrun check PROBLEM {} -o plan.json", path.display());
        return Err(Fault::new("this is a workbook, not a saved plan", remedy).in_file(path));
    }
    parse(&read_text(path, limits::FILE_BYTES, &mut Vec::new())?).map_err(|fault| fault.in_file(path))
}

fn damaged(what: impl std::fmt::Display) -> Fault {
    Fault::new(
        format!("the plan is damaged: {what}"),
        "Restore it from a copy, or plan again from the tables",
    )
}

pub(super) fn parse(text: &str) -> Result<(Problem, Plan), Fault> {
    #[derive(Deserialize)]
    struct Heading {
        format: String,
        version: u64,
    }
    match serde_json::from_str::<Heading>(text) {
        Ok(Heading { format, version }) if format == FORMAT && version > VERSION => {
            return Err(Fault::new(
                format!("the plan is in format version {version}, and this milkrun reads up to {VERSION}"),
                "Open it with a newer milkrun",
            ));
        }
        Ok(Heading { format, .. }) if format == FORMAT => {}
        Err(error) if text.contains(FORMAT) => return Err(damaged(error)),
        _ => {
            return Err(Fault::new(
                "this is not a milkrun plan",
                "Give a file written by milkrun solve -o plan.json",
            ));
        }
    }
    let File { summary, routes, unserved, violations, warnings, outlook, vehicle_kinds, mut problem, .. } =
        serde_json::from_str::<File<Problem>>(text).map_err(damaged)?;
    problem.vehicles.iter_mut().for_each(Vehicle::fold_in_stored_break);
    problem.validate()?;
    let names = Names::of(&problem);
    let unserved =
        unserved.into_iter().map(|UnservedRecord { id, reason, message, fixes, changes, obstacles }| {
            let fixes = fixes
                .into_iter()
                .zip(changes.into_iter().chain(std::iter::repeat(Vec::new())))
                .map(|(words, changes)| Fix { words, changes })
                .collect();
            let customer = find(&names.customers, &id)?;
            let cost = problem.customers[customer].skip_cost.unwrap_or_default();
            Ok(Unserved { customer, reason, cost, message, obstacles, fixes })
        });
    let plan = Plan {
        method: summary.method,
        routes: routes.into_iter().map(|route| names.route(route)).collect::<Result<_, _>>()?,
        unserved: unserved.collect::<Result<_, Fault>>()?,
        violations,
        warnings,
        outlook,
        kinds: vehicle_kinds,
        balance: summary.balance,
        lower_bound: summary.lower_bound,
        proven_optimal: summary.proven_optimal,
        vehicles_short: summary.vehicles_short,
        notes: summary.notes,
        is_outdated: false,
    };
    plan.routes
        .iter()
        .try_fold(plan.skipping().0, |sum, route| sum.checked_add(route.cost.0.checked_abs()?))
        .ok_or_else(|| damaged("its costs are out of range"))?;
    Ok((problem, plan))
}

struct Names<'a> {
    problem: &'a Problem,
    customers: HashMap<&'a str, CustomerId>,
    depots: HashMap<&'a str, Site>,
    vehicles: HashMap<&'a str, VehicleId>,
}

fn find<Id: Copy>(known: &HashMap<&str, Id>, id: &str) -> Result<Id, Fault> {
    known.get(id).copied().ok_or_else(|| damaged(format!("it names \"{id}\", which its problem lacks")))
}

impl<'a> Names<'a> {
    fn of(problem: &'a Problem) -> Self {
        Self {
            problem,
            customers: problem.customers_by_id(),
            depots: problem.depots.iter().map(|depot| &*depot.id).zip(problem.sites()).collect(),
            vehicles: problem.vehicles_by_id(),
        }
    }

    fn ticks(&self, value: &Number) -> Result<i64, Fault> {
        let ticks = value.as_f64().map(|units| self.problem.scale.ticks(units));
        ticks
            .filter(|ticks| (0..=64 * limits::TICKS).contains(ticks))
            .ok_or_else(|| damaged(format!("{value} is out of range")))
    }

    fn route(&self, record: RouteRecord) -> Result<Route, Fault> {
        let vehicle = find(&self.vehicles, &record.vehicle)?;
        let (ends, between) =
            ([StopKind::Start, StopKind::End], record.stops.get(1..record.stops.len().saturating_sub(1)));
        let is_framed = [record.stops.first(), record.stops.last()].map(|stop| stop.map(|stop| stop.kind))
            == ends.map(Some);
        if !is_framed || between.is_none_or(|stops| stops.iter().any(|stop| ends.contains(&stop.kind))) {
            return Err(damaged(format!(
                "the route of {} does not run from a start to an end",
                record.vehicle
            )));
        }
        let is_open = self.problem.vehicles[vehicle].end.is_none();
        let (mut stops, mut heading_for) = (Vec::new(), Site(0));
        for stop in record.stops.iter().rev() {
            let customer = || find(&self.customers, &stop.id).map(|customer| self.problem.site_of(customer));
            heading_for = match stop.kind {
                StopKind::Break | StopKind::Night => heading_for,
                StopKind::Customer => customer()?,
                StopKind::End if is_open && customer().is_ok() => customer()?,
                _ => find(&self.depots, &stop.id)?,
            };
            stops.push(self.stop(stop, heading_for)?);
        }
        stops.reverse();
        let range = |[open, close]: &[Number; 2]| {
            Ok(Window::new(Duration(self.ticks(open)?), Duration(self.ticks(close)?)))
        };
        let day = Day::from_number(record.day).filter(|day| day.0 < self.problem.days);
        Ok(Route {
            vehicle,
            day: day.ok_or_else(|| damaged(format!("day {} is outside its period", record.day)))?,
            cost: record.cost,
            distance: Distance(self.ticks(&record.distance)?),
            departure_ranges: record.departure_ranges.iter().map(range).collect::<Result<_, Fault>>()?,
            stops,
            binding: record.binding,
            drivers: record.drivers,
            locked: record.locked,
        })
    }

    fn stop(&self, record: &StopRecord, site: Site) -> Result<Stop, Fault> {
        let path = polyline::decode_polyline(&record.path, PATH_DECIMALS).map_err(damaged)?;
        let loads = |numbers: &[Number], most: f64| {
            let loads =
                numbers.iter().map(|load| Load::from(load.as_f64().unwrap_or(0.0).clamp(-most, most)));
            loads.chain(std::iter::repeat(Load::ZERO)).take(self.problem.measures.len()).collect()
        };
        let part = |shares: Shares| {
            let [demand, pickup] = [&record.quantity, &record.collected]
                .map(|amounts| loads(amounts.as_deref().unwrap_or_default(), limits::AMOUNT));
            let customer = self.problem.customer_id(site).filter(|_| record.kind == StopKind::Customer);
            let of =
                customer.map_or(1, |customer| self.problem.share_count(&self.problem.group_of(customer)));
            (1..of)
                .contains(&shares.0)
                .then_some(Part { shares, demand, pickup })
                .ok_or_else(|| damaged(format!("a part of {} does not fit its order", record.id)))
        };
        Ok(Stop {
            kind: record.kind,
            site,
            arrival: Duration(self.ticks(&record.arrival)?),
            start: Duration(self.ticks(&record.start)?),
            departure: Duration(self.ticks(&record.departure)?),
            slack: record.slack.as_ref().map(|slack| self.ticks(slack)).transpose()?.map(Duration),
            part: record.shares.map(part).transpose()?,
            load: loads(&record.load, 1e12),
            path: path.coords().map(|at| LatLon::from_degrees(at.y, at.x)).collect(),
            locked: record.locked,
        })
    }
}
