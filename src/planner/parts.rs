//! The parts of split orders: how large they are where someone's routes do not say, and whether they are needed.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;
use pathfinding::directed::edmonds_karp::edmonds_karp_sparse;

use super::tidying::Tidying;
use crate::model::{Call, Cost, CustomerId, Day, Load, Shares, Tour};
use crate::schedule::Evaluator;

/// A tour's index, and a position in it.
type At = (usize, usize);

/// The stops that make up each visit to a row whose order may be split.
fn parts_by_visit(evaluator: &Evaluator, tours: &[Tour]) -> BTreeMap<(CustomerId, Option<Day>), Vec<At>> {
    let mut visits = BTreeMap::<_, Vec<At>>::new();
    for (index, tour) in tours.iter().enumerate() {
        for (position, &call) in tour.calls.iter().enumerate() {
            if let Call::Visit { customer, day, .. } = call
                && share_count(evaluator, customer) > 1
            {
                visits.entry((customer, day)).or_default().push((index, position));
            }
        }
    }
    visits
}

pub(super) fn share_count(evaluator: &Evaluator, customer: CustomerId) -> u32 {
    evaluator.cargo.share_count(evaluator.problem().site_of(customer))
}

/// Where several stops each claim a whole order, shares it out so that the trips hold it if they can.
pub(super) fn size_parts(evaluator: &Evaluator, tours: &mut [Tour]) {
    #[derive(Clone, Copy, PartialEq, Eq, Hash)]
    enum Vertex {
        Orders,
        Order(usize),
        Trip(At),
        Room,
    }
    let problem = evaluator.problem();
    let is_unsized = |stops: &Vec<At>| {
        stops.len() > 1 && stops.iter().all(|&(tour, at)| tours[tour].calls[at].shares() == Shares::ALL)
    };
    let open =
        parts_by_visit(evaluator, tours).into_iter().filter(|(_, stops)| is_unsized(stops)).collect_vec();
    let trip =
        |(tour, at): At| (tour, tours[tour].calls[..at].iter().filter(|&&call| call == Call::Reload).count());
    let bulk = |id: CustomerId| {
        problem.customers[id]
            .demand
            .iter()
            .zip(&problem.customers[id].pickup)
            .next()
            .map_or(Load::ZERO, |(&a, &b)| a.max(b))
    };
    // Each stop brings at least one share, and the flow deals out the rest.
    let least = |id: CustomerId| bulk(id).most_in(1, share_count(evaluator, id));
    let mut arcs = HashMap::new();
    for (order, &((customer, _), ref stops)) in open.iter().enumerate() {
        let rest = (bulk(customer) - least(customer) * stops.len() as i64).0.max(0);
        arcs.insert((Vertex::Orders, Vertex::Order(order)), rest);
        for &stop in stops {
            let (shift, calls) =
                (evaluator.shift(tours[stop.0].vehicle, tours[stop.0].day), &tours[stop.0].calls);
            let needs = |at: usize| match open.iter().find(|(_, stops)| stops.contains(&(stop.0, at))) {
                Some(&((other, _), _)) => least(other),
                None => shift.demand(&shift.node(calls[at])),
            };
            let taken: Load =
                (0..calls.len()).filter(|&at| trip((stop.0, at)) == trip(stop)).map(needs).sum();
            arcs.insert((Vertex::Order(order), Vertex::Trip(trip(stop))), rest);
            arcs.insert(
                (Vertex::Trip(trip(stop)), Vertex::Room),
                (shift.capacity - taken).0.clamp(0, 1 << 50),
            );
        }
    }
    let trips = open.iter().flat_map(|(_, stops)| stops).map(|&stop| Vertex::Trip(trip(stop))).unique();
    let vertices = [Vertex::Orders, Vertex::Room]
        .into_iter()
        .chain((0..open.len()).map(Vertex::Order))
        .chain(trips)
        .collect_vec();
    let (flows, ..) = edmonds_karp_sparse(&vertices, &Vertex::Orders, &Vertex::Room, arcs);
    let mut flows: HashMap<_, i64> = flows.into_iter().collect();
    let mut sized = Vec::new();
    for (order, ((customer, _), stops)) in open.iter().enumerate() {
        let (of, bulk) = (share_count(evaluator, *customer), bulk(*customer));
        let mut left = of;
        for (&stop, later) in stops.iter().zip((0..stops.len() as u32).rev()) {
            let flow = Load(flows.remove(&(Vertex::Order(order), Vertex::Trip(trip(stop)))).unwrap_or(0));
            let wanted = if later == 0 {
                left
            } else if bulk == Load::ZERO {
                left / (later + 1)
            } else {
                bulk.shares_within(flow + least(*customer), of)
            };
            let shares = wanted.min(left.saturating_sub(later)).max(1);
            left = left.saturating_sub(shares);
            sized.push((stop, Shares::some(shares, of)));
        }
    }
    sized
        .into_iter()
        .for_each(|((tour, at), shares)| tours[tour].calls[at] = tours[tour].calls[at].with_shares(shares));
    // A collection is as large as the delivery that it is for.
    for calls in tours.iter_mut().map(|tour| &mut tour.calls) {
        for at in (0..calls.len()).rev() {
            let is_supplied = |later: &&Call| {
                later.customer().is_some_and(|id| {
                    problem.customers[id].from.is_some() && problem.customers[id].from == calls[at].customer()
                })
            };
            calls[at] = calls[at + 1..]
                .iter()
                .find(is_supplied)
                .map_or(calls[at], |delivery| calls[at].with_shares(delivery.shares()));
        }
    }
}

/// Joins two parts of an order wherever that costs nothing. No method has a reason to care, but the customer has.
pub(super) fn rejoin(tidying @ Tidying { evaluator, start, .. }: Tidying, tours: &mut [Tour]) {
    let problem = evaluator.problem();
    let join = |tours: &[Tour], customer: CustomerId, moved: At, kept: At| {
        let (of, mut changed) = (
            share_count(evaluator, customer),
            BTreeMap::from([moved.0, kept.0].map(|at| (at, tours[at].clone()))),
        );
        let together = Shares::some(
            [moved, kept].iter().map(|&(tour, at)| tours[tour].calls[at].shares().count(of)).sum(),
            of,
        );
        changed
            .entry(kept.0)
            .and_modify(|tour| tour.calls[kept.1] = tour.calls[kept.1].with_shares(together));
        changed.entry(moved.0).and_modify(|tour| _ = tour.calls.remove(moved.1));
        changed.values_mut().for_each(Tour::tidy_reloads);
        (!changed.values().any(|tour| start.locks(tour)) && tidying.is_free(tours, &changed, Cost::ZERO))
            .then_some(changed)
    };
    let is_free = |&customer: &CustomerId| !tidying.holds(customer) && problem.group_of(customer).len() == 1;
    for visit @ (customer, _) in parts_by_visit(evaluator, tours)
        .into_iter()
        .filter(|(_, stops)| stops.len() > 1)
        .map(|(visit, _)| visit)
    {
        while is_free(&customer)
            && let Some(stops) = parts_by_visit(evaluator, tours).remove(&visit)
            && let Some(changed) =
                stops.into_iter().permutations(2).find_map(|pair| join(tours, customer, pair[0], pair[1]))
        {
            changed.into_iter().for_each(|(at, tour)| tours[at] = tour);
        }
    }
}
