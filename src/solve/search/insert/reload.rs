//! Prices a visit together with a new reload, which starts a trip or splits one.

use smallvec::smallvec;

use super::scan::timely_positions;
use super::{CandidateRoute, Inserter};
use crate::model::{Cost, StopKind};

impl Inserter {
    pub(super) fn try_with_reload(&mut self, candidate: &CandidateRoute) {
        let &CandidateRoute { route, shift, .. } = candidate;
        if route.is_empty() || route.trips() >= shift.vehicle.trips as usize {
            return;
        }
        let (visit, reload, floor) = (self.visit, shift.depot(StopKind::Reload), candidate.floor());
        // Splitting a trip can let its first part leave earlier, which its labels do not know.
        let is_thorough = shift.has_releases && self.blinks == 0;
        let all = 0..route.nodes.len() - 1;
        let positions = if is_thorough { all } else { timely_positions(route, shift.hull(&[visit])) };
        for after in positions {
            let (here, next) = (route.nodes[after], route.nodes[after + 1]);
            for (mut inserted, beside) in [([reload, visit], here), ([visit, reload], next)] {
                let splice = shift.splice(route, [after, after + 1], &mut inserted);
                let [first, second] = [splice.inserted[0], splice.inserted[1]];
                let way: Cost = [splice.arrive, first.onward, second.onward]
                    .map(|edge| shift.price(edge))
                    .into_iter()
                    .sum();
                if beside.is_visit() && floor + way - shift.price(here.onward) < self.best.added {
                    self.consider(candidate, splice, |inserter| {
                        inserter.scripted(smallvec![(after, first), (after + 1, second)])
                    });
                }
            }
        }
    }
}
