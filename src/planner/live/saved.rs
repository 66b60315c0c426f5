//! The routes of a saved plan, in terms of the present problem.

use std::borrow::Cow;

use super::adopt::OLD_PLACE;
use super::past::Past;
use crate::model::{
    Customer, CustomerId, Day, Duration, Part, Plan, Problem, Route, Shares, Site, Status, Stop, StopKind,
    VehicleId,
};
use crate::planner::Planner;

pub(super) struct Saved<'a> {
    /// In terms of its own problem.
    pub route: &'a Route,
    /// `None` if it is gone or off the road.
    pub vehicle: Option<VehicleId>,
    pub past: Option<Past>,
    /// The visits and reloads that are still to do, and still wanted.
    pub ahead: Vec<Ahead>,
}

pub(super) struct Ahead {
    /// `None` for a reload.
    pub customer: Option<CustomerId>,
    pub day: Day,
    pub stop: Stop,
    /// When its goods came on board, if they have, and whether that was at the depot.
    pub loaded: Option<(Duration, bool)>,
    /// Its row is not what it was.
    pub has_changed: bool,
    /// It has moved, or can no longer be made at its time, so another place in a route may suit it better.
    pub is_displaced: bool,
}

impl Planner {
    /// `old` has the present ids.
    pub(super) fn saved_routes<'a>(
        &self,
        old: &Problem,
        plan: &'a Plan,
        warnings: &mut Vec<String>,
    ) -> Vec<Saved<'a>> {
        let problem = self.problem();
        let (customers, vehicles) = (problem.customers_by_id(), problem.vehicles_by_id());
        let customer = |site: Site| customers.get(&*old.customer_at(site)?.id).copied();
        let saved = |route: &'a Route| {
            let vehicle = vehicles.get(&*old.vehicles[route.vehicle].id).copied();
            let depot = |site| {
                problem
                    .depots
                    .position(|depot| depot.id == old.id(site))
                    .filter(|_| old.customer_at(site).is_none())
            };
            let home = vehicle.map_or(Site(0), |vehicle| problem.vehicles[vehicle].depot);
            let next = route.stops[route.ahead()].iter().find(|stop| !stop.kind.is_pause());
            let old_place = |stop: &Stop| {
                let before = old
                    .customer_at(stop.site)
                    .filter(|_| stop.kind == StopKind::Waypoint || Some(stop) == next)?;
                let has_moved = problem.customers[customer(stop.site)?].place.point != before.place.point;
                let is_copy = |row: &Customer| {
                    row.is_cancelled
                        && row.id.starts_with(&format!("{}{OLD_PLACE}", before.id))
                        && row.place.point == before.place.point
                };
                has_moved.then(|| problem.customers.position(is_copy))?
            };
            let present = |stop: &Stop| {
                let site = old_place(stop)
                    .or(customer(stop.site))
                    .map(|id| problem.site_of(id))
                    .or(depot(stop.site))
                    .unwrap_or(home);
                // An order is cut into other shares once its rows are linked otherwise.
                let recut = |part: Part| {
                    let of = |problem: &Problem, site| {
                        problem.customer_id(site).map_or(1, |id| problem.share_count(&problem.group_of(id)))
                    };
                    let shares = f64::from(part.shares.0) * f64::from(of(problem, site))
                        / f64::from(of(old, stop.site));
                    Part { shares: Shares((shares.round() as u32).max(1)), ..part }
                };
                Stop { site, part: stop.part.clone().map(recut), ..stop.clone() }
            };
            let is_stranded = plan.strands(old, route);
            let is_latest = plan.routes.iter().all(|other| {
                other.vehicle != route.vehicle || other.day <= route.day || !other.stops[0].is_past()
            });
            let past = vehicle.filter(|_| route.stops[0].is_past()).and_then(|vehicle| {
                let route =
                    Route { vehicle, stops: route.stops.iter().map(present).collect(), ..route.clone() };
                self.past_of(route, is_stranded, is_latest, warnings)
            });
            let mut marked = Cow::Borrowed(route);
            if past.as_ref().is_some_and(|past| past.is_presumed) {
                marked.to_mut().stops[route.ahead().start].status = Status::Done;
            }
            let on_board: Vec<usize> = marked.on_board(old).filter(|_| !is_stranded).collect();
            let ahead = route.stops_by_day().enumerate().skip(marked.ahead().start).filter_map(
                |(at, (day, stop))| {
                    let id = match stop.kind {
                        StopKind::Customer => {
                            Some(customer(stop.site).filter(|&id| !problem.customers[id].is_cancelled)?)
                        }
                        kind => (kind == StopKind::Reload).then_some(None)?,
                    };
                    let loading = on_board
                        .contains(&at)
                        .then(|| route.loading_of(old, at))
                        .flatten()
                        .map(|at| &route.stops[at]);
                    let rows = id.map(|id| &problem.customers[id]).zip(stop.customer(old));
                    let is_displaced = rows.is_some_and(|(row, before)| {
                        (row.ready, row.place.point) != (before.ready, before.place.point)
                            || (row.windows != before.windows
                                && !row.windows.is_empty()
                                && !row.windows.iter().any(|window| window.contains(stop.start)))
                    });
                    let has_changed = is_displaced
                        || rows.is_some_and(|(row, before)| {
                            (&row.demand, &row.pickup, &row.windows, row.service)
                                != (&before.demand, &before.pickup, &before.windows, before.service)
                        })
                        || id.zip(vehicle).is_some_and(|(id, vehicle)| !problem.admits(id, vehicle));
                    let loaded = loading.map(|stop| (stop.departure, stop.kind != StopKind::Customer));
                    Some(Ahead {
                        customer: id,
                        day,
                        stop: Stop { site: id.map_or(home, |id| problem.site_of(id)), ..present(stop) },
                        loaded,
                        has_changed,
                        is_displaced,
                    })
                },
            );
            let vehicle = vehicle.filter(|&id| !problem.vehicles[id].is_off_road && !is_stranded);
            Saved { route, vehicle, past, ahead: ahead.collect() }
        };
        plan.routes.iter().map(saved).collect()
    }
}

impl Saved<'_> {
    /// The past of a route that may still go on.
    pub fn under_way(&self) -> Option<&Past> {
        self.past.as_ref().filter(|past| past.state.is_some())
    }

    /// The day on which what is left of it begins.
    pub fn day(&self) -> Day {
        self.under_way().and_then(|past| past.state).map_or(self.route.day, |state| state.day)
    }
}
