//! Routes with their times, and what could not be done.

use serde::{Deserialize, Serialize};

use super::{
    Balance, Call, Cost, Day, Distance, Duration, Finding, LatLon, Load, Objective, Outlook, Point, Problem,
    Scale, Site, Tour, Unserved, VehicleId, VehicleKind, Violation, Window,
};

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
    /// How many more vehicles would let in all whose reason is `fleet`, if that is known.
    pub vehicles_short: Option<usize>,
    /// What else the method has to say.
    pub notes: Vec<String>,
    pub outlook: Outlook,
    /// The columns of the vehicle-by-route table. Empty if the table is too large to make.
    pub kinds: Vec<VehicleKind>,
    /// The tables have gained orders or limits since it was made, and it has not been re-planned.
    pub is_outdated: bool,
}

impl Plan {
    pub fn cost(&self) -> Cost {
        self.routes.iter().map(|route| route.cost).sum()
    }

    /// The cost as the objective counts it.
    pub fn counted_cost(&self, problem: &Problem) -> Cost {
        let uncounted = |route: &Route| {
            problem.vehicles[route.vehicle].rates.fixed - problem.counted_rates(route.vehicle).fixed
        };
        self.routes.iter().map(|route| route.cost - uncounted(route) * (route.nights() as i64 + 1)).sum()
    }

    /// Lower is better: broken rules, lost priority, customers left out, vehicles if they count, cost.
    pub fn merit(&self, problem: &Problem) -> (usize, u32, usize, usize, Cost) {
        let priority = self
            .unserved
            .iter()
            .map(|unserved| u32::from(problem.customers[unserved.customer].priority))
            .sum();
        let vehicles = if problem.objective == Objective::Fleet { self.vehicles() } else { 0 };
        (self.violations.len(), priority, self.unserved.len(), vehicles, self.counted_cost(problem))
    }

    /// `optimal`, or how far from it the plan can be; `None` without a bound.
    pub fn verdict(&self, problem: &Problem) -> Option<String> {
        let (bound, cost) = (f64::from(self.lower_bound?), f64::from(self.counted_cost(problem)));
        Some(match (self.proven_optimal, bound > 0.0) {
            (true, _) => "optimal".to_owned(),
            (false, true) => format!(
                "at most {:.1}% above optimal",
                (1000.0 * (cost / bound - 1.0)).ceil().max(0.0) / 10.0
            ),
            (false, false) => "not proven".to_owned(),
        })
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

    /// Customers with windows, as their slack, route and stop, the least slack first.
    pub fn tightest_stops(&self, problem: &Problem) -> Vec<(Duration, usize, usize)> {
        let stops = self.routes.iter().enumerate().flat_map(|(route, all)| {
            all.stops.iter().enumerate().map(move |(index, stop)| (route, index, stop))
        });
        let mut tight: Vec<_> = stops
            .filter_map(|(route, index, stop)| stop.window(problem).and(Some((stop.slack?, route, index))))
            .collect();
        tight.sort_unstable();
        tight
    }

    pub fn is_complete(&self) -> bool {
        self.unserved.is_empty() && self.violations.is_empty()
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Route {
    pub vehicle: VehicleId,
    pub day: Day,
    pub cost: Cost,
    pub distance: Distance,
    pub departure_ranges: Vec<Window>,
    /// From the start to the end, so never fewer than two.
    pub stops: Vec<Stop>,
    /// The limit that it is up against.
    pub binding: Option<Finding>,
    /// For each of the plan's kinds of vehicle, why it could not drive this route.
    pub drivers: Vec<Option<Finding>>,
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

    /// Whether it is a benchmark's route on which the clock limits nothing.
    pub fn is_timeless(&self, problem: &Problem) -> bool {
        problem.scale != Scale::Clock
            && self.departure_ranges.iter().any(|range| (range.close - range.open) * 2 > problem.scale.day())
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
            StopKind::Customer => problem.customer_id(stop.site).map(|customer| Call::Visit {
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

impl std::fmt::Display for StopKind {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.serialize(f)
    }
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
    /// How much later it could begin before some rule breaks.
    pub slack: Option<Duration>,
    /// On board on leaving.
    pub load: Vec<Load>,
    /// The roads from the previous site, if there is a map.
    pub path: Vec<LatLon>,
    /// Re-planning keeps the stop on this route, in order with the other locked stops.
    pub locked: bool,
}

impl Stop {
    pub fn new(kind: StopKind, site: Site, arrival: Duration, start: Duration, length: Duration) -> Self {
        let departure = start + length;
        Self { kind, site, arrival, start, departure, slack: None, load: vec![], path: vec![], locked: false }
    }

    /// The customer's window in which service begins.
    pub fn window(&self, problem: &Problem) -> Option<Window> {
        let customer = problem.customer_at(self.site).filter(|_| self.kind == StopKind::Customer)?;
        customer.windows.iter().copied().find(|window| window.contains(self.start))
    }
}

/// What evening out the routes cost.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct BalanceReport {
    pub by: Balance,
    pub unbalanced_cost: Cost,
}

/// One method's attempt at a problem.
#[derive(Clone, Debug)]
pub(crate) struct Trial {
    pub method: String,
    pub seconds: f64,
    /// The plan, or why the method does not apply.
    pub outcome: Result<Plan, String>,
}
