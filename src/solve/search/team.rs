//! A worker for each thread. On a large problem they share one solution, region by region; on a
//! small one each follows a chain of its own.

use std::time::Instant;

use rand::RngExt;
use rand::seq::IndexedRandom;
use rayon::prelude::*;

use super::data::SearchData;
use super::insert::Scope;
use super::pace::{Pace, Round};
use super::record::Record;
use super::regions;
use super::vehicle_type::SlotId;
use super::worker::{Acceptance, Worker};
use crate::model::{IndexVec, Site};
use crate::schedule::Node;
use crate::solve::task::{Snapshot, Task};

pub(super) struct Team<'a> {
    pub data: &'a SearchData<'a>,
    pub workers: Vec<Worker<'a>>,
    pub best: Record,
    pub pace: Pace<'a>,
    /// Locked by the planner.
    pub is_frozen: IndexVec<SlotId, bool>,
    /// If set, changes are made only around these customers.
    pub focus: Option<Vec<Site>>,
    task: &'a Task<'a>,
    /// When the watcher may next be told, and whether there is anything to tell.
    next_report: Instant,
    has_news: bool,
}

impl<'a> Team<'a> {
    pub fn new(first: Worker<'a>, task: &'a Task<'a>, pace: Pace<'a>, focus: Option<Vec<Site>>) -> Self {
        let data = first.solution.data;
        let others =
            (1..rayon::current_num_threads() as u64).map(|index| Worker::new(data, task.seed ^ index << 40));
        let mut team = Self {
            data,
            best: first.record.clone(),
            is_frozen: first.solution.is_barred.clone(),
            workers: std::iter::once(first).chain(others).collect(),
            pace,
            focus,
            task,
            next_report: Instant::now(),
            has_news: true,
        };
        team.return_to_best();
        team.report();
        team
    }

    /// Puts every worker on the given routes, with the whole problem to itself.
    pub fn load(&mut self, calls: &IndexVec<SlotId, Vec<Node>>) {
        self.workers.par_iter_mut().for_each(|worker| {
            worker.solution.bar(|slot| self.is_frozen[slot]);
            worker.seeds = self.focus.clone().unwrap_or_else(|| self.data.customers.clone());
            worker.load(calls);
            worker.take_stock();
        });
    }

    pub fn return_to_best(&mut self) {
        self.workers.iter_mut().for_each(|worker| worker.adapt_penalties(None));
        self.load(&self.best.calls.clone());
    }

    /// Puts every worker on the first one's present routes.
    pub fn follow(&mut self, leader: usize) {
        self.load(&self.workers[leader].solution.calls());
        let penalty_manager = self.workers[leader].penalty_manager;
        self.workers.iter_mut().for_each(|worker| worker.penalty_manager = penalty_manager);
    }

    /// Makes a plan that keeps the rules out of the first worker's penalised one. On a large problem some
    /// route is nearly always penalised, and there would be nothing recent to show, or to stop with.
    pub fn repair(&mut self) {
        let first = &self.workers[0];
        if first.score.penalised == 0 {
            return;
        }
        let mut repairer = Worker::new(self.data, self.pace.steps);
        repairer.load(&first.solution.calls());
        repairer.shed();
        repairer.solution.fleet_limit.clone_from(&first.solution.fleet_limit);
        repairer.solution.bar(|slot| self.is_frozen[slot]);
        repairer.take_stock();
        repairer.fill(|| Scope::NearFirst);
        if repairer.record.score < self.best.score {
            (self.best, self.has_news) = (repairer.record, true);
        }
    }

    /// Goes on from the best plan less a few routes. No temperature lets a step serve fewer, so heat
    /// alone cannot leave a plan in which everyone only just fits.
    pub fn start_afresh(&mut self) {
        self.return_to_best();
        let first = &mut self.workers[0];
        if !self.data.has_locked_stops && !self.is_frozen.contains(&true) {
            let used: Vec<SlotId> = first.solution.used_slots().collect();
            for _ in 0..self.data.parameters.restart_routes {
                used.choose(&mut first.inserter.random).into_iter().for_each(|&slot| first.dissolve(slot));
            }
        }
        self.follow(0);
    }

    pub fn limit_fleet(&mut self, most: usize) {
        self.workers.iter_mut().for_each(|worker| worker.solution.fleet_limit.fill(most));
    }

