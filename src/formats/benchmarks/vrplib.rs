//! VRPLIB and TSPLIB files, with the sections for mixed fleets, depots, sites and reloads.

use super::Line;
use super::builder::{Builder, Node};
use super::vrplib_file::File;
use crate::model::{
    Distance, Duration, Fault, Ground, Leg, Load, Problem, Rounding, Scale, Site, Table, VehicleId, limits,
};

pub(super) fn read(lines: &[Line], rounding: Option<Rounding>) -> Result<Problem, Fault> {
    let file = File::split(lines)?;
    let size = file
        .whole("DIMENSION", 1, limits::BENCHMARK_NODES)?
        .ok_or_else(|| Fault::new("there is no DIMENSION", "Add the number of nodes"))?;
    let kind = file.value("TYPE").map_or("", |line| line.text);
    let mut builder = Builder::new(rounding.unwrap_or(customary_rounding(kind)), 1);

    let nodes = read_nodes(&file, size)?;
    let depots = read_depots(&file, size)?;
    let customers: Vec<usize> = (0..size).filter(|node| !depots.contains(node)).collect();
    let releases = file.rows::<1>("RELEASE_TIME_SECTION", size)?;
    let prizes = file.rows::<1>("PRIZE_SECTION", size)?;
    depots.iter().for_each(|&node| builder.add_depot(node + 1, &nodes[node]));
    for &node in &customers {
        let ready = builder.time(releases.get(node).map_or(0.0, |[time]| *time));
        let customer = builder.add_customer(node + 1, &nodes[node]);
        customer.ready = ready;
        // By the format's custom, a customer with no prize must be served.
        customer.skip_cost = prizes.get(node).filter(|[prize]| *prize != 0.0).map(|&[prize]| prize.into());
    }
    match file.value("EDGE_WEIGHT_TYPE") {
        Some(line) if line.text == "EXPLICIT" => {
            builder.problem.ground = Ground::Table(read_matrix(
                &file,
                builder.problem.scale,
                &[&depots[..], &customers].concat(),
            )?);
        }
        Some(line) if line.text != "EUC_2D" => {
            return Err(line.fault(
                format!("milkrun does not know the EDGE_WEIGHT_TYPE {}", line.text),
                "Use EUC_2D or EXPLICIT",
            ));
        }
        _ if file.value("NODE_COORD_SECTION").is_none() => {
            return Err(Fault::new("there is no NODE_COORD_SECTION", "Check that the file is whole"));
        }
        _ => {}
    }
    if kind.contains("VRP") && file.value("DEMAND_SECTION").is_none() && file.value("CAPACITY").is_some() {
        return Err(Fault::new("there is a CAPACITY but no DEMAND_SECTION", "Check that the file is whole"));
    }
    add_fleet(&file, &mut builder, kind.ends_with("TSP"))?;
    describe_vehicles(&file, &mut builder, &depots, &customers)?;
    Ok(builder.problem)
}

/// The rounding under which each family's best-known costs are published.
fn customary_rounding(kind: &str) -> Rounding {
    match kind {
        "VRPTW" | "CVRPTW" | "PCVRPTW" | "MTVRPTW" | "MTVRPTWR" => Rounding::Tenths,
        "HFVRP" | "MDVRPTW" | "SDVRPTW" => Rounding::Thousandths,
        _ => Rounding::Nearest,
    }
}

fn read_nodes(file: &File, size: usize) -> Result<Vec<Node>, Fault> {
    let (points, drawn) =
        (file.rows::<2>("NODE_COORD_SECTION", size)?, file.rows::<2>("DISPLAY_DATA_SECTION", size)?);
    let (demands, services) =
        (file.rows::<1>("DEMAND_SECTION", size)?, file.rows::<1>("SERVICE_TIME_SECTION", size)?);
    let (windows, service) =
        (file.rows::<2>("TIME_WINDOW_SECTION", size)?, file.number("SERVICE_TIME")?.unwrap_or(0.0));
    let node = |node: usize| Node {
        at: points.get(node).or(drawn.get(node)).copied(),
        demand: demands.get(node).map_or(0.0, |[demand]| *demand),
        service: services.get(node).map_or(service, |[own]| *own),
        window: windows.get(node).copied(),
    };
    Ok((0..size).map(node).collect())
}

