//! The `steps` of VROOM's vehicles, and of its answers.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;
use serde_json::Value;

use super::node::Node;
use super::numbers::Numbers;
use super::reading::Reading;
use crate::formats::{ListedRoute, ListedStop, Listing};
use crate::model::{
    Break, CustomerId, Duration, Fault, GivenRoute, GivenStep, Problem, Vehicle, VehicleId, Window,
};

const TASKS: [&str; 3] = ["job", "pickup", "delivery"];

type Tasks = HashMap<(&'static str, String), CustomerId>;

fn tasks(numbers: &Numbers) -> Tasks {
    numbers
        .tasks
        .iter_enumerated()
        .map(|(id, number)| ((numbers.kinds[id], number.value.to_string()), id))
        .collect()
}

/// The kind and the number of a step that is a task.
fn task_of(step: &Node) -> Result<Option<(&'static str, String)>, Fault> {
    let kind = step.text_at("type")?.and_then(|kind| TASKS.into_iter().find(|&known| known == kind));
    kind.map(|kind| Ok((kind, step.id()?))).transpose()
}

pub(super) fn read(fleet: &[Node], reading: &mut Reading) -> Result<(), Fault> {
    let (tasks, mut seen) = (tasks(&Numbers::of(&reading.problem)), HashSet::new());
    let epoch = reading.problem.epoch;
    let any_time = Window::new(Duration(-epoch), Duration::NEVER);
    for (index, node) in fleet.iter().enumerate() {
        let (vehicle, listed, mut steps) = (VehicleId::new(index), node.list("steps")?, Vec::new());
        for (at, node) in listed.iter().enumerate() {
            reading.expect(node, &["type", "id", "service_at", "service_after", "service_before"])?;
            let step = step(node, &tasks, &reading.problem.vehicles[vehicle])?;
            let is_misplaced =
                (step == GivenStep::Start && at > 0) || (step == GivenStep::End && at + 1 < listed.len());
            let is_again = !seen.insert((step, (!matches!(step, GivenStep::Visit(_))).then_some(vehicle)));
            if is_misplaced || is_again {
                return Err(node.fault("this step is out of place, or has been listed before", "Remove it"));
            }
            let time = |key| Ok::<_, Fault>(node.whole_at(key)?.map(|time| Duration(time - epoch)));
            let [at, after, before] = [time("service_at")?, time("service_after")?, time("service_before")?];
            let close = [at, before].into_iter().flatten().min();
            steps.push((
                step,
                Window::new(at.max(after).unwrap_or(any_time.open), close.unwrap_or(any_time.close)),
            ));
        }
        if steps.first().is_none_or(|&(step, _)| step != GivenStep::Start) {
            steps.insert(0, (GivenStep::Start, any_time));
        }
        if steps.last().is_none_or(|&(step, _)| step != GivenStep::End) {
            steps.push((GivenStep::End, any_time));
        }
        let given = GivenRoute { vehicle, steps };
        reading.problem.given.extend((!given.tour().calls.is_empty()).then_some(given));
    }
    Ok(())
}

fn step(node: &Node, tasks: &Tasks, vehicle: &Vehicle) -> Result<GivenStep, Fault> {
    let unknown =
        |kind: &str, id: &str| node.fault(format!("there is no {kind} with the id {id}"), "Correct it");
    if let Some(task) = task_of(node)? {
        return tasks.get(&task).map(|&id| GivenStep::Visit(id)).ok_or_else(|| unknown(task.0, &task.1));
    }
    match node.text_at("type")? {
        Some("start") => Ok(GivenStep::Start),
        Some("end") => Ok(GivenStep::End),
        Some("break") => {
            let wanted = node.id()?;
            let is_it =
                |rule: &Break| matches!(rule, Break::Compulsory { id, .. } if id.to_string() == wanted);
            vehicle
                .breaks
                .iter()
                .position(is_it)
                .map(GivenStep::Break)
                .ok_or_else(|| unknown("break", &wanted))
        }
        _ => Err(node
            .fault("this is no kind of step", "Give it the type start, job, pickup, delivery, break or end")),
    }
}

/// The routes of an answer, VROOM's or milkrun's, in their order alone.
pub(crate) fn read_listing(answer: &Value, problem: &Problem) -> Result<Listing, Fault> {
    let (root, numbers) = (Node::root(answer), Numbers::of(problem));
    let (tasks, mut idle) = (tasks(&numbers), problem.vehicles.indices().collect_vec());
    let id_of = |step: &Node| {
        let id = |task| {
            tasks
                .get(&task)
                .map_or_else(|| format!("{} {}", task.0, task.1), |&id| problem.customers[id].id.clone())
        };
        Ok::<_, Fault>(task_of(step)?.map(id))
    };
    let mut listing = Listing::default();
    for route in root.need("routes")?.items()? {
        let name = route.need("vehicle")?.value.to_string();
        let own = idle
            .iter()
            .position(|&id| numbers.vehicles[id].value.to_string() == name)
            .map(|at| idle.remove(at));
        let mut stops = Vec::new();
        for step in route.list("steps")? {
            stops.extend(id_of(&step)?.map(|id| ListedStop::Id(id, None, None)));
            stops.extend(
                (step.value["type"] == "break" && step.value["description"] == "reload")
                    .then_some(ListedStop::Reload),
            );
        }
        let vehicle = Some(own.map_or_else(|| name.clone(), |id| problem.vehicles[id].id.clone()));
        listing.routes.push(ListedRoute { name, vehicle, stops, ..ListedRoute::default() });
    }
    listing.unserved = root.list("unassigned")?.iter().map(id_of).flatten_ok().collect::<Result<_, _>>()?;
    Ok(listing)
}
