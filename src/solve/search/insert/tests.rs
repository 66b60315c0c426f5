//! The scan, held against putting a visit at every position and judging each route from nothing.

use itertools::iproduct;

use super::Scope;
use crate::model::random::{Town, town};
use crate::model::*;
use crate::schedule::{Evaluator, Excess, Node, Pegs, Route};
use crate::solve::Start;
use crate::solve::search::data::SearchData;
use crate::solve::search::penalty_manager::Quota;
use crate::solve::search::ruin::remove_groups;
use crate::solve::search::solution::Solution;
use crate::solve::search::subproblem::Subproblem;
use crate::solve::search::worker::{Acceptance, Worker};

/// Each bit of the seed adds a feature. There are few vehicles, so that routes are long and some are late.
fn day(seed: u64) -> Subproblem {
    let has = |bit: u32| seed >> bit & 1 == 1;
    let mut problem = town(seed, 48, if has(0) { Town::Shifts } else { Town::Slots });
    problem.vehicles.truncate(4);
    for (id, vehicle) in problem.vehicles.iter_mut_enumerated() {
        (vehicle.trips, vehicle.capacity[0]) =
            if has(1) { (4, Some(Load::ONE * 30)) } else { (1, Some(Load::ONE * 75)) };
        vehicle.speed_factor = if has(2) { 1.0 + id.index() as f64 / 10.0 } else { 1.0 };
    }
    for (id, customer) in problem.customers.iter_mut_enumerated() {
        let (open, half_hour) = (customer.windows[0].open, Duration::MINUTE * 30);
        if has(3) {
            customer.windows =
                [0, 4].map(|later| Window::new(open, open + half_hour).shifted(half_hour * later)).into();
        }
        customer.pickup[0] = Load::ONE * 6 * i64::from(has(4) && id.index() % 4 == 0);
    }
    if has(5) {
        problem.customers[0].place = Place::at(Point::Plane([70.0, 0.0]));
    }
    Subproblem::new(&Evaluator::new(Instance::without_roads(problem).unwrap()), &Start::default())
}

fn quota(share: f64) -> Quota {
    Quota { overloaded: share, overworked: 2.0 * share, late: 3.0 * share }
}

/// A worker in the middle of annealing.
fn warm<'a>(data: &'a SearchData<'a>, seed: u64) -> Worker<'a> {
    let mut worker = Worker::new(data, seed);
    worker.fill(|| Scope::Thorough);
    worker.adapt_penalties(Some(quota(0.5)));
    (0..100).for_each(|_| worker.step(Acceptance::Anneal { temperature: data.leg_cost }));
    worker
}

fn least_added(solution: &Solution, site: Site) -> Option<Cost> {
    let mut added = Vec::new();
    for slot in solution.data.slots.indices() {
        let candidate = super::CandidateRoute::new(solution, slot, slot);
        let (shift, calls) = (candidate.shift, candidate.route.calls());
        let choices = shift.window_choices(site);
        for (window, at) in iproduct!(choices.min(1)..=choices, 0..=calls.len()) {
            let visit = Node { pegs: Pegs { window, lunch: None }, ..Node::visit(site, Day(0)) };
            let reload = shift.depot(StopKind::Reload);
            let mut ways = vec![vec![visit]];
            ways.extend(
                at.checked_sub(1).filter(|&last| calls[last].is_visit()).map(|_| vec![reload, visit]),
            );
            ways.extend(calls.get(at).filter(|next| next.is_visit()).map(|_| vec![visit, reload]));
            for way in ways {
                let route = Route::through(shift, [&calls[..at], &way, &calls[at..]].concat());
                let verdict = route.appraise(shift, candidate.tolerance).ok();
                added.extend(verdict.map(|verdict| candidate.penalty.charge(&verdict) - candidate.charge));
            }
        }
    }
    added.into_iter().min()
}

#[test]
fn a_visit_goes_to_the_cheapest_of_all_positions_and_windows_even_on_a_late_route() {
    let (mut placed, mut late, mut lunches) = (0, 0, 0);
    for seed in 0..64 {
        let subproblem = day(seed);
        let data = SearchData::new(&subproblem, &Start::default());
        let Worker { mut solution, mut inserter, .. } = warm(&data, seed);
        for &site in data.customers.iter().step_by(3) {
            remove_groups(&mut solution, &[site]);
            if solution.is_allowed() {
                let (before, least) = (solution.cost, least_added(&solution, site));
                let added = inserter
                    .insert(&mut solution, site, Scope::Thorough, None)
                    .then(|| solution.cost - before);
                let error = added.zip(least).map_or(0, |(added, least)| (added - least).0.abs());
                assert!(
                    added.is_some() == least.is_some() && error < Cost::ONE.0 / 100,
                    "seed {seed}: {added:?} for {least:?}"
                );
                placed += usize::from(added.is_some());
                late +=
                    solution.routes.iter().filter(|route| route.verdict.excess.warp > Duration::ZERO).count();
                lunches += solution.routes.iter().map(|route| route.verdict.totals.lunches).sum::<usize>();
            }
            solution.roll_back(&[site]);
        }
    }
    assert!(placed > 500 && late > 100 && lunches > 100, "{placed}, {late} and {lunches}");
}

