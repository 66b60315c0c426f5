//! Lets each stop of a route under way be as late as it now has to be, at a high price, so that the search can still
//! work on that route. The checker knows nothing of this, and flags the stop.

use itertools::Itertools;

use super::rest::Rest;
use crate::diagnose::Effort;
use crate::model::{
    Cost, Customer, CustomerId, Duration, IndexVec, NOTABLE_SHIFT, Plan, Stop, StopKind, Tour, loaded_at,
};
use crate::solve::Start;

/// Easing one stop may move a break, and so make another late.
const MOST_ROUNDS: usize = 3;

/// What a stop needs beyond its own rules.
struct Overrun {
    row: CustomerId,
    late: Option<Duration>,
    ride: Option<Duration>,
}

impl Rest<'_> {
    /// Returns the stops that it has eased. At first each may be as late as it likes; once its route has been timed so, it
    /// is held to what it needs.
    pub(super) fn ease(&mut self, start: &Start) -> Vec<CustomerId> {
        let is_broken = |rest: &Self, tour: &Tour| rest.is_under_way(tour) && !rest.is_sound(tour, start);
        let broken = start.tours.iter().filter(|tour| is_broken(self, tour)).collect_vec();
        if broken.is_empty() {
            return Vec::new();
        }
        let (strict, ample) = (self.problem().customers.clone(), self.problem().scale.day());
        for _ in 0..MOST_ROUNDS {
            let still = broken.iter().filter(|tour| is_broken(self, tour));
            let found = still.flat_map(|tour| self.overruns(tour, start, &strict)).collect_vec();
            if found.is_empty() {
                break;
            }
            self.allow(self.problem().customers.clone(), &found, ample);
        }
        let needed = broken.iter().flat_map(|tour| self.overruns(tour, start, &strict)).collect_vec();
        self.allow(strict.clone(), &needed, Duration::ZERO);
        self.strict = Some(strict);
        needed.into_iter().map(|overrun| overrun.row).collect()
    }

    /// A stop that the search has made less late must not count what it was allowed as time to spare.
    pub(super) fn retime(&mut self, plan: &mut Plan) {
        let Some(strict) = self.strict.take() else { return };
        let start = self.planner.start_of(plan);
        self.allow(strict, &[], Duration::ZERO);
        self.ease(&start);
        let timed = self.planner.complete(&start.tours, &start, Effort::Brief);
        (plan.routes, plan.violations) = (timed.routes, timed.violations);
    }

    fn overruns(&self, tour: &Tour, start: &Start, strict: &IndexVec<CustomerId, Customer>) -> Vec<Overrun> {
        let (route, problem) = (self.planner.choose_course(tour, start).timetable(), self.problem());
        let rides_from =
            problem.vehicles[tour.vehicle].duty.under_way.map_or(Duration::ZERO, |past| past.rides_from());
        let overrun = |(at, stop): (usize, &Stop)| {
            let row = problem.customer_id(stop.site).filter(|_| stop.kind == StopKind::Customer)?;
            let own = &strict[row];
            let missed =
                own.window_by(stop.start).filter(|&window| stop.start > problem.deadline(own, window));
            let late = missed.map(|window| (stop.start - window.close).max(Duration::TICK));
            let ride =
                loaded_at(problem, &route.stops[..=at]).map(|loaded| stop.start - loaded.max(rides_from));
            let ride = ride.filter(|&ride| own.max_ride.is_some_and(|most| ride > most));
            late.or(ride).map(|_| Overrun { row, late, ride })
        };
        route.stops.iter().enumerate().filter_map(overrun).collect()
    }

    /// To be a few minutes less late is worth a move.
    fn allow(
        &mut self,
        mut customers: IndexVec<CustomerId, Customer>,
        overruns: &[Overrun],
        spare: Duration,
    ) {
        let rate = Cost((self.prohibitive_price().0 / NOTABLE_SHIFT.0).clamp(1, Cost::OUT_OF_REACH.0 >> 32));
        for &Overrun { row, late, ride } in overruns {
            let own = &mut customers[row];
            if let Some(late) = late {
                (own.max_late, own.late_cost) = (late + spare, rate);
            }
            own.max_ride = ride.map(|ride| ride + spare).or(own.max_ride);
        }
        let mut instance = self.planner.evaluator.instance.clone();
        instance.problem.customers = customers;
        self.planner = self.planner.with_instance(instance);
    }
}
