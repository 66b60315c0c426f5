//! Hours in which the roads are slower.

use std::sync::Arc;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::{
    Congestion, Day, DaySet, Duration, Edge, Lookup, Mode, Problem, Profile, Site, VehicleId, Window,
};

/// One `[[traffic]]` entry.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Rush {
    /// Of the day. They may run into the next.
    pub hours: Window,
    /// On which the hours begin. `None` is every day.
    pub days: Option<DaySet>,
    pub speed_factor: f64,
    /// Classes of road, each with its slip roads. Empty is all.
    pub roads: Vec<String>,
}

impl Rush {
    pub const FACTORS: std::ops::RangeInclusive<f64> = 0.05..=1.0;

    /// Its hours on each of its days, from the eve of the period until no route could still be out.
    pub fn periods(&self) -> impl Iterator<Item = Window> + Clone {
        let is_on = |&day: &i64| {
            self.days.is_none_or(|days| u8::try_from(day).is_ok_and(|day| days.contains(Day(day))))
        };
        (-1..i64::from(Day::MOST) + 2).filter(is_on).map(|day| self.hours.shifted(Duration::DAY * day))
    }

    pub fn slows(&self, class: &str) -> bool {
        self.roads.is_empty()
            || self
                .roads
                .iter()
                .any(|own| class.strip_prefix(own).is_some_and(|rest| ["", "_link"].contains(&rest)))
    }

    /// Whether the two slow one road at one time.
    pub fn clashes_with(&self, other: &Self) -> bool {
        let shares = |a: &Self, b: &Self| a.roads.is_empty() || b.roads.iter().any(|class| a.slows(class));
        let starts = self
            .periods()
            .merge_by(other.periods(), |a, b| a.open < b.open)
            .filter(|period| period.open < period.close);
        (shares(self, other) || shares(other, self)) && starts.tuple_windows().any(|(a, b)| b.open < a.close)
    }
}

/// For each leg, how much of its time is spent on some classes of road.
#[derive(Clone, Debug)]
pub(crate) enum RoadShares {
    /// A square of this size.
    Table(usize, Arc<[u16]>),
    /// From legs whose length is their time on those roads, and what they call each site.
    Lookup(Arc<dyn Lookup>, Vec<usize>),
}

impl RoadShares {
    pub fn from_fn(size: usize, share: impl Fn(Site, Site) -> f64) -> Self {
        let cell = |at: usize| Self::packed(share(Site::new(at / size), Site::new(at % size)));
        Self::Table(size, (0..size * size).map(cell).collect())
    }

    fn packed(share: f64) -> u16 {
        (share * f64::from(u16::MAX)).round() as u16
    }

    /// Of a leg whose length is its time on the roads.
    pub fn of_gauged(edge: Edge) -> f64 {
        edge.leg().map_or(0.0, |leg| leg.distance.0 as f64 / leg.duration.0.max(1) as f64)
    }

    #[inline]
    pub fn of(&self, from: Site, to: Site) -> f64 {
        let packed = match self {
            Self::Table(size, cells) => cells[from.index() * size + to.index()],
            Self::Lookup(legs, rows) => {
                Self::packed(Self::of_gauged(legs.edge(rows[from.index()], rows[to.index()])))
            }
        };
        f64::from(packed) / f64::from(u16::MAX)
    }

    fn among(&self, sites: &[Site]) -> Self {
        match self {
            Self::Table(..) => {
                Self::from_fn(sites.len(), |from, to| self.of(sites[from.index()], sites[to.index()]))
            }
            Self::Lookup(legs, rows) => {
                Self::Lookup(legs.clone(), sites.iter().map(|site| rows[site.index()]).collect())
            }
        }
    }
}

/// A stretch of time in which no speed changes.
#[derive(Clone, Debug)]
pub(crate) struct Jam {
    pub hours: Window,
    /// What a second of free driving takes on top: on all roads, and on each of [`Problem::road_sets`].
    pub everywhere: f64,
    pub by_roads: Vec<(usize, f64)>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Traffic {
    /// In order, and apart.
    jams: Arc<[Jam]>,
    /// For each profile, the shares of each of [`Problem::road_sets`].
    pub shares: Vec<(Profile, Vec<RoadShares>)>,
}

impl Problem {
    /// The different lists of road classes that traffic slows.
    pub fn road_sets(&self) -> impl Iterator<Item = &Rush> {
        self.traffic.iter().filter(|rush| !rush.roads.is_empty()).unique_by(|rush| &rush.roads)
    }

    /// How long the way that is driven within some times would take on free roads. Only a map knows what traffic on
    /// some classes of road adds, so that is left out.
    pub fn free_seconds(&self, vehicle: VehicleId, driven: Window) -> f64 {
        let lost = |rush: &Rush| {
            let within = |period: Window| {
                (period.close.min(driven.close) - period.open.max(driven.open)).0.max(0) as f64
            };
            rush.periods().map(within).sum::<f64>() * (1.0 - rush.speed_factor)
        };
        let is_met =
            |rush: &&Rush| rush.roads.is_empty() && self.vehicles[vehicle].profile.mode != Mode::Bike;
        (driven.close - driven.open).0 as f64 - self.traffic.iter().filter(is_met).map(lost).sum::<f64>()
    }

    /// Whether some roads are slow for a vehicle at some moment.
    pub fn is_rush_hour(&self, vehicle: VehicleId, time: Duration) -> bool {
        let mut periods = self.traffic.iter().filter(|rush| rush.speed_factor < 1.0).flat_map(Rush::periods);
        self.vehicles[vehicle].profile.mode != Mode::Bike && periods.any(|period| period.contains(time))
    }
}

impl Traffic {
    pub fn new(problem: &Problem, shares: Vec<(Profile, Vec<RoadShares>)>) -> Self {
        let rushes = || problem.traffic.iter().filter(|rush| rush.speed_factor < 1.0);
        let changes =
            rushes().flat_map(Rush::periods).flat_map(|period| [period.open, period.close]).sorted().dedup();
        let jam = |(from, until)| {
            let mut jam = Jam { hours: Window::new(from, until), everywhere: 0.0, by_roads: Vec::new() };
            for rush in rushes()
                .filter(|rush| rush.periods().any(|period| period.open <= from && from < period.close))
            {
                match problem.road_sets().position(|set| set.roads == rush.roads) {
                    Some(set) => jam.by_roads.push((set, 1.0 / rush.speed_factor - 1.0)),
                    None => jam.everywhere = 1.0 / rush.speed_factor - 1.0,
                }
            }
            (jam.everywhere > 0.0 || !jam.by_roads.is_empty()).then_some(jam)
        };
        Self { jams: changes.tuple_windows().filter_map(jam).collect(), shares }
    }

    /// Between some of the sites, numbered in the order given.
    pub fn among(&self, sites: &[Site]) -> Self {
        let among = |all: &RoadShares| all.among(sites);
        let shares = self.shares.iter().map(|(profile, sets)| (*profile, sets.iter().map(among).collect()));
        Self { jams: self.jams.clone(), shares: shares.collect() }
    }

    /// What a vehicle meets from some time on. Bikes ride past it.
    pub fn met_by(&self, profile: Profile, from: Duration) -> Congestion<'_> {
        let jams = if profile.mode == Mode::Bike {
            &[]
        } else {
            &self.jams[self.jams.partition_point(|jam| jam.hours.close <= from)..]
        };
        let shares = self.shares.iter().find(|(own, _)| *own == profile);
        Congestion { jams, shares: shares.map_or(&[], |(_, sets)| sets) }
    }
}
