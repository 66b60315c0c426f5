//! What a plan costs, part by part.

use super::{Cost, Duration, Plan, Problem, Route, StopKind};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Costs {
    pub fixed: Cost,
    pub distance: Cost,
    /// Driving, serving and working, by the minute or the hour.
    pub time: Cost,
    pub nights: Cost,
    pub lateness: Cost,
    pub overtime: Cost,
    pub skipping: Cost,
}

impl Costs {
    /// Each part under its name in the plan file.
    pub fn parts(&self) -> [(&'static str, Cost); 7] {
        [
            ("fixed", self.fixed),
            ("distance", self.distance),
            ("time", self.time),
            ("nights", self.nights),
            ("lateness", self.lateness),
            ("overtime", self.overtime),
            ("skipping", self.skipping),
        ]
    }

    pub fn total(&self) -> Cost {
        sum(self.parts().map(|(_, cost)| cost))
    }
}

/// The figures in a damaged plan file can be of any size.
fn sum(costs: impl IntoIterator<Item = Cost>) -> Cost {
    Cost(costs.into_iter().fold(0, |sum, cost| sum.saturating_add(cost.0)))
}

fn price(rate: Cost, count: i64) -> Cost {
    Cost(rate.0.saturating_mul(count))
}

impl Route {
    /// Worked out from its own times.
    pub fn costs(&self, problem: &Problem) -> Costs {
        let (rates, nights) = (problem.vehicles[self.vehicle].rates, self.nights() as i64);
        let tasks: Duration = self.of_kind(StopKind::Customer).map(|stop| stop.departure - stop.start).sum();
        let rest: Duration = self.of_kind(StopKind::Break).map(|stop| stop.departure - stop.start).sum();
        Costs {
            fixed: price(rates.fixed, nights + 1),
            distance: price(
                rates.per_distance,
                self.fare(problem).map_or(self.distance, |fare| fare.price).0,
            ),
            time: sum([
                price(rates.per_driving, self.driving().0),
                price(rates.per_work, self.work().0),
                price(rates.per_task, (tasks + rest.min(problem.vehicles[self.vehicle].compulsory_rest())).0),
            ]),
            nights: price(rates.per_night, nights),
            lateness: sum(self
                .stops
                .iter()
                .filter_map(|stop| Some(price(stop.customer(problem)?.late_cost, stop.late(problem).0)))),
            overtime: price(rates.per_overtime, self.overtime(problem).0),
            skipping: Cost::ZERO,
        }
    }

    pub fn lateness(&self, problem: &Problem) -> Duration {
        self.stops.iter().map(|stop| stop.late(problem)).sum()
    }

    /// Beyond `max_work`, over all its working days.
    pub fn overtime(&self, problem: &Problem) -> Duration {
        self.working_days().map(|day| problem.vehicles[self.vehicle].overtime(day.work())).sum()
    }
}

impl Plan {
    pub fn skipping(&self) -> Cost {
        sum(self.unserved.iter().map(|unserved| unserved.cost))
    }

    pub fn costs(&self, problem: &Problem) -> Costs {
        let routes: Vec<Costs> = self.routes.iter().map(|route| route.costs(problem)).collect();
        let all = |part: fn(&Costs) -> Cost| sum(routes.iter().map(part));
        Costs {
            fixed: all(|costs| costs.fixed),
            distance: all(|costs| costs.distance),
            time: all(|costs| costs.time),
            nights: all(|costs| costs.nights),
            lateness: all(|costs| costs.lateness),
            overtime: all(|costs| costs.overtime),
            skipping: self.skipping(),
        }
    }
}
