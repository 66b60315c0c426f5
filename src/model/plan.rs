//! Routes with their times, and what could not be done.

use serde::{Deserialize, Serialize};

use super::{Balance, Call, Cost, Day, Distance, Duration, LatLon, Load, Point, Problem, Site, Tour, Window};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Plan {
    pub method: String,
    pub routes: Vec<Route>,
    pub unserved: Vec<Unserved>,
    pub violations: Vec<Violation>,
    /// Doubts about the input that did not stop planning.
    pub warnings: Vec<String>,
    pub balance: Option<BalanceReport>,
    /// No plan that serves the same customers can do better on the objective's cost.
    pub lower_bound: Option<Cost>,
    pub proven_optimal: bool,
}

impl Plan {
    pub fn cost(&self) -> Cost {
        self.routes.iter().map(|route| route.cost).sum()
    }

    pub fn distance(&self) -> Distance {
        self.routes.iter().map(|route| route.distance).sum()
    }

    pub fn work(&self) -> Duration {
        self.routes.iter().map(Route::work).sum()
    }

    /// The most vehicles in use on one day.
    pub fn vehicles(&self) -> usize {
        let mut in_use = [0; Day::MOST as usize];
        for route in &self.routes {
            in_use.iter_mut().skip(route.day.index()).take(route.nights() + 1).for_each(|count| *count += 1);
        }
        in_use.into_iter().max().unwrap_or(0)
    }

    pub fn is_complete(&self) -> bool {
        self.unserved.is_empty() && self.violations.is_empty()
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Route {
    pub vehicle: usize,
    pub day: Day,
    pub cost: Cost,
    pub distance: Distance,
    pub departure_ranges: Vec<Window>,
    /// From the start to the end, so never fewer than two.
    pub stops: Vec<Stop>,
    /// Re-planning leaves the route exactly as it is.
    pub locked: bool,
}

impl Route {
    pub fn leaves(&self) -> Duration {
        self.stops.first().map_or(Duration::ZERO, |stop| stop.departure)
    }

    pub fn returns(&self) -> Duration {
        self.stops.last().map_or(Duration::ZERO, |stop| stop.departure)
    }

    pub fn of_kind(&self, kind: StopKind) -> impl Iterator<Item = &Stop> {
        self.stops.iter().filter(move |stop| stop.kind == kind)
    }

    pub fn visits(&self) -> usize {
        self.of_kind(StopKind::Customer).count()
    }

    pub fn nights(&self) -> usize {
        self.of_kind(StopKind::Night).count()
    }

    /// The span from leaving to being back, less the nights.
    pub fn work(&self) -> Duration {
        let resting = self.of_kind(StopKind::Night).map(|night| night.departure - night.arrival).sum();
        self.returns() - self.leaves() - resting
    }

    /// The fullest that the vehicle gets in any measure, where 1 is full.
    pub fn fill(&self, problem: &Problem) -> Option<f64> {
        let capacity = &problem.vehicles[self.vehicle].capacity;
        let shares = self.stops.iter().flat_map(|stop| stop.load.iter().zip(capacity));
        shares
            .filter_map(|(load, limit)| limit.filter(|limit| limit.0 > 0).map(|l| load.0 as f64 / l.0 as f64))
            .reduce(f64::max)
    }

    /// Each stop with the working day on which it falls.
    pub fn stops_by_day(&self) -> impl Iterator<Item = (Day, &Stop)> {
        self.stops.iter().scan(self.day, |day, stop| {
            let today = *day;
            *day = day.after((stop.kind == StopKind::Night).into());
            Some((today, stop))
        })
    }

    /// Where the stop at `index` is. A pause lies part-way along its leg.
    pub fn point_of(&self, problem: &Problem, index: usize) -> Option<Point> {
        let stops = &self.stops;
        if !stops[index].kind.is_pause() {
            return problem.place(stops[index].site).point;
        }
        let first = stops[..index].iter().rposition(|stop| !stop.kind.is_pause())?;
        let last = index + stops[index..].iter().position(|stop| !stop.kind.is_pause())?;
        let driven = |until: usize| {
            (first..until).map(|at| (stops[at + 1].arrival - stops[at].departure).0 as f64).sum::<f64>()
        };
        let share = driven(index) / driven(last).max(1.0);
        let on_road = LatLon::along(&stops[last].path, share).map(Point::Earth);
        on_road.or_else(|| {
            Some(
                problem
                    .place(stops[first].site)
                    .point?
                    .towards(problem.place(stops[last].site).point?, share),
            )
        })
    }

    /// The whole way: along the roads if there is a map, else straight from stop to stop.
    pub fn line(&self, problem: &Problem) -> Vec<Point> {
        let mut line: Vec<Point> =
            self.stops.iter().flat_map(|stop| &stop.path).map(|&at| Point::Earth(at)).collect();
        if line.is_empty() {
            line.extend(
                self.stops
                    .iter()
                    .filter(|stop| !stop.kind.is_pause())
                    .filter_map(|stop| problem.place(stop.site).point),
            );
        }
        line.dedup();
        line
    }

    pub fn tour(&self, problem: &Problem) -> Tour {
        let calls = self.stops_by_day().filter_map(|(day, stop)| match stop.kind {
            StopKind::Reload => Some(Call::Reload),
            StopKind::Customer => problem.customer_index(stop.site).map(|customer| Call::Visit {
                customer,
                day: (problem.customers[customer].visits.count() > 1).then_some(day),
            }),
            _ => None,
        });
        Tour { vehicle: self.vehicle, day: self.day, calls: calls.collect() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum StopKind {
    Start,
    Customer,
    Reload,
    Break,
    Night,
    End,
}

impl StopKind {
    /// Breaks and nights fall anywhere along a leg; the others are at a site.
    pub fn is_pause(self) -> bool {
        matches!(self, Self::Break | Self::Night)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Stop {
    pub kind: StopKind,
    /// For a pause, the site that the vehicle is heading for; for an open end, the last customer.
    pub site: Site,
    pub arrival: Duration,
    pub start: Duration,
    pub departure: Duration,
    /// On board on leaving.
    pub load: Vec<Load>,
    /// The roads from the previous site, if there is a map.
    pub path: Vec<LatLon>,
    /// Re-planning keeps the stop on this route, in order with the other locked stops.
    pub locked: bool,
}

/// A rule that keeps a customer out, or that a route breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Rule {
    NotLocated,
    Vehicle,
    Unreachable,
    Capacity,
    MaxStops,
    MaxDistance,
    Days,
    Nights,
    Window,
    MaxWork,
    Fleet,
    Break,
    Trips,
    /// Goods are delivered without having been collected first.
    From,
    /// A customer is visited too often, too seldom, or neither visited nor listed.
    Visits,
    /// The times, loads or costs written in a route do not add up.
    Arithmetic,
}

impl std::fmt::Display for Rule {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.serialize(f)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Unserved {
    pub customer: usize,
    pub reason: Rule,
    pub message: String,
    pub fixes: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Violation {
    pub rule: Rule,
    pub message: String,
    /// By how much, in the plan file's units.
    pub by: Option<f64>,
    pub vehicle: Option<String>,
    pub day: Option<u8>,
    /// The customer concerned.
    pub id: Option<String>,
}

/// What evening out the routes cost.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct BalanceReport {
    pub by: Balance,
    pub unbalanced_cost: Cost,
}
