//! Plain data: what is asked, what travel costs, and what is planned. No I/O.

mod calendar;
mod change;
mod customer;
mod error;
mod findings;
mod ground;
mod guard;
pub(crate) mod limits;
mod place;
mod plan;
mod problem;
mod progress;
mod scale;
mod succession;
mod tour;
mod travel;
mod units;
mod validate;
mod vehicle;

pub(crate) use calendar::{Day, DaySet, WEEKDAYS, Window, last_opening, merge_windows, next_opening};
pub(crate) use change::{Change, fleet_name};
pub(crate) use customer::{Customer, Depot, Visits};
pub use error::{Error, Fault};
pub(crate) use findings::{Finding, Fix, Obstacle, Outlook, Rule, Unserved, VehicleKind, Violation};
pub(crate) use ground::{Ground, Metric, RoadSettings, Zone};
pub use ground::{Mode, Rounding};
pub(crate) use guard::{is_guarded, without_panic};
pub(crate) use place::{Address, AddressMatch, LatLon, Place, Point};
pub(crate) use plan::{BalanceReport, Plan, Route, Stop, StopKind, Trial};
pub use problem::{Balance, Objective};
pub(crate) use problem::{Instance, Problem, Site};
pub(crate) use progress::Progress;
pub(crate) use progress::Silent;
pub(crate) use scale::Scale;
pub(crate) use tour::{Call, Tour};
pub(crate) use travel::{Leg, Matrix, Ruler, Table, Travel};
pub(crate) use units::{Cost, Distance, Duration, Load};
pub(crate) use vehicle::{Break, Profile, Rates, Vehicle};

#[cfg(test)]
pub(crate) mod random;
