//! The way on foot from a vehicle to a door.

use std::collections::HashMap;

use super::{Duration, Edge, IndexVec, LatLon, Site};

/// Metres a second, as the crow flies: a brisk 5 km/h, less what corners add.
const PACE: f64 = 1.2;
/// A vehicle is placed in the middle of the road, and stands this much nearer the door.
const TO_THE_KERB: f64 = 5.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Walk {
    pub parking: LatLon,
    /// Metres east and north of it.
    door: [f64; 2],
}

impl Walk {
    pub fn new(parking: LatLon, door: LatLon) -> Self {
        Self { parking, door: door.seen_from(parking) }
    }

    /// One way.
    pub fn metres(self) -> f64 {
        (self.door[0].hypot(self.door[1]) - TO_THE_KERB).max(0.0)
    }

    /// There and back.
    pub fn alone(self) -> Duration {
        Duration((2.0 * self.metres() / PACE).round() as i64)
    }

    /// From the door to the vehicle.
    pub fn back(self) -> Duration {
        Duration((self.metres() / PACE).round() as i64)
    }

    /// What it adds to the stop before, with `leg` between them. From one parking place, the driver goes on from
    /// door to door.
    pub fn after(self, before: Self, leg: Edge) -> Duration {
        if leg != Edge::default() || before.parking != self.parking {
            return self.alone();
        }
        let between = (self.door[0] - before.door[0]).hypot(self.door[1] - before.door[1]);
        Duration(((between + self.metres() - before.metres()) / PACE).round() as i64).min(self.alone())
    }
}

/// The walks of one kind of vehicle.
#[derive(Clone, Debug, Default)]
pub(crate) struct Walks {
    pub usual: IndexVec<Site, Walk>,
    /// Whether it can be shorter: after another stop, or in the hours when the vehicle may drive nearer.
    pub varies: IndexVec<Site, bool>,
}

impl Walks {
    pub fn new(usual: IndexVec<Site, Walk>, may_drive_nearer: impl Fn(Site) -> bool) -> Self {
        let (mut users, spot) = (HashMap::new(), |walk: &Walk| (walk.parking.lat, walk.parking.lon));
        usual.iter().for_each(|walk| *users.entry(spot(walk)).or_insert(0) += 1);
        let varies = |(site, walk): (Site, &Walk)| {
            (walk.alone() > Duration::ZERO && users[&spot(walk)] > 1) || may_drive_nearer(site)
        };
        Self { varies: usual.iter_enumerated().map(varies).collect(), usual }
    }

    pub fn among(&self, sites: &[Site]) -> Self {
        Self {
            usual: sites.iter().map(|&site| self.usual[site]).collect(),
            varies: sites.iter().map(|&site| self.varies[site]).collect(),
        }
    }

    /// With none that varies: those that did take their longest, or else no time.
    pub fn steady(&self, at_longest: bool) -> Self {
        let settle = |(&walk, &varies): (&Walk, &bool)| {
            if varies && !at_longest { Walk { door: [0.0; 2], ..walk } } else { walk }
        };
        Self {
            usual: self.usual.iter().zip(&self.varies).map(settle).collect(),
            varies: self.varies.iter().map(|_| false).collect(),
        }
    }
}
