//! A plan as GeoJSON (RFC 7946).

use std::io::{self, Write};

use serde_json::{Map, Value, json};

use super::plan_file::{money, number, plain};
use super::style::attribution;
use super::{part_number, route_colour};
use crate::model::{Duration, Plan, Point, Problem, Route, Site, StopKind};

pub(super) fn write(problem: &Problem, plan: &Plan, to: &mut dyn Write) -> io::Result<()> {
    let lines = plan.routes.iter().map(|route| line(problem, route));
    let stops = plan.routes.iter().flat_map(|route| stops(problem, plan, route));
    let unserved = plan.unserved.iter().map(|unserved| {
        let site = problem.site_of(unserved.customer);
        let properties = json!({"kind": "unserved", "id": problem.id(site), "reason": unserved.reason, "message": unserved.message});
        feature(point(problem.place(site).point), with_details(problem, site, properties))
    });
    write!(to, r#"{{"type":"FeatureCollection","#)?;
    if let Some(attribution) = attribution(problem) {
        write!(to, r#""attribution":"{attribution}","#)?;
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

fn line(problem: &Problem, route: &Route) -> Value {
    let mut coordinates: Vec<[f64; 2]> = route.line(problem).into_iter().map(Point::xy).collect();
    if let [only] = coordinates[..] {
        coordinates.push(only);
    }
    let geometry = if coordinates.is_empty() {
        Value::Null
    } else {
        json!({"type": "LineString", "coordinates": coordinates})
    };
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
    feature(geometry, properties)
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
        feature(
            point(route.point_of(problem, sequence)),
            if is_own_place { with_details(problem, stop.site, properties) } else { properties },
        )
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
    for (column, value) in problem.customer_at(site).iter().flat_map(|customer| &customer.extra) {
        let key = if properties.contains_key(column) { format!("customer_{column}") } else { column.clone() };
        properties.insert(key, json!(value));
    }
    Value::Object(properties)
}
