//! Puts a customer into a route where it adds the least.

use itertools::Itertools;

use super::data::{DayData, Route};
use crate::schedule::{self, Excess, Shift};

/// A route that is being added to.
pub(super) struct Draft<'a> {
    data: &'a DayData<'a>,
    pub route: Route,
    /// As each type of vehicle would drive it.
    driven: Vec<schedule::Route>,
}

impl<'a> Draft<'a> {
    pub fn new(data: &'a DayData<'a>, route: Route) -> Self {
        let drive = |shift: &Shift| {
            let mut driven = schedule::Route::through(shift, route.stops.iter().map(|&stop| data.node(stop)));
            driven.refresh(shift, 0);
            driven
        };
        Self { data, driven: data.shifts.iter().map(drive).collect(), route }
    }

    /// The cheapest longer route that, together with the `others`, can still be given vehicles.
    pub fn with<'r>(&self, stop: usize, others: impl Iterator<Item = &'r Route> + Clone) -> Option<Route> {
        let (data, stops) = (self.data, &self.route.stops);
        (self.route.demand + data.demand(stop) <= data.largest_capacity).then_some(())?;
        let may_fit = |&at: &usize| {
            data.shifts
                .iter()
                .zip(&self.driven)
                .any(|(shift, route)| route.with(shift, at, data.node(stop), Excess::NONE).is_ok())
        };
        (0..=stops.len())
            .filter(may_fit)
            .sorted_by_key(|&at| data.detour(stops, stop, at))
            .filter_map(|at| data.route([&stops[..at], &[stop], &stops[at..]].concat()))
            .find(|longer| data.fits_beside(longer, others.clone()))
    }

    pub fn add<'r>(&mut self, stop: usize, others: impl Iterator<Item = &'r Route> + Clone) -> bool {
        self.with(stop, others).map(|longer| *self = Self::new(self.data, longer)).is_some()
    }
}
