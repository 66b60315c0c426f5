//! The Helsinki round that is built into the binary.

use std::path::Path;

use super::tables::{Sheets, read_csv, read_tables};
use super::{Document, StandIns, settings::Settings};
use crate::model::Error;

/// What stands for the built-in map in a saved plan.
pub(crate) const MAP_NAME: &str = "built-in:helsinki";
pub(crate) const MAP: &[u8] = include_bytes!("../../maps/helsinki.osm.pbf");

const CUSTOMERS: &str = include_str!("../../fixtures/helsinki/customers.csv");
const VEHICLES: &str = include_str!("../../fixtures/helsinki/vehicles.csv");
const DEPOTS: &str = include_str!("../../fixtures/helsinki/depots.csv");
const SETTINGS: &str = include_str!("../../fixtures/helsinki/milkrun.toml");

pub(crate) fn read(stand_ins: &StandIns) -> Result<Document, Error> {
    let sheet = |name: &str, text| read_csv(Path::new(name), text);
    let sheets = Sheets {
        customers: sheet("customers.csv", CUSTOMERS)?,
        vehicles: Some(sheet("vehicles.csv", VEHICLES)?),
        depots: Some(sheet("depots.csv", DEPOTS)?),
    };
    let mut faults = Vec::new();
    let settings = Settings {
        map: Some(MAP_NAME.into()),
        ..Settings::parse(Path::new("milkrun.toml"), SETTINGS, &mut faults)
    };
    read_tables("demo", &sheets, settings, stand_ins, faults)
}

/// The names and contents of the files in an editable copy.
pub(crate) fn files() -> [(&'static str, Vec<u8>); 6] {
    [
        ("customers.csv", CUSTOMERS.into()),
        ("vehicles.csv", VEHICLES.into()),
        ("depots.csv", DEPOTS.into()),
        ("milkrun.toml", SETTINGS.replace("../../maps/", "").into()),
        ("helsinki.osm.pbf", MAP.into()),
        ("helsinki.md", include_str!("../../maps/README.md").into()),
    ]
}
