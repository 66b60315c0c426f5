//! What a route that has begun says of its past.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Choice, Edge, Instance, Load, Plan, Problem, Route, Stop, StopKind, VehicleId};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Status {
    #[default]
    Ahead,
    /// Or at least begun.
    Done,
    /// The driver was there, and left with the goods as they were.
    Failed,
}

impl Stop {
    pub fn is_past(&self) -> bool {
        self.status != Status::Ahead
    }
}

impl Route {
    /// The stops that have begun, which come first.
    pub fn past(&self) -> &[Stop] {
        &self.stops[..self.ahead().start]
    }

    /// The positions of the others.
    pub fn ahead(&self) -> Range<usize> {
        self.stops.iter().take_while(|stop| stop.is_past()).count()..self.stops.len()
    }

    /// How many of its tour's calls they are.
    pub fn calls_made(&self) -> usize {
        self.past().iter().filter(|stop| matches!(stop.kind, StopKind::Customer | StopKind::Reload)).count()
    }

    pub fn is_finished(&self) -> bool {
        self.ahead().is_empty()
    }

    /// The position of the stop at which the goods for another come on board, if it is brought any.
    pub fn loading_of(&self, problem: &Problem, index: usize) -> Option<usize> {
        let stop = &self.stops[index];
        stop.goods(problem).filter(|[demand, _]| demand.iter().any(|&load| load > Load::ZERO))?;
        let source = stop.customer(problem)?.from.map(|source| problem.site_of(source));
        self.stops[..index].iter().rposition(|earlier| match earlier.kind {
            StopKind::Start | StopKind::Reload => source.is_none(),
            kind => kind == StopKind::Customer && Some(earlier.site) == source,
        })
    }

    /// The positions of the stops ahead whose goods are on board.
    pub fn on_board(&self, problem: &Problem) -> impl Iterator<Item = usize> {
        let is_loaded = |at: usize| self.stops[at].status == Status::Done;
        self.ahead().filter(move |&index| {
            self.stops[0].is_past() && self.loading_of(problem, index).is_some_and(is_loaded)
        })
    }
}

impl Plan {
    /// Whether a route that has begun goes no further: its vehicle is off the road, or its last day is over.
    pub fn strands(&self, problem: &Problem, route: &Route) -> bool {
        let (vehicle, now) = (&problem.vehicles[route.vehicle], problem.now.unwrap_or_default());
        let last_day = route.day.after(route.nights() as u8);
        let is_overdue = now > problem.end_of_work(vehicle, last_day).max(route.returns())
            && problem.scale.day_of(now) > last_day;
        let is_next = |other: &Route| {
            other.vehicle == route.vehicle && other.day > route.day && other.stops[0].is_past()
        };
        route.stops[0].is_past()
            && !route.is_finished()
            && (vehicle.is_off_road || is_overdue || self.routes.iter().any(is_next))
    }

    /// How many customers there are to serve, and how many of them are.
    pub fn served(&self, problem: &Problem) -> [usize; 2] {
        let is_visited = |site| {
            self.routes
                .iter()
                .flat_map(|route| route.of_kind(StopKind::Customer))
                .any(|stop| stop.site == site)
        };
        let rows = problem.customers.iter_enumerated();
        let count = rows.filter(|&(id, row)| !row.is_cancelled || is_visited(problem.site_of(id))).count();
        [count, count.saturating_sub(self.unserved.len())]
    }
}

impl Instance {
    /// The vehicle leaves each stop as it stood there. One that names no approach may have had any.
    pub fn leg_between(&self, id: VehicleId, from: &Stop, to: &Stop) -> Edge {
        let (vehicle, matrix) = (&self.problem.vehicles[id], self.travel.of(id));
        let site = |stop: &Stop| match stop.kind {
            StopKind::Start if !stop.is_past() => Some(vehicle.depot),
            StopKind::End if !stop.is_past() => vehicle.end,
            StopKind::End => Some(stop.site).filter(|&end| end != from.site),
            _ => Some(stop.site),
        };
        let Some((origin, goal)) = site(from).zip(site(to)) else { return Edge::default() };
        let choice = |site, stop: &Stop| {
            let approaches = matrix.approaches()?;
            let named = stop.approach.filter(|&named| approaches.get(site, named).is_some());
            Some(named.map_or_else(|| approaches.usual(site), Choice::from))
        };
        match (to.own_leg, choice(origin, from).zip(choice(goal, to))) {
            (Some(leg), _) => matrix.at_speed(Some(leg).into()),
            (None, Some((leaving, arriving))) => matrix.edge_by((origin, &leaving), (goal, &arriving)),
            (None, None) => matrix.edge(origin, goal),
        }
    }
}
