//! A problem made ready for solving, and the way from there to a checked plan.

use std::borrow::Cow;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use itertools::Itertools;
use rayon::prelude::*;

use super::briefing::Driven;
use super::routing::Routing;
use super::shortfall::{qualify_fixes, vehicles_short};
use super::tidying::Tidying;
use super::ways::Ways;
use super::{Options, doors, parts, roster};
use crate::diagnose::{Effort, binding, check, describe_drivers, explain, top_up};
use crate::model::{
    BalanceReport, ChangePrices, Cost, CustomerId, Error, Outlook, Plan, Problem, Route, Rule, StopKind, Tour,
};
use crate::roads::Atlas;
use crate::schedule::{Evaluator, RuleId};
use crate::solve::{Answer, Budget, Start, Task, Watcher, share_for_bound};

/// One attempt at solving.
pub(crate) struct Run<'a> {
    pub options: &'a Options,
    /// From when the time limit counts.
    pub began: Instant,
    /// The plan to begin from, with the problem that it was made for.
    pub previous: Option<(&'a Problem, &'a Plan)>,
    /// Once set, the best plan so far is returned.
    pub cancelled: Arc<AtomicBool>,
    pub watch: Option<Watcher<'a>>,
}

#[derive(Clone)]
pub(crate) struct Planner {
    /// On a map, it sees the best approach for each leg, so a tour may take longer than it says.
    pub evaluator: Evaluator,
    /// Present if addresses needed it.
    pub atlas: Option<Arc<Atlas>>,
    pub warnings: Vec<String>,
    /// Those of them that arose in reading.
    pub(super) table_warnings: Vec<String>,
    /// What each table's columns were read as.
    pub account: Vec<String>,
    pub outlook: Outlook,
    /// Spent on preparing a new map, which the time limit does not count.
    pub importing: Duration,
    /// For each of the evaluator's legs, if they are on a map.
    pub(super) ways: Arc<[Ways]>,
    /// For each profile, if a map only draws the routes.
    pub(super) sketches: Arc<[Routing]>,
    pub(super) bounding: OnceLock<Evaluator>,
}

impl Planner {
    pub fn problem(&self) -> &Problem {
        &self.evaluator.instance.problem
    }

    /// About a second for 50 visits, and ten for 1,000, unless the planner has said otherwise.
    pub fn time_limit(&self, options: &Options) -> Option<Duration> {
        let visits: usize = self.problem().customers.iter().map(|customer| customer.visits.count()).sum();
        let usual =
            || self.problem().time_limit.unwrap_or((visits as f64 / 50.0).powf(0.77).clamp(0.2, 120.0));
        options.time_limit.or_else(|| options.iterations.is_none().then(|| Duration::from_secs_f64(usual())))
    }

    /// What to keep back from the time limit for timing, checking, drawing and writing the plan.
    pub(super) fn time_to_finish(&self) -> Duration {
        let has = |rules| self.evaluator.rules().any(|rule| rule.is_in(rules));
        let to_time = match (has(RuleId::CLOCKED), has(RuleId::DrivingHours.bit() | RuleId::WorkBreak.bit()))
        {
            (false, _) => 0,
            (true, false) => 200,
            (true, true) => 800,
        } / rayon::current_num_threads() as u64;
        let for_each_stop = Duration::from_micros(to_time + if self.ways.is_empty() { 4 } else { 80 });
        Duration::from_millis(5)
            + for_each_stop * self.problem().customers.iter().map(|c| c.visits.count() as u32).sum::<u32>()
    }

    /// What explaining one unserved customer takes, at most. Reloads and parts give many more ways to let one in.
    fn time_to_explain(&self) -> Duration {
        let Problem { customers, vehicles, .. } = self.problem();
        let has_more_ways = vehicles.iter().any(|vehicle| vehicle.trips > 1)
            || customers.iter().any(|customer| customer.max_parts.is_some());
        Duration::from_micros(600 + 2 * customers.len() as u64) * if has_more_ways { 10 } else { 1 }
            / rayon::current_num_threads() as u32
    }

