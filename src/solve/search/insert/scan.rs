//! Runs through the positions of one route: the search's innermost loop. It only filters and ranks them,
//! by a lower bound, and the evaluator has the last word.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::{CandidateRoute, Inserter, NOWHERE, Shape};
use crate::model::{Cost, Duration, Edge, Legs, Site};
use crate::schedule::{Label, Node, Route, Splice};
use crate::solve::search::data::SearchData;

impl Inserter {
    /// Chooses the quickest way to read a leg, and runs the loop with it. Returns false if the route has
    /// no room at any position.
    #[inline(never)]
    pub(super) fn scan(&mut self, data: &SearchData, candidate: &CandidateRoute, floor: Cost) -> bool {
        let (shift, site) = (candidate.shift, self.visit.site);
        let Legs::Tabulated { out_of, into } = shift.matrix.legs else {
            // Measured legs are the same both ways, so the leg onward is the next position's leg in.
            let mut last = (site, Edge::default());
            return self.rank(data, candidate, floor, |from, to| {
                let arrive = if last.0 == from { last.1 } else { shift.edge(from, site) };
                last = (to, shift.edge(site, to));
                [arrive, last.1]
            });
        };
        let (into, out_of, speed) =
            (into.row(site.index()), out_of.row(site.index()), shift.matrix.speed_factor);
        if speed == 1.0 {
            self.rank(data, candidate, floor, |from, to| [into[from.index()], out_of[to.index()]])
        } else {
            self.rank(data, candidate, floor, |from, to| {
                [into[from.index()].at_speed(speed), out_of[to.index()].at_speed(speed)]
            })
        }
    }

    #[inline(always)]
    fn rank(
        &mut self,
        data: &SearchData,
        candidate: &CandidateRoute,
        floor: Cost,
        edges: impl FnMut(Site, Site) -> [Edge; 2],
    ) -> bool {
        let &CandidateRoute { route, shift, penalty, tolerance, .. } = candidate;
        let (per_metre, per_second) =
            (shift.rates.per_distance.0, (shift.rates.per_driving + shift.rates.per_work).0);
        let (service, all) = (shift.sites[self.visit.site].service, 0..route.nodes.len() - 1);
        let floor = floor + shift.rates.per_work * service.0;
        let overwork = route.verdict.totals.busy() + service - shift.max_work;
        let detour = |direct: Edge, [arrive, leave]: [Edge; 2]| {
            let further = arrive.distance() + leave.distance() - direct.distance();
            (further, arrive.duration() + leave.duration() - direct.duration())
        };
        // A missing leg may overflow the price. The evaluator refuses it all the same.
        let price = |direct, edges, is_timely: bool| {
            let (further, longer) = detour(direct, edges);
            let overtime = (overwork + longer).max(Duration::ZERO);
            let parts = [(per_metre, further.0), (per_second, longer.0), (penalty.per_time.0, overtime.0)];
            let price =
                parts.iter().fold(0i64, |sum, &(rate, ticks)| sum.wrapping_add(rate.wrapping_mul(ticks)));
            select_unpredictable(is_timely & (overtime <= tolerance.time), Cost(price), NOWHERE)
        };
        if let Some(hulls) = route.hulls() {
            let visit = shift.hull(&[self.visit]);
            let is_long = all.len() >= data.parameters.longest_scanned;
            let positions = if is_long { timely_positions(route, visit) } else { all };
            let (prefixes, suffixes) = (&hulls.prefixes[..], &hulls.suffixes[..]);
            self.try_cheapest(candidate, floor, positions, edges, |at, direct, edges @ [arrive, leave]| {
                let arrival = prefixes[at].earliest_end() + arrive.duration();
                let onward = arrival.max(visit.earliest) + service + leave.duration();
                let is_timely =
                    (arrival <= visit.latest) & (onward <= suffixes[suffixes.len() - 1 - at].latest);
                price(direct, edges, is_timely)
            })
        } else if overwork + route.verdict.totals.driving > Duration::ZERO
            || (per_metre != 0 && per_second != 0)
        {
            self.try_cheapest(candidate, floor, all, edges, |_, direct, edges| price(direct, edges, true))
        } else if per_second == 0 {
            // Far from its working time, a vehicle that pays for one thing needs to look at only that.
            self.try_cheapest(candidate, floor, all, edges, |_, direct, edges| {
                Cost(per_metre.wrapping_mul(detour(direct, edges).0.0))
            })
        } else {
            self.try_cheapest(candidate, floor, all, edges, |_, direct, edges| {
                Cost(per_second.wrapping_mul(detour(direct, edges).1.0))
            })
        }
    }

    /// Finds the least price without branching, and tries that position first. Usually that settles the route.
    #[inline(always)]
    fn try_cheapest(
        &mut self,
        candidate: &CandidateRoute,
        floor: Cost,
        positions: Range<usize>,
        mut edges: impl FnMut(Site, Site) -> [Edge; 2],
        price: impl Fn(usize, Edge, [Edge; 2]) -> Cost,
    ) -> bool {
        let nodes = &candidate.route.nodes[..];
        let pairs = positions.clone().zip(nodes[positions.start..].windows(2));
        let (mut least, mut cheapest) = (NOWHERE, 0);
        for (position, pair) in pairs.clone() {
            let price = price(position, pair[0].onward, edges(pair[0].site, pair[1].site));
            (least, cheapest) = (least.min(price), select_unpredictable(price < least, position, cheapest));
        }
        let is_promising =
            |inserter: &Self, price: Cost| price != NOWHERE && price < inserter.best.added - floor;
        if !is_promising(self, least) {
            return true;
        }
        if !self.try_position(candidate, cheapest, edges(nodes[cheapest].site, nodes[cheapest + 1].site)) {
            return false;
        }
        if is_promising(self, least) {
            for (position, pair) in pairs {
                let edges = edges(pair[0].site, pair[1].site);
                if is_promising(self, price(position, pair[0].onward, edges)) && position != cheapest {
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
        let inserted = &[Node { onward, ..Node::visit(self.visit.site, self.visit.day) }];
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
