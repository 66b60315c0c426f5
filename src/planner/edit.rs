//! What the dashboard does to a plan by hand: previews, edits, what-ifs, and moving to new tables.

use std::time::{Duration, Instant};

use super::Planner;
use crate::diagnose::{Effort, check, outlook, top_up};
use crate::formats::Listing;
use crate::model::{Change, Cost, CustomerId, Fault, Plan, Problem, Route, Rule, StopKind, Tour, Violation};
use crate::schedule::Evaluator;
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
        let start = self.start_of(plan);
        let driven =
            changed.iter().filter(|tour| !tour.calls.is_empty()).map(|tour| self.drive(tour, &start));
        let (routes, blockages): (Vec<Route>, Vec<_>) =
            driven.map(|driven| (driven.route, driven.blockages)).unzip();
        let kept = plan.routes.iter().filter(|route| {
            changed.iter().all(|tour| (tour.vehicle, tour.day) != (route.vehicle, route.day))
        });
        let is_added = |customer| changed.iter().flat_map(Tour::customers).any(|visited| visited == customer);
        let unserved =
            plan.unserved.iter().filter(|unserved| !is_added(unserved.customer)).cloned().collect();
        let mut after = Plan { routes: kept.chain(&routes).cloned().collect(), unserved, ..Plan::default() };
        self.evaluator.deal_parts(&mut after.routes);
        let mut violations = check(&self.evaluator.instance, &after);
        violations.extend(blockages.into_iter().flatten().map(|blockage| blockage.violation));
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

    /// The plan with `changed` tours in it, as for [`Self::preview`].
    pub fn edited(&self, plan: &Plan, changed: &[Tour]) -> Plan {
        let start = self.start_of(plan);
        let kept = start
            .tours
            .iter()
            .filter(|old| changed.iter().all(|tour| (tour.vehicle, tour.day) != (old.vehicle, old.day)));
        let tours: Vec<Tour> = kept.chain(changed).filter(|tour| !tour.calls.is_empty()).cloned().collect();
        Plan { is_outdated: plan.is_outdated, ..self.by_hand(&tours, &start) }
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
        let (mut planner, mut instance) = (self.clone(), self.evaluator.instance.clone());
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
        (planner.evaluator, planner.bounding) = (Evaluator::new(instance), Default::default());
        planner.outlook = outlook(&planner.evaluator);
        let mut start = self.start_of(plan);
        let mut tours = start.tours.clone();
        let settled = planner.settled(&tours, &start);
        top_up(&settled, &mut tours, |tour| start.locks(tour), |group| group.contains(&customer));
        start = start.knowing(&settled, &tours);
        start.locked_customers.push(customer);
        let plan = planner.by_hand(&tours, &start);
        Ok((planner, plan))
    }

    /// A plan made for an earlier state of the tables, kept as it is: new customers are unserved, and
    /// any rule that it now breaks is listed.
    pub fn transfer(&self, old: &Problem, plan: &Plan) -> Plan {
        let (problem, everyone) =
            (self.problem(), self.problem().customers.iter().map(|customer| customer.id.clone()));
        let old = &*old.with_ids_of(problem);
        let mut new = self.audit(&Listing { unserved: everyone.collect(), ..Listing::of_plan(old, plan) });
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
        let was_left_out =
            |id: &String| plan.unserved.iter().any(|known| old.customers[known.customer].id == *id);
        let is_outdated = plan.is_outdated
            || new.violations.len() > plan.violations.len()
            || !new.unserved.iter().all(|unserved| was_left_out(&problem.customers[unserved.customer].id));
        Plan { method: plan.method.clone(), is_outdated, ..new }
    }
}
