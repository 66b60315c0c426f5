//! Solomon's files: one depot, one kind of vehicle, a window for each customer.

use super::Line;
use super::builder::{Builder, Node};
use crate::model::{Fault, Problem, Rounding, limits};

pub(super) fn read(lines: &[Line], rounding: Rounding) -> Result<Problem, Fault> {
    let after = |heading: &str| {
        let at =
            lines.iter().position(|line| line.text.starts_with(heading)).filter(|at| at + 1 < lines.len());
        at.map(|at| &lines[at + 1..]).ok_or_else(|| {
            Fault::new(
                format!("nothing follows a line that begins {heading}"),
                "Check that the file is whole",
            )
        })
    };
    let mut builder = Builder::new(rounding, 0);
    let fleet = after("NUMBER")?[0];
    let [count, capacity] = fleet.exactly("the number of vehicles and their capacity")?;
    builder.add_vehicles(fleet.whole(count, 1, limits::VEHICLES)?, Some(capacity), None);
    for line in after("CUST NO")? {
        let [id, x, y, demand, open, close, service] = line.exactly("number x y demand ready due service")?;
        builder.add_numbered(
            line,
            id,
            &Node { at: Some([x, y]), demand, service, window: Some([open, close]) },
        )?;
    }
    Ok(builder.problem)
}
