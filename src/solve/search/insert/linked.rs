//! Prices customers that `from` ties together: a pair at every two positions, and larger groups
//! one member at a time.

use rand::RngExt;
use smallvec::{SmallVec, smallvec};

use super::scan::timely_positions;
use super::{CandidateRoute, Inserter, Place, Script};
use crate::model::{Cost, Site, StopKind};
use crate::schedule::{Node, RuleId, Splice};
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

    /// Only pairs that are cheap enough, and in time by the hulls of their windows, go to the evaluator.
    fn try_pair(&mut self, candidate: &CandidateRoute, target: Node) {
        let (&CandidateRoute { route, shift, .. }, source) = (candidate, self.visit);
        let (nodes, hulls, [collect, deliver]) =
            (&route.nodes, route.hulls(), [source, target].map(|node| shift.hull(&[node])));
        let services = shift.sites[source.site].service + shift.sites[target.site].service;
        let (floor, last) =
            (candidate.floor() + shift.rates.per_work * services.0, timely_positions(route, deliver).end);
        let mut inserted = SmallVec::<[Node; 32]>::new();
        for after in timely_positions(route, collect) {
            let arrive = shift.matrix.edge_into(nodes[after].site, source.site);
            let mut so_far =
                hulls.map_or(Some(collect), |hulls| hulls.prefixes[after].then(arrive.duration(), collect));
            let (mut added, mut previous) = (floor + shift.price(arrive), source);
            inserted.clear();
            for second in after..last {
                added -= shift.price(nodes[second].onward);
                let Some(label) = so_far.filter(|_| added < self.best.added) else { break };
                let next = nodes[second + 1];
                let (to_target, onward) =
                    (shift.matrix.edge_into(previous.site, target.site), shift.edge(target.site, next.site));
                let is_timely = || {
                    let rest = hulls.map(|hulls| hulls.suffixes[nodes.len() - 2 - second]);
                    label.then(to_target.duration(), deliver).is_some_and(|label| {
                        rest.is_none_or(|rest| label.then(onward.duration(), rest).is_some())
                    })
                };
                if added + shift.price(to_target) + shift.price(onward) < self.best.added && is_timely() {
                    inserted.extend([Node { onward: to_target, ..previous }, Node { onward, ..target }]);
                    let splice = Splice { after, resume: second + 1, arrive, inserted: &inserted };
                    self.consider(candidate, splice, |inserter| {
                        inserter.scripted(smallvec![(after, source), (second + 1, target)])
                    });
                    inserted.truncate(second - after);
                }
                previous.onward =
                    if second == after { shift.edge(source.site, next.site) } else { nodes[second].onward };
                inserted.push(previous);
                so_far = label.then(previous.onward.duration(), shift.hull(&[next]));
                (added, previous) = (added + shift.price(previous.onward), next);
            }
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
            draft.nodes[at..at + 2].iter().all(Node::is_visit) && draft.trips() < shift.vehicle.trips as usize
        };
        let reload_at = Some(self.random.random_range(0..draft.nodes.len() - 1)).filter(may_reload);
        for reload_at in std::iter::once(None).chain(reload_at.map(Some)) {
            script.extend(reload_at.map(|position| (position, shift.depot(StopKind::Reload))));
            let shape = self.scripted(script.clone());
            self.offer(Place { added, slot, driver: slot, shape }, true);
        }
    }
}
