//! One vehicle's stops, with their times.

use itertools::Itertools;

use super::{
    Call, Cost, Day, Distance, Duration, Finding, LatLon, Point, Problem, Scale, Stop, StopKind, Tour,
    UsedRoad, VehicleId, Window,
};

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
    /// Its tolls and ferries, and any other road that its vehicle was to avoid.
    pub used_roads: Vec<UsedRoad>,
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

    pub fn driving(&self) -> Duration {
        self.stops.windows(2).map(|pair| pair[1].arrival - pair[0].departure).sum()
    }

    pub fn walking(&self) -> Duration {
        self.stops.iter().map(|stop| stop.walk).sum()
    }

    pub fn working_days(&self) -> impl Iterator<Item = WorkingDay<'_>> {
        let is_last = |&at: &usize| at == self.stops.len() - 1 || self.stops[at].kind == StopKind::Night;
        let ends = std::iter::once(0).chain((1..self.stops.len()).filter(is_last)).tuple_windows();
        ends.zip(0..=u8::MAX).map(|((first, last), nights)| WorkingDay {
            day: self.day.after(nights),
            stops: &self.stops[first..=last],
        })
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
        let drive = |at: usize| Window::new(stops[at].departure, stops[at + 1].arrival);
        let driven = |until: usize| {
            (first..until).map(|at| problem.free_seconds(self.vehicle, drive(at))).sum::<f64>()
        };
        let share = driven(index) / driven(last).max(1.0);
        let on_road =
            stops[index].waits_at.or_else(|| LatLon::along(&stops[last].path, share)).map(Point::Earth);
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
                shares: stop.shares(),
            }),
            _ => None,
        });
        Tour { vehicle: self.vehicle, day: self.day, calls: calls.collect() }
    }
}

/// The stops from the start or a night, to the next night or the end.
#[derive(Clone, Copy)]
pub(crate) struct WorkingDay<'a> {
    pub day: Day,
    pub stops: &'a [Stop],
}

impl WorkingDay<'_> {
    pub fn began(&self) -> Duration {
        self.stops[0].departure
    }

    pub fn ended(&self) -> Duration {
        let last = &self.stops[self.stops.len() - 1];
        if last.kind == StopKind::Night { last.arrival } else { last.departure }
    }

    pub fn work(&self) -> Duration {
        self.ended() - self.began()
    }
}
