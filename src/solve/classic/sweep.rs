//! Section 3.3 B: the sweep of Gillett and Miller, and their exchanges between neighbouring routes.

use itertools::Itertools;
use rand::RngExt;

use super::data::{DayData, Route};
use super::draft::Draft;
use crate::model::Cost;
use crate::solve::task::Random;

/// How many routes further round count as neighbours, and how many of a neighbour's customers are
/// considered in exchange for one.
const NEIGHBOURING_ROUTES: usize = 2;
const PARTNERS: usize = 3;

pub(super) fn build(data: &DayData, is_clockwise: bool, random: &mut Random) -> Vec<Route> {
    let angles = angles(data);
    let angle = |stop: usize| if is_clockwise { -angles[stop] } else { angles[stop] };
    let mut order = (0..data.len()).sorted_by(|&a, &b| angle(a).total_cmp(&angle(b))).collect_vec();
    order.rotate_left(random.random_range(0..data.len()));

    let (mut routes, mut forming): (Vec<Route>, Option<Draft>) = (Vec::new(), None);
    for stop in order {
        if forming.as_mut().is_some_and(|draft| draft.add(stop, routes.iter())) {
            continue;
        }
        // The first customer that does not fit is the seed of the next route, if a vehicle is left.
        if let Some(seed) = data.open(stop, routes.iter().chain(forming.iter().map(|draft| &draft.route))) {
            routes.extend(forming.replace(Draft::new(data, seed)).map(|draft| draft.route));
        }
    }
    routes.extend(forming.map(|draft| draft.route));
    exchange_all(data, &mut routes);
    routes
}

/// Each customer's bearing from the depot. A problem with only a matrix is laid on a plane by its
/// distances from the depot and from two landmarks.
fn angles(data: &DayData) -> Vec<f64> {
    let (problem, depot) = (data.problem, data.len());
    let bearing = |stop: usize| {
        let (home, there) =
            (problem.place(problem.vehicles[0].depot).point?, problem.place(data.node(stop).site).point?);
        let [east, north] =
            [0, 1].map(|axis| (there.xy()[axis] - home.xy()[axis]) * home.units(problem.scale)[axis]);
        Some(north.atan2(east))
    };
    (0..data.len()).map(bearing).collect::<Option<_>>().unwrap_or_else(|| {
        let apart = |a: usize, b: usize| data.link(a, b).0 as f64;
        let cosine = |a, b| {
            ((apart(depot, a).powi(2) + apart(depot, b).powi(2) - apart(a, b).powi(2))
                / (2.0 * apart(depot, a) * apart(depot, b)).max(1.0))
            .clamp(-1.0, 1.0)
        };
        let east = (0..data.len()).max_by_key(|&stop| data.link(depot, stop)).unwrap_or(0);
        let north = (0..data.len())
            .min_by(|&a, &b| cosine(a, east).abs().total_cmp(&cosine(b, east).abs()))
            .unwrap_or(0);
        (0..data.len()).map(|stop| cosine(stop, east).acos().copysign(cosine(stop, north))).collect()
    })
}

fn exchange_all(data: &DayData, routes: &mut Vec<Route>) {
    let mut is_fresh = vec![true; routes.len()];
    while is_fresh.contains(&true) && !data.budget.is_over() {
        let was_fresh = std::mem::replace(&mut is_fresh, vec![false; routes.len()]);
        for first in 0..routes.len() {
            while was_fresh[first]
                && let Some(shorter) = untangled(data, routes, first)
            {
                routes[first] = shorter;
            }
            let count = routes.len();
            let steps = (1..=NEIGHBOURING_ROUTES).flat_map(|step| [step, NEIGHBOURING_ROUTES * count - step]);
            for second in steps.map(|step| (first + step) % count) {
                while first != second
                    && (was_fresh[first] || was_fresh[second])
                    && let Some(pair) = exchanged(data, routes, first, second)
                {
                    [routes[first], routes[second]] = pair;
                    [is_fresh[first], is_fresh[second]] = [true; 2];
                }
            }
        }
    }
    routes.retain(|route| !route.stops.is_empty());
}

/// Whether the routes can still be given vehicles once some are replaced.
fn may_replace(data: &DayData, routes: &[Route], old: &[usize], new: &[Route]) -> bool {
    let kept = routes.iter().enumerate().filter(|(index, _)| !old.contains(index)).map(|(_, route)| route);
    let price = |routes: &mut dyn Iterator<Item = &Route>| routes.map(Route::least_price).sum::<Cost>();
    price(&mut new.iter()) < price(&mut old.iter().map(|&index| &routes[index]))
        && data.is_assignable(kept.chain(new).filter(|route| !route.stops.is_empty()))
}

/// A route with one stretch turned round, if that makes it cheaper.
fn untangled(data: &DayData, routes: &[Route], index: usize) -> Option<Route> {
    let round = [&[data.len()], &routes[index].stops[..], &[data.len()]].concat();
    let stretches = (1..round.len() - 1).tuple_combinations();
    let is_shorter = |&(first, last): &(usize, usize)| {
        data.link(round[first - 1], round[last]) + data.link(round[first], round[last + 1])
            < data.link(round[first - 1], round[first]) + data.link(round[last], round[last + 1])
    };
    stretches.filter(is_shorter).find_map(|(first, last)| {
        let mut stops = routes[index].stops.clone();
        stops[first - 1..last].reverse();
        data.route(stops).filter(|turned| may_replace(data, routes, &[index], std::slice::from_ref(turned)))
    })
}

/// The two routes after one customer moves from the first to the second, alone or in exchange for
/// another, if that makes them cheaper.
fn exchanged(data: &DayData, routes: &[Route], first: usize, second: usize) -> Option<[Route; 2]> {
    let (giver, taker, depot) = (&routes[first].stops, &routes[second].stops, [data.len()]);
    let length = |stops: &[usize]| data.length(&[&depot, stops, &depot].concat());
    let traded = |stops: &[usize], gone: Option<usize>, added: Option<usize>| {
        let mut stops = stops.iter().copied().filter(|&stop| Some(stop) != gone).collect_vec();
        if let Some(added) = added {
            stops.insert(
                (0..=stops.len()).min_by_key(|&at| data.detour(&stops, added, at)).unwrap_or(0),
                added,
            );
        }
        stops
    };
    let before = length(giver) + length(taker);
    giver.iter().filter(|_| !taker.is_empty()).find_map(|&moved| {
        let partners = taker.iter().copied().sorted_by_key(|&partner| data.link(moved, partner));
        [None].into_iter().chain(partners.take(PARTNERS).map(Some)).find_map(|partner| {
            let change = data.demand(moved) - partner.map(|partner| data.demand(partner)).unwrap_or_default();
            ((routes[second].demand + change).max(routes[first].demand - change) <= data.largest_capacity)
                .then_some(())?;
            let [gave, took] = [traded(giver, Some(moved), partner), traded(taker, partner, Some(moved))];
            (gave.is_empty() || length(&gave) + length(&took) < before).then_some(())?;
            let pair =
                [if gave.is_empty() { Route::default() } else { data.route(gave)? }, data.route(took)?];
            may_replace(data, routes, &[first, second], &pair).then_some(pair)
        })
    })
}
