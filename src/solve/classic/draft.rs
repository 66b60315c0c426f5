//! Puts a customer into a route where it adds the least.

use super::bench::{Bench, Route};
use crate::model::{Cost, Duration, last_opening, next_opening};

/// A route that is being added to, with enough of its timing to rule most positions out at once.
pub(super) struct Draft<'a> {
    bench: &'a Bench<'a>,
    pub route: Route,
    /// For each stop, by the windows alone and with the quickest vehicle: the earliest that it can be
    /// left, and the latest that it can be reached.
    leaves: Vec<Duration>,
    due: Vec<Duration>,
    /// Driving and service between the first stop and the last.
    busy: Duration,
}

fn quickest(bench: &Bench, from: usize, to: usize) -> Duration {
    let legs = bench
        .instance
        .travel
        .matrices
        .iter()
        .filter_map(|matrix| matrix.leg(bench.site(from), bench.site(to)));
    legs.map(|leg| leg.duration).min().unwrap_or_default()
}

impl<'a> Draft<'a> {
    pub fn new(bench: &'a Bench<'a>, route: Route) -> Self {
        let stops = &route.stops;
        let drives: Vec<Duration> =
            stops.windows(2).map(|pair| quickest(bench, pair[0], pair[1])).chain([Duration::ZERO]).collect();
        let (mut leaves, mut due, mut clock) =
            (Vec::new(), vec![bench.problem.horizon(); stops.len() + 1], Duration::ZERO);
        for (&stop, &drive) in stops.iter().zip(&drives) {
            leaves.push(next_opening(&bench.customer(stop).windows, clock) + bench.customer(stop).service);
            clock = leaves[leaves.len() - 1] + drive;
        }
        for (at, &stop) in stops.iter().enumerate().rev() {
            due[at] = last_opening(
                &bench.customer(stop).windows,
                due[at + 1] - drives[at] - bench.customer(stop).service,
            );
        }
        let busy = stops.iter().zip(drives).map(|(&stop, drive)| bench.customer(stop).service + drive).sum();
        Self { bench, route, leaves, due, busy }
    }

    /// The positions that are not plainly impossible, each with its detour, the least first.
    pub fn positions(&self, stop: usize) -> Vec<(Cost, usize)> {
        let (bench, stops, customer) = (self.bench, &self.route.stops, self.bench.customer(stop));
        if self.route.demand + bench.demand(stop) > bench.largest_capacity {
            return Vec::new();
        }
        let longest = bench
            .kinds
            .iter()
            .map(|kind| bench.problem.vehicles[kind[0]].max_work.unwrap_or(bench.problem.horizon()))
            .max()
            .unwrap_or_default();
        let priced = (0..=stops.len()).filter_map(|at| {
            let (before, after) = (at.checked_sub(1).map(|at| stops[at]), stops.get(at).copied());
            let [arrive, leave] = [before.zip(Some(stop)), Some(stop).zip(after)]
                .map(|leg| leg.map_or(Duration::ZERO, |(from, to)| quickest(bench, from, to)));
            let start = next_opening(
                &customer.windows,
                before.map_or(Duration::ZERO, |_| self.leaves[at - 1]) + arrive,
            );
            let skipped = || before.zip(after).map_or(Duration::ZERO, |(from, to)| quickest(bench, from, to));
            let is_possible = start + customer.service + leave <= self.due[at]
                && self.busy + arrive + customer.service + leave - skipped() <= longest;
            let [before, after] = [before, after].map(|stop| stop.unwrap_or(bench.len()));
            is_possible
                .then(|| (bench.link(before, stop) + bench.link(stop, after) - bench.link(before, after), at))
        });
        let mut positions: Vec<(Cost, usize)> = priced.collect();
        positions.sort_unstable();
        positions
    }

    /// The cheapest longer route that, together with the `others`, can still be given vehicles.
    pub fn with<'r>(&self, stop: usize, others: impl Iterator<Item = &'r Route> + Clone) -> Option<Route> {
        let stops = &self.route.stops;
        let longer = self
            .positions(stop)
            .into_iter()
            .filter_map(|(_, at)| self.bench.route([&stops[..at], &[stop], &stops[at..]].concat()));
        longer.into_iter().find(|longer| {
            self.bench.is_assignable(others.clone().map(|route| -> &Route { route }).chain([longer]))
        })
    }

    pub fn add<'r>(&mut self, stop: usize, others: impl Iterator<Item = &'r Route> + Clone) -> bool {
        self.with(stop, others).map(|longer| *self = Self::new(self.bench, longer)).is_some()
    }
}
