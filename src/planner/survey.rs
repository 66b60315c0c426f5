//! Travel between any points, with no problem to solve.

use std::sync::Arc;

use super::locate::{Subject, check_kinds};
use super::routing::{open_map, place_on_roads};
use crate::formats::check_memory;
use crate::model::{Error, Ground, Place, Profile, Progress, RoadSettings, Table};
use crate::roads::{Cache, Map, Network, Snap};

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
    let mut map = open_map(&settings.map, cache)?;
    let network = Arc::new(map.network(profile, settings, progress)?);
    Ok(network.table(&snap_places(ids, places, &mut map, profile, &network, progress)?.0))
}

/// With the doubts about them. A place that cannot be located is told why.
pub(crate) fn snap_places(
    ids: &[String],
    places: &mut [Place],
    map: &mut Map,
    profile: Profile,
    network: &Arc<Network>,
    progress: &dyn Progress,
) -> Result<(Vec<Option<Snap>>, Vec<String>), Error> {
    let mut subjects: Vec<Subject> =
        ids.iter().zip(places).map(|(id, place)| Subject::new(format!("point {id}"), place)).collect();
    let settings = RoadSettings::default();
    check_kinds(&mut subjects, &Ground::Roads(settings.clone()))?;
    let mut placed =
        place_on_roads(&mut subjects, map, &[profile], &settings, |_, _| Ok(network.clone()), progress)?;
    placed.warnings.iter().for_each(|warning| progress.warn(warning));
    for subject in &subjects {
        if let Some(reason) = &subject.place.not_located {
            progress.warn(&format!("{} is not located: {reason}", subject.title));
        }
    }
    Ok((placed.routings.remove(0).snaps, placed.warnings))
}
