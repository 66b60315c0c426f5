//! What ties the rest of a day to a plan that has been handed out. None of it is saved: it is worked out from that plan.
//!
//! The past of a route that is under way is one visit, *so far*. It begins when the driver began, lasts until the
//! vehicle is free, and takes on board what must go back to the depot. So most rules count the past as they are.

use super::{Cost, CustomerId, Day, Distance, Duration, Site, VehicleId};

/// A vehicle's part in it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Duty {
    pub under_way: Option<UnderWay>,
    pub departures: Vec<Departure>,
}

/// When the driver has been told to leave on a day.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Departure {
    pub day: Day,
    pub time: Duration,
    pub is_locked: bool,
}

/// What one visit cannot say of a route's past.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct UnderWay {
    /// The working day on which the vehicle is next free, and when that began.
    pub day: Day,
    pub began: Duration,
    pub free: Duration,
    pub left_depot: Duration,
    /// A depot where it then stands.
    pub start: Site,
    pub so_far: CustomerId,
    pub distance: Distance,
    pub driving: Duration,
    pub visits: usize,
    pub reloads: usize,
    pub nights: u8,
    pub driven_since_break: Duration,
    pub worked_since_break: Duration,
    /// It has not moved since a break, so a wait is still part of that.
    pub is_resting: bool,
    /// A bit for each of the vehicle's breaks that has been taken today, or can no longer be.
    pub settled_breaks: u16,
}

/// How firmly a row belongs to a route that is under way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Standing {
    #[default]
    Open,
    /// It is tied to a stop that has been made on that route.
    Bound,
    /// Its goods came on board at the depot.
    OnBoard,
    /// It is that route's past. Unless the vehicle is parked, it has only just driven up.
    SoFar { is_parked: bool },
}

impl Standing {
    pub fn is_past(self) -> bool {
        matches!(self, Self::SoFar { .. })
    }
}

/// A visit as the plan had it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Promise {
    /// `None` if the fleet no longer has it.
    pub vehicle: Option<VehicleId>,
    pub day: Day,
    pub start: Duration,
}

/// What the search counts for breaking a promise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ChangePrices {
    /// A move is dearer than anything that it could save, and each tick by which a stop is retimed has a price.
    Strict { per_move: Cost, per_tick: Cost },
    /// Only a move has.
    Given { per_move: Cost },
}

impl ChangePrices {
    pub fn per_move(self) -> Cost {
        let (Self::Strict { per_move, .. } | Self::Given { per_move }) = self;
        per_move
    }
}

impl UnderWay {
    /// From when the ride of the depot's goods counts. What they rode on earlier days is taken off their limit.
    pub fn rides_from(&self) -> Duration {
        self.left_depot.max(self.began)
    }
}

impl Duty {
    pub fn departure(&self, day: Day) -> Option<Departure> {
        self.departures.iter().copied().find(|departure| departure.day == day)
    }
}
