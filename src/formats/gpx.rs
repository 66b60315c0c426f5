//! A plan as GPX 1.1: for each vehicle a route of stops to navigate by, and a track of the roads.

use std::io::{self, Write};

use super::text::escaped;
use super::{CREDIT, remarks, route_title};
use crate::model::{Ground, LatLon, Plan, Point, Problem, StopKind};

fn position(at: LatLon) -> String {
    format!(r#"lat="{:.7}" lon="{:.7}""#, at.latitude(), at.longitude())
}

pub(super) fn write(problem: &Problem, plan: &Plan, to: &mut dyn Write) -> io::Result<()> {
    writeln!(to, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(to, r#"<gpx version="1.1" creator="milkrun" xmlns="http://www.topografix.com/GPX/1/1">"#)?;
    write!(to, "<metadata><name>{}</name>", escaped(&problem.name))?;
    if matches!(problem.ground, Ground::Roads(_)) {
        write!(
            to,
            r#"<copyright author="{CREDIT}"><license>https://opendatacommons.org/licenses/odbl/1-0/</license></copyright>"#
        )?;
    }
    writeln!(to, "</metadata>")?;
    for route in &plan.routes {
        writeln!(to, "<rte><name>{}</name>", escaped(&route_title(problem, route)))?;
        let mut number = 0;
        for (index, stop) in route.stops.iter().enumerate().filter(|(_, stop)| !stop.kind.is_pause()) {
            number += usize::from(stop.kind == StopKind::Customer);
            let place = problem.place(stop.site);
            let Some(at) = place.lat_lon() else { continue };
            let name = if stop.kind == StopKind::Customer {
                format!("{number} {}", problem.label(stop.site))
            } else {
                problem.label(stop.site).to_owned()
            };
            let mut notes = vec![problem.moment(stop.start)];
            notes.extend(place.address.as_ref().map(ToString::to_string));
            notes.extend(remarks(problem, plan, route, index));
            notes.extend(problem.customer_at(stop.site).into_iter().flat_map(|customer| customer.notes()));
            let (name, notes) = (escaped(&name), escaped(&notes.join("; ")));
            writeln!(
                to,
                "<rtept {}><name>{name}</name><desc>{notes}</desc><type>{}</type></rtept>",
                position(at),
                stop.kind
            )?;
        }
        writeln!(to, "</rte>")?;
    }
    for route in &plan.routes {
        writeln!(to, "<trk><name>{}</name><trkseg>", escaped(&route_title(problem, route)))?;
        route
            .line(problem)
            .into_iter()
            .filter_map(Point::on_earth)
            .try_for_each(|at| writeln!(to, "<trkpt {}/>", position(at)))?;
        writeln!(to, "</trkseg></trk>")?;
    }
    writeln!(to, "</gpx>")
}
