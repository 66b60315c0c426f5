//! A problem made ready for solving, and the way from there to a checked plan.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::locate::{Subject, check_kinds, title};
use super::routing::{Routing, open_map, place_on_roads};
use super::shortfall::{qualify_fixes, vehicles_short};
use super::tidying::Tidying;
use super::{Options, doors, parts, resume};
use crate::diagnose::{Effort, binding, check, describe_drivers, explain, outlook, top_up};
use crate::model::{
    BalanceReport, Error, Fault, Ground, Instance, Legs, Mode, Outlook, Plan, Problem, Profile, Progress,
    RoadShares, Route, StopKind, Tour, Traffic, Travel,
};
use crate::roads::{Atlas, Cache};
use crate::schedule::{Evaluator, RuleId};
use crate::solve::{Answer, Budget, Start, Task, Watcher, admit_bound, bound, solve};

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
    pub evaluator: Evaluator,
    /// Present if addresses needed it.
    pub atlas: Option<Arc<Atlas>>,
    pub warnings: Vec<String>,
    /// What each table's columns were read as.
    pub account: Vec<String>,
    pub outlook: Outlook,
    /// Spent on preparing a new map, which the time limit does not count.
    pub importing: Duration,
    routings: Arc<[Routing]>,
}

impl Planner {
    /// Locates every place and measures the travel between them.
    pub fn prepare(
        mut problem: Problem,
        mut warnings: Vec<String>,
        cache: &Cache,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        let depots = problem
            .depots
            .iter_mut()
            .map(|depot| Subject::new(title("depot", &depot.id, &depot.name), &mut depot.place));
        let customers = problem
            .customers
            .iter_mut()
            .map(|c| Subject::new(title("customer", &c.id, &c.name), &mut c.place));
        let mut subjects: Vec<Subject> = depots.chain(customers).collect();
        check_kinds(&mut subjects, &problem.ground)?;
        let (mut routings, mut atlas, mut importing) = (Vec::new(), None, Duration::ZERO);
        let mut shares = Vec::new();
        if let Ground::Roads(settings) = &problem.ground {
            let mut profiles = Vec::new();
            problem.vehicles.iter().for_each(|vehicle| {
                profiles.extend((!profiles.contains(&vehicle.profile)).then_some(vehicle.profile))
            });
            let mut map = open_map(&settings.map, cache)?;
            let placed = place_on_roads(&mut subjects, &mut map, &profiles, settings, progress)?;
            warnings.extend(placed.warnings);
            for routing in placed.routings.iter().filter(|routing| routing.profile.mode != Mode::Bike) {
                let sets = problem.road_sets().map(|rush| routing.shares(&mut map, settings, rush, progress));
                shares.push((routing.profile, sets.collect::<Result<_, _>>()?));
            }
            (routings, atlas, importing) = (placed.routings, placed.atlas, map.time_importing());
        }
        if let Some((depot, reason)) =
            problem.depots.iter().find_map(|depot| Some((depot, depot.place.not_located.clone()?)))
        {
            return Err(Fault::new(reason, "Correct its place; lat and lon are the surest")
                .at(format!("depot {}", depot.id))
                .into());
        }
        let instance = Instance::without_roads(problem)
            .unwrap_or_else(|problem| measure_roads(*problem, &routings, shares, progress));
        instance.check_cost_range()?;
        let evaluator = Evaluator::new(instance);
        Ok(Self {
            outlook: outlook(&evaluator),
            evaluator,
            atlas,
            warnings,
            account: Vec::new(),
            importing,
            routings: routings.into(),
        })
    }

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
    fn time_to_finish(&self) -> Duration {
        let has = |rules| self.evaluator.rules().any(|rule| rule.is_in(rules));
        let to_time = match (has(RuleId::CLOCKED), has(RuleId::DrivingHours.bit() | RuleId::WorkBreak.bit()))
        {
            (false, _) => 0,
            (true, false) => 200,
            (true, true) => 800,
        } / rayon::current_num_threads() as u64;
        let for_each_stop = Duration::from_micros(to_time + if self.routings.is_empty() { 4 } else { 80 });
        Duration::from_millis(5)
            + for_each_stop * self.problem().customers.iter().map(|c| c.visits.count() as u32).sum::<u32>()
    }

    /// What explaining one unserved customer takes, at most.
    fn time_to_explain(&self) -> Duration {
        Duration::from_micros(600 + 2 * self.problem().customers.len() as u64)
            / rayon::current_num_threads() as u32
    }

