//! Brings the orders for one door together. A route that passes a door twice costs the same whether it
//! stops once or twice, so no method has a reason to care, but the driver has.

use std::collections::BTreeMap;
use std::ops::Range;

use super::tidying::Tidying;
use crate::model::{Call, CustomerId, Distance, Duration, Leg, Tour};

/// Legs are rounded one by one, so a way can seem this much longer for leaving out a stop that lies on it.
const ROUNDING: Leg = Leg { duration: Duration(2), distance: Distance(2) };

/// Calls in a row at one door.
#[derive(Clone)]
struct Halt {
    tour: usize,
    calls: Range<usize>,
}

struct Gatherer<'a> {
    tidying: Tidying<'a>,
    forgives_rounding: bool,
}

/// A proven optimum must not rise even by rounding.
pub(super) fn gather(tidying: Tidying, tours: &mut [Tour], is_proven: bool) {
    let (evaluator, problem) = (tidying.evaluator, tidying.evaluator.problem());
    let gatherer = Gatherer { tidying, forgives_rounding: !is_proven };
    // One door lies at one distance from the depot, which narrows the pairs down without coordinates.
    let mut by_distance: BTreeMap<u64, Vec<CustomerId>> = BTreeMap::new();
    for customer in tours.iter().flat_map(Tour::customers).filter(|_| problem.scale.is_real()) {
        let shift = evaluator.shift(tours[0].vehicle, tours[0].day);
        let edge = shift.edge(shift.vehicle.depot, problem.site_of(customer));
        by_distance.entry(edge.size()).or_default().push(customer);
    }
    for mut orders in by_distance.into_values() {
        orders.sort_unstable();
        orders.dedup();
        while let Some(&first) = orders.first() {
            let (door, others): (Vec<_>, Vec<_>) =
                orders.iter().partition(|&&other| gatherer.is_next_to(tours, first, other));
            while door.len() > 1 && gatherer.join_two_halts(tours, &door) {}
            orders = others;
        }
    }
}

impl Gatherer<'_> {
    fn is_next_to(&self, tours: &[Tour], one: CustomerId, other: CustomerId) -> bool {
        let [a, b] = [one, other].map(|customer| self.tidying.evaluator.problem().site_of(customer));
        let matrix = self.tidying.evaluator.instance.travel.of(tours[0].vehicle);
        a == b || matrix.edge(a, b).size() | matrix.edge(b, a).size() == 0
    }

    /// `door` is sorted.
    fn join_two_halts(&self, tours: &mut [Tour], door: &[CustomerId]) -> bool {
        let is_there = |call: &Call| call.customer().is_some_and(|id| door.binary_search(&id).is_ok());
        let mut halts = Vec::new();
        for (index, tour) in tours.iter().enumerate().filter(|(_, tour)| !self.tidying.start.locks(tour)) {
            let mut at = 0;
            for run in tour.calls.chunk_by(|a, b| is_there(a) && is_there(b)) {
                halts.extend(is_there(&run[0]).then_some(Halt { tour: index, calls: at..at + run.len() }));
                at += run.len();
            }
        }
        halts.iter().any(|moved| {
            let others = halts.iter().filter(|kept| (kept.tour, &kept.calls) != (moved.tour, &moved.calls));
            let mut places =
                others.flat_map(|kept| [kept.calls.end, kept.calls.start].map(|at| (kept.tour, at)));
            places.any(|(tour, at)| self.try_move(tours, moved, tour, at))
        })
    }

    /// Moves a halt to before a position of some tour, if that breaks nothing and costs nothing.
    fn try_move(&self, tours: &mut [Tour], halt: &Halt, to: usize, at: usize) -> bool {
        let (giver, taker) = (&tours[halt.tour], &tours[to]);
        let moved = &giver.calls[halt.calls.clone()];
        // A re-planned day and a balanced one have reasons of their own for who drives what.
        let may_change_vehicle = self.tidying.start.tours.is_empty()
            && self.tidying.evaluator.problem().balance.is_none()
            && moved
                .iter()
                .filter_map(|call| call.customer())
                .all(|id| self.tidying.evaluator.problem().customers[id].same_vehicle.is_none())
            && giver.day == taker.day
            && moved.len() < giver.calls.len();
        let is_held = |call: &Call| call.customer().is_some_and(|id| self.tidying.holds(id));
        if (halt.tour != to && !may_change_vehicle) || moved.iter().any(is_held) {
            return false;
        }
        let mut changed = BTreeMap::from([(halt.tour, giver.clone()), (to, taker.clone())]);
        let at = if halt.tour == to && at > halt.calls.start { at - moved.len() } else { at };
        changed.entry(halt.tour).and_modify(|tour| drop(tour.calls.drain(halt.calls.clone())));
        changed.entry(to).and_modify(|tour| drop(tour.calls.splice(at..at, moved.iter().copied())));
        changed.values_mut().for_each(Tour::tidy_reloads);
        let rounding = self.tidying.evaluator.shift(taker.vehicle, taker.day).price(Some(ROUNDING).into());
        let is_free = self.tidying.is_free(tours, &changed, rounding * self.forgives_rounding.into());
        changed.into_iter().filter(|_| is_free).for_each(|(index, tour)| tours[index] = tour);
        is_free
    }
}
