//! One route, as its driver is given it.

use std::io::{self, Write};

use itertools::Itertools;

use super::links::with_phone_links;
use super::{drawing, loading, stop};
use crate::formats::csv_output::inert;
use crate::formats::excerpt::Excerpt;
use crate::formats::remarks::{broken_rules, used_roads};
use crate::formats::text::escaped;
use crate::formats::{Scenery, counted, route_colour, route_title};
use crate::model::{Duration, Route, StopKind};

/// A tick that is older than its route's days and this much is from an earlier day's sheet with the same stops.
const TICKS_LAST: Duration = Duration(16 * 3600);

pub(super) fn write(
    excerpt @ Excerpt { problem, plan, .. }: Excerpt,
    route: &Route,
    number: usize,
    scenery: &[Scenery],
    to: &mut dyn Write,
) -> io::Result<()> {
    let (scale, vehicle) = (problem.scale, &problem.vehicles[route.vehicle]);
    let date = problem.date_of(route.day).map(|date| date.to_string());
    // A sheet that is sent again has the same name, so it finds the ticks of the one before, even if `van` is now `van-1`.
    let lasting_id = vehicle.id.strip_suffix("-1").unwrap_or(&vehicle.id);
    let name = [&*problem.name, &date.clone().unwrap_or(route.day.number().to_string()), lasting_id]
        .map(escaped)
        .join("/");
    let lasts = (Duration::DAY * route.nights() as i64 + TICKS_LAST).0;
    writeln!(
        to,
        "<section class=\"sheet\" id=\"route-{number}\" data-name=\"{name}\" data-vehicle=\"{}\" data-lasts=\"{lasts}\" style=\"--route:{}\">",
        escaped(&inert(&vehicle.id)),
        route_colour(problem.livery(route.vehicle)).1
    )?;
    let overtime = Some(route.overtime(problem)).filter(|&time| time > Duration::ZERO);
    let overtime =
        overtime.map_or_else(String::new, |time| format!(", with {} of overtime", scale.span(time)));
    let hours = format!(
        "leaves {}, back {}{overtime}",
        problem.moment(route.leaves()),
        stop::clock(problem, route, route.returns())
    );
    let facts = [
        Some(escaped(&problem.name)),
        date,
        Some(hours),
        Some(counted(route.visits(), "stop")),
        Some(scale.length(route.distance)),
    ];
    writeln!(
        to,
        "<header><h2>{}</h2><p>{}</p>",
        escaped(&route_title(problem, route)),
        facts.into_iter().flatten().join(" · ")
    )?;
    if !vehicle.extra.is_empty() {
        let own = |(column, value): &(String, String)| {
            format!("{}: <b>{}</b>", escaped(column), with_phone_links(column, value))
        };
        writeln!(to, "<p>{}</p>", vehicle.extra.iter().map(own).join(" · "))?;
    }
    used_roads(route).into_iter().try_for_each(|roads| writeln!(to, "<p>Uses {}</p>", escaped(&roads)))?;
    news(excerpt, route)
        .into_iter()
        .try_for_each(|news| writeln!(to, "<p class=\"news\">{}</p>", escaped(&news)))?;
    broken_rules(problem, plan, route, None)
        .try_for_each(|message| writeln!(to, "<p class=\"broken\">{}</p>", escaped(message)))?;
    writeln!(to, "</header><div class=\"before\">")?;
    drawing::draw(problem, std::slice::from_ref(route), scenery, to)?;
    loading::write(problem, route, to)?;
    writeln!(to, "</div><ol class=\"stops\">")?;
    // To turn round at the next stop needs no line of its own.
    let is_turn = |index: usize| {
        let stop = &route.stops[index];
        stop.kind == StopKind::Waypoint
            && stop.start == stop.departure
            && route.stops.get(index + 1).is_some_and(|next| next.site == stop.site)
    };
    (0..route.stops.len())
        .filter(|&index| !is_turn(index))
        .try_for_each(|index| stop::write(excerpt, route, index, to))?;
    writeln!(
        to,
        "</ol><div class=\"tools\" hidden><button class=\"button\" data-act=\"save\">Save ticks</button>"
    )?;
    writeln!(
        to,
        "<span class=\"count\" role=\"status\"></span><textarea readonly hidden aria-label=\"The ticks, to copy\"></textarea></div></section>"
    )
}

/// What the driver of a re-planned route has to know, beyond its stops.
fn news(Excerpt { problem, plan, .. }: Excerpt, route: &Route) -> Option<String> {
    let (revision, id) = (plan.revision.as_ref()?, &problem.vehicles[route.vehicle].id);
    let lost =
        revision.changes.iter().filter(|change| change.from.as_ref() == Some(id) && change.to != change.from);
    let lost = lost.map(|change| if change.name.is_empty() { &change.id } else { &change.name }).join(", ");
    let when = problem.now.map_or_else(String::new, |now| format!(" at {}", problem.moment(now)));
    let is_cut_short =
        problem.vehicles[route.vehicle].is_off_road && route.of_kind(StopKind::End).all(|end| end.is_past());
    let lines = [
        revision.send_again.contains(id).then(|| format!("Changed{when}: this replaces the earlier sheet.")),
        is_cut_short.then(|| "Off the road.".to_owned()),
        (!lost.is_empty()).then(|| format!("No longer on it: {lost}.")),
    ];
    lines.into_iter().flatten().reduce(|first, next| format!("{first} {next}"))
}
