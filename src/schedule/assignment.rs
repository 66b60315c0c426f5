//! Section 2.3 of the paper: a set of routes is feasible if each can be given a vehicle of its own.

use itertools::Itertools;
use pathfinding::kuhn_munkres::kuhn_munkres_min;
use pathfinding::matrix::Matrix;
use pathfinding::prelude::bfs_reach;

use crate::model::Cost;

/// Dearer than all routes together, so that as many as possible get a vehicle.
const NO_VEHICLE: i128 = 1 << 80;

/// `prices[route][kind]` is `None` where that kind of vehicle cannot drive the route.
pub(crate) type Prices = [Vec<Option<Cost>>];

/// The kind of vehicle for each route, at the least total price; `None` for those left over.
pub(crate) fn assign(prices: &Prices, counts: &[usize]) -> Vec<Option<usize>> {
    let mut left = counts.to_vec();
    let mut first_choice = |row: &Vec<Option<Cost>>| {
        let able = (0..counts.len()).filter(|&kind| row[kind].is_some());
        let kind = able.min_by_key(|&kind| (row[kind], left[kind] == 0))?;
        left[kind].checked_sub(1).inspect(|&fewer| left[kind] = fewer).map(|_| kind)
    };
    let greedy: Vec<Option<usize>> = prices.iter().map(&mut first_choice).collect();
    if counts.len() == 1 || greedy.iter().all(Option::is_some) {
        return greedy;
    }
    let vehicles =
        (0..counts.len()).flat_map(|kind| std::iter::repeat_n(Some(kind), counts[kind].min(prices.len())));
    let mut columns: Vec<Option<usize>> = vehicles.collect();
    columns.resize(columns.len().max(prices.len()), None);
    let price = |(route, column): (usize, usize)| columns[column].and_then(|kind| prices[route][kind]);
    let weights = Matrix::from_fn(prices.len(), columns.len(), |cell| {
        price(cell).map_or(NO_VEHICLE, |cost| cost.0.into())
    });
    let chosen = kuhn_munkres_min(&weights).1.into_iter().enumerate();
    chosen.map(|cell| price(cell).and(columns[cell.1])).collect()
}

/// Whether every route can have a vehicle, whatever that costs. Much quicker than [`assign`].
pub(crate) fn is_assignable(prices: &[&[Option<Cost>]], counts: &[usize]) -> bool {
    /// Finds a route a vehicle, moving other routes on to other kinds if need be.
    fn seat(
        route: usize,
        prices: &[&[Option<Cost>]],
        counts: &[usize],
        seated: &mut [Vec<usize>],
        tried: &mut [bool],
    ) -> bool {
        let kinds = (0..counts.len()).filter(|&kind| prices[route][kind].is_some());
        if let Some(kind) = kinds.clone().find(|&kind| seated[kind].len() < counts[kind]) {
            seated[kind].push(route);
            return true;
        }
        kinds.into_iter().any(|kind| {
            let others = if std::mem::replace(&mut tried[kind], true) { 0 } else { seated[kind].len() };
            let moved = (0..others).find(|&at| seat(seated[kind][at], prices, counts, seated, tried));
            moved.map(|at| seated[kind][at] = route).is_some()
        })
    }
    let mut seated = vec![Vec::new(); counts.len()];
    match *counts {
        [count] => prices.len() <= count && prices.iter().all(|row| row[0].is_some()),
        _ => (0..prices.len())
            .all(|route| seat(route, prices, counts, &mut seated, &mut vec![false; counts.len()])),
    }
}

/// The routes that compete with one left over, itself included, and the kinds that they compete for.
pub(crate) fn shortage(
    prices: &Prices,
    assigned: &[Option<usize>],
    left_over: usize,
) -> (Vec<usize>, Vec<usize>) {
    let rivals = |&route: &usize| {
        (0..prices.len())
            .filter(move |&other| assigned[other].is_some_and(|kind| prices[route][kind].is_some()))
    };
    let routes = bfs_reach(left_over, rivals).sorted().collect_vec();
    let is_wanted = |&kind: &usize| routes.iter().any(|&route| prices[route][kind].is_some());
    let kinds = (0..prices[left_over].len()).filter(is_wanted).collect();
    (routes, kinds)
}