#[test]
fn vector_instructions_and_plain_ones_make_the_same_steps() {
    for seed in 0..64 {
        let subproblem = day(seed);
        let calls = [true, false].map(|uses_vectors| {
            let mut data = SearchData::new(&subproblem, &Start::default());
            data.parameters.uses_vectors = uses_vectors;
            warm(&data, seed).solution.calls()
        });
        assert_eq!(calls[0], calls[1], "seed {seed}");
    }
}

#[test]
fn a_route_that_keeps_its_pegs_is_at_least_as_good_without_them() {
    let mut pegged = 0;
    for seed in 0..64 {
        let subproblem = day(seed);
        let data = SearchData::new(&subproblem, &Start::default());
        let solution = warm(&data, seed).solution;
        for slot in solution.used_slots().filter(|&slot| solution.routes[slot].is_feasible()) {
            let route = &solution.routes[slot];
            let calls = route.calls().iter().map(|node| data.shift_of(slot).call(node)).collect();
            let (shift, plain) =
                subproblem.evaluator.route(&Tour { vehicle: data.slots[slot].vehicle, day: Day(0), calls });
            let cost = plain.appraise(&shift, Excess::NONE).map(|verdict| verdict.cost);
            assert!(
                cost.is_ok_and(|cost| cost <= route.verdict.cost),
                "seed {seed}: {cost:?}, {:?}",
                route.verdict
            );
            pegged += usize::from(route.calls().iter().any(|node| node.pegs != Pegs::default()));
        }
    }
    assert!(pegged > 30, "{pegged}");
}

#[test]
fn an_excess_stays_tolerated_however_dear_it_gets_so_that_it_can_shrink_or_move() {
    let subproblem = day(0);
    let data = SearchData::new(&subproblem, &Start::default());
    let mut worker = Worker::new(&data, 0);
    let all: Vec<Node> = data.customers.iter().map(|&site| Node::visit(site, Day(0))).collect();
    worker.solution.replace(data.slots.last_idx(), &all);
    (0..100).for_each(|_| worker.adapt_penalties(Some(quota(0.0))));
    let excess = worker.solution.routes[data.slots.last_idx()].verdict.excess;
    assert!(excess.load > Load::ZERO && excess.warp > Duration::ZERO);
    assert!(
        worker.solution.penalties.iter().all(|penalty| penalty.tolerance.max(excess) == penalty.tolerance)
    );
}

/// One van, which is full after the first of two orders and may reload. Each is wanted on every day.
fn full_van(days: u8) -> Subproblem {
    let mut problem = town(0, 3, Town::Reloads);
    (problem.days, problem.use_vehicles) = (days, Some(days.into()));
    problem.customers.truncate(2);
    for customer in &mut problem.customers {
        (customer.demand[0], customer.visits) = (Load::ONE * 50, Visits::spaced(days, 1));
    }
    Subproblem::new(&Evaluator::new(Instance::without_roads(problem).unwrap()), &Start::default())
}

/// How often in 1,000 tries the second order gets its trip, where half of the unchanged routes are tried with one.
fn trips_found(days: u8, scope: Scope, has_changed: bool) -> usize {
    let subproblem = full_van(days);
    let mut data = SearchData::new(&subproblem, &Start::default());
    (data.parameters.new_trip_rate, data.parameters.blink_rate) = (0.5, 0.0);
    let Worker { mut solution, mut inserter, .. } = Worker::new(&data, 0);
    let [first, second] = [0, 1].map(|index| data.customers[index]);
    assert!(inserter.insert(&mut solution, first, Scope::Thorough, None));
    let is_found = |_: &usize| {
        if !has_changed {
            solution.commit();
        }
        let is_found = inserter.insert(&mut solution, second, scope, None);
        remove_groups(&mut solution, &[second]);
        is_found
    };
    (0..1000).filter(is_found).count()
}

#[test]
fn a_new_trip_is_left_to_chance_only_in_a_near_search_of_an_unchanged_route() {
    assert!(trips_found(1, Scope::Near, false).abs_diff(500) < 50);
    assert_eq!(trips_found(1, Scope::Near, true), 1000);
    assert_eq!(trips_found(1, Scope::NearFirst, false), 1000);
    assert_eq!(trips_found(1, Scope::Thorough, false), 1000);
}

#[test]
fn a_new_trip_that_was_found_for_a_later_day_is_found_again_when_the_visit_is_made() {
    let found = trips_found(2, Scope::Near, false);
    assert!(found.abs_diff(250) < 50, "{found}: each of the two days has one chance in two");
}
