//! A plan as VROOM would answer.

use itertools::Itertools;
use serde_json::{Value, json};

use super::DESCRIPTION;
use super::numbers::Numbers;
use super::violations::{self, Breach};
use crate::formats::plan_file::plain;
use crate::model::{
    Break, Cost, CustomerId, Distance, Duration, Load, Plan, Point, Problem, Route, Scale, Site, Stop,
    StopKind, Violation, loaded_for,
};

/// A stop, with what VROOM says of it beside its times.
pub(super) struct Step<'a> {
    pub stop: &'a Stop,
    /// The vehicle's break that it is.
    pub pause: Option<&'a Break>,
    pub load: &'a [Load],
    /// With the walk to the door.
    setup: Duration,
    /// These two are from the start.
    pub driven: Duration,
    pub distance: Distance,
}

fn steps<'a>(problem: &'a Problem, route: &'a Route) -> Vec<Step<'a>> {
    let (stops, breaks) = (&route.stops, &problem.vehicles[route.vehicle].breaks);
    let (mut driven, mut in_turn) = (Duration::ZERO, 0..);
    let step = |(at, stop): (usize, &'a Stop)| {
        driven +=
            at.checked_sub(1).map_or(Duration::ZERO, |previous| stop.arrival - stops[previous].departure);
        let pause = (stop.kind == StopKind::Break)
            .then(|| breaks.get(stop.break_index.or(in_turn.next())?))
            .flatten();
        // VROOM's end has what is brought back still on board.
        let load = &stops[at.min(stops.len() - 2)].load;
        Step {
            stop,
            pause,
            load,
            setup: stop.setup(problem, route.vehicle) + stop.walk,
            driven,
            distance: Distance::ZERO,
        }
    };
    let mut steps = stops.iter().enumerate().map(step).collect_vec();
    let calls = stops.iter().positions(|stop| !stop.kind.is_pause()).tuple_windows();
    for ((from, to), length) in calls.zip(route.leg_lengths(problem)) {
        let (Step { driven, distance, .. }, takes) = (&steps[from], steps[to].driven - steps[from].driven);
        let (driven, distance) = (*driven, *distance);
        for pause in &mut steps[from + 1..to] {
            pause.distance = distance + Distance(length.0 * (pause.driven - driven).0 / takes.0.max(1));
        }
        steps[to].distance = distance + length;
    }
    steps
}

fn amounts(loads: impl Iterator<Item = Load>) -> Value {
    loads.map(|load| Value::Number(plain(load.into()))).collect()
}

struct Writer<'a> {
    problem: &'a Problem,
    numbers: Numbers,
    knows_distances: bool,
}

pub(crate) fn answer(problem: &Problem, plan: &Plan) -> Value {
    let writer =
        Writer { problem, numbers: Numbers::of(problem), knows_distances: problem.knows_distances() };
    let is_on = |violation: &Violation, route: &Route| {
        violation.vehicle.as_ref() == Some(&problem.vehicles[route.vehicle].id)
            && violation.day == Some(route.day.number())
    };
    let (routes, breaches): (Vec<Value>, Vec<Vec<Breach>>) = plan
        .routes
        .iter()
        .map(|route| writer.route(route, plan.violations.iter().filter(|own| is_on(own, route))))
        .unzip();
    let others = plan.violations.iter().filter(|own| !plan.routes.iter().any(|route| is_on(own, route)));
    let breaches =
        breaches.into_iter().flatten().chain(others.map(|own| violations::of_checker(problem.scale, own)));

    let total = |key: &str| routes.iter().filter_map(|route| route[key].as_i64()).sum::<i64>();
    let mut summary =
        json!({"cost": total("cost"), "routes": routes.len(), "unassigned": plan.unserved.len()});
    writer.add_goods(&mut summary, &plan.routes);
    let keys = ["setup", "service", "duration", "waiting_time", "priority"];
    keys.into_iter()
        .chain(writer.knows_distances.then_some("distance"))
        .for_each(|key| summary[key] = total(key).into());
    summary["violations"] = violations::written(problem.scale, &breaches.collect_vec());
    let unassigned = plan.unserved.iter().map(|unserved| writer.task(unserved.customer)).collect_vec();
    json!({"code": 0, "summary": summary, "unassigned": unassigned, "routes": routes})
}

