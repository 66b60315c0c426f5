//! Chooses the departure of a route that has been handed out: the one that moves its times least.

use itertools::Itertools;

use super::shift::Shift;
use crate::model::{Duration, Route, Stop, StopKind, Window};

/// For each stop that was promised a time, how much later than that it begins.
fn delays(shift: &Shift, route: &Route) -> Vec<Duration> {
    let delay = |stop: &Stop| {
        let promises =
            stop.customer(shift.problem)?.promises.iter().filter(|promise| shift.covers(promise.day));
        promises.map(|promise| stop.start - promise.start).min_by_key(|delay| delay.0.abs())
    };
    route.of_kind(StopKind::Customer).filter_map(delay).sorted().collect()
}

/// `best` is the route as it would be timed afresh, and `time` times it for another shift.
pub(super) fn keep_times(shift: &Shift, best: Route, time: impl Fn(&Shift) -> Route) -> Route {
    let (told, late) = (shift.vehicle.duty.departure(shift.day), delays(shift, &best));
    let allowed = |wanted: Duration| {
        let nearest = best.departure_ranges.iter().map(|range| wanted.clamp(range.open, range.close));
        nearest.min_by_key(|&time| (time - wanted).0.abs())
    };
    let is_locked = told.is_some_and(|told| told.is_locked);
    let even = late.get(late.len() / 2).map(|&median| best.leaves() - median).filter(|_| !is_locked);
    let others = told.map(|told| told.time).into_iter().chain(even).filter_map(allowed).dedup();
    let others = others.filter(|&leaves| leaves != best.leaves());
    let routes =
        others.map(|leaves| time(&Shift { departure: Window::new(leaves, leaves), ..shift.clone() }));
    let is_as_good = |route: &Route| {
        !route.departure_ranges.is_empty()
            && route.nights() == best.nights()
            && (is_locked || route.lateness(shift.problem) <= best.lateness(shift.problem))
    };
    let upset = |route: &Route| {
        let off = told.map_or(0, |told| (route.leaves() - told.time).0.abs());
        // A new departure is one more thing to tell, so it has to spare the customers more than a few minutes.
        let moved =
            delays(shift, route).iter().map(|delay| (delay.0.abs() - Duration::MINUTE.0 * 4).max(0)).sum();
        (if is_locked { off } else { moved }, off, route.cost)
    };
    match routes.filter(is_as_good).min_by_key(upset).filter(|route| upset(route) < upset(&best)) {
        Some(route) => Route { departure_ranges: best.departure_ranges, ..route },
        None => best,
    }
}
