//! A plan and its streets, projected once so that each frame only has to draw them.

use std::sync::Arc;

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::viewport::{Xy, bounds};
use crate::model::{Plan, Point, Problem, Site};
use crate::planner::Planner;
use crate::roads::{Atlas, LineClass};

/// Flattens the Earth around the first depot, in true proportions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Projection {
    origin: Xy,
    units: Xy,
}

impl Projection {
    pub fn of(problem: &Problem) -> Self {
        let origin = problem.places().find_map(|place| place.point).unwrap_or(Point::Plane([0.0; 2]));
        Self { origin: origin.xy(), units: origin.units(problem.scale) }
    }

    #[inline]
    pub fn flatten(&self, point: Point) -> Xy {
        let xy = point.xy();
        [0, 1].map(|axis| (xy[axis] - self.origin[axis]) * self.units[axis])
    }

    fn degrees(&self, at: Xy) -> Xy {
        [0, 1].map(|axis| at[axis] / self.units[axis] + self.origin[axis])
    }
}

/// What the dashboard shows. Cheap to keep in the undo history.
#[derive(Clone)]
pub(crate) struct Scene {
    pub problem: Arc<Problem>,
    pub plan: Arc<Plan>,
    /// `None` until the plan's map has been read, or for good if it is not at hand.
    pub(super) planner: Option<Arc<Planner>>,
    pub(super) projection: Projection,
    /// The way of each route.
    pub(super) lines: Arc<Vec<Vec<Xy>>>,
}

impl Scene {
    pub(super) fn of(planner: Planner, plan: Plan) -> Self {
        Self::new(Arc::new(planner.problem().clone()), Some(Arc::new(planner)), plan)
    }

    /// A saved plan, which can be looked at but not yet changed.
    pub(super) fn unbound(problem: Problem, plan: Plan) -> Self {
        Self::new(Arc::new(problem), None, plan)
    }

    pub(super) fn with_plan(&self, plan: Plan) -> Self {
        Self::new(self.problem.clone(), self.planner.clone(), plan)
    }

    pub(super) fn spots(&self) -> impl Iterator<Item = Xy> {
        self.problem.sites().filter_map(|site| self.spot(site))
    }

    fn new(problem: Arc<Problem>, planner: Option<Arc<Planner>>, plan: Plan) -> Self {
        let projection = Projection::of(&problem);
        let lines = plan
            .routes
            .iter()
            .map(|route| route.line(&problem).into_iter().map(|point| projection.flatten(point)).collect());
        Self { lines: Arc::new(lines.collect()), problem, plan: Arc::new(plan), planner, projection }
    }

    /// `None` for a place that has no point, or one that is off the map.
    pub(super) fn spot(&self, site: Site) -> Option<Xy> {
        let place = self.problem.place(site);
        place.point.filter(|_| place.not_located.is_none()).map(|point| self.projection.flatten(point))
    }
}

type Bounded = GeomWithData<Rectangle<Xy>, usize>;

/// The map's lines, indexed class by class so that a wide view never touches the small streets.
pub(super) struct Backdrop {
    pub atlas: Arc<Atlas>,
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
        Self { by_class: boxes.into_iter().map(RTree::bulk_load).collect(), atlas }
    }

    /// The atlas's lines of one class that may cross a box on the plane.
    pub fn within(
        &self,
        class: LineClass,
        [low, high]: [Xy; 2],
        projection: &Projection,
    ) -> impl Iterator<Item = usize> {
        let degrees = AABB::from_corners(projection.degrees(low), projection.degrees(high));
        self.by_class[class as usize].locate_in_envelope_intersecting(degrees).map(|line| line.data)
    }
}
