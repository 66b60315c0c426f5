//! Which way a vehicle faces at a stop, and what follows from that.

use super::Network;
use crate::model::{LatLon, Side};
use crate::roads::Snap;
use crate::roads::graph::Lane;
use crate::roads::hierarchy::Arc;
use crate::roads::weight::Weight;

/// A door this near the middle of the road, or this nearly straight ahead, is on neither side.
const LEAST_ASIDE_METRES: f64 = 1.0;
const LEAST_ASIDE_SHARE: f64 = 0.3;

/// From the nearest depot to a stop, and back. Those that need restricted streets the least come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct RoundTrip([Weight; 2]);

impl RoundTrip {
    pub fn seconds(self) -> f64 {
        self.0[1].seconds()
    }

    pub fn is_as_free_as(self, other: Self) -> bool {
        self.0[0] <= other.0[0]
    }

    pub fn is_possible(self) -> bool {
        self.0[0].is_way()
    }

    /// Whether it cannot do without a street that is shut at some of the working hours.
    pub fn is_timed(self) -> bool {
        self.is_possible() && self.0[0] >= Weight::TIMED_ENTRY
    }
}

impl Network {
    /// The same point with each heading. A lane that lies within a turn ban has one more for each way into the ban.
    pub fn headings(&self, stop: &Snap) -> Vec<Snap> {
        self.standing(stop).map(|node| Snap { heading: Some(node), ..*stop }).collect()
    }

    /// Whether a vehicle can leave in either direction at no cost, however it came.
    pub fn turns_freely(&self, stop: &Snap) -> bool {
        self.standing(stop).all(|node| {
            let lane = self.lane_of(node);
            lane.0 == node && self.turning_into(lane) == Some(Weight::ZERO)
        })
    }

    /// Turning round at a stop. On a main road it takes as long again to wait for a gap in the traffic.
    pub(super) fn turning_into(&self, lane: Lane) -> Option<Weight> {
        let seconds =
            self.habits.turn_seconds? * f64::from(1 + self.segments[lane.segment() as usize].is_main);
        Some(Weight::new(seconds, 0.0) + self.penalty_for_facing(lane))
    }

    pub fn is_on_main_road(&self, stop: &Snap) -> bool {
        self.segments[stop.segment as usize].is_main == 1
    }

    /// Whether the stop itself is on a street that is shut at some of the working hours.
    pub(in crate::roads) fn is_on_timed_street(&self, stop: &Snap) -> bool {
        let is_shut =
            |closure: u32| self.keeps_out_of(closure) && !self.closures[closure as usize].admits_stops;
        self.stopping_lanes(stop).all(|lane| is_shut(self.closure_of(lane)))
    }

    pub fn kerb_side(&self, stop: &Snap) -> Side {
        if self.segments[stop.segment as usize].keeps_left == 1 { Side::Left } else { Side::Right }
    }

    /// On which side a vehicle that has a heading finds a door.
    pub fn side_of(&self, door: LatLon, stop: &Snap) -> Option<Side> {
        let (lane, points) = (self.lane_of(stop.heading?), self.points.of(stop.segment));
        let ([ahead_x, ahead_y], [x, y]) =
            (points[stop.piece + 1].seen_from(points[stop.piece]), door.seen_from(stop.at));
        let to_the_left = (ahead_x * y - ahead_y * x) / ahead_x.hypot(ahead_y);
        (to_the_left.abs() >= LEAST_ASIDE_METRES.max(LEAST_ASIDE_SHARE * x.hypot(y)))
            .then_some(if (to_the_left > 0.0) == (lane.direction() == 0) { Side::Left } else { Side::Right })
    }

    pub fn round_trips(&self, depots: &[Snap], stops: &[Snap]) -> Vec<RoundTrip> {
        let ends = |snaps: &[Snap], ends: fn(&Self, &Snap) -> Vec<Arc>| -> Vec<Vec<Arc>> {
            snaps.iter().map(|snap| ends(self, snap)).collect()
        };
        let (mut out, mut back) = (vec![Weight::NO_WAY; stops.len()], vec![Weight::NO_WAY; stops.len()]);
        let hierarchy = &self.weighing.hierarchy;
        hierarchy.table(
            &[ends(depots, Self::departures).concat()],
            &ends(stops, Self::arrivals),
            &mut out,
            |_, _, weight| weight,
        );
        hierarchy.table(
            &ends(stops, Self::departures),
            &[ends(depots, Self::arrivals).concat()],
            &mut back,
            |_, _, weight| weight,
        );
        let trip = |(stop, out, back): (&Snap, Weight, Weight)| {
            let along = |from, to| self.along_segment(from, to).map_or(Weight::NO_WAY, |(weight, _)| weight);
            let out = depots.iter().fold(out, |best, depot| best.min(along(depot, stop)));
            let back = depots.iter().fold(back, |best, depot| best.min(along(stop, depot)));
            let both = (out.min(Weight::NO_WAY) + back.min(Weight::NO_WAY)).min(Weight::NO_WAY);
            RoundTrip([both.penalty(), both - both.penalty()])
        };
        itertools::izip!(stops, out, back).map(trip).collect()
    }
}
