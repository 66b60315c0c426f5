//! Finds the point on the roads at which a vehicle stops for a place.

use geo::{Intersects, Line, Point};
use itertools::Itertools;
use rstar::{AABB, Envelope};
use rustc_hash::FxHashSet;

use super::address::street_code;
use super::graph::Reach;
use super::network::Network;
use super::snap_index::{box_around, corner};
use crate::model::LatLon;

/// Metres. Beyond the first a planner is warned; beyond the second the place is not located.
pub(crate) const FAR_FROM_ROAD: f64 = 200.0;
pub(crate) const TOO_FAR_FROM_ROAD: f64 = 2000.0;
/// Most places are this near to a road, and a small search is quicker.
const USUALLY_WITHIN: f64 = 40.0;
/// How far outside the box around the roads a place may be.
const OFF_THE_MAP: f64 = 1000.0;
/// How much further than the nearest road the street named in an address may be.
const NAMED_STREET_SLACK: f64 = 60.0;
/// The same for a road of a kind that the vehicle need not avoid.
const AVOIDING_SLACK: f64 = 40.0;
/// A stop this near the end of its segment is at that end.
const AT_THE_END: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Snap {
    pub(super) segment: u32,
    /// Which straight piece of the segment.
    pub(super) piece: usize,
    /// How far along the segment, from 0 to 1.
    pub(super) share: f64,
    /// The node of the turn graph in which the vehicle stands. With none, it arrives and leaves as it likes.
    pub(super) heading: Option<u32>,
    pub at: LatLon,
    /// From the place to `at`.
    pub metres: f64,
}

impl Snap {
    #[cfg(test)]
    pub fn is_at_an_end(&self) -> bool {
        self.share == 0.0 || self.share == 1.0
    }

    fn by_distance(&self, other: &Self) -> std::cmp::Ordering {
        self.metres.total_cmp(&other.metres).then(self.segment.cmp(&other.segment))
    }
}

impl Network {
    /// Whether a place is on the map, or so little outside its roads that it may belong to them.
    pub fn covers(&self, at: LatLon) -> bool {
        let [low, high] = self.census.extent;
        at.metres_to(LatLon { lat: at.lat.clamp(low.lat, high.lat), lon: at.lon.clamp(low.lon, high.lon) })
            <= OFF_THE_MAP
    }

    /// `None` if no usable road is near enough. `street` is the one that the place's address names.
    pub fn snap(&self, at: LatLon, street: Option<&str>) -> Option<Snap> {
        let nearest = |reach, within| self.candidates(at, reach, within).min_by(Snap::by_distance);
        let mainland =
            nearest(Reach::Mainland, USUALLY_WITHIN).or_else(|| nearest(Reach::Mainland, FAR_FROM_ROAD));
        // A stray car park beside the street is no island, and nor is an estate whose approach the
        // extract lacks. Only water, or a long way, parts a place from the main roads.
        let snap =
            match (nearest(Reach::Fragment, mainland.map_or(FAR_FROM_ROAD, |snap| snap.metres)), mainland) {
                (Some(fragment), _) => self.nearest_over_land(at).unwrap_or(fragment),
                (None, Some(mainland)) => mainland,
                (None, None) => nearest(Reach::Island, FAR_FROM_ROAD)
                    .or_else(|| nearest(Reach::Mainland, TOO_FAR_FROM_ROAD))?,
            };
        let named = street.map(street_code).and_then(|code| {
            let around = self.candidates(at, Reach::Mainland, snap.metres + NAMED_STREET_SLACK);
            around
                .filter(|snap| self.segments[snap.segment as usize].street == code)
                .min_by(Snap::by_distance)
        });
        let snap = named.unwrap_or(snap);
        let is_avoided = |snap: &Snap| self.segments[snap.segment as usize].kinds.meets(self.habits.avoid);
        let instead = is_avoided(&snap).then(|| {
            let around = self.candidates(at, Reach::Mainland, snap.metres + AVOIDING_SLACK);
            around.filter(|other| !is_avoided(other)).min_by(Snap::by_distance)
        });
        Some(self.with_share(instead.flatten().unwrap_or(snap)))
    }

