//! One file with no outside parts, for a phone or for paper: an overview, then a sheet and a map for each route.

mod drawing;
mod links;
mod loading;
mod sheet;
mod stop;

use std::io::{self, Write};

use super::changes::{changes_in_brief, state_of_the_day};
use super::excerpt::Excerpt;
use super::text::escaped;
use super::{Scenery, cost_parts, headline, route_colour, route_title};

/// Should some text ever slip through as markup, it could still fetch and send nothing.
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; form-action 'none'";

pub(super) fn write(
    excerpt @ Excerpt { problem, plan, vehicle }: Excerpt,
    scenery: &[Scenery],
    to: &mut dyn Write,
) -> io::Result<()> {
    let own = vehicle.map(|id| escaped(&problem.vehicles[id].id));
    let title = own.iter().cloned().chain([escaped(&problem.name)]).collect::<Vec<_>>().join(" · ");
    writeln!(to, "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">")?;
    writeln!(to, "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">")?;
    writeln!(to, "<meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">")?;
    writeln!(to, "<title>{title}</title><style>\n{}</style></head><body>", include_str!("style.css"))?;
    if excerpt.is_whole()
        && (plan.routes.len() != 1 || !(plan.unserved.is_empty() && plan.violations.is_empty()))
    {
        overview(excerpt, scenery, to)?;
    }
    if let Some(own) = own.filter(|_| excerpt.routes().next().is_none()) {
        writeln!(
            to,
            "<section><h2>{own}</h2><p class=\"news\">No stops. This replaces any earlier sheet.</p></section>"
        )?;
    }
    excerpt
        .routes()
        .zip(1..)
        .try_for_each(|(route, number)| sheet::write(excerpt, route, number, scenery, to))?;
    writeln!(to, "<script>\n{}</script></body></html>", include_str!("ticks.js"))
}

/// It is for the planner, so it is printed only on request, unless there is nothing else.
fn overview(
    Excerpt { problem, plan, .. }: Excerpt,
    scenery: &[Scenery],
    to: &mut dyn Write,
) -> io::Result<()> {
    let class = if plan.routes.is_empty() { "" } else { " class=\"overview\"" };
    writeln!(
        to,
        "<section{class}><h1>{}</h1><p>{}</p>",
        escaped(&problem.name),
        headline(problem, plan).join(" · ")
    )?;
    let lines = [
        cost_parts(problem, plan).map(|parts| format!("Costs: {parts}")),
        state_of_the_day(problem, plan),
        changes_in_brief(problem, plan),
    ];
    lines.into_iter().flatten().try_for_each(|line| writeln!(to, "<p>{}</p>", escaped(&line)))?;
    drawing::draw(problem, &plan.routes, scenery, to)?;
    writeln!(
        to,
        "<table class=\"routes\"><thead><tr><th>Route<th>Stops<th>Leaves<th>Back<th>Distance</thead><tbody>"
    )?;
    for (route, number) in plan.routes.iter().zip(1..) {
        let (colour, title) =
            (route_colour(problem.livery(route.vehicle)).1, escaped(&route_title(problem, route)));
        let [leaves, back] = [route.leaves(), route.returns()].map(|time| problem.moment(time));
        write!(
            to,
            "<tr><td><span style=\"color:{colour}\">●</span> <a href=\"#route-{number}\">{title}</a>"
        )?;
        writeln!(
            to,
            "<td>{}<td>{leaves}<td>{back}<td>{}",
            route.visits(),
            problem.scale.length(route.distance)
        )?;
    }
    writeln!(to, "</tbody></table>")?;
    if !plan.unserved.is_empty() {
        writeln!(to, "<table><thead><tr><th>Not served<th>Why</thead><tbody>")?;
        for unserved in &plan.unserved {
            writeln!(
                to,
                "<tr><td>{}<td>{}",
                escaped(problem.customers[unserved.customer].label()),
                escaped(&unserved.message)
            )?;
        }
        writeln!(to, "</tbody></table>")?;
    }
    plan.violations
        .iter()
        .try_for_each(|violation| writeln!(to, "<p class=\"broken\">{}</p>", escaped(&violation.message)))?;
    writeln!(
        to,
        "<p class=\"tools\" hidden><button class=\"button\" data-act=\"print\">Print with this overview</button></p></section>"
    )
}
