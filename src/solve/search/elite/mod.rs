//! A pool of good plans. Each founder is cooled by itself. Then they take routes from each other, and the worse ones drop
//! out, until one is left.
//!
//! Every worker makes trials of its own, and waits for no other's, so that each thread adds its whole time.

mod exchange;
mod plan;
mod pool;
#[cfg(test)]
mod tests;
mod trial;

use rayon::prelude::*;

use self::plan::Plan;
use self::pool::{PlanId, Pool};
use self::trial::Trial;
use super::cooling::Cooling;
use super::pace::Round;
use super::team::Team;
use super::worker::Worker;

/// What the workers have to go on until they meet again.
struct Orders<'a> {
    pool: &'a Pool,
    cooling: Cooling,
    round: Round,
    /// The share of the budget.
    spent: f64,
    /// As the pace expects them.
    all_steps: f64,
    wants_founders: bool,
}

/// A plan, and the one that it would replace.
type Found = (Option<PlanId>, Plan);

/// Begins the pool with the team's best plan. Founders, each cooled by `cooling`, join it for a share of the time.
pub(super) fn evolve(team: &mut Team, cooling: Cooling, founding_share: f64) {
    team.return_to_best();
    let (mut pool, mut spent) = (Pool::new(Plan::of(&team.workers[0])), team.pace.spent());
    let founding_ends = spent + (cooling.until - spent) * founding_share;
    let mut trials: Vec<Option<Trial>> = team.workers.iter().map(|_| None).collect();
    while spent < cooling.until {
        spent = team.pace.spent();
        let left = 1.0 - cooling.time_gone(founding_ends, spent).max(0.0);
        pool.cull(left.powi(team.data.parameters.culling_power));
        let round = team.pace.round(team.workers.len(), u64::MAX);
        let (all_steps, wants_founders) = (team.pace.all_steps(), spent < founding_ends);
        let orders = Orders { pool: &pool, cooling, round, spent, all_steps, wants_founders };
        let crew = team.workers.par_iter_mut().zip(&mut trials).with_max_len(1);
        let done: Vec<_> = crew.map(|(worker, trial)| orders.carry_out(worker, trial)).collect();
        for (worker, (steps, found)) in done.into_iter().enumerate() {
            team.pace.steps += steps;
            team.consider(worker);
            for (parent, plan) in found {
                team.offer(plan.score, &plan.calls);
                pool.admit(parent, plan);
            }
        }
        team.report();
    }
}

impl Orders<'_> {
    /// One worker's round. Returns its steps, and what its trials found.
    fn carry_out(&self, worker: &mut Worker, trial: &mut Option<Trial>) -> (u64, Vec<Found>) {
        let mut found = Vec::new();
        if self.spent >= self.cooling.until {
            self.finish(worker, trial, &mut found);
            return (0, found);
        }
        let begin = if self.wants_founders { Trial::founder } else { Trial::child };
        let steps = self.round.run(&worker.solution.data.parameters, || {
            let running = trial.get_or_insert_with(|| begin(worker, self.pool, self.cooling, self.spent));
            if !running.step(worker, self.spent, self.all_steps) {
                self.finish(worker, trial, &mut found);
            }
        });
        (steps, found)
    }

    /// The parent may have got better since the trial began, and is held against it as it now is.
    fn finish(&self, worker: &mut Worker, trial: &mut Option<Trial>, found: &mut Vec<Found>) {
        let Some(trial @ Trial { parent, .. }) = trial.take() else { return };
        let newest = |parent: PlanId| {
            found.iter().rfind(|found| found.0 == Some(parent)).map_or(&self.pool[parent], |found| &found.1)
        };
        let plan = trial.finish(worker, parent.map(newest));
        found.extend(plan.map(|plan| (parent, plan)));
    }
}
