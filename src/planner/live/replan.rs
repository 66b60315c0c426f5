//! Solves from a saved plan, and edits one whose times or past have to be kept.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use itertools::Itertools;

use super::rest::Rest;
use crate::diagnose::Effort;
use crate::model::{
    ChangePrices, Customer, CustomerId, Error, Fault, Plan, Problem, Route, Standing, StopKind, Tour,
};
use crate::planner::{Options, Planner, Run};
use crate::solve::{Method, Start};

/// For mending a plan, unless the planner has said otherwise: for each thousand customers, and each who needs a place.
const MENDING: [Duration; 2] = [Duration::from_millis(200), Duration::from_millis(2)];

impl Planner {
    /// If it `is_news` that the plan is to take in, it changes as little as will do, whatever the options.
    pub fn replan(&self, old: &Problem, plan: &Plan, run: &Run, is_news: bool) -> Result<Plan, Error> {
        let (problem, options, old) = (self.problem(), run.options, &*old.with_ids_of(self.problem()));
        let is_live = problem.now.is_some();
        let is_asked = is_live
            || is_news
            || options.start_from.is_some()
            || options.change_cost.is_some()
            || !options.without.is_empty();
        let has_other_goal = problem.balance.is_some()
            || (!is_live && (problem.use_vehicles, problem.objective) != (old.use_vehicles, old.objective));
        let is_steady = is_live || options.change_cost.is_some();
        let is_free = options.method != Method::Search || (options.bound && !is_steady) || has_other_goal;
        if is_free && is_steady {
            let what = if is_live { "a day that has begun" } else { "--change-cost" };
            let remedy = "Leave out --method, --balance and any new --objective or --use-vehicles";
            return Err(Fault::new(format!("{what} needs the plain search"), remedy).into());
        }
        let held = plan.taken_out(old);
        let mut rest = Rest::new(self, old, plan, is_asked && !is_free).without(&held);
        let mut start = rest.carry_over(old)?;
        // Even unasked, a planner who adds orders to a plan wants it changed only around them.
        let is_careful = !is_free && (is_asked || rest.has_late_orders(old, plan, &start));
        if is_careful && !is_asked {
            rest = Rest::new(self, old, plan, true).without(&held);
            start = rest.carry_over(old)?;
        }
        let prices = is_careful.then(|| rest.prices(options));
        let is_strict = matches!(prices, Some(ChangePrices::Strict { .. }));
        start.focus = start.focus.filter(|_| is_strict);
        let loose = start.focus.as_ref().map_or(0, Vec::len);
        let mending = MENDING[0].mul_f64((problem.customers.len() as f64 / 1000.0).max(1.0))
            + MENDING[1] * loose as u32;
        let is_brief = is_strict && options.time_limit.is_none() && options.iterations.is_none();
        // A bound must not change a steady plan, so it is found afterwards.
        let (whole_run, is_bounded_after) = (run, options.bound && is_steady);
        let limit = if is_bounded_after {
            self.time_limit(options).map(|limit| limit / 2)
        } else {
            options.time_limit
        };
        let options = &Options {
            time_limit: is_brief.then(|| mending + self.time_to_finish()).or(limit),
            bound: options.bound && !is_steady,
            ..options.clone()
        };
        let run = Run {
            options,
            began: if is_brief { Instant::now() } else { run.began },
            previous: None,
            cancelled: run.cancelled.clone(),
            // What a watcher is shown is in terms of the rest, and counts the price of changes.
            watch: run.watch.filter(|_| !is_live && !is_strict),
        };
        let mut found = rest.planner.solve_from(&start, prices, &run)?;
        let let_down = rest.let_down(&start, &found);
        if !let_down.is_empty() {
            start.locked_tours.extend(let_down);
            found = rest.planner.solve_from(&start, prices, &run)?;
        }
        rest.retime(&mut found);
        let gap = is_bounded_after.then(|| rest.planner.gap_to_bound(&mut found, whole_run)).flatten();
        let mut new = rest.join(found);
        if let Some(gap) = gap {
            // The past costs the same in every plan for the rest.
            new.lower_bound = Some((new.counted_cost(problem) - gap).max(Default::default()));
        }
        new.keep_handiwork(problem, (old, plan));
        if is_asked || is_careful {
            new.revise(problem, (old, plan));
        }
        Ok(new)
    }

