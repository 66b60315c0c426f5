//! The columns of each table, from `columns.toml`, and the titles that name one outright.

use std::sync::LazyLock;

use serde::Deserialize;

use super::content::Content;
use crate::formats::tables::vocabulary::{VOCABULARY, words};

/// Columns that come once for each load measure, as in `demand_kg`.
const MEASURED: [&str; 3] = ["demand", "pickup", "capacity"];
const TIMED: &[&str] =
    &["service", "setup_time", "max_late", "max_ride", "max_work", "max_overtime", "reload", "rest"];
/// Endings that make `demand_notes` a column of the planner's own, not a measure.
const NOT_MEASURES: &str = "note notes comment comments date time address type instructions day unit";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Source {
    places: Vec<Column>,
    customers: Vec<Column>,
    vehicles: Vec<Column>,
    depots: Vec<Column>,
    plain: Plain,
    #[serde(skip)]
    routes: Vec<Column>,
    #[serde(skip)]
    reports: Vec<Column>,
}

#[derive(Deserialize)]
struct Plain {
    vehicles: Vec<String>,
    routes: Vec<String>,
    reports: Vec<String>,
}

static COLUMNS: LazyLock<Source> = LazyLock::new(|| {
    let mut source: Source =
        toml::from_str(include_str!("columns.toml")).expect("the built-in columns are well-formed");
    let column = |names: &String| Column { names: names.clone(), ..Column::default() };
    source.vehicles.extend(source.plain.vehicles.iter().map(column));
    source.routes.extend(source.plain.routes.iter().map(column));
    source.reports.extend(source.plain.reports.iter().map(column));
    source
});

/// `columns.toml` explains the fields.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Column {
    names: String,
    pub holds: Content,
    pub guesses: Vec<String>,
    pub beside: String,
    pub prefers: String,
    pub by_cells: bool,
    pub hint: Option<(String, String)>,
}

impl Column {
    pub fn name(&self) -> &str {
        self.names.split(' ').next().unwrap_or_default()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    Customers,
    Vehicles,
    Depots,
    Routes,
    Reports,
}

/// Why a title is read as it is, from the weakest reason to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Basis {
    Guess,
    /// The column's name with this rank.
    OtherName(std::cmp::Reverse<usize>),
    OwnName,
    Declared,
}

/// What a header cell means.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Heading {
    pub column: &'static str,
    /// The measure of a load column; the unit, if stated, of any other.
    pub unit: String,
    pub basis: Basis,
}

impl Layout {
    pub const ALL: [Self; 5] = [Self::Customers, Self::Vehicles, Self::Depots, Self::Routes, Self::Reports];

    /// Whether it is one of a problem's own tables, whose columns can be declared.
    pub fn is_of_problem(self) -> bool {
        !matches!(self, Self::Routes | Self::Reports)
    }

    pub fn columns(self) -> impl Iterator<Item = &'static Column> {
        let (own, places) = match self {
            Self::Customers => (&COLUMNS.customers, &COLUMNS.places[..]),
            Self::Vehicles => (&COLUMNS.vehicles, &[][..]),
            Self::Depots => (&COLUMNS.depots, &COLUMNS.places[..]),
            Self::Routes => (&COLUMNS.routes, &[][..]),
            Self::Reports => (&COLUMNS.reports, &[][..]),
        };
        own.iter().chain(places)
    }

    pub fn column(self, name: &str) -> Option<&'static Column> {
        self.columns().find(|column| column.name() == name)
    }

    pub fn own_names(self) -> impl Iterator<Item = &'static str> {
        self.columns().map(Column::name)
    }

    /// The column that a title names, perhaps with a unit or a measure after it.
    pub fn heading(self, title: &str) -> Option<Heading> {
        let before_brackets = title.split_once(['(', '[']).map(|(name, _)| words(name).len());
        let words = words(title);
        (1..=words.len().min(4)).rev().find_map(|count| {
            let (name, unit) = (words[..count].concat(), words[count..].join("_"));
            let is_named = |known: &str| known.bytes().filter(|&byte| byte != b'_').eq(name.bytes());
            let (column, rank) = self
                .columns()
                .find_map(|column| Some((column.name(), column.names.split(' ').position(is_named)?)))?;
            let is_measure =
                is_measured(column) && rank == 0 && !NOT_MEASURES.split(' ').any(|word| word == unit);
            let has_unit = before_brackets == Some(count) || unit_size(column, &unit).is_some();
            let basis = if rank == 0 { Basis::OwnName } else { Basis::OtherName(std::cmp::Reverse(rank)) };
            (unit.is_empty() || is_measure || has_unit).then_some(Heading { column, unit, basis })
        })
    }
}

pub(crate) fn is_place(column: &str) -> bool {
    COLUMNS.places.iter().any(|known| known.name() == column)
}

pub(crate) fn is_measured(column: &str) -> bool {
    MEASURED.contains(&column)
}

pub(crate) fn is_timed(column: &str) -> bool {
    TIMED.contains(&column)
}

/// Whether a unit in the header changes what the column's numbers mean.
pub(crate) fn has_units(column: &str) -> bool {
    is_timed(column)
        || matches!(column, "max_distance" | "x" | "y" | "height" | "width" | "length" | "weight")
}

/// The size of a unit in seconds, kilometres, metres or tonnes, whichever the column is kept in.
pub(crate) fn unit_size(column: &str, unit: &str) -> Option<f64> {
    let metres = match unit {
        "km" => Some(1000.0),
        "m" | "metres" | "meters" => Some(1.0),
        "cm" => Some(0.01),
        "mm" => Some(0.001),
        "mi" | "miles" => Some(1609.344),
        "ft" | "feet" => Some(0.3048),
        _ => None,
    };
    match (column, unit) {
        (_, "hh_mm" | "h_mm") if is_timed(column) => Some(60.0),
        _ if is_timed(column) => VOCABULARY.seconds(unit),
        ("max_distance" | "x" | "y", _) => metres.map(|metres| metres / 1000.0),
        ("height" | "width" | "length", _) => metres,
        ("weight", _) => {
            VOCABULARY.unit(unit).filter(|unit| unit.of == "weight").map(|unit| unit.size / 1000.0)
        }
        _ => None,
    }
}
