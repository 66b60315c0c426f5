//! `known-places.csv`: where the planner has said that an address is.

use std::path::Path;

use super::columns::{Declared, Layout};
use super::files::read_sheet;
use super::places::read_place;
use super::table::{Findings, Table};
use crate::model::{Address, Error, Fault, LatLon};

pub(crate) const KNOWN_PLACES: &str = "known-places.csv";

/// Empty if the folder has no such file.
pub(crate) fn read_known_places(
    folder: &Path,
    warnings: &mut Vec<String>,
) -> Result<Vec<(Address, LatLon)>, Error> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let Some(path) = entries
        .map(|entry| entry.path())
        .find(|path| path.file_name().is_some_and(|name| name.eq_ignore_ascii_case(KNOWN_PLACES)))
    else {
        return Ok(Vec::new());
    };
    let (sheet, findings) = (read_sheet(&path, warnings)?, Findings::default());
    if sheet.rows.is_empty() {
        return Ok(Vec::new());
    }
    let table = Table::new(&sheet, Layout::Depots, &Declared::default(), &findings)?;
    let mut known = Vec::new();
    for row in table.rows() {
        let faults = findings.faults.borrow().len();
        let place = read_place(&row);
        match place.lat_lon().zip(place.address) {
            Some((at, address)) => known.push((address, at)),
            None if findings.faults.borrow().len() > faults => {}
            None => table.fault(
                Fault::new("this does not say both which address and where", "Give it address, lat and lon"),
                &format!("row {}", row.number),
            ),
        }
    }
    findings.conclude(known, warnings)
}
