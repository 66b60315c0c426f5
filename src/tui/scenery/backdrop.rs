//! A map, indexed for drawing any part of it.

use std::sync::Arc;

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::water::Waters;
use crate::model::Point;
use crate::roads::{Atlas, District, LineClass};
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
