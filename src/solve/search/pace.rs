//! Tracks how much of the budget is spent, and deals it out in short rounds.

use std::time::{Duration, Instant};

use super::parameters::Parameters;
use crate::solve::budget::Budget;

/// What each worker may do before they all meet again.
#[derive(Clone, Copy)]
pub(super) struct Round {
    pub steps: u64,
    pub until: Option<Instant>,
}

impl Round {
    /// Returns how many steps were taken.
    #[inline(always)]
    pub fn run(self, parameters: &Parameters, mut step: impl FnMut()) -> u64 {
        for done in 0..self.steps {
            if done % parameters.steps_between_looks_at_clock == 0
                && self.until.is_some_and(|until| Instant::now() >= until)
            {
                return done;
            }
            step();
        }
        self.steps
    }
}

pub(super) struct Pace<'a> {
    pub budget: &'a Budget,
    parameters: &'a Parameters,
    began: Instant,
    /// By all workers together.
    pub steps: u64,
    /// How many customers are expected to need explaining afterwards.
    pub unserved: usize,
}

impl<'a> Pace<'a> {
    pub fn new(budget: &'a Budget, parameters: &'a Parameters) -> Self {
        Self { budget, parameters, began: Instant::now(), steps: 0, unserved: 0 }
    }

    fn time_allowed(&self) -> Duration {
        let all = self.budget.deadline.unwrap_or(self.began).saturating_duration_since(self.began);
        all - (self.budget.for_each_unserved * self.unserved as u32).min(all / 4)
    }

    /// From 0 to 1.
    pub fn spent(&self) -> f64 {
        let (done, allowed) = match self.budget.iterations {
            Some(iterations) => (self.steps as f64, iterations as f64),
            None => (self.began.elapsed().as_secs_f64(), self.time_allowed().as_secs_f64()),
        };
        if done >= allowed || self.budget.is_over() { 1.0 } else { done / allowed }
    }

    /// How many steps the whole budget will come to, at the pace so far.
    pub fn all_steps(&self) -> f64 {
        self.steps as f64 / self.spent().max(f64::MIN_POSITIVE)
    }

    /// `most_steps` keeps the rounds of a small problem short.
    pub fn round(&self, workers: usize, most_steps: u64) -> Round {
        let Parameters { rounds, round_times: [shortest, longest], most_steps_a_round, .. } =
            *self.parameters;
        match self.budget.iterations {
            Some(iterations) => {
                let share = (iterations / u64::from(rounds)).min(iterations.saturating_sub(self.steps));
                let steps = (share / workers as u64).min(most_steps).clamp(1, most_steps_a_round);
                Round { steps, until: self.budget.deadline }
            }
            None => {
                let until = Instant::now() + (self.time_allowed() / rounds).clamp(shortest, longest);
                Round { steps: most_steps, until: self.budget.deadline.min(Some(until)) }
            }
        }
    }
}
