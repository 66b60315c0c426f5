//! `milkrun matrix`.

use std::path::PathBuf;

use super::Outcome;
use super::console::{Console, note, print};
use super::import::ProfileOptions;
use crate::formats::{Declared, Writing, check_writable, folder_of, read_points, save, write_matrix};
use crate::model::{Error, Fault, Progress, RoadSettings};
use crate::planner::{measure_points, recall_places};
use crate::roads::Cache;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// Two grids, in seconds and metres
    Json,
    /// A row for each pair
    Csv,
}

#[derive(Debug, clap::Args)]
pub(super) struct Settings {
    /// Tables with an id and a place in each row, such as depots.csv and customers.csv
    #[arg(required = true)]
    points: Vec<PathBuf>,
    /// An OpenStreetMap extract (.osm.pbf)
    #[arg(long, value_name = "FILE")]
    map: PathBuf,
    /// A .json or .csv file [default: stdout]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format, whatever the ending
    #[arg(long)]
    format: Option<Format>,
    /// Say what a column holds, as in address=Anschrift. Repeatable
    #[arg(long, value_name = "NAME=TITLE")]
    column: Vec<String>,
    #[command(flatten)]
    profile: ProfileOptions,
}

pub(super) fn run(settings: &Settings) -> Result<Outcome, Error> {
    let as_csv = format(settings)? == Format::Csv;
    let console = Console::new();
    let (mut ids, mut places, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
    let declared = Declared::from_options(&settings.column)?;
    for path in &settings.points {
        let mut points = read_points(path, &declared, &mut warnings)?;
        points.account.iter().for_each(|line| console.say(line));
        recall_places(points.places.iter_mut(), folder_of(path), &mut warnings)?;
        if let Some(id) = points.ids.iter().find(|id| ids.contains(*id)) {
            return Err(Fault::new(format!("the id \"{id}\" is also in an earlier table"), "Rename one")
                .in_file(path)
                .into());
        }
        ids.extend(points.ids);
        places.extend(points.places);
    }
    warnings.iter().for_each(|warning| console.warn(warning));
    let roads = RoadSettings { map: settings.map.clone(), ..RoadSettings::default() };
    let table = measure_points(
        &ids,
        &mut places,
        settings.profile.clone().into(),
        &roads,
        &Cache::of_user(),
        &console,
    )?;
    drop(console);
    match &settings.output {
        Some(path) => save(path, |file| write_matrix(&ids, &places, &table, as_csv, file))
            .inspect(|()| note(&format!("Wrote {}", path.display())))?,
        None => print(|stdout| write_matrix(&ids, &places, &table, as_csv, stdout))?,
    }
    Ok(Outcome::Complete)
}

fn format(settings: &Settings) -> Result<Format, Fault> {
    let Some(path) = &settings.output else { return Ok(settings.format.unwrap_or(Format::Json)) };
    check_writable(
        path,
        &[&settings.points[..], std::slice::from_ref(&settings.map)].concat(),
        Writing::Matrix,
    )?;
    let by_ending =
        || clap::ValueEnum::from_str(&path.extension().unwrap_or_default().to_string_lossy(), true).ok();
    settings.format.or_else(by_ending).ok_or_else(|| {
        Fault::new("the ending names no format", "End the name in .json or .csv, or give --format")
            .in_file(path)
    })
}
