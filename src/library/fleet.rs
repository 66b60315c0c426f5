//! A vehicle as a program states it.

use std::time::Duration;

use super::Hours;
use super::lower::{Lowered, require};
use crate::model::{self, Mode, RoadKind};

/// A vehicle with its driver. Whatever is left at its default limits nothing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Vehicle {
    /// What the plan calls it.
    pub id: String,
    /// The id of the depot that it leaves. The default is the first.
    pub depot: Option<String>,
    /// Where its route ends.
    pub end: End,
    /// By measure. [`f64::INFINITY`] is no limit.
    pub capacity: Vec<f64>,
    /// When it may leave.
    pub depart: Option<Hours>,
    /// The longest time from leaving to being back.
    pub max_work: Option<Duration>,
    /// Allowed beyond that.
    pub max_overtime: Duration,
    /// Its price an hour, on top of the other costs.
    pub overtime_cost: f64,
    /// The latest return, from the midnight before it leaves.
    pub return_by: Option<Duration>,
    /// In metres.
    pub max_distance: Option<f64>,
    /// On one route.
    pub max_stops: Option<usize>,
    /// Its working days. With none, it works on all.
    pub days: Vec<u8>,
    /// What customers may require.
    pub skills: Vec<String>,
    /// For each day in use.
    pub fixed_cost: f64,
    /// With neither this nor `cost_per_hour`, a minute of driving costs 1.
    pub cost_per_km: Option<f64>,
    /// On the whole time that it is out.
    pub cost_per_hour: Option<f64>,
    /// Which roads it may use.
    pub profile: Profile,
    /// A multiple of its usual speed.
    pub speed_factor: Option<f64>,
    /// The most loads in a day. The default is 1.
    pub trips: Option<u32>,
    /// The time at the depot between two.
    pub reload: Duration,
    /// The driver's.
    pub breaks: Vec<Break>,
    /// The most nights away.
    pub nights: u8,
    /// The shortest night's rest. The default is 11 hours.
    pub rest: Option<Duration>,
    /// The price of a night away.
    pub night_cost: f64,
    /// Titles and cells of your own, for the exports.
    pub notes: Vec<(String, String)>,
}

impl Vehicle {
    /// A van at the first depot, with no limits.
    pub fn new(id: impl Into<String>) -> Self {
        Self { id: id.into(), ..Self::default() }
    }
}

/// Where a route ends.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum End {
    /// Where it began.
    #[default]
    Home,
    /// At the depot with this id.
    Depot(String),
    /// At its last customer.
    Open,
}

/// A driver's break. Each has its length first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Break {
    /// It begins within these hours, on a day that spans them.
    Within(Duration, Hours),
    /// It is due after so much driving.
    AfterDriving(Duration, Duration),
    /// It is due after so much work.
    AfterWork(Duration, Duration),
}

/// A vehicle as the roads see it. Sizes are metres and tonnes, and default to those usual for the mode.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Profile {
    /// The kind of vehicle.
    pub mode: Mode,
    /// Held against the map's limits, like the next three.
    pub height: Option<f64>,
    /// In metres.
    pub width: Option<f64>,
    /// In metres.
    pub length: Option<f64>,
    /// In tonnes.
    pub weight: Option<f64>,
    /// Used only where there is no other way.
    pub avoid: Vec<RoadKind>,
}

impl From<Mode> for Profile {
    fn from(mode: Mode) -> Self {
        Self { mode, ..Self::default() }
    }
}

impl Profile {
    pub(super) fn lowered(&self) -> Lowered<model::Profile> {
        let Self { mode, height, width, length, weight, .. } = *self;
        let is_sound =
            [height, width, length, weight].into_iter().flatten().all(|size| (0.0..=1000.0).contains(&size));
        require(is_sound, "its size or weight is out of range", "Give metres and tonnes")?;
        Ok(model::Profile {
            mode,
            height,
            width,
            length,
            weight,
            avoid: self.avoid.iter().copied().collect(),
        })
    }
}
