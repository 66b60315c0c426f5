//! Li and Lim's files: pairs of a pickup and a delivery, with windows.

use super::Line;
use super::builder::{Builder, Node};
use crate::model::{CustomerId, Fault, Problem, Rounding, limits};

pub(super) fn read(lines: &[Line], rounding: Rounding) -> Result<Problem, Fault> {
    let mut builder = Builder::new(rounding, 0);
    let [count, capacity, speed] = lines[0].exactly("vehicles capacity speed")?;
    builder.add_vehicles(lines[0].whole(count, 1, limits::VEHICLES)?, Some(capacity), None);
    // Some of the published files give a speed of 0, and mean 1.
    builder
        .problem
        .vehicles
        .iter_mut()
        .for_each(|vehicle| vehicle.speed_factor = if speed == 0.0 { 1.0 } else { speed });
    add_pairs(&mut builder, &lines[1..])?;
    Ok(builder.problem)
}

/// The node table, depot first.
pub(super) fn add_pairs(builder: &mut Builder, lines: &[Line]) -> Result<(), Fault> {
    let rows: Vec<[f64; 9]> = lines
        .iter()
        .map(|line| line.exactly("number x y demand earliest latest service pickup delivery"))
        .collect::<Result<_, _>>()?;
    for (line, &[id, x, y, change, open, close, service, source, target]) in lines.iter().zip(&rows) {
        let node =
            Node { at: Some([x, y]), demand: (-change).max(0.0), service, window: Some([open, close]) };
        let Some(customer) = builder.add_numbered(line, id, &node)? else { continue };
        let partner = line.whole(source.max(target), 1, rows.len() - 1)?;
        let [.., partner_source, partner_target] = rows[partner];
        if (source > 0.0) == (target > 0.0)
            || partner_source.max(partner_target) != id
            || rows[partner][3] != -change
        {
            return Err(line.fault(
                format!("nodes {id} and {partner} do not make a pair"),
                "Let each name the other, with opposite demands",
            ));
        }
        customer.from = (source > 0.0).then(|| CustomerId::new(partner - 1));
    }
    Ok(())
}
