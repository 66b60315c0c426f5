//! One map file, and the things that are prepared from it on demand.

use std::time::{Duration, Instant};

use super::graph::Gauge;
use super::osm::{Extract, MapFile};
use super::store::Stored;
use super::{Atlas, Cache, Calendar, Network};
use crate::model::{Error, Profile, Progress, RoadSettings, Window};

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
        self.prepared(&key, progress, |map| map.extract(progress).map(Atlas::new))
    }

    /// The roads as one kind of vehicle may use them, in the daytime of a working week.
    pub fn network(
        &mut self,
        profile: Profile,
        settings: &RoadSettings,
        progress: &dyn Progress,
    ) -> Result<Network, Error> {
        self.gauged(profile, settings, None, progress)
    }

    /// The same for a vehicle that may be out at some times of some days.
    pub fn network_during(
        &mut self,
        profile: Profile,
        settings: &RoadSettings,
        calendar: Calendar,
        working: &[Window],
        progress: &dyn Progress,
    ) -> Result<Network, Error> {
        let mut network = self.network(profile, settings, progress)?;
        let Some(kept_out) = network.set_days(calendar, working) else { return Ok(network) };
        let key = format!("{} keeping out of {kept_out:?}", self.key(profile, settings));
        let stage = format!("Preparing a {}'s working hours", profile.mode);
        let weighing = self.prepared(&key, progress, |_| {
            Ok(network.weigh(kept_out, |share| progress.advance(&stage, share)))
        })?;
        Ok(network.with_weighing(weighing))
    }

    /// The same roads, on which a stop's snap holds too, with another measure in place of distance.
    pub fn gauged(
        &mut self,
        profile: Profile,
        settings: &RoadSettings,
        gauge: Gauge,
        progress: &dyn Progress,
    ) -> Result<Network, Error> {
        let mut key = self.key(profile, settings);
        key.extend(gauge.map(|rush| format!(" {:?}", rush.roads)));
        self.prepared(&key, progress, |map| {
            Ok(Network::new(map.extract(progress)?, profile, settings, gauge, progress))
        })
    }

    fn key(
        &self,
        profile: Profile,
        RoadSettings { speeds, zones, driving_side, .. }: &RoadSettings,
    ) -> String {
        format!("network {} {profile:?} {speeds:?} {zones:?} {driving_side:?}", self.fingerprint)
    }

    fn extract(&mut self, progress: &dyn Progress) -> Result<&Extract, Error> {
        let extract = self.extract.take().map_or_else(|| Extract::read(&self.file, progress), Ok)?;
        Ok(self.extract.insert(extract))
    }

    /// The time spent on work that the cache did not hold.
    pub fn time_importing(&self) -> Duration {
        self.importing
    }

    fn prepared<T: Stored>(
        &mut self,
        key: &str,
        progress: &dyn Progress,
        build: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let (began, mut was_built) = (Instant::now(), false);
        let prepared = self.cache.clone().get_or_build(key, progress, || {
            was_built = true;
            build(self)
        });
        if was_built {
            self.importing += began.elapsed();
        }
        prepared
    }
}
