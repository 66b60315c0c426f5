//! A timed route with the way of each leg, and when it is in the streets that have hours.

use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;

use super::street_hours::MARGIN;
use super::ways::Ways;
use crate::model::{Duration, Route, Stop, StopKind, Vehicle, Window};
use crate::roads::{Passage, WaitingPlace, Way};

pub(super) struct Draft<'a> {
    pub route: Route,
    /// The positions of the legs' ends among its stops. An open end is no leg away, and is left out.
    pub calls: Vec<usize>,
    pub ways: Vec<Arc<Way>>,
    roads: &'a Ways,
    speed_factor: f64,
}

/// Outside a street, for it to open.
#[derive(Clone, Copy)]
pub(super) struct Wait {
    pub place: WaitingPlace,
    /// How much later than planned the next stop begins, if a pause leaves too little time to drive on to it. It is
    /// within that stop's slack.
    pub delay: Duration,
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

        let driving: Duration = stretches().map(|stretch| stretch.close - stretch.open).sum();
        let lost = (driving - self.free(self.ways[leg].seconds())).max(Duration::ZERO);
        let enters = clock_after(self.free(passage.margins[0]));
        let leaves = if passage.is_last {
            stops[stops.len() - 1].departure
        } else {
            clock_after(self.free(way.seconds() - passage.margins[1]) + lost)
        };
        Window::new(enters, leaves.max(enters))
    }

    /// Whether a way can be driven for a leg with time to spare. A street that admits stops is no short cut, though.
    pub fn is_clear(&self, leg: usize, way: &Way, is_short_cut: bool) -> bool {
        way.passages.iter().filter(|passage| is_short_cut || !passage.admits_stops).all(|passage| {
            let Window { open, close } = self.during(leg, way, passage);
            self.is_open(passage, Window::new(open, close + MARGIN))
        })
    }

    /// When a leg passes a street while it is open, if it does.
    pub fn passes(&self, leg: usize, passage: &Passage) -> Option<Window> {
        let (way, [_, to]) = (&self.ways[leg], self.ends(leg));
        let after_waiting = |wait: Wait| {
            let before_start = |seconds| to.start - self.free(seconds);
            let leaves = if passage.is_last { to.departure } else { before_start(passage.margins[1]) };
            Window::new(before_start(way.seconds() - passage.margins[0]), leaves).shifted(wait.delay)
        };
        let times =
            self.wait_before(leg, passage).map_or_else(|| self.during(leg, way, passage), after_waiting);
        self.is_open(passage, times).then_some(times)
    }

    fn is_open(&self, passage: &Passage, times: Window) -> bool {
        self.roads.routing.network.hours(passage.closure).is_open(times)
    }

    fn free(&self, seconds: f64) -> Duration {
        Duration((seconds / self.speed_factor) as i64)
    }

    /// The positions of the breaks and nights on a leg.
    fn pauses(&self, leg: usize) -> Range<usize> {
        self.calls[leg] + 1..self.calls[leg + 1]
    }

    fn stands_still(&self, leg: usize) -> bool {
        let [_, to] = self.ends(leg);
        to.start > to.arrival || !self.pauses(leg).is_empty()
    }

    /// A driver who would wait or rest further on may do so before the first street that is shut.
    fn wait(&self, leg: usize) -> Option<Wait> {
        self.stands_still(leg).then_some(())?;
        let (way, [_, to]) = (&self.ways[leg], self.ends(leg));
        let is_shut = |met: &&Passage| !met.admits_stops && !self.is_open(met, self.during(leg, way, met));
        let place = way.passages.iter().find(is_shut)?.waiting_place?;
        let arrives = |pause: usize| self.route.stops[pause].departure + self.free(place.left);
        let delay = self.pauses(leg).last().map_or(to.start, arrives).max(to.start) - to.start;
        (delay <= to.slack.map_or(MARGIN, |slack| slack.clamp(Duration::ZERO, MARGIN)))
            .then_some(Wait { place, delay })
    }

    pub fn wait_before(&self, leg: usize, passage: &Passage) -> Option<Wait> {
        self.wait(leg).filter(|wait| passage.waiting_place.is_some_and(|own| own.left <= wait.place.left))
    }

    /// Whether a street shuts while the vehicle would wait or rest in it, not having left it since the last stop.
    pub fn waits_inside(&self, leg: usize) -> bool {
        self.stands_still(leg)
            && self.shut(leg).any(|passage| passage.is_last && passage.waiting_place.is_none())
    }

    /// Those of a leg's pauses that its times alone would put beyond a waiting place.
    pub fn pauses_beyond(&self, leg: usize, place: WaitingPlace) -> impl Iterator<Item = usize> {
        let (stops, mut left) = (&self.route.stops, Duration::ZERO);
        self.pauses(leg).rev().take_while(move |&pause| {
            left += stops[pause + 1].arrival - stops[pause].departure;
            left < self.free(place.left)
        })
    }

    /// What a leg meets while it is shut.
    pub fn shut(&self, leg: usize) -> impl Iterator<Item = &Passage> {
        self.ways[leg]
            .passages
            .iter()
            .filter(move |passage| !passage.admits_stops && self.passes(leg, passage).is_none())
    }
}
