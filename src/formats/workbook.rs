//! A plan as a workbook: all its stops, a summary, and a sheet for each vehicle.

use std::io::{self, Write};

use itertools::Itertools;
use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};

use super::changes::{changes_in_brief, state_of_the_day};
use super::excerpt::Excerpt;
use super::naming::safe_names;
use super::stop_list::{Cell, table};
use crate::model::{Route, Scale};

/// Those of the first sheets, one that Excel keeps for itself, and those by which a problem is recognised.
const TAKEN: [&str; 9] =
    ["stops", "summary", "history", "customer", "customers", "vehicle", "vehicles", "depot", "depots"];
const LONGEST_NAME: usize = 31;
const LONGEST_TEXT: usize = 32_000;
const WIDEST_COLUMN_PIXELS: u32 = 420;

pub(super) fn write(excerpt: Excerpt, to: &mut dyn Write) -> io::Result<()> {
    to.write_all(&workbook(excerpt).map_err(io::Error::other)?)
}

/// The stops come first, since that is the sheet that programs read.
fn workbook(excerpt: Excerpt) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    fill(workbook.add_worksheet().set_name("stops")?, table(excerpt), Vec::new())?;
    if excerpt.is_whole() {
        fill(workbook.add_worksheet().set_name("summary")?, routes(excerpt), totals(excerpt))?;
        let vehicles = excerpt.routes().map(|route| route.vehicle).sorted().dedup().collect_vec();
        let names =
            safe_names(vehicles.iter().map(|&id| &*excerpt.problem.vehicles[id].id), &TAKEN, LONGEST_NAME);
        for (vehicle, name) in vehicles.into_iter().zip(names) {
            fill(
                workbook.add_worksheet().set_name(name)?,
                table(Excerpt { vehicle: Some(vehicle), ..excerpt }),
                Vec::new(),
            )?;
        }
    }
    workbook.save_to_buffer()
}

fn routes(Excerpt { problem, plan, .. }: Excerpt) -> Vec<Vec<Cell>> {
    let (scale, own) = (problem.scale, problem.vehicles.iter().flat_map(|vehicle| &vehicle.extra));
    let own = own.map(|(column, _)| &**column).unique().collect_vec();
    let (distance, work, [per_length, per_time]) =
        if scale.is_real() { ("km", "hours", [1000.0, 3600.0]) } else { ("distance", "work", [1.0; 2]) };
    let titles = ["vehicle", "day", "stops", "leaves", "back", distance, work, "full %", "cost"];
    let rounded = |value: f64| Cell::Number((value * 100.0).round() / 100.0);
    let row = |route: &Route| {
        let vehicle = &problem.vehicles[route.vehicle];
        let cells = [
            vehicle.id.as_str().into(),
            Cell::Number(route.day.number().into()),
            Cell::Number(route.visits() as f64),
            Cell::time(problem, route.leaves()),
            Cell::time(problem, route.returns()),
            rounded(scale.units(route.distance.0) / per_length),
            rounded(scale.units(route.work().0) / per_time),
            route.fill(problem).map_or("".into(), |fill| Cell::Number((100.0 * fill).round())),
            rounded(route.cost.into()),
        ];
        cells.into_iter().chain(own.iter().map(|column| Cell::own(&vehicle.extra, column))).collect()
    };
    let header = titles.into_iter().chain(own.iter().copied()).map(Cell::from).collect();
    std::iter::once(header).chain(plan.routes.iter().map(row)).collect()
}

fn totals(Excerpt { problem, plan, .. }: Excerpt) -> Vec<Vec<Cell>> {
    let ([_, served], per_length) =
        (plan.served(problem), if matches!(problem.scale, Scale::Benchmark { .. }) { 1.0 } else { 1000.0 });
    let figures = [
        ("served", served as f64),
        ("unserved", plan.unserved.len() as f64),
        ("broken rules", plan.violations.len() as f64),
        ("vehicles", plan.vehicles() as f64),
        ("distance", (problem.scale.units(plan.distance().0) / per_length * 100.0).round() / 100.0),
        ("cost", (f64::from(plan.cost()) * 100.0).round() / 100.0),
    ];
    let figures = figures.into_iter().map(|(name, value)| vec![name.into(), Cell::Number(value)]);
    let broken = plan.violations.iter().map(|violation| violation.message.clone());
    let lines =
        state_of_the_day(problem, plan).into_iter().chain(changes_in_brief(problem, plan)).chain(broken);
    figures.chain(lines.map(|line| vec![Cell::Text(line)])).collect()
}

/// A table that can be filtered, and under it some rows that are no part of it.
fn fill(sheet: &mut Worksheet, rows: Vec<Vec<Cell>>, below: Vec<Vec<Cell>>) -> Result<(), XlsxError> {
    let (bold, clock) = (Format::new().set_bold(), Format::new().set_num_format("hh:mm"));
    let (last_row, last_column) = (rows.len() as u32 - 1, rows[0].len() as u16 - 1);
    sheet
        .set_freeze_panes(1, 0)?
        .set_row_format(0, &bold)?
        .set_landscape()
        .set_print_fit_to_pages(1, 0)
        .set_repeat_rows(0, 0)?;
    sheet.autofilter(0, 0, last_row, last_column)?;
    for (first, rows) in [(0, rows), (last_row + 2, below)] {
        for (cells, row) in rows.into_iter().zip(first..) {
            for (cell, column) in cells.into_iter().zip(0..) {
                match cell {
                    Cell::Text(text) if text.is_empty() => continue,
                    Cell::Text(text) => sheet.write_string(
                        row,
                        column,
                        text.chars().take(LONGEST_TEXT).collect::<String>(),
                    )?,
                    Cell::Number(number) => sheet.write_number(row, column, number)?,
                    Cell::Clock(seconds) => {
                        sheet.write_number_with_format(row, column, seconds as f64 / 86_400.0, &clock)?
                    }
                };
            }
        }
        if first == 0 {
            sheet.set_autofit_max_width(WIDEST_COLUMN_PIXELS).autofit();
        }
    }
    Ok(())
}
