//! Swaps the ends of two routes, or turns part of one round. Removing a dozen customers cannot make
//! such a change, and on long routes it is often the one that is needed. The ruin that follows mends
//! the joints, so the change need not quite keep the rules.

use rand::RngExt;
use smallvec::SmallVec;

use super::solution::Solution;
use super::vehicle_type::SlotId;
use crate::model::{Cost, Day, Load, Site};
use crate::schedule::{Lanes, Node, RuleId};
use crate::solve::task::Random;

type Calls = SmallVec<[Node; 64]>;

/// Tries to link `site` to one of its neighbours for less than `tolerance`. Shipments that this would tear apart come
/// out, and their leads are added to `removed`.
pub(super) fn cross(
    solution: &mut Solution,
    random: &mut Random,
    site: Site,
    tolerance: Cost,
    removed: &mut Vec<Site>,
) {
    let (data, parameters) = (solution.data, &solution.data.parameters);
    let day = Day(random.random_range(0..data.problem.days));
    let Some(here) = Joint::at(solution, site, day) else { return };
    let neighbours = data.neighbours.of(site);
    (0..parameters.cross_tries.min(neighbours.len())).any(|_| {
        let neighbour = neighbours[random.random_range(0..neighbours.len().min(parameters.cross_neighbours))];
        let Some(there) = Joint::at(solution, neighbour, day) else { return false };
        let may_turn = [here, there]
            .iter()
            .map(|joint| &solution.routes[joint.slot])
            .all(|route| !route.is_subject_to(RuleId::Windows) && !route.is_subject_to(RuleId::Shipments));
        if here.slot == there.slot {
            may_turn && turn_round(solution, here, there.position, tolerance)
        } else if may_turn && random.random() {
            join_heads(solution, here, there, tolerance)
        } else if data.shift_of(here.slot).vehicle.trips > 1 && random.random() {
            swap_tails(
                solution,
                here.at_depot(solution, random),
                there.at_depot(solution, random),
                tolerance,
                removed,
            )
        } else {
            swap_tails(solution, here, Joint { position: there.position - 1, ..there }, tolerance, removed)
        }
    });
}

/// The leg after a position of a route.
#[derive(Clone, Copy)]
struct Joint {
    slot: SlotId,
    position: usize,
}

impl Joint {
    /// `None` unless the route can be cut anywhere and joined to another.
    fn at(solution: &Solution, site: Site, day: Day) -> Option<Self> {
        let slot = solution.slot_of(site, day).filter(|&slot| !solution.is_barred[slot])?;
        let route = &solution.routes[slot];
        let is_tied = [RuleId::Nights, RuleId::Company, RuleId::SameVehicle]
            .into_iter()
            .any(|rule| route.is_subject_to(rule));
        let position = route.nodes.iter().position(|node| node.site == site)?;
        (!is_tied).then_some(Self { slot, position })
    }

    /// The leg that ends this trip, or the one before it.
    fn at_depot(self, solution: &Solution, random: &mut Random) -> Self {
        let (head, tail) = self.parts(solution);
        let position = if random.random() {
            self.position + tail.iter().take_while(|node| node.is_visit()).count()
        } else {
            (self.position - head.iter().rev().take_while(|node| node.is_visit()).count()).saturating_sub(1)
        };
        Self { position, ..self }
    }

    /// The calls up to the leg, and those after it.
    fn parts<'a>(self, solution: &'a Solution) -> (&'a [Node], &'a [Node]) {
        solution.routes[self.slot].calls().split_at(self.position)
    }

    /// The leads of the shipments that are on board on the leg, unless one of them has other visits too.
    fn under_way(self, solution: &Solution) -> Option<SmallVec<[Site; 8]>> {
        let (route, clients, (head, tail)) =
            (&solution.routes[self.slot], &solution.data.clients, self.parts(solution));
        let mut leads = SmallVec::new();
        for node in
            tail.iter().take_while(|_| route.is_subject_to(RuleId::Shipments)).filter(|node| node.is_visit())
        {
            let client = &clients[node.site];
            if client.lead != node.site
                && !leads.contains(&client.lead)
                && head.iter().any(|earlier| earlier.site == client.lead)
            {
                (!client.repeats && !client.may_split).then(|| leads.push(client.lead))?;
            }
        }
        Some(leads)
    }

    fn ends(self, solution: &Solution) -> [Site; 2] {
        let nodes = &solution.routes[self.slot].nodes;
        [nodes[self.position].site, nodes[self.position + 1].site]
    }
}

/// Whether replacing two legs by two others costs less than `tolerance`.
fn is_cheap(solution: &Solution, old: [Joint; 2], new: [[Site; 2]; 2], tolerance: Cost) -> bool {
    let shift = solution.data.shift_of(old[0].slot);
    let is_placed = |site: Site| site.index() < shift.problem.site_count();
    let added = |&[from, to]: &[Site; 2]| {
        if is_placed(from) { shift.price(shift.edge(from, to)) } else { Cost::ZERO }
    };
    let removed = |joint: &Joint| shift.price(solution.routes[joint.slot].nodes[joint.position].onward);
    new.iter().map(added).sum::<Cost>() - old.iter().map(removed).sum() < tolerance
}

