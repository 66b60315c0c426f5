//! A place in a row: coordinates, an address, or both.

use super::parse_number;
use super::row::Row;
use super::table::Table;
use crate::model::{Address, Fault, LatLon, Place, Point, limits};

/// Any one of these can give a place.
pub(super) const PLACE_COLUMNS: [&str; 7] = ["lat", "lon", "x", "y", "address", "street", "postcode"];

/// `60.17`, `60,17`, `60.17° N` or `24.94 W`.
fn degrees(text: &str, most: f64, halves: [char; 2]) -> Result<f64, String> {
    let text = text.trim().to_uppercase();
    let sign = if text.ends_with(halves[1]) { -1.0 } else { 1.0 };
    let value = parse_number(text.trim_end_matches(halves).trim_end().trim_end_matches('°'))
        .map(|value| sign * value);
    value.filter(|value| value.abs() <= most).ok_or(format!(
        "Write decimal degrees from -{most} to {most}, and check that lat and lon are not swapped"
    ))
}

/// `lat,lon`, or else an address.
pub(crate) fn parse_place(text: &str) -> Place {
    let coordinates = text
        .split_once(',')
        .and_then(|(lat, lon)| degrees(lat, 90.0, ['N', 'S']).ok().zip(degrees(lon, 180.0, ['E', 'W']).ok()));
    match coordinates {
        Some((lat, lon)) => Place::at(Point::Earth(LatLon::from_degrees(lat, lon))),
        None => Place {
            address: Some(Address { street: text.trim().to_owned(), ..Address::default() }),
            ..Place::default()
        },
    }
}

pub(super) fn require_place_columns(table: &Table) {
    if !PLACE_COLUMNS.iter().any(|column| table.has(column)) {
        table.fault(Fault::new("no column gives a place", "Add lat and lon, or address, or x and y"), "");
    }
}

pub(super) fn read_place(row: &Row) -> Place {
    for (given, lacking) in [("lat", "lon"), ("lon", "lat"), ("x", "y"), ("y", "x")] {
        if row.text(given).is_some() && row.text(lacking).is_none() {
            row.complain(lacking, format!("there is a {given} but no {lacking}"), "Give both or neither");
        }
    }
    let lat = row.read("lat", |text| degrees(text, 90.0, ['N', 'S']));
    let on_earth = lat.zip(row.read("lon", |text| degrees(text, 180.0, ['E', 'W'])));
    let [x, y] = ["x", "y"].map(|axis| row.number(axis, -limits::COORDINATE..=limits::COORDINATE));
    let point = on_earth
        .map(|(lat, lon)| Point::Earth(LatLon::from_degrees(lat, lon)))
        .or(x.zip(y).map(|(x, y)| Point::Plane([x, y])));
    let text = |column| row.text(column).unwrap_or_default().to_owned();
    let lines = [row.text("address").or(row.text("street")), row.text("address_2")];
    let typed = lines.into_iter().flatten().collect::<Vec<_>>().join(", ");
    let is_given = !typed.is_empty() || (point.is_none() && row.text("postcode").is_some());
    match is_given.then(|| parse_place(&typed)) {
        Some(Place { address: Some(address), .. }) => {
            let address =
                Address { number: text("number"), postcode: text("postcode"), town: text("town"), ..address };
            Place { point, address: Some(address), ..Place::default() }
        }
        other => Place { point: point.or(other.and_then(|place| place.point)), ..Place::default() },
    }
}
