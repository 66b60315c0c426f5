//! Runs several methods on one problem.

use std::time::{Duration, Instant};

use super::{Options, Planner, Run};
use crate::model::{Plan, Trial};
use crate::solve::{Method, Start};

impl Planner {
    /// One method's plan and time, or why it does not apply.
    pub fn try_method(&self, method: Method, run: &Run) -> Trial {
        let began = Instant::now();
        let outcome: Result<Plan, String> = match self
            .problem()
            .now
            .map(|_| "a day that has begun".to_owned())
            .or_else(|| method.obstacle(self.evaluator_for(method), &Start::default()))
        {
            Some(feature) => Err(format!("cannot take {feature}")),
            None => self
                .solve(&Run {
                    options: &Options { method, ..run.options.clone() },
                    began,
                    cancelled: run.cancelled.clone(),
                    ..*run
                })
                .map_err(|error| error.to_string()),
        };
        Trial { method: method.to_string(), seconds: began.elapsed().as_secs_f64(), outcome }
    }

    /// A time limit in the options is for them all, and what one leaves over goes to the rest. The search
    /// always uses its whole share, so it goes last.
    pub fn compare(&self, methods: &[Method], run: &Run, begins: impl Fn(Method, f64)) -> Vec<Trial> {
        let applies =
            |method: Method| method.obstacle(self.evaluator_for(method), &Start::default()).is_none();
        let mut order: Vec<usize> = (0..methods.len()).collect();
        order.sort_by_key(|&index| methods[index] == Method::Search);
        let mut trials: Vec<(usize, Trial)> = Vec::new();
        for (done, &index) in order.iter().enumerate() {
            begins(methods[index], done as f64 / methods.len() as f64);
            let left = order[done..].iter().filter(|&&index| applies(methods[index])).count().max(1) as u32;
            let share = |limit: Duration| limit.saturating_sub(run.began.elapsed()) / left;
            let options = &Options { time_limit: run.options.time_limit.map(share), ..run.options.clone() };
            trials.push((
                index,
                self.try_method(methods[index], &Run { options, cancelled: run.cancelled.clone(), ..*run }),
            ));
        }
        trials.sort_by_key(|&(index, _)| index);
        trials.into_iter().map(|(_, trial)| trial).collect()
    }
}
