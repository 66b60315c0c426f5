//! Finds a better order for a route under way that can no longer keep its rules. The search cannot: it moves only between
//! routes that do, and one that will overrun its hours does not, however its stops are eased.

use itertools::Itertools;
use rayon::prelude::*;

use super::rest::Rest;
use crate::model::{Call, CustomerId, Duration, NOTABLE_SHIFT, StopKind, Tour};

/// In each round: the stops that wait longest, and as many that are latest.
const MOST_TRIED: usize = 3;
const MOST_ROUNDS: usize = 12;

impl Rest<'_> {
    /// Moves one stop at a time within its trip, for as long as that does notably less harm.
    pub(super) fn reorder(&self, tour: &Tour) -> Tour {
        let (evaluator, problem, mut best) = (&self.planner.evaluator, self.problem(), tour.clone());
        for _ in 0..MOST_ROUNDS {
            let route = evaluator.timetable(&best);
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
            let moved = culprits.flat_map(|row| self.with_moved(&best, row)).collect_vec();
            let harms: Vec<Duration> = moved.par_iter().map(|tour| evaluator.harm(tour)).collect();
            let (enough, fullest) =
                (evaluator.harm(&best) - NOTABLE_SHIFT, route.fill(problem).unwrap_or(0.0).max(1.0));
            let better = harms.into_iter().zip(0..).filter(|&(harm, _)| harm <= enough).sorted();
            let fits = |tour: &&Tour| evaluator.timetable(tour).fill(problem) <= Some(fullest);
            let Some(better) = better.map(|(_, index): (_, usize)| &moved[index]).find(fits) else { break };
            best = better.clone();
        }
        best
    }

    fn too_late(&self, row: CustomerId, start: Duration) -> Duration {
        let own = &self.problem().customers[row];
        own.window_by(start).map_or(Duration::ZERO, |window| {
            (start - self.problem().deadline(own, window)).max(Duration::ZERO)
        })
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
