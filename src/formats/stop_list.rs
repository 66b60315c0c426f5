//! A plan as one table with a row for each stop, in CSV or a workbook. `milkrun check` reads it back.

use std::io::{self, Write};

use rust_xlsxwriter::{Format, Workbook, XlsxError};

use super::csv_output::{inert, io_error};
use super::{CREDIT, remarks};
use crate::model::{Duration, Ground, Load, Plan, Point, Problem, Scale, Site, StopKind};

#[derive(Clone, Debug)]
enum Cell {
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

/// The header, and then the rows.
fn table(problem: &Problem, plan: &Plan) -> Vec<Vec<Cell>> {
    let mut extra: Vec<&str> = Vec::new();
    problem
        .customers
        .iter()
        .flat_map(|customer| &customer.extra)
        .for_each(|(column, _)| extra.extend((!extra.contains(&&**column)).then_some(&**column)));
    let is_flat = problem.places().any(|place| matches!(place.point, Some(Point::Plane(_))));
    let own = [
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
    let mut header: Vec<String> =
        own.into_iter().chain(if is_flat { ["x", "y"] } else { ["lat", "lon"] }).map(str::to_owned).collect();
    for measure in &problem.measures {
        header.extend(
            ["demand", "pickup", "load"]
                .map(|column| format!("{column}_{measure}").trim_end_matches('_').to_owned()),
        );
    }
    header.push("remark".to_owned());
    let clashes: Vec<bool> =
        extra.iter().map(|column| header.iter().any(|own| own.eq_ignore_ascii_case(column))).collect();
    header.extend(
        extra.iter().zip(clashes).map(|(column, clashes)| {
            if clashes { format!("customer {column} ") } else { (*column).to_owned() }
        }),
    );

    let blank = || Cell::from("");
    let time = |time: Duration| match problem.scale {
        Scale::Clock => Cell::Clock(time.0 % Duration::DAY.0),
        scale => Cell::Number(scale.units(time.0 % scale.day().0)),
    };
    // The cells from `id` on. `site` is `None` for a pause, which is at no place of its own.
    let details = |site: Option<Site>,
                   times: [Cell; 4],
                   point: Option<Point>,
                   load: &[Load],
                   goods: Option<[&[Load]; 2]>,
                   remark: &str| {
        let customer = site.and_then(|site| problem.customer_at(site));
        let address = site
            .and_then(|site| problem.place(site).address.as_ref())
            .map_or_else(blank, |address| Cell::Text(address.to_string()));
        let mut cells = vec![
            site.map_or("", |site| problem.id(site)).into(),
            site.map_or("", |site| problem.label(site)).into(),
            address,
        ];
        cells.extend(times);
        cells.extend(point.map_or([blank(), blank()], |point| {
            (if is_flat { point.xy() } else { [point.xy()[1], point.xy()[0]] }).map(Cell::Number)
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
        cells.push(remark.into());
        let own = |column: &&str| {
            customer
                .and_then(|c| c.extra.iter().find(|(name, _)| name == column))
                .map_or_else(blank, |(_, value)| value.as_str().into())
        };
        cells.extend(extra.iter().map(own));
        cells
    };
    let mut rows = vec![header.into_iter().map(Cell::Text).collect()];
    for (route, number) in plan.routes.iter().zip(1..) {
        for (sequence, (day, stop)) in route.stops_by_day().enumerate() {
            let window =
                stop.window(problem).map_or_else(blank, |window| Cell::Text(problem.scale.period(window)));
            let site = Some(stop.site).filter(|&site| {
                !stop.kind.is_pause()
                    && (stop.kind == StopKind::Customer || problem.customer_at(site).is_none())
            });
            // The map's credit goes with each route, since a driver may be given only one.
            let remark = if sequence == 0 && matches!(problem.ground, Ground::Roads(_)) {
                format!("Roads {CREDIT}")
            } else {
                remarks(problem, plan, route, sequence).join("; ")
            };
            let vehicle = problem.vehicles[route.vehicle].id.as_str();
            let lead = [
                Cell::Number(number.into()),
                vehicle.into(),
                Cell::Number(day.number().into()),
                Cell::Number(sequence as f64),
                Cell::Text(stop.kind.to_string()),
            ];
            let times = [time(stop.arrival), time(stop.start), time(stop.departure), window];
            rows.push(
                lead.into_iter()
                    .chain(details(
                        site,
                        times,
                        route.point_of(problem, sequence),
                        &stop.load,
                        stop.goods(problem),
                        &remark,
                    ))
                    .collect(),
            );
        }
    }
    for unserved in &plan.unserved {
        let (site, remark) =
            (problem.site_of(unserved.customer), format!("{}: {}", unserved.reason, unserved.message));
        let ordered = &problem.customers[unserved.customer];
        let lead = [blank(), blank(), blank(), blank(), "unserved".into()];
        rows.push(
            lead.into_iter()
                .chain(details(
                    Some(site),
                    std::array::from_fn(|_| blank()),
                    problem.place(site).point,
                    &[],
                    Some([&ordered.demand, &ordered.pickup]),
                    &remark,
                ))
                .collect(),
        );
    }
    rows
}

pub(super) fn write_csv(problem: &Problem, plan: &Plan, to: &mut dyn Write) -> io::Result<()> {
    let mut csv = csv::Writer::from_writer(to);
    for row in table(problem, plan) {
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

pub(super) fn write_workbook(problem: &Problem, plan: &Plan, to: &mut dyn Write) -> io::Result<()> {
    to.write_all(&workbook(table(problem, plan)).map_err(io::Error::other)?)
}

fn workbook(rows: Vec<Vec<Cell>>) -> Result<Vec<u8>, XlsxError> {
    const LONGEST_TEXT: usize = 32_000;
    let (mut workbook, bold, clock) =
        (Workbook::new(), Format::new().set_bold(), Format::new().set_num_format("hh:mm"));
    let sheet = workbook
        .add_worksheet()
        .set_name("stops")?
        .set_freeze_panes(1, 0)?
        .set_row_format(0, &bold)?
        .set_landscape()
        .set_print_fit_to_pages(1, 0);
    for (cells, row) in rows.into_iter().zip(0..) {
        for (cell, column) in cells.into_iter().zip(0..) {
            match cell {
                Cell::Text(text) if text.is_empty() => continue,
                Cell::Text(text) => {
                    sheet.write_string(row, column, text.chars().take(LONGEST_TEXT).collect::<String>())?
                }
                Cell::Number(number) => sheet.write_number(row, column, number)?,
                Cell::Clock(seconds) => {
                    sheet.write_number_with_format(row, column, seconds as f64 / 86_400.0, &clock)?
                }
            };
        }
    }
    sheet.autofit();
    workbook.save_to_buffer()
}
