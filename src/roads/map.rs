//! One map file, and the things that are prepared from it on demand.

use std::time::{Duration, Instant};

use super::graph::Gauge;
use super::osm::{Extract, MapFile};
use super::store::Stored;
use super::{Atlas, Cache, Network};
use crate::model::{Error, Profile, Progress, RoadSettings};

pub(crate) struct Map {
    file: MapFile,
    fingerprint: u64,
    cache: Cache,
    /// Decoded only if something is missing from the cache.
    extract: Option<Extract>,
    importing: Duration,
}

impl Map {
    pub fn open(file: MapFile, cache: Cache) -> Result<Self, Error> {
        Ok(Self { fingerprint: file.fingerprint()?, file, cache, extract: None, importing: Duration::ZERO })
    }

    /// Streets, water and addresses.
    pub fn atlas(&mut self, progress: &dyn Progress) -> Result<Atlas, Error> {
        let key = format!("atlas {}", self.fingerprint);
        self.prepared(&key, progress, Atlas::new)
    }

    /// The roads as one kind of vehicle may use them.
    pub fn network(
        &mut self,
        profile: Profile,
        settings: &RoadSettings,
        progress: &dyn Progress,
    ) -> Result<Network, Error> {
        self.gauged(profile, settings, None, progress)
    }

    /// The same roads, on which a stop's snap holds too, with another measure in place of distance.
    pub fn gauged(
        &mut self,
        profile: Profile,
        settings: &RoadSettings,
        gauge: Gauge,
        progress: &dyn Progress,
    ) -> Result<Network, Error> {
        let mut key = format!(
            "network {} {profile:?} {:?} {:?} {:?}",
            self.fingerprint, settings.speeds, settings.zones, settings.driving_side
        );
        key.extend(gauge.map(|rush| format!(" {:?}", rush.roads)));
        self.prepared(&key, progress, |extract| Network::new(extract, profile, settings, gauge, progress))
    }

    /// The time spent on work that the cache did not hold.
    pub fn time_importing(&self) -> Duration {
        self.importing
    }

    fn prepared<T: Stored>(
        &mut self,
        key: &str,
        progress: &dyn Progress,
        build: impl FnOnce(&Extract) -> T,
    ) -> Result<T, Error> {
        let (began, mut was_built) = (Instant::now(), false);
        let prepared = self.cache.get_or_build(key, progress, || {
            was_built = true;
            let extract = self.extract.take().map_or_else(|| Extract::read(&self.file, progress), Ok)?;
            Ok(build(self.extract.insert(extract)))
        });
        if was_built {
            self.importing += began.elapsed();
        }
        prepared
    }
}
