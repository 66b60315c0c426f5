//! Coordinates that are sound as numbers, and yet hardly where the customer is.

use itertools::Itertools;

use super::cells::parse_number;
use super::columns::{Basis, Content, line_to_add};
use super::table::Table;
use crate::model::{LatLon, Place};

/// No round reaches further than these many metres, as a rule.
const FAR: f64 = 300_000.0;
/// The stops of a round lie within these many degrees.
const WIDEST_DEGREES: f64 = 3.0;

/// A GIS calls longitude X and latitude Y. They are read so if the problem is `on_earth`, or lies around `depot`.
pub(super) fn settle_axes(table: &mut Table, on_earth: bool, depot: Option<LatLon>) {
    let Some((x, y)) = table.index_of("x").zip(table.index_of("y")).filter(|_| !table.fills("lat")) else {
        return;
    };
    let range =
        |index: usize| table.sample(index).0.into_iter().filter_map(parse_number).minmax().into_option();
    let Some(((west, east), (south, north))) = range(x).zip(range(y)) else { return };
    let is_plain = |index: usize| {
        table.headings[index].as_ref().is_some_and(|own| own.basis != Basis::Declared && own.unit.is_empty())
    };
    let is_compact = (east - west).max(north - south) < WIDEST_DEGREES;
    let is_near = |[lon, lat]: [f64; 2]| (lon - west).abs().max((lat - south).abs()) < WIDEST_DEGREES;
    let is_round_depot =
        depot.is_some_and(|at| is_near([at.longitude(), at.latitude()]) && !is_near(at.into()));
    let has_many_decimals = |index: usize| {
        table
            .sample(index)
            .mostly(|cell| cell.rsplit_once(['.', ',']).is_some_and(|(_, rest)| rest.len() > 3))
    };
    let is_precise = has_many_decimals(x) && has_many_decimals(y);
    let may_be_degrees =
        table.sample(x).may_be(Content::Longitudes) && table.sample(y).may_be(Content::Latitudes);
    if !(is_plain(x) && is_plain(y) && is_compact && may_be_degrees) {
        return;
    }
    if is_precise && on_earth || is_round_depot && (is_precise || on_earth) {
        for (index, column) in [(x, "lon"), (y, "lat")] {
            table.headings[index].iter_mut().for_each(|heading| heading.column = column);
        }
    } else if is_precise && south.abs().max(west.abs()) > WIDEST_DEGREES {
        let (x, y) = (table.handle(x), table.handle(y));
        let advice = line_to_add(&[("lon", vec![x.clone()]), ("lat", vec![y.clone()])]);
        table.warn(&format!(
            "\"{x}\" and \"{y}\" were read as kilometres, but look like degrees. If they are, {advice}"
        ));
    }
}

/// Takes out each point at 0,0, which is what a failed geocoder leaves, and warns of swapped ones.
/// `places` are those of the table's rows. A map finds swapped points by itself.
pub(super) fn check_points<'p>(
    table: &Table,
    places: impl Iterator<Item = &'p mut Place>,
    depots: &[LatLon],
    has_map: bool,
) {
    let mut places: Vec<&mut Place> = places.collect();
    let is_set = |at: &LatLon| *at != LatLon::default();
    let points: Vec<LatLon> = places.iter().filter_map(|place| place.lat_lon()).filter(is_set).collect();
    let median = |axis: fn(&LatLon) -> i32| points.iter().map(axis).sorted().nth(points.len() / 2);
    let middle = median(|at| at.lat).zip(median(|at| at.lon)).map(|(lat, lon)| LatLon { lat, lon });
    let anchors: Vec<LatLon> =
        if depots.iter().any(is_set) { depots.to_vec() } else { middle.into_iter().collect() };
    let distance = |at: LatLon| anchors.iter().map(|anchor| anchor.metres_to(at)).reduce(f64::min);
    let (mut zeros, mut swapped) = (Vec::new(), Vec::new());
    for (place, (number, _)) in places.iter_mut().zip(&table.body) {
        let Some(at) = place.lat_lon().filter(|&at| distance(at).is_none_or(|metres| metres > FAR)) else {
            continue;
        };
        if !is_set(&at) {
            place.point = None;
            zeros.push(number);
        } else if !has_map
            && at.lon.abs() <= 900_000_000
            && distance(LatLon { lat: at.lon, lon: at.lat }) < distance(at).map(|metres| metres / 5.0)
        {
            swapped.push(number);
        }
    }
    let rows = |numbers: &[&usize]| {
        format!(
            "row {}{}",
            numbers.iter().take(10).join(", "),
            if numbers.len() > 10 { " and more" } else { "" }
        )
    };
    if !zeros.is_empty() {
        table.warn(&format!("{}: the point 0,0 is in the Atlantic, so it is not used. Give the true lat and lon, or an address", rows(&zeros)));
    }
    if swapped.len() == points.len() && !swapped.is_empty() {
        let titles = table
            .index_of("lat")
            .zip(table.index_of("lon"))
            .map(|(lat, lon)| (table.handle(lat), table.handle(lon)));
        let advice = titles.map_or("swap them back".to_owned(), |(lat, lon)| {
            line_to_add(&[("lat", vec![lon.clone()]), ("lon", vec![lat.clone()])])
        });
        table.warn(&format!("latitude and longitude seem to be swapped, here or for the depot, which is {:.0} km away. If it is here, {advice}", distance(points[0]).unwrap_or(0.0) / 1000.0));
    } else if !swapped.is_empty() {
        table.warn(&format!(
            "{}: latitude and longitude seem to be swapped, which puts it far from the rest. Swap them back",
            rows(&swapped)
        ));
    }
}
