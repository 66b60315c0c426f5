//! One route, with what is needed to price a change to it in constant time.

mod refresh;

use super::Excess;
use crate::model::{Cost, Day, Duration, Load, Tour};
use crate::schedule::Scheduler;
use crate::solve::search::setup::{Hop, Kind, NodeId, Setup};
use crate::solve::search::timing::Timing;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Stop {
    pub node: NodeId,
    /// The day that the visit counts for.
    pub day: Day,
    /// The leg to the next stop.
    pub onward: Hop,
}

impl Stop {
    pub fn new(node: NodeId, day: Day) -> Self {
        Self { node, day, onward: Hop::default() }
    }
}

/// Totals over a route's stops and legs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sums {
    pub length: i64,
    pub drive: i64,
    pub service: Duration,
    /// From the depot, and in all, in the first measure.
    pub demand: Load,
    pub handled: Load,
    pub visits: usize,
}

impl Sums {
    #[inline]
    pub fn add_leg(&mut self, leg: Hop, times: i64) {
        self.length += times * i64::from(leg.length);
        self.drive += times * i64::from(leg.drive);
    }

    #[inline]
    pub fn add_node(&mut self, setup: &Setup, node: NodeId, times: i64) {
        if let Some(visit) = setup.visit(node) {
            self.service += visit.service * times;
            self.demand += visit.demand * times;
            self.handled += visit.handled * times;
            self.visits = self.visits.wrapping_add_signed(times as isize);
        }
    }

    /// The part of the cost that follows from the sums alone.
    #[inline]
    pub fn plain_cost(&self, kind: &Kind) -> Cost {
        kind.rates.fixed + kind.price(self.length, self.drive) + kind.rates.per_work * self.service.0
    }

    /// The rest of the cost, never negative: paid waiting, nights, and the charge for imbalance.
    #[inline]
    pub fn surcharge(&self, setup: &Setup, kind: &Kind, work: Duration, nights: u8) -> Cost {
        let idle = (work.0 - self.drive - self.service.0).max(0);
        kind.rates.per_work * idle
            + (kind.rates.fixed + kind.rates.per_night) * nights.into()
            + setup.leveller.map_or(Cost::ZERO, |leveller| leveller.charge(work, self.visits, self.handled))
    }
}

/// The load in one measure on leaving a stop, and the most on its trip up to and from there.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Loading {
    pub on_board: Load,
    pub peak_before: Load,
    pub peak_after: Load,
}

#[derive(Default)]
pub(crate) struct Scratch {
    scheduler: Scheduler,
    tour: Tour,
}

#[derive(Default)]
pub(crate) struct Route<T> {
    /// From the start to the end. A depot in between is a reload.
    pub stops: Vec<Stop>,
    /// The timing up to and including each stop, and from each stop on.
    pub before: Vec<T>,
    pub after: Vec<T>,
    /// When the goods for each stop's trip are ready, if the problem has such times.
    pub released: Vec<Duration>,
    /// By measure, then by stop, if the problem needs a load profile. Otherwise one for each measure
    /// after the first.
    pub loading: Vec<Loading>,
    pub sums: Sums,
    pub cost: Cost,
    pub surcharge: Cost,
    pub nights: u8,
    pub excess: Excess,
    /// Every rule that a fine cannot excuse.
    pub keeps_rules: bool,
}

impl<T: Timing> Route<T> {
    /// Like `clone_from`, which a derived `Clone` would not do without allocating.
    #[inline]
    pub fn copy(&mut self, other: &Self) {
        self.stops.clone_from(&other.stops);
        if T::MATTERS {
            self.before.clone_from(&other.before);
            self.after.clone_from(&other.after);
        }
        if !(self.released.is_empty()
            && other.released.is_empty()
            && self.loading.is_empty()
            && other.loading.is_empty())
        {
            self.released.clone_from(&other.released);
            self.loading.clone_from(&other.loading);
        }
        (self.sums, self.cost, self.surcharge) = (other.sums, other.cost, other.surcharge);
        (self.nights, self.excess, self.keeps_rules) = (other.nights, other.excess, other.keeps_rules);
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.stops.len() <= 2
    }

    #[inline]
    pub fn is_feasible(&self) -> bool {
        self.keeps_rules && self.excess == Excess::NONE
    }

    /// The stops between the start and the end.
    #[inline]
    pub fn calls(&self) -> &[Stop] {
        &self.stops[1..self.stops.len() - 1]
    }

    pub fn trips(&self) -> usize {
        self.calls().len() - self.sums.visits + 1
    }

    /// Makes this the route of `kind` through `calls`. It then needs a [`Self::refresh`].
    pub fn lay(&mut self, setup: &Setup, kind: &Kind, calls: impl Iterator<Item = Stop>) {
        self.stops.clear();
        self.stops.push(Stop::new(kind.start, kind.day));
        self.stops.extend(calls.map(|stop| {
            if setup.visit(stop.node).is_some() { stop } else { Stop::new(kind.start, kind.day) }
        }));
        self.stops.push(Stop::new(kind.end, kind.day));
        self.sums = Sums::default();
        for position in 0..self.stops.len() - 1 {
            self.sums.add_node(setup, self.stops[position].node, 1);
            self.stops[position].onward = Hop::default();
            self.relink(setup, kind, position);
        }
        self.before.clear();
        self.after.clear();
    }

    /// Measures the leg after a position anew. A route that goes nowhere has no leg.
    #[inline(always)]
    fn relink(&mut self, setup: &Setup, kind: &Kind, position: usize) {
        let (from, to) = (self.stops[position].node, self.stops[position + 1].node);
        let leg = if self.is_empty() { Hop::default() } else { setup.legs[kind.legs].leg(from, to) };
        self.set_onward(position, leg);
    }

    #[inline]
    fn set_onward(&mut self, position: usize, leg: Hop) {
        self.sums.add_leg(std::mem::replace(&mut self.stops[position].onward, leg), -1);
        self.sums.add_leg(leg, 1);
    }

    /// Puts a stop after `position`. The route then needs a [`Self::refresh`].
    #[inline(always)]
    pub fn insert(&mut self, setup: &Setup, kind: &Kind, position: usize, stop: Stop) {
        let legs = &setup.legs[kind.legs];
        self.forget_timing(position + 1, position + 1);
        self.stops.insert(position + 1, Stop::new(stop.node, stop.day));
        self.sums.add_node(setup, stop.node, 1);
        self.set_onward(position, legs.leg_towards(self.stops[position].node, stop.node));
        self.set_onward(position + 1, legs.leg(stop.node, self.stops[position + 2].node));
    }

    /// Takes out the stops at `first..end`. The route then needs a [`Self::refresh`].
    #[inline]
    pub fn remove(&mut self, setup: &Setup, kind: &Kind, first: usize, end: usize) {
        self.forget_timing(first, end);
        for stop in self.stops.drain(first..end) {
            self.sums.add_node(setup, stop.node, -1);
            self.sums.add_leg(stop.onward, -1);
        }
        self.relink(setup, kind, first - 1);
    }

    /// Keeps the prefixes that end before `first` and the suffixes that begin at `end` or later.
    /// `after` is stored from the last stop backwards, so that both are simply cut short.
    #[inline]
    fn forget_timing(&mut self, first: usize, end: usize) {
        if T::MATTERS {
            self.before.truncate(first);
            self.after.truncate(self.stops.len() - end);
        }
    }

    /// The timing from the stop at `position` to the end.
    #[inline]
    pub fn onward_from(&self, position: usize) -> &T {
        &self.after[self.stops.len() - 1 - position]
    }
}
