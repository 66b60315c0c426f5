//! A plan as GeoJSON (RFC 7946).

use std::io::{self, Write};

use itertools::Itertools;
use serde_json::{Map, Value, json};

use super::excerpt::Excerpt;
use super::naming::own_titles;
use super::plan_file::{money, number, plain};
use super::remarks::{all_windows, remarks};
use super::style::attribution;
use super::{part_number, route_colour};
use crate::model::{Customer, Duration, Load, Plan, Point, Problem, Route, Site, StopKind};

pub(super) fn caveat(problem: &Problem) -> Option<&'static str> {
    problem.places().any(|place| matches!(place.point, Some(Point::Plane(_)))).then_some(
        "GeoJSON is read as longitude and latitude, but this holds x and y on a plane, so a map will misplace it",
    )
}

pub(super) fn write(excerpt @ Excerpt { problem, plan, .. }: Excerpt, to: &mut dyn Write) -> io::Result<()> {
    let lines = excerpt.routes().map(|route| line(excerpt, route));
    let stops = excerpt.routes().flat_map(|route| stops(problem, plan, route));
    let unserved = excerpt.unserved().iter().map(|unserved| {
        let site = problem.site_of(unserved.customer);
        let properties = json!({"kind": "unserved", "id": problem.id(site), "reason": unserved.reason, "message": unserved.message});
        let ordered = &problem.customers[unserved.customer];
        let order = order(problem, ordered, [&ordered.demand, &ordered.pickup]);
        feature(point(ordered.place.point), joined(with_details(problem, site, properties), order, "milkrun"))
    });
    write!(to, r#"{{"type":"FeatureCollection","#)?;
    for (member, text) in [("attribution", attribution(problem).as_deref()), ("warning", caveat(problem))] {
        text.into_iter().try_for_each(|text| write!(to, "{}:{},", json!(member), json!(text)))?;
    }
    write!(to, r#""features":["#)?;
    for (index, feature) in lines.chain(stops).chain(unserved).enumerate() {
        write!(to, "{}\n{feature}", if index == 0 { "" } else { "," })?;
    }
    writeln!(to, "\n]}}")
}

fn feature(geometry: Value, properties: Value) -> Value {
    json!({"type": "Feature", "geometry": geometry, "properties": properties})
}

fn point(at: Option<Point>) -> Value {
    at.map_or(Value::Null, |at| json!({"type": "Point", "coordinates": at.xy()}))
}

/// Cut where it crosses the antimeridian, or it would be drawn right round the world.
fn line_through(points: &[Point]) -> Value {
    let Some(first) = points.first() else { return Value::Null };
    let (mut parts, mut part) = (Vec::new(), vec![first.xy(); if points.len() == 1 { 2 } else { 1 }]);
    for (from, to) in points.iter().tuple_windows() {
        if let Some(latitude) = from.on_earth().zip(to.on_earth()).and_then(|(from, to)| from.crossing_to(to))
        {
            let edge = 180f64.copysign(from.xy()[0]);
            part.push([edge, latitude]);
            parts.push(std::mem::replace(&mut part, vec![[-edge, latitude]]));
        }
        part.push(to.xy());
    }
    if parts.is_empty() {
        return json!({"type": "LineString", "coordinates": part});
    }
    parts.push(part);
    json!({"type": "MultiLineString", "coordinates": parts})
}

fn line(excerpt @ Excerpt { problem, .. }: Excerpt, route: &Route) -> Value {
    let mut properties = json!({
        "kind": "route",
        "vehicle": problem.vehicles[route.vehicle].id,
        "day": route.day.number(),
        "distance": number(problem.scale, route.distance.0),
        "duration": number(problem.scale, (route.returns() - route.leaves()).0),
        "cost": money(route.cost),
        "stops": route.visits(),
        "stroke": route_colour(problem.livery(route.vehicle)).1,
        "stroke-width": 3,
    });
    if route.overtime(problem) > Duration::ZERO {
        properties["overtime"] = number(problem.scale, route.overtime(problem).0).into();
    }
    if !route.used_roads.is_empty() {
        properties["uses"] = json!(route.used_roads);
    }
    if !excerpt.is_whole() {
        properties.as_object_mut().map(|all| all.shift_remove("cost"));
    }
    let own =
        problem.vehicles[route.vehicle].extra.iter().map(|(column, value)| (column.clone(), json!(value)));
    feature(line_through(&route.line(problem)), joined(properties, own.collect(), "vehicle"))
}

/// The windows, and the amounts by measure.
fn order(problem: &Problem, customer: &Customer, [demand, pickup]: [&[Load]; 2]) -> Vec<(String, Value)> {
    let windows = Some(all_windows(problem, customer).join("; ")).filter(|windows| !windows.is_empty());
    let mut order = Vec::from_iter(windows.map(|windows| ("windows".to_owned(), json!(windows))));
    for (side, loads) in [("demand", demand), ("pickup", pickup)] {
        let amounts = problem.measures.iter().zip(loads).filter(|&(_, &load)| load > Load::ZERO);
        order.extend(amounts.map(|(measure, &load)| {
            (format!("{side}_{measure}").trim_end_matches('_').to_owned(), plain(load.into()).into())
        }));
    }
    order
}

/// With more properties. One whose name is taken gets its `owner` before it.
fn joined(mut properties: Value, more: Vec<(String, Value)>, owner: &str) -> Value {
    let (names, values): (Vec<String>, Vec<Value>) = more.into_iter().unzip();
    let names = own_titles(
        &names.iter().map(String::as_str).collect_vec(),
        |name| properties.get(name).is_some(),
        |name| format!("{owner}_{name}"),
    );
    names.into_iter().zip(values).for_each(|(name, value)| properties[name] = value);
    properties
}

fn stops<'a>(problem: &'a Problem, plan: &'a Plan, route: &'a Route) -> impl Iterator<Item = Value> + 'a {
    route.stops_by_day().enumerate().map(move |(sequence, (day, stop))| {
        let mut properties = json!({
            "kind": stop.kind,
            "id": problem.id(stop.site),
            "vehicle": problem.vehicles[route.vehicle].id,
            "day": day.number(),
            "sequence": sequence,
            "arrival": problem.scale.clock(stop.arrival),
            "start": problem.scale.clock(stop.start),
            "departure": problem.scale.clock(stop.departure),
            "marker-color": route_colour(problem.livery(route.vehicle)).1,
        });
        for (key, time) in
            [("late", stop.late(problem)), ("setup", stop.setup(problem, route.vehicle)), ("walk", stop.walk)]
        {
            if time > Duration::ZERO {
                properties[key] = number(problem.scale, time.0).into();
            }
        }
        if let Some(hours) = &stop.street_hours {
            properties["street_hours"] = json!(hours);
        }
        if let Some(side) = stop.side {
            properties["side"] = json!(side);
        }
        if let Some((part, [number, count])) =
            stop.part.as_ref().zip(part_number(problem, plan, route, sequence))
        {
            properties["quantity"] = part.demand.iter().map(|&load| plain(load.into())).collect();
            (properties["part"], properties["parts"]) = (number.into(), count.into());
        }
        let is_own_place = !stop.kind.is_pause()
            && (stop.kind == StopKind::Customer || problem.customer_at(stop.site).is_none());
        let properties = if is_own_place { with_details(problem, stop.site, properties) } else { properties };
        let mut more = stop
            .customer(problem)
            .zip(stop.goods(problem))
            .map_or_else(Vec::new, |(own, goods)| order(problem, own, goods));
        let remark =
            Some(remarks(problem, plan, route, sequence).join("; ")).filter(|remark| !remark.is_empty());
        more.extend(remark.map(|remark| ("remark".to_owned(), json!(remark))));
        more.extend(stop.is_past().then(|| ("done".to_owned(), json!(true))));
        feature(point(route.point_of(problem, sequence)), joined(properties, more, "milkrun"))
    })
}

/// Adds the name, the address and the planner's own columns, renaming any that would clash.
fn with_details(problem: &Problem, site: Site, properties: Value) -> Value {
    let mut properties = if let Value::Object(map) = properties { map } else { Map::new() };
    let place = problem.place(site);
    properties.insert("name".to_owned(), json!(problem.label(site)));
    properties
        .extend(place.address.as_ref().map(|address| ("address".to_owned(), json!(address.to_string()))));
    properties.extend(place.matched.map(|quality| ("match".to_owned(), json!(quality))));
    properties.extend(place.road_distance.map(|metres| ("road_distance".to_owned(), json!(metres))));
    let own = problem.customer_at(site).into_iter().flat_map(|customer| &customer.extra);
    joined(
        Value::Object(properties),
        own.map(|(column, value)| (column.clone(), json!(value))).collect(),
        "customer",
    )
}
