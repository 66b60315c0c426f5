//! The streets around a plan, for the formats that draw a map.

use super::open_map;
use crate::formats::{Format, Scenery};
use crate::model::{LatLon, Plan, Point, Problem, Silent};
use crate::roads::Cache;

/// Empty if the format has no use for them, or the map is not at hand: routes are then drawn alone.
pub(crate) fn scenery(problem: &Problem, plan: &Plan, format: Format) -> Vec<Scenery> {
    let (Format::Html, Some(map)) = (format, problem.map()) else { return Vec::new() };
    let driven =
        LatLon::bounds(plan.routes.iter().flat_map(|route| route.line(problem)).filter_map(Point::on_earth));
    let atlas = open_map(map, &Cache::of_user()).and_then(|mut map| map.atlas(&Silent));
    let (Some([low, high]), Ok(atlas)) = (driven, atlas) else { return Vec::new() };
    let (centre, reach) = (low.towards(high, 0.5), 1.2 * low.metres_to(high) + 500.0);
    let near =
        atlas.lines().filter(|line| line.points.iter().step_by(8).any(|at| at.metres_to(centre) < reach));
    near.map(|line| Scenery {
        prominence: line.class as usize,
        name: line.name.to_owned(),
        points: line.points.to_vec(),
    })
    .collect()
}
