//! Finds the road segments near a point.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use crate::model::LatLon;

/// Segments are indexed in bundles of neighbours, so that the tree is quick to build on every run.
pub(super) const BUNDLE: usize = 16;

pub(super) struct SnapIndex(RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>);

pub(super) fn corner(at: LatLon) -> [f64; 2] {
    [at.longitude(), at.latitude()]
}

pub(super) fn box_around(at: LatLon, metres: f64) -> AABB<[f64; 2]> {
    let north = metres / LatLon::METRES_PER_DEGREE;
    let east = north / at.latitude().to_radians().cos().max(0.01);
    let [x, y] = corner(at);
    AABB::from_corners([x - east, y - north], [x + east, y + north])
}

impl SnapIndex {
    /// `bounds` has the lowest and highest corner of each bundle.
    pub fn new(bounds: &[[LatLon; 2]]) -> Self {
        let boxes = bounds.iter().map(|&[low, high]| Rectangle::from_corners(corner(low), corner(high)));
        Self(RTree::bulk_load(
            boxes.zip(0..).map(|(bounds, bundle)| GeomWithData::new(bounds, bundle)).collect(),
        ))
    }

    pub fn segments_within(&self, metres: f64, at: LatLon) -> impl Iterator<Item = usize> {
        let bundles = self.0.locate_in_envelope_intersecting(box_around(at, metres));
        bundles.flat_map(|bundle| bundle.data * BUNDLE..(bundle.data + 1) * BUNDLE)
    }
}
