//! The diagnostics, as the summary prints them.

use std::fmt::Write;

use itertools::Itertools;

use super::changes::changes_in_full;
use super::remarks::used_roads;
use super::text::{aligned, counted, printable};
use crate::model::{Duration, Load, Outlook, Part, Plan, Problem, Route, Site, StopKind, Unserved};

/// A longer list is cut short here; the plan file and the dashboard have it all.
const MOST_IN_DETAIL: usize = 40;
const LONG_DAY: Duration = Duration(4 * 3600);
const TIGHTEST_SHOWN: usize = 3;
const MOST_KINDS_SHOWN: usize = 8;

/// What can be seen before solving, a sentence each.
pub(crate) fn outlook_lines(problem: &Problem, outlook: &Outlook) -> Vec<String> {
    let against = |(measure, (&demand, &capacity)): (usize, (&Load, &Option<Load>))| {
        let capacity = capacity.filter(|_| demand > Load::ZERO && measure < problem.measures.len())?;
        let verdict = if demand > capacity {
            format!(", {} too little", problem.amount(demand - capacity, measure))
        } else {
            String::new()
        };
        Some(format!(
            "Demand is {}, and the fleet can carry {capacity}{verdict}",
            problem.amount(demand, measure)
        ))
    };
    let mut lines: Vec<String> =
        outlook.demand.iter().zip(&outlook.capacity).enumerate().filter_map(against).collect();
    let fleet = if problem.has_unlimited_fleet {
        String::new()
    } else {
        format!(", and the fleet has {}", problem.vehicles.len())
    };
    if outlook.fewest_vehicles > 0 {
        lines.push(format!("It takes at least {}{fleet}", counted(outlook.fewest_vehicles, "vehicle")));
    }
    if !outlook.impossible.is_empty() {
        let shown = &outlook.impossible[..outlook.impossible.len().min(10)];
        let rest = if shown.len() < outlook.impossible.len() { ", …" } else { "" };
        lines.push(format!(
            "No vehicle could serve {} even alone: {}{rest}",
            counted(outlook.impossible.len(), "customer"),
            shown.join(", ")
        ));
    }
    lines
}

/// A line for each long working day that has no break, since it just fails to span a break's window.
pub(crate) fn days_without_break(problem: &Problem, plan: &Plan) -> impl Iterator<Item = String> {
    let days = plan.routes.iter().flat_map(|route| route.working_days().map(move |today| (route, today)));
    days.filter_map(|(route, today)| {
        let (scale, vehicle) = (problem.scale, &problem.vehicles[route.vehicle]);
        let is_unbroken =
            today.work() > LONG_DAY && today.stops.iter().all(|stop| stop.kind != StopKind::Break);
        let mut windows = problem.timed_breaks(vehicle, today.day).map(|timed| timed.windows[0]);
        let window = windows
            .find(|window| is_unbroken && today.began() <= window.close && window.open <= today.ended())?;
        let why = match today.began() > window.open {
            true => format!(
                "it leaves at {}, after the break's window opens at {}",
                scale.clock(today.began()),
                scale.clock(window.open)
            ),
            false => format!(
                "it ends at {}, before the break falls due at {}",
                scale.clock(today.ended()),
                scale.clock(window.close)
            ),
        };
        let day =
            if problem.days > 1 { format!(" on {}", problem.day_name(today.day)) } else { String::new() };
        (!route.is_finished() && (today.began() > window.open || today.ended() < window.close))
            .then(|| format!("{} works {}{day} with no break: {why}", vehicle.id, scale.span(today.work())))
    })
}

/// A line for each route that uses a toll road, a ferry or a road that it was to avoid, with the route's index.
pub(crate) fn roads_used(problem: &Problem, plan: &Plan) -> impl Iterator<Item = (usize, String)> {
    let line =
        |(index, route)| Some((index, format!("{}: {}", route_title(problem, route), used_roads(route)?)));
    plan.routes.iter().enumerate().filter_map(line)
}

