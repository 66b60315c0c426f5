//! A timed route with the way of each leg, and when it is in the streets that have hours.

use std::sync::Arc;

use itertools::Itertools;

use super::street_hours::MARGIN;
use super::ways::Ways;
use crate::model::{Duration, Route, Stop, StopKind, Vehicle, Window};
use crate::roads::{Passage, Way};

pub(super) struct Draft<'a> {
    pub route: Route,
    /// The positions of the legs' ends among its stops. An open end is no leg away, and is left out.
    pub calls: Vec<usize>,
    pub ways: Vec<Arc<Way>>,
    roads: &'a Ways,
    speed_factor: f64,
}

impl<'a> Draft<'a> {
    pub fn new(route: Route, vehicle: &Vehicle, roads: &'a Ways) -> Self {
        let is_call = |&index: &usize| match route.stops[index].kind {
            StopKind::End => vehicle.end.is_some(),
            kind => !kind.is_pause(),
        };
        let calls = (0..route.stops.len()).filter(is_call).collect_vec();
        Self { ways: roads.between(&route, &calls), route, calls, roads, speed_factor: vehicle.speed_factor }
    }

    pub fn ends(&self, leg: usize) -> [&Stop; 2] {
        [leg, leg + 1].map(|call| &self.route.stops[self.calls[call]])
    }

    pub fn keeps_its_rules(&self) -> bool {
        !self.route.departure_ranges.is_empty()
    }

    /// When the vehicle is in a passage of a way that it takes for a leg. Traffic may fall anywhere, and widens it.
    pub fn during(&self, leg: usize, way: &Way, passage: &Passage) -> Window {
        let stops = &self.route.stops[self.calls[leg]..=self.calls[leg + 1]];
        let stretches = || stops.windows(2).map(|pair| Window::new(pair[0].departure, pair[1].arrival));
        let clock_after = |mut driving: Duration| {
            let within = stretches().find_map(|Window { open, close }| {
                driving -= close - open;
                (driving <= Duration::ZERO).then(|| close + driving)
            });
            within.unwrap_or_else(|| stops[stops.len() - 1].arrival + driving)
        };
        let free = |seconds: f64| Duration((seconds / self.speed_factor) as i64);
        let driving: Duration = stretches().map(|stretch| stretch.close - stretch.open).sum();
        let lost = (driving - free(self.ways[leg].seconds())).max(Duration::ZERO);
        let enters = clock_after(free(passage.margins[0]));
        let leaves = if passage.is_last {
            stops[stops.len() - 1].departure
        } else {
            clock_after(free(way.seconds() - passage.margins[1]) + lost)
        };
        Window::new(enters, leaves.max(enters))
    }

    /// Whether a way can be driven for a leg with time to spare. A street that admits stops is no short cut, though.
    pub fn is_clear(&self, leg: usize, way: &Way, is_short_cut: bool) -> bool {
        way.passages.iter().filter(|passage| is_short_cut || !passage.admits_stops).all(|passage| {
            let Window { open, close } = self.during(leg, way, passage);
            self.roads.routing.network.hours(passage.closure).is_open(Window::new(open, close + MARGIN))
        })
    }

    /// When a leg passes a street while it is open, if it does. A driver who would wait at the door may wait at the
    /// barrier instead, unless the leg begins inside it.
    pub fn passes(&self, leg: usize, passage: &Passage) -> Option<Window> {
        let (way, [_, to]) = (&self.ways[leg], self.ends(leg));
        let at_once = self.during(leg, way, passage);
        let [enters, leaves] = [way.seconds() - passage.margins[0], passage.margins[1]]
            .map(|seconds| to.start - Duration((seconds / self.speed_factor) as i64));
        let after_waiting = (to.start > to.arrival && passage.follows_waiting_place)
            .then(|| Window::new(enters, if passage.is_last { to.departure } else { leaves }));
        [at_once]
            .into_iter()
            .chain(after_waiting)
            .find(|&times| self.roads.routing.network.hours(passage.closure).is_open(times))
    }

    /// Whether a street shuts while the vehicle would wait in it.
    pub fn waits_inside(&self, leg: usize) -> bool {
        let [_, to] = self.ends(leg);
        to.start > to.arrival
            && self.shut(leg).any(|passage| passage.is_last && !passage.follows_waiting_place)
    }

    /// What a leg meets while it is shut.
    pub fn shut(&self, leg: usize) -> impl Iterator<Item = &Passage> {
        self.ways[leg]
            .passages
            .iter()
            .filter(move |passage| !passage.admits_stops && self.passes(leg, passage).is_none())
    }
}
