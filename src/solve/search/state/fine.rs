//! While annealing, a route may be a little overloaded, for a fine. Tightly packed plans are then
//! reachable from each other without first making room.

use crate::model::{Cost, Load};

/// The terms on which one route may be overloaded. The default forbids it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Fine {
    /// Parts of a cost for each part of a load.
    rate: f64,
    /// No more than this is worth considering.
    pub tolerance: Load,
}

impl Fine {
    /// An overload whose fine would pass `largest` is not considered.
    pub fn new(rate: f64, largest: f64, capacity: Load) -> Self {
        Self { rate, tolerance: Load(((largest / rate) as i64).min(capacity.0 / 2)) }
    }

    #[inline]
    pub fn on(self, overload: Load) -> Cost {
        Cost((self.rate * overload.0 as f64).min(1e15) as i64)
    }
}