    pub fn solve(&self, run: &Run) -> Result<Plan, Error> {
        match run.previous {
            Some((old, plan)) => self.replan(old, plan, run, false),
            None => self.solve_from(&self.given_start()?, None, run),
        }
    }

    pub(super) fn solve_from(
        &self,
        start: &Start,
        prices: Option<ChangePrices>,
        run: &Run,
    ) -> Result<Plan, Error> {
        let options = run.options;
        options.method.admit(self.evaluator_for(options.method), start)?;
        let wants_bound = options.bound && !options.method.is_exact();
        let budget = self.budget(run);
        let task =
            Task { evaluator: &self.evaluator, start, budget: &budget, seed: options.seed, watch: run.watch };
        let priced = prices.map(|prices| self.priced(prices));
        let searcher = priced.as_ref().unwrap_or(self);
        let (mut answer, start) = searcher.solve_in_stages(
            options.method,
            &Task {
                evaluator: &searcher.evaluator,
                budget: &budget.part(if wants_bound { 1.0 - share_for_bound(self.problem()) } else { 1.0 }),
                ..task
            },
        );
        let evaluator = &*self.settled(&answer.tours, &start);
        let visits = |answer: &Answer| answer.tours.iter().map(|tour| tour.calls.len()).sum::<usize>();
        let found = visits(&answer);
        let until = last_moment(&budget);
        top_up(
            evaluator,
            &mut answer.tours,
            |tour| start.locks(tour),
            |group| {
                self.problem().skip_cost(group).is_none() && until.is_none_or(|until| Instant::now() < until)
            },
        );
        // A bound speaks only of plans that serve no more than the one it was found for.
        if found != visits(&answer) {
            answer.lower_bound = None;
        }
        if wants_bound {
            answer =
                Answer { unbalanced_cost: answer.unbalanced_cost, ..self.bound_for(&task, answer.tours) };
        }
        let until = last_moment(&budget)
            .map(|until| until.min(Instant::now() + self.time_to_finish()) + self.time_to_finish() / 4);
        let tidying = Tidying { evaluator: &self.evaluator, start: &start, until };
        parts::rejoin(tidying, &mut answer.tours);
        doors::gather(tidying, &mut answer.tours, answer.proven_optimal);
        if start.tours.is_empty() && self.problem().days > 1 {
            roster::tighten(evaluator, &mut answer.tours);
        }
        let start = &start.knowing(evaluator, &answer.tours);
        let blocked = self.unblock(&mut answer.tours, start);
        answer.lower_bound = answer.lower_bound.filter(|_| blocked.is_empty());
        answer.proven_optimal &= blocked.is_empty();
        Ok(self.conclude(answer, &blocked, &Task { start, ..task }, options.method.to_string()))
    }

    pub(super) fn budget(&self, run: &Run) -> Budget {
        let deadline = self
            .time_limit(run.options)
            .and_then(|limit| run.began.checked_add(limit - self.time_to_finish().min(limit / 2)));
        Budget {
            deadline,
            iterations: run.options.iterations,
            cancelled: run.cancelled.clone(),
            for_each_unserved: self.time_to_explain(),
        }
    }

    pub(super) fn conclude(
        &self,
        answer: Answer,
        blocked: &[(CustomerId, String)],
        task: &Task,
        method: String,
    ) -> Plan {
        let Answer { tours, unbalanced_cost, lower_bound, proven_optimal, mut notes } = answer;
        let balance = self
            .problem()
            .balance
            .zip(unbalanced_cost)
            .map(|(by, unbalanced_cost)| BalanceReport { by, unbalanced_cost });
        let plan = self.complete_without(
            blocked,
            &tours,
            task.start,
            Effort::Full { until: last_moment(task.budget) },
        );
        // Turning at the stops adds to what a bound has seen, and a street that is open at the time can beat it.
        let cost = plan.counted_cost(self.problem());
        let (lower_bound, proven_optimal) = match lower_bound {
            Some(bound) if !self.ways.is_empty() && (bound != cost || self.is_bound_only()) => {
                ((bound <= cost).then_some(bound), bound == cost && plan.violations.is_empty())
            }
            // Locked routes may break rules, and so cost less than any that keep them.
            _ => (lower_bound.map(|bound| bound.min(cost)), proven_optimal),
        };
        if lower_bound > Some(Cost::ZERO) && !proven_optimal && self.is_bound_only() {
            notes.push(
                "on a map, the bound leaves out what turning and walking at the stops may cost".to_owned(),
            );
        }
        Plan { method, balance, lower_bound, proven_optimal, notes, ..plan }
    }

