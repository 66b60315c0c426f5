//! Chooses a customer's visit days together with the places.

use rand::RngExt;

use super::{Inserter, NOWHERE, Scope};
use crate::model::{Cost, DaySet};
use crate::solve::search::ruin::remove_groups;
use crate::solve::search::state::Solution;
use crate::solve::search::timing::Timing;

impl<T: Timing> Inserter<T> {
    /// Makes a single visit on whichever day beats `self.best`.
    pub(super) fn insert_on_one_day(&mut self, solution: &mut Solution<T>, scope: Scope) -> bool {
        let node = solution.world.node(self.node);
        let mut chosen = None;
        let whim = (self.is_whimsical && node.days.len() > 1)
            .then(|| node.days.iter().nth(self.random.random_range(0..node.days.len())))
            .flatten();
        for day in whim.map_or(node.days, |day| DaySet::default().with(day)).iter() {
            let before = self.best.added;
            self.price_day(solution, day, scope);
            if self.best.added < before {
                chosen = Some(day);
            }
        }
        chosen.inspect(|&day| self.apply(solution, self.best, day)).is_some()
    }

    pub(super) fn insert_repeated(&mut self, solution: &mut Solution<T>, scope: Scope) -> bool {
        let world = solution.world;
        let node = world.node(self.node);
        self.places_by_day.clear();
        self.prices_by_day.clear();
        for day in world.problem.period() {
            self.begin_search(NOWHERE);
            if node.days.contains(day) {
                self.price_day(solution, day, scope);
                if matches!(scope, Scope::NewRoute(_)) && self.best.added == NOWHERE {
                    self.price_day(solution, day, Scope::NearFirst);
                }
            }
            self.places_by_day.push(self.best);
            self.prices_by_day.push(Some(self.best.added).filter(|&added| added < NOWHERE));
        }
        if self.is_whimsical {
            self.prices_by_day
                .iter_mut()
                .flatten()
                .for_each(|price| *price = Cost(self.random.random::<u32>().into()));
        }
        let visits = &world.problem.customers[node.customer].visits;
        let Some((_, days)) = visits.cheapest(&self.prices_by_day) else { return false };
        // One day's visit can use up a vehicle that another day's was counting on.
        let days_interact = world.needs.nights || world.route_count.is_some();
        for (made, day) in days.iter().enumerate() {
            self.best = self.places_by_day[day.index()];
            if days_interact && made > 0 {
                self.begin_search(NOWHERE);
                self.price_day(
                    solution,
                    day,
                    if scope == Scope::Thorough { scope } else { Scope::NearFirst },
                );
            }
            if self.best.added == NOWHERE {
                remove_groups(solution, &[self.node]);
                return false;
            }
            self.apply(solution, self.best, day);
        }
        true
    }
}
