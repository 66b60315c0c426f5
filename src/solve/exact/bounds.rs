//! A quick lower bound, from the travelling salesman problem.

use itertools::Itertools;

use super::model::Model;
use super::{Set, Value, members, vehicles_for};

/// A lower bound on the value of dealing with `free`, once `used` routes exist.
///
/// Without their depot links, k routes are a forest of k trees that spans the customers. The cheapest
/// such forest, with the k cheapest links out and the k cheapest back, can cost no more.
pub(super) fn by_spanning_forest(model: &Model, free: Set, used: usize) -> Value {
    let (customers, depot): (Vec<usize>, usize) = (members(free).collect(), model.size);
    if customers.is_empty() {
        return 0;
    }
    let link = |from, to| model.link_value(from, to);
    // Prim's algorithm, which on a full matrix this small is quicker than sorting the links.
    let (mut outside, mut tree, mut joined): (Vec<(Value, usize)>, Vec<Value>, usize) =
        (customers[1..].iter().map(|&c| (Value::MAX, c)).collect(), Vec::new(), customers[0]);
    while !outside.is_empty() {
        outside.iter_mut().for_each(|(nearest, other)| {
            *nearest = link(joined, *other).min(link(*other, joined)).min(*nearest)
        });
        let (cost, nearest) =
            outside.swap_remove((0..outside.len()).min_by_key(|&at| outside[at].0).unwrap_or(0));
        tree.push(cost);
        joined = nearest;
    }
    tree.sort_unstable();
    let out = customers.iter().map(|&c| link(depot, c)).sorted_unstable().collect_vec();
    let back = customers.iter().map(|&c| link(c, depot)).sorted_unstable().collect_vec();

    let largest = model.kinds.iter().map(|kind| kind.shift.capacity).max().unwrap_or_default();
    let fewest = vehicles_for(model.demand_of(free), largest).max(1);
    let counts = model.problem.use_vehicles.map_or(fewest..=customers.len(), |wanted| {
        fewest.max(wanted.saturating_sub(used))..=customers.len().min(wanted.saturating_sub(used))
    });
    let for_each_route = model.least_route_value();
    let with = |routes: usize| {
        tree[..customers.len() - routes].iter().chain(&out[..routes]).chain(&back[..routes]).sum::<Value>()
            + for_each_route * routes as Value
    };
    // Or else someone is left out.
    counts.map(with).min().unwrap_or(Value::MAX).min(model.for_each_unserved)
}
