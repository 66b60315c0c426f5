//! The formats of the public benchmark libraries, recognised by content.

mod builder;
mod cordeau;
mod li_lim;
mod line;
mod sartori_buriol;
mod solomon;
mod split_delivery;
mod vrplib;
mod vrplib_file;

use line::Line;

use crate::model::{Fault, Problem, Rounding};

/// `None` if the text is in none of these formats.
pub(super) fn read(name: &str, text: &str, rounding: Option<Rounding>) -> Option<Result<Problem, Fault>> {
    let lines: Vec<Line> = text
        .lines()
        .zip(1..)
        .map(|(text, number)| Line { number, text: text.trim() })
        .filter(|line| !line.text.is_empty())
        .collect();
    let begins_with = |words: &[&str]| {
        lines.iter().take(30).any(|line| words.iter().any(|word| line.text.starts_with(word)))
    };
    let count_of_numbers =
        |line: &Line| line.words().all(|word| word.parse::<f64>().is_ok()).then(|| line.words().count());
    let problem = match (lines.first().and_then(count_of_numbers), lines.get(1).and_then(count_of_numbers)) {
        (Some(3), Some(9)) => li_lim::read(&lines, rounding.unwrap_or(Rounding::Thousandths)),
        (Some(4), Some(2)) => cordeau::read(&lines, rounding.unwrap_or(Rounding::Thousandths)),
        (Some(2), _) if lines[1..].iter().any(|line| count_of_numbers(line).is_some()) => {
            split_delivery::read(&lines, rounding.unwrap_or(Rounding::Nearest))
        }
        _ if begins_with(&["ROUTE-TIME", "TIME-WINDOW:"]) => {
            sartori_buriol::read(&lines, rounding.unwrap_or(Rounding::Nearest))
        }
        _ if begins_with(&["DIMENSION", "NODE_COORD_SECTION", "EDGE_WEIGHT_"]) => {
            vrplib::read(&lines, rounding)
        }
        _ if begins_with(&["CUST NO"]) => solomon::read(&lines, rounding.unwrap_or(Rounding::Tenths)),
        _ => return None,
    };
    Some(problem.map(|problem| Problem { name: name.to_owned(), ..problem }))
}
