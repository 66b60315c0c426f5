//! Time and distance between any two sites, for each vehicle.

use std::sync::Arc;

use itertools::Itertools;

use super::table::ShortEdge;
use super::tiles::Tiles;
use super::two_way::TwoWayTable;
use super::{
    Approached, Approaches, Choice, Distance, Duration, Edge, Ground, IndexVec, LatLon, Leg, Metric,
    Rounding, Site, Table, VehicleId, Walks,
};

/// Above this many sites on a plane, a square root is quicker than a cache miss.
pub(crate) const LARGEST_TABULATED_PLANE: usize = 2000;

/// How many speeds on the same roads may get a table each. Scaling each leg as it is read slows the
/// search by a third, but many tables, or large ones, would take too much memory.
fn most_tabulated_speeds(sites: usize) -> usize {
    if sites <= 1500 { 3 } else { 1 }
}

/// Measures a leg from its two ends alone. Speeds are in km/h.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Ruler {
    Plane { metric: Metric, speed: f64 },
    GreatCircle { speed: f64 },
    Benchmark(Rounding),
}

impl Ruler {
    /// `None` for a map or a table.
    pub(super) fn of(ground: &Ground, is_on_earth: bool) -> Option<Self> {
        match *ground {
            Ground::Benchmark(rounding) => Some(Self::Benchmark(rounding)),
            Ground::Open { speed, .. } if is_on_earth => Some(Self::GreatCircle { speed }),
            Ground::Open { metric, speed } => Some(Self::Plane { metric, speed }),
            Ground::Roads(_) | Ground::Table(_) | Ground::Tables(_) => None,
        }
    }

    /// The two legs from one site to another by way of `site`. They are the same both ways, so along a
    /// route each leg onward is the next leg in.
    #[inline(always)]
    pub fn by_way_of(self, points: &[[f64; 2]], site: Site) -> impl FnMut(Site, Site) -> [Edge; 2] {
        let (here, mut last) = (points[site.index()], (site, Edge::default()));
        #[inline(always)]
        move |from, to| {
            let arrive = if last.0 == from { last.1 } else { self.edge(points[from.index()], here) };
            last = (to, self.edge(here, points[to.index()]));
            [arrive, last.1]
        }
    }

    #[inline(always)]
    pub(super) fn edge(self, from: [f64; 2], to: [f64; 2]) -> Edge {
        let (across, up) = (from[0] - to[0], from[1] - to[1]);
        let straight = (across * across + up * up).sqrt();
        let at = |metres: f64, speed: f64| ((metres * 3.6 / speed + 0.5) as i64, (metres + 0.5) as i64);
        let on_earth = |[lon, lat]: [f64; 2]| LatLon::from_degrees(lat, lon);
        let (duration, distance) = match self {
            Self::Benchmark(rounding) => (rounding.ticks(straight), rounding.ticks(straight)),
            _ if straight.is_nan() => return Edge::NO_WAY,
            Self::Plane { metric: Metric::Euclidean, speed } => at(straight * 1000.0, speed),
            Self::Plane { metric: Metric::Rectangular, speed } => {
                at((across.abs() + up.abs()) * 1000.0, speed)
            }
            Self::GreatCircle { speed } => at(on_earth(from).metres_to(on_earth(to)), speed),
        };
        Some(Leg { duration: Duration(duration), distance: Distance(distance) }).into()
    }
}

/// The legs at a speed factor of 1.
#[derive(Clone, Debug)]
pub(crate) enum Legs {
    Stored(Table),
    /// On a map.
    Approached(Approached),
    /// With one more site, the end of an open route, which is no distance from anywhere.
    Tabulated(TwoWayTable<Edge>),
    /// The same in half the cache, which is what the search waits for.
    Short(TwoWayTable<ShortEdge>),
    /// Measured when asked, since a table of 30,000 sites would take gigabytes. A site that has no
    /// place is at NaN.
    Measured(Vec<[f64; 2]>, Ruler),
    /// The same for legs that take longer to work out.
    Tiled(Arc<Tiles>),
}

impl Legs {
    #[inline(always)]
    pub(super) fn edge(&self, from: Site, to: Site) -> Edge {
        match self {
            Self::Short(table) => table.edge(from, to),
            Self::Tabulated(table) => table.edge(from, to),
            Self::Stored(table) => table.edge(from.index(), to.index()),
            Self::Approached(legs) => legs.edge(from, to),
            Self::Measured(points, ruler) => ruler.edge(points[from.index()], points[to.index()]),
            Self::Tiled(tiles) => tiles.edge(from, to, false),
        }
    }

    /// Whether they take so long to work out that no loop may read them all.
    pub fn are_sparse(&self) -> bool {
        match self {
            Self::Approached(legs) => legs.approaches.are_looked_up(),
            legs => matches!(legs, Self::Tiled(_)),
        }
    }

