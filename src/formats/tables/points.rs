//! Customers as GeoJSON points, whose properties are the columns.

use std::path::Path;

use serde_json::Value;

use super::sheet::{Sheet, tidy};
use crate::model::{Fault, limits};

pub(crate) fn read_geojson(path: &Path, collection: &Value) -> Result<Sheet, Fault> {
    let features = collection["features"].as_array().map_or(std::slice::from_ref(collection), Vec::as_slice);
    let mut header: Vec<String> = ["lat", "lon"].map(str::to_owned).into();
    let mut rows = Vec::new();
    for (feature, number) in features.iter().zip(1..) {
        let fault = |problem: &str, remedy: &str| {
            Fault::new(problem, remedy).in_file(path).at(format!("feature {number}"))
        };
        let geometry = &feature["geometry"];
        let mut cells =
            match (geometry["type"].as_str(), geometry["coordinates"].as_array().map(Vec::as_slice)) {
                (Some("Point"), Some([lon, lat, ..])) => vec![text(lat), text(lon)],
                _ if geometry.is_null() => vec![String::new(); 2],
                _ => return Err(fault("this is not a point", "Keep only the customers' points in the file")),
            };
        let own_id =
            feature.get("id").filter(|_| feature["properties"].get("id").is_none()).map(|id| ("id", id));
        let properties =
            feature["properties"].as_object().into_iter().flatten().map(|(key, value)| (key.as_str(), value));
        for (key, value) in properties.chain(own_id).filter(|(key, _)| !["lat", "lon"].contains(key)) {
            let column = header.iter().position(|known| known == key).unwrap_or_else(|| {
                header.push(key.to_owned());
                header.len() - 1
            });
            if column >= limits::COLUMNS || number > limits::TABLE_ROWS {
                return Err(fault("the file has too many points or properties", "Split it into regions"));
            }
            cells.resize(cells.len().max(column + 1), String::new());
            cells[column] = text(value);
        }
        rows.push((number, cells));
    }
    rows.insert(0, (0, header));
    Ok(Sheet { file: path.to_owned(), name: None, rows, has_decimal_points: true, is_a_grid: true })
}

fn text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => tidy(text),
        Value::Array(items) => items.iter().map(text).collect::<Vec<_>>().join("; "),
        other => other.to_string(),
    }
}
