//! Legs that have a price of their own, as in VROOM's cost matrices.
//!
//! A leg has room for a time and one more figure. Where there is a price, it takes that room, as a length at a rate of 1, so
//! that the solvers need know nothing of it. The true lengths are kept here.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::{Distance, Duration, Leg, Problem, Route, Site, Table, Vehicle};

/// By the places' `matrix_index`, which stays with them in any part of the problem.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tariff(Table);

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Fare {
    /// What the legs have in place of their length.
    pub price: Distance,
    pub distance: Distance,
}

impl Tariff {
    pub fn from_fn(size: usize, fare: impl Fn(usize, usize) -> Fare + Sync) -> Self {
        let packed = |Fare { price, distance }| Some(Leg { duration: Duration(price.0), distance });
        Self(Table::from_fn(size, |from, to| packed(fare(from, to))))
    }

    pub fn covers(&self, places: usize) -> bool {
        places <= self.0.size() && self.0.covers(self.0.size())
    }
}

impl Problem {
    pub fn tariff(&self, vehicle: &Vehicle) -> Option<&Tariff> {
        self.tariffs.get(vehicle.table)?.as_ref()
    }

    /// Over the legs between some sites, if the vehicle has a tariff. An open start or end adds nothing.
    pub fn fare(&self, vehicle: &Vehicle, sites: impl Iterator<Item = Site>) -> Option<Fare> {
        let Tariff(table) = self.tariff(vehicle)?;
        let places = sites.dedup().filter(|site| site.index() < self.site_count());
        let indices = places.filter_map(|site| self.place(site).matrix_index);
        Some(indices.tuple_windows().filter_map(|(from, to)| table.leg(from, to)).fold(
            Fare::default(),
            |sum, leg| Fare {
                price: sum.price + Distance(leg.duration.0),
                distance: sum.distance + leg.distance,
            },
        ))
    }

    /// Not if its tables give only times or prices.
    pub fn knows_distances(&self) -> bool {
        let knows = |(index, table): (usize, &Table)| match self.tariffs.get(index) {
            Some(Some(Tariff(own))) => own.has_distances(),
            _ => table.has_distances(),
        };
        self.ground.tables().is_empty() || self.ground.tables().iter().enumerate().any(knows)
    }
}

impl Route {
    pub fn fare(&self, problem: &Problem) -> Option<Fare> {
        let calls = self.stops.iter().filter(|stop| !stop.kind.is_pause());
        problem.fare(&problem.vehicles[self.vehicle], calls.map(|stop| stop.site))
    }
}
