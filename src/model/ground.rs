//! Where travel times and distances come from.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::LatLon;
use super::Table;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Ground {
    Roads(RoadSettings),
    /// As the crow flies, or along a grid, at a steady speed in km/h.
    Open {
        metric: Metric,
        speed: f64,
    },
    /// A benchmark's plane, where a leg takes as long as it is long.
    Benchmark(Rounding),
    /// Given in full, depots first.
    Table(Table),
    /// The same, for vehicles that travel differently.
    Tables(Vec<Table>),
}

impl Ground {
    pub const USUAL_SPEED: f64 = 50.0;

    /// Those that are given in full.
    pub fn tables(&self) -> &[Table] {
        match self {
            Self::Table(table) => std::slice::from_ref(table),
            Self::Tables(tables) => tables,
            _ => &[],
        }
    }

    pub fn tables_mut(&mut self) -> &mut [Table] {
        match self {
            Self::Table(table) => std::slice::from_mut(table),
            Self::Tables(tables) => tables,
            _ => &mut [],
        }
    }
}

impl Default for Ground {
    fn default() -> Self {
        Self::Open { metric: Metric::Euclidean, speed: Self::USUAL_SPEED }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct RoadSettings {
    pub map: PathBuf,
    /// km/h by road class, in place of the profile's own.
    pub speeds: BTreeMap<String, f64>,
    pub zones: Vec<Zone>,
    /// In place of what the map says.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub driving_side: Option<Side>,
}

/// Of a road, as a driver sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Side {
    /// As in Britain.
    Left,
    /// As in France.
    Right,
}

impl std::fmt::Display for Side {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.serialize(f)
    }
}

/// A region where driving is slower, faster or forbidden.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Zone {
    /// Polygons as GeoJSON nests them: rings of longitude and latitude, the outer ring first.
    pub polygons: Vec<Vec<Vec<[f64; 2]>>>,
    /// `None` closes the zone.
    pub speed_factor: Option<f64>,
}

impl Zone {
    /// Whether the box around it overlaps another.
    pub fn meets(&self, [low, high]: [LatLon; 2]) -> bool {
        let corners =
            self.polygons.iter().flatten().flatten().filter_map(|&[lon, lat]| LatLon::checked(lat, lon));
        LatLon::bounds(corners).is_some_and(|[from, to]| {
            from.lat <= high.lat && low.lat <= to.lat && from.lon <= high.lon && low.lon <= to.lon
        })
    }
}

/// How far apart two points on a plane are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Metric {
    /// In a straight line.
    #[default]
    Euclidean,
    /// Along a grid.
    Rectangular,
}

/// How the legs of a benchmark file are measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Rounding {
    /// To the nearest whole number.
    Nearest,
    /// Cut to one decimal.
    Tenths,
    /// Rounded to three decimals.
    Thousandths,
}

impl Rounding {
    pub(crate) fn ticks_per_unit(self) -> i64 {
        match self {
            Self::Nearest => 1,
            Self::Tenths => 10,
            Self::Thousandths => 1000,
        }
    }

    #[inline]
    pub(crate) fn ticks(self, length: f64) -> i64 {
        match self {
            Self::Nearest => (length + 0.5) as i64,
            Self::Tenths => (length * 10.0) as i64,
            Self::Thousandths => (length * 1000.0 + 0.5) as i64,
        }
    }
}

/// The kind of vehicle, as the roads see it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Mode {
    /// A passenger car.
    Car,
    /// A delivery van of up to 3.5 tonnes.
    #[default]
    Van,
    /// A heavy goods vehicle.
    Truck,
    /// A cargo bike.
    Bike,
}

impl std::fmt::Display for Mode {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.pad(match self {
            Self::Car => "car",
            Self::Van => "van",
            Self::Truck => "truck",
            Self::Bike => "bike",
        })
    }
}
