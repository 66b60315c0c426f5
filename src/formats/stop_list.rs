//! A plan as one table with a row for each stop. `milkrun check` reads it back.

use std::io::{self, Write};

use itertools::Itertools;

use super::CREDIT;
use super::csv_output::{inert, io_error};
use super::excerpt::Excerpt;
use super::naming::own_titles;
use super::remarks::{all_windows, door, remarks};
use crate::model::{Duration, Load, Point, Problem, Route, Scale, Site, StopKind, Vehicle};

const OWN_TITLES: [&str; 12] = [
    "route",
    "vehicle",
    "day",
    "sequence",
    "kind",
    "id",
    "name",
    "address",
    "arrival",
    "start",
    "departure",
    "window",
];

#[derive(Clone, Debug)]
pub(super) enum Cell {
    Text(String),
    Number(f64),
    /// Seconds from midnight.
    Clock(i64),
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl Cell {
    pub fn time(problem: &Problem, time: Duration) -> Self {
        match problem.scale {
            Scale::Clock => Self::Clock(time.0 % Duration::DAY.0),
            Scale::Endless { .. } => Self::Number((time.0 + problem.epoch) as f64),
            scale => Self::Number(scale.units(time.0 % scale.day().0)),
        }
    }

    /// What a row has in one of the planner's own columns.
    pub fn own(extra: &[(String, String)], column: &str) -> Self {
        extra.iter().find(|(name, _)| name == column).map_or("", |(_, value)| value).into()
    }
}

fn blank() -> Cell {
    "".into()
}

/// The planner's own columns, of the customers and of the vehicles that are shown.
struct Columns<'a> {
    problem: &'a Problem,
    is_flat: bool,
    of_customers: Vec<&'a str>,
    of_vehicles: Vec<&'a str>,
}

/// What a row says after its times.
#[derive(Default)]
struct Details<'a> {
    /// `None` for a pause, which is at no place of its own.
    site: Option<Site>,
    point: Option<Point>,
    load: &'a [Load],
    goods: Option<[&'a [Load]; 2]>,
    remark: String,
    door: String,
    vehicle: Option<&'a Vehicle>,
}

impl<'a> Columns<'a> {
    fn of(excerpt @ Excerpt { problem, .. }: Excerpt<'a>) -> Self {
        let visited =
            excerpt.routes().flat_map(|route| &route.stops).filter_map(|stop| stop.customer(problem));
        let customers =
            if excerpt.is_whole() { problem.customers.iter().collect_vec() } else { visited.collect() };
        let vehicles = excerpt.routes().map(|route| &problem.vehicles[route.vehicle]);
        Self {
            problem,
            is_flat: problem.places().any(|place| matches!(place.point, Some(Point::Plane(_)))),
            of_customers: customers
                .into_iter()
                .flat_map(|row| &row.extra)
                .map(|(column, _)| &**column)
                .unique()
                .collect(),
            of_vehicles: vehicles.flat_map(|row| &row.extra).map(|(column, _)| &**column).unique().collect(),
        }
    }

    /// A title that is taken says whose column it is.
    fn header(&self) -> Vec<Cell> {
        let mut header = OWN_TITLES
            .into_iter()
            .chain(if self.is_flat { ["x", "y"] } else { ["lat", "lon"] })
            .map(str::to_owned)
            .collect_vec();
        for measure in &self.problem.measures {
            header.extend(
                ["demand", "pickup", "load"]
                    .map(|column| format!("{column}_{measure}").trim_end_matches('_').to_owned()),
            );
        }
        header.push("remark".to_owned());
        for (owner, columns) in [
            ("customer", &self.of_customers[..]),
            ("milkrun", &["windows", "door"]),
            ("vehicle", &self.of_vehicles),
        ] {
            let is_taken = |title: &str| header.iter().any(|own| own.trim_end().eq_ignore_ascii_case(title));
            let titles = own_titles(columns, is_taken, |title| format!("{owner} {title}"));
            // Scripts find a renamed column by a title that ends in a space.
            let spaced = |(title, &own): (String, &&str)| if title == own { title } else { title + " " };
            header.extend(titles.into_iter().zip(columns).map(spaced));
        }
        header.into_iter().map(Cell::Text).collect()
    }

