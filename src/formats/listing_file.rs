//! Reads someone's own routes from a plan, VROOM's answer, a `.sol`, a Cordeau `.res`, or a table.

use std::collections::HashMap;
use std::path::Path;

use serde_json::Value;

use super::listing::{ListedRoute, ListedStop, Listing};
use super::tables::read_route_table;
use super::text::read_text;
use super::{plan_file, sol, vroom};
use crate::model::{Day, Error, Fault, Problem, Site, limits};

pub(crate) fn read_listing(path: &Path, problem: &Problem) -> Result<Listing, Error> {
    if super::tables::is_workbook(path) {
        return read_route_table(path, problem);
    }
    let text = read_text(path, limits::FILE_BYTES, &mut Vec::new())?;
    let lines = || {
        text.lines().zip(1..).map(|(line, number)| (line.trim(), number)).filter(|(line, _)| !line.is_empty())
    };
    let is_json = text.trim_start().starts_with('{');
    let answer =
        (is_json && !plan_file::is_plan(&text)).then(|| serde_json::from_str::<Value>(&text).ok()).flatten();
    let listing = if let Some(answer) = answer.filter(|answer| answer.get("code").is_some()) {
        vroom::read_listing(&answer, problem)
    } else if is_json {
        plan_file::parse(&text).map(|saved| {
            let amended = (saved.0.amendments != Default::default()).then(|| saved.clone());
            Listing { amended, ..Listing::of_saved(saved, problem) }
        })
    } else if lines().any(|(line, _)| is_sol_route(line)) {
        from_sol(lines(), problem)
    } else if lines().next().is_some_and(|(line, _)| line.parse::<f64>().is_ok()) {
        from_res(lines().skip(1), problem)
    } else {
        return read_route_table(path, problem);
    };
    Ok(listing.map_err(|fault| fault.in_file(path))?)
}

/// Turns the node numbers of a benchmark solution into stops.
struct Nodes<'a>(&'a Problem, HashMap<i64, Site>);

impl<'a> Nodes<'a> {
    fn of(problem: &'a Problem) -> Self {
        Self(problem, problem.sites().map(|site| (sol::node_number(problem, site), site)).collect())
    }

    /// A time in brackets after a number is passed over.
    fn stops<'w>(&self, words: impl Iterator<Item = &'w str>, line: usize) -> Result<Vec<ListedStop>, Fault> {
        let stop = |word: &str| {
            let unreadable = |_| {
                Fault::new(format!("\"{word}\" is not a node number"), "Correct it")
                    .at(format!("line {line}"))
            };
            let number: i64 = word.split('(').next().unwrap_or(word).parse().map_err(unreadable)?;
            Ok(match self.1.get(&number) {
                Some(&site) if self.0.customer_at(site).is_none() => ListedStop::Reload,
                Some(&site) => ListedStop::Id(self.0.id(site).to_owned(), None, None),
                None => ListedStop::Id(format!("node {number}"), None, None),
            })
        };
        words.map(stop).collect()
    }
}

fn is_sol_route(line: &str) -> bool {
    line.split_once(':').is_some_and(|(label, _)| {
        label
            .to_lowercase()
            .strip_prefix("route")
            .is_some_and(|number| number.trim_matches([' ', '#']).parse::<u32>().is_ok())
    })
}

fn from_sol<'a>(lines: impl Iterator<Item = (&'a str, usize)>, problem: &Problem) -> Result<Listing, Fault> {
    let (nodes, fleet) = (Nodes::of(problem), problem.vehicles.len());
    let is_by_vehicle = sol::vehicles_differ(problem) || problem.days > 1;
    let route = |(index, (line, number)): (usize, (&str, usize))| {
        let slot = Some(index).filter(|&index| is_by_vehicle && index < fleet * usize::from(problem.days));
        Ok(ListedRoute {
            approaches: Vec::new(),
            name: format!("#{}", index + 1),
            vehicle: slot.map(|slot| problem.vehicles[slot % fleet].id.clone()),
            day: Day(slot.map_or(0, |slot| slot / fleet) as u8),
            stops: nodes.stops(line.split_once(':').unwrap_or_default().1.split_whitespace(), number)?,
        })
    };
    let routes =
        lines.filter(|(line, _)| is_sol_route(line)).enumerate().map(route).collect::<Result<_, Fault>>()?;
    Ok(Listing { routes, ..Listing::default() })
}

fn from_res<'a>(lines: impl Iterator<Item = (&'a str, usize)>, problem: &Problem) -> Result<Listing, Fault> {
    let nodes = Nodes::of(problem);
    let route = |(line, number): (&str, usize)| {
        let words: Vec<&str> = line.split_whitespace().collect();
        let day =
            words.first().and_then(|day| Day::from_number(day.parse().ok()?)).filter(|_| words.len() >= 4);
        let day = day.ok_or_else(|| {
            Fault::new("this is not a route", "Write: day vehicle duration load 0 … 0")
                .at(format!("line {number}"))
        })?;
        Ok(ListedRoute {
            approaches: Vec::new(),
            name: words[1].to_owned(),
            vehicle: Some(words[1].to_owned()),
            day,
            stops: nodes.stops(words[4..].iter().copied(), number)?,
        })
    };
    Ok(Listing { routes: lines.map(route).collect::<Result<_, Fault>>()?, ..Listing::default() })
}
