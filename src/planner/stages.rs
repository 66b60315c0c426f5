//! Runs a method where stops have headings. It first sees the better heading for every leg, which no vehicle could
//! drive. Its tours then settle each stop's heading, and it goes on with legs that can be driven.

use std::borrow::Cow;
use std::sync::Arc;
use std::time::Duration;

use super::Planner;
use crate::diagnose::Effort;
use crate::model::{Instance, Tour};
use crate::schedule::Evaluator;
use crate::solve::{Answer, Budget, Method, Snapshot, Start, Task, bound, solve};

/// The share of the search's effort after which each stage ends. Each lays the legs out afresh, so there are fewer
/// where that would leave little time to search.
fn stages(time_left: Duration, time_to_lay_out: Duration) -> &'static [f64] {
    match time_left.div_duration_f64(time_to_lay_out) {
        ..4.0 => &[1.0],
        ..12.0 => &[0.5, 1.0],
        _ => &[0.4, 0.7, 1.0],
    }
}

/// The exact methods know only times that do not depend on the stop before.
fn with_steady_walks(mut instance: Instance, at_longest: bool) -> Instance {
    instance.travel.walks =
        instance.travel.walks.iter().map(|walks| Arc::new(walks.steady(at_longest))).collect();
    instance
}

fn visits(tours: &[Tour]) -> usize {
    tours.iter().flat_map(Tour::customers).count()
}

impl Planner {
    fn has_varying_walks(&self) -> bool {
        self.ways.iter().any(|ways| ways.walks.varies.contains(&true))
    }

    /// One for which no plan is dearer than it truly is.
    pub(super) fn bounding(&self) -> &Evaluator {
        if !self.has_varying_walks() {
            return &self.evaluator;
        }
        self.bounding
            .get_or_init(|| Evaluator::new(with_steady_walks(self.evaluator.instance.clone(), false)))
    }

    /// What a method begins with.
    pub fn evaluator_for(&self, method: Method) -> &Evaluator {
        if method.is_exact() { self.bounding() } else { &self.evaluator }
    }

    /// Whether a plan may cost more than it seems to before its approaches are chosen.
    pub(super) fn is_bound_only(&self) -> bool {
        self.has_choices() || self.has_varying_walks()
    }

    /// With a start that knows approaches by which the tours keep their rules.
    pub(super) fn solve_in_stages(&self, method: Method, task: &Task) -> (Answer, Start) {
        match method {
            Method::Search if self.has_choices() => self.search_in_stages(task),
            _ if self.has_choices() || (method.is_exact() && self.has_varying_walks()) => {
                self.solve_twice(method, task)
            }
            _ => (solve(method, task), task.start.clone()),
        }
    }

    fn time_to_lay_out(&self) -> Duration {
        let sites = self.problem().site_count();
        let legs =
            self.ways.len() * sites * if self.evaluator.instance.travel.is_sparse() { 1000 } else { sites };
        Duration::from_nanos(100 * legs as u64) / rayon::current_num_threads() as u32
    }

    /// A plan that is carried on has its headings already.
    fn search_in_stages(&self, task: &Task) -> (Answer, Start) {
        let stages = if task.start.tours.is_empty() {
            stages(task.budget.time_left(), self.time_to_lay_out())
        } else {
            &[1.0]
        };
        let (mut start, mut answer, mut begins) = (task.start.clone(), Answer::default(), 0.0);
        for &ends in stages {
            let (is_last, share) = (ends == 1.0, ends - begins);
            if !is_last && begins > 0.0 && task.budget.is_over() {
                continue;
            }
            let mut evaluator = if begins == 0.0 && !is_last {
                Cow::Borrowed(&self.evaluator)
            } else {
                self.settled(&start.tours, &start)
            };
            if !is_last && self.problem().balance.is_some() {
                evaluator.to_mut().instance.problem.balance = None;
            }
            let budget = &Budget {
                iterations: task.budget.part(share).iterations,
                ..task.budget.part(share / (1.0 - begins))
            };
            let watch = |snapshot: Snapshot| {
                task.watch
                    .into_iter()
                    .for_each(|watch| watch(Snapshot { spent: begins + share * snapshot.spent, ..snapshot }))
            };
            let watch = task.watch.map(|_| &watch as _);
            answer =
                solve(Method::Search, &Task { evaluator: &evaluator, start: &start, budget, watch, ..*task });
            start = if begins == 0.0 && !is_last { start } else { start.knowing(&evaluator, &answer.tours) };
            if !is_last {
                (start.tours, begins) = (answer.tours.clone(), ends);
            }
        }
        (answer, Start { approaches: start.approaches, ..task.start.clone() })
    }

    /// The first run gives the bound, if there is one, and the better of the two gives the tours.
    fn solve_twice(&self, method: Method, task: &Task) -> (Answer, Start) {
        let budget = &task.budget.part(0.5);
        let first = solve(method, &Task { evaluator: self.evaluator_for(method), budget, ..*task });
        let instance = self.settled_instance(&first.tours, task.start);
        let evaluator =
            &Evaluator::new(if method.is_exact() { with_steady_walks(instance, true) } else { instance });
        let budget = if task.budget.iterations.is_some() { budget } else { task.budget };
        let second = solve(method, &Task { evaluator, budget, ..*task }).tours;
        let start = task.start.knowing(evaluator, &second);
        let merit = |tours: &Vec<Tour>| self.complete(tours, &start, Effort::Brief).merit(self.problem());
        let tours = if merit(&first.tours) <= merit(&second) { first.tours.clone() } else { second };
        (self.with_bound_of(first, tours), start)
    }

    /// The lower bound for some tours, which may come back improved.
    pub(super) fn bound_for(&self, task: &Task, tours: Vec<Tour>) -> Answer {
        let found = bound(&Task { evaluator: self.bounding(), ..*task }, tours.clone());
        if self.is_bound_only() { self.with_bound_of(found, tours) } else { found }
    }

    /// A bound speaks only of plans that serve as many, and if vehicles count, with as many.
    fn with_bound_of(&self, bounded: Answer, tours: Vec<Tour>) -> Answer {
        let is_alike = visits(&tours) == visits(&bounded.tours)
            && (self.problem().objective != crate::model::Objective::Fleet
                || tours.len() == bounded.tours.len());
        Answer {
            tours,
            lower_bound: bounded.lower_bound.filter(|_| is_alike),
            proven_optimal: false,
            ..bounded
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn laying_out_the_legs_again_never_takes_most_of_the_time() {
        let laying_out = Duration::from_secs(2);
        for left in (0..40).map(Duration::from_secs) {
            let stages = stages(left, laying_out);
            assert_eq!(stages.last(), Some(&1.0));
            assert!(stages.len() == 1 || laying_out * stages.len() as u32 <= left / 2);
        }
        assert_eq!(stages(Duration::MAX, laying_out).len(), 3);
    }
}
