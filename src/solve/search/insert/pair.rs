//! Prices a collection and its delivery at every two positions of a route. Only those that are cheap enough, in time
//! by the hulls of their windows, and within the first capacity go to the evaluator.

use smallvec::{SmallVec, smallvec};

use super::timed::timely_positions;
use super::{CandidateRoute, Inserter, NOWHERE};
use crate::model::{Cost, Duration, Edge, Legs, Load, Site};
use crate::schedule::{Label, Lanes, Node, Splice};

/// The leg after one position of a route, and the delivery within it.
#[derive(Clone, Copy, Default)]
pub(super) struct Gap {
    /// The legs to the delivery and on from it.
    legs: [Edge; 2],
    /// What the delivery adds here, and the least that it does here or further on.
    added: Cost,
    least_ahead: Cost,
}

impl Inserter {
    pub(super) fn try_pair(&mut self, candidate: &CandidateRoute, target: Node) {
        let (matrix, sites) = (candidate.shift.matrix, [self.visit.site, target.site]);
        match (matrix.legs, matrix.speed_factor) {
            (Legs::Short(table), 1.0) => {
                self.rank_pairs(candidate, target, sites.map(|site| table.by_way_of(site)))
            }
            (Legs::Tabulated(table), 1.0) => {
                self.rank_pairs(candidate, target, sites.map(|site| table.by_way_of(site)))
            }
            _ => self.rank_pairs(
                candidate,
                target,
                sites.map(|site| move |from, to| candidate.shift.guess_detour(from, [site; 2], to)),
            ),
        }
    }

    /// Finds the least price, and tries that first. Usually that settles the route.
    fn rank_pairs(
        &mut self,
        candidate: &CandidateRoute,
        target: Node,
        [mut by_source, mut by_target]: [impl FnMut(Site, Site) -> [Edge; 2]; 2],
    ) {
        let (&CandidateRoute { route, shift, .. }, source) = (candidate, self.visit);
        let (nodes, rows, [collect, deliver]) = (
            &route.nodes[..],
            route.lanes(shift).map(Lanes::rows),
            [source, target].map(|node| shift.hull(&[node])),
        );

        let services = shift.sites[source.site].service + shift.sites[target.site].service;
        let floor = candidate.floor() + shift.rates.per_work * services.0;
        let leaves = |at: usize| {
            rows.as_ref().map_or(Duration::ZERO, |rows| Duration(rows.before.earliest_end[at].into()))
        };
        let due = |at: usize| {
            rows.as_ref().map_or(Duration::NEVER, |rows| Duration(rows.after.latest[at - 1].into()))
        };
        let call = |arrives: Duration, stop: Label| {
            if arrives <= stop.latest { arrives.max(stop.earliest) + stop.duration } else { Duration::NEVER }
        };
        let is_timely = |clock: Duration, at: usize, [arrive, leave]: [Edge; 2]| {
            call(clock + arrive.duration(), deliver) + leave.duration() <= due(at + 1)
        };

        let (loads, most) = (route.loads(), most_on_board(candidate, &source));
        let has_room = |at: usize| loads.get(at).is_none_or(|&load| load <= most);
        let to_beat = |inserter: &Self| (inserter.best.added - floor).min(Cost::OUT_OF_REACH);

        // Most routes have no place for the collection.
        let (mut firsts, bar) = (timely_positions(candidate, collect), to_beat(self));
        let mut could_collect = |at: usize| {
            let [arrive, leave] = by_source(nodes[at].site, nodes[at + 1].site);
            shift.price(arrive) + shift.price(leave) - shift.price(nodes[at].onward) < bar
                && call(leaves(at) + arrive.duration(), collect) + leave.duration() <= due(at + 1)
                && has_room(at)
        };
        let Some(earliest) = firsts.clone().find(|&at| could_collect(at)) else { return };
        let seconds = earliest..timely_positions(candidate, deliver).end.max(earliest);
        firsts = earliest..firsts.end.min(seconds.end);

        let (mut gaps, mut least_ahead) = (std::mem::take(&mut self.gaps), NOWHERE);
        gaps.resize(gaps.len().max(nodes.len()), Gap::default());
        for at in seconds.clone().rev() {
            let legs = by_target(nodes[at].site, nodes[at + 1].site);
            let added = shift.price(legs[0]) + shift.price(legs[1]) - shift.price(nodes[at].onward);
            let added = if is_timely(leaves(at), at, legs) { added } else { NOWHERE };
            least_ahead = least_ahead.min(added);
            gaps[at] = Gap { legs, added, least_ahead };
        }
        let direct = shift.edge(source.site, target.site);
        // Calls `found` with each pair of positions that adds less than it last returned.
        let mut each_pair = |mut to_beat: Cost, found: &mut dyn FnMut(Cost, [usize; 2]) -> Cost| {
            for first in firsts.clone().filter(|&at| has_room(at)) {
                let [arrive, leave] = by_source(nodes[first].site, nodes[first + 1].site);
                let (collected, there) = (
                    call(leaves(first) + arrive.duration(), collect),
                    shift.price(arrive) - shift.price(nodes[first].onward),
                );
                let (legs, apart) = ([direct, gaps[first].legs[1]], there + shift.price(leave));
                let together = there + shift.price(legs[0]) + shift.price(legs[1]);
                if together < to_beat && is_timely(collected, first, legs) {
                    to_beat = found(together, [first, first]);
                }
                let mut arrives = collected + leave.duration();
                for second in first + 1..seconds.end {
                    let Gap { legs, added, least_ahead } = gaps[second];
                    if apart + least_ahead >= to_beat || arrives > due(second) || !has_room(second) {
                        break;
                    }
                    let clock = call(arrives, shift.hull(&nodes[second..=second]));
                    if apart + added < to_beat && is_timely(clock, second, legs) {
                        to_beat = found(apart + added, [first, second]);
                    }
                    arrives = clock + nodes[second].onward.duration();
                }
            }
        };
        let mut cheapest = None;
        each_pair(to_beat(self), &mut |added, positions| cheapest.insert((added, positions)).0);
        if let Some((least, tried)) = cheapest {
            self.try_positions(candidate, target, tried);
            if least < to_beat(self) {
                each_pair(to_beat(self), &mut |_, positions| {
                    if positions != tried {
                        self.try_positions(candidate, target, positions);
                    }
                    to_beat(self)
                });
            }
        }
        self.gaps = gaps;
    }

