//! How good a plan is.

use super::Solution;
use crate::model::{Cost, Objective};

/// Lower is better, field by field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::solve::search) struct Score {
    /// Routes that pay a penalty, which `cost` includes.
    pub penalised: usize,
    /// The worth of those left out.
    pub unserved: i64,
    /// Under `--use-vehicles`.
    pub routes_missing: usize,
    /// Under `--objective fleet`.
    pub fleet: usize,
    /// With that of the optional stops that are left out.
    pub cost: Cost,
}

impl Solution<'_> {
    #[inline]
    pub fn score(&self, unserved: i64, skipping: Cost) -> Score {
        // A penalised plan earns nothing for a smaller fleet, or it could never buy its way back.
        let by_day = if self.penalised > 0 { &self.fleet_limit } else { &self.in_use };
        let counts = self.data.problem.objective == Objective::Fleet;
        let fleet = if counts { by_day.iter().copied().max().unwrap_or(0) } else { 0 };
        Score {
            penalised: self.penalised,
            unserved,
            routes_missing: self.routes_missing(),
            fleet,
            cost: self.cost + skipping,
        }
    }
}
