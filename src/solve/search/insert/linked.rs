//! Prices customers that `from` ties together: larger groups than a pair go in one member at a time.

use rand::RngExt;

use super::{CandidateRoute, Inserter, Place, Script};
use crate::model::{Cost, Site, StopKind};
use crate::schedule::{Node, RuleId};
use crate::solve::search::solution::Solution;
use crate::solve::search::vehicle_type::SlotId;

impl Inserter {
    pub(super) fn try_linked(&mut self, solution: &Solution, slot: SlotId, members: &[Site]) {
        let candidate = &CandidateRoute::new(solution, slot, slot);
        if let &[_, target] = members {
            self.try_pair(candidate, Node { site: target, ..self.visit });
        }
        if members.len() > 2 || candidate.shift.vehicle.trips > 1 {
            self.try_one_by_one(candidate, members, false);
            self.try_one_by_one(candidate, members, true);
        }
    }

    /// Puts each member at its cheapest position after its source, or `at_random` at any. Loads are only
    /// known once all are in, so the result goes on the shortlist.
    fn try_one_by_one(&mut self, candidate: &CandidateRoute, members: &[Site], at_random: bool) {
        let &CandidateRoute { route, slot, .. } = candidate;
        let unknown = [RuleId::LoadProfile, RuleId::DrivingHours, RuleId::Nights].map(RuleId::bit);
        let (shift, mut script) =
            (&candidate.shift.clone().without(unknown.into_iter().sum()), Script::new());
        self.draft.copy(route);
        for &site in members {
            let visit = Node { site, ..self.visit };
            let (draft, source) =
                (&self.draft, shift.customer(visit.site).from.map(|from| shift.problem.site_of(from)));
            let is_source = |node: &Node| Some(node.site) == source && node.day == visit.day;
            let first = script
                .iter()
                .rfind(|(_, node)| is_source(node))
                .and_then(|&(after, _)| {
                    draft.nodes[after + 1..].iter().position(is_source).map(|at| after + 1 + at)
                })
                .unwrap_or(0);
            let priced = (first..draft.nodes.len() - 1).filter_map(|after| {
                let verdict = draft.with(shift, after, visit, candidate.tolerance).ok()?;
                Some((if at_random { Cost(self.random.random::<u32>().into()) } else { verdict.cost }, after))
            });
            let Some((_, position)) = priced.min() else { return };
            script.push((position, visit));
            self.draft.insert(shift, position, visit);
            self.draft.refresh(shift, 0);
        }
        let (draft, added) = (&self.draft, shift.least_cost(&self.draft.verdict.totals) - candidate.charge);
        let may_reload = |&at: &usize| {
            draft.nodes[at..at + 2].iter().all(Node::is_visit) && draft.trips() < shift.most_trips()
        };
        let reload_at = Some(self.random.random_range(0..draft.nodes.len() - 1)).filter(may_reload);
        for reload_at in std::iter::once(None).chain(reload_at.map(Some)) {
            script.extend(reload_at.map(|position| (position, shift.depot(StopKind::Reload))));
            let shape = self.scripted(script.clone());
            self.offer(Place { added, slot, driver: slot, shape }, true);
        }
    }
}