    fn try_positions(&mut self, candidate: &CandidateRoute, target: Node, [first, second]: [usize; 2]) {
        let (&CandidateRoute { route, shift, .. }, source) = (candidate, self.visit);
        let mut inserted: SmallVec<[Node; 32]> = smallvec![source];
        inserted.extend_from_slice(&route.nodes[first + 1..=second]);
        inserted.push(Node { onward: shift.edge(target.site, route.nodes[second + 1].site), ..target });
        for at in [0, second - first] {
            inserted[at].onward = shift.edge(inserted[at].site, inserted[at + 1].site);
        }
        let arrive = shift.matrix.edge_into(route.nodes[first].site, source.site);
        self.consider(
            candidate,
            Splice { after: first, resume: second + 1, arrive, inserted: &inserted },
            |inserter| inserter.scripted(smallvec![(first, source), (second + 1, target)]),
        );
    }
}

/// The most that may already be on board wherever a shipment's goods are.
fn most_on_board(&CandidateRoute { route, shift, tolerance, .. }: &CandidateRoute, source: &Node) -> Load {
    let flow = if route.loads().is_empty() { Default::default() } else { shift.cargo.flow(source, 0) };
    shift.capacity + tolerance.load - (flow.change + flow.from_depot - flow.to_depot).max(Load::ZERO)
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use crate::model::random::{Town, town};
    use crate::model::*;
    use crate::schedule::{Evaluator, Node};
    use crate::solve::Start;
    use crate::solve::search::data::SearchData;
    use crate::solve::search::insert::Scope;
    use crate::solve::search::ruin::remove_groups;
    use crate::solve::search::solution::Solution;
    use crate::solve::search::subproblem::Subproblem;
    use crate::solve::search::worker::Worker;

    fn cheapest_by_trying_all(solution: &mut Solution, pair: &[Site]) -> Option<Cost> {
        let ([source, target], mut costs) = ([0, 1].map(|at| Node::visit(pair[at], Day(0))), Vec::new());
        for slot in solution.data.slots.indices() {
            let gaps = 0..solution.routes[slot].nodes.len() - 1;
            for (first, second) in iproduct!(gaps.clone(), gaps).filter(|(first, second)| first <= second) {
                solution.insert(slot, &[(first, source), (second + 1, target)]);
                costs.extend(solution.is_allowed().then_some(solution.cost));
                solution.roll_back(&pair[..1]);
            }
        }
        costs.into_iter().min()
    }

    #[test]
    fn a_shipment_goes_to_the_cheapest_of_all_pairs_of_positions() {
        let (mut placed, mut refused) = (0, 0);
        for seed in 0..64 {
            let (mut problem, has) = (town(seed, 36, Town::Shipments), |bit: u32| seed >> bit & 1 == 1);
            problem.vehicles.truncate(3);
            for vehicle in &mut problem.vehicles {
                vehicle.capacity[0] = Some(Load::ONE * if has(0) { 12 } else { 40 });
                vehicle.rates.per_work = Cost::from(if has(1) { 0.01 } else { 0.0 });
            }
            for (id, customer) in problem.customers.iter_mut_enumerated() {
                customer.windows.retain(|_| !has(2) || id.index() % 3 == 0);
                customer.max_ride = customer.from.filter(|_| has(3)).map(|_| Duration::MINUTE * 150);
                customer.pickup[0] = Load::ONE * i64::from(has(4) && id.index() % 5 == 0);
            }
            let subproblem = Subproblem::new(
                &Evaluator::new(Instance::without_roads(problem).unwrap()),
                &Default::default(),
            );
            let data = SearchData::new(&subproblem, &Start::default());
            let mut worker = Worker::new(&data, seed);
            worker.fill(|| Scope::Thorough);
            for pair in data.clients.iter().map(|client| &client.group).filter(|group| group.len() == 2) {
                let solution = &mut worker.solution;
                remove_groups(solution, &pair[..1]);
                solution.commit();
                let cheapest = cheapest_by_trying_all(solution, pair);
                let is_placed = worker.inserter.insert(solution, pair[0], Scope::Thorough, None);
                solution.commit();
                assert_eq!(is_placed.then_some(solution.cost), cheapest, "seed {seed}, {pair:?}");
                *(if is_placed { &mut placed } else { &mut refused }) += 1;
            }
        }
        assert!(placed > 500 && refused > 20, "{placed} and {refused}");
    }
}
