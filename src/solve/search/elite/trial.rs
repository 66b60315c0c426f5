//! One worker's try at a better plan: a start, a cooling, and a look at what came of it.

use rand::RngExt;

use super::plan::Plan;
use super::pool::{PlanId, Pool};
use crate::model::IndexVec;
use crate::solve::search::cooling::Cooling;
use crate::solve::search::penalty_manager::PenaltyManager;
use crate::solve::search::regions;
use crate::solve::search::vehicle_type::SlotId;
use crate::solve::search::worker::{Acceptance, Worker};

pub(super) struct Trial {
    /// The plan that it would improve. A founder has none.
    pub parent: Option<PlanId>,
    cooling: Cooling,
    /// The share of the budget that was spent when it began.
    began: f64,
    steps: u64,
    acceptance: Acceptance,
    /// The worker's penalties while it was still warm, from which its next trial begins.
    warm: PenaltyManager,
}

impl Trial {
    fn new(worker: &Worker, parent: Option<PlanId>, cooling: Cooling, began: f64) -> Self {
        let acceptance = cooling.acceptance(&worker.solution.data.parameters, 0.0);
        Self { parent, cooling, began, steps: 0, acceptance, warm: worker.penalty_manager }
    }

    /// Cools the whole of the first plan anew.
    pub fn founder(worker: &mut Worker, pool: &Pool, whole: Cooling, began: f64) -> Self {
        worker.begin_at(&pool.first.calls);
        Self::new(worker, None, whole, began)
    }

    /// Gives a parent some routes of another plan, or if none has any to give, picks a patch of neighbouring routes.
    /// Then it cools those alone.
    pub fn child(worker: &mut Worker, pool: &Pool, whole: Cooling, began: f64) -> Self {
        let (data, parameters) = (worker.solution.data, &worker.solution.data.parameters);
        let parent = pool.draw_parent(&mut worker.inserter.random);
        worker.begin_at(&pool[parent].calls);
        let random = &mut worker.inserter.random;
        let (is_open, (heat, steps_each)): (IndexVec<SlotId, bool>, _) =
            match pool.draw_exchange(parameters, random, parent) {
                Some(exchange) => {
                    exchange.make(worker);
                    let routes = worker.solution.routes.iter().zip(&pool[parent].calls);
                    let is_open = routes.map(|(route, before)| route.is_empty() || route.calls() != before);
                    (
                        is_open.collect(),
                        if exchange.mismatch == 0 { (0.0, 0) } else { parameters.exchange_cooling },
                    )
                }
                None => {
                    let [fewest, most] = parameters.patch_customers;
                    let customers = random.random_range(fewest..=most);
                    (regions::patch(&worker.solution, random, customers), parameters.patch_cooling)
                }
            };
        worker.confine(
            |slot| is_open[slot] && data.locked[slot].is_none(),
            |slot| slot.is_some_and(|slot| is_open[slot]),
        );
        let ([hot, cold], size) = (whole.temperatures, worker.seeds.len());
        let cooling = Cooling {
            temperatures: [(hot * heat).max(cold), cold],
            share_of_plan: size as f64 / data.customers.len() as f64,
            steps: steps_each * size as u64,
            ..whole
        };
        Self::new(worker, Some(parent), cooling, began)
    }

    /// Takes one step, unless the cooling is over. `spent` is the share of the budget.
    #[inline]
    pub fn step(&mut self, worker: &mut Worker, spent: f64, all_steps: f64) -> bool {
        let parameters = &worker.solution.data.parameters;
        let stage = (self.cooling.steps / parameters.rounds_a_run).clamp(1, parameters.longest_stage);
        if self.steps.is_multiple_of(stage) {
            let by_steps = self.steps as f64 / self.cooling.steps as f64;
            let progress = by_steps.max(self.cooling.time_gone(self.began, spent));
            if self.steps >= self.cooling.steps || progress >= 1.0 {
                return false;
            }
            self.cooling.set_penalties(worker, progress, all_steps);
            self.acceptance = self.cooling.acceptance(parameters, progress);
            if progress <= parameters.warm_until {
                self.warm = worker.penalty_manager;
            }
        }
        self.steps += 1;
        worker.step(self.acceptance);
        true
    }

    /// The parent with the better parts of where the worker ended, and of its best moment. `None` if there are none.
    /// A founder is where it ended, however that compares, unless it still pays a penalty.
    pub fn finish(self, worker: &mut Worker, parent: Option<&Plan>) -> Option<Plan> {
        let record = worker.record.calls.clone();
        worker.penalty_manager = self.warm;
        worker.adapt_penalties(None);
        let by_last = match parent {
            Some(parent) => parent.improved_by(worker),
            None => (worker.score.penalised == 0).then(|| Plan::of(worker)),
        };
        worker.begin_at(&record);
        match by_last.as_ref().or(parent) {
            Some(plan) => plan.improved_by(worker).or(by_last),
            None => Some(Plan::of(worker)),
        }
    }
}
