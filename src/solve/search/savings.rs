//! A first plan for a large problem, by joining the pairs that save the most. It gives routes a
//! better overall shape than insertion does, which annealing would take long to find.

use rayon::prelude::*;

use super::solution::Solution;
use super::vehicle_type::{SlotId, VehicleType};
use crate::model::{Cost, Day, IndexVec, Load, Site};
use crate::schedule::{Excess, Node, Route};

/// Does nothing unless there is one type of vehicle and every customer can be placed by itself.
pub(super) fn build(solution: &mut Solution) {
    let data = solution.data;
    let [VehicleType { shift, slots, .. }] = &data.types.raw[..] else { return };
    let are_single = data.customers.iter().all(|&site| data.clients[site].is_single);
    if !are_single
        || data.has_ties
        || shift.vehicle.trips > 1
        || data.problem.days > 1
        || data.problem.use_vehicles.is_some()
    {
        return;
    }
    let price = |from, to| shift.price(shift.edge(from, to));
    let links_from = |&from: &Site| {
        let loss = move |to| price(from, to) - price(from, shift.end) - price(shift.vehicle.depot, to);
        let near = data.neighbours.of(from).iter().take(data.parameters.savings_neighbours);
        near.map(move |&to| (loss(to), from, to))
    };
    let mut links: Vec<(Cost, Site, Site)> = data.customers.par_iter().flat_map_iter(links_from).collect();
    links.par_sort_unstable();

    let alone = |site| {
        let visit = data.problem.customer_id(site).map(|_| Node::visit(site, Day(0)));
        (Vec::from_iter(visit), shift.sites[site].demand)
    };
    let mut chains: IndexVec<Site, (Vec<Node>, Load)> = data.problem.sites().map(alone).collect();
    let (mut chain_of, mut draft): (IndexVec<Site, Site>, _) = (chains.indices().collect(), Route::default());
    let mut works = |nodes: &[Node]| {
        draft.lay(shift, nodes.iter().copied());
        draft.appraise(shift, Excess::NONE).is_ok()
    };
    for (_, from, to) in links.into_iter().take_while(|&(loss, ..)| loss <= Cost::ZERO) {
        let (first, second) = (chain_of[from], chain_of[to]);
        let ((head, head_load), (tail, tail_load)) = (&chains[first], &chains[second]);
        let is_end = |chain: &[Node], site| chain[0].site == site || chain[chain.len() - 1].site == site;
        let load = *head_load + *tail_load;
        if first == second || load > shift.capacity || !is_end(head, from) || !is_end(tail, to) {
            continue;
        }
        let mut joined = [&head[..], tail].concat();
        if head[0].site == from {
            joined[..head.len()].reverse();
        }
        if tail[0].site != to {
            joined[head.len()..].reverse();
        }
        if works(&joined) {
            tail.iter().for_each(|node| chain_of[node.site] = first);
            chains[first] = (joined, load);
            chains[second] = Default::default();
        }
    }
    chains.retain(|(nodes, _)| !nodes.is_empty() && works(nodes));
    // Dropping whole routes would take no heed of who is on them.
    if data.has_priorities && chains.len() > slots.len() {
        return;
    }
    chains.sort_by_key(|(nodes, _)| usize::MAX - nodes.len());
    for ((nodes, _), slot) in chains.iter().zip(slots.clone()) {
        solution.replace(SlotId::new(slot), nodes);
    }
}
