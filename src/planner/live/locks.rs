//! `--lock` and `--unlock`.

use crate::model::{Fault, Plan, Problem, StopKind, VehicleId, fleet_name};
use crate::planner::Options;

/// The vehicle with this id, or else all the copies of the row that has it.
pub(super) fn names(problem: &Problem, name: &str) -> Vec<VehicleId> {
    let copies =
        || problem.vehicles.indices().filter(|&id| fleet_name(&problem.vehicles[id]) == name).collect();
    problem.vehicles.position(|vehicle| vehicle.id == name).map_or_else(copies, |only| vec![only])
}

/// `versions` has the plan's problem with its own ids, which come first, and with those of the present tables.
pub(super) fn set_locks(
    versions: [&Problem; 2],
    plan: &mut Plan,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<(), Fault> {
    for (option, given, locked) in [("--unlock", &options.unlock, false), ("--lock", &options.lock, true)] {
        for name in given {
            let found = versions
                .into_iter()
                .find_map(|problem| Some((problem, set_lock(problem, plan, name, locked)?)));
            let Some((problem, what)) = found else {
                let problem = format!("the saved plan has no route or stop \"{name}\"");
                return Err(Fault::new(problem, "Name a vehicle that it uses, or a customer that it serves")
                    .at(option));
            };
            if !names(problem, name).is_empty() && problem.customers_by_id().contains_key(&**name) {
                let verb = &option[2..];
                warnings.push(format!(
                    "{option} {name} names a vehicle and a customer, and {what} {verb}ed. Write vehicle:{name} or customer:{name}"
                ));
            }
        }
    }
    Ok(())
}

/// For the routes of the vehicles with this name, or the stops of the customer. `vehicle:` or `customer:` before it says
/// which. Returns what it has found, in words.
fn set_lock(problem: &Problem, plan: &mut Plan, name: &str, locked: bool) -> Option<&'static str> {
    let [vehicle, customer] = ["vehicle:", "customer:"].map(|kind| name.strip_prefix(kind).unwrap_or(name));
    let (vehicles, mut has_route, mut has_stop) = (names(problem, vehicle), false, false);
    for route in &mut plan.routes {
        if vehicles.contains(&route.vehicle) {
            (route.locked, has_route) = (locked, true);
        }
        for stop in route
            .stops
            .iter_mut()
            .filter(|stop| stop.kind == StopKind::Customer && problem.id(stop.site) == customer)
        {
            (stop.locked, stop.is_pinned, has_stop) = (locked, false, true);
        }
    }
    match (has_route, has_stop) {
        (false, false) => None,
        (false, true) => Some("the customer is"),
        (true, false) => Some("the vehicle is"),
        (true, true) => Some("both are"),
    }
}
