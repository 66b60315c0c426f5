//! A worker for each thread. On a large problem they share one solution, region by region; on a
//! small one each follows a chain of its own.

use std::time::{Duration, Instant};

use rand::RngExt;
use rand::seq::IndexedRandom;
use rayon::prelude::*;

use super::insert::Scope;
use super::pace::{Pace, Round};
use super::regions;
use super::setup::NodeId;
use super::state::{Record, Route, Stop, World};
use super::timing::Timing;
use super::worker::{Rule, Worker};
use crate::solve::{Glimpse, Task};

/// A region needs this many routes and customers to be worth a worker.
const REGION_ROUTES: usize = 5;
const REGION_CUSTOMERS: usize = 70;
const ROUTES_DISSOLVED: usize = 3;
const STEPS_BETWEEN_LOOKS_AT_CLOCK: u64 = 8;
const BETWEEN_REPORTS: Duration = Duration::from_millis(150);

pub(super) struct Team<'a, T> {
    pub world: &'a World<'a, T>,
    pub workers: Vec<Worker<'a, T>>,
    pub best: Record,
    pub pace: Pace<'a>,
    /// By slot: locked by the planner.
    pub is_frozen: Vec<bool>,
    /// If set, changes are made only around these nodes.
    pub focus: Option<Vec<NodeId>>,
    task: &'a Task<'a>,
    /// When the watcher may next be told, and whether there is anything to tell.
    next_report: Instant,
    has_news: bool,
    /// Routes on their way from one worker to the others, by slot.
    shared: Vec<Route<T>>,
}

impl<'a, T: Timing> Team<'a, T> {
    pub fn new(first: Worker<'a, T>, task: &'a Task<'a>, pace: Pace<'a>, focus: Option<Vec<NodeId>>) -> Self {
        let world = first.solution.world;
        let others =
            (1..rayon::current_num_threads() as u64).map(|index| Worker::new(world, task.seed ^ index << 40));
        let mut team = Self {
            world,
            best: first.record.clone(),
            is_frozen: (0..world.slots.len()).map(|slot| first.solution.is_barred(slot)).collect(),
            workers: std::iter::once(first).chain(others).collect(),
            pace,
            focus,
            task,
            next_report: Instant::now(),
            has_news: true,
            shared: (0..world.slots.len()).map(|_| Route::default()).collect(),
        };
        team.return_to_best();
        team.report();
        team
    }

    /// Puts every worker on the given routes, with the whole problem to itself.
    pub fn load(&mut self, calls: &[Vec<Stop>]) {
        self.workers.par_iter_mut().for_each(|worker| {
            self.is_frozen
                .iter()
                .enumerate()
                .for_each(|(slot, &is_frozen)| worker.solution.bar(slot, is_frozen));
            worker.seeds = self.focus.clone().unwrap_or_else(|| self.world.node_ids().collect());
            worker.load(calls);
            worker.take_stock();
        });
    }

    pub fn return_to_best(&mut self) {
        self.workers.iter_mut().for_each(|worker| worker.steer_fines(None));
        self.load(&self.best.calls.clone());
    }

    /// Puts every worker on the first one's present routes.
    pub fn follow(&mut self, leader: usize) {
        self.load(&self.workers[leader].solution.calls());
        let steering = self.workers[leader].steering;
        self.workers.iter_mut().for_each(|worker| worker.steering = steering);
    }

    /// Makes a plan that keeps the rules out of the first worker's fined one. On a large problem some
    /// route is nearly always fined, and there would be nothing recent to show, or to stop with.
    pub fn mend(&mut self) {
        let first = &self.workers[0];
        if first.score.fined == 0 {
            return;
        }
        let mut mender = Worker::new(self.world, self.pace.steps);
        mender.load(&first.solution.calls());
        mender.shed();
        mender.solution.fleet_limit.clone_from(&first.solution.fleet_limit);
        self.is_frozen.iter().enumerate().for_each(|(slot, &is_frozen)| mender.solution.bar(slot, is_frozen));
        mender.take_stock();
        mender.fill(|| Scope::NearFirst);
        if mender.record.score < self.best.score {
            (self.best, self.has_news) = (mender.record, true);
        }
    }

    /// Goes on from the best plan less a few routes. No temperature lets a step serve fewer, so heat
    /// alone cannot leave a plan in which everyone only just fits.
    pub fn start_afresh(&mut self) {
        self.return_to_best();
        let first = &mut self.workers[0];
        // Taking a group out of one route can break another, which is then dissolved too.
        if !self.world.needs.locks && !self.is_frozen.contains(&true) {
            let used: Vec<usize> = first.solution.used_slots().collect();
            for _ in 0..ROUTES_DISSOLVED {
                used.choose(first.random()).into_iter().for_each(|&slot| first.dissolve(slot));
            }
        }
        self.follow(0);
    }

    pub fn limit_fleet(&mut self, most: usize) {
        self.workers.iter_mut().for_each(|worker| worker.solution.fleet_limit.fill(most));
    }

    /// Into how many regions the problem is best split; 1 for chains.
    pub fn region_count(&self) -> usize {
        let (needs, first) = (self.world.needs, &self.workers[0]);
        if needs.repeat_visits || needs.nights || first.score.routes_missing > 0 || self.focus.is_some() {
            return 1;
        }
        let routes = first.solution.route_count / usize::from(self.world.problem.days);
        self.workers.len().min(routes / REGION_ROUTES).min(self.world.nodes.len() / REGION_CUSTOMERS).max(1)
    }

