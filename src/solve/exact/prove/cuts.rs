//! Finds sets of customers that fractions of routes enter less often than their demand needs.

use crate::solve::exact::master::{Cut, Master};
use crate::solve::exact::{Set, members, vehicles_for};

const CUTS_A_ROUND: usize = 25;
const LEAST_SHORTFALL: f64 = 0.02;

/// Grows a set from each customer, always adding the one most strongly tied to it, and tries each set
/// and what it leaves over.
pub(super) fn broken(master: &Master) -> Vec<Cut> {
    let (model, size) = (master.model, master.model.size);
    let largest = (0..model.kinds.len()).map(|kind| model.capacity(kind)).max().unwrap_or_default();
    let (mut ties, mut from_depot, mut left_out) = (vec![vec![0.0; size]; size], vec![0.0; size], 0);
    for (index, value) in master.solution() {
        let column = &master.columns[index].1;
        let order = column.pick.as_ref().map_or(&[][..], |pick| &pick.order);
        left_out |= if order.is_empty() { column.set } else { 0 };
        order.first().into_iter().chain(order.last()).for_each(|&end| from_depot[usize::from(end)] += value);
        for (a, b) in order.windows(2).map(|pair| (usize::from(pair[0]), usize::from(pair[1]))) {
            ties[a][b] += value;
            ties[b][a] += value;
        }
    }
    let mut found: Vec<(f64, Cut)> = Vec::new();
    let mut consider = |set: Set, crossings: f64| {
        let vehicles = vehicles_for(model.demand_of(set), largest) as u32;
        let (shortfall, cut) = (f64::from(vehicles) - crossings / 2.0, Cut::Capacity { set, vehicles });
        if shortfall > LEAST_SHORTFALL
            && set & left_out == 0
            && !master.cuts.contains(&cut)
            && found.iter().all(|known| known.1 != cut)
        {
            found.push((shortfall, cut));
        }
    };
    let at_depot: f64 = from_depot.iter().sum();
    for (seed, weight) in (0..size).flat_map(|seed| [(seed, 0.0), (seed, 1.0)]) {
        let (mut set, mut tie, mut crossings, mut depot_links, mut next): (Set, _, _, _, _) =
            (0, vec![0.0; size], 0.0, 0.0, Some(seed));
        while let Some(added) = next {
            set |= 1 << added;
            crossings += ties[added].iter().sum::<f64>() + from_depot[added] - 2.0 * tie[added];
            depot_links += from_depot[added];
            tie.iter_mut().zip(&ties[added]).for_each(|(tie, more)| *tie += more);
            consider(set, crossings);
            consider(model.everyone() & !set, crossings + at_depot - 2.0 * depot_links);
            let pull =
                |other: usize| tie[other] + weight * model.demand(other).0 as f64 / largest.0.max(1) as f64;
            next = members(model.everyone() & !set).max_by(|&a, &b| pull(a).total_cmp(&pull(b)));
        }
    }
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    found.into_iter().take(CUTS_A_ROUND).map(|(_, cut)| cut).collect()
}