/// The vehicle, and the day if there are several.
pub(crate) fn route_title(problem: &Problem, route: &Route) -> String {
    let id = &problem.vehicles[route.vehicle].id;
    if problem.days > 1 { format!("{} {id}", problem.day_name(route.day)) } else { id.clone() }
}

/// A header row, then a row for each route: `yes`, or the rule that forbids it.
pub(crate) fn drivers_table(problem: &Problem, plan: &Plan) -> Vec<Vec<String>> {
    let names = plan.kinds.iter().map(|kind| {
        if kind.count > 1 { format!("{} ({})", kind.name, kind.count) } else { kind.name.clone() }
    });
    let row = |route: &Route| {
        let cells = route
            .drivers
            .iter()
            .map(|verdict| verdict.as_ref().map_or("yes".to_owned(), |finding| finding.rule.to_string()));
        std::iter::once(route_title(problem, route)).chain(cells).collect()
    };
    std::iter::once(std::iter::once("Route".to_owned()).chain(names).collect())
        .chain(plan.routes.iter().map(row))
        .collect()
}

pub(super) fn diagnosis(problem: &Problem, plan: &Plan) -> String {
    let mut text = String::new();
    let mut section = |title: &str, lines: Vec<String>| {
        if !lines.is_empty() {
            let _ = writeln!(text, "\n{title}");
            lines.iter().for_each(|line| text += &format!("  {}\n", printable(line)));
        }
    };
    let scale = problem.scale;
    let limits = |route: &Route| {
        let ranges: Vec<String> = route.departure_ranges.iter().map(|&range| scale.period(range)).collect();
        let leaving = if ranges.is_empty() || route.is_timeless(problem) || route.stops[0].is_past() {
            String::new()
        } else {
            format!("; may leave {}", ranges.join(", "))
        };
        Some(format!("{}: {}{leaving}", route_title(problem, route), route.binding.as_ref()?.message))
    };
    let more =
        plan.revision.as_ref().and_then(|revision| revision.changes.len().checked_sub(MOST_IN_DETAIL + 1));
    let changes = changes_in_full(problem, plan).take(MOST_IN_DETAIL);
    section("Changes", changes.chain(more.map(|more| format!("… and {} more", more + 1))).collect());
    section("Tolls, ferries and avoided roads", roads_used(problem, plan).map(|(_, line)| line).collect());
    if plan.routes.len() <= MOST_IN_DETAIL {
        section("What binds each route", plan.routes.iter().filter_map(limits).collect());
    }
    section(
        "Late, as allowed",
        late_stops(problem, plan).take(MOST_IN_DETAIL).map(|(_, text)| text).collect(),
    );
    section("Split orders", split_orders(problem, plan).take(MOST_IN_DETAIL).map(|(_, text)| text).collect());
    section(
        "Tightest stops",
        tightest_stops(problem, plan).take(TIGHTEST_SHOWN).map(|(_, text)| text).collect(),
    );
    if (2..=MOST_KINDS_SHOWN).contains(&plan.kinds.len()) && (1..=MOST_IN_DETAIL).contains(&plan.routes.len())
    {
        section(
            "Who could drive which route, or why not",
            aligned(&drivers_table(problem, plan)).lines().map(str::to_owned).collect(),
        );
    }
    if plan.missed().next().is_some() && problem.now.is_none() {
        section("Before solving", outlook_lines(problem, &plan.outlook));
    }
    let lines = |(index, unserved): (usize, &Unserved)| {
        let customer = &problem.customers[unserved.customer];
        let who = format!("{} {}", customer.id, customer.name);
        let obstacles = unserved
            .obstacles
            .iter()
            .take(MOST_KINDS_SHOWN)
            .filter(|obstacle| {
                unserved.obstacles.len() > 1 || !unserved.message.contains(&obstacle.finding.message)
            })
            .map(|obstacle| format!("    {}: {}", obstacle.vehicle, obstacle.finding.message));
        let details = obstacles
            .chain(unserved.fixes.iter().map(|fix| format!("    fix: {}", fix.words)))
            .filter(move |_| index < MOST_IN_DETAIL);
        // The list's last line says so for the rest.
        let message =
            unserved.message.strip_suffix(Unserved::OUT_OF_TIME).filter(|_| index >= MOST_IN_DETAIL);
        std::iter::once(format!(
            "{} ({}): {}",
            who.trim_end(),
            unserved.reason,
            message.unwrap_or(&unserved.message)
        ))
        .chain(details)
        .collect::<Vec<_>>()
    };
    let cut_short = (plan.missed().count() > MOST_IN_DETAIL).then(|| {
        format!("Fixes are shown for the first {MOST_IN_DETAIL}. The plan file (-o plan.json) and the dashboard have the rest")
    });
    let out_of_time = plan.missed().any(|unserved| unserved.message.ends_with(Unserved::OUT_OF_TIME)).then(|| {
        "Where time ran out, save the plan with -o plan.json, and `milkrun check PROBLEM plan.json` finds the fixes".to_owned()
    });
    section(
        "Unserved",
        plan.missed().enumerate().flat_map(lines).chain(cut_short).chain(out_of_time).collect(),
    );
    let skipped = plan.unserved.iter().filter(|unserved| unserved.is_skipped()).take(MOST_IN_DETAIL);
    let rest =
        (plan.skipped() > MOST_IN_DETAIL).then(|| format!("… and {} more", plan.skipped() - MOST_IN_DETAIL));
    section("Skipped", skipped.enumerate().flat_map(lines).chain(rest).collect());
    section(
        "Broken rules",
        plan.violations
            .iter()
            .map(|violation| format!("{}: {}", violation.rule, violation.message))
            .collect(),
    );
    text
}

