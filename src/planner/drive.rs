//! Turns a tour into the route that its driver follows: an approach to each stop, times, and the roads between.

use itertools::Itertools;

use super::Planner;
use crate::model::{Route, StopKind, Tour};
use crate::solve::Start;

#[derive(Default)]
pub(super) struct Driven {
    pub route: Route,
    pub warnings: Vec<String>,
}

impl Planner {
    pub(super) fn drive(&self, tour: &Tour, start: &Start) -> Driven {
        let Some(ways) = self.ways.get(self.evaluator.instance.travel.of_vehicle[tour.vehicle].0) else {
            return Driven { route: self.evaluator.timetable(tour), ..Driven::default() };
        };
        let (mut route, vehicle) =
            (self.choose_course(tour, start).timetable(), &self.problem().vehicles[tour.vehicle]);
        let is_call = |&index: &usize| match route.stops[index].kind {
            StopKind::End => vehicle.end.is_some(),
            kind => !kind.is_pause(),
        };
        let calls = (0..route.stops.len()).filter(is_call).collect_vec();
        let (legs, mut warnings) = (ways.between(&route, &calls), Vec::new());
        calls[1..].iter().zip(&legs).for_each(|(&to, way)| route.stops[to].path = way.line.clone());
        route.used_roads = legs.iter().flat_map(|way| &way.used).unique().cloned().collect();
        for kind in vehicle.profile.avoid.iter() {
            let names =
                route.used_roads.iter().filter(|road| road.kind == kind).map(|road| &road.name).join(", ");
            warnings
                .extend((!names.is_empty()).then(|| {
                    format!("{} is to avoid {kind}, but has no other way than {names}", vehicle.id)
                }));
        }
        Driven { route, warnings }
    }
}
