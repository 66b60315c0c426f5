//! Finds the point on the roads at which a vehicle stops for a place.

use geo::{Closest, ClosestPoint, Line, Point};
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::address::street_code;
use super::graph::Reach;
use super::network::Network;
use crate::model::LatLon;

/// Metres. Beyond the first a planner is warned; beyond the second the place is not located.
pub(crate) const FAR_FROM_ROAD: f64 = 200.0;
pub(crate) const TOO_FAR_FROM_ROAD: f64 = 2000.0;
/// How far outside the box around the roads a place may be.
const OFF_THE_MAP: f64 = 1000.0;
/// How much further than the nearest road the street named in an address may be.
const NAMED_STREET_SLACK: f64 = 60.0;
/// Segments are indexed in bundles of neighbours, so that the tree is quick to build on every run.
pub(super) const BUNDLE: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Snap {
    pub(super) segment: u32,
    /// Which straight piece of the segment.
    pub(super) piece: usize,
    /// How far along the segment, from 0 to 1.
    pub(super) share: f64,
    pub at: LatLon,
    /// From the place to `at`.
    pub metres: f64,
}

pub(super) struct SnapIndex(RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>);

fn corner(at: LatLon) -> [f64; 2] {
    [at.longitude(), at.latitude()]
}

impl SnapIndex {
    /// `bounds` has the lowest and highest corner of each bundle.
    pub fn new(bounds: &[[LatLon; 2]]) -> Self {
        let boxes = bounds.iter().map(|&[low, high]| Rectangle::from_corners(corner(low), corner(high)));
        Self(RTree::bulk_load(
            boxes.zip(0..).map(|(bounds, bundle)| GeomWithData::new(bounds, bundle)).collect(),
        ))
    }

    fn segments_within(&self, metres: f64, at: LatLon) -> impl Iterator<Item = usize> {
        let north = metres / LatLon::METRES_PER_DEGREE;
        let east = north / at.latitude().to_radians().cos().max(0.01);
        let [x, y] = corner(at);
        let bundles = self.0.locate_in_envelope_intersecting(AABB::from_corners(
            [x - east, y - north],
            [x + east, y + north],
        ));
        bundles.flat_map(|bundle| bundle.data * BUNDLE..(bundle.data + 1) * BUNDLE)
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
        let nearest = |reach: Reach, within: f64, street: Option<u32>| {
            let candidates = self.snap_index().segments_within(within, at).filter(|&index| {
                self.segments
                    .get(index)
                    .is_some_and(|s| s.takes_stops(reach) && street.is_none_or(|code| code == s.street))
            });
            let snaps = candidates
                .filter_map(|segment| self.project(at, segment as u32))
                .filter(|snap| snap.metres <= within);
            snaps.min_by(|a, b| a.metres.total_cmp(&b.metres).then(a.segment.cmp(&b.segment)))
        };
        let mainland = |within| nearest(Reach::Mainland, within, None);
        // A stray car park beside the street is no island: only a place well away from the main
        // roads belongs to a network of its own.
        let snap = mainland(40.0)
            .or_else(|| mainland(FAR_FROM_ROAD))
            .or_else(|| nearest(Reach::Island, FAR_FROM_ROAD, None))
            .or_else(|| mainland(TOO_FAR_FROM_ROAD))?;
        let named = street.and_then(|name| {
            nearest(Reach::Mainland, snap.metres + NAMED_STREET_SLACK, Some(street_code(name)))
        });
        Some(self.with_share(named.unwrap_or(snap)))
    }

    /// The nearest point of a segment, with its share still to be worked out.
    fn project(&self, at: LatLon, segment: u32) -> Option<Snap> {
        let line = self.points.of(segment);
        let squeeze = at.latitude().to_radians().cos();
        let flat = |to: LatLon| {
            Point::new((to.longitude() - at.longitude()) * squeeze, to.latitude() - at.latitude())
        };
        let closest = line.windows(2).map(|piece| {
            match Line::new(flat(piece[0]), flat(piece[1])).closest_point(&Point::new(0.0, 0.0)) {
                Closest::Intersection(point) | Closest::SinglePoint(point) => point,
                Closest::Indeterminate => flat(piece[0]),
            }
        });
        let (piece, point) = closest.enumerate().min_by(|(_, a), (_, b)| a.dot(*a).total_cmp(&b.dot(*b)))?;
        let on_road = LatLon::from_degrees(at.latitude() + point.y(), at.longitude() + point.x() / squeeze);
        Some(Snap {
            segment,
            piece,
            share: 0.0,
            at: on_road,
            metres: point.dot(point).sqrt() * LatLon::METRES_PER_DEGREE,
        })
    }

    fn with_share(&self, snap: Snap) -> Snap {
        let line = self.points.of(snap.segment);
        let length = |line: &[LatLon]| line.windows(2).map(|piece| piece[0].metres_to(piece[1])).sum::<f64>();
        let before = length(&line[..=snap.piece]) + line[snap.piece].metres_to(snap.at);
        Snap { share: (before / length(line).max(f64::EPSILON)).min(1.0), ..snap }
    }
}
