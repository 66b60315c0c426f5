//! Reads a plan file, which may be damaged in any way.

use std::collections::HashMap;
use std::path::Path;

use serde::Deserialize;
use serde_json::Number;

use super::{
    ChangeRecord, FORMAT, File, PATH_DECIMALS, RouteRecord, StopRecord, UnservedRecord, VERSION, is_plan,
};
use crate::formats::tables::is_workbook;
use crate::formats::text::{decode, head, read_all, read_bytes, read_text};
use crate::model::{
    CustomerId, Day, Difference, Distance, Duration, Edge, Fault, Fix, LatLon, Load, Origin, Part, Plan,
    Problem, Revision, Route, Shares, Site, Status, Stop, StopKind, Unserved, Vehicle, VehicleId, Window,
    limits,
};

/// `-` is the standard input.
pub(crate) fn read_plan(path: &Path) -> Result<(Problem, Plan), Fault> {
    if is_workbook(path) {
        let remedy =
            format!("Make a plan of its routes with: milkrun check PROBLEM {} -o plan.json", path.display());
        return Err(Fault::new("this is a workbook, not a saved plan", remedy).in_file(path));
    }
    let read = if path == "-" {
        read_all(std::io::stdin(), path, limits::FILE_BYTES)
    } else {
        read_bytes(path, limits::FILE_BYTES)
    };
    parse(&decode(path, &read?, &mut Vec::new())?).map_err(|fault| fault.in_file(path))
}

/// `None` if the file is no plan.
pub(crate) fn origin_of_plan(path: &Path) -> Option<Option<Origin>> {
    #[derive(Deserialize)]
    struct Heading {
        origin: Option<Origin>,
    }
    let text = (path.is_file() && is_plan(&head(path)))
        .then(|| read_text(path, limits::FILE_BYTES, &mut Vec::new()))?;
    serde_json::from_str(&text.ok()?).ok().map(|Heading { origin }| origin)
}

fn damaged(what: impl std::fmt::Display) -> Fault {
    Fault::new(
        format!("the plan is damaged: {what}"),
        "Restore it from a copy, or plan again from the tables",
    )
}

pub(crate) fn parse(text: &str) -> Result<(Problem, Plan), Fault> {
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
        Err(error) if is_plan(text) => return Err(damaged(error)),
        _ => {
            return Err(Fault::new(
                "this is not a milkrun plan",
                "Give a file written by milkrun solve -o plan.json",
            ));
        }
    }
    let File {
        summary,
        routes,
        unserved,
        violations,
        changes,
        warnings,
        outlook,
        vehicle_kinds,
        origin,
        mut problem,
        ..
    } = serde_json::from_str::<File<Problem>>(text).map_err(damaged)?;
    problem.origin = origin;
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
    let change = |ChangeRecord { id, name, from, to, shift }| {
        let shift =
            Duration(problem.scale.ticks(shift.as_f64().unwrap_or(0.0)).clamp(-limits::TICKS, limits::TICKS));
        Difference { id, name, from, to, shift }
    };
    let send_again = summary.send_again.unwrap_or_default();
    let plan = Plan {
        revision: changes
            .map(|changes| Revision { changes: changes.into_iter().map(change).collect(), send_again }),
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
            .filter(|ticks| (-self.problem.epoch..=64 * limits::TICKS).contains(ticks))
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
                StopKind::End | StopKind::Waypoint if stop.at_customer => customer()?,
                _ => find(&self.depots, &stop.id)?,
            };
            stops.push(self.stop(stop, heading_for)?);
        }
        stops.reverse();
        if !stops.is_sorted_by_key(|stop: &Stop| !stop.is_past())
            || (stops[0].is_past() && self.problem.now.is_none())
        {
            return Err(damaged(format!("what is done on the route of {} is not its past", record.vehicle)));
        }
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
            used_roads: record.uses,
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
            (if record.done { 1..u32::MAX } else { 1..of })
                .contains(&shares.0)
                .then_some(Part { shares, demand, pickup })
                .ok_or_else(|| damaged(format!("a part of {} does not fit its order", record.id)))
        };
        let on_earth = |[lat, lon]: [f64; 2]| {
            LatLon::checked(lat, lon)
                .ok_or_else(|| damaged(format!("the pause before {} is at no place on earth", record.id)))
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
            break_index: record.break_index,
            approach: record.approach,
            side: record.side,
            street_hours: record.street_hours.clone(),
            waits_at: record.waits_at.map(on_earth).transpose()?,
            own_leg: record.own_leg.and_then(Edge::leg),
            walk: Duration(record.walk.as_ref().map_or(Ok(0), |walk| self.ticks(walk))?),
            path: path.coords().map(|at| LatLon::from_degrees(at.y, at.x)).collect(),
            locked: record.locked,
            is_pinned: record.pinned && record.locked,
            status: match (record.done, record.status) {
                (false, _) => Status::Ahead,
                (true, Some(Status::Failed)) if record.kind == StopKind::Customer => Status::Failed,
                (true, _) => Status::Done,
            },
            is_estimate: false,
            is_reported: record.reported,
            told: record.told.as_ref().map(|told| self.ticks(told)).transpose()?.map(Duration),
        })
    }
}
