//! The dashboard's plane, and which part of it the map shows.

use ratatui::layout::{Position, Rect};

use crate::model::{Ground, LatLon, Point, Problem, Route, Site};

/// A position on the dashboard's plane: metres east and north, or a benchmark's units.
pub(super) type Xy = [f64; 2];

/// A braille cell has this many dots across and down. The dots are square.
pub(super) const DOTS: [usize; 2] = [2, 4];

/// Flattens the Earth around the first depot, in true proportions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Projection {
    origin: Point,
    corner: Xy,
    units: Xy,
}

impl Projection {
    pub fn of(problem: &Problem) -> Self {
        let nowhere = if matches!(problem.ground, Ground::Roads(_)) {
            Point::Earth(LatLon::default())
        } else {
            Point::Plane([0.0; 2])
        };
        let origin = problem.places().find_map(|place| place.point).unwrap_or(nowhere);
        Self { origin, corner: origin.xy(), units: origin.units(problem.scale) }
    }

    #[inline]
    pub fn flatten(&self, point: Point) -> Xy {
        let xy = point.xy();
        [0, 1].map(|axis| (xy[axis] - self.corner[axis]) * self.units[axis])
    }

    /// Longitude and latitude, or x and y.
    pub fn coordinates(&self, at: Xy) -> Xy {
        [0, 1].map(|axis| at[axis] / self.units[axis] + self.corner[axis])
    }

    pub fn point(&self, at: Xy) -> Point {
        match (self.origin, self.coordinates(at)) {
            (Point::Earth(_), [lon, lat]) => {
                Point::Earth(LatLon::from_degrees(lat.clamp(-90.0, 90.0), lon.clamp(-180.0, 180.0)))
            }
            (Point::Plane(_), xy) => Point::Plane(xy),
        }
    }

    /// `None` for a place that has no point, or one that is off the map.
    pub fn spot(&self, problem: &Problem, site: Site) -> Option<Xy> {
        let place = problem.place(site);
        place.point.filter(|_| place.not_located.is_none()).map(|point| self.flatten(point))
    }

    pub fn line(&self, problem: &Problem, route: &Route) -> Vec<Xy> {
        route.line(problem).into_iter().map(|point| self.flatten(point)).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Viewport {
    pub centre: Xy,
    /// Plane units from one dot to the next.
    pub grain: f64,
}

fn size_in_dots(area: Rect) -> Xy {
    [f64::from(area.width) * DOTS[0] as f64, f64::from(area.height) * DOTS[1] as f64]
}

pub(super) fn bounds(points: impl Iterator<Item = Xy>) -> Option<[Xy; 2]> {
    points.map(|at| [at, at]).reduce(|[low, high], [at, _]| {
        [[low[0].min(at[0]), low[1].min(at[1])], [high[0].max(at[0]), high[1].max(at[1])]]
    })
}

impl Viewport {
    /// The closest view that shows all the points, with a margin for their labels.
    pub fn fitting(points: impl Iterator<Item = Xy>, area: Rect) -> Self {
        let [low, high] = bounds(points).unwrap_or_default();
        let room = size_in_dots(area).map(|dots| (dots - 8.0).max(1.0));
        let grain = ((high[0] - low[0]) / room[0]).max((high[1] - low[1]) / room[1]);
        Self {
            centre: [low[0].midpoint(high[0]), low[1].midpoint(high[1])],
            grain: if grain > 0.0 { grain } else { 2.0 },
        }
    }

    /// In dots from the top left of the area.
    #[inline]
    pub fn dot(&self, at: Xy, area: Rect) -> Xy {
        let size = size_in_dots(area);
        [
            size[0] / 2.0 + (at[0] - self.centre[0]) / self.grain,
            size[1] / 2.0 - (at[1] - self.centre[1]) / self.grain,
        ]
    }

    /// The cell in which a point falls, counted from the area's corner.
    pub fn cell(&self, at: Xy, area: Rect) -> Option<[u16; 2]> {
        let (dot, size) = (self.dot(at, area), size_in_dots(area));
        (0..2)
            .all(|axis| (0.0..size[axis]).contains(&dot[axis]))
            .then(|| [0, 1].map(|axis| (dot[axis] as usize / DOTS[axis]) as u16))
    }

    /// The point at the middle of a cell of the screen.
    pub fn spot(&self, at: Position, area: Rect) -> Xy {
        let from_middle = |cell: u16, first: u16, count: u16| {
            f64::from(cell) + 0.5 - f64::from(first) - f64::from(count) / 2.0
        };
        self.panned([from_middle(at.x, area.x, area.width), from_middle(at.y, area.y, area.height)]).centre
    }

    pub fn visible(&self, area: Rect) -> [Xy; 2] {
        let half = size_in_dots(area).map(|dots| dots / 2.0 * self.grain);
        [-1.0, 1.0].map(|side| [self.centre[0] + side * half[0], self.centre[1] + side * half[1]])
    }

    /// Moves the view by some cells to the right and down.
    pub fn panned(self, cells: Xy) -> Self {
        let [across, down] = [0, 1].map(|axis| cells[axis] * DOTS[axis] as f64 * self.grain);
        Self { centre: [self.centre[0] + across, self.centre[1] - down], ..self }
    }

    /// Comes `times` closer, keeping `anchor` where it is on the screen.
    pub fn zoomed(self, times: f64, anchor: Xy) -> Self {
        let grain = (self.grain / times).clamp(1e-3, 1e7);
        Self {
            centre: [0, 1].map(|axis| anchor[axis] + (self.centre[axis] - anchor[axis]) * grain / self.grain),
            grain,
        }
    }
}