    /// For each place, the nearest point within some metres that the depots reach, and are reached from, at all
    /// working hours.
    pub fn snaps_at_all_hours(&self, depots: &[Snap], places: &[LatLon], within: f64) -> Vec<Option<Snap>> {
        let around = |&at: &LatLon| self.candidates(at, Reach::Mainland, within);
        let roads = places.iter().flat_map(around).unique_by(|snap| snap.segment).collect_vec();
        let trips = roads.iter().zip(self.round_trips(depots, &roads));
        let sure = trips
            .filter(|(road, trip)| trip.is_possible() && !trip.is_timed() && !self.is_on_timed_street(road));
        let sure: FxHashSet<u32> = sure.map(|(road, _)| road.segment).collect();
        let nearest = |at| around(at).filter(|snap| sure.contains(&snap.segment)).min_by(Snap::by_distance);
        places.iter().map(|at| nearest(at).map(|snap| self.with_share(snap))).collect()
    }

    /// For a depot on a street that is shut at some of the working hours, the nearest that is not.
    pub fn off_timed_street(&self, at: LatLon, snap: Snap) -> Snap {
        let others = self
            .candidates(at, Reach::Mainland, FAR_FROM_ROAD)
            .filter(|other| !self.is_on_timed_street(other));
        let nearest = self.is_on_timed_street(&snap).then(|| others.min_by(Snap::by_distance));
        nearest.flatten().map_or(snap, |other| self.with_share(other))
    }

    fn candidates(&self, at: LatLon, reach: Reach, within: f64) -> impl Iterator<Item = Snap> {
        self.snap_index()
            .segments_within(within, at)
            .filter(move |&index| self.segments.get(index).is_some_and(|segment| segment.takes_stops(reach)))
            .filter_map(move |segment| self.project(at, segment as u32))
            .filter(move |snap| snap.metres <= within)
    }

    /// The nearest of the main roads to which a straight line crosses no shore.
    fn nearest_over_land(&self, at: LatLon) -> Option<Snap> {
        let line = |from: LatLon, to: LatLon| Line::new(corner(from), corner(to));
        let area = box_around(at, TOO_FAR_FROM_ROAD);
        let shores: Vec<Line> = (0..self.shores.len() as u32)
            .flat_map(|shore| self.shores.of(shore).windows(2))
            .filter(|piece| area.intersects(&AABB::from_corners(corner(piece[0]), corner(piece[1]))))
            .map(|piece| line(piece[0], piece[1]))
            .collect();
        [FAR_FROM_ROAD, TOO_FAR_FROM_ROAD / 4.0, TOO_FAR_FROM_ROAD / 2.0, TOO_FAR_FROM_ROAD]
            .into_iter()
            .find_map(|within| {
                let mut roads: Vec<Snap> = self.candidates(at, Reach::Mainland, within).collect();
                roads.sort_unstable_by(Snap::by_distance);
                roads
                    .into_iter()
                    .find(|road| !shores.iter().any(|shore| shore.intersects(&line(at, road.at))))
            })
    }

    /// The nearest point of a segment, with its share still to be worked out.
    fn project(&self, at: LatLon, segment: u32) -> Option<Snap> {
        let line = self.points.of(segment);
        let squeeze = at.latitude().to_radians().cos();
        let flat = |to: LatLon| {
            Point::new((to.longitude() - at.longitude()) * squeeze, to.latitude() - at.latitude())
        };
        // The general routine in `geo` takes square roots, and is several times slower.
        let closest = line.iter().map(|&to| flat(to)).tuple_windows().map(|(from, to): (Point, Point)| {
            let along = to - from;
            from + along * (-from.dot(along) / along.dot(along).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
        });
        let (piece, point) = closest.enumerate().min_by(|(_, a), (_, b)| a.dot(*a).total_cmp(&b.dot(*b)))?;
        let on_road = LatLon::from_degrees(at.latitude() + point.y(), at.longitude() + point.x() / squeeze);
        Some(Snap {
            segment,
            piece,
            share: 0.0,
            heading: None,
            at: on_road,
            metres: point.dot(point).sqrt() * LatLon::METRES_PER_DEGREE,
        })
    }

    fn with_share(&self, snap: Snap) -> Snap {
        let line = self.points.of(snap.segment);
        let length = |line: &[LatLon]| line.windows(2).map(|piece| piece[0].metres_to(piece[1])).sum::<f64>();
        let (before, all) =
            (length(&line[..=snap.piece]) + line[snap.piece].metres_to(snap.at), length(line));
        match (before, all - before) {
            (..AT_THE_END, _) => Snap { share: 0.0, piece: 0, at: line[0], ..snap },
            (_, ..AT_THE_END) => Snap { share: 1.0, piece: line.len() - 2, at: line[line.len() - 1], ..snap },
            _ => Snap { share: before / all, ..snap },
        }
    }
}
