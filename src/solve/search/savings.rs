//! A first plan for a large problem, by joining the pairs that save the most. It gives routes a
//! better overall shape than insertion does, which annealing would take long to find.

use rayon::prelude::*;

use super::setup::NodeId;
use super::state::{Route, Scratch, Solution, Stop};
use super::timing::Timing;
use crate::model::{Day, Load};

/// Only links to this many nearest neighbours are weighed.
const NEIGHBOURS: usize = 40;

/// Does nothing unless there is one kind of vehicle and every customer can be placed by itself.
pub(super) fn build<T: Timing>(solution: &mut Solution<T>) {
    let world = solution.world;
    let [kind] = &world.kinds[..] else { return };
    if world.needs.load_profile
        || world.needs.admission
        || world.problem.days > 1
        || world.route_count.is_some()
        || kind.is_simulated
    {
        return;
    }
    let lengths = &world.legs[kind.legs].length;
    let links_from = |from: NodeId| {
        let saving = move |to| {
            lengths.between(from, kind.end) + lengths.between(kind.start, to) - lengths.between(from, to)
        };
        world.neighbours.of(from).iter().take(NEIGHBOURS).map(move |&to| (-saving(to), from, to))
    };
    let mut links: Vec<(i32, NodeId, NodeId)> =
        world.node_ids().into_par_iter().flat_map_iter(links_from).collect();
    links.par_sort_unstable();

    let mut chains: Vec<(Vec<NodeId>, Load)> =
        world.node_ids().map(|node| (vec![node], world.node(node).demand)).collect();
    let mut chain_of: Vec<usize> = (0..chains.len()).collect();
    let (mut draft, mut scratch) = (Route::<T>::default(), Scratch::default());
    let stop = |&node: &NodeId| Stop::new(node, Day(0));
    let mut works = |nodes: &[NodeId]| {
        draft.lay(world, kind, nodes.iter().map(stop));
        draft.refresh(world, 0, 0, &mut scratch);
        draft.is_feasible()
    };
    for (_, from, to) in links.into_iter().take_while(|&(loss, ..)| loss <= 0) {
        let (first, second) = (chain_of[from as usize], chain_of[to as usize]);
        let ((head, head_load), (tail, tail_load)) = (&chains[first], &chains[second]);
        let is_end = |chain: &[NodeId], node| chain.first() == Some(&node) || chain.last() == Some(&node);
        if first == second
            || *head_load + *tail_load > kind.family_capacity
            || !is_end(head, from)
            || !is_end(tail, to)
        {
            continue;
        }
        let mut joined = [&head[..], tail].concat();
        if head[0] == from {
            joined[..head.len()].reverse();
        }
        if tail[0] != to {
            joined[head.len()..].reverse();
        }
        if works(&joined) {
            tail.iter().for_each(|&node| chain_of[node as usize] = first);
            chains[first] = (joined, *head_load + *tail_load);
            chains[second] = Default::default();
        }
    }
    chains.retain(|(nodes, _)| !nodes.is_empty() && works(nodes));
    chains.sort_by_key(|(nodes, _)| usize::MAX - nodes.len());
    for ((nodes, _), slot) in chains.iter().zip(kind.slots.clone()) {
        solution.replace(slot, &nodes.iter().map(stop).collect::<Vec<_>>());
    }
}