impl Writer<'_> {
    fn units(&self, ticks: i64) -> i64 {
        self.problem.scale.units(ticks).round() as i64
    }

    fn add_goods(&self, to: &mut Value, routes: &[Route]) {
        let problem = self.problem;
        let total = |measure: usize, is_pickup: bool| {
            let amount = |stops: &[Stop]| {
                let [demand, pickup] = stops[0].goods(problem)?;
                Some(if is_pickup {
                    pickup[measure] + loaded_for(problem, stops, measure)
                } else {
                    demand[measure]
                })
            };
            routes
                .iter()
                .flat_map(|route| (0..route.stops.len()).filter_map(|at| amount(&route.stops[at..])))
                .sum()
        };
        for key in ["delivery", "amount", "pickup"].into_iter().filter(|_| !problem.measures.is_empty()) {
            to[key] = amounts((0..problem.measures.len()).map(|measure| total(measure, key == "pickup")));
        }
    }

    fn place(&self, site: Site, mut step: Value) -> Value {
        let place = self.problem.place(site);
        place.point.into_iter().for_each(|point| step["location"] = json!(point.xy()));
        place.matrix_index.into_iter().for_each(|index| step["location_index"] = json!(index));
        step
    }

    fn task(&self, index: CustomerId) -> Value {
        let (customer, number) = (&self.problem.customers[index], self.numbers.tasks[index]);
        let mut task = json!({"type": self.numbers.kinds[index], "id": number.value});
        let words =
            [number.is_made_up.then_some(&customer.id), Some(&customer.name).filter(|name| !name.is_empty())];
        if words != [None; 2] {
            task["description"] = json!(words.into_iter().flatten().dedup().join(": "));
        }
        self.place(self.problem.site_of(index), task)
    }

    fn step(
        &self,
        route: &Route,
        at: usize,
        step @ &Step { stop, setup, .. }: &Step,
        breaches: &[Breach],
    ) -> Value {
        let problem = self.problem;
        let mut written = match (stop.kind, problem.customer_id(stop.site), step.pause) {
            (StopKind::Customer, Some(customer), _) => self.task(customer),
            (StopKind::Start, ..) if problem.is_open_start(stop.site) => {
                self.place(route.stops[1].site, json!({"type": "start"}))
            }
            (StopKind::Start | StopKind::End, ..) => self.place(stop.site, json!({"type": stop.kind})),
            (.., Some(Break::Compulsory { id, description, .. })) if !description.is_empty() => {
                json!({"type": "break", "id": id, "description": description})
            }
            (.., Some(Break::Compulsory { id, .. })) => json!({"type": "break", "id": id}),
            (StopKind::Break, ..) => json!({"type": "break", "id": 1}),
            (kind, ..) => json!({"type": "break", "id": at + 1, "description": kind}),
        };
        if written["type"] == "job" {
            written["job"] = written["id"].clone();
        }
        let times = [
            ("setup", setup),
            ("service", stop.departure - stop.start - setup),
            ("waiting_time", stop.start - stop.arrival),
            ("duration", step.driven),
        ];
        times.into_iter().for_each(|(key, time)| written[key] = self.units(time.0).into());
        written["arrival"] = (self.units(stop.arrival.0) + problem.epoch).into();
        if !problem.measures.is_empty() {
            written["load"] = amounts(step.load.iter().copied());
        }
        if self.knows_distances {
            written["distance"] = self.units(step.distance.0).into();
        }
        written["violations"] = violations::written(problem.scale, breaches);
        written
    }

    fn route<'v>(&self, route: &Route, checked: impl Iterator<Item = &'v Violation>) -> (Value, Vec<Breach>) {
        let (problem, vehicle, steps) =
            (self.problem, &self.problem.vehicles[route.vehicle], steps(self.problem, route));
        let sum = |time: fn(&Step) -> Duration| steps.iter().map(time).sum::<Duration>();
        let (setup, tasks) = (sum(|step| step.setup), sum(|step| step.stop.departure - step.stop.start));
        // VROOM rounds the cost of travel, and cuts that of the tasks.
        let for_tasks = Cost(vehicle.rates.per_task.0.saturating_mul(tasks.0)).min(route.cost);
        let priorities =
            route.stops.iter().filter_map(|stop| Some(u32::from(stop.customer(problem)?.priority)));
        let mut written = json!({
            "vehicle": self.numbers.vehicles[route.vehicle].value,
            "cost": f64::from(route.cost - for_tasks).round() as i64 + for_tasks.0 / Cost::ONE.0,
            "setup": self.units(setup.0),
            "service": self.units((tasks - setup).0),
            "duration": self.units(route.driving().0),
            "waiting_time": self.units(sum(|step| step.stop.start - step.stop.arrival).0),
            "priority": priorities.sum::<u32>(),
        });
        let description = match problem.scale {
            Scale::Endless { .. } => {
                vehicle.extra.iter().find(|(key, _)| key == DESCRIPTION).map(|(_, text)| text)
            }
            _ => Some(&vehicle.id),
        };
        description.into_iter().for_each(|text| written["description"] = json!(text));
        self.add_goods(&mut written, std::slice::from_ref(route));
        if self.knows_distances {
            written["distance"] = self.units(route.distance.0).into();
        }
        let mut breaches = Vec::new();
        let step = |(at, step)| {
            let own = violations::at_step(problem, route, at, step);
            breaches.extend_from_slice(&own);
            self.step(route, at, step, &own)
        };
        written["steps"] = steps.iter().enumerate().map(step).collect();
        breaches.extend(violations::of_route(problem, route, &breaches, checked));
        written["violations"] = violations::written(problem.scale, &breaches);
        if route.stops.iter().any(|stop| !stop.path.is_empty()) {
            let line =
                route.line(problem).into_iter().filter_map(Point::on_earth).map(|at| geo::Point::from(at).0);
            written["geometry"] = json!(polyline::encode_coordinates(line, 5).unwrap_or_default());
        }
        (written, breaches)
    }
}
