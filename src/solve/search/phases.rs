//! The search from start to finish: build, serve everyone, shrink the fleet, anneal.

use super::insert::Scope;
use super::pace::Pace;
use super::setup::Setup;
use super::state::{Score, Solution, Stop, World};
use super::team::Team;
use super::timing::{Clocks, Timing};
use super::worker::{Rule, Worker};
use crate::model::{Call, DaySet, Objective, Tour};
use crate::solve::{Start, Task};

/// The shares of the budget by which the warm-up, the fitting-in of everyone, and the shrinking of
/// the fleet are over.
const WARM_UP: f64 = 0.05;
const SERVING: f64 = 0.35;
const SHRINKING: f64 = 0.55;
/// Above this many customers, trying every route for each of them takes too long.
const LARGEST_THOROUGH: usize = 2000;
/// The last share of a cooling, in which the temperature falls to nothing.
const QUENCH: f64 = 0.06;
/// The share of routes that may pay a fine when a cooling begins, and when none may be any more.
const FINED: f64 = 0.1;
const FINES_END: f64 = 0.9;

/// The first and last temperature, in units of a usual short leg's cost.
#[derive(Clone, Copy)]
struct Cooling {
    from: f64,
    to: f64,
}

impl Cooling {
    /// Windows and a choice of vehicles make the hills between plans higher, and so do long routes.
    fn suiting<T: Timing>(solution: &Solution<T>) -> Self {
        let length = (solution.mean_route_length() / 10.0).clamp(0.3, 4.0);
        let (from, to) = if T::MATTERS { (3.8, 0.14) } else { (1.45, 0.06) };
        let needs = solution.world.needs;
        let mixed = if needs.admission || (needs.vehicle_choice && !T::MATTERS) { 1.8 } else { 1.0 };
        Self { from: mixed * from * length.powf(0.7), to: mixed * to * length.sqrt() }
    }

    /// Falls steadily, and at the very end much faster, to settle on the bottom of the last valley.
    fn at(self, progress: f64) -> f64 {
        let quench = ((1.0 - progress) / QUENCH).min(1.0);
        self.from.powf(1.0 - progress) * self.to.powf(progress) * quench
    }
}

pub(super) fn run<T: Timing>(setup: &Setup, task: &Task) -> Vec<Tour> {
    let pace = Pace::new(task.budget);
    let world = World { setup, clocks: Clocks::<T>::new(setup) };
    let mut first = Worker::new(&world, task.seed);
    begin_from(&mut first, task.start);
    // A planner who adds orders to a plan wants it changed only around them, and only where that pays.
    let late_orders = Some(first.waiting.clone())
        .filter(|waiting| !task.start.tours.is_empty() && !waiting.is_empty() && setup.leveller.is_none());
    if task.start.tours.is_empty() {
        super::savings::build(&mut first.solution);
        first.take_stock();
    }
    let is_small = setup.nodes.len() <= LARGEST_THOROUGH;
    first.fill(|| if is_small && !task.budget.is_over() { Scope::Thorough } else { Scope::NearFirst });

    let cooling = if late_orders.is_some() {
        Cooling { from: 0.0, to: 0.0 }
    } else {
        Cooling::suiting(&first.solution)
    };
    let mut team = Team::new(first, task, pace, late_orders);
    if team.best.score.unserved > 0 {
        anneal(&mut team, cooling, WARM_UP);
        // With many left out, who they are is a matter for annealing.
        if team.workers[0].waiting.len() <= 10.max(setup.nodes.len() / 10) {
            squeeze(&mut team, 0, SERVING);
            team.return_to_best();
        }
    }
    team.pace.unserved = team.workers[0].waiting.len();
    if setup.problem.objective == Objective::Fleet {
        shrink_fleet(&mut team);
    }
    anneal(&mut team, cooling, 1.0);
    team.workers[0].fill(|| Scope::Thorough);
    team.consider(0);

    team.best.tours(setup)
}

/// Loads as much of the starting plan as still keeps the rules.
fn begin_from<T: Timing>(worker: &mut Worker<T>, start: &Start) {
    let world = worker.solution.world;
    let slot_of = |tour: &Tour| world.slot_of[tour.vehicle][tour.day.index()];
    for (tour, slot) in start.tours.iter().filter_map(|tour| Some((tour, slot_of(tour)?))) {
        let stop = |call: &Call| match *call {
            Call::Visit { customer, day } => {
                let node = world.node_of_customer[customer];
                let first_possible = world.node(node).days.iter().find(|&day| day >= tour.day).or(world
                    .node(node)
                    .days
                    .iter()
                    .next());
                Stop::new(node, day.or(first_possible).unwrap_or(tour.day))
            }
            Call::Reload => Stop::new(world.kind_of(slot).start, tour.day),
        };
        worker.solution.replace(slot, &tour.calls.iter().map(stop).collect::<Vec<_>>());
    }
    worker.shed();
    start
        .locked_tours
        .iter()
        .filter_map(|&tour| slot_of(&start.tours[tour]))
        .for_each(|slot| worker.solution.bar(slot, true));
    worker.take_stock();
}

