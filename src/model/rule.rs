//! The names of the rules, as plans report them.

use serde::{Deserialize, Serialize};

/// A rule that keeps a customer out, or that a route breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Rule {
    /// It is not on the map.
    NotLocated,
    /// The vehicle is not allowed there, or lacks a skill.
    Vehicle,
    /// There is no way there, or back.
    Unreachable,
    /// It is too much to carry.
    Capacity,
    /// The route has too many stops.
    MaxStops,
    /// It is too far.
    MaxDistance,
    /// It takes too much driving.
    MaxDriving,
    /// It takes too many nights away, or too short a rest.
    Nights,
    /// It is on the wrong day.
    Days,
    /// It cannot begin within its hours.
    Window,
    /// Goods are on board too long.
    MaxRide,
    /// The working day is too long.
    MaxWork,
    /// It fits alone, but not in this plan.
    Fleet,
    /// A break is missed.
    Break,
    /// It takes too many reloads.
    Trips,
    /// Goods are delivered without having been collected first.
    From,
    /// A stop is not first, or not last.
    RoutePosition,
    /// A stop comes before one that it must follow.
    VisitAfter,
    /// Stops that must share a vehicle do not.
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

impl Rule {
    /// What stands in the way, for people.
    pub(crate) fn words(self) -> &'static str {
        match self {
            Self::NotLocated => "not on the map",
            Self::Vehicle => "wrong vehicle",
            Self::Unreachable => "no way there",
            Self::Capacity => "too much to carry",
            Self::MaxStops => "too many stops",
            Self::MaxDistance => "too far",
            Self::MaxDriving => "too much driving",
            Self::Nights => "too many nights",
            Self::Days => "wrong day",
            Self::Window => "too late",
            Self::MaxRide => "too long on board",
            Self::MaxWork => "too long a day",
            Self::Fleet => "no room left",
            Self::Break => "no break",
            Self::Trips => "too many trips",
            Self::From => "not yet collected",
            Self::RoutePosition => "not first or last",
            Self::VisitAfter => "out of order",
            Self::SameVehicle => "not with its group",
            Self::OnBoard => "goods are elsewhere",
            Self::Failed => "failed",
            Self::Skipped => "not worth it",
            Self::TakenOut => "taken out",
            Self::Missing => "a visit is missing",
            Self::Doubled => "a visit too many",
            Self::Unknown => "unknown",
            Self::Arithmetic => "does not add up",
        }
    }
}

impl std::fmt::Display for Rule {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.serialize(f)
    }
}
