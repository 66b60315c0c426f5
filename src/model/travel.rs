//! Time and distance between any two sites, for each vehicle.

use std::sync::Arc;

use super::{Distance, Duration, Edge, IndexVec, LatLon, Leg, Metric, Rounding, Site, Table, VehicleId};

/// Above this many sites on a plane, a square root is quicker than a cache miss.
const LARGEST_TABULATED_PLANE: usize = 2000;

/// Measures a leg from its two ends alone. Speeds are in km/h.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Ruler {
    Plane { metric: Metric, speed: f64 },
    GreatCircle { speed: f64 },
    Benchmark(Rounding),
}

impl Ruler {
    #[inline(always)]
    fn edge(self, from: [f64; 2], to: [f64; 2]) -> Edge {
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
    /// Also by destination, so that the legs into a site lie together. One more site, the end of an
    /// open route, is no distance from anywhere.
    Tabulated {
        out_of: Table,
        into: Table,
    },
    /// Measured when asked, since a table of 30,000 sites would take gigabytes. A site that has no
    /// place is at NaN.
    Measured(Vec<[f64; 2]>, Ruler),
}

impl Legs {
    #[inline(always)]
    fn edge(&self, from: Site, to: Site) -> Edge {
        match self {
            Self::Stored(table) | Self::Tabulated { out_of: table, .. } => {
                table.edge(from.index(), to.index())
            }
            Self::Measured(points, ruler) => ruler.edge(points[from.index()], points[to.index()]),
        }
    }

    fn among(&self, sites: &[Site]) -> Self {
        if let Self::Measured(points, ruler @ (Ruler::Plane { .. } | Ruler::Benchmark(_))) = self
            && sites.len() > LARGEST_TABULATED_PLANE
        {
            return Self::Measured(sites.iter().map(|site| points[site.index()]).collect(), *ruler);
        }
        let out_of = Table::from_fn(sites.len() + 1, |from, to| {
            sites.get(from).zip(sites.get(to)).map_or(Edge::default(), |(&from, &to)| self.edge(from, to))
        });
        Self::Tabulated { into: out_of.transposed(), out_of }
    }
}

/// The legs as one vehicle drives them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Matrix<'a> {
    pub legs: &'a Legs,
    pub speed_factor: f64,
}

impl Matrix<'_> {
    #[inline(always)]
    pub fn edge(self, from: Site, to: Site) -> Edge {
        let edge = self.legs.edge(from, to);
        if self.speed_factor == 1.0 { edge } else { edge.at_speed(self.speed_factor) }
    }

    /// The same, for when the legs into `to` are the ones in the cache.
    #[inline(always)]
    pub fn edge_into(self, from: Site, to: Site) -> Edge {
        match self.legs {
            Legs::Tabulated { into, .. } if self.speed_factor == 1.0 => into.edge(to.index(), from.index()),
            _ => self.edge(from, to),
        }
    }

    #[inline]
    pub fn leg(self, from: Site, to: Site) -> Option<Leg> {
        self.edge(from, to).leg()
    }
}

/// A matrix for every vehicle. Vehicles that use the same roads share the legs, whatever their speed.
#[derive(Clone, Debug)]
pub(crate) struct Travel {
    pub legs: Arc<[Legs]>,
    /// Which of the legs, and the speed factor.
    pub of_vehicle: IndexVec<VehicleId, (usize, f64)>,
}

impl Travel {
    #[inline]
    pub fn of(&self, vehicle: VehicleId) -> Matrix<'_> {
        let (legs, speed_factor) = self.of_vehicle[vehicle];
        Matrix { legs: &self.legs[legs], speed_factor }
    }

    /// The travel between some of the sites, numbered in the order given, in its quickest form.
    pub fn among(&self, sites: &[Site]) -> Self {
        Self { legs: self.legs.iter().map(|legs| legs.among(sites)).collect(), ..self.clone() }
    }
}
