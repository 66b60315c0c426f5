//! Travel between any table of points, for `milkrun matrix`.

use super::locate::{Subject, check_kinds};
use super::routing::{open_map, place_on_roads};
use crate::formats::check_memory;
use crate::model::{Error, Ground, Place, Profile, Progress, RoadSettings, Table};
use crate::roads::{Cache, Map};

/// Locates the places, and measures every leg between them.
pub(crate) fn measure_points(
    ids: &[String],
    places: &mut [Place],
    profile: Profile,
    settings: &RoadSettings,
    cache: &Cache,
    progress: &dyn Progress,
) -> Result<Table, Error> {
    check_memory(Table::bytes(ids.len()), || format!("make a matrix of {} points", ids.len()))?;
    let mut subjects: Vec<Subject> =
        ids.iter().zip(places).map(|(id, place)| Subject::new(format!("point {id}"), place)).collect();
    check_kinds(&mut subjects, &Ground::Roads(settings.clone()))?;
    let network_of = |map: &mut Map, profile| map.network(profile, settings, progress);
    let placed = place_on_roads(
        &mut subjects,
        &mut open_map(&settings.map, cache)?,
        &[profile],
        settings,
        network_of,
        progress,
    )?;
    placed.warnings.iter().for_each(|warning| progress.warn(warning));
    for subject in &subjects {
        if let Some(reason) = &subject.place.not_located {
            progress.warn(&format!("{} is not located: {reason}", subject.title));
        }
    }
    Ok(placed.routings[0].network.table(&placed.routings[0].snaps))
}