    fn row(
        &self,
        lead: [Cell; 5],
        times: [Cell; 4],
        Details { site, point, load, goods, remark, door, vehicle }: Details,
    ) -> Vec<Cell> {
        let (problem, mut cells) = (self.problem, lead.to_vec());
        let customer = site.and_then(|site| problem.customer_at(site));
        let address = site
            .and_then(|site| problem.place(site).address.as_ref())
            .map_or_else(blank, |address| Cell::Text(address.to_string()));
        cells.extend([
            site.map_or("", |site| problem.id(site)).into(),
            site.map_or("", |site| problem.label(site)).into(),
            address,
        ]);
        cells.extend(times);
        cells.extend(point.map_or([blank(), blank()], |point| {
            (if self.is_flat { point.xy() } else { [point.xy()[1], point.xy()[0]] }).map(Cell::Number)
        }));
        for measure in 0..problem.measures.len() {
            let amounts = [
                goods.map(|[demand, _]| demand[measure]),
                goods.map(|[_, pickup]| pickup[measure]),
                load.get(measure).copied(),
            ];
            cells.extend(
                amounts.map(|amount| amount.map_or_else(blank, |amount| Cell::Number(amount.into()))),
            );
        }
        cells.push(Cell::Text(remark));
        cells.extend(
            self.of_customers.iter().map(|column| Cell::own(customer.map_or(&[], |own| &own.extra), column)),
        );
        cells.push(
            customer.map_or_else(blank, |customer| Cell::Text(all_windows(problem, customer).join("; "))),
        );
        cells.push(Cell::Text(door));
        cells.extend(
            self.of_vehicles.iter().map(|column| Cell::own(vehicle.map_or(&[], |own| &own.extra), column)),
        );
        cells
    }
}

/// The header, and then the rows.
pub(super) fn table(excerpt @ Excerpt { problem, plan, .. }: Excerpt) -> Vec<Vec<Cell>> {
    let columns = Columns::of(excerpt);
    let mut rows = vec![columns.header()];
    let is_shown = |(route, _): &(&Route, u32)| excerpt.vehicle.is_none_or(|only| only == route.vehicle);
    for (route, number) in plan.routes.iter().zip(1..).filter(is_shown) {
        let vehicle = &problem.vehicles[route.vehicle];
        for (sequence, (day, stop)) in route.stops_by_day().enumerate() {
            let window =
                stop.window(problem).map_or_else(blank, |window| Cell::Text(problem.scale.period(window)));
            let site = Some(stop.site).filter(|&site| {
                !stop.kind.is_pause()
                    && (stop.kind == StopKind::Customer || problem.customer_at(site).is_none())
            });
            // The map's credit goes with each route, since a driver may be given only one.
            let credit = (sequence == 0 && problem.map().is_some()).then(|| format!("Roads {CREDIT}"));
            let remark = remarks(problem, plan, route, sequence).into_iter().chain(credit).join("; ");
            let [number, day, order] =
                [number.into(), day.number().into(), sequence as f64].map(Cell::Number);
            let lead = [number, vehicle.id.as_str().into(), day, order, Cell::Text(stop.kind.to_string())];
            let [arrival, start, departure] =
                [stop.arrival, stop.start, stop.departure].map(|time| Cell::time(problem, time));
            let (point, goods) = (route.point_of(problem, sequence), stop.goods(problem));
            let details = Details {
                site,
                point,
                load: &stop.load,
                goods,
                remark,
                door: door(problem, stop).join("; "),
                vehicle: Some(vehicle),
            };
            rows.push(columns.row(lead, [arrival, start, departure, window], details));
        }
    }
    for unserved in excerpt.unserved() {
        let ordered = &problem.customers[unserved.customer];
        let details = Details {
            site: Some(problem.site_of(unserved.customer)),
            point: ordered.place.point,
            goods: Some([&ordered.demand, &ordered.pickup]),
            remark: format!("{}: {}", unserved.reason, unserved.message),
            ..Details::default()
        };
        rows.push(columns.row(
            [blank(), blank(), blank(), blank(), "unserved".into()],
            std::array::from_fn(|_| blank()),
            details,
        ));
    }
    rows
}

/// In the planner's own words: the map's credit does not count.
pub(super) fn has_accents(excerpt: Excerpt) -> bool {
    let is_accented = |text: &str| text.chars().any(|c| !c.is_ascii() && c != '©');
    table(excerpt).iter().flatten().any(|cell| matches!(cell, Cell::Text(text) if is_accented(text)))
}

pub(super) fn write(excerpt: Excerpt, to: &mut dyn Write) -> io::Result<()> {
    let mut csv = csv::Writer::from_writer(to);
    for row in table(excerpt) {
        csv.write_record(row.into_iter().map(|cell| match cell {
            Cell::Text(text) => inert(&text),
            Cell::Number(number) => number.to_string(),
            Cell::Clock(seconds) => {
                format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
            }
        }))
        .map_err(io_error)?;
    }
    csv.flush()
}
