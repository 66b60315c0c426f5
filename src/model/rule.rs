//! The names of the rules, as plans report them.

use serde::{Deserialize, Serialize};

/// A rule that keeps a customer out, or that a route breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Rule {
    NotLocated,
    Vehicle,
    Unreachable,
    Capacity,
    MaxStops,
    MaxDistance,
    MaxDriving,
    Nights,
    Days,
    Window,
    MaxRide,
    MaxWork,
    Fleet,
    Break,
    Trips,
    /// Goods are delivered without having been collected first.
    From,
    RoutePosition,
    VisitAfter,
    SameVehicle,
    /// Goods leave the vehicle that has them, or come from one that has not.
    OnBoard,
    /// The driver was there, and could not serve it.
    Failed,
    /// An optional stop is left out, which is no fault.
    Skipped,
    /// It was taken off its route in the dashboard.
    TakenOut,
    /// A customer has too few visits, and is not listed as unserved.
    Missing,
    /// A customer has too many visits.
    Doubled,
    /// Someone's routes name a customer or a vehicle that the problem lacks.
    Unknown,
    /// The times or costs written in a route do not add up.
    Arithmetic,
}

impl std::fmt::Display for Rule {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.serialize(f)
    }
}
