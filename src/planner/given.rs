//! The routes that come with a problem: the search begins from them, or they are timed as they stand.

use itertools::Itertools;

use super::Planner;
use crate::diagnose::{Effort, check};
use crate::model::{
    Break, Duration, Error, Fault, GivenRoute, GivenStep, Plan, Problem, Route, Rule, Stop, StopKind,
    Unserved, Violation, Window,
};
use crate::schedule::{Wish, least_broken};
use crate::solve::Start;

impl Planner {
    /// As in VROOM, they have to keep every rule.
    pub(super) fn given_start(&self) -> Result<Start, Error> {
        let problem = self.problem();
        let start = Start { tours: problem.given.iter().map(GivenRoute::tour).collect(), ..Start::default() };
        if start.tours.is_empty() {
            return Ok(start);
        }
        let plan = self.complete(&start.tours, &start, Effort::Brief);
        // With a speed factor, each leg may be a second longer here than for VROOM. The search mends that.
        let is_rounding = |violation: &&Violation| {
            let own = plan
                .routes
                .iter()
                .find(|route| Some(&problem.vehicles[route.vehicle].id) == violation.vehicle.as_ref());
            let scaled = own.filter(|route| problem.vehicles[route.vehicle].speed_factor != 1.0);
            [Rule::Window, Rule::MaxWork, Rule::MaxDriving].contains(&violation.rule)
                && scaled.zip(violation.by).is_some_and(|(route, by)| by <= route.stops.len() as f64)
        };
        let broken =
            plan.violations.iter().filter(|own| own.vehicle.is_some()).filter(|own| !is_rounding(own));
        let halved = start.tours.iter().filter_map(|tour| {
            let lacking = tour
                .customers()
                .flat_map(|id| problem.group_of(id))
                .find(|id| !tour.customers().contains(id))?;
            Some(format!(
                "{} has half of a shipment, without {}",
                problem.vehicles[tour.vehicle].id, problem.customers[lacking].id
            ))
        });
        let fault = |what| {
            let remedy = "Mend its \"steps\", or have them timed as they are with milkrun check";
            Fault::new(format!("the search cannot begin from the given routes: vehicle {what}"), remedy)
        };
        let faults = broken.map(|violation| violation.message.clone()).chain(halved).map(fault).collect_vec();
        if faults.is_empty() { Ok(start) } else { Err(Error::Input(faults)) }
    }

    /// VROOM's plan mode. Every rule may break, and only the steps' own times hold.
    pub fn time_given(&self) -> Result<Plan, Error> {
        let (problem, tours) =
            (self.problem(), self.problem().given.iter().map(GivenRoute::tour).collect_vec());
        let mut plan = self.complete(&tours, &Start::default(), Effort::Brief);
        check_ways(problem, &plan)?;
        for (route, given) in plan.routes.iter_mut().zip(&problem.given) {
            *route = self.retimed(route, given).ok_or_else(|| {
                Fault::new("no times can keep its service_at, service_after and service_before", "Ease them")
                    .at(format!("vehicle {}", problem.vehicles[given.vehicle].id))
            })?;
        }
        for half in
            tours.iter().flat_map(|tour| tour.customers().flat_map(|id| problem.group_of(id))).unique()
        {
            if !tours.iter().any(|tour| tour.customers().contains(&half)) {
                plan.unserved.push(Unserved::new(
                    half,
                    Rule::From,
                    "the other half of its shipment is on a route",
                ));
            }
        }
        plan.violations = check(&self.evaluator.instance, &plan);
        Ok(Plan { method: "check".to_owned(), ..plan })
    }

    /// The calls of a route, with the given breaks between them.
    fn retimed(&self, route: &Route, given: &GivenRoute) -> Option<Route> {
        let (problem, vehicle) = (self.problem(), &self.problem().vehicles[route.vehicle]);
        let mut calls = route.stops.iter().filter(|stop| !stop.kind.is_pause()).peekable();
        let (mut stops, mut wishes, mut last_call) = (Vec::<Stop>::new(), Vec::new(), None);
        for &(step, bounds) in &given.steps {
            let (stop, windows) = match step {
                GivenStep::Break(index) => {
                    let Break::Compulsory { length, ref windows, .. } = vehicle.breaks[index] else {
                        return None;
                    };
                    let pause = Stop::new(
                        StopKind::Break,
                        calls.peek()?.site,
                        Duration::ZERO,
                        Duration::ZERO,
                        length,
                    );
                    (
                        Stop { break_index: Some(index), load: stops.last()?.load.clone(), ..pause },
                        windows.clone(),
                    )
                }
                GivenStep::Visit(id) => (calls.next()?.clone(), problem.customers[id].windows.clone()),
                GivenStep::Start => (
                    calls.next()?.clone(),
                    Vec::from_iter(vehicle.depart.map(|shift| Window::new(shift.open, Duration::NEVER))),
                ),
                GivenStep::End => (
                    calls.next()?.clone(),
                    Vec::from_iter(vehicle.return_by.map(|due| Window::new(bounds.open.min(due), due))),
                ),
            };
            let leg = |from: &Stop| {
                self.evaluator.instance.leg_between(route.vehicle, from, &stop).leg().unwrap_or_default()
            };
            let drive = (!stop.kind.is_pause()).then(|| {
                last_call.replace(stops.len()).map(|at| leg(&stops[at])).unwrap_or_default().duration
            });
            wishes.push(Wish { windows, bounds, takes: stop.departure - stop.start, drive });
            stops.push(stop);
        }
        let (starts, mut free, mut driven) = (least_broken(&wishes)?, None, Duration::ZERO);
        for (at, (stop, start)) in stops.iter_mut().zip(starts).enumerate() {
            // The driver drives on until a break begins.
            let left = wishes[at..].iter().find_map(|wish| wish.drive)? - driven;
            let leaves = free.unwrap_or(start);
            (stop.arrival, stop.start, stop.departure) =
                (start.min(leaves + left), start, start + wishes[at].takes);
            driven = if stop.kind.is_pause() { driven + stop.arrival - leaves } else { Duration::ZERO };
            (free, stop.slack) = (Some(stop.departure), None);
        }
        let mut route = Route { stops, departure_ranges: Vec::new(), binding: None, ..route.clone() };
        route.cost = route.costs(problem).total();
        Some(route)
    }
}

/// A route with a leg that has no way can be given no times.
fn check_ways(problem: &Problem, plan: &Plan) -> Result<(), Error> {
    let fault =
        |what: String| Fault::new(what, "Correct the place, or take it out of the steps").of_routing();
    let tasks = plan.routes.iter().flat_map(|route| &route.stops).filter_map(|stop| stop.customer(problem));
    let mut faults = tasks
        .filter_map(|task| Some(fault(task.place.not_located.clone()?).at(format!("task {}", task.id))))
        .collect_vec();
    if faults.is_empty() {
        let shut = plan.violations.iter().filter(|own| own.rule == Rule::Unreachable);
        faults.extend(shut.map(|own| fault(format!("vehicle {}", own.message))));
    }
    if faults.is_empty() { Ok(()) } else { Err(Error::Input(faults)) }
}
