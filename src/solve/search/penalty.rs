//! While annealing, a route may be a little overloaded, work too long or be late, for a penalty. Tightly
//! packed plans are then reachable from each other without first making room.

use crate::model::{Cost, Duration, Load};
use crate::schedule::{Excess, Route, Verdict};

/// No penalty passes this, so that their sum cannot overflow.
const DEAREST: f64 = 1e14;

/// The terms on which one route may have an excess. The default forbids any.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Penalty {
    /// Parts of a cost for each part of a load.
    per_load: f64,
    /// For each tick.
    pub per_time: Cost,
    pub per_warp: Cost,
    /// No insertion leads to more than this.
    pub tolerance: Excess,
}

impl Penalty {
    /// An excess whose penalty would pass `largest` is not considered.
    pub fn new(per_load: f64, [per_time, per_warp]: [f64; 2], largest: f64, capacity: Load) -> Self {
        let load = Load(((largest / per_load) as i64).min(capacity.0 / 2));
        let [(per_time, time), (per_warp, warp)] = [per_time, per_warp].map(|rate| {
            let rate = rate.clamp(1.0, DEAREST);
            (Cost(rate as i64), Duration((largest.min(DEAREST) / rate) as i64))
        });
        Self { per_load, per_time, per_warp, tolerance: Excess { load, time, warp } }
    }

    #[inline]
    pub fn allows(&self, route: &Route) -> bool {
        route.breach.is_none() && (self.per_time > Cost::ZERO || route.verdict.excess == Excess::NONE)
    }

    /// What the search counts for a route.
    #[inline(always)]
    pub fn charge(&self, &Verdict { cost, surcharge, excess, .. }: &Verdict) -> Cost {
        if excess == Excess::NONE {
            return cost + surcharge;
        }
        cost + surcharge + self.on(excess)
    }

    #[inline]
    pub fn on(&self, excess: Excess) -> Cost {
        let on_time = |rate: Cost, time: Duration| Cost(rate.0.saturating_mul(time.0).min(DEAREST as i64));
        self.on_load(excess.load) + on_time(self.per_time, excess.time) + on_time(self.per_warp, excess.warp)
    }

    #[inline]
    pub fn on_load(&self, overload: Load) -> Cost {
        Cost((self.per_load * overload.0 as f64).min(DEAREST) as i64)
    }
}