    /// Their quickest form, if there are too many for a table.
    fn too_many_to_tabulate(&self, sites: &[Site], depots: usize) -> Option<Self> {
        let tiled = || Self::Tiled(Arc::new(Tiles::new(self.clone(), sites, depots)));
        match self {
            _ if self.are_sparse() => Some(tiled()),
            _ if sites.len() <= LARGEST_TABULATED_PLANE => None,
            Self::Measured(_, Ruler::GreatCircle { .. }) => Some(tiled()),
            Self::Measured(points, ruler) => {
                Some(Self::Measured(sites.iter().map(|site| points[site.index()]).collect(), *ruler))
            }
            _ => None,
        }
    }
}

/// The legs as one vehicle drives them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Matrix<'a> {
    pub legs: &'a Legs,
    pub speed_factor: f64,
    rounds_up: bool,
}

impl<'a> From<&'a Legs> for Matrix<'a> {
    fn from(legs: &'a Legs) -> Self {
        Self { legs, speed_factor: 1.0, rounds_up: false }
    }
}

impl<'a> Matrix<'a> {
    pub fn approaches(self) -> Option<&'a Approaches> {
        if let Legs::Approached(legs) = self.legs { Some(&legs.approaches) } else { None }
    }

    /// The least that a leg takes between some approaches to one site and some to another.
    pub fn edge_by(self, from: (Site, &Choice), to: (Site, &Choice)) -> Edge {
        self.approaches()
            .map_or_else(|| self.edge(from.0, to.0), |approaches| self.at_speed(approaches.least(from, to)))
    }

    #[inline(always)]
    pub fn edge(self, from: Site, to: Site) -> Edge {
        self.at_speed(self.legs.edge(from, to))
    }

    /// The same, for when the legs into `to` are the ones in the cache.
    #[inline(always)]
    pub fn edge_into(self, from: Site, to: Site) -> Edge {
        self.at_speed(match self.legs {
            Legs::Short(table) => table.edge_into(from, to),
            Legs::Tabulated(table) => table.edge_into(from, to),
            Legs::Tiled(tiles) => tiles.edge(to, from, true),
            legs => legs.edge(from, to),
        })
    }

    /// For ranking only: where legs are tiled, a long one is guessed. With `is_into`, it is the leg from `other`.
    #[inline(always)]
    pub fn guess(self, site: Site, other: Site, is_into: bool) -> Edge {
        match self.legs {
            Legs::Tiled(tiles) => self.at_speed(tiles.guess(site, other, is_into)),
            _ if is_into => self.edge_into(other, site),
            _ => self.edge(site, other),
        }
    }

    #[inline(always)]
    pub fn at_speed(self, edge: Edge) -> Edge {
        if self.speed_factor == 1.0 { edge } else { edge.at_speed(self.speed_factor, self.rounds_up) }
    }

    #[inline]
    pub fn leg(self, from: Site, to: Site) -> Option<Leg> {
        self.edge(from, to).leg()
    }

    fn tabulate(self, sites: &[Site]) -> Legs {
        let edge = |from: usize, to: usize| {
            sites.get(from).zip(sites.get(to)).map_or(Edge::default(), |(&from, &to)| self.edge(from, to))
        };
        let size = sites.len() + 1;
        TwoWayTable::new(size, edge).map(Legs::Short).unwrap_or_else(|_| {
            let Ok(table) = TwoWayTable::new(size, edge);
            Legs::Tabulated(table)
        })
    }
}

/// A matrix for every vehicle. Vehicles that use the same roads may share the legs, whatever their speed.
#[derive(Clone, Debug)]
pub(crate) struct Travel {
    pub legs: Arc<[Legs]>,
    /// Which of the legs, and the speed factor.
    pub of_vehicle: IndexVec<VehicleId, (usize, f64)>,
    /// For each of the legs, if they are on a map.
    pub walks: Arc<[Arc<Walks>]>,
    /// As [`Problem::rounds_up`](super::Problem::rounds_up).
    pub rounds_up: bool,
}

