//! The planner's slower, faster and closed regions.

use geo::{BoundingRect, Intersects, Line, LineString, Point, Polygon, Rect};

use crate::model::{LatLon, Zone};

pub(super) struct Zones(Vec<(Polygon, Rect, Option<f64>)>);

impl Zones {
    pub fn new(zones: &[Zone]) -> Self {
        let polygons =
            zones.iter().flat_map(|zone| zone.polygons.iter().map(|rings| (rings, zone.speed_factor)));
        let shapes = polygons.filter_map(|(rings, factor)| {
            let mut rings = rings.iter().cloned().map(LineString::from);
            let polygon = Polygon::new(rings.next()?, rings.collect());
            polygon.bounding_rect().map(|bounds| (polygon, bounds, factor))
        });
        Self(shapes.collect())
    }

    /// How many times longer than usual a straight piece of road takes; `None` if it touches a closed
    /// zone. Where zones overlap, the last one listed holds.
    pub fn slowdown(&self, from: LatLon, to: LatLon) -> Option<f64> {
        const SAMPLE_METRES: f64 = 10.0;
        let line = Line::new(Point::from(from), Point::from(to));
        let near = || self.0.iter().filter(|(_, bounds, _)| bounds.intersects(&line.bounding_rect()));
        if near().next().is_none() {
            return Some(1.0);
        }
        if near().any(|(polygon, _, factor)| factor.is_none() && polygon.intersects(&line)) {
            return None;
        }
        let samples = (from.metres_to(to) / SAMPLE_METRES).ceil().clamp(1.0, 1000.0);
        let slowdown = |sample: u32| {
            let at = Point::from(from.towards(to, (f64::from(sample) + 0.5) / samples));
            near()
                .rfind(|(polygon, ..)| polygon.intersects(&at))
                .and_then(|&(.., factor)| factor)
                .map_or(1.0, f64::recip)
        };
        Some((0..samples as u32).map(slowdown).sum::<f64>() / samples)
    }
}
