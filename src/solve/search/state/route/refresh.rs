//! Works out a route's loads, times and cost after an edit.

use super::{Loading, Route, Scratch, Stop};
use crate::model::{Cost, Duration, Load, Tour};
use crate::schedule::{Label, reload_labels, start_labels};
use crate::solve::search::setup::{Kind, NO_WAY, Setup};
use crate::solve::search::state::{Excess, World};
use crate::solve::search::timing::Timing;

impl<T: Timing> Route<T> {
    /// Brings loads, times, cost and feasibility up to date after an edit.
    #[inline(always)]
    pub fn refresh(&mut self, world: &World<T>, kind: usize, most_nights: u8, scratch: &mut Scratch) {
        let (index, kind) = (kind, &world.kinds[kind]);
        let carries = self.refresh_loads(world, kind, scratch);
        let work = if T::MATTERS { self.refresh_times(world, index) } else { Some(Duration::ZERO) };
        self.excess.time = kind.shift.overtime(work.unwrap_or_default());
        let mut timing = work.map(|work| (work, 0));
        if self.is_empty() {
            self.excess = Excess::NONE;
            (self.cost, self.surcharge, self.nights, self.keeps_rules) = (Cost::ZERO, Cost::ZERO, 0, true);
            return;
        }
        let is_joined =
            self.sums.length < NO_WAY.into() || self.stops.iter().all(|stop| stop.onward.length < NO_WAY);
        let fits = carries
            && is_joined
            && self.sums.length <= kind.max_length
            && self.sums.drive <= kind.max_drive
            && self.sums.visits <= kind.max_stops;
        if kind.is_simulated && fits && timing.is_some() && self.excess == Excess::NONE {
            self.write_tour(world, kind, &mut scratch.tour);
            timing = scratch
                .scheduler
                .best(world.instance, &scratch.tour, most_nights)
                .map(|totals| (totals.work, totals.nights));
        }
        let (work, nights) = timing.unwrap_or_default();
        self.surcharge = self.sums.surcharge(world, kind, work, nights);
        self.cost = self.sums.plain_cost(kind) + self.surcharge;
        (self.nights, self.keeps_rules) = (nights, fits && timing.is_some());
    }

    fn write_tour(&self, setup: &Setup, kind: &Kind, tour: &mut Tour) {
        (tour.vehicle, tour.day) = (kind.example, kind.day);
        tour.calls.clear();
        tour.calls.extend(self.calls().iter().map(|stop| setup.call(stop.node, stop.day)));
    }

    #[inline]
    fn refresh_loads(&mut self, setup: &Setup, kind: &Kind, scratch: &mut Scratch) -> bool {
        if setup.needs.load_profile {
            return self.refresh_load_profile(setup, kind, scratch)
                && self.trips() <= kind.vehicle.trips as usize;
        }
        self.excess.load = kind.overload(self.sums.demand);
        let mut fits = true;
        self.loading.clear();
        for measure in 1..kind.capacity.len() {
            let on_board = self
                .calls()
                .iter()
                .map(|stop| setup.cargo.flow(setup.node(stop.node).customer, measure).from_depot)
                .sum();
            self.loading.push(Loading { on_board, ..Loading::default() });
            fits &= on_board <= kind.capacity[measure];
        }
        fits
    }

    fn refresh_load_profile(&mut self, setup: &Setup, kind: &Kind, scratch: &mut Scratch) -> bool {
        self.write_tour(setup, kind, &mut scratch.tour);
        self.loading.clear();
        let begins_trip = |stop: &Stop| setup.visit(stop.node).is_none();
        let mut fits = true;
        self.excess.load = Load::ZERO;
        for (measure, &capacity) in kind.capacity.iter().enumerate() {
            let first = self.loading.len();
            setup.cargo.on_board(&scratch.tour.calls, measure, |on_board| {
                self.loading.push(Loading { on_board, ..Loading::default() })
            });
            let (loading, mut peak) = (&mut self.loading[first..], Load::ZERO);
            for (here, stop) in loading.iter_mut().zip(&self.stops) {
                peak = if begins_trip(stop) { here.on_board } else { peak.max(here.on_board) };
                here.peak_before = peak;
                fits &= measure == 0 || peak <= capacity;
            }
            for (here, next) in loading.iter_mut().zip(&self.stops[1..]).rev() {
                if measure == 0 && begins_trip(next) {
                    self.excess.load += kind.overload(here.peak_before);
                }
                peak = if begins_trip(next) { here.on_board } else { peak.max(here.on_board) };
                here.peak_after = peak;
            }
        }
        fits
    }

    /// The loading on leaving `position`, if the problem needs a load profile.
    #[inline]
    pub fn loading_at(&self, position: usize, measure: usize) -> Loading {
        self.loading[measure * (self.stops.len() - 1) + position]
    }

    fn refresh_times(&mut self, world: &World<T>, index: usize) -> Option<Duration> {
        if world.needs.ready_times {
            self.refresh_releases(world);
        }
        let Self { stops, before, after, released, .. } = self;
        let (kind, last) = (&world.kinds[index], stops.len() - 1);
        let visits = world.clocks.visits_on(kind.day);
        let ready = |position: usize| released.get(position).copied().unwrap_or_default();
        let at_depot = |position: usize| match position {
            0 => world.start_after(index, ready(0)),
            _ if position == last => world.clocks.ends[index].clone(),
            _ => world.reload_after(kind, ready(position)),
        };
        let drive = |position: usize| Duration(stops[position].onward.drive.into());
        if before.is_empty() {
            before.push(at_depot(0));
        }
        for position in before.len()..=last {
            let join = |stop: &T| before[position - 1].then(drive(position - 1), stop, &kind.shift);
            before.push(
                visits.get(stops[position].node as usize).map_or_else(|| join(&at_depot(position)), join),
            );
        }
        if after.is_empty() {
            after.push(at_depot(last));
        }
        // Nothing is ever put before the start, so its suffix is not needed.
        for position in (1..=last - after.len()).rev() {
            let join = |stop: &T| stop.then(drive(position), &after[last - position - 1], &kind.shift);
            after.push(
                visits.get(stops[position].node as usize).map_or_else(|| join(&at_depot(position)), join),
            );
        }
        before[last].work()
    }

    /// An edit can change when its whole trip leaves, so no timing is kept.
    fn refresh_releases(&mut self, setup: &Setup) {
        self.before.clear();
        self.after.clear();
        self.released.clear();
        for trip in self.stops.chunk_by(|_, next| setup.visit(next.node).is_some()) {
            let ready = trip[1..].iter().map(|stop| setup.node(stop.node).ready).max().unwrap_or_default();
            self.released.extend(trip.iter().map(|_| ready));
        }
    }
}

impl<T: Timing> World<'_, T> {
    /// Leaving the depot with goods that are ready at `ready`.
    pub fn start_after(&self, index: usize, ready: Duration) -> T {
        let kind = &self.kinds[index];
        if ready <= kind.span.open {
            return self.clocks.starts[index].clone();
        }
        let in_time =
            start_labels(self.problem, kind.vehicle, kind.day).filter(|label| ready <= label.latest);
        T::start(in_time.map(|label| Label { earliest: label.earliest.max(ready), ..label }), &kind.shift)
    }

    pub fn reload_after(&self, kind: &Kind, ready: Duration) -> T {
        T::stop(reload_labels(self.problem, kind.vehicle, ready, kind.span))
    }
}