/// The section may lack its closing -1, or be absent, which means node 1.
fn read_depots(file: &File, size: usize) -> Result<Vec<usize>, Fault> {
    let mut depots = Vec::new();
    for line in file.body("DEPOT_SECTION") {
        for number in line.numbers()?.into_iter().filter(|&number| number != -1.0) {
            depots.push(line.whole(number, 1, size)? - 1);
        }
    }
    depots.sort_unstable();
    depots.dedup();
    Ok(if depots.is_empty() { vec![0] } else { depots })
}

/// `order` lists the file's nodes as the problem orders them.
fn read_matrix(file: &File, scale: Scale, order: &[usize]) -> Result<Table, Fault> {
    let (size, values) = (order.len(), file.all_numbers("EDGE_WEIGHT_SECTION")?);
    let format = file
        .value("EDGE_WEIGHT_FORMAT")
        .ok_or_else(|| Fault::new("there is no EDGE_WEIGHT_FORMAT", "Add it, such as FULL_MATRIX"))?;
    // A symmetric matrix by columns is the other triangle by rows.
    let columns_of = |row: usize| match format.text {
        "FULL_MATRIX" => Some(0..size),
        "LOWER_ROW" | "UPPER_COL" => Some(0..row),
        "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => Some(0..row + 1),
        "UPPER_ROW" | "LOWER_COL" => Some(row + 1..size),
        "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => Some(row..size),
        _ => None,
    };
    let rows: Option<Vec<_>> = (0..size).map(columns_of).collect();
    let rows = rows.ok_or_else(|| {
        format.fault(
            format!("milkrun does not know the format {}", format.text),
            "Use FULL_MATRIX or a triangle such as LOWER_ROW",
        )
    })?;
    let wanted: usize = rows.iter().map(ExactSizeIterator::len).sum();
    if values.len() != wanted || values.iter().any(|&value| value < 0.0) {
        return Err(format.fault(
            format!(
                "EDGE_WEIGHT_SECTION has {} numbers, and needs {wanted} that are not negative",
                values.len()
            ),
            "Check that the file is whole",
        ));
    }
    let mut lengths = vec![0; size * size];
    let cells =
        rows.into_iter().enumerate().flat_map(|(row, columns)| columns.map(move |column| (row, column)));
    for ((row, column), value) in cells.zip(values).filter(|((row, column), _)| row != column) {
        lengths[row * size + column] = scale.ticks(value);
        if format.text != "FULL_MATRIX" {
            lengths[column * size + row] = scale.ticks(value);
        }
    }
    let leg = |ticks| Some(Leg { duration: Duration(ticks), distance: Distance(ticks) });
    Ok(Table::from_fn(size, |from, to| leg(lengths[order[from] * size + order[to]])))
}

fn add_fleet(file: &File, builder: &mut Builder, is_one_tour: bool) -> Result<(), Fault> {
    let capacity = file.number("CAPACITY")?;
    // `DISTANCE` limits length plus service, which is the working time.
    let max_work = [file.number("VEHICLES_MAX_DURATION")?, file.number("DISTANCE")?]
        .into_iter()
        .flatten()
        .reduce(f64::min);
    let customers = &builder.problem.customers;
    let is_timed = max_work.is_some()
        || file.value("TIME_WINDOW_SECTION").is_some()
        || file.value("VEHICLES_MAX_DISTANCE").is_some();
    // Where only capacity binds, no good plan has two routes that are at most half full.
    let demand: f64 = customers.iter().map(|customer| f64::from(customer.demand[0])).sum();
    let enough = capacity
        .filter(|_| !is_timed)
        .map_or(usize::MAX, |capacity| (2.0 * demand / capacity + 10.0) as usize);
    let unlimited = if is_one_tour { 1 } else { enough.min(customers.len()).max(1) };
    builder.add_vehicles(
        file.whole("VEHICLES", 1, limits::VEHICLES)?.unwrap_or(unlimited),
        capacity,
        max_work,
    );
    builder.problem.has_unlimited_fleet = file.value("VEHICLES").is_none() && !is_one_tour;
    Ok(())
}

