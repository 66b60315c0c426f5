//! Prices a visit together with a new reload, which starts a trip or splits one.

use smallvec::smallvec;

use super::scan::timely_positions;
use super::{CandidateRoute, Inserter};
use crate::model::StopKind;
use crate::schedule::{Node, Splice};

impl Inserter {
    pub(super) fn try_with_reload(&mut self, candidate: &CandidateRoute) {
        let &CandidateRoute { route, shift, .. } = candidate;
        if route.is_empty() || route.trips() >= shift.most_trips() {
            return;
        }
        let (visit, reload, floor) = (self.visit, shift.depot(StopKind::Reload), candidate.floor());
        // Splitting a trip can let its first part leave earlier, which its labels do not know.
        let is_thorough = shift.has_releases && self.blinks == 0;
        let all = 0..route.nodes.len() - 1;
        let positions = if is_thorough { all } else { timely_positions(route, shift.hull(&[visit])) };
        let (out, home) = (shift.edge(reload.site, visit.site), shift.edge(visit.site, reload.site));
        for (first, second) in
            [(Node { onward: out, ..reload }, visit), (Node { onward: home, ..visit }, reload)]
        {
            let floor = floor + shift.price(first.onward);
            for after in positions.clone() {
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
    }
}
