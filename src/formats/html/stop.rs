//! One stop on a driver's sheet.

use std::io::{self, Write};

use itertools::Itertools;

use super::links::{navigation, with_phone_links};
use crate::formats::csv_output::inert;
use crate::formats::excerpt::Excerpt;
use crate::formats::remarks::{door, doubts, goods_in_words, particulars, windows_on};
use crate::formats::text::escaped;
use crate::model::{Customer, Day, Duration, Problem, Route, Scale, Status, Stop, StopKind, Window};

const SHORTEST_WAIT_SHOWN: Duration = Duration(5 * 60);

pub(super) fn clock(problem: &Problem, route: &Route, time: Duration) -> String {
    match problem.scale.day_of(time) {
        _ if route.nights() > 0 => problem.moment(time),
        day if day > route.day => format!("{} next day", problem.scale.clock(time)),
        _ => problem.scale.clock(time),
    }
}

/// A window that runs from or to midnight needs only its other end.
fn in_words(scale: Scale, window: Window) -> Option<String> {
    let period = scale.period(window);
    match period.split_once('-') {
        Some(("00:00", "24:00")) => None,
        Some(("00:00", close)) => Some(format!("by {close}")),
        Some((open, "24:00")) => Some(format!("from {open}")),
        _ => Some(period),
    }
}

/// Those of the day, with the one that is planned for in bold if there is a choice.
fn windows(problem: &Problem, customer: &Customer, day: Day, stop: &Stop) -> Option<String> {
    let all = windows_on(problem, customer, day, stop.start);
    let html = |&window: &Window| {
        let tag = if all.len() > 1 && stop.window(problem) == Some(window) { "b" } else { "span" };
        Some(format!("<{tag}>{}</{tag}>", in_words(problem.scale, window)?))
    };
    all.iter().filter_map(html).unique().reduce(|first, next| format!("{first} {next}"))
}

fn title(problem: &Problem, stop: &Stop) -> String {
    let name = escaped(problem.label(stop.site));
    match stop.kind {
        StopKind::Break => "Break".to_owned(),
        StopKind::Night => "Night's rest".to_owned(),
        StopKind::End if problem.customer_at(stop.site).is_some() => "End".to_owned(),
        StopKind::Reload => format!("Reload at {name}"),
        StopKind::Waypoint => format!("Go on from {name}, with no stop"),
        StopKind::Start | StopKind::End => name,
        StopKind::Customer => format!("<b>{name}</b>"),
    }
}

fn times(problem: &Problem, route: &Route, stop: &Stop) -> String {
    let [start, end] = [stop.start, stop.departure].map(|time| clock(problem, route, time));
    let until = if end == start { String::new() } else { format!("<span>–{end}</span>") };
    let wait = Some(stop.start - stop.arrival)
        .filter(|&wait| stop.kind == StopKind::Customer && !stop.is_past() && wait >= SHORTEST_WAIT_SHOWN);
    let wait = wait
        .map_or_else(String::new, |wait| format!(" <small>after {} wait</small>", problem.scale.span(wait)));
    format!("<b>{start}</b>{until}{wait}")
}

