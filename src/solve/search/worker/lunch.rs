//! Keeps one lunch pegged in each route that needs it.

use rand::RngExt;

use super::Worker;
use crate::model::Duration;
use crate::schedule::Excess;

impl Worker<'_> {
    /// Gives each ruined route its lunch where that does the least harm. One that has it mostly keeps it where it
    /// is, or the stops just taken out could not go back.
    #[inline]
    pub(super) fn peg_lunches(&mut self) {
        let (data, solution) = (self.solution.data, &mut self.solution);
        for index in 0..solution.touched.len() {
            let slot = solution.touched[index];
            let (route, shift, penalty) =
                (&solution.routes[slot], data.shift_of(slot), &solution.penalties[slot]);
            let lunches = route.verdict.totals.lunches;
            if !route.may_peg_lunch(shift)
                || (lunches == 1 && !self.inserter.random.random_bool(data.parameters.lunch_rate))
            {
                continue;
            }
            let peg = route.best_lunch(shift, |timing| {
                let work = timing.span().duration;
                let time = (work - shift.max_work).max(Duration::ZERO);
                shift.rates.per_work * work.0 + penalty.on(Excess { time, warp: timing.warp, ..Excess::NONE })
            });
            if peg.is_some() || lunches > 0 {
                solution.peg_lunch(slot, peg);
            }
        }
    }
}
