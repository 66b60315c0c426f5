use std::sync::atomic::{AtomicUsize, Ordering};

use itertools::{Itertools, iproduct};

use super::exchange::Exchange;
use super::plan::sites;
use super::*;
use crate::diagnose::Effort;
use crate::model::random::{Features, Town, draw, town};
use crate::model::{Objective, Problem, Tour};
use crate::planner::Planner;
use crate::planner::tests::{effort, for_seeds, many, prepared};
use crate::solve::search::cooling::temperatures;
use crate::solve::search::data::SearchData;
use crate::solve::search::insert::Scope;
use crate::solve::search::pace::Pace;
use crate::solve::search::solution::Score;
use crate::solve::search::subproblem::Subproblem;
use crate::solve::search::vehicle_type::SlotId;
use crate::solve::search::worker::Acceptance;
use crate::solve::{Budget, Start, Task};

/// With trials so short that a test can make many.
fn with_data<T>(planner: &Planner, start: &Start, work: impl FnOnce(&SearchData) -> T) -> T {
    let subproblem = Subproblem::new(&planner.evaluator, start);
    let mut data = SearchData::new(&subproblem, start);
    let parameters = &mut data.parameters;
    (parameters.given_visits, parameters.exchange_cooling) = ([4, 30], (0.4, 1));
    (parameters.patch_customers, parameters.patch_cooling) = ([10, 30], (0.7, 2));
    work(&data)
}

fn filled<'a>(data: &'a SearchData<'a>, seed: u64) -> Worker<'a> {
    let mut worker = Worker::new(data, seed);
    worker.fill(|| Scope::Thorough);
    worker
}

fn stir(worker: &mut Worker, steps: usize) {
    let temperature = worker.solution.data.leg_cost;
    (0..steps).for_each(|_| worker.step(Acceptance::Anneal { temperature }));
}

/// Any mix of rules but nights, with vehicles enough to leave a choice.
fn day(seed: u64) -> Problem {
    let mut problem = draw(seed, 20, Features::Parts).problem;
    problem.vehicles.iter_mut().for_each(|vehicle| vehicle.nights = 0);
    for mut twin in problem.vehicles.clone() {
        twin.id.push('b');
        problem.vehicles.push(twin);
    }
    problem
}

/// The first plan and the best, once it is sure that the score of that is true and no worse. With a locked tour, the
/// fleet may not grow either.
fn evolved(
    planner: &Planner,
    start: &Start,
    steps: u64,
    threads: usize,
    founding_share: f64,
) -> [(Vec<Tour>, Score); 2] {
    let budget = &Budget { iterations: Some(steps), ..Budget::default() };
    let run = |data: &SearchData| {
        let first = filled(data, 1);
        let (temperatures, began) = (temperatures(&first.solution), first.record.clone());
        let cooling =
            Cooling { temperatures, has_penalties: true, share_of_plan: 1.0, steps: steps / 12, until: 1.0 };
        let task = Task { evaluator: &planner.evaluator, start, budget, seed: 1, watch: None };
        let mut team = Team::new(first, &task, Pace::new(budget, &data.parameters), None);
        if !start.locked_tours.is_empty() {
            team.limit_fleet(start.tours.len());
        }
        evolve(&mut team, cooling, founding_share);
        let mut fresh = Worker::new(data, 0);
        fresh.begin_at(&team.best.calls);
        assert_eq!(fresh.score, team.best.score);
        assert!(team.best.score <= began.score && team.best.score.penalised == 0);
        [began, team.best].map(|record| (record.tours(data), record.score))
    };
    effort(0, threads).on_threads(|| Ok(with_data(planner, start, run))).unwrap()
}

#[test]
fn plans_that_trade_routes_keep_every_rule() {
    for_seeds(0..many(20), |seed| {
        let planner = prepared(day(seed));
        let [_, (tours, _)] = evolved(&planner, &Start::default(), 300, 1 + seed as usize % 2, 0.4);
        let violations = planner.complete(&tours, &Start::default(), Effort::Brief).violations;
        violations.first().map_or(Ok(()), |violation| Err(violation.message.clone()))
    });
}

