//! The polygons of a zone, from a GeoJSON file.

use std::path::Path;

use serde::Deserialize;

use super::text::read_text;
use crate::model::{Fault, limits};

type Rings<Position> = Vec<Vec<Position>>;

#[derive(Deserialize)]
#[serde(tag = "type")]
enum Object {
    FeatureCollection { features: Vec<Object> },
    Feature { geometry: Box<Object> },
    GeometryCollection { geometries: Vec<Object> },
    Polygon { coordinates: Rings<Vec<f64>> },
    MultiPolygon { coordinates: Vec<Rings<Vec<f64>>> },
}

impl Object {
    fn polygons(self) -> Vec<Rings<Vec<f64>>> {
        match self {
            Self::FeatureCollection { features: parts } | Self::GeometryCollection { geometries: parts } => {
                parts.into_iter().flat_map(Self::polygons).collect()
            }
            Self::Feature { geometry } => geometry.polygons(),
            Self::Polygon { coordinates } => vec![coordinates],
            Self::MultiPolygon { coordinates } => coordinates,
        }
    }
}

pub(super) fn read_polygons(path: &Path) -> Result<Vec<Rings<[f64; 2]>>, Fault> {
    let fault = |problem: String| {
        Fault::new(problem, "Give GeoJSON with only polygons, in longitude and latitude").in_file(path)
    };
    let text = read_text(path, limits::TABLE_BYTES, &mut Vec::new())?;
    let object: Object =
        serde_json::from_str(&text).map_err(|error| fault(format!("this is not a zone: {error}")))?;
    let position = |position: Vec<f64>| match position[..] {
        [lon, lat, ..] if lon.abs() <= 180.0 && lat.abs() <= 90.0 => Some([lon, lat]),
        _ => None,
    };
    let ring = |ring: Vec<Vec<f64>>| {
        ring.into_iter().map(position).collect::<Option<Vec<_>>>().filter(|ring| ring.len() >= 3)
    };
    let polygons: Option<Vec<Rings<[f64; 2]>>> =
        object.polygons().into_iter().map(|rings| rings.into_iter().map(ring).collect()).collect();
    polygons
        .filter(|polygons| !polygons.is_empty())
        .ok_or_else(|| fault("it holds no polygon, or one with too few corners or off the Earth".to_owned()))
}
