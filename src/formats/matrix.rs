//! Travel matrices as files: JSON with two grids, or CSV with a row for each pair.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::Path;

use rayon::prelude::*;
use serde::{Deserialize, Deserializer};
use serde_json::json;

use super::csv_output::{inert, io_error};
use super::text::read_text;
use crate::model::{Distance, Duration, Edge, Fault, Leg, Place, Table, limits};

pub(super) const CSV_HEADER: [&str; 4] = ["from", "to", "duration", "distance"];
/// Turned into text on all cores, and then written.
const ROWS_AT_A_TIME: usize = 64;
const REMEDY: &str = "Write the matrix with milkrun matrix, for the depots and the customers together";

pub(crate) fn write_matrix(
    ids: &[String],
    places: &[Place],
    table: &Table,
    as_csv: bool,
    to: &mut dyn Write,
) -> io::Result<()> {
    if as_csv {
        return write_csv(ids, table, to);
    }
    write!(to, r#"{{"ids":{}"#, serde_json::to_string(ids)?)?;
    let located = |place: &Place| json!({"lat_lon": place.lat_lon(), "match": place.matched, "road_distance": place.road_distance, "not_located": place.not_located});
    write!(to, ",\n\"places\":{}", places.iter().map(located).collect::<serde_json::Value>())?;

    for (name, part) in ["durations", "distances"].into_iter().zip(0..) {
        let row = |from: usize| {
            let (mut row, mut digits) = (Vec::with_capacity(6 * ids.len()), itoa::Buffer::new());
            row.extend(if from == 0 { &b"\n["[..] } else { b",\n[" });
            for target in 0..ids.len() {
                let leg = table.leg(from, target);
                row.extend(
                    leg.map_or("null", |leg| digits.format([leg.duration.0, leg.distance.0][part]))
                        .as_bytes(),
                );
                row.push(if target + 1 < ids.len() { b',' } else { b']' });
            }
            row
        };
        write!(to, ",\n\"{name}\":[")?;
        for first in (0..ids.len()).step_by(ROWS_AT_A_TIME) {
            let rows: Vec<Vec<u8>> =
                (first..ids.len().min(first + ROWS_AT_A_TIME)).into_par_iter().map(row).collect();
            to.write_all(&rows.concat())?;
        }
        write!(to, "]")?;
    }
    writeln!(to, "}}")
}

fn write_csv(ids: &[String], table: &Table, to: &mut dyn Write) -> io::Result<()> {
    let ids: Vec<String> = ids.iter().map(|id| inert(id)).collect();
    let mut csv = csv::Writer::from_writer(to);
    csv.write_record(CSV_HEADER).map_err(io_error)?;
    for (from, from_id) in ids.iter().enumerate() {
        for (target, target_id) in ids.iter().enumerate() {
            let leg = table.leg(from, target);
            csv.serialize((from_id, target_id, leg.map(|leg| leg.duration), leg.map(|leg| leg.distance)))
                .map_err(io_error)?;
        }
    }
    csv.flush()
}

/// The legs between `ids`, in that order. The file may hold other places too.
pub(super) fn read_matrix(path: &Path, ids: &[&str]) -> Result<Table, Fault> {
    let text = read_text(path, limits::FILE_BYTES, &mut Vec::new())?;
    let index: HashMap<&str, usize> = ids.iter().copied().zip(0..).collect();
    if index.len() < ids.len() {
        return Err(Fault::new(
            "a depot and a customer have the same id, so the matrix cannot tell them apart",
            "Rename one",
        )
        .in_file(path));
    }
    let table =
        if text.trim_start().starts_with('{') { from_json(&text, ids) } else { from_csv(&text, ids, &index) };
    table.map_err(|problem| Fault::new(problem, REMEDY).in_file(path))
}

/// A number of the file, in whole ticks. A large file has millions, so it is small and quickly read.
#[derive(Clone, Copy, PartialEq)]
struct Entry(u32);

impl Entry {
    const NONE: Self = Self(u32::MAX);
    const OUT_OF_RANGE: Self = Self(u32::MAX - 1);

    fn new(value: f64) -> Self {
        let is_in_range = (0.0..=Table::LONGEST_LEG as f64).contains(&value);
        if is_in_range { Self((value + 0.5) as u32) } else { Self::OUT_OF_RANGE }
    }
}

impl<'de> Deserialize<'de> for Entry {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        Ok(Option::deserialize(from)?.map_or(Self::NONE, Self::new))
    }
}

#[inline]
fn cell(entries @ [duration, distance]: [Entry; 2], [from, to]: [&str; 2]) -> Result<Edge, String> {
    if entries.contains(&Entry::NONE) {
        return Ok(Edge::NO_WAY);
    }
    if entries.contains(&Entry::OUT_OF_RANGE) {
        return Err(format!("the entry from \"{from}\" to \"{to}\" is negative or too large"));
    }
    Ok(Some(Leg { duration: Duration(duration.0.into()), distance: Distance(distance.0.into()) }).into())
}

fn from_json(text: &str, ids: &[&str]) -> Result<Table, String> {
    #[derive(Deserialize)]
    struct File {
        ids: Vec<String>,
        durations: Vec<Vec<Entry>>,
        distances: Vec<Vec<Entry>>,
    }
    let file: File =
        serde_json::from_str(text).map_err(|error| format!("this is not a matrix file: {error}"))?;
    let size = file.ids.len();
    if [&file.durations, &file.distances]
        .iter()
        .any(|grid| grid.len() != size || grid.iter().any(|row| row.len() != size))
    {
        return Err(format!("it has {size} ids, but its grids are not {size} by {size}"));
    }
    let in_file: HashMap<&str, usize> = file.ids.iter().map(String::as_str).zip(0..).collect();
    if in_file.len() < size {
        return Err("it lists an id twice".to_owned());
    }
    let rows: Vec<usize> = ids
        .iter()
        .map(|id| in_file.get(id).copied().ok_or(format!("it has no row for \"{id}\"")))
        .collect::<Result<_, _>>()?;
    let mut table = Table::unconnected(ids.len());
    for ((cells, &row), from) in table.cells_mut().chunks_mut(ids.len().max(1)).zip(&rows).zip(ids) {
        for ((slot, &column), to) in cells.iter_mut().zip(&rows).zip(ids) {
            *slot = cell([file.durations[row][column], file.distances[row][column]], [from, to])?;
        }
    }
    Ok(table)
}

fn from_csv(text: &str, ids: &[&str], index: &HashMap<&str, usize>) -> Result<Table, String> {
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    if reader.headers().is_ok_and(|header| header != CSV_HEADER[..]) {
        return Err(format!("its first line is not {}", CSV_HEADER.join(",")));
    }
    let (mut table, mut is_given) = (Table::unconnected(ids.len()), vec![false; ids.len() * ids.len()]);
    let cells = table.cells_mut();
    let row_of = |id: &str| index.get(id).or_else(|| index.get(id.strip_prefix('\'')?));
    for row in reader.deserialize::<(String, String, Entry, Entry)>() {
        let (from, to, duration, distance) = row.map_err(|error| error.to_string())?;
        if let (Some(&from), Some(&to)) = (row_of(&from), row_of(&to)) {
            cells[from * ids.len() + to] = cell([duration, distance], [ids[from], ids[to]])?;
            is_given[from * ids.len() + to] = true;
        }
    }
    match is_given.iter().position(|&is_given| !is_given) {
        Some(pair) => {
            Err(format!("it has no row from \"{}\" to \"{}\"", ids[pair / ids.len()], ids[pair % ids.len()]))
        }
        None => Ok(table),
    }
}
