//! Options on the command line win over the files.

use super::Options;
use crate::formats::{StandIns, counted, demo};
use crate::model::{Fault, Ground, Point, Problem, RoadSettings, Scale, VehicleId, limits};

pub(super) fn apply(
    options: &Options,
    stand_ins: StandIns,
    problem: &mut Problem,
    warnings: &mut Vec<String>,
) -> Result<(), Fault> {
    if options.change_cost.is_some_and(|cost| cost.is_nan() || cost < 0.0) {
        return Err(Fault::new("this is no cost", "Give 0 or more").at("--change-cost"));
    }
    problem.objective = options.objective.unwrap_or(problem.objective);
    problem.balance = options.balance.or(problem.balance);
    problem.use_vehicles = options.use_vehicles.or(problem.use_vehicles);
    match (options.rounding, problem.scale) {
        (Some(_), scale) if scale.is_real() => {
            warnings.push("--rounding applies only to benchmark files, and is not used".to_owned())
        }
        (Some(rounding), scale) if rounding.ticks_per_unit() != scale.ticks_per_unit() => {
            return Err(Fault::new(
                "a saved plan keeps the rounding that it was made with",
                "Give the benchmark file instead",
            )
            .at("--rounding"));
        }
        _ => {}
    }
    if let Some(place) = stand_ins.depot {
        let [depot] = &mut problem.depots.raw[..] else {
            return Err(
                Fault::new("the problem has several depots", "Change the depot table instead").at("--depot")
            );
        };
        // On a plane, `3,4` is x and y.
        let is_plane =
            problem.customers.iter().any(|customer| matches!(customer.place.point, Some(Point::Plane(_))));
        let xy = options
            .depot
            .as_deref()
            .and_then(|text| text.split_once(','))
            .and_then(|(x, y)| x.trim().parse().ok().zip(y.trim().parse().ok()));
        depot.place =
            xy.filter(|_| is_plane).map_or(place, |(x, y)| crate::model::Place::at(Point::Plane([x, y])));
    }
    set_map(stand_ins.map, problem, warnings)?;
    if let Some(capacity) = options.capacity {
        if !(0.0..=limits::AMOUNT).contains(&capacity) || problem.measures.len() != 1 {
            return Err(Fault::new(
                "it needs a number from 0 to 10^9, and a problem with one load measure",
                "Otherwise use the vehicle table",
            )
            .at("--capacity"));
        }
        problem.vehicles.iter_mut().for_each(|vehicle| vehicle.capacity = vec![Some(capacity.into())]);
    }
    let has_parts = problem.customers.iter().any(|customer| customer.max_parts.is_some());
    let for_parts =
        options.capacity.filter(|&most| has_parts && most > 0.0).map(|most| problem.enough_vehicles(most));
    let wanted = problem
        .use_vehicles
        .max(for_parts)
        .filter(|&routes| problem.has_unlimited_fleet && routes > problem.vehicles.len());
    if let Some(count) = options.vehicles.or(wanted) {
        resize_fleet(problem, count)?;
        problem.has_unlimited_fleet &= options.vehicles.is_none();
    }
    check_route_count(problem)
}

/// The map's path is made absolute, so that a saved plan finds it from anywhere.
fn set_map(
    map: Option<std::path::PathBuf>,
    problem: &mut Problem,
    warnings: &mut Vec<String>,
) -> Result<(), Fault> {
    let is_on_earth =
        problem.sites().all(|site| problem.place(site).lat_lon().is_some() || problem.is_open_start(site));
    match (&mut problem.ground, map) {
        (_, Some(_)) if !problem.scale.is_real() => {
            return Err(
                Fault::new("a benchmark file has no place on a map", "Leave the option out").at("--map")
            );
        }
        (Ground::Roads(settings), Some(map)) => settings.map = map,
        (Ground::Table(_) | Ground::Tables(_), Some(map)) if problem.scale != Scale::Clock => {
            problem.drawn_on = is_on_earth
                .then(|| map.canonicalize().ok().filter(|path| path.to_str().is_some()).unwrap_or(map));
            let unused =
                "--map is not used: the problem has its own matrices, and not every place has [lon, lat]";
            warnings.extend((!is_on_earth).then(|| unused.to_owned()));
        }
        (ground, Some(map)) => *ground = Ground::Roads(RoadSettings { map, ..RoadSettings::default() }),
        _ => {}
    }
    if let Ground::Roads(RoadSettings { map, .. }) = &mut problem.ground
        && map != demo::MAP_NAME
        && let Ok(absolute) = map.canonicalize()
        && absolute.to_str().is_some()
    {
        *map = absolute;
    }
    Ok(())
}

/// Keeps the first `count` vehicles, or adds more if they are all alike. A customer who allows the whole
/// fleet allows those too.
fn resize_fleet(problem: &mut Problem, count: usize) -> Result<(), Fault> {
    let fault = |problem: String, remedy: &str| Err(Fault::new(problem, remedy).at("--vehicles"));
    let Some(first) = problem.vehicles.first().cloned() else { return Ok(()) };
    if !(1..=limits::VEHICLES).contains(&count) {
        return fault(format!("{count} is out of range"), "Write a number from 1 to 100000");
    }
    if count > problem.vehicles.len() && !problem.vehicles.iter().all(|vehicle| vehicle.is_like(&first)) {
        return fault(
            format!("the fleet is a mixed one of {}", problem.vehicles.len()),
            "Add the others to the vehicle table",
        );
    }
    let stem = if first.id == "1" {
        String::new()
    } else {
        format!("{}-", first.id.strip_suffix("-1").unwrap_or(&first.id))
    };
    let (listed, added) = (problem.vehicles.len(), problem.vehicles.len() + 1..=count);
    problem.vehicles.extend(added.map(|number| first.another(format!("{stem}{number}"))));
    problem.vehicles.truncate(count);
    problem.given.retain(|given| given.vehicle.index() < count);
    for allowed in problem.customers.iter_mut().filter_map(|customer| customer.vehicles.as_mut()) {
        if allowed.len() == listed {
            allowed.extend((listed..count).map(VehicleId::new));
        }
        allowed.retain(|&vehicle| vehicle.index() < count);
    }
    Ok(())
}

fn check_route_count(problem: &Problem) -> Result<(), Fault> {
    let shifts: usize = problem
        .vehicles
        .iter()
        .map(|vehicle| problem.period().filter(|&day| vehicle.works_on(day)).count())
        .sum();
    let visits: usize = problem
        .customers
        .iter()
        .map(|customer| customer.visits.count() * customer.most_parts() as usize)
        .sum();
    let most = shifts.min(visits);
    match problem.use_vehicles {
        Some(routes) if !(1..=most).contains(&routes) => {
            let problem = format!(
                "{} and {} cannot make {}",
                counted(problem.vehicles.len(), "vehicle"),
                counted(visits, "visit"),
                counted(routes, "route")
            );
            Err(Fault::new(problem, format!("Write a number from 1 to {most}")).at("--use-vehicles"))
        }
        _ => Ok(()),
    }
}
