//! Runs through the positions of one route: the search's innermost loop. It only filters and ranks them,
//! by a lower bound, and the evaluator has the last word.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::{CandidateRoute, Inserter, NOWHERE, Shape};
use crate::model::{Cost, Duration, Edge, Legs, Site};
use crate::schedule::{Label, Node, Route, Splice};

impl Inserter {
    /// Chooses the quickest way to read a leg, and runs the loop with it. Returns false if the route has
    /// no room at any position.
    #[inline(always)]
    pub(super) fn scan(&mut self, candidate: &CandidateRoute, floor: Cost) -> bool {
        let (&CandidateRoute { route, shift, .. }, site) = (candidate, self.visit.site);
        let positions = match route.hulls() {
            Some(_) => timely_positions(route, shift.hull(&[self.visit])),
            None => 0..route.nodes.len() - 1,
        };
        if positions.is_empty() {
            return true;
        }
        match (shift.matrix.legs, shift.matrix.speed_factor) {
            (Legs::Short(table), 1.0) => self.rank(candidate, floor, positions, table.by_way_of(site)),
            (Legs::Tabulated(table), 1.0) => self.rank(candidate, floor, positions, table.by_way_of(site)),
            (Legs::Measured(points, ruler), 1.0) => {
                self.rank(candidate, floor, positions, ruler.by_way_of(points, site))
            }
            _ => self.rank(candidate, floor, positions, shift.matrix.by_way_of(site)),
        }
    }

    /// Chooses the cheapest way to price a detour. A missing leg may overflow the price, but the evaluator
    /// refuses it all the same.
    #[inline(never)]
    fn rank(
        &mut self,
        candidate: &CandidateRoute,
        floor: Cost,
        positions: Range<usize>,
        edges: impl FnMut(Site, Site) -> [Edge; 2],
    ) -> bool {
        let &CandidateRoute { route, shift, penalty, tolerance, .. } = candidate;
        let (per_metre, per_second) =
            (shift.rates.per_distance.0, (shift.rates.per_driving + shift.rates.per_work).0);
        let service = shift.sites[self.visit.site].service;
        let floor = floor + (shift.rates.per_work + shift.rates.per_task) * service.0;
        let overwork = route.verdict.totals.busy() + route.verdict.unforeseen.work + service - shift.max_work;
        if overwork + route.verdict.totals.driving > Duration::ZERO || (per_metre != 0 && per_second != 0) {
            self.try_timely(candidate, floor, positions, edges, |further, longer| {
                let overrun = (overwork.0 + longer).max(0);
                let parts = [(per_metre, further), (per_second, longer), (penalty.per_time.0, overrun)];
                let price =
                    parts.iter().fold(0i64, |sum, &(rate, ticks)| sum.wrapping_add(rate.wrapping_mul(ticks)));
                select_unpredictable(overrun <= tolerance.time.0, price, NOWHERE.0)
            })
        } else if per_second == 0 {
            // Far from its working time, a vehicle that pays for one thing needs to look at only that.
            self.try_timely(candidate, floor, positions, edges, |further, _| per_metre.wrapping_mul(further))
        } else {
            self.try_timely(candidate, floor, positions, edges, |_, longer| per_second.wrapping_mul(longer))
        }
    }

    /// Passes over the positions that are too early or too late, if the route has windows. Most are
    /// dearer than the least so far, and their times are never read.
    #[inline(always)]
    fn try_timely(
        &mut self,
        candidate @ &CandidateRoute { route, shift, .. }: &CandidateRoute,
        floor: Cost,
        positions: Range<usize>,
        edges: impl FnMut(Site, Site) -> [Edge; 2],
        price: impl Fn(i64, i64) -> i64,
    ) -> bool {
        let price = |direct: Edge, [arrive, leave]: [Edge; 2]| {
            let further = arrive.distance() + leave.distance() - direct.distance();
            Cost(price(further.0, (arrive.duration() + leave.duration() - direct.duration()).0))
        };
        let Some(hulls) = route.hulls() else {
            return self.try_cheapest(candidate, floor, positions, edges, |_, _, direct, edges| {
                price(direct, edges)
            });
        };
        let (visit, prefixes, suffixes) =
            (shift.hull(&[self.visit]), &hulls.prefixes[..], &hulls.suffixes[..]);
        self.try_cheapest(candidate, floor, positions, edges, |at, least, direct, edges @ [arrive, leave]| {
            let price = price(direct, edges);
            if price >= least {
                return NOWHERE;
            }
            let arrival = prefixes[at].earliest_end() + arrive.duration();
            let onward = arrival.max(visit.earliest) + visit.duration + leave.duration();
            let is_timely = (arrival <= visit.latest) & (onward <= suffixes[suffixes.len() - 1 - at].latest);
            select_unpredictable(is_timely, price, NOWHERE)
        })
    }

    /// Finds the least price, and tries that position first. Usually that settles the route.
    #[inline(always)]
    fn try_cheapest(
        &mut self,
        candidate: &CandidateRoute,
        floor: Cost,
        positions: Range<usize>,
        mut edges: impl FnMut(Site, Site) -> [Edge; 2],
        price: impl Fn(usize, Cost, Edge, [Edge; 2]) -> Cost,
    ) -> bool {
        let nodes = &candidate.route.nodes[..];
        let pairs = positions.clone().zip(nodes[positions.start..].windows(2));
        let to_beat = |inserter: &Self| (inserter.best.added - floor).min(NOWHERE);
        let (mut least, mut cheapest) = (to_beat(self), 0);
        for (position, pair) in pairs.clone() {
            let price = price(position, least, pair[0].onward, edges(pair[0].site, pair[1].site));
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
                let price = price(position, to_beat(self), pair[0].onward, edges);
                if price < to_beat(self) && position != cheapest {
                    self.try_position(candidate, position, edges);
                }
            }
        }
        true
    }

    #[inline(never)]
    fn try_position(
        &mut self,
        candidate: &CandidateRoute,
        after: usize,
        [arrive, onward]: [Edge; 2],
    ) -> bool {
        let inserted = &[Node { onward, ..self.visit }];
        self.consider(candidate, Splice { after, resume: after + 1, arrive, inserted }, |_| {
            Shape::After(after)
        })
    }
}

/// The positions that are neither too late for a visit, nor too early for the rest of the route.
#[inline(always)]
pub(super) fn timely_positions(route: &Route, visit: Label) -> Range<usize> {
    let count = route.nodes.len() - 1;
    let Some(hulls) = route.hulls() else { return 0..count };
    let end = hulls.prefixes[..count].partition_point(|prefix| prefix.earliest_end() <= visit.latest);
    count - hulls.suffixes[..count].partition_point(|suffix| suffix.latest >= visit.earliest_end())..end
}
