//! A rate on the time spent at customers and in compulsory breaks, as VROOM's `per_task_hour`.

use crate::model::Cost;
use crate::schedule::prelude::*;

pub(super) struct TaskPay;

impl RouteRule for TaskPay {
    type Memory = ();
    const NAME: &str = "paid task time (per_task_hour)";

    fn limits(shift: &Shift) -> bool {
        shift.rates.per_task > Cost::ZERO
    }

    fn judge((): &(), route: &Candidate, verdict: &mut Verdict) -> Judgement {
        verdict.cost +=
            route.shift.rates.per_task * (verdict.totals.service + route.shift.vehicle.compulsory_rest()).0;
        Ok(())
    }
}
