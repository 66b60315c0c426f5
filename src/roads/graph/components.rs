//! Finds where a vehicle can both arrive and leave.

use pathfinding::undirected::connected_components::ConnectedComponents;

use crate::roads::hierarchy::Arc;
use crate::roads::store::Lists;

/// A network with this many lanes is a place in its own right, however large the others are.
const MAINLAND_LANES: u32 = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum Reach {
    /// Closed, or a trap that can be entered or left but not both.
    Nowhere,
    /// Part of a small network that no road joins to the others, none of which is large.
    Island,
    /// Part of a small network beside a large one. Mostly, the extract lacks the road between them.
    Fragment,
    Mainland,
}

/// The reach of each node of the turn graph.
pub(crate) fn reach(arcs: &Lists<Arc>) -> Vec<Reach> {
    let nodes = || 0..arcs.len() as u32;
    let strong = strong_components(arcs);
    let mut size = vec![0u32; arcs.len()];
    strong.iter().for_each(|&component| size[component as usize] += 1);
    // A ring road with no junction on it is one lane that leads to itself.
    let rings = nodes().filter(|&node| arcs.of(node).iter().any(|arc| arc.to == node));
    rings.for_each(|ring| size[strong[ring as usize] as usize] += 1);
    let large = size.iter().copied().max().unwrap_or(0).clamp(2, MAINLAND_LANES);

    let links = nodes().flat_map(|node| arcs.of(node).iter().map(move |arc| (node, arc.to)));
    let mut links: Vec<Vec<u32>> = links
        .map(|(from, to)| [strong[from as usize], strong[to as usize]])
        .filter(|[from, to]| from != to)
        .map(Vec::from)
        .collect();
    links.sort_unstable();
    links.dedup();
    let mut is_outdone = vec![false; arcs.len()];
    for joined in ConnectedComponents::<u32>::components(&links) {
        let largest = joined.iter().copied().max_by_key(|&component| (size[component as usize], component));
        joined.iter().for_each(|&component| is_outdone[component as usize] = Some(component) != largest);
    }
    let reach = |&component: &u32| match size[component as usize] {
        size if size >= large => Reach::Mainland,
        size if size < 2 || is_outdone[component as usize] => Reach::Nowhere,
        _ if large == MAINLAND_LANES => Reach::Fragment,
        _ => Reach::Island,
    };
    strong.iter().map(reach).collect()
}

/// Tarjan's algorithm, with a stack of its own: a road graph is too deep for recursion.
/// A component is named after one of its nodes.
fn strong_components(arcs: &Lists<Arc>) -> Vec<u32> {
    const UNSET: u32 = u32::MAX;
    let (mut order, mut component) = (vec![UNSET; arcs.len()], vec![UNSET; arcs.len()]);
    let (mut unassigned, mut visited) = (Vec::new(), 0);
    // Each node on the path, with its next arc and the earliest node that it is known to reach.
    let mut path: Vec<(u32, usize, u32)> = Vec::new();
    for root in 0..arcs.len() as u32 {
        let mut entering = Some(root).filter(|&root| order[root as usize] == UNSET);
        loop {
            if let Some(node) = entering.take() {
                order[node as usize] = visited;
                path.push((node, 0, visited));
                unassigned.push(node);
                visited += 1;
            }
            let Some((node, next, earliest)) = path.last_mut() else { break };
            if let Some(to) = arcs.of(*node).get(*next).map(|arc| arc.to) {
                *next += 1;
                if order[to as usize] == UNSET {
                    entering = Some(to);
                } else if component[to as usize] == UNSET {
                    *earliest = order[to as usize].min(*earliest);
                }
                continue;
            }
            let (node, earliest) = (*node, *earliest);
            path.pop();
            if earliest == order[node as usize] {
                while let Some(member) = unassigned.pop_if(|member| order[*member as usize] >= earliest) {
                    component[member as usize] = node;
                }
            } else if let Some((.., parent_earliest)) = path.last_mut() {
                *parent_earliest = earliest.min(*parent_earliest);
            }
        }
    }
    component
}
