//! While annealing, a route may be a little overloaded or work overtime, for a fine. Tightly packed
//! plans are then reachable from each other without first making room.

use crate::model::{Cost, Duration, Load};

/// No fine passes this, so that their sum cannot overflow.
const DEAREST: f64 = 1e14;

/// How far a route breaks the rules that a fine can excuse.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Excess {
    /// Beyond the first capacity, over all trips.
    pub load: Load,
    /// Beyond the working time.
    pub time: Duration,
}

impl Excess {
    pub const NONE: Self = Self { load: Load::ZERO, time: Duration::ZERO };
}

/// The terms on which one route may have an excess. The default forbids any.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Fine {
    /// Parts of a cost for each part of a load. Zero forbids.
    per_load: f64,
    /// For each tick. Zero forbids.
    pub per_time: Cost,
    /// No more than this is worth considering.
    pub tolerance: Excess,
}

impl Fine {
    /// An overload whose fine would pass `largest` is not considered.
    pub fn for_load(self, per_load: f64, largest: f64, capacity: Load) -> Self {
        let load = Load(((largest / per_load) as i64).min(capacity.0 / 2));
        Self { per_load, tolerance: Excess { load, ..self.tolerance }, ..self }
    }

    pub fn for_time(self, per_time: f64, largest: f64) -> Self {
        let per_time = per_time.clamp(1.0, DEAREST);
        let time = Duration((largest.min(DEAREST) / per_time) as i64);
        Self { per_time: Cost(per_time as i64), tolerance: Excess { time, ..self.tolerance }, ..self }
    }

    #[inline]
    pub fn allows(&self, excess: Excess) -> bool {
        (excess.load == Load::ZERO || self.per_load > 0.0)
            && (excess.time == Duration::ZERO || self.per_time > Cost::ZERO)
    }

    #[inline]
    pub fn on(&self, excess: Excess) -> Cost {
        self.on_load(excess.load) + Cost(self.per_time.0.saturating_mul(excess.time.0).min(DEAREST as i64))
    }

    #[inline]
    pub fn on_load(&self, overload: Load) -> Cost {
        Cost((self.per_load * overload.0 as f64).min(DEAREST) as i64)
    }
}
