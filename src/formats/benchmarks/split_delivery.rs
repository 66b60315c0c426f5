//! The split delivery files of the DIMACS challenge: `n Q`, n demands, then n + 1 points, the depot first.

use super::Line;
use super::builder::{Builder, Node};
use crate::model::{Fault, Problem, Rounding, limits};

pub(super) fn read(lines: &[Line], rounding: Rounding) -> Result<Problem, Fault> {
    let [count, capacity] = lines[0].exactly("customers capacity")?;
    let count = lines[0].whole(count, 1, limits::BENCHMARK_NODES - 1)?;
    let numbers = lines[1..].iter().map(Line::numbers).collect::<Result<Vec<_>, _>>()?.concat();
    if numbers.len() != 3 * count + 2 {
        let problem =
            format!("{} numbers follow, and {count} customers need {}", numbers.len(), 3 * count + 2);
        return Err(
            lines[0].fault(problem, "Write their demands, and then x and y for the depot and for each")
        );
    }
    let (demands, points) = numbers.split_at(count);
    let mut builder = Builder::new(rounding, 0);
    for (id, (point, &demand)) in points.as_chunks().0.iter().zip([0.0].iter().chain(demands)).enumerate() {
        let node = Node { at: Some(*point), demand, ..Node::default() };
        builder
            .add_numbered(&lines[0], id as f64, &node)?
            .into_iter()
            .for_each(|customer| customer.max_parts = Some(limits::PARTS));
    }
    builder.add_vehicles(builder.problem.enough_vehicles(capacity), Some(capacity), None);
    Ok(Problem { has_unlimited_fleet: true, ..builder.problem })
}
