//! Prices a visit together with a new reload, which starts a trip or splits one.

use rand::RngExt;
use smallvec::smallvec;

use super::quotes::Stretch;
use super::{CandidateRoute, Inserter, Scope};
use crate::model::{Cost, Duration, StopKind};
use crate::schedule::{Node, Splice, Warped};
use crate::solve::search::solution::Solution;
use crate::solve::search::vehicle_type::SlotId;

impl Inserter {
    /// A route that has not changed seldom has time for another trip.
    pub(super) fn tries_new_trip(&mut self, solution: &Solution, slot: SlotId, scope: Scope) -> bool {
        let (data, route) = (solution.data, &solution.routes[slot]);
        !route.is_empty()
            && route.trips() < data.shift_of(slot).most_trips()
            && (scope != Scope::Near
                || solution.is_touched[slot]
                || self.random.random_bool(data.parameters.new_trip_rate))
    }

    pub(super) fn try_with_reload(&mut self, candidate: &CandidateRoute) {
        let &CandidateRoute { route, shift, .. } = candidate;
        let (visit, reload, floor) = (self.visit, shift.depot(StopKind::Reload), candidate.floor());
        // Splitting a trip can let its first part leave earlier, which its lanes do not know.
        let is_thorough = shift.has_releases && self.blinks == 0;
        let (out, home) = (shift.edge(reload.site, visit.site), shift.edge(visit.site, reload.site));
        for pair @ [first, second] in
            [[Node { onward: out, ..reload }, visit], [Node { onward: home, ..visit }, reload]]
        {
            let floor = floor + shift.price(first.onward);
            let Some(lanes) = route.lanes(shift).filter(|_| !is_thorough) else {
                (0..route.nodes.len() - 1).for_each(|after| self.try_trip(candidate, floor, pair, after));
                continue;
            };
            let [there, here] = [shift.hull(&pair), shift.hull(&pair[1..])];
            if there.earliest.max(here.earliest) == Duration::NEVER || first.onward.leg().is_none() {
                continue;
            }
            let timing = Warped::from(there).then(first.onward.duration(), here.into());
            self.quotes.ask(candidate, lanes, &Stretch { first: first.site, last: second.site, timing });
            // The quotes have the work on the leg between the two.
            let least = floor - shift.rates.per_work * first.onward.duration().0;
            self.try_quotes(least, |inserter, after| {
                inserter.try_trip(candidate, floor, pair, after);
                true
            });
        }
    }

    fn try_trip(
        &mut self,
        candidate: &CandidateRoute,
        floor: Cost,
        [first, second]: [Node; 2],
        after: usize,
    ) {
        let &CandidateRoute { route, shift, .. } = candidate;
        let (here, next) = (&route.nodes[after], &route.nodes[after + 1]);
        let arrive = shift.matrix.edge_into(here.site, first.site);
        let second = Node { onward: shift.edge(second.site, next.site), ..second };
        let detour = shift.price(arrive) + shift.price(second.onward) - shift.price(here.onward);
        if floor + detour < self.best.added && if first.is_visit() { next } else { here }.is_visit() {
            let splice = Splice { after, resume: after + 1, arrive, inserted: &[first, second] };
            self.consider(candidate, splice, |inserter| {
                inserter.scripted(smallvec![(after, first), (after + 1, second)])
            });
        }
    }
}