pub(super) fn write(
    Excerpt { problem, plan, .. }: Excerpt,
    route: &Route,
    index: usize,
    to: &mut dyn Write,
) -> io::Result<()> {
    let Some((day, stop)) = route.stops_by_day().nth(index) else { return Ok(()) };
    let (customer, earlier) = (stop.customer(problem), || {
        route.stops[..index].iter().filter(|other| other.kind == StopKind::Customer)
    });
    // What only the clock has as done, a driver who is behind has yet to do.
    let is_assumed = customer.is_some() && stop.is_past() && !stop.is_reported;
    let is_settled = stop.is_past() && !is_assumed;
    let class =
        [if customer.is_some() { "visit" } else { "call" }, if is_settled { " past" } else { "" }].concat();
    write!(to, "<li class=\"{class}\"")?;
    if stop.status == Status::Failed {
        write!(to, " data-status=\"failed\"")?;
    }
    if let Some(customer) = customer {
        let (id, repeat) =
            (escaped(&inert(&customer.id)), earlier().filter(|other| other.site == stop.site).count());
        if problem.is_numbered_by_row() {
            // Row numbers change with the table, so the tick goes by the name and the place.
            let mark = customer.fingerprint().join("-");
            let twins = earlier()
                .filter_map(|other| other.customer(problem))
                .filter(|other| other.fingerprint() == customer.fingerprint());
            write!(to, " data-id=\"{id}\" data-mark=\"k{mark}\" data-key=\"{mark} {}\"", twins.count())?;
        } else {
            write!(to, " data-id=\"{id}\" data-key=\"{id} {repeat}\"")?;
        }
        if problem.days > 1 && route.nights() == 0 && problem.scale.day_of(stop.departure) == day {
            write!(to, " data-day=\"{}\"", day.number())?;
        }
        write!(to, "><span class=\"number\">{}</span", earlier().count() + 1)?;
    }
    write!(to, "><span class=\"time\">{}</span>", times(problem, route, stop))?;

    let place = Some(problem.place(stop.site)).filter(|_| {
        !stop.kind.is_pause() && (customer.is_some() || problem.customer_at(stop.site).is_none())
    });
    let address = place.and_then(|place| {
        place.address.as_ref().map(ToString::to_string).or(place.lat_lon().map(|at| at.to_string()))
    });
    let vehicle = Some(&problem.vehicles[route.vehicle].id);
    let mut changes = plan.revision.iter().flat_map(|revision| &revision.changes);
    let is_new = changes.any(|change| {
        customer.is_some_and(|own| own.id == change.id)
            && change.to.as_ref() == vehicle
            && change.from != change.to
    });
    let badge = match stop.status {
        Status::Failed => " <mark>failed</mark>",
        Status::Done if is_assumed => " <mark>taken as done</mark>",
        Status::Ahead if is_new => " <mark>new</mark>",
        _ => "",
    };
    write!(to, "<span class=\"who\">{}{badge}", title(problem, stop))?;
    address
        .into_iter()
        .try_for_each(|address| write!(to, " <span class=\"address\">{}</span>", escaped(&address)))?;
    write!(to, "</span>")?;
    let goods = Some(goods_in_words(problem, route, index).join(", ")).filter(|goods| !goods.is_empty());
    let own = customer
        .into_iter()
        .flat_map(Customer::own_cells)
        .map(|(column, value)| format!("{}: {}", escaped(column), with_phone_links(column, value)));
    let parts = [
        ("open", customer.and_then(|customer| windows(problem, customer, day, stop))),
        ("goods", goods.map(|goods| escaped(&goods))),
    ];
    for (class, html) in parts.into_iter().filter_map(|(class, html)| Some((class, html?))) {
        write!(to, "<span class=\"{class}\">{html}</span>")?;
    }
    let warnings = customer
        .into_iter()
        .flat_map(|_| doubts(problem, plan, route, index))
        .map(|text| format!("<span class=\"broken\">{}</span>", escaped(&text)));
    let asides = Some([particulars(problem, plan, route, index), door(problem, stop)].concat().join(" · "))
        .filter(|text| !text.is_empty());
    let notes = warnings
        .chain(own.map(|html| format!("<span>{html}</span>")))
        .chain(asides.map(|text| format!("<span class=\"aside\">{}</span>", escaped(&text))));
    if let Some(notes) = notes.reduce(|first, next| format!("{first} {next}")) {
        write!(to, "<span class=\"notes\">{notes}</span>")?;
    }
    let links = place.filter(|_| index > 0 && !is_settled).and_then(navigation).unwrap_or_default();
    write!(to, "<span class=\"actions\">{links}</span>")?;
    if let Some(customer) = customer {
        let state = if is_settled { " checked disabled" } else { "" };
        write!(
            to,
            "<label class=\"tick\"><input type=\"checkbox\" aria-label=\"Done: {}\"{state}></label>",
            escaped(customer.label())
        )?;
    }
    writeln!(to, "</li>")
}
