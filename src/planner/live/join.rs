//! Puts the past back in front of a plan for the rest of the day, and has the whole checked.

use itertools::Itertools;

use super::past::Past;
use super::rest::Rest;
use crate::diagnose::{binding, check};
use crate::model::{
    CustomerId, Part, Plan, Route, Rule, Shares, Standing, Status, Stop, StopKind, Unserved, Violation,
    Window,
};

impl Rest<'_> {
    pub fn join(&self, mut plan: Plan) -> Plan {
        let (whole, problem) = (self.whole, self.whole.problem());
        plan.warnings.extend(self.warnings.iter().cloned());
        plan.warnings.extend(plan.routes.iter().filter_map(|route| self.unloaded_calls(route)).collect_vec());
        let strays = plan.routes.iter().flat_map(|route| self.strays(route)).collect_vec();
        let closed =
            self.saved.iter().filter_map(|saved| saved.past.as_ref()).filter(|past| past.state.is_none());
        let routes = plan
            .routes
            .into_iter()
            .map(|route| self.whole_route(route))
            .chain(closed.map(|past| self.settle(past.route.clone())));
        plan.routes = routes.sorted_by_key(|route| (route.day, route.vehicle)).collect();
        let unserved = plan.unserved.into_iter().filter_map(|unserved| self.whole_unserved(unserved));
        let unserved =
            self.rows.given_up.iter().cloned().chain(unserved).unique_by(|unserved| unserved.customer);
        plan.unserved = unserved.sorted_by_key(|unserved| unserved.customer).collect();
        if problem.now.is_some() {
            let found = check(&whole.evaluator.instance, &plan);
            plan.violations.splice(0..0, found.into_iter().chain(strays));
        }
        plan
    }

    fn whole_unserved(&self, mut unserved: Unserved) -> Option<Unserved> {
        let whole = |row: CustomerId| self.rows.sources[row].customer();
        unserved.customer = whole(unserved.customer)?;
        for customer in unserved
            .fixes
            .iter_mut()
            .flat_map(|fix| &mut fix.changes)
            .filter_map(|change| change.customer_mut())
        {
            *customer = whole(*customer)?;
        }
        Some(unserved)
    }

    /// Only an edit by hand can give one vehicle's goods to another.
    pub fn strays(&self, route: &Route) -> Vec<Violation> {
        let problem = self.problem();
        let stray = |stop: &Stop| {
            let (row, vehicle) = (stop.customer(problem)?, &problem.vehicles[route.vehicle].id);
            let is_loaded = row.standing == Standing::OnBoard
                || row.from.is_some_and(|source| problem.customers[source].standing.is_past());
            let owner =
                *row.vehicles.as_ref()?.first().filter(|&&owner| is_loaded && owner != route.vehicle)?;
            let message = format!(
                "{vehicle} calls at {}, whose goods are on {}",
                row.label(),
                problem.vehicles[owner].id
            );
            let (vehicle, day, id) = (Some(vehicle.clone()), Some(route.day.number()), Some(row.id.clone()));
            Some(Violation { vehicle, day, id, ..Violation::of_plan(Rule::OnBoard, message) })
        };
        route.stops.iter().filter_map(stray).collect()
    }

    /// A table without amounts cannot tell a delivery from a call that needs nothing.
    fn unloaded_calls(&self, route: &Route) -> Option<String> {
        let (problem, vehicle) = (self.problem(), &self.problem().vehicles[route.vehicle]);
        let is_under_way = vehicle.duty.under_way.is_some_and(|past| past.day == route.day);
        let trip = route.stops.iter().take_while(|stop| is_under_way && stop.kind != StopKind::Reload);
        let has_goods = |id: CustomerId| {
            problem.group_of(id).into_iter().any(|member| problem.customers[member].has_goods())
        };
        let rows = trip
            .filter(|stop| stop.kind == StopKind::Customer)
            .filter_map(|stop| problem.customer_id(stop.site));
        let new = rows.filter(|&row| {
            problem.customers[row].promises.iter().all(|promise| promise.vehicle != Some(route.vehicle))
                && !problem.customers[row].standing.is_past()
                && !has_goods(row)
        });
        let names = new.map(|row| problem.customers[row].label()).join(", ");
        (!names.is_empty()).then(|| format!("{} goes to {names} without loading, since there is no demand; give one to a stop that needs goods", vehicle.id))
    }

    fn whole_stop(&self, mut stop: Stop) -> Stop {
        let problem = self.problem();
        if let Some(row) = problem.customer_id(stop.site).filter(|_| stop.kind == StopKind::Customer) {
            let ([held, of], own) = (self.rows.shares[row], &problem.customers[row]);
            let count = |part: &Part| {
                f64::from(part.shares.0) * f64::from(held)
                    / f64::from(problem.share_count(&problem.group_of(row)))
            };
            stop.part = match stop.part.take() {
                _ if of == 1 => None,
                Some(part) => {
                    Some(Part { shares: Shares((count(&part).round() as u32).clamp(1, of - 1)), ..part })
                }
                None => (held < of).then(|| Part {
                    shares: Shares(held),
                    demand: own.demand.clone(),
                    pickup: own.pickup.clone(),
                }),
            };
        }
        Stop { site: self.stations[stop.site].site, ..stop }
    }

    pub fn whole_route(&self, route: Route) -> Route {
        let saved =
            self.saved.iter().find(|saved| saved.vehicle == Some(route.vehicle) && saved.day() == route.day);
        let is_past = |stop: &Stop| stop.customer(self.problem()).is_some_and(|row| row.standing.is_past());
        let first = route.stops.iter().position(is_past).map_or(0, |so_far| so_far + 1);
        let stops = route.stops[first..].iter().cloned().map(|stop| self.whole_stop(stop)).collect();
        let mut route = Route { stops, locked: saved.is_some_and(|saved| saved.route.locked), ..route };
        let Some(past) = saved.and_then(|saved| saved.under_way()) else {
            return if self.problem().now.is_some() { self.settle(route) } else { route };
        };
        if past.route.stops.len() > past.stops().len() && route.visits() == 0 {
            return self.settle(past.route.clone());
        }
        route.stops = self.go_on(past, route.stops);
        route.departure_ranges = Vec::from_iter(
            route.departure_ranges.first().map(|_| Window::new(route.leaves(), route.leaves())),
        );
        route.used_roads = past.route.used_roads.iter().chain(&route.used_roads).unique().cloned().collect();
        self.settle(Route { day: past.route.day, ..route })
    }

    /// The leg that the vehicle is on leads to the first call ahead, or else to a waypoint from which it goes on.
    fn go_on(&self, past: &Past, mut ahead: Vec<Stop>) -> Vec<Stop> {
        let (problem, mut stops) = (self.whole.problem(), past.stops().to_vec());
        if let Some((heading, state)) = past.heading.as_ref().zip(past.state) {
            let next = ahead.iter().position(|stop| !stop.kind.is_pause()).unwrap_or(0);
            let stays = ahead[0].arrival == state.free
                && ahead[..=next].windows(2).all(|pair| pair[0].departure == pair[1].arrival);
            let is_open_end =
                ahead[next].kind == StopKind::End && problem.vehicles[past.route.vehicle].end.is_none();
            let leg = |stop: Stop| Stop {
                path: heading.path.clone(),
                own_leg: heading.own_leg,
                street_hours: heading.street_hours.clone().or(stop.street_hours.clone()),
                ..stop
            };
            let (origin, is_parked) = past.parked_at().map_or((heading, false), |stop| (stop, true));
            if stays
                && (is_parked
                    || (!is_open_end
                        && (ahead[next].site, ahead[next].approach) == (origin.site, origin.approach)))
            {
                ahead[0].arrival = heading.arrival;
                ahead[next] = leg(ahead[next].clone());
            } else {
                let waypoint = Stop::new(
                    StopKind::Waypoint,
                    origin.site,
                    heading.arrival,
                    heading.arrival,
                    state.free - heading.arrival,
                );
                let status = if Some(heading.arrival) < problem.now { Status::Done } else { Status::Ahead };
                stops.push(Stop {
                    status,
                    approach: origin.approach,
                    load: past.load().to_vec(),
                    ..leg(waypoint)
                });
            }
        }
        stops
            .last_mut()
            .filter(|_| past.is_presumed)
            .into_iter()
            .for_each(|stop| stop.status = Status::Ahead);
        stops.extend(ahead);
        stops
    }

    /// Works out what follows from a route's stops.
    fn settle(&self, mut route: Route) -> Route {
        let (problem, mut next) = (self.whole.problem(), None);
        for stop in route.stops.iter_mut().rev() {
            stop.site = next.filter(|_| stop.kind.is_pause()).unwrap_or(stop.site);
            (stop.slack, next) = (stop.slack.filter(|_| !stop.is_past()), Some(stop.site));
        }
        route.distance = self.whole.distance_along(route.vehicle, &route.stops);
        route.cost = route.costs(problem).total();
        Route {
            binding: (!route.is_finished()).then(|| binding(problem, &route)),
            drivers: Vec::new(),
            ..route
        }
    }
}