#[test]
fn patches_improve_a_plan_but_leave_a_locked_route_alone_and_add_no_vehicle() {
    for (kind, threads) in iproduct!([Town::Plain, Town::Shifts, Town::MixedFleet], [1, 3]) {
        let planner = prepared(town(3, 160, kind));
        let tours = with_data(&planner, &Start::default(), |data| filled(data, 1).record.tours(data));
        let start = Start { tours, locked_tours: vec![0], ..Start::default() };
        let [began, ended] = evolved(&planner, &start, 1000, threads, 0.0);
        assert!(ended.1 < began.1 && ended.0.len() <= began.0.len(), "{kind:?}");
        assert!(ended.0.contains(&start.tours[0]), "{kind:?}");
    }
}

#[test]
fn the_same_steps_and_threads_give_the_same_plan() {
    let planner = prepared(town(2, 90, Town::Shifts));
    for (threads, founding_share) in iproduct!([2, 3], [0.0, 0.4]) {
        let [once, again] =
            [(); 2].map(|()| evolved(&planner, &Start::default(), 1200, threads, founding_share));
        assert_eq!(once, again);
    }
}

#[test]
fn the_better_parts_of_two_plans_are_at_least_as_good_as_either() {
    let gains = AtomicUsize::new(0);
    for_seeds(0..many(60), |seed| {
        let problem = if seed % 2 == 0 { day(seed) } else { town(seed, 120, Town::MixedFleet) };
        with_data(&prepared(Problem { objective: Objective::Cost, ..problem }), &Start::default(), |data| {
            let mut worker = filled(data, seed);
            stir(&mut worker, if seed % 2 == 0 { 50 } else { 2000 });
            let one = Plan::of(&worker);
            stir(&mut worker, 60);
            let better = one.score.min(worker.score);
            let merged = one.improved_by(&mut worker).map_or(one.score, |plan| plan.score);
            gains.fetch_add((merged < better).into(), Ordering::Relaxed);
            (merged <= better).then_some(()).ok_or(format!("{merged:?} for {better:?}"))
        })
    });
    assert!(gains.into_inner() > 5, "too few plans were better in one part and worse in another");
}

#[test]
fn an_exchange_counts_the_visits_that_only_one_side_has_and_leaves_everyone_served_once() {
    let mut mismatched = 0;
    for kind in [Town::Plain, Town::Shifts, Town::MixedFleet, Town::Reloads, Town::Shipments] {
        with_data(&prepared(town(1, 90, kind)), &Start::default(), |data| {
            let mut worker = filled(data, 1);
            let [parent, donor] = [(); 2].map(|()| {
                stir(&mut worker, 300);
                Plan::of(&worker)
            });
            for _ in 0..20 {
                let drawn = Exchange::draw(&data.parameters, &mut worker.inserter.random, &parent, &donor);
                let Some(exchange) = drawn else { continue };
                let visits = |plan: &Plan, slots: &[SlotId]| {
                    slots.iter().flat_map(|&slot| sites(&plan.calls[slot])).collect_vec()
                };
                let both = [visits(&donor, &exchange.given), visits(&parent, &exchange.replaced)].concat();
                assert_eq!(
                    exchange.mismatch,
                    both.iter().counts().values().filter(|&&count| count == 1).count()
                );
                mismatched += exchange.mismatch;

                worker.adapt_penalties(None);
                worker.begin_at(&parent.calls);
                exchange.make(&mut worker);
                let served = worker.solution.routes.iter().flat_map(|route| sites(route.calls()));
                assert_eq!(served.sorted().collect_vec(), data.customers, "{kind:?}");
            }
        });
    }
    assert!(mismatched > 100, "{mismatched}");
}
