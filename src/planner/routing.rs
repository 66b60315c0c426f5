//! Puts places on the roads, for each kind of vehicle.

use std::sync::Arc;

use itertools::Itertools;
use rayon::prelude::*;

use super::locate::{Subject, geocode};
use crate::formats::demo;
use crate::model::{
    CustomerId, Distance, Error, Fault, LatLon, Profile, Progress, RoadSettings, RoadShares, Rush, Zone,
};
use crate::roads::{
    Atlas, Cache, FAR_FROM_ROAD, Map, MapFile, Network, Snap, TOO_FAR_FROM_ROAD, road_classes,
};

pub(crate) fn open_map(path: &std::path::Path, cache: &Cache) -> Result<Map, Error> {
    let file =
        if path == demo::MAP_NAME { MapFile::built_in(path, demo::MAP) } else { MapFile::on_disk(path) };
    Map::open(file, cache.clone())
}

/// The roads of one profile, and where each place lies on them.
pub(super) struct Routing {
    pub profile: Profile,
    pub network: Arc<Network>,
    pub snaps: Vec<Option<Snap>>,
    /// The customers whose windows are cut to the hours of a street.
    pub beyond_hours: Vec<CustomerId>,
}

pub(super) struct Placed {
    pub routings: Vec<Routing>,
    /// Present if addresses needed it.
    pub atlas: Option<Arc<Atlas>>,
    pub warnings: Vec<String>,
}

pub(super) fn place_on_roads<N: Into<Arc<Network>>>(
    subjects: &mut [Subject],
    map: &mut Map,
    profiles: &[Profile],
    settings: &RoadSettings,
    mut network_of: impl FnMut(&mut Map, Profile) -> Result<N, Error>,
    progress: &dyn Progress,
) -> Result<Placed, Error> {
    check_road_classes(settings.speeds.keys()).map_err(|fault| fault.at("milkrun.toml, [speeds]"))?;
    let has_addresses = subjects.iter().any(|subject| subject.place.address.is_some());
    let atlas = has_addresses.then(|| map.atlas(progress)).transpose()?.map(Arc::new);
    let mut warnings = atlas.as_ref().map(|atlas| geocode(subjects, atlas)).unwrap_or_default();
    let mut routings = Vec::new();
    for &profile in profiles {
        let network: Arc<Network> = network_of(map, profile)?.into();
        let snap = |subject: &Subject| {
            network.snap(subject.place.lat_lon().filter(|&at| network.covers(at))?, subject.street.as_deref())
        };
        routings.push(Routing {
            profile,
            snaps: subjects.par_iter().map(snap).collect(),
            beyond_hours: Vec::new(),
            network,
        });
    }
    for (index, subject) in subjects.iter_mut().enumerate() {
        warnings.extend(judge_snaps(subject, index, &mut routings));
    }
    let is_astray = |zone: &Zone| routings.iter().all(|routing| !zone.meets(routing.network.census.extent));
    for number in settings.zones.iter().positions(is_astray).map(|at| at + 1) {
        warnings.push(format!(
            "zone {number} lies off the map, and has no effect. Are its latitudes and longitudes swapped?"
        ));
    }
    Ok(Placed { routings, atlas, warnings })
}

pub(crate) fn check_road_classes<'a>(mut classes: impl Iterator<Item = &'a String>) -> Result<(), Fault> {
    let Some(unknown) = classes.find(|class| road_classes().all(|known| known != *class)) else {
        return Ok(());
    };
    let remedy = format!("Use one of: {}", road_classes().collect::<Vec<_>>().join(", "));
    Err(Fault::new(format!("there is no road class \"{unknown}\""), remedy))
}

/// Records how far a place is from the road, and returns a warning if that is far.
fn judge_snaps(subject: &mut Subject, index: usize, routings: &mut [Routing]) -> Option<String> {
    let at = subject.place.lat_lon()?;
    let distances = |routings: &[Routing]| {
        routings.iter().filter_map(|routing| Some(routing.snaps[index]?.metres)).collect::<Vec<f64>>()
    };
    let Some(nearest) = distances(routings).into_iter().reduce(f64::min) else {
        subject.place.not_located = Some(why_off_road(at, &routings.first()?.network));
        return None;
    };
    // A lorry kept out by a low bridge does not serve the place from the far side of it.
    for routing in routings.iter_mut() {
        routing.snaps[index].take_if(|snap| snap.metres > nearest + FAR_FROM_ROAD);
    }
    let furthest = distances(routings).into_iter().fold(nearest, f64::max);
    subject.place.road_distance = Some(Distance(furthest.round() as i64));
    (furthest > FAR_FROM_ROAD)
        .then(|| format!("{} is {furthest:.0} m from the nearest usable road", subject.title))
}

fn why_off_road(at: LatLon, network: &Network) -> String {
    let [low, high] = network.census.extent;
    if network.covers(at) {
        format!(
            "{at} is more than {} km from any road that these vehicles may use",
            TOO_FAR_FROM_ROAD / 1000.0
        )
    } else if network.covers(LatLon { lat: at.lon, lon: at.lat }) {
        format!("{at} is off the map, but would be on it with latitude and longitude swapped")
    } else {
        format!("{at} is off the map, which runs from {low} to {high}")
    }
}

impl Routing {
    /// How much of each leg lies on the roads that a rush slows.
    pub fn shares(
        &self,
        map: &mut Map,
        settings: &RoadSettings,
        rush: &Rush,
        is_sparse: bool,
        progress: &dyn Progress,
    ) -> Result<RoadShares, Error> {
        check_road_classes(rush.roads.iter()).map_err(|fault| fault.at("milkrun.toml, [[traffic]]"))?;
        let (gauged, size) =
            (Arc::new(map.gauged(self.profile, settings, Some(rush), progress)?), self.snaps.len());
        if is_sparse {
            return Ok(RoadShares::Lookup(gauged.lookup(&self.snaps), (0..size).collect()));
        }
        let table = gauged.table(&self.snaps);
        Ok(RoadShares::from_fn(size, |from, to| RoadShares::of_gauged(table.edge(from.index(), to.index()))))
    }
}
