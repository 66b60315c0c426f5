//! One printable file with no outside parts: an overview, then a sheet and a map for each route.

mod drawing;

use std::io::{self, Write};

use super::remarks::used_roads;
use super::text::escaped;
use super::{Scenery, cost_parts, counted, headline, remarks, route_colour, route_title};
use crate::model::{Duration, Load, Plan, Problem, Route, Scale, Stop, StopKind, Window, loaded_for};

const SHORTEST_WAIT_SHOWN: Duration = Duration(5 * 60);

pub(super) fn write(
    problem: &Problem,
    plan: &Plan,
    scenery: &[Scenery],
    to: &mut dyn Write,
) -> io::Result<()> {
    let name = escaped(&problem.name);
    writeln!(
        to,
        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width\">"
    )?;
    writeln!(to, "<title>{name}</title><style>\n{}</style></head><body>", include_str!("style.css"))?;
    if plan.routes.len() != 1 || !(plan.unserved.is_empty() && plan.violations.is_empty()) {
        overview(problem, plan, scenery, to)?;
    }
    plan.routes.iter().try_for_each(|route| sheet(problem, plan, route, scenery, to))?;
    writeln!(to, "</body></html>")
}

/// `figures` are the columns that are set to the right. The cells are already HTML.
fn table(
    header: &[&str],
    figures: &[usize],
    rows: impl Iterator<Item = Vec<String>>,
    to: &mut dyn Write,
) -> io::Result<()> {
    let row = |tag: &str, cells: Vec<String>| -> String {
        let class = |column| if figures.contains(&column) { " class=\"figure\"" } else { "" };
        cells
            .iter()
            .enumerate()
            .map(|(column, cell)| format!("<{tag}{}>{cell}</{tag}>", class(column)))
            .collect()
    };
    writeln!(
        to,
        "<table><thead><tr>{}</tr></thead><tbody>",
        row("th", header.iter().map(|&title| title.to_owned()).collect())
    )?;
    rows.into_iter().try_for_each(|cells| writeln!(to, "<tr>{}</tr>", row("td", cells)))?;
    writeln!(to, "</tbody></table>")
}

fn overview(problem: &Problem, plan: &Plan, scenery: &[Scenery], to: &mut dyn Write) -> io::Result<()> {
    let scale = problem.scale;
    writeln!(
        to,
        "<section><h1>{}</h1><p>{}</p>",
        escaped(&problem.name),
        headline(problem, plan).join(" · ")
    )?;
    cost_parts(problem, plan)
        .into_iter()
        .try_for_each(|parts| writeln!(to, "<p class=\"aside\">Costs: {parts}</p>"))?;
    drawing::draw(problem, &plan.routes, scenery, to)?;
    let row = |route: &Route| {
        let title = format!(
            "<span style=\"color:{}\">●</span> {}",
            route_colour(problem.livery(route.vehicle)).1,
            escaped(&route_title(problem, route))
        );
        vec![
            title,
            route.visits().to_string(),
            problem.moment(route.leaves()),
            problem.moment(route.returns()),
            scale.length(route.distance),
        ]
    };
    table(&["Route", "Stops", "Leaves", "Back", "Distance"], &[1, 2, 3, 4], plan.routes.iter().map(row), to)?;
    if !plan.unserved.is_empty() {
        let rows = plan.unserved.iter().map(|unserved| {
            vec![escaped(problem.customers[unserved.customer].label()), escaped(&unserved.message)]
        });
        table(&["Not served", "Why"], &[], rows, to)?;
    }
    plan.violations
        .iter()
        .try_for_each(|violation| writeln!(to, "<p class=\"broken\">{}</p>", escaped(&violation.message)))?;
    writeln!(to, "</section>")
}

fn amounts(problem: &Problem, loads: &[Load]) -> String {
    escaped(&problem.amounts(loads))
}

/// A window that runs from or to midnight needs only its other end.
fn in_words(scale: Scale, window: Window) -> String {
    let period = scale.period(window);
    match period.split_once('-') {
        Some(("00:00", "24:00")) => String::new(),
        Some(("00:00", close)) => format!("by {close}"),
        Some((open, "24:00")) => format!("from {open}"),
        _ => period,
    }
}

