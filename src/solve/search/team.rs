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
use super::solution::Score;
use super::vehicle_type::SlotId;
use super::worker::{Acceptance, Worker};
use crate::model::{IndexVec, Site, Tour, index_vec};
use crate::schedule::Node;
use crate::solve::task::{Snapshot, Task};

pub(super) struct Team<'a> {
    pub data: &'a SearchData<'a>,
    pub workers: Vec<Worker<'a>>,
    pub best: Record,
    pub pace: Pace<'a>,
    /// If set, changes are made only around these customers.
    pub focus: Option<Vec<Site>>,
    task: &'a Task<'a>,
    /// When the watcher may next be told, and whether there is anything to tell.
    next_report: Instant,
    has_news: bool,
}

/// The regions into which a plan was split, and its score then.
struct Division {
    owners: IndexVec<SlotId, usize>,
    regions: usize,
    before: Score,
}

impl<'a> Team<'a> {
    pub fn new(first: Worker<'a>, task: &'a Task<'a>, pace: Pace<'a>, focus: Option<Vec<Site>>) -> Self {
        let data = first.solution.data;
        let holds_back_optional = first.holds_back_optional;
        let others = (1..rayon::current_num_threads() as u64).map(|index| {
            let mut other = Worker::new(data, task.seed ^ index << 40);
            other.holds_back_optional = holds_back_optional;
            other
        });
        let mut team = Self {
            data,
            best: first.record.clone(),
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
            worker.begin_at(calls);
            self.focus.iter().for_each(|focus| worker.seeds.clone_from(focus));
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
        repairer.solution.bar_locked();
        repairer.take_stock();
        repairer.fill(|| Scope::NearFirst);
        self.offer(repairer.record.score, &repairer.record.calls);
    }

    /// Goes on from the best plan less a few routes. No temperature lets a step serve fewer, so heat
    /// alone cannot leave a plan in which everyone only just fits.
    pub fn start_afresh(&mut self) {
        self.return_to_best();
        let first = &mut self.workers[0];
        if !self.data.has_locked_stops && self.data.locked.iter().all(Option::is_none) {
            let used: Vec<SlotId> = first.solution.used_slots().collect();
            for _ in 0..self.data.parameters.restart_routes {
                used.choose(&mut first.inserter.random).into_iter().for_each(|&slot| first.dissolve(slot));
            }
        }
        self.follow(0);
    }

    /// Gives the optional whatever room the best plan has left.
    pub fn admit_optional(&mut self, scope: impl Fn() -> Scope) {
        self.workers.iter_mut().for_each(|worker| worker.holds_back_optional = false);
        self.workers[0].fill(scope);
        self.consider(0);
        self.return_to_best();
    }

    pub fn limit_fleet(&mut self, most: usize) {
        self.workers.iter_mut().for_each(|worker| worker.solution.fleet_limit.fill(most));
    }

    /// Into how many regions the problem is best split; 1 for chains.
    pub fn region_count(&self) -> usize {
        self.most_regions().clamp(1, self.workers.len())
    }

    /// How many parts of the plan could be improved apart from each other.
    pub fn most_regions(&self) -> usize {
        let (data, first) = (self.data, &self.workers[0]);
        let has_repeats = data.clients.iter().any(|client| client.repeats);
        if has_repeats || data.has_nights || first.score.routes_missing > 0 || self.focus.is_some() {
            return 1;
        }
        let routes = first.solution.route_count / usize::from(self.data.problem.days);
        let by_customers = data.customers.len() / data.parameters.region_customers;
        by_customers.min(routes / data.parameters.region_routes)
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
        let Record { score, calls, .. } = &self.workers[worker].record;
        self.has_news |= self.best.take_if_better(*score, calls);
    }

    pub fn offer(&mut self, score: Score, calls: &IndexVec<SlotId, Vec<Node>>) {
        self.has_news |= self.best.take_if_better(score, calls);
    }

    /// The first `count` workers, who must agree, each improve a region, and then agree again.
    /// Returns their steps together.
    pub fn run_regions(&mut self, count: usize, acceptance: Acceptance, most_steps: u64) -> u64 {
        let limit = self.workers[0].solution.fleet_limit.clone();
        let division = self.divide(count);
        let steps =
            run(&mut self.workers[..count], acceptance, self.pace.round(count, most_steps)).into_iter().sum();
        self.pace.steps += steps;
        self.unite_records(&division);

        let (workers, owners) = (&mut self.workers[..count], division.owners);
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

    /// Confines the first workers, who must agree, to a region each.
    fn divide(&mut self, regions: usize) -> Division {
        let Worker { solution, inserter, score: before, .. } = &mut self.workers[0];
        let (owners, before) = (regions::divide(solution, &mut inserter.random, regions), *before);
        let spare_vehicles_go_to = inserter.random.random_range(0..regions);
        self.workers[..regions].par_iter_mut().enumerate().for_each(|(region, worker)| {
            worker.record.catch_up(&worker.solution, worker.score);
            let takes = |slot: Option<SlotId>| slot.map_or(0, |slot| owners[slot]) == region;
            worker.confine(|slot| owners[slot] == region && self.data.locked[slot].is_none(), takes);
            if region != spare_vehicles_go_to && worker.solution.fleet_limit[0] != usize::MAX {
                worker.solution.fleet_limit.clone_from(&worker.solution.in_use);
            }
        });
        Division { owners, regions, before }
    }

    /// Each region's best moment counts, though they did not come at the same time.
    fn unite_records(&mut self, &Division { ref owners, regions, before }: &Division) {
        let (workers, mut together) = (&self.workers[..regions], before);
        for Record { score, .. } in workers.iter().map(|worker| &worker.record) {
            together.penalised =
                together.penalised.wrapping_add(score.penalised).wrapping_sub(before.penalised);
            together.unserved += score.unserved - before.unserved;
            together.cost += score.cost - before.cost;
        }
        if together < self.best.score {
            self.best.score = together;
            for (slot, calls) in self.best.calls.iter_mut_enumerated() {
                calls.clone_from(&workers[owners[slot]].record.calls[slot]);
            }
            self.has_news = true;
        }
    }

    pub fn report(&mut self) {
        if let Some(watch) = self.task.watch.filter(|_| Instant::now() >= self.next_report) {
            let began = Instant::now();
            let (tours, rows) = (self.best.tours(self.data), &self.task.evaluator.problem().customers);
            let mut is_served = index_vec![false; rows.len()];
            tours.iter().flat_map(Tour::customers).for_each(|customer| is_served[customer] = true);
            let left_out = rows.indices().filter(|&customer| !is_served[customer]);
            watch(Snapshot {
                spent: self.pace.spent(),
                routes: tours.len(),
                cost: self.best.score.cost,
                left_out: left_out.clone().count(),
                priority_left_out: left_out.map(|customer| u64::from(rows[customer].priority)).sum(),
                tours: self.has_news.then_some(&tours),
            });
            (self.next_report, self.has_news) =
                (Instant::now() + self.data.parameters.between_reports.max(began.elapsed() * 30), false);
        }
    }
}

fn run(workers: &mut [Worker], acceptance: Acceptance, round: Round) -> Vec<u64> {
    let work = |worker: &mut Worker| round.run(&worker.solution.data.parameters, || worker.step(acceptance));
    workers.par_iter_mut().with_max_len(1).map(work).collect()
}
