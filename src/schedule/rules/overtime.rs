//! Work beyond `max_work`, at a price. The shift's own limit includes it.

use crate::model::{Cost, Duration};
use crate::schedule::prelude::*;

pub(super) struct Overtime;

impl Shift<'_> {
    /// What one working day of this length costs on top.
    #[inline]
    pub fn overtime_pay(&self, work: Duration) -> Cost {
        self.rates.per_overtime * self.vehicle.overtime(work).0
    }
}

impl RouteRule for Overtime {
    type Memory = ();
    const NAME: &str = "overtime";

    fn limits(shift: &Shift) -> bool {
        shift.vehicle.max_overtime > Duration::ZERO
    }

    /// With nights away, their walk prices each day.
    fn can_bind(route: &Candidate, _: &Verdict) -> bool {
        route.shift.nights == 0
    }

    #[inline]
    fn judge((): &(), route: &Candidate, verdict: &mut Verdict) -> Judgement {
        verdict.cost += route.shift.overtime_pay(verdict.span.duration);
        Ok(())
    }
}