/// Whether a slot's vehicle could nearly drive one run of calls and then another.
fn is_bearable(solution: &Solution, slot: SlotId, runs: [&[Node]; 2]) -> bool {
    let (vehicle_type, is_visit) = (solution.data.type_of(slot), |node: &&Node| node.is_visit());
    let joined_trip = runs[0].iter().rev().take_while(is_visit).chain(runs[1].iter().take_while(is_visit));
    let (count, demand) = joined_trip
        .fold((0, Load::ZERO), |(count, sum), node| (count + 1, sum + vehicle_type.shift.demand(node)));
    let mendable = Load((demand.0 as f64 * solution.data.parameters.mendable_orders) as i64 / count.max(1));
    demand <= vehicle_type.family_capacity + mendable
        && (vehicle_type.admits_everyone()
            || runs.into_iter().flatten().all(|node| vehicle_type.admits(node.site)))
}

fn swap_tails(solution: &mut Solution, a: Joint, b: Joint, tolerance: Cost, removed: &mut Vec<Site>) -> bool {
    let ([a_last, a_next], [b_last, b_next]) = (a.ends(solution), b.ends(solution));
    let is_timely = |from: Joint, to: Joint, [last, next]: [Site; 2]| {
        let shift = solution.data.shift_of(from.slot);
        let [head, tail] = [from, to].map(|joint| solution.routes[joint.slot].lanes(shift).map(Lanes::rows));
        head.zip(tail).is_none_or(|(head, tail)| {
            i64::from(head.before.earliest_end[from.position]) + shift.edge(last, next).duration().0
                <= tail.after.latest[to.position].into()
        })
    };
    let new = [[a_last, b_next], [b_last, a_next]];
    let ((a_head, a_tail), (b_head, b_tail)) = (a.parts(solution), b.parts(solution));
    let fits = is_cheap(solution, [a, b], new, tolerance)
        && (is_timely(a, b, new[0]) || is_timely(b, a, new[1]))
        && is_bearable(solution, a.slot, [a_head, b_tail])
        && is_bearable(solution, b.slot, [b_head, a_tail]);
    let torn = fits.then(|| Some([a.under_way(solution)?, b.under_way(solution)?].concat())).flatten();
    let Some(torn) = torn.filter(|torn| torn.len() <= solution.data.parameters.most_torn) else {
        return false;
    };
    let stays = |node: &&Node| {
        torn.is_empty() || !(node.is_visit() && torn.contains(&solution.data.clients[node.site].lead))
    };
    let calls: [Calls; 2] = [(a_head, b_tail), (b_head, a_tail)]
        .map(|(head, tail)| head.iter().chain(tail).filter(stays).copied().collect());
    solution.replace_both([a.slot, b.slot], [&calls[0], &calls[1]]);
    removed.extend(torn);
    true
}

/// One route drives both heads and the other both tails, which needs one of each turned round.
fn join_heads(solution: &mut Solution, a: Joint, b: Joint, tolerance: Cost) -> bool {
    let ([a_last, a_next], [b_last, b_next]) = (a.ends(solution), b.ends(solution));
    let ((a_head, a_tail), (b_head, b_tail)) = (a.parts(solution), b.parts(solution));
    let fits = is_cheap(solution, [a, b], [[a_last, b_last], [a_next, b_next]], tolerance)
        && is_bearable(solution, a.slot, [a_head, b_head])
        && is_bearable(solution, b.slot, [a_tail, b_tail]);
    if fits {
        let heads: Calls = a_head.iter().chain(b_head.iter().rev()).copied().collect();
        let tails: Calls = a_tail.iter().rev().chain(b_tail).copied().collect();
        solution.replace_both([a.slot, b.slot], [&heads, &tails]);
    }
    fits
}

fn turn_round(solution: &mut Solution, joint: Joint, other: usize, tolerance: Cost) -> bool {
    let [first, last] =
        [joint.position.min(other), joint.position.max(other)].map(|position| Joint { position, ..joint });
    let ([before, begins], [ends, after]) = (first.ends(solution), last.ends(solution));
    let is_worthwhile = last.position > first.position + 3
        && is_cheap(solution, [first, last], [[before, ends], [begins, after]], tolerance);
    if is_worthwhile {
        let mut calls = Calls::from_slice(solution.routes[joint.slot].calls());
        calls[first.position..last.position].reverse();
        solution.replace(joint.slot, &calls);
    }
    is_worthwhile
}

#[cfg(test)]
mod tests {
    use super::super::data::SearchData;
    use super::super::insert::Scope;
    use super::super::subproblem::Subproblem;
    use super::super::worker::Worker;
    use super::*;
    use crate::model::Instance;
    use crate::model::random::{Town, town};
    use crate::schedule::Evaluator;
    use crate::solve::Start;

    #[test]
    fn a_shipment_stays_in_one_route_or_comes_out_whole() {
        let evaluator = Evaluator::new(Instance::without_roads(town(1, 80, Town::Shipments)).unwrap());
        let subproblem = Subproblem::new(&evaluator, &Default::default());
        let data = SearchData::new(&subproblem, &Start::default());
        let (mut worker, mut torn) = (Worker::new(&data, 1), 0);
        worker.fill(|| Scope::Thorough);
        for &site in data.customers.iter().cycle().take(400) {
            let (solution, mut removed) = (&mut worker.solution, Vec::new());
            cross(solution, &mut worker.inserter.random, site, Cost::OUT_OF_REACH, &mut removed);
            for group in data.clients.iter().map(|client| &client.group).filter(|group| !group.is_empty()) {
                let [source, target] = [0, 1].map(|at| solution.slot_of(group[at], Day(0)));
                assert_eq!(source, target);
                assert_eq!(source.is_none(), removed.contains(&group[0]));
            }
            torn += removed.len();
            solution.roll_back(&[]);
        }
        assert!(torn > 100, "{torn}");
    }
}
