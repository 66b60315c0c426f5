//! A map, indexed for drawing any part of it.

use std::sync::Arc;

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::water::Waters;
use crate::model::{LatLon, Point, Scale};
use crate::roads::{Atlas, District, LineClass, TOO_FAR_FROM_ROAD};
use crate::tui::viewport::{Projection, Xy, bounds};

type Bounded = GeomWithData<Rectangle<Xy>, usize>;

/// Its lines are indexed class by class, so that a wide view never touches the small streets.
pub(crate) struct Backdrop {
    pub atlas: Arc<Atlas>,
    pub(super) districts: Vec<District>,
    pub(super) waters: Waters,
    by_class: Vec<RTree<Bounded>>,
}

impl Backdrop {
    pub fn new(atlas: Arc<Atlas>) -> Self {
        let mut boxes = vec![Vec::new(); LineClass::ALL.len()];
        for (index, line) in atlas.lines().enumerate() {
            let corners = bounds(line.points.iter().map(|&at| Point::Earth(at).xy()));
            boxes[line.class as usize]
                .extend(corners.map(|[low, high]| Bounded::new(Rectangle::from_corners(low, high), index)));
        }
        Self {
            by_class: boxes.into_iter().map(RTree::bulk_load).collect(),
            waters: Waters::new(&atlas),
            districts: atlas.districts(),
            atlas,
        }
    }

    pub fn has_road_near(&self, at: LatLon) -> bool {
        let (middle, metres) = (Point::Earth(at).xy(), Point::Earth(at).units(Scale::Clock));
        let [low, high] =
            [-1.0, 1.0].map(|side| [0, 1].map(|axis| middle[axis] + side * TOO_FAR_FROM_ROAD / metres[axis]));
        let mut roads = self.by_class[LineClass::Highway as usize..].iter();
        roads.any(|lines| {
            lines.locate_in_envelope_intersecting(AABB::from_corners(low, high)).next().is_some()
        })
    }

    /// The atlas's lines of one class that may cross a box on the plane.
    pub(super) fn within(
        &self,
        class: LineClass,
        corners: [Xy; 2],
        projection: &Projection,
    ) -> impl Iterator<Item = usize> {
        let [low, high] = corners.map(|at| projection.coordinates(at));
        self.by_class[class as usize]
            .locate_in_envelope_intersecting(AABB::from_corners(low, high))
            .map(|line| line.data)
    }
}
