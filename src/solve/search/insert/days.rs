//! Chooses a customer's visit days together with the places.

use rand::RngExt;
use smallvec::SmallVec;

use super::{Inserter, NOWHERE, Place, Scope};
use crate::model::{Cost, CustomerId, Day, DaySet};
use crate::solve::search::ruin::remove_groups;
use crate::solve::search::solution::Solution;

impl Inserter {
    /// Makes a single visit on whichever day beats `self.best`.
    pub(super) fn insert_on_one_day(&mut self, solution: &mut Solution, scope: Scope) -> bool {
        let days = solution.data.clients[self.visit.site].days;
        self.price_days(solution, days, scope).inspect(|&day| self.apply(solution, day)).is_some()
    }

    /// The day of the place that beats `self.best`, if there is one.
    pub(super) fn price_days(&mut self, solution: &Solution, days: DaySet, scope: Scope) -> Option<Day> {
        let mut chosen = None;
        let drawn = (self.draws_days && days.len() > 1)
            .then(|| days.iter().nth(self.random.random_range(0..days.len())))
            .flatten();
        for day in drawn.map_or(days, |day| DaySet::default().with(day)).iter() {
            let before = self.best.added;
            self.price_day(solution, day, scope);
            if self.best.added < before {
                chosen = Some(day);
            }
        }
        chosen
    }

    /// Makes all of a customer's visits, if together they add less than `most`.
    pub(super) fn insert_repeated(&mut self, solution: &mut Solution, scope: Scope, most: Cost) -> bool {
        let (data, began) = (solution.data, solution.cost);
        let client = &data.clients[self.visit.site];
        let customer = CustomerId::new(self.visit.site.index() - data.problem.depots.len());
        // An order that may be split has its days chosen by where one part could go.
        self.visit.shares = data.types[0].shift.least_part(customer, None).shares;
        let mut places = SmallVec::<[Place; 8]>::new();
        for day in data.problem.period() {
            self.begin_search(NOWHERE);
            if client.days.contains(day) {
                self.price_day(solution, day, scope);
                if matches!(scope, Scope::NewRoute(_)) && self.best.added == NOWHERE {
                    self.price_day(solution, day, Scope::NearFirst);
                }
            }
            places.push(self.best);
        }
        let mut price =
            |added| if self.draws_days { Cost(self.random.random::<u32>().into()) } else { added };
        let prices: SmallVec<[_; 8]> =
            places.iter().map(|place| (place.added < NOWHERE).then(|| price(place.added))).collect();
        let visits = &data.problem.customers[customer].visits;
        let Some((_, days)) = visits.cheapest(&prices) else { return false };
        // One day's visit can use up a vehicle that another day's was counting on.
        let again = if scope == Scope::Thorough { scope } else { Scope::NearFirst };
        let days_interact = data.has_nights
            || data.problem.use_vehicles.is_some()
            || client.ties.as_ref().is_some_and(|ties| ties.has_label());
        for (made, day) in days.iter().enumerate() {
            self.best = places[day.index()];
            if client.may_split && self.insert_in_parts(solution, DaySet::default().with(day), again, NOWHERE)
            {
                continue;
            }
            if days_interact && made > 0 {
                self.begin_search(NOWHERE);
                self.price_day(solution, day, again);
            }
            if client.may_split || self.best.added == NOWHERE {
                remove_groups(solution, &[self.visit.site]);
                return false;
            }
            self.apply(solution, day);
        }
        let is_too_dear = client.skip_cost.is_some() && solution.cost - began >= most;
        if is_too_dear {
            remove_groups(solution, &[self.visit.site]);
        }
        !is_too_dear
    }
}