    pub fn solve(&self, run: &Run) -> Result<Plan, Error> {
        let (options, start) = (run.options, self.start(run)?);
        options.method.admit(&self.evaluator, &start)?;
        let wants_bound = options.bound && !options.method.is_exact();
        if wants_bound {
            admit_bound(&self.evaluator)?;
        }
        let budget = self.budget(run);
        let task = Task {
            evaluator: &self.evaluator,
            start: &start,
            budget: &budget,
            seed: options.seed,
            watch: run.watch,
        };
        let mut answer = solve(
            options.method,
            &Task { budget: &budget.part(if wants_bound { 0.5 } else { 1.0 }), ..task },
        );
        let visits = |answer: &Answer| answer.tours.iter().map(|tour| tour.calls.len()).sum::<usize>();
        let found = visits(&answer);
        let until = last_moment(&budget);
        top_up(
            &self.evaluator,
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
            answer = Answer { unbalanced_cost: answer.unbalanced_cost, ..bound(&task, answer.tours) };
        }
        let until = last_moment(&budget)
            .map(|until| until.min(Instant::now() + self.time_to_finish()) + self.time_to_finish() / 4);
        let tidying = Tidying { evaluator: &self.evaluator, start: &start, until };
        parts::rejoin(tidying, &mut answer.tours);
        doors::gather(tidying, &mut answer.tours, answer.proven_optimal);
        Ok(self.conclude(answer, &task, options.method.to_string()))
    }

    /// Only the lower bound, for the plan that the run begins from.
    pub fn bound(&self, run: &Run) -> Result<Plan, Error> {
        let (start, budget) = (self.start(run)?, self.budget(run));
        admit_bound(&self.evaluator)?;
        let task = Task {
            evaluator: &self.evaluator,
            start: &start,
            budget: &budget,
            seed: run.options.seed,
            watch: None,
        };
        Ok(self.conclude(
            bound(&task, start.tours.clone()),
            &task,
            run.previous.map(|(_, plan)| plan.method.clone()).unwrap_or_default(),
        ))
    }

    pub fn start(&self, run: &Run) -> Result<Start, Fault> {
        Ok(run
            .previous
            .map(|(problem, plan)| resume::carry_over(problem, plan, &self.evaluator))
            .transpose()?
            .unwrap_or_default())
    }

    fn budget(&self, run: &Run) -> Budget {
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

    fn conclude(&self, answer: Answer, task: &Task, method: String) -> Plan {
        let Answer { tours, unbalanced_cost, lower_bound, proven_optimal, notes } = answer;
        let balance = self
            .problem()
            .balance
            .zip(unbalanced_cost)
            .map(|(by, unbalanced_cost)| BalanceReport { by, unbalanced_cost });
        Plan {
            method,
            balance,
            lower_bound,
            proven_optimal,
            notes,
            ..self.complete(&tours, task.start, Effort::Full { until: last_moment(task.budget) })
        }
    }

    /// Times the tours, draws their roads, checks them, and explains who is left out. `start` says what
    /// is locked.
    pub fn complete(&self, tours: &[Tour], start: &Start, effort: Effort) -> Plan {
        let (instance, problem) = (&self.evaluator.instance, self.problem());
        let route = |tour: &Tour| {
            let mut route = Route { locked: start.locks(tour), ..self.evaluator.timetable(tour) };
            for stop in route.stops.iter_mut().filter(|stop| stop.kind == StopKind::Customer) {
                stop.locked = problem
                    .customer_id(stop.site)
                    .is_some_and(|customer| start.locked_customers.contains(&customer));
            }
            Route { binding: Some(binding(problem, &route)), ..route }
        };
        let mut routes: Vec<Route> = tours.par_iter().map(route).collect();
        routes.sort_by_key(|route| (route.day, route.vehicle));
        self.evaluator.deal_parts(&mut routes);
        for routing in self.routings.iter() {
            routing.draw(
                routes.iter_mut().filter(|route| problem.vehicles[route.vehicle].profile == routing.profile),
            );
        }
        let vehicles_short = match effort {
            Effort::Brief => None,
            Effort::Full { until } => {
                let halfway = |until: Instant| until - until.saturating_duration_since(Instant::now()) / 2;
                vehicles_short(&self.evaluator, tours, start, until.map(halfway))
            }
        };
        let mut unserved = explain(&self.evaluator, &routes, effort);
        qualify_fixes(&mut unserved, vehicles_short);
        let mut plan = Plan {
            routes,
            unserved,
            vehicles_short,
            warnings: self.warnings.clone(),
            outlook: self.outlook.clone(),
            ..Plan::default()
        };
        plan.violations = check(instance, &plan);
        if matches!(effort, Effort::Full { .. }) {
            describe_drivers(&self.evaluator, &mut plan);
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

fn measure_roads(
    problem: Problem,
    routings: &[Routing],
    shares: Vec<(Profile, Vec<RoadShares>)>,
    progress: &dyn Progress,
) -> Instance {
    let measure = |(index, routing): (usize, &Routing)| {
        progress.advance("Measuring travel", index as f64 / routings.len() as f64);
        Legs::Stored(routing.table())
    };
    let legs = routings.iter().enumerate().map(measure).collect();
    let base_of = |profile| routings.iter().position(|routing| routing.profile == profile).unwrap_or(0);
    let of_vehicle =
        problem.vehicles.iter().map(|vehicle| (base_of(vehicle.profile), vehicle.speed_factor)).collect();
    Instance {
        traffic: Traffic::new(&problem, shares),
        problem,
        travel: Travel { legs, of_vehicle, walks: Default::default() },
    }
}
