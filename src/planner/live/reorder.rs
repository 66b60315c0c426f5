//! Finds a better order for a route under way that can no longer keep its rules. The search cannot: it moves only between
//! routes that do, and one that will overrun its hours does not, however its stops are eased.

use itertools::Itertools;

use super::rest::Rest;
use crate::model::{Call, CustomerId, Duration, NOTABLE_SHIFT, Route, StopKind, Tour};

/// In each round: the stops that wait longest, and as many that are latest.
const MOST_TRIED: usize = 3;
const MOST_ROUNDS: usize = 6;

impl Rest<'_> {
    /// Moves one stop at a time within its trip, for as long as that breaks fewer rules, or breaks them by much less.
    pub(super) fn reorder(&self, tour: &Tour) -> Tour {
        let (evaluator, problem) = (&self.planner.evaluator, self.problem());
        let (mut best, mut route) = (tour.clone(), evaluator.timetable(tour));
        for _ in 0..MOST_ROUNDS {
            let visits = || {
                route
                    .of_kind(StopKind::Customer)
                    .filter_map(|stop| Some((problem.customer_id(stop.site)?, stop)))
            };
            let waits = visits().map(|(row, stop)| (stop.start - stop.arrival, row));
            let delays = visits().map(|(row, stop)| (self.too_late(row, stop.start), row));
            let worst = |all: Vec<(Duration, CustomerId)>| {
                all.into_iter()
                    .filter(|&(by, row)| by > Duration::ZERO && self.is_untied(row))
                    .k_largest(MOST_TRIED)
            };
            let culprits = worst(waits.collect()).chain(worst(delays.collect())).map(|(_, row)| row).unique();
            let fullest = route.fill(problem).unwrap_or(0.0).max(1.0);
            let timed = culprits
                .flat_map(|row| self.with_moved(&best, row))
                .map(|tour| (evaluator.timetable(&tour), tour));
            let found = timed
                .filter(|(route, _)| route.fill(problem) <= Some(fullest))
                .min_by_key(|(route, _)| self.harm(route));
            let (count, time) = self.harm(&route);
            match found.filter(|(better, _)| self.harm(better) <= (count, time - NOTABLE_SHIFT)) {
                Some(better) => (route, best) = better,
                None => break,
            }
        }
        best
    }

    fn too_late(&self, row: CustomerId, start: Duration) -> Duration {
        let own = &self.problem().customers[row];
        own.window_by(start).map_or(Duration::ZERO, |window| {
            (start - self.problem().deadline(own, window)).max(Duration::ZERO)
        })
    }

    /// How many windows and limits on the hours a route breaks, and by how much in all.
    fn harm(&self, route: &Route) -> (usize, Duration) {
        let (problem, vehicle) = (self.problem(), &self.problem().vehicles[route.vehicle]);
        let late = route
            .of_kind(StopKind::Customer)
            .filter_map(|stop| Some(self.too_late(problem.customer_id(stop.site)?, stop.start)));
        let over = route.working_days().map(|today| {
            let worked_out = today.began() + vehicle.longest_day().unwrap_or(Duration::NEVER);
            today.ended() - problem.end_of_work(vehicle, today.day).min(worked_out)
        });
        let broken = late.chain(over).filter(|&by| by > Duration::ZERO).collect_vec();
        (broken.len(), broken.into_iter().sum())
    }

    fn is_untied(&self, row: CustomerId) -> bool {
        let (rows, own) = (&self.problem().customers, &self.problem().customers[row]);
        !own.standing.is_past()
            && own.route_position.is_anywhere()
            && own.predecessors().next().is_none()
            && rows.iter().all(|other| !other.predecessors().contains(&row))
    }

    /// A tour with a stop at each other place on its trip, between those that must be first and last.
    fn with_moved(&self, tour: &Tour, row: CustomerId) -> Vec<Tour> {
        let Some(from) = tour.calls.iter().position(|call| call.customer() == Some(row)) else {
            return Vec::new();
        };
        let may_pass = |&at: &usize| match tour.calls[at] {
            Call::Reload => false,
            Call::Visit { customer, .. } => {
                at > 0 && self.problem().customers[customer].route_position.is_anywhere()
            }
        };
        let places =
            (0..from).rev().take_while(may_pass).chain((from + 1..tour.calls.len()).take_while(may_pass));
        let moved = |to: usize| {
            let mut tour = tour.clone();
            let call = tour.calls.remove(from);
            tour.calls.insert(to, call);
            tour
        };
        places.map(moved).collect()
    }
}
