//! A problem made ready for solving, and the way from there to a checked plan.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::locate::{Subject, check_kinds};
use super::routing::{Routing, open_map, place_on_roads};
use super::{Options, resume};
use crate::diagnose::{check, explain};
use crate::model::{
    BalanceReport, Error, Fault, Ground, Instance, Matrix, Plan, Problem, Progress, StopKind, Tour, Travel,
};
use crate::roads::{Atlas, Cache};
use crate::schedule::{Cargo, timetable};
use crate::solve::{Budget, Start, Task, Watcher, solve};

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

pub(crate) struct Planner {
    pub instance: Instance,
    pub cargo: Cargo,
    /// Present if addresses needed it.
    pub atlas: Option<Arc<Atlas>>,
    pub warnings: Vec<String>,
    /// Spent on preparing a new map, which the time limit does not count.
    pub importing: Duration,
    routings: Vec<Routing>,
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
            .map(|depot| Subject::new(format!("depot {}", depot.id), &mut depot.place));
        let customers =
            problem.customers.iter_mut().map(|c| Subject::new(format!("customer {}", c.id), &mut c.place));
        let mut subjects: Vec<Subject> = depots.chain(customers).collect();
        check_kinds(&mut subjects, &problem.ground)?;
        let (mut routings, mut atlas, mut importing) = (Vec::new(), None, Duration::ZERO);
        if let Ground::Roads(settings) = &problem.ground {
            let mut profiles = Vec::new();
            problem.vehicles.iter().for_each(|vehicle| {
                profiles.extend((!profiles.contains(&vehicle.profile)).then_some(vehicle.profile))
            });
            let mut map = open_map(&settings.map, cache)?;
            let placed = place_on_roads(&mut subjects, &mut map, &profiles, settings, progress)?;
            warnings.extend(placed.warnings);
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
            .unwrap_or_else(|problem| measure_roads(*problem, &routings, progress));
        instance.check_cost_range()?;
        Ok(Self { cargo: Cargo::new(&instance.problem), instance, atlas, warnings, importing, routings })
    }

    pub fn problem(&self) -> &Problem {
        &self.instance.problem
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
        let for_each_stop = Duration::from_micros(if self.routings.is_empty() { 6 } else { 120 });
        Duration::from_millis(5)
            + for_each_stop * self.problem().customers.iter().map(|c| c.visits.count() as u32).sum::<u32>()
    }

    pub fn solve(&self, run: &Run) -> Result<Plan, Error> {
        let options = run.options;
        let start = run
            .previous
            .map(|(problem, plan)| resume::carry_over(problem, plan, &self.instance, &self.cargo))
            .transpose()?
            .unwrap_or_default();
        let deadline = self
            .time_limit(options)
            .and_then(|limit| run.began.checked_add(limit - self.time_to_finish().min(limit / 2)));
        let budget = Budget { deadline, iterations: options.iterations, cancelled: run.cancelled.clone() };
        let answer = solve(
            options.method,
            &Task {
                instance: &self.instance,
                start: &start,
                budget: &budget,
                seed: options.seed,
                watch: run.watch,
            },
        );
        let mut plan = self.complete(&answer.tours);
        self.restore_locks(&mut plan, &start);
        plan.method = options.method.to_string();
        plan.balance = self
            .problem()
            .balance
            .zip(answer.unbalanced_cost)
            .map(|(by, unbalanced_cost)| BalanceReport { by, unbalanced_cost });
        Ok(plan)
    }

    /// Times the tours, draws their roads, explains who is left out, and checks the lot.
    pub fn complete(&self, tours: &[Tour]) -> Plan {
        let mut routes: Vec<_> =
            tours.iter().filter_map(|tour| timetable(&self.instance, &self.cargo, tour)).collect();
        routes.sort_by_key(|route| (route.day, route.vehicle));
        for routing in &self.routings {
            routing.draw(
                routes
                    .iter_mut()
                    .filter(|route| self.problem().vehicles[route.vehicle].profile == routing.profile),
            );
        }
        let unserved = explain(&self.instance, &self.cargo, &routes);
        let mut plan = Plan { routes, unserved, warnings: self.warnings.clone(), ..Plan::default() };
        plan.violations = check(&self.instance, &plan);
        plan
    }

    fn restore_locks(&self, plan: &mut Plan, start: &Start) {
        for route in &mut plan.routes {
            route.locked = start.locked_tours.iter().any(|&tour| {
                (start.tours[tour].vehicle, start.tours[tour].day) == (route.vehicle, route.day)
            });
            for stop in route.stops.iter_mut().filter(|stop| stop.kind == StopKind::Customer) {
                stop.locked = self
                    .problem()
                    .customer_index(stop.site)
                    .is_some_and(|customer| start.locked_customers.contains(&customer));
            }
        }
    }
}

fn measure_roads(problem: Problem, routings: &[Routing], progress: &dyn Progress) -> Instance {
    let measure = |(index, routing): (usize, &Routing)| {
        progress.advance("Measuring travel", index as f64 / routings.len() as f64);
        Matrix::stored(routing.table())
    };
    let bases: Vec<Matrix> = routings.iter().enumerate().map(measure).collect();
    let base_of = |profile| routings.iter().position(|routing| routing.profile == profile).unwrap_or(0);
    let travel = Travel::share(
        &bases,
        problem.vehicles.iter().map(|vehicle| (base_of(vehicle.profile), vehicle.speed_factor)),
    );
    Instance { problem, travel }
}
