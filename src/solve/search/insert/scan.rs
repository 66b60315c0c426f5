//! Runs through the positions of one route: the search's innermost loop. It only filters and ranks them,
//! by a lower bound, and the evaluator has the last word. A route with windows is left to `timed`.

use std::hint::select_unpredictable;

use super::{CandidateRoute, Inserter, NOWHERE, Shape};
use crate::model::{Cost, Duration, Edge, Legs, Site};
use crate::schedule::{Node, Splice};

impl Inserter {
    /// Chooses the quickest way to read a leg, and runs the loop with it. Returns false if the route has
    /// no room at any position.
    #[inline(always)]
    pub(super) fn scan(&mut self, candidate: &CandidateRoute, floor: Cost) -> bool {
        let (&CandidateRoute { route, shift, .. }, site) = (candidate, self.visit.site);
        if let Some(lanes) = route.lanes(shift) {
            return self.scan_lanes(candidate, floor, lanes);
        }
        match (shift.matrix.legs, shift.matrix.speed_factor) {
            (Legs::Short(table), 1.0) => self.rank(candidate, floor, table.by_way_of(site)),
            (Legs::Tabulated(table), 1.0) => self.rank(candidate, floor, table.by_way_of(site)),

            (Legs::Measured(points, ruler), 1.0) => {
                self.rank(candidate, floor, ruler.by_way_of(points, site))
            }
            _ => self.rank(candidate, floor, |from, to| shift.guess_detour(from, [site; 2], to)),
        }
    }

    /// Chooses the cheapest way to price a detour. A missing leg may overflow the price, but the evaluator
    /// refuses it all the same.
    #[inline(never)]
    fn rank(
        &mut self,
        candidate: &CandidateRoute,
        floor: Cost,
        edges: impl FnMut(Site, Site) -> [Edge; 2],
    ) -> bool {
        let &CandidateRoute { route, shift, penalty, tolerance, .. } = candidate;
        let (per_metre, per_second) =
            (shift.rates.per_distance.0, (shift.rates.per_driving + shift.rates.per_work).0);
        let service = shift.sites[self.visit.site].service;
        let floor = floor + (shift.rates.per_work + shift.rates.per_task) * service.0;
        let overwork = route.verdict.totals.busy() + route.verdict.unforeseen.work + service - shift.max_work;
        if overwork + route.verdict.totals.driving > Duration::ZERO || (per_metre != 0 && per_second != 0) {
            self.try_cheapest(candidate, floor, edges, |further, longer| {
                let overrun = (overwork.0 + longer).max(0);
                let parts = [(per_metre, further), (per_second, longer), (penalty.per_time.0, overrun)];
                let price =
                    parts.iter().fold(0i64, |sum, &(rate, ticks)| sum.wrapping_add(rate.wrapping_mul(ticks)));
                select_unpredictable(overrun <= tolerance.time.0, price, NOWHERE.0)
            })
        } else if per_second == 0 {
            // Far from its working time, a vehicle that pays for one thing needs to look at only that.
            self.try_cheapest(candidate, floor, edges, |further, _| per_metre.wrapping_mul(further))
        } else {
            self.try_cheapest(candidate, floor, edges, |_, longer| per_second.wrapping_mul(longer))
        }
    }

    /// Finds the least price, and tries that position first. Usually that settles the route.
    #[inline(always)]
    fn try_cheapest(
        &mut self,
        candidate: &CandidateRoute,
        floor: Cost,
        mut edges: impl FnMut(Site, Site) -> [Edge; 2],
        price: impl Fn(i64, i64) -> i64,
    ) -> bool {
        let price = |direct: Edge, [arrive, leave]: [Edge; 2]| {
            let further = arrive.distance() + leave.distance() - direct.distance();
            Cost(price(further.0, (arrive.duration() + leave.duration() - direct.duration()).0))
        };
        let nodes = &candidate.route.nodes[..];
        let pairs = nodes.windows(2).enumerate();
        let to_beat = |inserter: &Self| (inserter.best.added - floor).min(NOWHERE);
        let (mut least, mut cheapest) = (to_beat(self), 0);
        for (position, pair) in pairs.clone() {
            let price = price(pair[0].onward, edges(pair[0].site, pair[1].site));
            (least, cheapest) = (least.min(price), select_unpredictable(price < least, position, cheapest));
        }
        if least >= to_beat(self) {
            return true;
        }
        if !self.try_position(candidate, cheapest, edges(nodes[cheapest].site, nodes[cheapest + 1].site)) {
            return false;
        }
        if least < to_beat(self) {
            for (position, pair) in pairs {
                let edges = edges(pair[0].site, pair[1].site);
                let price = price(pair[0].onward, edges);
                if price < to_beat(self) && position != cheapest {
                    self.try_position(candidate, position, edges);
                }
            }
        }
        true
    }

    #[inline(never)]
    pub(super) fn try_position(
        &mut self,
        candidate: &CandidateRoute,
        after: usize,
        ranked_by: [Edge; 2],
    ) -> bool {
        let (&CandidateRoute { route, shift, .. }, site) = (candidate, self.visit.site);
        let [arrive, onward] = match shift.matrix.legs {
            Legs::Tiled(_) => [
                shift.matrix.edge_into(route.nodes[after].site, site),
                shift.edge(site, route.nodes[after + 1].site),
            ],
            _ => ranked_by,
        };
        let inserted = &[Node { onward, ..self.visit }];
        self.consider(candidate, Splice { after, resume: after + 1, arrive, inserted }, |inserter| {
            Shape::After(after, inserter.visit.pegs)
        })
    }
}
