//! A VROOM file's own matrices, which are read apart from the rest: as JSON values they would take ten times the memory.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::value::RawValue;

use super::reading::Reading;
use crate::model::Fault;

const KEYS: [&str; 3] = ["durations", "distances", "costs"];

/// A square of whole numbers.
pub(super) struct Grid(Vec<Vec<u64>>);

impl Grid {
    fn read(raw: &RawValue, path: &str, size: usize) -> Result<Self, Fault> {
        let rows: Vec<&RawValue> = parse(raw, path, "a list of rows")?;
        if rows.len() < size {
            let problem = format!("there are {} rows, but a place has the index {}", rows.len(), size - 1);
            return Err(
                Fault::new(problem, "Check it against the location indices, which count from 0").at(path)
            );
        }
        let row = |(index, &raw): (usize, &&RawValue)| {
            let path = format!("{path}[{index}]");
            let cells: Vec<u64> = parse(raw, &path, "a list of whole numbers, none below 0")?;
            let lopsided = format!("there are {} numbers, in a matrix of {} rows", cells.len(), rows.len());
            Some(cells)
                .filter(|cells| cells.len() == rows.len())
                .ok_or_else(|| Fault::new(lopsided, "Make it square").at(path))
        };
        rows.iter().enumerate().map(row).collect::<Result<_, _>>().map(Self)
    }

    pub fn get(&self, from: usize, to: usize) -> i64 {
        self.0[from][to].try_into().unwrap_or(i64::MAX)
    }
}

/// Those of one profile.
#[derive(Default)]
pub(super) struct Matrices {
    pub durations: Option<Grid>,
    pub distances: Option<Grid>,
    pub costs: Option<Grid>,
}

pub(super) fn parse<'a, T: Deserialize<'a>>(raw: &'a RawValue, path: &str, wanted: &str) -> Result<T, Fault> {
    serde_json::from_str(raw.get()).map_err(|error| {
        let cause = error.to_string();
        Fault::new(cause.split(" at line ").next().unwrap_or(&cause), format!("Write {wanted}")).at(path)
    })
}

/// For each profile that is in use and has any. `matrix` is the older way to give a car's durations.
pub(super) fn read(
    [matrices, matrix]: [Option<&RawValue>; 2],
    reading: &mut Reading,
) -> Result<BTreeMap<String, Matrices>, Fault> {
    let size =
        reading.problem.places().filter_map(|place| place.matrix_index).max().map_or(0, |last| last + 1);
    let mut found = BTreeMap::new();
    let Some(matrices) = matrices else {
        for profile in reading.profiles.iter().filter(|_| matrix.is_some()) {
            if !found.contains_key(profile) {
                let durations = matrix.map(|raw| Grid::read(raw, "matrix", size)).transpose()?;
                found.insert(profile.clone(), Matrices { durations, ..Matrices::default() });
            }
        }
        return Ok(found);
    };
    reading
        .warnings
        .extend(matrix.map(|_| "\"matrix\" is not used, since there are \"matrices\"".to_owned()));
    let mut profiles: BTreeMap<String, &RawValue> =
        parse(matrices, "matrices", "an object for each profile")?;
    profiles.retain(|profile, _| reading.profiles.contains(profile));
    for (profile, raw) in profiles {
        let path = format!("matrices.{profile}");
        let mut own: BTreeMap<String, Option<&RawValue>> = parse(raw, &path, "an object with \"durations\"")?;
        let [durations, distances, costs] = KEYS.map(|key| {
            own.remove(key).flatten().map(|raw| Grid::read(raw, &format!("{path}.{key}"), size)).transpose()
        });
        own.keys().for_each(|key| reading.pass_over(key, &path, &KEYS));
        let own = Matrices { durations: durations?, distances: distances?, costs: costs? };
        if own.durations.is_some() || own.distances.is_some() || own.costs.is_some() {
            found.insert(profile, own);
        }
    }
    Ok(found)
}
