//! Plain data: what is asked, what travel costs, and what is planned. No I/O.

mod amendment;
mod approach;
mod avoid;
mod breaks;
mod calendar;
mod change;
mod congestion;
mod cost_range;
mod costs;
mod customer;
mod duty;
mod error;
mod findings;
mod given;
mod ground;
mod guard;
mod handiwork;
mod ids;
mod instance;
mod leg_lengths;
pub(crate) mod limits;
mod links;
mod origin;
mod parts;
mod past;
mod place;
mod plan;
mod problem;
mod progress;
mod revision;
mod route;
mod rule;
mod scale;
mod station;
mod stop;
mod succession;
mod table;
mod tariff;
mod tiles;
mod tour;
mod traffic;
mod travel;
mod two_way;
mod units;
mod validate;
mod vehicle;
mod walk;

pub(crate) use amendment::{Amendment, Amendments, Field, TypedCell};
pub(crate) use approach::{Approach, ApproachId, Approached, Approaches, Cells, Choice};
pub use avoid::RoadKind;
pub(crate) use avoid::{RoadKinds, UsedRoad};
pub(crate) use breaks::{Break, TimedBreak};
pub(crate) use calendar::{Day, DaySet, WEEKDAYS, Window, last_opening, merge_windows, next_opening};
pub(crate) use change::{Change, fleet_name};
pub(crate) use congestion::Congestion;
pub(crate) use customer::{Customer, Depot, TaskTimes, Visits};
pub use customer::{Position, StopSide};
pub(crate) use duty::{ChangePrices, Departure, Duty, Promise, Standing, UnderWay};
pub use error::{Error, Fault};
pub(crate) use findings::{Finding, Fix, Obstacle, Outlook, Unserved, VehicleKind, Violation};
pub(crate) use given::{GivenRoute, GivenStep};
pub(crate) use ground::{Ground, RoadSettings, Zone};
pub use ground::{Metric, Mode, Rounding, Side};
pub(crate) use guard::{is_guarded, without_panic};
pub(crate) use ids::{CustomerId, Site, VehicleId, id};
pub(crate) use index_vec::{IndexSlice, IndexVec, index_vec};
pub(crate) use instance::Instance;
pub(crate) use links::circle_among;
pub(crate) use origin::Origin;
pub(crate) use parts::{Part, Shares, loaded_for};
pub(crate) use past::Status;
pub(crate) use place::{Address, AddressMatch, LatLon, Place, Point};
pub(crate) use plan::{BalanceReport, Plan, Trial};
pub(crate) use problem::Problem;
pub use problem::{Balance, Objective};
pub(crate) use progress::Progress;
pub(crate) use progress::Silent;
pub(crate) use revision::{Difference, NOTABLE_SHIFT, Revision};
pub(crate) use route::{Route, WorkingDay};
pub use rule::Rule;
pub(crate) use scale::Scale;
pub(crate) use station::Station;
pub use stop::StopKind;
pub(crate) use stop::{Stop, loaded_at};
pub(crate) use table::{Edge, Leg, Lookup, RoadEdge, ShortEdge, Table};
pub(crate) use tariff::{Fare, Tariff};
pub(crate) use tiles::{TILE_BYTES_A_SITE, TILE_SIDE};
pub(crate) use tour::{Call, Tour};
pub(crate) use traffic::{RoadShares, Rush, Traffic};
pub(crate) use travel::{LARGEST_TABULATED_PLANE, Legs, Matrix, Ruler, Travel};
pub(crate) use two_way::TwoWayTable;
pub(crate) use units::{Cost, Distance, Duration, Load};
pub(crate) use vehicle::*;
pub(crate) use walk::{Walk, Walks};

#[cfg(test)]
pub(crate) mod random;

/// Keeps what a problem does not use out of its plan file.
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
