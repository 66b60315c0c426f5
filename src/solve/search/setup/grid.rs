//! Legs between the search's nodes, arranged so that pricing a customer reads one row.

use std::sync::Arc;

use rayon::prelude::*;

use super::NodeId;
use crate::model::{Leg, Matrix, Problem, Rounding, Ruler, Site, Table};

/// Longer than any leg, yet two of them fit 32 bits.
pub(crate) const NO_WAY: i32 = 4 * Table::LONGEST_LEG as i32;
/// Above this many nodes, a square root is quicker than a cache miss.
const LARGEST_STORED_PLANE: usize = 2000;

/// One number for each ordered pair of nodes.
#[derive(Clone)]
pub(crate) enum Grid {
    /// `into` is the transpose of `out_of`, and the same array if the two are equal.
    Stored {
        size: usize,
        out_of: Arc<Vec<i32>>,
        into: Arc<Vec<i32>>,
    },
    Plane {
        points: Arc<[[f64; 2]]>,
        rounding: Rounding,
    },
}

impl Grid {
    fn stored(size: usize, out_of: Vec<i32>) -> Self {
        const TILE: usize = 32;
        let mut into = vec![0; out_of.len()];
        into.par_chunks_mut(TILE * size).enumerate().for_each(|(tile, rows)| {
            for from in 0..size {
                for row in 0..rows.len() / size {
                    rows[row * size + from] = out_of[from * size + tile * TILE + row];
                }
            }
        });
        let out_of = Arc::new(out_of);
        Self::Stored { size, into: if into == *out_of { out_of.clone() } else { Arc::new(into) }, out_of }
    }

    #[inline(always)]
    pub fn measure(a: [f64; 2], b: [f64; 2], rounding: Rounding) -> i32 {
        let (across, up) = (a[0] - b[0], a[1] - b[1]);
        rounding.ticks((across * across + up * up).sqrt()) as i32
    }

    /// Reads the row of `from`.
    #[inline(always)]
    pub fn between(&self, from: NodeId, to: NodeId) -> i32 {
        match self {
            Self::Stored { size, out_of, .. } => out_of[from as usize * size + to as usize],
            Self::Plane { points, rounding } => {
                Self::measure(points[from as usize], points[to as usize], *rounding)
            }
        }
    }

    /// The same as `between`, but reads the row of `to`.
    #[inline(always)]
    pub fn towards(&self, from: NodeId, to: NodeId) -> i32 {
        match self {
            Self::Stored { size, into, .. } => into[to as usize * size + from as usize],
            Self::Plane { .. } => self.between(from, to),
        }
    }

    /// The legs into a node and out of it, if they are stored.
    #[inline(always)]
    pub fn rows(&self, node: NodeId) -> Option<[&[i32]; 2]> {
        let Self::Stored { size, out_of, into } = self else { return None };
        Some([into, out_of].map(|cells| &cells[node as usize * size..][..*size]))
    }
}

/// A leg in ticks, or [`NO_WAY`] in both parts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Hop {
    pub length: i32,
    pub drive: i32,
}

pub(crate) struct Legs {
    pub length: Grid,
    /// `None` where every leg takes as long as it is long.
    pub drive: Option<Grid>,
}

impl Legs {
    /// `sites` are those of the nodes in order. One more node, the open end, is no way from anywhere.
    pub fn new(problem: &Problem, matrix: &Matrix, sites: &[Site]) -> Self {
        let points: Option<Arc<[[f64; 2]]>> =
            sites.iter().map(|&site| Some(problem.place(site).point?.xy())).collect();
        let is_plain =
            problem.vehicles.iter().all(|vehicle| vehicle.end.is_some() && vehicle.speed_factor == 1.0);
        if let (Some(Ruler::Benchmark(rounding)), Some(points)) = (matrix.ruler(), points)
            && is_plain
            && sites.len() > LARGEST_STORED_PLANE
        {
            return Self { length: Grid::Plane { points, rounding }, drive: None };
        }
        let size = sites.len() + 1;
        let (mut lengths, mut drives) = (vec![0; size * size], vec![0; size * size]);
        lengths.par_chunks_mut(size).zip(drives.par_chunks_mut(size)).zip(sites).for_each(
            |((lengths, drives), &from)| {
                for ((length, drive), &to) in lengths.iter_mut().zip(drives).zip(sites) {
                    let ticks = |leg: Leg| (leg.distance.0 as i32, leg.duration.0 as i32);
                    (*length, *drive) = matrix.leg(from, to).map_or((NO_WAY, NO_WAY), ticks);
                }
            },
        );
        let drive = (drives != lengths).then(|| Grid::stored(size, drives));
        Self { length: Grid::stored(size, lengths), drive }
    }

    #[inline(always)]
    pub fn leg(&self, from: NodeId, to: NodeId) -> Hop {
        let length = self.length.between(from, to);
        Hop { length, drive: self.drive.as_ref().map_or(length, |grid| grid.between(from, to)) }
    }

    /// The same as `leg`, for when the row of `to` is the one in the cache.
    #[inline(always)]
    pub fn leg_towards(&self, from: NodeId, to: NodeId) -> Hop {
        let length = self.length.towards(from, to);
        Hop { length, drive: self.drive.as_ref().map_or(length, |grid| grid.towards(from, to)) }
    }
}
