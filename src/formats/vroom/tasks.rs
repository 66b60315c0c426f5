//! VROOM's jobs and shipments, as customers.

use super::node::Node;
use super::reading::Reading;
use super::{DELIVERY, PICKUP};
use crate::model::{Customer, CustomerId, Duration, Fault, Window, limits, merge_windows};

const STEP_KEYS: [&str; 7] =
    ["id", "description", "location", "location_index", "setup", "service", "time_windows"];

pub(super) fn read(root: &Node, reading: &mut Reading) -> Result<(), Fault> {
    let measures = reading.problem.measures.len();
    let priority = |node: &Node| {
        node.get("priority")
            .map_or(Ok(0.0), |priority| priority.number(0.0..=100.0))
            .map(|priority| priority as u8)
    };
    for job in root.list("jobs")? {
        job.allow(&[&STEP_KEYS[..], &["delivery", "pickup", "amount", "skills", "priority"]].concat())?;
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
        shipment.allow(&["pickup", "delivery", "amount", "skills", "priority"])?;
        for (key, prefix) in [("pickup", PICKUP), ("delivery", DELIVERY)] {
            let half = shipment.need(key)?;
            half.allow(&STEP_KEYS)?;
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
    let windows: Vec<Window> =
        node.list("time_windows")?.iter().map(|window| reading.window(window)).collect::<Result<_, _>>()?;
    if windows.len() > limits::WINDOWS {
        return Err(node.fault(format!("there are more than {} time windows", limits::WINDOWS), "Use fewer"));
    }
    let nothing = vec![Default::default(); reading.problem.measures.len()];
    let customer = Customer {
        id: format!("{prefix}{}", node.id()?),
        name: node.text_at("description")?.unwrap_or_default().to_owned(),
        place: spot,
        demand: nothing.clone(),
        pickup: nothing,
        service: Duration(node.whole_at("service")?.unwrap_or(0)),
        windows: merge_windows(windows),
        ..Customer::default()
    };
    reading.setups.push(Duration(node.whole_at("setup")?.unwrap_or(0)));
    Ok(customer)
}

/// For places given by their coordinates.
pub(super) fn fold_setups(root: &Node, reading: &mut Reading) -> Result<(), Fault> {
    let at_same_place = |customer: CustomerId| {
        reading
            .problem
            .places()
            .filter(|place| place.point == reading.problem.customers[customer].place.point)
            .count()
    };
    let crowded =
        reading.problem.customers.indices().find(|&customer| {
            reading.setups[customer.index()] > Duration::ZERO && at_same_place(customer) > 1
        });
    apply_setups(root, reading, crowded)
}

/// Setup is part of the service, except that VROOM skips it when the vehicle is already there, which
/// milkrun cannot. `crowded` is a task with a setup whose place is shared.
pub(super) fn apply_setups(
    root: &Node,
    reading: &mut Reading,
    crowded: Option<CustomerId>,
) -> Result<(), Fault> {
    if let Some(customer) = crowded {
        let problem = format!(
            "milkrun cannot honour the key \"setup\" of task {}, whose place is also another's",
            reading.problem.customers[customer].id
        );
        return Err(root.fault(problem, "Add the setup to its service"));
    }
    reading
        .problem
        .customers
        .iter_mut()
        .zip(&reading.setups)
        .for_each(|(customer, &setup)| customer.service += setup);
    Ok(())
}
