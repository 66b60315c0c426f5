//! What the dashboard does to a plan by hand: previews, edits, what-ifs, and moving to new tables.

use std::time::{Duration, Instant};

use itertools::Itertools;

use super::Planner;
use super::live::Rest;
use crate::diagnose::{Effort, check, outlook, top_up};
use crate::formats::Listing;
use crate::model::{
    Change, Cost, CustomerId, Fault, Plan, Problem, Revision, Route, Rule, StopKind, Tour, Violation,
};

use crate::solve::Start;

/// An edit is shown at once, so explaining the unserved gets no longer than this.
const PATIENCE: Duration = Duration::from_millis(250);

/// What an edit would do.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Preview {
    pub added_cost: Cost,
    /// The changed routes with their new times, in the order given.
    pub routes: Vec<Route>,
    /// Those that the plan does not have already.
    pub violations: Vec<Violation>,
}

impl Planner {
    /// A plan's tours and locks.
    pub fn start_of(&self, plan: &Plan) -> Start {
        let stops =
            plan.routes.iter().flat_map(|route| route.of_kind(StopKind::Customer)).filter(|stop| stop.locked);
        Start {
            tours: plan.routes.iter().map(|route| route.tour(self.problem())).collect(),
            locked_tours: (0..plan.routes.len()).filter(|&index| plan.routes[index].locked).collect(),
            locked_customers: stops.filter_map(|stop| self.problem().customer_id(stop.site)).collect(),
            approaches: Listing::of_plan(self.problem(), plan).approaches(self.problem()),
            ..Start::default()
        }
    }

    /// `changed` tours take the place of the routes of their vehicles and days. An empty one removes a route.
    pub fn preview(&self, plan: &Plan, changed: &[Tour]) -> Preview {
        self.preview_in(self.rest_of(plan).as_ref(), plan, changed)
    }

    /// Only the changed tours are driven.
    pub(super) fn preview_in(&self, rest: Option<&Rest>, plan: &Plan, changed: &[Tour]) -> Preview {
        let Some((routes, on_the_way)) = self.drive_changed(rest, plan, changed) else {
            let violation =
                Violation::of_plan(Rule::OnBoard, "what has been done cannot be changed".to_owned());
            return Preview { violations: vec![violation], ..Preview::default() };
        };
        let kept = plan.routes.iter().filter(|route| {
            changed.iter().all(|tour| (tour.vehicle, tour.day) != (route.vehicle, route.day))
        });
        let is_added = |customer| changed.iter().flat_map(Tour::customers).any(|visited| visited == customer);
        let unserved =
            plan.unserved.iter().filter(|unserved| !is_added(unserved.customer)).cloned().collect();
        let mut after = Plan { routes: kept.chain(&routes).cloned().collect(), unserved, ..Plan::default() };
        if self.problem().now.is_none() {
            self.evaluator.deal_parts(&mut after.routes);
        }
        let mut violations = check(&self.evaluator.instance, &after);
        let unseen = on_the_way.into_iter().filter(|own| !violations.contains(own)).collect_vec();
        violations.extend(unseen);
        // A saved plan keeps its own times, which may be those of another map or another release.
        let is_changed = |violation: &Violation| {
            changed
                .iter()
                .any(|tour| violation.vehicle.as_ref() == Some(&self.problem().vehicles[tour.vehicle].id))
        };
        violations.retain(|violation| {
            !plan.violations.contains(violation)
                && (violation.rule != Rule::Arithmetic || is_changed(violation))
        });
        Preview { added_cost: after.cost() - plan.cost(), routes, violations }
    }

    /// With what is wrong that the checker cannot see. `None` if a tour does not begin with its past.
    fn drive_changed(
        &self,
        rest: Option<&Rest>,
        plan: &Plan,
        changed: &[Tour],
    ) -> Option<(Vec<Route>, Vec<Violation>)> {
        let (planner, start) = match rest {
            None => {
                (self, Start { tours: changed.to_vec(), locked_tours: Vec::new(), ..self.start_of(plan) })
            }
            Some(rest) => {
                let mut taken = Vec::new();
                let left = changed.iter().map(|tour| rest.tour_of(tour, &mut taken));
                (&rest.planner, rest.start(left.collect::<Option<_>>()?))
            }
        };
        let driven =
            start.tours.iter().filter(|tour| !tour.calls.is_empty()).map(|tour| planner.drive(tour, &start));
        let (mut routes, blockages): (Vec<Route>, Vec<_>) =
            driven.map(|own| (own.route, own.blockages)).unzip();
        let mut violations = blockages.into_iter().flatten().map(|blockage| blockage.violation).collect_vec();
        if let Some(rest) = rest {
            planner.evaluator.deal_parts(&mut routes);
            violations.extend(routes.iter().flat_map(|route| rest.strays(route)));
            routes = routes.into_iter().map(|route| rest.whole_route(route)).collect();
        }
        Some((routes, violations))
    }

    fn tours_with(&self, plan: &Plan, changed: &[Tour]) -> Vec<Tour> {
        let tours = plan.routes.iter().map(|route| route.tour(self.problem()));
        let kept =
            tours.filter(|old| changed.iter().all(|tour| (tour.vehicle, tour.day) != (old.vehicle, old.day)));
        kept.chain(changed.iter().cloned()).filter(|tour| !tour.calls.is_empty()).collect()
    }