    /// Each worker goes on from its own solution. Returns the steps of the longest chain.
    pub fn run_chains(&mut self, rule: Rule, most_steps: u64) -> u64 {
        let round = self.pace.round(self.workers.len(), most_steps);
        let steps = run(&mut self.workers, rule, round);
        self.pace.steps += steps.iter().sum::<u64>();
        (0..self.workers.len()).for_each(|worker| self.consider(worker));
        self.report();
        steps.into_iter().max().unwrap_or(0)
    }

    /// Takes a worker's record, if it is the best yet.
    pub fn consider(&mut self, worker: usize) {
        let record = &self.workers[worker].record;
        if record.score < self.best.score {
            self.best.score = record.score;
            self.best.calls.clone_from(&record.calls);
            self.has_news = true;
        }
    }

    /// The first `count` workers, who must agree, each improve a region, and then agree again.
    /// Returns their steps together.
    pub fn run_regions(&mut self, count: usize, rule: Rule, most_steps: u64) -> u64 {
        let mut random = self.workers[0].random().clone();
        let owners = regions::divide(&self.workers[0].solution, &mut random, count);
        let spare_vehicles_go_to = random.random_range(0..count);
        *self.workers[0].random() = random;
        let (before, limit) = (self.workers[0].score, self.workers[0].solution.fleet_limit.clone());
        let (workers, is_frozen) = (&mut self.workers[..count], &self.is_frozen);
        workers.par_iter_mut().enumerate().for_each(|(index, worker)| {
            worker.record.catch_up(&worker.solution, worker.score);
            confine(
                worker,
                |slot| owners[slot] == index && !is_frozen[slot],
                |slot| slot.map_or(0, |slot| owners[slot]) == index,
            );
            if index != spare_vehicles_go_to && limit[0] != usize::MAX {
                worker.solution.fleet_limit.clone_from(&worker.solution.in_use);
            }
        });
        let steps = run(workers, rule, self.pace.round(count, most_steps)).into_iter().sum();
        self.pace.steps += steps;

        // Each region's best moment counts, though they did not come at the same time.
        let mut together = before;
        for record in workers.iter().map(|worker| &worker.record) {
            together.fined = together.fined.wrapping_add(record.score.fined).wrapping_sub(before.fined);
            together.unserved += record.score.unserved - before.unserved;
            together.cost += record.score.cost - before.cost;
        }
        if together < self.best.score {
            self.best.score = together;
            self.best
                .calls
                .iter_mut()
                .enumerate()
                .for_each(|(slot, calls)| calls.clone_from(&workers[owners[slot]].record.calls[slot]));
            self.has_news = true;
        }

        let differs = |slot: usize| {
            workers
                .iter()
                .any(|worker| worker.solution.routes[slot].stops != workers[0].solution.routes[slot].stops)
        };
        let changed: Vec<usize> = (0..owners.len()).filter(|&slot| differs(slot)).collect();
        changed.iter().for_each(|&slot| self.shared[slot].copy(&workers[owners[slot]].solution.routes[slot]));
        workers.par_iter_mut().enumerate().for_each(|(index, worker)| {
            let foreign = changed.iter().copied().filter(|&slot| owners[slot] != index);
            foreign.clone().for_each(|slot| worker.record.note_change(slot));
            worker.solution.adopt(foreign.map(|slot| (slot, &self.shared[slot])));
            worker.solution.fleet_limit.clone_from(&limit);
            worker.take_stock();
        });
        self.consider(0);
        self.report();
        steps
    }

    fn report(&mut self) {
        if let Some(watch) = self.task.watch.filter(|_| Instant::now() >= self.next_report) {
            let began = Instant::now();
            let tours = || self.best.tours(self.world);
            let routes = self.best.calls.iter().filter(|calls| !calls.is_empty()).count();
            watch(Glimpse {
                spent: self.pace.spent(),
                routes,
                cost: self.best.score.cost,
                tours: self.has_news.then_some(&tours),
            });
            (self.next_report, self.has_news) =
                (Instant::now() + BETWEEN_REPORTS.max(began.elapsed() * 30), false);
        }
    }
}

/// Limits a worker to its own slots, and to the unserved whose nearest served neighbour it `hosts`.
fn confine<T: Timing>(
    worker: &mut Worker<T>,
    owns: impl Fn(usize) -> bool,
    hosts: impl Fn(Option<usize>) -> bool,
) {
    let (world, solution) = (worker.solution.world, &mut worker.solution);
    worker.seeds.clear();
    for slot in 0..solution.routes.len() {
        solution.bar(slot, !owns(slot));
        if owns(slot) {
            worker.seeds.extend(
                solution.routes[slot]
                    .calls()
                    .iter()
                    .map(|stop| stop.node)
                    .filter(|&node| world.visit(node).is_some()),
            );
        }
    }
    let nearest_slot =
        |lead| world.neighbours.of(lead).iter().find_map(|&other| solution.visits_of(other).next());
    worker.waiting.retain(|&lead| hosts(nearest_slot(lead).map(|(_, slot)| slot)));
}

fn run<T: Timing>(workers: &mut [Worker<T>], rule: Rule, round: Round) -> Vec<u64> {
    let work = |worker: &mut Worker<T>| {
        for done in 0..round.steps {
            if done % STEPS_BETWEEN_LOOKS_AT_CLOCK == 0
                && round.until.is_some_and(|until| Instant::now() >= until)
            {
                return done;
            }
            worker.step(rule);
        }
        round.steps
    };
    workers.par_iter_mut().with_max_len(1).map(work).collect()
}
