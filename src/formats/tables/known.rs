//! `known-places.csv`: where the planner has said that an address is.

use std::path::{Path, PathBuf};

use super::columns::{Declared, Layout};
use super::csv::{delimiter, read_csv};
use super::files::read_sheet;
use super::places::read_place;
use super::table::{Findings, Table};
use crate::formats::save;
use crate::formats::text::read_text;
use crate::model::{Address, Error, Fault, LatLon, limits};

pub(crate) const KNOWN_PLACES: &str = "known-places.csv";

fn file_in(folder: &Path) -> Option<PathBuf> {
    let mut files = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    files.find(|path| path.file_name().is_some_and(|name| name.eq_ignore_ascii_case(KNOWN_PLACES)))
}

/// Adds a last row, which beats any earlier one, under whatever columns the file has.
pub(crate) fn add_known_place(folder: &Path, address: &Address, at: LatLon) -> Result<(), Error> {
    let path = file_in(folder).unwrap_or_else(|| folder.join(KNOWN_PLACES));
    let text = path.exists().then(|| read_text(&path, limits::TABLE_BYTES, &mut Vec::new())).transpose()?;
    let text = text.filter(|text| !text.trim().is_empty()).unwrap_or_else(|| "address,lat,lon".to_owned());
    let (sheet, findings) = (read_csv(&path, &text)?, Findings::default());
    let table = Table::new(&sheet, Layout::Depots, &Declared::default(), &findings)?;
    let mut row = vec![String::new(); table.header.len()];
    let [lat, lon] = [at.latitude(), at.longitude()].map(|degrees| format!("{degrees:.7}"));
    let mut fill = |columns: &[&str], cell: String| {
        columns.iter().find_map(|column| table.index_of(column)).map(|index| row[index] = cell)
    };
    let has_point = fill(&["lat"], lat.clone()).and(fill(&["lon"], lon.clone()));
    let has_point = has_point.or_else(|| fill(&["coordinates"], format!("{lat}, {lon}")));
    has_point.and(fill(&["address", "street"], address.to_string())).ok_or_else(|| {
        Fault::new("there is no room for an address and its place", "Give it address, lat and lon")
            .in_file(&path)
    })?;
    save(&path, |to| {
        writeln!(to, "{}", text.trim_end_matches('\n'))?;
        let mut writer = ::csv::WriterBuilder::new().delimiter(delimiter(&text)).from_writer(to);
        writer.write_record(&row)?;
        writer.flush()
    })
}

/// Empty if the folder has no such file.
pub(crate) fn read_known_places(
    folder: &Path,
    warnings: &mut Vec<String>,
) -> Result<Vec<(Address, LatLon)>, Error> {
    let Some(path) = file_in(folder) else { return Ok(Vec::new()) };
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_place_is_added_to_a_file_of_any_shape_and_read_back() {
        let address =
            Address { street: "Mill \"Lane\"; 4".to_owned(), town: "Ely".to_owned(), ..Address::default() };
        let at = LatLon::from_degrees(52.1234567, -0.25);
        for before in [
            None,
            Some(""),
            Some("Lon;Note;Lat;Address\n6,1;old;50,7;Markt 1"),
            Some("address\tcoordinates\r\nMarkt 1\t50.7753, 6.0839\r\n"),
        ] {
            let folder = tempfile::tempdir().unwrap();
            before.inspect(|text| std::fs::write(folder.path().join("Known-Places.csv"), text).unwrap());
            add_known_place(folder.path(), &address, at).unwrap();
            let known = read_known_places(folder.path(), &mut Vec::new()).unwrap();
            assert_eq!(known.len(), 1 + usize::from(before.is_some_and(|text| text.contains("Markt"))));
            assert_eq!(known.last().map(|(own, at)| (own.to_string(), *at)), Some((address.to_string(), at)));
        }
    }
}
