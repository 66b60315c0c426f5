//! A table of every leg between some sites.

use std::sync::Arc;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Distance, Duration};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Leg {
    pub duration: Duration,
    pub distance: Distance,
}

/// A leg, or the lack of one, packed for tables and routes: its duration, then its distance.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, bytemuck::Zeroable, bytemuck::Pod,
)]
#[repr(transparent)]
pub(crate) struct Edge([u32; 2]);

impl Edge {
    pub const NO_WAY: Self = Self([u32::MAX; 2]);

    #[inline(always)]
    pub fn duration(self) -> Duration {
        Duration(self.0[0].into())
    }

    #[inline(always)]
    pub fn distance(self) -> Distance {
        Distance(self.0[1].into())
    }

    /// Orders edges by distance, and then by duration, since a matrix may give only that.
    #[inline(always)]
    pub fn size(self) -> u64 {
        u64::from(self.0[1]) << 32 | u64::from(self.0[0])
    }

    #[inline(always)]
    pub fn leg(self) -> Option<Leg> {
        (i64::from(self.0[0].max(self.0[1])) <= Table::LONGEST_LEG)
            .then(|| Leg { duration: self.duration(), distance: self.distance() })
    }

    /// The lesser time, and the lesser distance.
    #[inline(always)]
    pub fn least(self, other: Self) -> Self {
        Self([self.0[0].min(other.0[0]), self.0[1].min(other.0[1])])
    }

    #[inline(always)]
    pub fn at_speed(self, factor: f64, rounds_up: bool) -> Self {
        Self([(f64::from(self.0[0]) / factor + if rounds_up { 0.999 } else { 0.5 }) as u32, self.0[1]])
    }
}

impl From<Option<Leg>> for Edge {
    #[inline(always)]
    fn from(leg: Option<Leg>) -> Self {
        let fits = |ticks: i64| (0..=Table::LONGEST_LEG).contains(&ticks);
        leg.filter(|leg| fits(leg.duration.0) && fits(leg.distance.0))
            .map_or(Self::NO_WAY, |leg| Self([leg.duration.0 as u32, leg.distance.0 as u32]))
    }
}

/// A leg of at most 65 km and 18 hours, as all are in a town, in half the space: the duration in the low bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, bytemuck::Zeroable, bytemuck::Pod)]
#[repr(transparent)]
pub(crate) struct ShortEdge(u32);

impl TryFrom<Edge> for ShortEdge {
    type Error = std::num::TryFromIntError;

    #[inline(always)]
    fn try_from(Edge([duration, distance]): Edge) -> Result<Self, Self::Error> {
        Ok(Self(u32::from(u16::try_from(duration)?) | u32::from(u16::try_from(distance)?) << 16))
    }
}

impl From<ShortEdge> for Edge {
    #[inline(always)]
    fn from(ShortEdge(both): ShortEdge) -> Self {
        Self([both & 0xffff, both >> 16])
    }
}

/// A leg of at most 16,000 km and six months, as all are on a map, in three quarters of the space.
#[derive(Clone, Copy, Debug, bytemuck::Zeroable)]
pub(crate) struct RoadEdge([[u8; 3]; 2]);

impl RoadEdge {
    const NO_WAY: u32 = (1 << 24) - 1;
}

impl From<Edge> for RoadEdge {
    #[inline(always)]
    fn from(Edge(edge): Edge) -> Self {
        Self(edge.map(|ticks| {
            let [low, middle, high, _] = ticks.min(Self::NO_WAY).to_le_bytes();
            [low, middle, high]
        }))
    }
}

impl From<RoadEdge> for Edge {
    #[inline(always)]
    fn from(RoadEdge(edge): RoadEdge) -> Self {
        let edge = edge.map(|[low, middle, high]| u32::from_le_bytes([low, middle, high, 0]));
        if edge.contains(&RoadEdge::NO_WAY) { Self::NO_WAY } else { Self(edge) }
    }
}

/// Works out the legs between some numbered places when it is asked, in about a microsecond each.
pub(crate) trait Lookup: Send + Sync {
    fn edge(&self, from: usize, to: usize) -> Edge;

    /// A row for each origin. Many at once take less time.
    fn edges(&self, from: &[usize], to: &[usize]) -> Vec<Edge>;
}

impl std::fmt::Debug for dyn Lookup {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("Lookup")
    }
}

/// Every leg between `size` sites, a row for each origin. Cheap to clone.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Table {
    size: usize,
    cells: Arc<[Edge]>,
}

impl Table {
    /// In ticks.
    pub const LONGEST_LEG: i64 = 250_000_000;

    pub fn bytes(size: usize) -> u64 {
        (size as u64).pow(2) * size_of::<Edge>() as u64
    }

    pub fn unconnected(size: usize) -> Self {
        Self { size, cells: std::iter::repeat_n(Edge::NO_WAY, size * size).collect() }
    }

    pub fn from_fn<E: Into<Edge>>(size: usize, edge: impl Fn(usize, usize) -> E + Sync) -> Self {
        let mut table = Self::unconnected(size);
        table.cells_mut().par_chunks_mut(size.max(1)).enumerate().for_each(|(from, row)| {
            row.iter_mut().enumerate().for_each(|(to, cell)| *cell = edge(from, to).into())
        });
        table
    }

    pub fn cells_mut(&mut self) -> &mut [Edge] {
        Arc::make_mut(&mut self.cells)
    }

    pub fn size(&self) -> usize {
        self.size
    }

    pub fn has_distances(&self) -> bool {
        self.cells.iter().filter_map(|edge| edge.leg()).any(|leg| leg.distance > Distance::ZERO)
    }

    pub fn covers(&self, sites: usize) -> bool {
        self.size == sites && Some(self.cells.len()) == sites.checked_mul(sites)
    }

    #[inline(always)]
    pub fn edge(&self, from: usize, to: usize) -> Edge {
        self.cells[from * self.size + to]
    }

    pub fn leg(&self, from: usize, to: usize) -> Option<Leg> {
        self.edge(from, to).leg()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_road_edge_holds_the_longest_leg_on_any_map_and_the_lack_of_one() {
        for edge in [Edge([0, 0]), Edge([65_535, 65_536]), Edge([1_677_722, 6_710_886]), Edge::NO_WAY] {
            assert_eq!(Edge::from(RoadEdge::from(edge)), edge);
        }
    }
}
