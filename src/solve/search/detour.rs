//! Serves a customer by way of others, where a matrix has no direct leg or only a slow one. No one of them
//! might fit alone.

use pathfinding::prelude::dijkstra;

use super::solution::Solution;
use crate::model::Site;
use crate::schedule::{Excess, Node, Route, Shift};

/// The stops between two sites on the quickest way through `others`.
fn quickest(shift: &Shift, from: Site, to: Site, others: &[Site]) -> Option<Vec<Site>> {
    let legs = |&here: &Site| {
        let time = move |next: Site| {
            shift.edge(here, next).leg().map(|leg| leg.duration + shift.sites[next].service)
        };
        others.iter().copied().chain([to]).filter_map(move |next| Some((next, time(next)?.0)))
    };
    dijkstra(&from, legs, |&site| site == to).map(|(way, _)| way[1..way.len() - 1].to_vec())
}

/// Puts `site` in the first place that some of the `unserved` can link it to.
pub(super) fn serve_by_detour(solution: &mut Solution, site: Site, unserved: &[Site]) -> bool {
    let data = solution.data;
    let near =
        &data.neighbours.of(site)[..data.neighbours.of(site).len().min(data.parameters.insert_neighbours)];
    let idle = data.types.indices().filter_map(|vehicle_type| solution.idle_slot(vehicle_type));
    let idle = idle.filter(|&slot| solution.may_open(data.shift_of(slot).day));
    let found =
        solution.used_slots().filter(|&slot| !solution.is_barred[slot]).chain(idle).find_map(|slot| {
            let (shift, nodes) = (data.shift_of(slot), &solution.routes[slot].nodes);
            let is_free = |&other: &Site| {
                let client = &data.clients[other];
                let is_due = client.is_single && client.ties.is_none() && client.days.contains(shift.day);
                is_due && data.type_of(slot).admits(other) && !solution.is_served(other)
            };
            let free: Vec<Site> =
                unserved.iter().copied().filter(is_free).take(data.parameters.longest_detour).collect();
            let is_near = |node: &Node| !node.is_visit() || near.contains(&node.site);
            let mut gaps =
                (1..nodes.len()).filter(|&at| is_free(&site) && nodes[at - 1..=at].iter().any(is_near));
            gaps.find_map(|at| {
                let there = quickest(shift, nodes[at - 1].site, site, &free)?;
                let rest: Vec<Site> = free.iter().copied().filter(|other| !there.contains(other)).collect();
                let back = quickest(shift, site, nodes[at].site, &rest)?;
                let visits =
                    there.into_iter().chain([site]).chain(back).map(|site| Node::visit(site, shift.day));
                let calls =
                    [&nodes[1..at], &visits.collect::<Vec<_>>(), &nodes[at..nodes.len() - 1]].concat();
                let verdict =
                    Route::through(shift, calls.iter().copied()).appraise(shift, Excess::NONE).ok()?;
                (verdict.nights <= solution.most_nights(slot)).then_some((slot, calls))
            })
        });
    found.map(|(slot, calls)| solution.replace(slot, &calls)).is_some()
}
