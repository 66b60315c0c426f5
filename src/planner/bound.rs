//! Lower bounds for a plan that has been made already.

use super::{Planner, Run};
use crate::model::{Cost, Error, Fault, Plan};
use crate::solve::{Start, Task};

impl Planner {
    /// Only the lower bound, for the plan that the run begins from.
    pub fn bound(&self, run: &Run) -> Result<Plan, Error> {
        if self.problem().now.is_some() {
            return Err(Fault::new(
                "a day that has begun has no lower bound",
                "Ask for that of the morning's plan",
            )
            .into());
        }
        let (start, budget) = (self.start(run)?, self.budget(run));
        let task = Task {
            evaluator: &self.evaluator,
            start: &start,
            budget: &budget,
            seed: run.options.seed,
            watch: None,
        };
        let method = run.previous.map(|(_, plan)| plan.method.clone()).unwrap_or_default();
        let mut plan = self.conclude(self.bound_for(&task, start.tours.clone()), &[], &task, method);
        run.previous.into_iter().for_each(|earlier| plan.keep_handiwork(self.problem(), earlier));
        Ok(plan)
    }

    /// How much cheaper any plan could be. The plan gets the bound's notes.
    pub(super) fn gap_to_bound(&self, plan: &mut Plan, run: &Run) -> Option<Cost> {
        let (start, budget) = (&Start::default(), &self.budget(run));
        let task = Task { evaluator: &self.evaluator, start, budget, seed: run.options.seed, watch: None };
        let answer =
            self.bound_for(&task, plan.routes.iter().map(|route| route.tour(self.problem())).collect());
        plan.notes.extend(answer.notes);
        Some((plan.counted_cost(self.problem()) - answer.lower_bound?).max(Cost::ZERO))
    }
}
