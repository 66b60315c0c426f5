//! A plan as VROOM would answer.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::{DELIVERY, PICKUP};
use crate::model::{
    Break, Customer, CustomerId, Duration, IndexVec, Load, Plan, Point, Problem, Route, Rule, Site, Stop,
    StopKind, Violation, index_vec,
};

const SUMMED: [&str; 7] = ["cost", "setup", "service", "duration", "waiting_time", "priority", "distance"];

/// VROOM's ids are numbers. Any other is replaced by its position, and kept as the description.
fn id_of(id: &str, position: usize) -> u64 {
    id.trim_start_matches(PICKUP).trim_start_matches(DELIVERY).parse().unwrap_or(position as u64 + 1)
}

fn amounts(loads: impl Iterator<Item = Load>) -> Value {
    loads.map(|load| Value::Number(crate::formats::plan_file::plain(load.into()))).collect()
}

struct Writer<'a> {
    problem: &'a Problem,
    /// By customer.
    is_source: IndexVec<CustomerId, bool>,
}

pub(crate) fn write(problem: &Problem, plan: &Plan, to: &mut dyn Write) -> io::Result<()> {
    let mut writer = Writer { problem, is_source: index_vec![false; problem.customers.len()] };
    problem
        .customers
        .iter()
        .filter_map(|customer| customer.from)
        .for_each(|source| writer.is_source[source] = true);
    let routes: Vec<Value> = plan.routes.iter().map(|route| writer.route(route, plan)).collect();
    let mut summary = json!({"routes": routes.len(), "unassigned": plan.unserved.len(), "violations": violations(plan.violations.iter())});
    for key in SUMMED {
        summary[key] = routes.iter().filter_map(|route| route[key].as_i64()).sum::<i64>().into();
    }
    writer.add_goods(&mut summary, plan.routes.iter());
    let unassigned: Vec<Value> =
        plan.unserved.iter().map(|unserved| writer.task(unserved.customer)).collect();
    serde_json::to_writer(
        &mut *to,
        &json!({"code": 0, "summary": summary, "unassigned": unassigned, "routes": routes}),
    )?;
    writeln!(to)
}

fn violations<'a>(found: impl Iterator<Item = &'a Violation>) -> Value {
    let cause = |rule| match rule {
        Rule::Window | Rule::MaxWork | Rule::MaxRide => "delay".to_owned(),
        Rule::Capacity => "load".to_owned(),
        Rule::MaxStops => "max_tasks".to_owned(),
        Rule::MaxDriving => "max_travel_time".to_owned(),
        Rule::Vehicle => "skills".to_owned(),
        Rule::From | Rule::VisitAfter => "precedence".to_owned(),
        Rule::Break => "missing_break".to_owned(),
        other => other.to_string(),
    };
    found.map(|violation| json!({"cause": cause(violation.rule)})).collect()
}

impl<'a> Writer<'a> {
    fn customers(&self, route: &'a Route) -> impl Iterator<Item = &'a Customer> + use<'a> {
        let problem = self.problem;
        route.of_kind(StopKind::Customer).filter_map(move |stop| problem.customer_at(stop.site))
    }

