//! Section 3.2: all routes as one tour through copies of the depot, improved by exchanging links.

mod giant;
mod lin_kernighan;
mod r_opt;

use rand::RngExt;

use self::giant::Giant;
use super::data::{DayData, Route};
use super::draft::Draft;
use crate::solve::task::Random;

/// How many links one exchange replaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Depth {
    Two,
    Three,
    Variable,
}

pub(super) fn optimised<'a>(data: &'a DayData<'a>, depth: Depth, random: &mut Random) -> Giant<'a> {
    let mut routes = Vec::new();
    take_in(data, &mut routes, random);
    loop {
        let mut giant = Giant::new(data, routes);
        while r_opt::two_opt_pass(&mut giant) {}
        match depth {
            Depth::Two => {}
            Depth::Three => while r_opt::three_opt_pass(&mut giant) | r_opt::two_opt_pass(&mut giant) {},
            Depth::Variable => lin_kernighan::optimise(&mut giant),
        }
        let has_used_spare = giant.lacks_spare_copy();
        routes = giant.routes.clone();
        // Shorter routes may have room for those who were left out.
        if !(take_in(data, &mut routes, random) || has_used_spare) || data.budget.is_over() {
            return giant;
        }
    }
}

/// The very simple start: from a customer far out, add the nearest ones that fit; then begin another
/// route. Returns whether anyone was added.
fn take_in(data: &DayData, routes: &mut Vec<Route>, random: &mut Random) -> bool {
    let mut is_routed = vec![false; data.len()];
    routes.iter().flat_map(|route| &route.stops).for_each(|&stop| is_routed[stop] = true);
    let mut free: Vec<usize> = (0..data.len()).filter(|&stop| !is_routed[stop]).collect();
    let waiting = free.len();
    let mut fill = |route: Route, others: &[Route], free: &mut Vec<usize>| {
        let seed = route.stops[0];
        free.sort_by_cached_key(|&stop| {
            (data.link(seed, stop).0 as f64 * random.random_range(1.0..1.4)) as i64
        });
        let mut draft = Draft::new(data, route);
        free.retain(|&stop| !draft.add(stop, others.iter()));
        free.sort_by_cached_key(|&stop| {
            (data.link(data.len(), stop).0 as f64 * random.random_range(0.6..1.0)) as i64
        });
        draft.route
    };
    for _ in 0..routes.len() {
        let route = routes.remove(0);
        routes.push(fill(route, routes, &mut free));
    }
    let mut stuck = 0;
    while let Some(seed) = free.pop().filter(|_| !data.budget.is_over()) {
        match data.open(seed, &*routes) {
            Some(route) => routes.push(fill(route, routes, &mut free)),
            None => stuck += 1,
        }
    }
    while routes.len() < data.problem.use_vehicles.unwrap_or(0) && split_one_off(data, routes) {}
    free.len() + stuck < waiting && !data.budget.is_over()
}

/// Gives some customer a route of its own, to make up an exact number of routes.
fn split_one_off(data: &DayData, routes: &mut Vec<Route>) -> bool {
    let longer = (0..routes.len()).filter(|&index| routes[index].stops.len() > 1);
    let mut places = longer.flat_map(|index| (0..routes[index].stops.len()).map(move |at| (index, at)));
    let split = places.find_map(|(index, at)| {
        let mut rest = routes[index].stops.clone();
        let pair = [data.route(vec![rest.remove(at)])?, data.route(rest)?];
        data.is_assignable(routes[..index].iter().chain(&routes[index + 1..]).chain(&pair))
            .then_some((index, pair))
    });
    split.map(|(index, pair)| drop(routes.splice(index..=index, pair))).is_some()
}
