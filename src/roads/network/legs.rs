//! Travel between snapped stops: whole tables, and the best way for single legs.

use super::build::nodes_of;
use super::{Network, Way};
use crate::model::{Edge, Table};
use crate::roads::Snap;
use crate::roads::graph::{Lane, Reach};
use crate::roads::hierarchy::{Arc, Search};
use crate::roads::weight::Weight;

impl Network {
    /// A stop that is `None` has no way to or from anywhere.
    pub fn table(&self, stops: &[Option<Snap>]) -> Table {
        let mut table = Table::unconnected(stops.len());
        self.fill_table(stops, table.cells_mut());
        table
    }

    /// `cells` has a row for each stop.
    pub fn fill_table<T: From<Edge> + Send>(&self, stops: &[Option<Snap>], cells: &mut [T]) {
        let segments: Vec<Option<u32>> = stops.iter().map(|stop| stop.map(|stop| stop.segment)).collect();
        let cell = |from: usize, to: usize, around: Weight| match segments[from] == segments[to] {
            true => self.best_edge(&stops[from], &stops[to], around).into(),
            false => Edge::from(around.leg()).into(),
        };
        let (sources, targets) = (self.ends(stops, Self::departures), self.ends(stops, Self::arrivals));
        self.weighing.hierarchy.table(&sources, &targets, cells, cell);
    }

    pub(super) fn ends(&self, stops: &[Option<Snap>], ends: fn(&Self, &Snap) -> Vec<Arc>) -> Vec<Vec<Arc>> {
        stops.iter().map(|stop| stop.map_or_else(Vec::new, |stop| ends(self, &stop))).collect()
    }

    /// The way round through the hierarchy, or along the stops' own segment.
    #[inline]
    pub(super) fn best_edge(&self, from: &Option<Snap>, to: &Option<Snap>, around: Weight) -> Edge {
        let on_one_segment = from.as_ref().zip(to.as_ref()).filter(|(from, to)| from.segment == to.segment);
        let along = on_one_segment.and_then(|(from, to)| self.along_segment(from, to));
        along.map_or(around, |(weight, _)| weight.min(around)).leg().into()
    }

    /// Finds the way that a table weighs for a leg. It pays to ask one finder for many.
    pub fn way_finder(&self) -> impl FnMut(&Snap, &Snap) -> Option<Way> {
        let mut search = Search::new(&self.weighing.hierarchy);
        move |from, to| {
            let along = self.along_segment(from, to);
            let around = search.way(&self.departures(from), &self.arrivals(to));
            match around.filter(|(around, _)| along.is_none_or(|(along, _)| *around < along)) {
                Some((weight, nodes)) => self.follow(from, to, &nodes).map(|way| Way { weight, ..way }),
                None => self.follow(from, to, &[]),
            }
        }
    }

    fn lane_count(&self) -> u32 {
        2 * self.segments.len() as u32
    }

    pub(super) fn lane_of(&self, node: u32) -> Lane {
        node.checked_sub(self.lane_count()).map_or(Lane(node), |copy| self.copies[copy as usize])
    }

    pub(super) fn stopping_lanes(&self, stop: &Snap) -> impl Iterator<Item = Lane> + use<> {
        let reach = self.segments[stop.segment as usize].stops;
        Lane::both(stop.segment)
            .into_iter()
            .filter(move |lane| reach[lane.direction()] != Reach::Nowhere as u16)
    }

    /// The nodes of the turn graph in which a vehicle may stand at a stop.
    pub(super) fn standing(&self, stop: &Snap) -> impl Iterator<Item = u32> {
        let nodes =
            self.stopping_lanes(stop).flat_map(|lane| nodes_of(lane, self.lane_count(), &self.copies));
        nodes.filter(|&node| stop.heading.is_none_or(|own| own == node))
    }

    /// The nodes in which it may drive off, with what it takes to face that way.
    pub(super) fn beginnings(&self, stop: &Snap) -> impl Iterator<Item = Arc> {
        self.stopping_lanes(stop).filter_map(|lane| match stop.heading {
            None => Some(Arc { to: lane.0, weight: self.penalty_for_facing(lane) }),
            Some(node) if self.lane_of(node) == lane => Some(Arc { to: node, weight: Weight::ZERO }),
            Some(_) => Some(Arc { to: lane.0, weight: self.turning_into(lane)? }),
        })
    }

    /// From the start of a lane to a stop on it.
    pub(super) fn lead_up(&self, stop: &Snap, lane: Lane) -> Weight {
        let share = if lane.direction() == 0 { stop.share } else { 1.0 - stop.share };
        self.segments[stop.segment as usize].weight[lane.direction()].part(share)
    }

    pub(super) fn departures_by(&self, stop: &Snap, beginning: Arc) -> impl Iterator<Item = Arc> {
        let behind = self.lead_up(stop, self.lane_of(beginning.to));
        self.arcs(beginning.to)
            .map(move |Arc { to, weight }| Arc { to, weight: weight - behind + beginning.weight })
    }

    /// The first nodes after a stop, with the weight of getting there.
    pub(in crate::roads) fn departures(&self, stop: &Snap) -> Vec<Arc> {
        self.beginnings(stop).flat_map(|beginning| self.departures_by(stop, beginning)).collect()
    }

    /// The last nodes before a stop, with the weight from there.
    pub(in crate::roads) fn arrivals(&self, stop: &Snap) -> Vec<Arc> {
        self.standing(stop).map(|to| Arc { to, weight: self.lead_up(stop, self.lane_of(to)) }).collect()
    }

    /// The leg between two stops on one segment that does not leave it, if the headings allow one, and how it begins.
    pub(super) fn along_segment(&self, from: &Snap, to: &Snap) -> Option<(Weight, Arc)> {
        let leg = |beginning: Arc| {
            let lane = self.lane_of(beginning.to);
            let is_ahead =
                if lane.direction() == 0 { from.share <= to.share } else { from.share >= to.share };
            (is_ahead && to.heading.is_none_or(|node| node == beginning.to))
                .then(|| (self.lead_up(to, lane) - self.lead_up(from, lane) + beginning.weight, beginning))
        };
        self.beginnings(from)
            .filter(|_| from.segment == to.segment)
            .filter_map(leg)
            .min_by_key(|&(weight, _)| weight)
    }
}
