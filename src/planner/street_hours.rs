//! When the vehicles of a profile are on the streets, and from where.

use itertools::Itertools;

use super::routing::Routing;
use crate::model::{
    CustomerId, Duration, Problem, Profile, Site, Window, last_opening, merge_windows, next_opening,
};
use crate::roads::Snap;

const MOST_NAMED: usize = 5;

/// When the vehicles of a profile may be on the road.
pub(super) fn working_hours(problem: &Problem, profile: Profile) -> Vec<Window> {
    let vehicles = problem.vehicles.iter().filter(|vehicle| vehicle.profile == profile);
    let shifts = vehicles.cartesian_product(problem.period()).filter(|(vehicle, day)| vehicle.works_on(*day));
    let spans = shifts.map(|(vehicle, day)| {
        let hours = |depot: Option<Site>| {
            depot.filter(|_| vehicle.nights == 0).map_or(&[][..], |depot| &problem.depots[depot].hours)
        };
        let leaves = problem.departure_period(vehicle, day);
        let ends = problem
            .end_of_work(vehicle, day)
            .min(leaves.close + vehicle.longest_day().unwrap_or(Duration::DAY));
        // To be back as a street shuts is to be out of it in time.
        Window::new(
            next_opening(hours(Some(vehicle.depot)), leaves.open),
            last_opening(hours(vehicle.end), ends) - Duration::TICK,
        )
    });
    merge_windows(spans.filter(|span| span.open <= span.close).collect())
}

impl Routing {
    /// Where its vehicles start and end.
    pub fn depots(&self, problem: &Problem) -> Vec<Snap> {
        let vehicles = problem.vehicles.iter().filter(|vehicle| vehicle.profile == self.profile);
        let depots = vehicles.flat_map(|vehicle| [Some(vehicle.depot), vehicle.end]).flatten().unique();
        depots.filter_map(|depot| self.snaps[depot.index()]).collect()
    }
}

/// Such as `A, B, C, D, E and 7 more`.
pub(super) fn listed(problem: &Problem, customers: &[CustomerId]) -> String {
    let named = customers.iter().take(MOST_NAMED).map(|&id| problem.customers[id].label()).join(", ");
    match customers.len().saturating_sub(MOST_NAMED) {
        0 => named,
        more => format!("{named} and {more} more"),
    }
}
