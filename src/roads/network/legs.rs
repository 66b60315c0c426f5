//! Travel between snapped stops: whole tables, and the roads that single legs follow.

use rayon::prelude::*;

use super::Network;
use super::build::nodes_of;
use crate::model::{LatLon, Table};
use crate::roads::Snap;
use crate::roads::graph::{Lane, Reach};
use crate::roads::hierarchy::{Arc, Search};
use crate::roads::weight::Weight;

impl Network {
    /// A stop that is `None` has no way to or from anywhere.
    pub fn table(&self, stops: &[Option<Snap>]) -> Table {
        let ends = |ends: fn(&Self, &Snap) -> Vec<Arc>| -> Vec<Vec<Arc>> {
            stops.iter().map(|stop| stop.map_or_else(Vec::new, |stop| ends(self, &stop))).collect()
        };
        let segments: Vec<Option<u32>> = stops.iter().map(|stop| stop.map(|stop| stop.segment)).collect();
        let mut table = Table::unconnected(stops.len());
        self.hierarchy.table(
            &ends(Self::departures),
            &ends(Self::arrivals),
            table.cells_mut(),
            |from, to, around| {
                let along = (segments[from] == segments[to])
                    .then(|| self.along_segment(&stops[from]?, &stops[to]?))
                    .flatten();
                along.map_or(around, |(weight, _)| weight.min(around)).leg().into()
            },
        );
        table
    }

    /// The line of each leg, through every node that it passes. Empty where there is no way.
    pub fn paths(&self, legs: &[(Snap, Snap)]) -> Vec<Vec<LatLon>> {
        let legs = legs.par_iter().with_min_len(64);
        legs.map_init(
            || Search::new(&self.hierarchy),
            |search, (from, to)| self.path(search, from, to).unwrap_or_default(),
        )
        .collect()
    }

    fn path(&self, search: &mut Search, from: &Snap, to: &Snap) -> Option<Vec<LatLon>> {
        let around = search.way(&self.departures(from), &self.arrivals(to));
        let along = self
            .along_segment(from, to)
            .filter(|(along, _)| around.as_ref().is_none_or(|(around, _)| along <= around));
        let mut line = vec![from.at];
        if let Some((_, lane)) = along {
            line.extend(self.shape(lane, Some(from), Some(to)));
        } else {
            let nodes = around?.1;
            let (&last, between) = nodes.split_last()?;
            let leads_there = |&lane: &Lane| {
                self.departures_on(from, lane).filter(|arc| arc.to == nodes[0]).map(|arc| arc.weight).min()
            };
            let first =
                self.stopping_lanes(from).filter_map(|lane| Some((leads_there(&lane)?, lane))).min()?.1;
            line.extend(self.shape(first, Some(from), None));
            line.extend(between.iter().flat_map(|&node| self.shape(self.lane_of(node), None, None)));
            line.extend(self.shape(self.lane_of(last), None, Some(to)));
        }
        line.push(to.at);
        line.dedup();
        Some(line)
    }

    /// The points of a lane in driving order, after one stop and before another.
    fn shape(&self, lane: Lane, after: Option<&Snap>, before: Option<&Snap>) -> Vec<LatLon> {
        let points = self.points.of(lane.segment());
        let (low, high) = if lane.direction() == 0 { (after, before) } else { (before, after) };
        let span = low.map_or(0, |stop| stop.piece + 1)..high.map_or(points.len(), |stop| stop.piece + 1);
        let mut shape = points.get(span).unwrap_or_default().to_vec();
        if lane.direction() == 1 {
            shape.reverse();
        }
        shape
    }

    fn lane_count(&self) -> u32 {
        2 * self.segments.len() as u32
    }

    fn lane_of(&self, node: u32) -> Lane {
        node.checked_sub(self.lane_count()).map_or(Lane(node), |copy| self.copies[copy as usize])
    }

    fn stopping_lanes(&self, stop: &Snap) -> impl Iterator<Item = Lane> + use<> {
        let reach = self.segments[stop.segment as usize].stops;
        Lane::both(stop.segment)
            .into_iter()
            .filter(move |lane| reach[lane.direction()] != Reach::Nowhere as u16)
    }

    /// From the start of a lane to a stop on it.
    fn lead_up(&self, stop: &Snap, lane: Lane) -> Weight {
        let share = if lane.direction() == 0 { stop.share } else { 1.0 - stop.share };
        self.segments[stop.segment as usize].weight[lane.direction()].part(share)
    }

    fn departures_on(&self, stop: &Snap, lane: Lane) -> impl Iterator<Item = Arc> {
        let behind = self.lead_up(stop, lane);
        self.turns.of(lane.0).iter().map(move |&Arc { to, weight }| Arc { to, weight: weight - behind })
    }

    /// The first nodes after a stop, with the weight of getting there.
    pub(in crate::roads) fn departures(&self, stop: &Snap) -> Vec<Arc> {
        self.stopping_lanes(stop).flat_map(|lane| self.departures_on(stop, lane)).collect()
    }

    /// The last nodes before a stop, with the weight from there.
    pub(in crate::roads) fn arrivals(&self, stop: &Snap) -> Vec<Arc> {
        let ends = |lane| {
            nodes_of(lane, self.lane_count(), &self.copies)
                .map(move |to| Arc { to, weight: self.lead_up(stop, lane) })
        };
        self.stopping_lanes(stop).flat_map(ends).collect()
    }

    /// The leg between two stops on one segment that does not leave it, if the direction allows one.
    fn along_segment(&self, from: &Snap, to: &Snap) -> Option<(Weight, Lane)> {
        let is_ahead =
            |lane: &Lane| if lane.direction() == 0 { from.share <= to.share } else { from.share >= to.share };
        let lane = self.stopping_lanes(from).filter(|_| from.segment == to.segment).find(is_ahead)?;
        Some((self.lead_up(to, lane) - self.lead_up(from, lane), lane))
    }
}
