//! How a route's distance is spread over its legs.

use itertools::Itertools;

use super::{Distance, Ground, Point, Problem, Route, Ruler, Stop};

impl Route {
    /// Between its calls, from what a plan file holds. They add up to its distance.
    pub fn leg_lengths(&self, problem: &Problem) -> Vec<Distance> {
        let (vehicle, tables) = (&problem.vehicles[self.vehicle], problem.ground.tables());
        let length = |(from, to): (&Stop, &Stop)| -> Option<f64> {
            if let Some(fare) = problem.fare(vehicle, [from.site, to.site].into_iter()) {
                return Some(fare.distance.0 as f64);
            }
            let leg = match (&problem.ground, tables.get(vehicle.table).or(tables.last())) {
                (Ground::Roads(_), _) => {
                    return Some(to.path.windows(2).map(|piece| piece[0].metres_to(piece[1])).sum());
                }
                (_, Some(table)) => {
                    table.leg(from.site.index(), to.site.index()).filter(|_| from.site != to.site)
                }
                _ => {
                    let [from, to] = [from, to].map(|stop| problem.place(stop.site).point);
                    Ruler::of(&problem.ground, matches!(from?, Point::Earth(_)))?
                        .edge(from?.xy(), to?.xy())
                        .leg()
                }
            };
            Some(leg?.distance.0 as f64)
        };
        let calls = self.stops.iter().filter(|stop| !stop.kind.is_pause());
        let lengths = calls.tuple_windows().map(|leg| length(leg).unwrap_or(0.0)).collect_vec();
        // A drawn line is a few metres longer or shorter than the road that it follows.
        let (scale, mut so_far) = (self.distance.0 as f64 / lengths.iter().sum::<f64>().max(1.0), 0.0);
        let leg = |length: f64| {
            let before = (so_far * scale).round();
            so_far += length;
            Distance(((so_far * scale).round() - before) as i64)
        };
        lengths.into_iter().map(leg).collect()
    }
}
