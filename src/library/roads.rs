//! Matrices and ways from a map, with no problem to solve.

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::lower::ticks;
use super::plan::place_at;
use super::{Place, Profile};
use crate::formats::check_memory;
use crate::model::{self, Distance, Error, Fault, Point, RoadSettings, Silent, Table};
use crate::planner::{open_map, snap_places};
use crate::roads::{Cache, Map, Network, Snap};

/// The travel from one place to another.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Leg {
    /// On free roads.
    pub duration: Duration,
    /// In metres.
    pub distance: f64,
}

impl Leg {
    /// A matrix keeps it to the nearest second and metre.
    pub fn new(duration: Duration, distance: f64) -> Self {
        Self { duration, distance }
    }

    fn of(leg: model::Leg) -> Self {
        Self::new(Duration::from_secs(leg.duration.0 as u64), leg.distance.0 as f64)
    }
}

/// Every leg between some places. Cheap to clone.
#[derive(Clone, Debug)]
pub struct Matrix {
    pub(super) table: Table,
    warnings: Arc<[String]>,
}

impl Matrix {
    /// `leg(from, to)` is `None` where there is no way.
    pub fn from_fn(size: usize, mut leg: impl FnMut(usize, usize) -> Option<Leg>) -> Result<Self, Error> {
        check_room(size)?;
        let mut table = Table::unconnected(size);
        for (at, cell) in table.cells_mut().iter_mut().enumerate() {
            let (from, to) = (at / size, at % size);
            let Some(Leg { duration, distance }) = leg(from, to) else { continue };
            if ![duration.as_secs_f64(), distance]
                .iter()
                .all(|figure| (0.0..=Table::LONGEST_LEG as f64).contains(figure))
            {
                let fault = Fault::new(
                    format!("no leg takes {duration:?} for {distance} m"),
                    "Give None where there is no way",
                );
                return Err(fault.at(format!("row {from}, column {to} of the matrix")).into());
            }
            *cell =
                Some(model::Leg { duration: ticks(duration), distance: Distance(distance.round() as i64) })
                    .into();
        }
        Ok(Self { table, warnings: Arc::default() })
    }

    /// From a map: doubts about where its places are.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The number of places.
    pub fn size(&self) -> usize {
        self.table.size()
    }

    /// `None` if there is no way, or no such place.
    pub fn leg(&self, from: usize, to: usize) -> Option<Leg> {
        (from.max(to) < self.size()).then(|| self.table.leg(from, to).map(Leg::of))?
    }
}

fn check_room(size: usize) -> Result<(), Error> {
    if size > 2 * model::limits::TABLE_ROWS {
        return Err(Fault::new(
            format!("a matrix of {size} places is larger than milkrun takes"),
            "Split it",
        )
        .into());
    }
    check_memory(Table::bytes(size), || format!("make a matrix of {size} places"))
}

/// A leg with the roads that it follows.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Way {
    /// As a matrix has it.
    pub leg: Leg,
    /// Through every node of the map that it passes.
    pub line: Vec<Place>,
    /// Doubts about where its ends are.
    pub warnings: Vec<String>,
}

/// The roads of a map that one kind of vehicle may use. Legs run from kerb to kerb, with no heading and no walk.
///
/// ```
#[doc = include_str!("../../examples/roads.rs")]
/// ```
pub struct Roads {
    map: Mutex<Map>,
    profile: model::Profile,
    network: Arc<Network>,
}

impl Roads {
    /// Prepares an OpenStreetMap extract (`.osm.pbf`), or takes it from the user's cache.
    pub fn open(map: impl AsRef<Path>, profile: impl Into<Profile>) -> Result<Self, Error> {
        let profile = profile.into().lowered().map_err(|fault| fault.at("the profile"))?;
        let mut map = open_map(map.as_ref(), &Cache::of_user())?;
        let network = Arc::new(map.network(profile, &RoadSettings::default(), &Silent)?);
        Ok(Self { map: Mutex::new(map), profile, network })
    }

    /// Fails with every place that is not on the map.
    pub fn matrix(&self, places: &[Place]) -> Result<Matrix, Error> {
        check_room(places.len())?;
        let (snaps, warnings) = self.snap(places)?;
        Ok(Matrix { table: self.network.table(&snaps), warnings: warnings.into() })
    }

    /// The quickest way. `None` if both places are on the map, and there is none.
    pub fn way(&self, from: &Place, to: &Place) -> Result<Option<Way>, Error> {
        let (snaps, warnings) = self.snap(&[from.clone(), to.clone()])?;
        let [Some(from), Some(to)] = snaps[..] else { return Ok(None) };
        let way = self.network.way_finder()(&from, &to);
        Ok(way.and_then(|way| {
            Some(Way {
                leg: Leg::of(way.leg()?),
                line: way.line.into_iter().map(Point::Earth).map(place_at).collect(),
                warnings,
            })
        }))
    }

    /// With the warnings.
    fn snap(&self, places: &[Place]) -> Result<(Vec<Option<Snap>>, Vec<String>), Error> {
        let fault = |at: usize, problem| {
            Fault::new(problem, "Correct it; latitude and longitude are the surest").at(format!("point {at}"))
        };
        let lowered = places
            .iter()
            .enumerate()
            .map(|(at, place)| place.lowered().map_err(|fault| fault.at(format!("point {at}"))));
        let mut places: Vec<model::Place> = lowered.collect::<Result<_, _>>()?;
        let ids: Vec<String> = (0..places.len()).map(|at| at.to_string()).collect();
        let mut map = self.map.lock().unwrap_or_else(PoisonError::into_inner);
        let found = snap_places(&ids, &mut places, &mut map, self.profile, &self.network, &Silent)?;
        let lost: Vec<Fault> = places
            .into_iter()
            .enumerate()
            .filter_map(|(at, place)| Some(fault(at, place.not_located?)))
            .collect();
        if lost.is_empty() { Ok(found) } else { Err(Error::Input(lost)) }
    }
}

impl std::fmt::Debug for Roads {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Roads").field("profile", &self.profile).finish_non_exhaustive()
    }
}
