//! The ways that the legs of one profile follow.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use super::routing::Routing;
use crate::model::{ApproachId, Approaches, CustomerId, IndexVec, Route, Site, Station, Stop, Walks};
use crate::roads::{Snap, Way};

const MOST_KEPT: usize = 50_000;

type Ends = [(Site, u8); 2];

/// What was found so far. One plan shares most of its legs with the one before.
struct Memo<T>(Mutex<HashMap<Ends, Arc<T>>>);

impl<T> Memo<T> {
    fn get_or_find(&self, ends: Ends, find: impl FnOnce() -> T) -> Arc<T> {
        let known = self.0.lock().ok().and_then(|kept| kept.get(&ends).cloned());
        known.unwrap_or_else(|| {
            let found = Arc::new(find());
            if let Ok(mut kept) = self.0.lock() {
                if kept.len() >= MOST_KEPT {
                    kept.clear();
                }
                kept.insert(ends, found.clone());
            }
            found
        })
    }
}

pub(super) struct Ways {
    pub routing: Arc<Routing>,
    /// The customers whose windows are cut to the hours of a street.
    pub beyond_hours: Vec<CustomerId>,
    pub approaches: Arc<Approaches>,
    pub walks: Arc<Walks>,
    /// Of each approach.
    snaps: IndexVec<Site, Vec<Option<Snap>>>,
    usual: Memo<Way>,
    short_cuts: Memo<Vec<Arc<Way>>>,
}

impl Ways {
    pub fn new(
        routing: Routing,
        approaches: Arc<Approaches>,
        walks: Arc<Walks>,
        snaps: IndexVec<Site, Vec<Option<Snap>>>,
    ) -> Self {
        Self {
            beyond_hours: routing.beyond_hours.clone(),
            routing: Arc::new(routing),
            approaches,
            walks,
            snaps,
            usual: Memo(Mutex::default()),
            short_cuts: Memo(Mutex::default()),
        }
    }

    /// The same roads between some stations, with their approaches and walks. `rows` are those that a customer has become.
    pub fn at(
        &self,
        stations: &[Station],
        approaches: Arc<Approaches>,
        walks: Arc<Walks>,
        rows: impl Fn(CustomerId) -> Vec<CustomerId>,
    ) -> Self {
        Self {
            routing: self.routing.clone(),
            beyond_hours: self.beyond_hours.iter().copied().flat_map(rows).collect(),
            snaps: stations
                .iter()
                .map(|&station| self.snaps[station.site][self.approaches.choice_at(station)].to_vec())
                .collect(),
            approaches,
            walks,
            usual: Memo(Mutex::default()),
            short_cuts: Memo(Mutex::default()),
        }
    }

    fn ends(&self, leg: [&Stop; 2]) -> Option<(Ends, [Snap; 2])> {
        let ends = leg.map(|stop| (stop.site, stop.approach.map_or(0, |ApproachId(index)| index)));
        let [from, to] = ends.map(|(site, index)| self.snaps[site][usize::from(index)]);
        Some((ends, [from?, to?]))
    }

    /// Those that the table weighs, for the legs between some of a route's stops. Empty where there is none.
    pub fn between(&self, route: &Route, calls: &[usize]) -> Vec<Arc<Way>> {
        let mut finder = None;
        let way = |leg: &[usize]| {
            let (ends, [from, to]) = self.ends([&route.stops[leg[0]], &route.stops[leg[1]]])?;
            let find = || {
                finder.get_or_insert_with(|| self.routing.network.way_finder())(&from, &to)
                    .unwrap_or_default()
            };
            Some(self.usual.get_or_find(ends, find))
        };
        calls.windows(2).map(way).map(Option::unwrap_or_default).collect()
    }

    pub fn way_round(&self, leg: [&Stop; 2], shut: &[u32]) -> Option<Way> {
        let (_, [from, to]) = self.ends(leg)?;
        self.routing.network.way_round(&from, &to, shut)
    }

    pub fn way_by_waiting_place(&self, leg: [&Stop; 2]) -> Option<Way> {
        let (_, [from, to]) = self.ends(leg)?;
        self.routing.network.way_by_waiting_place(&from, &to)
    }

    /// Those that beat the usual way at some hours, the quickest first.
    pub fn short_cuts(&self, leg: [&Stop; 2], usual: &Way) -> Arc<Vec<Arc<Way>>> {
        let Some((ends, [from, to])) = self.ends(leg) else { return Arc::default() };
        self.short_cuts.get_or_find(ends, || {
            self.routing.network.short_cuts(&from, &to, usual).into_iter().map(Arc::new).collect()
        })
    }
}