    /// The plan with `changed` tours in it, as for [`Self::preview`]. If they change its past, it stays as it is.
    pub fn edited(&self, plan: &Plan, changed: &[Tour]) -> Plan {
        let tours = self.tours_with(plan, changed);
        let mut new = match self.rest_of(plan) {
            None => self.by_hand(&tours, &self.start_of(plan)),
            Some(rest) => {
                let Some(start) = rest.tours_of(&tours).map(|tours| rest.start(tours)) else {
                    return plan.clone();
                };
                rest.join(rest.planner.by_hand(&start.tours, &start))
            }
        };
        new.keep_handiwork(self.problem(), (self.problem(), plan));
        Plan { is_outdated: plan.is_outdated, revision: self.revised(plan, &new), ..new }
    }

    /// Takes out every visit of some customers, and of those to whom `from` ties them.
    pub fn without(&self, plan: &Plan, customers: &[CustomerId]) -> Plan {
        let gone = customers.iter().flat_map(|&customer| self.problem().group_of(customer)).collect_vec();
        let mut tours = self.start_of(plan).tours;
        for (tour, route) in tours.iter_mut().zip(&plan.routes) {
            let ahead = tour.calls.split_off(route.calls_made());
            tour.calls.extend(
                ahead.into_iter().filter(|call| call.customer().is_none_or(|id| !gone.contains(&id))),
            );
            tour.tidy_reloads();
        }
        let mut new = self.edited(plan, &tours);
        new.hold_out(|customer| gone.contains(&customer));
        new
    }

    fn revised(&self, before: &Plan, after: &Plan) -> Option<Revision> {
        let earlier = before.revision.clone()?;
        Some(earlier.then(Revision::between((self.problem(), before), (self.problem(), after))))
    }

    fn by_hand(&self, tours: &[Tour], locks: &Start) -> Plan {
        Plan {
            method: "edited".to_owned(),
            ..self.complete(tours, locks, Effort::Full { until: Some(Instant::now() + PATIENCE) })
        }
    }

    /// The problem with a fix applied, and the plan with the customer that the fix was for locked into it.
    pub fn what_if(
        &self,
        plan: &Plan,
        customer: CustomerId,
        words: &str,
        changes: &[Change],
    ) -> Result<(Self, Plan), Fault> {
        let mut instance = self.evaluator.instance.clone();
        for change in changes {
            change
                .apply(&mut instance.problem)
                .ok_or_else(|| Fault::new("this fix is for another problem", "Re-plan first"))?;
            if let Change::AnotherVehicle { like } = *change {
                instance.travel.of_vehicle.push(instance.travel.of_vehicle[like]);
            }
        }
        instance.problem.validate()?;
        instance.problem.what_ifs.push(format!("{}: {words}", self.problem().customers[customer].label()));
        let mut planner = self.with_instance(instance);
        if planner.problem().now.is_none() {
            planner.outlook = outlook(&planner.evaluator);
        }
        let mut new = match planner.rest_of(plan) {
            None => planner.let_in(self.start_of(plan), Some(customer), changes),
            Some(rest) => {
                let start = rest.start(rest.tours_of(&self.tours_with(plan, &[])).unwrap_or_default());
                rest.join(rest.planner.let_in(start, rest.row_for(customer), changes))
            }
        };
        new.keep_handiwork(planner.problem(), (self.problem(), plan));
        let revision = planner.revised(plan, &new);
        Ok((planner, Plan { revision, ..new }))
    }

    /// A fix with no changes is to open a lock.
    fn let_in(&self, mut start: Start, customer: Option<CustomerId>, changes: &[Change]) -> Plan {
        let mut tours = start.tours.clone();
        let settled = self.settled(&tours, &start);
        let is_wanted = |group: &[CustomerId]| customer.is_some_and(|customer| group.contains(&customer));
        top_up(&settled, &mut tours, |tour| start.locks(tour) && !changes.is_empty(), is_wanted);
        start = start.knowing(&settled, &tours);
        start.locked_customers.extend(customer);
        self.by_hand(&tours, &start)
    }

    /// A plan made for an earlier state of the tables, kept as it is: new customers are unserved, and
    /// any rule that it now breaks is listed.
    pub fn transfer(&self, old: &Problem, plan: &Plan) -> Plan {
        let (problem, everyone) =
            (self.problem(), self.problem().customers.iter().map(|customer| customer.id.clone()));
        let old = &*old.with_ids_of(problem);
        let under_way = problem.now.map(|_| (old.clone(), plan.clone()));
        let mut new =
            self.audit(&Listing { unserved: everyone.collect(), under_way, ..Listing::of_plan(old, plan) });
        new.violations.retain(|violation| violation.rule != Rule::Unknown);
        let locked_stops: Vec<&str> = plan
            .routes
            .iter()
            .flat_map(|route| &route.stops)
            .filter(|stop| stop.locked)
            .map(|stop| old.id(stop.site))
            .collect();
        for route in &mut new.routes {
            route.locked = plan.routes.iter().any(|before| {
                before.locked
                    && before.day == route.day
                    && old.vehicles[before.vehicle].id == problem.vehicles[route.vehicle].id
            });
            route.stops.iter_mut().for_each(|stop| {
                stop.locked = stop.kind == StopKind::Customer && locked_stops.contains(&problem.id(stop.site))
            });
        }
        new.keep_handiwork(problem, (old, plan));
        let was_left_out =
            |id: &String| plan.unserved.iter().any(|known| old.customers[known.customer].id == *id);
        let is_outdated = plan.is_outdated
            || new.violations.len() > plan.violations.len()
            || !new.unserved.iter().all(|unserved| was_left_out(&problem.customers[unserved.customer].id));
        Plan { method: plan.method.clone(), is_outdated, ..new }
    }
}
