//! Time and distance between any two sites, for each vehicle.

use std::sync::Arc;

use super::{Distance, Duration, IndexVec, Leg, Metric, Point, Rounding, Site, Table, VehicleId};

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
            Source::Stored(table) => table.leg(from.index(), to.index()),
            Source::Measured(points, ruler) => ruler.leg(points[from.index()]?, points[to.index()]?),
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
    pub matrix_of_vehicle: IndexVec<VehicleId, usize>,
}

impl Travel {
    pub fn of(&self, vehicle: VehicleId) -> &Matrix {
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