/// Beyond this many steps, starting afresh pays better than cooling more slowly.
fn longest_useful_run(setup: &Setup) -> u64 {
    let size = setup.nodes.len() as u64 * u64::from(setup.problem.days);
    (200 * size * size).max(500)
}

/// Cools the solution until the share `until` of the budget is spent, and ends on the best one.
fn anneal<T: Timing>(team: &mut Team<T>, cooling: Cooling, until: f64) {
    const SELECTIONS: f64 = 8.0;
    const MENDINGS: f64 = 16.0;
    let (unit, longest) = (team.world.usual_leg_cost(), longest_useful_run(team.world));
    let may_fine = team.best.score.unserved == 0 && team.focus.is_none();
    // Where not all fit, the choice of who does freezes early, so more and shorter runs pay.
    let longest = if team.best.score.unserved > 0 { (longest / 8).max(500) } else { longest };
    let mut is_first = true;
    while team.pace.spent() < until {
        if !std::mem::take(&mut is_first) && team.focus.is_none() {
            team.start_afresh();
        }
        let (began, mut steps, mut progress) = (team.pace.spent(), 0, 0.0);
        let mut regions = team.region_count();
        while progress < 1.0 {
            let temperature = unit * cooling.at(progress);
            if may_fine {
                let share = (FINED * (1.0 - progress / FINES_END)).max(0.0);
                team.workers.iter_mut().for_each(|worker| worker.steer_fines(Some(share)));
            }
            let rule = Rule::Anneal { temperature };
            steps += if regions > 1 {
                team.run_regions(regions, rule, longest / 50)
            } else {
                team.run_chains(rule, longest / 50)
            };
            let before = std::mem::replace(
                &mut progress,
                (steps as f64 / longest as f64).max((team.pace.spent() - began) / (until - began)),
            );
            let has_passed_one_of = |marks: f64| (before * marks) as u32 != (progress * marks) as u32;
            if has_passed_one_of(MENDINGS) {
                team.mend();
            }
            if has_passed_one_of(SELECTIONS) && team.workers.len() > 1 {
                let contenders = if regions > 1 { 1 } else { team.workers.len() };
                team.follow(
                    (0..contenders)
                        .min_by_key(|&worker| Score { fined: 0, ..team.workers[worker].score })
                        .unwrap_or(0),
                );
                regions = team.region_count();
            }
        }
    }
    team.return_to_best();
}

/// Trades the unserved for others that are easier to place, until no more than `tolerated` worth is
/// left out. Returns whether that happened.
fn squeeze<T: Timing>(team: &mut Team<T>, tolerated: i64, until: f64) -> bool {
    let (longest, mut steps) = (longest_useful_run(team.world), 0);
    let has_won =
        |team: &Team<T>| team.workers.iter().any(|worker| worker.record.score.unserved <= tolerated);
    while !has_won(team) && team.pace.spent() < until && steps < longest {
        steps += team.run_chains(Rule::Squeeze, 200);
    }
    has_won(team)
}

/// Takes one vehicle away at a time, for as long as the others can absorb its customers.
fn shrink_fleet<T: Timing>(team: &mut Team<T>) {
    let world = team.world;
    while team.best.score.fleet > least_fleet(team)
        && team.pace.spent() < SHRINKING
        && world.route_count.is_none()
    {
        let best = team.best.score;
        let first = &mut team.workers[0];
        while let Some(day) =
            world.problem.period().find(|day| first.solution.in_use[day.index()] >= best.fleet)
        {
            let routes = &first.solution.routes;
            let is_out = |&slot: &usize| {
                (world.kind_of(slot).day..=world.kind_of(slot).day.after(routes[slot].nights)).contains(&day)
            };
            match first
                .solution
                .used_slots()
                .filter(is_out)
                .filter(|&slot| first.solution.is_unlocked(slot))
                .min_by_key(|&slot| routes[slot].sums.visits)
            {
                Some(slot) => first.dissolve(slot),
                None => break,
            }
        }
        team.follow(0);
        team.limit_fleet(best.fleet - 1);
        squeeze(team, best.unserved, SHRINKING);
        team.limit_fleet(usize::MAX);
        team.return_to_best();
        if team.best.score.fleet >= best.fleet {
            break;
        }
    }
    if team.best.score.unserved == 0 {
        team.limit_fleet(team.best.score.fleet);
    }
}

/// The fewest vehicles a day that could carry what is being served.
fn least_fleet<T: Timing>(team: &Team<T>) -> usize {
    let (world, routes) = (team.world, &team.workers[0].solution.routes);
    let demand: f64 = routes.iter().map(|route| route.sums.demand.0 as f64).sum();
    let largest = world
        .kinds
        .iter()
        .map(|kind| kind.family_capacity.0 as f64 * f64::from(kind.vehicle.trips))
        .fold(1.0, f64::max);
    let working_days = world.kinds.iter().map(|kind| kind.day).collect::<DaySet>().len().max(1);
    ((demand / largest / working_days as f64).ceil() as usize).max(1)
}
