//! A place or a pause on a route, with its times.

use serde::{Deserialize, Serialize};

use super::{
    ApproachId, Customer, Duration, LatLon, Leg, Load, Part, Problem, Side, Site, Status, VehicleId, Window,
};

/// What happens at a stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum StopKind {
    /// Leaving the depot.
    Start,
    /// A visit.
    Customer,
    /// Back at the depot for another load.
    Reload,
    /// Anywhere along a leg.
    Break,
    /// A night away, anywhere along a leg.
    Night,
    /// Where the vehicle was bound when the plan changed, and from where it goes on.
    Waypoint,
    /// At a depot, or for an open end, at the last customer.
    End,
}

impl std::fmt::Display for StopKind {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.serialize(f)
    }
}

impl StopKind {
    /// Breaks and nights fall anywhere along a leg; the others are at a site.
    pub(crate) fn is_pause(self) -> bool {
        matches!(self, Self::Break | Self::Night)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Stop {
    pub kind: StopKind,
    /// For a pause, the site that the vehicle is heading for; for an open end, the last customer.
    pub site: Site,
    pub arrival: Duration,
    pub start: Duration,
    pub departure: Duration,
    /// How much later it could begin before some rule breaks.
    pub slack: Option<Duration>,
    /// Unless it is the whole order.
    pub part: Option<Part>,
    /// Which of its vehicle's breaks it is, if they may not be taken in their order.
    pub break_index: Option<usize>,
    /// On board on leaving.
    pub load: Vec<Load>,
    /// The roads from the previous site, if there is a map.
    pub path: Vec<LatLon>,
    /// If there is a map: how the vehicle stands, and on which side the door then is.
    pub approach: Option<ApproachId>,
    pub side: Option<Side>,
    /// The leg from the previous site, if the hours of a street make it differ from the table's.
    pub own_leg: Option<Leg>,
    /// For the driver, if the way here or the stop itself depends on them.
    pub street_hours: Option<String>,
    /// Where a pause is taken, if that has to be outside a shut street.
    pub waits_at: Option<LatLon>,
    /// On foot to the door and back, between its start and its departure.
    pub walk: Duration,
    /// Re-planning keeps the stop on this route, in order with the other locked stops.
    pub locked: bool,
    /// It is locked only because it was moved by hand.
    pub is_pinned: bool,
    pub status: Status,
    /// Its driver has said so. Otherwise only the clock has.
    pub is_reported: bool,
    /// When it begins on its driver's sheet, if it has moved too little since for that to be sent again.
    pub told: Option<Duration>,
    /// It has been put in another order or at another time, and the leg to it has yet to be measured.
    pub is_estimate: bool,
}

impl Stop {
    pub fn new(kind: StopKind, site: Site, arrival: Duration, start: Duration, length: Duration) -> Self {
        let departure = start + length;
        Self {
            kind,
            site,
            arrival,
            start,
            departure,
            slack: None,
            part: None,
            break_index: None,
            load: vec![],
            path: vec![],
            approach: None,
            side: None,
            own_leg: None,
            street_hours: None,
            waits_at: None,
            walk: Duration::ZERO,
            locked: false,
            is_pinned: false,
            status: Status::Ahead,
            is_reported: false,
            told: None,
            is_estimate: false,
        }
    }

    pub fn customer<'a>(&self, problem: &'a Problem) -> Option<&'a Customer> {
        problem.customer_at(self.site).filter(|_| self.kind == StopKind::Customer)
    }

    /// The part of its time that is neither the service nor the walk.
    pub fn setup(&self, problem: &Problem, vehicle: VehicleId) -> Duration {
        let times = self
            .customer(problem)
            .map(|customer| customer.times(problem.vehicles[vehicle].type_name.as_ref()));
        times.map_or(Duration::ZERO, |times| {
            (self.departure - self.start - times.service - self.walk).clamp(Duration::ZERO, times.setup)
        })
    }

    /// The customer's window in which service begins, or that it is allowed to be late for.
    pub fn window(&self, problem: &Problem) -> Option<Window> {
        let customer = self.customer(problem)?;
        customer.window_by(self.start).filter(|window| self.start <= window.close + customer.max_late)
    }

    /// How long after its window service begins, for a customer that allows lateness.
    pub fn late(&self, problem: &Problem) -> Duration {
        let Some(customer) = self.customer(problem).filter(|customer| customer.may_be_late()) else {
            return Duration::ZERO;
        };
        let late = customer.window_by(self.start).map_or(Duration::ZERO, |window| self.start - window.close);
        // Beyond what is allowed, it may rather be early for the next window.
        if late <= customer.next_start(self.start) - self.start || late <= customer.max_late {
            late.max(Duration::ZERO)
        } else {
            Duration::ZERO
        }
    }
}

/// When the goods for the last of some stops left the depot, or their source.
pub(crate) fn loaded_at(problem: &Problem, stops: &[Stop]) -> Option<Duration> {
    let (last, earlier) = stops.split_last()?;
    let source = last.customer(problem)?.from.map(|source| problem.site_of(source));
    let loads = |stop: &&Stop| match stop.kind {
        StopKind::Start | StopKind::Reload => source.is_none(),
        kind => kind == StopKind::Customer && Some(stop.site) == source,
    };
    earlier.iter().rfind(loads).map(|stop| stop.departure)
}