impl Travel {
    #[inline]
    pub fn of(&self, vehicle: VehicleId) -> Matrix<'_> {
        let (legs, speed_factor) = self.of_vehicle[vehicle];
        Matrix { legs: &self.legs[legs], speed_factor, rounds_up: self.rounds_up }
    }

    pub fn is_sparse(&self) -> bool {
        self.legs.iter().any(Legs::are_sparse)
    }

    pub fn walks(&self, vehicle: VehicleId) -> Option<&Walks> {
        self.walks.get(self.of_vehicle[vehicle].0).map(Arc::as_ref)
    }

    /// The travel between some of the sites, numbered in the order given, in its quickest form. The first few are depots.
    pub fn among(&self, sites: &[Site], depots: usize) -> Self {
        let (mut laid_out, mut of_vehicle, mut walks) = (Vec::new(), self.of_vehicle.clone(), Vec::new());
        for (index, legs) in self.legs.iter().enumerate() {
            let users = || self.of_vehicle.iter_enumerated().filter(|(_, (used, _))| *used == index);
            let speeds: Vec<f64> =
                users().map(|(_, &(_, speed))| speed).unique_by(|speed| speed.to_bits()).collect();
            let (first, measured) = (laid_out.len(), legs.too_many_to_tabulate(sites, depots));
            let is_shared = measured.is_some() || speeds.len() > most_tabulated_speeds(sites.len());
            for (vehicle, &(_, speed)) in users() {
                let own = speeds.iter().position(|&other| other == speed).filter(|_| !is_shared);
                of_vehicle[vehicle] = own.map_or((first, speed), |own| (first + own, 1.0));
            }
            let tabulate =
                |speed_factor| Matrix { legs, speed_factor, rounds_up: self.rounds_up }.tabulate(sites);
            match is_shared {
                true => laid_out.push(measured.unwrap_or_else(|| tabulate(1.0))),
                false => laid_out.extend(speeds.into_iter().map(tabulate)),
            }
            if let Some(own) = self.walks.get(index) {
                walks.resize(laid_out.len(), Arc::new(own.among(sites)));
            }
        }
        Self { legs: laid_out.into(), of_vehicle, walks: walks.into(), ..*self }
    }
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::seq::SliceRandom;
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn legs_laid_out_for_the_search_are_the_same_legs_however_long() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        let leg =
            |duration, distance| Some(Leg { duration: Duration(duration), distance: Distance(distance) });
        let last_legs =
            [(leg(65_535, 65_535), true), (leg(65_536, 1), false), (leg(1, 65_536), false), (None, false)];
        for (size, (last, is_short)) in iproduct!([2, 33, 70], last_legs) {
            let mut table = Table::unconnected(size);
            table
                .cells_mut()
                .fill_with(|| leg(random.random_range(0..65_536), random.random_range(0..65_536)).into());
            table.cells_mut()[size * size - 2] = last.into();
            let mut sites: Vec<Site> = (0..size).map(Site::new).collect();
            sites.shuffle(&mut random);
            let (stored, speed_factor) = (Legs::Stored(table), 0.8);
            let legs = Matrix::from(&stored).tabulate(&sites);
            assert_eq!(matches!(legs, Legs::Short(_)), is_short);
            let [stored, laid_out] = [&stored, &legs].map(|legs| Matrix { speed_factor, ..legs.into() });
            for (from, to) in iproduct!(0..size, 0..size) {
                let (expected, from, to) =
                    (stored.edge(sites[from], sites[to]), Site::new(from), Site::new(to));
                assert_eq!([laid_out.edge(from, to), laid_out.edge_into(from, to)], [expected; 2]);
            }
        }
    }

    #[test]
    fn a_few_speeds_get_a_table_each_and_every_vehicle_keeps_its_legs() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(3);
        let points: Vec<[f64; 2]> =
            (0..2100).map(|_| [0, 1].map(|_| random.random_range(0.0..40.0))).collect();
        let roads = [30.0, 40.0, 50.0]
            .map(|speed| Legs::Measured(points.clone(), Ruler::Plane { metric: Metric::Euclidean, speed }));
        // Nobody uses the first roads, and one lorry the last. Points that are not tabulated are all kept.
        for (speeds, size, tables) in
            [(1, 30, 2), (3, 30, 4), (4, 30, 2), (20, 30, 2), (2, 1501, 2), (2, 2050, 3)]
        {
            let vans = (0..2 * speeds).map(|van| (1, 0.7 + f64::from(van % speeds) / 10.0));
            let travel = Travel {
                walks: Arc::default(),
                rounds_up: speeds == 3,
                legs: roads.clone().into(),
                of_vehicle: vans.chain([(2, 0.1)]).collect(),
            };
            let sites: Vec<Site> = (0..size).rev().map(Site::new).collect();
            let laid_out = travel.among(&sites, 1);
            assert_eq!(laid_out.legs.len(), tables);
            for (vehicle, from, to) in iproduct!(travel.of_vehicle.indices(), 0..30, 0..30) {
                let leg = |from: usize, to: usize| travel.of(vehicle).edge(sites[from], sites[to]);
                let detour = [(from, true), (to, false)]
                    .map(|(other, is_into)| laid_out.of(vehicle).guess(Site(7), Site::new(other), is_into));
                assert_eq!(detour, [leg(from, 7), leg(7, to)]);
            }
        }
    }

    #[test]
    fn a_detour_along_a_route_has_the_legs_that_are_measured_one_by_one() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
        let points: Vec<[f64; 2]> = (0..30).map(|_| [0, 1].map(|_| random.random_range(0.0..50.0))).collect();
        let plane = |metric| Ruler::Plane { metric, speed: 40.0 };
        let others = [Ruler::GreatCircle { speed: 40.0 }, Ruler::Benchmark(Rounding::Tenths)];
        for ruler in [Metric::Euclidean, Metric::Rectangular].map(plane).into_iter().chain(others) {
            let (legs, site) = (Legs::Measured(points.clone(), ruler), Site(7));
            let mut detour = ruler.by_way_of(&points, site);
            for first in (0..29).chain([3, 20, 21, 7]) {
                let (from, to) = (Site::new(first), Site::new(first + 1));
                assert_eq!(detour(from, to), [legs.edge(from, site), legs.edge(site, to)]);
            }
        }
    }
}
