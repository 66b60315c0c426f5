//! Time and distance between any two sites, for each vehicle.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Distance, Duration, Metric, Point, Rounding, Site};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Leg {
    pub duration: Duration,
    pub distance: Distance,
}

/// Every leg between `size` sites, a row for each origin.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Table {
    size: usize,
    /// Duration and distance; `NO_WAY` where there is none.
    cells: Vec<[u32; 2]>,
}

impl Table {
    const NO_WAY: [u32; 2] = [u32::MAX; 2];
    /// The longest leg in ticks. Sums of a few of them still fit the search's 32 bits.
    pub const LONGEST_LEG: i64 = 250_000_000;

    pub fn unconnected(size: usize) -> Self {
        Self { size, cells: vec![Self::NO_WAY; size * size] }
    }

    pub fn from_fn(size: usize, leg: impl Fn(usize, usize) -> Option<Leg>) -> Self {
        Self { size, cells: (0..size * size).map(|cell| Self::cell(leg(cell / size, cell % size))).collect() }
    }

    pub fn cell(leg: Option<Leg>) -> [u32; 2] {
        let ticks = leg.map(|leg| [leg.duration.0, leg.distance.0]);
        ticks
            .filter(|ticks| ticks.iter().all(|ticks| (0..=Self::LONGEST_LEG).contains(ticks)))
            .map_or(Self::NO_WAY, |ticks| ticks.map(|ticks| ticks as u32))
    }

    pub fn cells_mut(&mut self) -> &mut [[u32; 2]] {
        &mut self.cells
    }

    pub fn covers(&self, sites: usize) -> bool {
        self.size == sites && self.cells.len() == sites * sites
    }

    #[inline]
    pub fn leg(&self, from: usize, to: usize) -> Option<Leg> {
        let [duration, distance] = self.cells[from * self.size + to];
        (i64::from(duration.max(distance)) <= Self::LONGEST_LEG)
            .then(|| Leg { duration: Duration(duration.into()), distance: Distance(distance.into()) })
    }
}

/// Measures a leg from its two ends alone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Ruler {
    Open { metric: Metric, speed: f64 },
    Benchmark(Rounding),
}

impl Ruler {
    #[inline]
    pub fn leg(self, from: Point, to: Point) -> Option<Leg> {
        let ([from_x, from_y], [to_x, to_y]) = (from.xy(), to.xy());
        let (across, up) = ((from_x - to_x).abs(), (from_y - to_y).abs());
        let straight = (across * across + up * up).sqrt();
        let (duration, distance) = match self {
            Self::Benchmark(rounding) => (rounding.ticks(straight), rounding.ticks(straight)),
            Self::Open { metric, speed } => {
                let metres = match (from, to, metric) {
                    (Point::Earth(from), Point::Earth(to), _) => from.metres_to(to),
                    (.., Metric::Euclidean) => straight * 1000.0,
                    (.., Metric::Rectangular) => (across + up) * 1000.0,
                };
                ((metres * 3.6 / speed + 0.5) as i64, (metres + 0.5) as i64)
            }
        };
        (duration.max(distance) <= Table::LONGEST_LEG)
            .then_some(Leg { duration: Duration(duration), distance: Distance(distance) })
    }
}

#[derive(Clone, Debug)]
enum Source {
    Stored(Arc<Table>),
    /// Measured when asked, since a table of 30,000 sites would take gigabytes.
    Measured(Arc<[Option<Point>]>, Ruler),
}

/// The legs as one kind of vehicle drives them. Cheap to clone.
#[derive(Clone, Debug)]
pub(crate) struct Matrix {
    source: Source,
    speed_factor: f64,
}

impl Matrix {
    pub fn stored(table: Table) -> Self {
        Self { source: Source::Stored(Arc::new(table)), speed_factor: 1.0 }
    }

    pub fn measured(points: Vec<Option<Point>>, ruler: Ruler) -> Self {
        Self { source: Source::Measured(points.into(), ruler), speed_factor: 1.0 }
    }

    pub fn at_speed(&self, speed_factor: f64) -> Self {
        Self { source: self.source.clone(), speed_factor }
    }

    pub fn ruler(&self) -> Option<Ruler> {
        match self.source {
            Source::Stored(_) => None,
            Source::Measured(_, ruler) => Some(ruler),
        }
    }

    #[inline]
    pub fn leg(&self, from: Site, to: Site) -> Option<Leg> {
        let leg = match &self.source {
            Source::Stored(table) => table.leg(from.0, to.0),
            Source::Measured(points, ruler) => ruler.leg(points[from.0]?, points[to.0]?),
        }?;
        if self.speed_factor == 1.0 {
            return Some(leg);
        }
        let duration = Duration((leg.duration.0 as f64 / self.speed_factor + 0.5) as i64);
        (duration.0 <= Table::LONGEST_LEG).then_some(Leg { duration, ..leg })
    }
}

/// A matrix for every vehicle. Vehicles that travel alike share one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Travel {
    pub matrices: Vec<Matrix>,
    pub matrix_of_vehicle: Vec<usize>,
}

impl Travel {
    pub fn of(&self, vehicle: usize) -> &Matrix {
        &self.matrices[self.matrix_of_vehicle[vehicle]]
    }

    /// Gives each vehicle its base matrix at its own speed.
    pub fn share(bases: &[Matrix], base_and_speed: impl Iterator<Item = (usize, f64)>) -> Self {
        let mut distinct = Vec::new();
        let matrix_of_vehicle = base_and_speed
            .map(|key| {
                distinct.iter().position(|&known| known == key).unwrap_or_else(|| {
                    distinct.push(key);
                    distinct.len() - 1
                })
            })
            .collect();
        let matrices = distinct.iter().map(|&(base, speed)| bases[base].at_speed(speed)).collect();
        Self { matrices, matrix_of_vehicle }
    }
}
