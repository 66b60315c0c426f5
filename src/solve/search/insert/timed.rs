//! Finds the positions worth trying in a route with windows, by its lanes.

use std::ops::Range;

use super::quotes::Stretch;
use super::{CandidateRoute, Inserter};
use crate::model::{Cost, Duration};
use crate::schedule::{Label, Lanes};

/// The share by which a quote may be off, having been rounded.
const ROUNDING: f32 = 1e-5;

impl Inserter {
    #[inline(always)]
    pub(super) fn scan_lanes(&mut self, candidate: &CandidateRoute, floor: Cost, lanes: &Lanes) -> bool {
        let (&CandidateRoute { route, shift, penalty, tolerance, .. }, site) = (candidate, self.visit.site);
        let hull = shift.hull(&[self.visit]);
        if hull.earliest == Duration::NEVER {
            return true;
        }
        self.quotes.ask(candidate, lanes, &Stretch { first: site, last: site, timing: hull.into() });
        let task_pay = shift.rates.per_task * shift.sites[site].service.0;
        let mut floor = floor + task_pay;
        if self.quotes.least >= self.to_beat(floor) {
            return true;
        }
        // Where the load rises along the route, some positions have room and others do not.
        if let Some(overload) =
            route.overload_with(shift, &self.visit).filter(|_| candidate.driver == candidate.slot)
        {
            let tolerated = |after| Some(overload(after)).filter(|&overload| overload <= tolerance.load);
            self.quotes.add(|after| tolerated(after).map(|overload| penalty.on_load(overload)));
            floor = candidate.floor() + task_pay;
        }
        self.try_quotes(floor, |inserter, after| {
            let (here, next) = (route.nodes[after].site, route.nodes[after + 1].site);
            inserter.try_position(candidate, after, shift.guess_detour(here, [site; 2], next))
        })
    }

    /// Tries the quoted positions, the cheapest first, for as long as they could win and `try_at` says to go on.
    #[inline(always)]
    pub(super) fn try_quotes(
        &mut self,
        floor: Cost,
        mut try_at: impl FnMut(&mut Self, usize) -> bool,
    ) -> bool {
        while self.quotes.least < self.to_beat(floor) {
            let (after, least) = (self.quotes.take_least(), self.quotes.least);
            if !try_at(self, after) {
                return false;
            }
            if least + least.abs() * ROUNDING >= self.to_beat(floor) {
                break;
            }
            self.quotes.find_least();
        }
        true
    }

    #[inline(always)]
    fn to_beat(&self, floor: Cost) -> f32 {
        (self.best.added - floor).0 as f32
    }
}

/// The positions that are neither too late for a visit, nor too early for the rest of the route.
#[inline(always)]
pub(super) fn timely_positions(candidate: &CandidateRoute, visit: Label) -> Range<usize> {
    let count = candidate.route.nodes.len() - 1;
    let Some(rows) = candidate.route.lanes(candidate.shift).map(Lanes::rows) else { return 0..count };
    let end = rows.before.earliest_end[..count].partition_point(|&ends| i64::from(ends) <= visit.latest.0);
    rows.after.latest[..count].partition_point(|&latest| i64::from(latest) < visit.earliest_end().0)..end
}