fn describe_vehicles(
    file: &File,
    builder: &mut Builder,
    depots: &[usize],
    customers: &[usize],
) -> Result<(), Fault> {
    let count = builder.problem.vehicles.len();
    let mut vehicles = std::mem::take(&mut builder.problem.vehicles);
    let depot_index = |line: &Line, node: f64| {
        depots
            .iter()
            .position(|&depot| (depot + 1) as f64 == node)
            .ok_or_else(|| line.fault(format!("node {node} is not a depot"), "List it in DEPOT_SECTION"))
    };
    for (vehicle, [capacity]) in vehicles.iter_mut().zip(file.rows("CAPACITY_SECTION", count)?) {
        vehicle.capacity = vec![Some(Load::from(capacity))];
    }
    for (vehicle, [cost]) in vehicles.iter_mut().zip(file.rows("VEHICLES_FIXED_COST_SECTION", count)?) {
        vehicle.rates.fixed = cost.into();
    }
    for (vehicle, [cost]) in vehicles.iter_mut().zip(file.rows("VEHICLES_UNIT_DISTANCE_COST_SECTION", count)?)
    {
        vehicle.rates.per_distance = builder.per_distance(cost);
    }
    for (vehicle, (line, homes)) in vehicles.iter_mut().zip(file.lists("VEHICLES_DEPOT_SECTION", count)?) {
        let [home] = homes[..] else {
            return Err(line.fault("a vehicle has one depot", "Write: vehicle depot"));
        };
        vehicle.depot = Site::new(depot_index(&line, home)?);
        vehicle.end = Some(vehicle.depot);
    }
    let most_reloads =
        file.whole("VEHICLES_MAX_RELOADS", 0, limits::BENCHMARK_NODES)?.unwrap_or(customers.len());
    for (vehicle, (line, reload_at)) in
        vehicles.iter_mut().zip(file.lists("VEHICLES_RELOAD_DEPOT_SECTION", count)?)
    {
        match reload_at[..] {
            [] => {}
            [depot] if depot_index(&line, depot)? == vehicle.depot.index() => {
                vehicle.trips = most_reloads as u32 + 1
            }
            _ => {
                return Err(line.fault("a vehicle can reload only at its own depot", "List that depot alone"));
            }
        }
    }
    if let Some(most) = file.number("VEHICLES_MAX_DISTANCE")? {
        vehicles.iter_mut().for_each(|vehicle| vehicle.max_distance = Some(Distance(builder.time(most).0)));
    }
    builder.problem.vehicles = vehicles;

    let allowed = file.lists("VEHICLES_ALLOWED_CLIENTS_SECTION", count)?;
    builder
        .problem
        .customers
        .iter_mut()
        .filter(|_| !allowed.is_empty())
        .for_each(|customer| customer.vehicles = Some(Vec::new()));
    for (vehicle, (line, nodes)) in allowed.into_iter().enumerate() {
        for node in nodes {
            if let Ok(customer) =
                customers.binary_search(&(line.whole(node, 1, customers.len() + depots.len())? - 1))
            {
                builder.problem.customers[customer]
                    .vehicles
                    .get_or_insert_default()
                    .push(VehicleId::new(vehicle));
            }
        }
    }
    Ok(())
}
