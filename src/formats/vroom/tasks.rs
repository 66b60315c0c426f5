//! VROOM's jobs and shipments, as customers.

use std::collections::BTreeMap;

use super::node::Node;
use super::reading::Reading;
use super::{DELIVERY, PICKUP};
use crate::model::{Customer, Duration, Fault, TaskTimes, limits};

const STEP_KEYS: [&str; 9] = [
    "id",
    "description",
    "location",
    "location_index",
    "setup",
    "service",
    "setup_per_type",
    "service_per_type",
    "time_windows",
];

pub(super) fn read(root: &Node, reading: &mut Reading) -> Result<(), Fault> {
    let measures = reading.problem.measures.len();
    let priority = |node: &Node| {
        node.get("priority")
            .map_or(Ok(0.0), |priority| priority.number(0.0..=100.0))
            .map(|priority| priority as u8)
    };
    for job in root.list("jobs")? {
        reading.expect(
            &job,
            &[&STEP_KEYS[..], &["delivery", "pickup", "amount", "skills", "priority"]].concat(),
        )?;
        let demand = job.amounts(
            if job.get("delivery").is_some() || job.get("pickup").is_some() { "delivery" } else { "amount" },
            measures,
        )?;
        let customer = Customer {
            demand,
            pickup: job.amounts("pickup", measures)?,
            requires: job.skills()?,
            priority: priority(&job)?,
            ..step(&job, "", reading)?
        };
        reading.problem.customers.push(customer);
    }
    for shipment in root.list("shipments")? {
        reading.expect(&shipment, &["pickup", "delivery", "amount", "skills", "priority"])?;
        for (key, prefix) in [("pickup", PICKUP), ("delivery", DELIVERY)] {
            let half = shipment.need(key)?;
            reading.expect(&half, &STEP_KEYS)?;
            let mut customer = Customer {
                requires: shipment.skills()?,
                priority: priority(&shipment)?,
                ..step(&half, prefix, reading)?
            };
            if prefix == DELIVERY {
                (customer.demand, customer.from) =
                    (shipment.amounts("amount", measures)?, Some(reading.problem.customers.last_idx()));
            }
            reading.problem.customers.push(customer);
        }
    }
    Ok(())
}

fn step(node: &Node, prefix: &str, reading: &mut Reading) -> Result<Customer, Fault> {
    let spot = Reading::spot(node, "location")?
        .ok_or_else(|| node.fault("there is no place", "Add location or location_index"))?;
    let nothing = vec![Default::default(); reading.problem.measures.len()];
    let (TaskTimes { setup, service }, times_by_type) = task_times(node)?;
    let id = format!("{prefix}{}", node.id()?);
    if let Some(first) = reading.tasks.insert(id.clone(), node.path().to_owned()) {
        return Err(node.fault(format!("{first} has the id {} too", node.id()?), "Give each its own"));
    }
    Ok(Customer {
        id,
        name: node.text_at("description")?.unwrap_or_default().to_owned(),
        place: spot,
        demand: nothing.clone(),
        pickup: nothing,
        service,
        setup,
        times_by_type,
        windows: reading.windows(node)?,
        ..Customer::default()
    })
}

/// The usual times, and those for each type of vehicle that has either its own service or its own setup.
fn task_times(node: &Node) -> Result<(TaskTimes, BTreeMap<String, TaskTimes>), Fault> {
    let setup = |node: Node| node.number(0.0..=limits::ALLOWANCE as f64).and(node.whole()).map(Duration);
    let usual = TaskTimes {
        setup: node.get("setup").map(setup).transpose()?.unwrap_or_default(),
        service: Duration(node.whole_at("service")?.unwrap_or(0)),
    };
    let mut by_type = BTreeMap::new();
    for (name, time) in node.entries("setup_per_type")? {
        by_type.entry(name.to_owned()).or_insert(usual).setup = setup(time)?;
    }
    for (name, time) in node.entries("service_per_type")? {
        by_type.entry(name.to_owned()).or_insert(usual).service = Duration(time.whole()?);
    }
    Ok((usual, by_type))
}