/// The stops from the least slack up, each with a line about it.
pub(crate) fn tightest_stops(problem: &Problem, plan: &Plan) -> impl Iterator<Item = (Site, String)> {
    plan.tightest_stops(problem).into_iter().map(|(slack, route, stop)| {
        let (route, site) = (&plan.routes[route], plan.routes[route].stops[stop].site);
        let spare = problem.scale.to_spare(slack);
        (site, format!("{} on {} has {spare}", problem.label(site), route_title(problem, route)))
    })
}

/// The stops that begin after their windows, the latest first.
pub(crate) fn late_stops(problem: &Problem, plan: &Plan) -> impl Iterator<Item = (Site, String)> {
    let stops = plan.routes.iter().flat_map(|route| route.stops.iter().map(move |stop| (route, stop)));
    let allowed =
        stops.filter(|(_, stop)| stop.late(problem) > Duration::ZERO && stop.window(problem).is_some());
    allowed.sorted_by_key(|(_, stop)| -stop.late(problem).0).map(|(route, stop)| {
        let (name, late) = (problem.label(stop.site), problem.scale.span(stop.late(problem)));
        (stop.site, format!("{name} on {} is {late} late", route_title(problem, route)))
    })
}

/// Each order that comes in parts, with who brings how much.
pub(crate) fn split_orders(problem: &Problem, plan: &Plan) -> impl Iterator<Item = (Site, String)> {
    let stops = plan.routes.iter().flat_map(|route| route.stops.iter().map(move |stop| (route, stop)));
    let parts = stops.filter_map(|(route, stop)| {
        let Part { demand, pickup, .. } = stop.part.as_ref()?;
        let amounts = [demand, pickup].map(|loads| problem.amounts(loads));
        let amount = amounts.into_iter().find(|amount| !amount.is_empty())?;
        Some((stop.site, format!("{amount} on {}", route_title(problem, route))))
    });
    let by_site = parts.into_group_map().into_iter().sorted();
    by_site.map(|(site, parts)| (site, format!("{}: {}", problem.label(site), parts.join("; "))))
}