    /// Times the tours, draws their roads, checks them, and explains who is left out. `start` says what
    /// is locked.
    pub fn complete(&self, tours: &[Tour], start: &Start, effort: Effort) -> Plan {
        self.complete_without(&[], tours, start, effort)
    }

    /// `blocked` has those who were left out for a street's hours.
    fn complete_without(
        &self,
        blocked: &[(CustomerId, String)],
        tours: &[Tour],
        start: &Start,
        effort: Effort,
    ) -> Plan {
        let (instance, problem) = (&self.evaluator.instance, self.problem());
        let in_order = tours.iter().sorted_by_key(|tour| (tour.day, tour.vehicle)).collect_vec();
        let driven: Vec<Driven> = in_order.par_iter().map(|tour| self.drive(tour, start)).collect();
        let (mut routes, mut on_the_roads, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
        for (tour, driven) in in_order.into_iter().zip(driven) {
            let mut route = Route { locked: start.locks(tour), ..driven.route };
            for stop in route.stops.iter_mut().filter(|stop| stop.kind == StopKind::Customer) {
                stop.locked = problem
                    .customer_id(stop.site)
                    .is_some_and(|customer| start.locked_customers.contains(&customer));
            }
            routes.push(Route { binding: Some(binding(problem, &route)), ..route });
            on_the_roads.extend(driven.blockages.into_iter().map(|blockage| blockage.violation));
            warnings.extend(driven.warnings);
        }
        self.evaluator.deal_parts(&mut routes);
        let evaluator = &*match effort {
            Effort::Brief => Cow::Borrowed(&self.evaluator),
            Effort::Full { .. } => self.settled(tours, start),
        };
        let vehicles_short = match effort {
            Effort::Brief => None,
            Effort::Full { until } => {
                let halfway = |until: Instant| until - until.saturating_duration_since(Instant::now()) / 2;
                vehicles_short(evaluator, tours, start, until.map(halfway))
            }
        };
        let mut unserved = explain(evaluator, &routes, effort);
        qualify_fixes(&mut unserved, vehicles_short);
        self.blame_streets(&mut unserved, blocked);
        let has_held_stops =
            start.locked_customers.iter().any(|&id| !problem.customers[id].standing.is_past());
        for unserved in
            unserved.iter_mut().filter(|unserved| has_held_stops && unserved.reason == Rule::Fleet)
        {
            unserved.message += "; locked stops were not moved to make room";
        }
        let mut plan = Plan {
            routes,
            unserved,
            vehicles_short,
            warnings: self.warnings.iter().cloned().chain(warnings.into_iter().unique()).collect(),
            outlook: self.outlook.clone(),
            ..Plan::default()
        };
        // The rest of a day is checked once it has been joined to its past.
        let is_whole = problem.now.is_none();
        plan.violations = if is_whole { check(instance, &plan) } else { Vec::new() };
        plan.violations.extend(on_the_roads);
        if is_whole && matches!(effort, Effort::Full { .. }) {
            describe_drivers(evaluator, &mut plan);
        }
        plan
    }
}

/// Until when the unserved may be looked into. However short the limit, there is a moment for the first.
fn last_moment(budget: &Budget) -> Option<Instant> {
    budget
        .deadline
        .filter(|_| budget.iterations.is_none())
        .map(|deadline| deadline.max(Instant::now() + Duration::from_millis(20)))
}