    /// The saved tours and their locks, for a day that has not begun.
    pub fn start(&self, run: &Run) -> Result<Start, Fault> {
        let Some((old, plan)) = run.previous.filter(|_| self.problem().now.is_none()) else {
            return Ok(Start::default());
        };
        let old = &*old.with_ids_of(self.problem());
        Ok(Start { focus: None, ..Rest::new(self, old, plan, false).carry_over(old)? })
    }

    /// A saved plan that is under way, with nothing moved.
    pub(in crate::planner) fn carry_on(&self, old: &Problem, plan: &Plan) -> Plan {
        let mut rest = Rest::new(self, &old.with_ids_of(self.problem()), plan, true);
        let start = rest.start(rest.kept().map(|(_, tour)| tour.clone()).collect());
        rest.ease(&start);
        rest.join(rest.planner.complete(&start.tours, &start, Effort::Full { until: None }))
    }

    /// If the plan has times or a past to keep: the rest of its day, for an edit.
    pub(in crate::planner) fn rest_of<'a>(&'a self, plan: &'a Plan) -> Option<Rest<'a>> {
        let is_handed_out = self.problem().now.is_some() || plan.revision.is_some();
        (is_handed_out || plan.routes.iter().any(|route| route.locked)).then(|| {
            let mut rest = Rest::new(self, self.problem(), plan, is_handed_out);
            rest.ease(&rest.start(rest.kept().map(|(_, tour)| tour.clone()).collect()));
            rest
        })
    }
}

impl Rest<'_> {
    /// No vehicle may serve the customers with these ids.
    fn without(mut self, ids: &HashSet<&str>) -> Self {
        if !ids.is_empty() {
            let mut instance = self.planner.evaluator.instance.clone();
            let rows = instance.problem.customers.iter_mut();
            rows.filter(|row| row.standing == Standing::Open && ids.contains(&*row.id))
                .for_each(|row| row.vehicles = Some(Vec::new()));
            self.planner = self.planner.with_instance(instance);
        }
        self
    }

    /// Whether anyone needs a place who had a sound one, or is new.
    fn has_late_orders(&self, old: &Problem, plan: &Plan, start: &Start) -> bool {
        let is_broken = |route: &&Route| {
            let own = (Some(&*old.vehicles[route.vehicle].id), Some(route.day.number()));
            plan.violations.iter().any(|violation| (violation.vehicle.as_deref(), violation.day) == own)
        };
        let misplaced =
            plan.routes.iter().filter(is_broken).flat_map(|route| route.of_kind(StopKind::Customer));
        let left_out = plan.unserved.iter().map(|unserved| &*old.customers[unserved.customer].id);
        let known = left_out
            .chain(misplaced.map(|stop| old.id(stop.site)))
            .filter(|_| !plan.is_outdated)
            .collect::<HashSet<_>>();
        let placed = start.tours.iter().flat_map(Tour::customers).collect::<HashSet<_>>();
        let is_late =
            |(row, own): (CustomerId, &Customer)| !placed.contains(&row) && !known.contains(&*own.id);
        !start.tours.is_empty() && self.problem().customers.iter_enumerated().any(is_late)
    }

    /// The tours of which a plan has dropped a stop that no other route can make. The search may find a tour unsound that
    /// only just works, and those are then kept as they are.
    fn let_down(&self, start: &Start, found: &Plan) -> Vec<usize> {
        let is_dropped = |row: CustomerId| {
            self.problem().customers[row].standing != Standing::Open
                && found.unserved.iter().any(|unserved| unserved.customer == row)
        };
        start.tours.iter().positions(|tour| tour.customers().any(is_dropped)).collect()
    }

    /// The row for the visits to a customer that have yet to be planned.
    pub fn row_for(&self, customer: CustomerId) -> Option<CustomerId> {
        self.rows.find(customer, None, Default::default())
    }
}
