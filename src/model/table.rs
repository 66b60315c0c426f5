//! A table of every leg between some sites.

use serde::{Deserialize, Serialize};

use super::{Distance, Duration};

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
