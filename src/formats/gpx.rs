//! A plan as GPX 1.1: for each vehicle a route of stops to navigate by, and a track of the roads.

use std::io::{self, Write};
use std::time::SystemTime;

use itertools::Itertools;
use jiff::civil::{DateTime, Time};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};
use quick_xml::Writer;
use quick_xml::events::BytesText;

use super::excerpt::Excerpt;
use super::remarks::{all_windows, door, goods_in_words, remarks};
use super::text::printable_lines;
use super::{CREDIT, route_title};
use crate::model::{Day, Duration, LatLon, Problem, Route};

/// GPX wants a date. A plan that has none is taken to be for today, and its clock names no time zone.
struct Clock {
    midnight: DateTime,
    zone: &'static str,
}

impl Clock {
    fn of(problem: &Problem) -> Self {
        let in_utc = |time: Result<Timestamp, _>| TimeZone::UTC.to_datetime(time.unwrap_or_default());
        if problem.epoch > 0 {
            return Self { midnight: in_utc(Timestamp::from_second(problem.epoch)), zone: "Z" };
        }
        let date =
            problem.date_of(Day(0)).unwrap_or_else(|| in_utc(Timestamp::try_from(SystemTime::now())).date());
        Self { midnight: date.to_datetime(Time::midnight()), zone: "" }
    }

    fn show(&self, time: Duration) -> String {
        format!("{}{}", self.midnight.saturating_add(SignedDuration::from_secs(time.0)), self.zone)
    }
}

type Xml<'a> = Writer<&'a mut dyn Write>;

/// An element for each of some texts, but the empty ones.
fn texts<'t>(xml: &mut Xml, texts: impl IntoIterator<Item = (&'t str, String)>) -> io::Result<()> {
    texts.into_iter().filter(|(_, text)| !text.is_empty()).try_for_each(|(name, text)| {
        xml.create_element(name).write_text_content(BytesText::new(&printable_lines(&text))).map(drop)
    })
}

/// An element that ends its line.
fn element(
    xml: &mut Xml,
    name: &str,
    attributes: &[(&str, &str)],
    content: impl FnOnce(&mut Xml) -> io::Result<()>,
) -> io::Result<()> {
    xml.create_element(name).with_attributes(attributes.iter().copied()).write_inner_content(content)?;
    writeln!(xml.get_mut())
}

fn point<const N: usize>(
    xml: &mut Xml,
    name: &str,
    at: LatLon,
    details: [(&str, String); N],
) -> io::Result<()> {
    // The schema has -180, but not 180.
    let longitude = if at.longitude() == 180.0 { -180.0 } else { at.longitude() };
    let [lat, lon] = [at.latitude(), longitude].map(|degrees| format!("{degrees:.7}"));
    element(xml, name, &[("lat", &lat), ("lon", &lon)], |xml| texts(xml, details))
}

pub(super) fn write(excerpt @ Excerpt { problem, .. }: Excerpt, to: &mut dyn Write) -> io::Result<()> {
    writeln!(to, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    let clock = Clock::of(problem);
    let about = [("version", "1.1"), ("creator", "milkrun"), ("xmlns", "http://www.topografix.com/GPX/1/1")];
    element(&mut Writer::new(to), "gpx", &about, |xml| {
        element(xml, "metadata", &[], |xml| write_metadata(problem, xml))?;
        for route in excerpt.routes() {
            element(xml, "rte", &[], |xml| write_stops(excerpt, route, &clock, xml))?;
        }
        excerpt
            .routes()
            .try_for_each(|route| element(xml, "trk", &[], |xml| write_track(problem, route, &clock, xml)))
    })
}

fn write_metadata(problem: &Problem, xml: &mut Xml) -> io::Result<()> {
    texts(xml, [("name", problem.name.clone())])?;
    if problem.map().is_some() {
        let licence = [("license", "https://opendatacommons.org/licenses/odbl/1-0/".to_owned())];
        element(xml, "copyright", &[("author", CREDIT)], |xml| texts(xml, licence))?;
    }
    Ok(())
}

fn write_track(problem: &Problem, route: &Route, clock: &Clock, xml: &mut Xml) -> io::Result<()> {
    texts(xml, [("name", route_title(problem, route))])?;
    element(xml, "trkseg", &[], |xml| {
        track(problem, route)
            .into_iter()
            .try_for_each(|(at, time)| point(xml, "trkpt", at, [("time", clock.show(time))]))
    })
}

fn write_stops(
    Excerpt { problem, plan, .. }: Excerpt,
    route: &Route,
    clock: &Clock,
    xml: &mut Xml,
) -> io::Result<()> {
    let driver = problem.vehicles[route.vehicle].notes().join("; ");
    texts(xml, [("name", route_title(problem, route)), ("desc", driver)])?;
    let mut number = 0;
    for (index, stop) in route.stops.iter().enumerate().filter(|(_, stop)| !stop.kind.is_pause()) {
        let (place, customer, label) =
            (problem.place(stop.site), stop.customer(problem), problem.label(stop.site));
        number += usize::from(customer.is_some());
        let Some(at) = place.lat_lon() else { continue };
        let name = if customer.is_some() { format!("{number} {label}") } else { label.to_owned() };
        let windows =
            customer.map(|own| all_windows(problem, own).join(", ")).filter(|windows| !windows.is_empty());
        let mut notes = vec![problem.moment(stop.start)];
        notes.extend(place.address.as_ref().map(ToString::to_string));
        notes.extend(windows.map(|windows| format!("open {windows}")));
        notes.extend(goods_in_words(problem, route, index));
        notes.extend(remarks(problem, plan, route, index));
        notes.extend(door(problem, stop));
        notes.extend(customer.into_iter().flat_map(|customer| customer.notes()));
        let (time, kind) = (clock.show(stop.start), stop.kind.to_string());
        point(
            xml,
            "rtept",
            at,
            [("time", time), ("name", name), ("desc", notes.join("; ")), ("type", kind)],
        )?;
    }
    Ok(())
}

/// Each point of a route's line, with the time at which it is first reached. A leg is driven at an even pace.
fn track(problem: &Problem, route: &Route) -> Vec<(LatLon, Duration)> {
    let (stops, mut points) = (&route.stops, Vec::new());
    let has_roads = stops.iter().any(|stop| !stop.path.is_empty());
    for (from, to) in stops.iter().positions(|stop| !stop.kind.is_pause()).tuple_windows() {
        let straight = [from, to].into_iter().filter_map(|at| problem.place(stops[at].site).lat_lon());
        let line = if has_roads { stops[to].path.clone() } else { straight.collect() };
        let stretches = || {
            stops[from..=to].windows(2).map(|pair| (pair[0].departure, pair[1].arrival - pair[0].departure))
        };
        let clock_at = |share: f64| {
            let mut left = Duration(
                (share * stretches().map(|(_, length)| length.0 as f64).sum::<f64>()).round() as i64,
            );
            let within = stretches().find_map(|(leaves, length)| {
                left -= length;
                (left <= Duration::ZERO).then(|| leaves + length + left)
            });
            within.unwrap_or(stops[to].arrival)
        };
        let pieces = line.windows(2).map(|piece| piece[0].metres_to(piece[1]));
        let (length, mut driven) = (pieces.clone().sum::<f64>().max(f64::EPSILON), 0.0);
        for (&at, metres) in line.iter().zip([0.0].into_iter().chain(pieces)) {
            driven += metres;
            points.push((at, clock_at(driven / length)));
        }
    }
    points.dedup_by_key(|&mut (at, _)| at);
    points
}