    /// Into how many regions the problem is best split; 1 for chains.
    pub fn region_count(&self) -> usize {
        let (data, first) = (self.data, &self.workers[0]);
        let has_repeats = data.clients.iter().any(|client| client.repeats);
        if has_repeats || data.has_nights || first.score.routes_missing > 0 || self.focus.is_some() {
            return 1;
        }
        let routes = first.solution.route_count / usize::from(self.data.problem.days);
        let by_customers = data.customers.len() / data.parameters.region_customers;
        by_customers.min(routes / data.parameters.region_routes).clamp(1, self.workers.len())
    }

    /// Each worker goes on from its own solution. Returns the steps of the longest chain.
    pub fn run_chains(&mut self, acceptance: Acceptance, most_steps: u64) -> u64 {
        let round = self.pace.round(self.workers.len(), most_steps);
        let steps = run(&mut self.workers, acceptance, round);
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
    pub fn run_regions(&mut self, count: usize, acceptance: Acceptance, most_steps: u64) -> u64 {
        let mut random = self.workers[0].inserter.random.clone();
        let owners = regions::divide(&self.workers[0].solution, &mut random, count);
        let spare_vehicles_go_to = random.random_range(0..count);
        self.workers[0].inserter.random = random;
        let (before, limit) = (self.workers[0].score, self.workers[0].solution.fleet_limit.clone());
        let (workers, is_frozen) = (&mut self.workers[..count], &self.is_frozen);
        workers.par_iter_mut().enumerate().for_each(|(index, worker)| {
            worker.record.catch_up(&worker.solution, worker.score);
            let takes = |slot: Option<SlotId>| slot.map_or(0, |slot| owners[slot]) == index;
            confine(worker, |slot| owners[slot] == index && !is_frozen[slot], takes);
            if index != spare_vehicles_go_to && limit[0] != usize::MAX {
                worker.solution.fleet_limit.clone_from(&worker.solution.in_use);
            }
        });
        let steps = run(workers, acceptance, self.pace.round(count, most_steps)).into_iter().sum();
        self.pace.steps += steps;

        // Each region's best moment counts, though they did not come at the same time.
        let mut together = before;
        for record in workers.iter().map(|worker| &worker.record) {
            together.penalised =
                together.penalised.wrapping_add(record.score.penalised).wrapping_sub(before.penalised);
            together.unserved += record.score.unserved - before.unserved;
            together.cost += record.score.cost - before.cost;
        }
        if together < self.best.score {
            self.best.score = together;
            for (slot, calls) in self.best.calls.iter_mut_enumerated() {
                calls.clone_from(&workers[owners[slot]].record.calls[slot]);
            }
            self.has_news = true;
        }

        let own_calls =
            |(slot, &owner): (SlotId, &usize)| workers[owner].solution.routes[slot].calls().to_vec();
        let calls = owners.iter_enumerated().map(own_calls).collect();
        workers.par_iter_mut().for_each(|worker| {
            worker.load(&calls);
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
            let tours = || self.best.tours(self.data);
            let routes = self.best.calls.iter().filter(|calls| !calls.is_empty()).count();
            let (spent, cost) = (self.pace.spent(), self.best.score.cost);
            watch(Snapshot { spent, routes, cost, tours: self.has_news.then_some(&tours) });
            (self.next_report, self.has_news) =
                (Instant::now() + self.data.parameters.between_reports.max(began.elapsed() * 30), false);
        }
    }
}

/// Limits a worker to its own slots, and to the unserved whose nearest served neighbour it `takes`.
fn confine(worker: &mut Worker, owns: impl Fn(SlotId) -> bool, takes: impl Fn(Option<SlotId>) -> bool) {
    let (data, solution) = (worker.solution.data, &mut worker.solution);
    worker.seeds.clear();
    solution.bar(|slot| !owns(slot));
    let calls =
        data.slots.indices().filter(|&slot| owns(slot)).flat_map(|slot| solution.routes[slot].calls());
    worker.seeds.extend(calls.filter(|node| node.is_visit()).map(|node| node.site));
    let nearest_slot =
        |lead| data.neighbours.of(lead).iter().find_map(|&other| solution.visits_of(other).next());
    worker.waiting.retain(|&lead| takes(nearest_slot(lead).map(|(_, slot)| slot)));
}

fn run(workers: &mut [Worker], acceptance: Acceptance, round: Round) -> Vec<u64> {
    let work = |worker: &mut Worker| {
        for done in 0..round.steps {
            if done % worker.solution.data.parameters.steps_between_looks_at_clock == 0
                && round.until.is_some_and(|until| Instant::now() >= until)
            {
                return done;
            }
            worker.step(acceptance);
        }
        round.steps
    };
    workers.par_iter_mut().with_max_len(1).map(work).collect()
}