fn sheet(
    problem: &Problem,
    plan: &Plan,
    route: &Route,
    scenery: &[Scenery],
    to: &mut dyn Write,
) -> io::Result<()> {
    let (scale, vehicle) = (problem.scale, &problem.vehicles[route.vehicle].id);
    let date = problem.date_of(route.day).map_or_else(String::new, |date| format!(" · {date}"));
    writeln!(to, "<section><h2>{}</h2>", escaped(&route_title(problem, route)))?;
    let (leaves, back) = (problem.moment(route.leaves()), problem.moment(route.returns()));
    let overtime = Some(route.overtime(problem)).filter(|&time| time > Duration::ZERO);
    let overtime =
        overtime.map_or_else(String::new, |time| format!(", with {} of overtime", scale.span(time)));
    writeln!(
        to,
        "<p>{}{date} · leaves {leaves}, back {back}{overtime} · {} · {}</p>",
        escaped(&problem.name),
        counted(route.visits(), "stop"),
        scale.length(route.distance)
    )?;
    used_roads(route)
        .into_iter()
        .try_for_each(|roads| writeln!(to, "<p class=\"aside\">Uses {}</p>", escaped(&roads)))?;
    let own = plan.violations.iter().filter(|violation| {
        violation.vehicle.as_ref() == Some(vehicle) && violation.day == Some(route.day.number())
    });
    own.into_iter()
        .try_for_each(|violation| writeln!(to, "<p class=\"broken\">{}</p>", escaped(&violation.message)))?;
    drawing::draw(problem, std::slice::from_ref(route), scenery, to)?;

    let mut number = 0;
    let clock = |time| if route.nights() > 0 { problem.moment(time) } else { scale.clock(time) };
    let row = |(index, stop): (usize, &Stop)| {
        let customer = problem.customer_at(stop.site).filter(|_| stop.kind == StopKind::Customer);
        number += usize::from(customer.is_some());
        let times = if stop.departure > stop.start {
            format!("{}–{}", clock(stop.start), clock(stop.departure))
        } else {
            clock(stop.start)
        };
        let wait =
            Some(stop.start - stop.arrival).filter(|&wait| customer.is_some() && wait >= SHORTEST_WAIT_SHOWN);
        let times = times
            + &wait.map_or_else(String::new, |wait| {
                format!("<br><span class=\"aside\">after {} wait</span>", scale.span(wait))
            });
        let goods = match stop.goods(problem) {
            Some([demand, pickup]) => {
                let taken_on = |(measure, &own): (usize, &Load)| {
                    own + loaded_for(problem, &route.stops[index..], measure)
                };
                let collected: Vec<Load> = pickup.iter().enumerate().map(taken_on).collect();
                let is_any = |loads: &[Load]| loads.iter().any(|&load| load > Load::ZERO);
                let lines = [
                    is_any(demand).then(|| amounts(problem, demand)),
                    is_any(&collected).then(|| format!("collect {}", amounts(problem, &collected))),
                ];
                lines.into_iter().flatten().collect::<Vec<_>>().join("<br>")
            }
            None if matches!(stop.kind, StopKind::Start | StopKind::Reload)
                && stop.load.iter().any(|&load| load > Load::ZERO) =>
            {
                format!("load {}", amounts(problem, &stop.load))
            }
            None => String::new(),
        };
        let window = stop.window(problem).map(|window| in_words(scale, window)).unwrap_or_default();
        let tick = customer.map_or("", |_| "<span class=\"done\"></span>").to_owned();
        vec![
            customer.map_or(String::new(), |_| number.to_string()),
            times,
            describe(problem, stop, remarks(problem, plan, route, index)),
            window,
            goods,
            tick,
        ]
    };
    table(
        &["#", "Time", "Stop", "Window", "Goods", ""],
        &[0, 1, 3, 4],
        route.stops.iter().enumerate().map(row),
        to,
    )?;
    writeln!(to, "</section>")
}

/// The name and address, and under them some remarks and the planner's own columns.
fn describe(problem: &Problem, stop: &Stop, remarks: Vec<String>) -> String {
    let name = escaped(problem.label(stop.site));
    let title = match stop.kind {
        StopKind::Break => return "Break".to_owned(),
        StopKind::Night => return "Night's rest".to_owned(),
        StopKind::End if problem.customer_at(stop.site).is_some() => return "End".to_owned(),
        StopKind::Reload => format!("Reload at {name}"),
        StopKind::Waypoint => format!("Go on from {name}"),
        StopKind::Start | StopKind::End => name,
        StopKind::Customer => format!("<b>{name}</b>"),
    };
    let place = problem.place(stop.site);
    let address =
        place.address.as_ref().map(ToString::to_string).or(place.lat_lon().map(|at| at.to_string()));
    let mut notes: Vec<String> = Vec::new();
    if let Some(customer) = problem.customer_at(stop.site) {
        notes.extend(place.doubt.as_ref().map(|doubt| format!("Check the address: {doubt}")));
        notes.extend(remarks);
        notes.extend(customer.notes());
    }
    let notes = if notes.is_empty() {
        String::new()
    } else {
        format!("<br><span class=\"aside\">{}</span>", escaped(&notes.join(" · ")))
    };
    format!(
        "{title}{}{notes}",
        address.map_or_else(String::new, |address| format!(", {}", escaped(&address)))
    )
}
