//! A place in a row: coordinates, an address, or both.

use itertools::Itertools;

use super::cells::{parse_degrees, parse_point};
use super::columns::{Content, line_to_add};
use super::row::Row;
use super::table::Table;
use crate::model::{Address, Fault, LatLon, Place, Point, limits};

/// Any one of these can give a place.
const PLACE_COLUMNS: [&str; 8] = ["lat", "lon", "x", "y", "coordinates", "address", "street", "postcode"];

/// Coordinates in any form, or else an address.
pub(crate) fn parse_place(text: &str) -> Place {
    place_near(text, None)
}

/// `near` is where a short plus code is counted from.
fn place_near(text: &str, near: Option<LatLon>) -> Place {
    let as_two_cells = || {
        let (lat, lon) = text.split_once(',')?;
        Some(LatLon::from_degrees(parse_degrees(lat, true).ok()?, parse_degrees(lon, false).ok()?))
    };
    match parse_point(text).and_then(|pasted| pasted.locate(false, near).ok()).or_else(as_two_cells) {
        Some(at) => Place::at(Point::Earth(at)),
        None => Place {
            address: Some(Address { street: text.trim().to_owned(), ..Address::default() }),
            ..Place::default()
        },
    }
}

pub(super) fn has_place_columns(table: &Table) -> bool {
    PLACE_COLUMNS.iter().any(|column| table.has(column))
}

pub(super) fn require_place_columns(table: &Table) {
    if has_place_columns(table) {
        return;
    }
    let holding = |content| {
        table
            .unexplained()
            .filter(|&index| table.sample(index).is_surely(content))
            .map(|index| table.handle(index))
            .collect::<Vec<_>>()
    };
    let longest = table
        .unexplained()
        .filter(|&index| table.sample(index).may_be(Content::Text))
        .max_by_key(|&index| table.sample(index).0[0].len());
    let advice = match (&holding(Content::Longitudes)[..], longest) {
        ([lat, lon], _) => format!(
            ". If those are \"{lat}\" and \"{lon}\", {}",
            line_to_add(&[("lat", vec![lat.clone()]), ("lon", vec![lon.clone()])])
        ),
        (_, Some(index)) => format!(
            ". If the address is \"{}\", {}",
            table.handle(index),
            line_to_add(&[("address", vec![table.handle(index)])])
        ),
        _ => ". To name your own columns, give --column lat=TITLE --column lon=TITLE".to_owned(),
    };
    table.fault(
        Fault::new("no column gives a place", format!("Add lat and lon, or address, or x and y{advice}")),
        "",
    );
}

pub(super) fn read_place(row: &Row) -> Place {
    for (given, lacking) in [("lat", "lon"), ("lon", "lat"), ("x", "y"), ("y", "x")] {
        if row.text(given).is_some() && row.text(lacking).is_none() {
            row.complain(lacking, format!("there is a {given} but no {lacking}"), "Give both or neither");
        }
    }
    let lat = row.read("lat", |text| parse_degrees(text, true));
    let on_earth = lat
        .zip(row.read("lon", |text| parse_degrees(text, false)))
        .map(|(lat, lon)| LatLon::from_degrees(lat, lon));
    let [x, y] = ["x", "y"].map(|axis| row.number(axis, -limits::COORDINATE..=limits::COORDINATE));
    let point = on_earth
        .or_else(|| read_pasted(row))
        .map(Point::Earth)
        .or(x.zip(y).map(|(x, y)| Point::Plane([x, y])));
    let (text, typed) = (|column| row.text(column).unwrap_or_default().to_owned(), address_lines(row));
    // A town alone is too wide to find a place by, but beside coordinates it still belongs on the driver's sheet.
    let is_given = !typed.is_empty()
        || row.text("postcode").is_some()
        || (point.is_some() && row.text("town").is_some());
    match is_given.then(|| place_near(&typed, row.table.near)) {
        Some(Place { address: Some(address), .. }) => {
            let address =
                Address { number: text("number"), postcode: text("postcode"), town: text("town"), ..address };
            Place { point, address: Some(address), ..Place::default() }
        }
        other => Place { point: point.or(other.and_then(|place| place.point)), ..Place::default() },
    }
}

fn read_pasted(row: &Row) -> Option<LatLon> {
    let title = &row.table.titles[row.table.index_of("coordinates")?];
    let is_lon_first = title.comes_before("longitude", "latitude") || title.comes_before("x", "y");
    row.read("coordinates", |text| {
        let remedy = if text.contains("://") {
            "The link has no coordinates in it: open it, and copy those"
        } else {
            "Write a latitude and a longitude, such as 50.775, 6.0825"
        };
        parse_point(text).ok_or(remedy)?.locate(is_lon_first, row.table.near)
    })
}

/// The cells of the address in one line, with none said twice.
fn address_lines(row: &Row) -> String {
    let cells = || ["address", "street", "address_2"].into_iter().flat_map(|column| row.texts(column));
    let is_within_another = |cell: &&str| {
        cells().any(|other| other.len() > cell.len() && cell.len() > 4 && other.contains(*cell))
    };
    let is_number = |cell: &str| cell.starts_with(|c: char| c.is_ascii_digit()) && cell.len() <= 4;
    let mut line = String::new();
    for cell in cells().filter(|cell| !is_within_another(cell)).unique() {
        // A house number from a column of its own stays beside its street.
        let is_beside = is_number(&line) || is_number(cell) && !line.contains(|c: char| c.is_ascii_digit());
        line += if line.is_empty() {
            ""
        } else if is_beside {
            " "
        } else {
            ", "
        };
        line += cell;
    }
    line
}
