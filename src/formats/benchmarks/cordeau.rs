//! Cordeau's periodic files: type 1, and type 5 with windows.

use super::Line;
use super::builder::{Builder, Node};
use crate::model::{Day, DaySet, Fault, Problem, Rounding, Visits, limits};

const LAYOUT: &str = "Write: number x y service demand frequency count combinations… [earliest latest]";

pub(super) fn read(lines: &[Line], rounding: Rounding) -> Result<Problem, Fault> {
    let first = lines[0];
    let [kind, vehicles, customers, days] = first.exactly("type vehicles customers days")?;
    if kind != 1.0 && kind != 5.0 {
        return Err(first.fault(
            format!("this is a Cordeau file of type {kind}"),
            "Use a periodic one, of type 1 or 5, or the VRPLIB form of this one",
        ));
    }
    let (days, customers) = (first.whole(days, 1, 30)?, first.whole(customers, 1, limits::BENCHMARK_NODES)?);
    if lines.len() != days + customers + 2 {
        return Err(first.fault(
            format!("{} lines follow, for {days} days, a depot and {customers} customers", lines.len() - 1),
            "Check that the file is whole",
        ));
    }
    let mut builder = Builder::new(rounding, 0);
    builder.problem.days = days as u8;
    let limits @ [max_work, capacity] = lines[1].exactly("duration capacity")?;
    if let Some(odd) = lines[2..=days].iter().find(|line| line.exactly("") != Ok(limits)) {
        return Err(odd.fault(
            "this day's limits differ from the first day's",
            "Give every day the same, or use tables with working days",
        ));
    }
    builder.add_vehicles(
        first.whole(vehicles, 1, limits::TABLE_ROWS)?,
        Some(capacity),
        Some(max_work).filter(|&most| most > 0.0),
    );

    for line in &lines[days + 1..] {
        let numbers = line.numbers()?;
        let Some((&[id, x, y, service, demand, frequency, count], rest)) = numbers.split_first_chunk() else {
            return Err(line.fault("the line is too short", LAYOUT));
        };
        let (patterns, window) = match rest.split_at_checked(line.whole(count, 0, rest.len())?) {
            Some((patterns, &[])) if kind == 1.0 => (patterns, None),
            Some((patterns, &[open, close])) if kind == 5.0 => (patterns, Some([open, close])),
            _ => return Err(line.fault("the line has too many or too few numbers", LAYOUT)),
        };
        // Day 1 is the highest bit.
        let days_of = |bits: usize| {
            (0..days).filter(|day| bits >> (days - 1 - day) & 1 == 1).map(|day| Day(day as u8)).collect()
        };
        let patterns: Vec<DaySet> = patterns
            .iter()
            .map(|&bits| line.whole(bits, 1, (1 << days) - 1).map(days_of))
            .collect::<Result<_, _>>()?;
        if patterns.iter().any(|days| days.len() as f64 != frequency) {
            return Err(line.fault(
                format!("a combination does not have {frequency} days"),
                "Make the frequency and the combinations agree",
            ));
        }
        if let Some(customer) =
            builder.add_numbered(line, id, &Node { at: Some([x, y]), demand, service, window })?
        {
            customer.visits = Visits::OneOf(patterns);
        }
    }
    Ok(builder.problem)
}