    fn add_goods<'r>(&self, to: &mut Value, routes: impl Iterator<Item = &'r Route> + Clone) {
        let problem = self.problem;
        let total = |measure: usize, is_pickup: bool| {
            let amount = |stop: &Stop| {
                let ([demand, pickup], is_shipped) =
                    (stop.goods(problem)?, stop.customer(problem)?.from.is_some());
                Some(if is_pickup {
                    pickup[measure] + demand[measure] * is_shipped.into()
                } else {
                    demand[measure]
                })
            };
            routes.clone().flat_map(|route| &route.stops).filter_map(amount).sum()
        };
        to["delivery"] = amounts((0..problem.measures.len()).map(|measure| total(measure, false)));
        to["pickup"] = amounts((0..problem.measures.len()).map(|measure| total(measure, true)));
    }

    fn place(&self, site: Site, mut step: Value) -> Value {
        let place = self.problem.place(site);
        place.point.into_iter().for_each(|point| step["location"] = json!(point.xy()));
        place.matrix_index.into_iter().for_each(|index| step["location_index"] = json!(index));
        step
    }

    fn task(&self, index: CustomerId) -> Value {
        let customer = &self.problem.customers[index];
        let kind = if customer.from.is_some() {
            "delivery"
        } else if self.is_source[index] {
            "pickup"
        } else {
            "job"
        };
        let mut task = json!({"type": kind, "id": id_of(&customer.id, index.index())});
        if !customer.name.is_empty() || !customer.id.ends_with(&task["id"].to_string()) {
            task["description"] = json!(customer.label());
        }
        self.place(self.problem.site_of(index), task)
    }

    fn route(&self, route: &'a Route, plan: &Plan) -> Value {
        let (problem, vehicle) = (self.problem, &self.problem.vehicles[route.vehicle]);
        let seconds = |time: Duration| problem.scale.units(time.0).round() as i64;
        let (mut steps, [mut driven, mut setups, mut service, mut waiting]) =
            (Vec::new(), [Duration::ZERO; 4]);
        let mut break_ids = vehicle
            .breaks
            .iter()
            .filter_map(|rule| if let Break::Compulsory { id, .. } = *rule { Some(id) } else { None });
        let home = &problem.depots[vehicle.depot].place;
        let has_start = home.point.is_some()
            || home.matrix_index.is_some()
            || !matches!(problem.scale, crate::model::Scale::Endless { .. });
        for (index, stop) in route.stops.iter().enumerate() {
            driven += index
                .checked_sub(1)
                .map_or(Duration::ZERO, |previous| stop.arrival - route.stops[previous].departure);
            let setup = stop.setup(problem, route.vehicle) + stop.walk;
            setups += setup;
            service += stop.departure - stop.start - setup;
            waiting += stop.start - stop.arrival;
            let mut step = match (stop.kind, problem.customer_id(stop.site)) {
                (StopKind::Customer, Some(customer)) => self.task(customer),
                (StopKind::Start, _) => self
                    .place(if has_start { stop.site } else { route.stops[1].site }, json!({"type": "start"})),
                (StopKind::End, _) => self.place(stop.site, json!({"type": "end"})),
                (StopKind::Break, _) => json!({"type": "break", "id": break_ids.next().unwrap_or(1)}),
                (kind, _) => json!({"type": "break", "id": index + 1, "description": kind.to_string()}),
            };
            let figures = [
                ("setup", setup),
                ("service", stop.departure - stop.start - setup),
                ("waiting_time", stop.start - stop.arrival),
                ("duration", driven),
            ];
            figures.into_iter().for_each(|(key, time)| step[key] = seconds(time).into());
            step["arrival"] = (seconds(stop.arrival) + problem.epoch).into();
            // VROOM's end has what is brought back still on board.
            step["load"] = amounts(route.stops[index.min(route.stops.len() - 2)].load.iter().copied());
            step["violations"] = json!([]);
            steps.push(step);
        }
        let own = plan.violations.iter().filter(|violation| {
            violation.vehicle.as_ref() == Some(&vehicle.id) && violation.day == Some(route.day.number())
        });
        let mut written = json!({
            "vehicle": id_of(&vehicle.id, route.vehicle.index()),
            "description": vehicle.id,
            "cost": f64::from(route.cost).round() as i64,
            "setup": seconds(setups),
            "service": seconds(service),
            "duration": seconds(driven),
            "waiting_time": seconds(waiting),
            "priority": self.customers(route).map(|customer| u32::from(customer.priority)).sum::<u32>(),
            "distance": problem.scale.units(route.distance.0).round() as i64,
            "steps": steps,
            "violations": violations(own),
        });
        self.add_goods(&mut written, [route].into_iter());
        if route.stops.iter().any(|stop| !stop.path.is_empty()) {
            let line =
                route.line(problem).into_iter().filter_map(Point::on_earth).map(|at| geo::Point::from(at).0);
            written["geometry"] = json!(polyline::encode_coordinates(line, 5).unwrap_or_default());
        }
        written
    }
}
