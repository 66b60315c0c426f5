//! What `from`, `visit_after` and `same_vehicle` mean once some of the stops that they tie have been made.

use std::collections::HashMap;

use itertools::Itertools;

use super::{Builder, Source};
use crate::model::{CustomerId, Rule, Standing};

impl Builder<'_> {
    /// Points each row's ties at other rows, or at the route that has made the stop.
    pub(super) fn tie(&mut self) {
        let (whole, mut crews) = (self.whole, HashMap::new());
        for (id, spent) in self.spent.iter_enumerated() {
            let vehicle = spent
                .iter()
                .find_map(|&(route, ..)| self.saved[route].past.as_ref())
                .map(|past| past.route.vehicle);
            crews.extend(whole.customers[id].same_vehicle.as_ref().zip(vehicle));
        }
        for row in self.rows.customers.indices() {
            let (source, rows) = (self.rows.sources[row], &self.rows);
            let Some(id) = source.customer() else { continue };
            let (own, mut route) = (&whole.customers[id], None);
            let mut earlier = |other: CustomerId| {
                let (found, on) = self.predecessor(source, other)?;
                route = route.or(on);
                Some(found)
            };
            let from = match source {
                Source::Pinned(_, (index, at)) if self.saved[index].ahead[at].loaded.is_some() => Some(
                    rows.by_source
                        .get(&Source::SoFar(index))
                        .copied()
                        .filter(|_| rows.customers[row].standing == Standing::Bound),
                ),
                Source::Leftover(_, round) => own.from.map_or(Some(None), |other| {
                    rows.by_source.get(&Source::Leftover(other, round)).copied().map(Some)
                }),
                Source::Later(_) => own.from.map_or(Some(None), |other| {
                    rows.by_source
                        .get(&Source::Later(other))
                        .copied()
                        .filter(|&other| rows.customers[other].visits == rows.customers[row].visits)
                        .map(Some)
                }),
                _ => own.from.map_or(Some(None), &mut earlier),
            };
            let after: Option<Vec<_>> = own.visit_after.iter().map(|&other| earlier(other)).collect();
            let bound = route.and_then(|route: usize| self.saved[route].vehicle);
            let only = bound
                .into_iter()
                .chain(own.same_vehicle.as_ref().and_then(|label| crews.get(label).copied()))
                .collect_vec();
            if from.is_none() || after.is_none() {
                let (reason, others) = if from.is_none() {
                    (Rule::From, Vec::from_iter(own.from))
                } else {
                    (Rule::VisitAfter, own.visit_after.clone())
                };
                let names = others.iter().map(|&other| whole.customers[other].label()).join(", ");
                self.give_up(
                    id,
                    reason,
                    &format!("it comes only after {names}, and that visit is over; add another as a new row"),
                );
            }
            let customer = &mut self.rows.customers[row];
            if from.is_none() || after.is_none() {
                customer.vehicles = Some(Vec::new());
            }
            (customer.from, customer.visit_after) =
                (from.flatten(), after.into_iter().flatten().flatten().collect());
            if customer.standing == Standing::Open {
                for vehicle in only {
                    customer
                        .vehicles
                        .get_or_insert_with(|| vec![vehicle])
                        .retain(|&allowed| allowed == vehicle);
                }
                customer.standing = if bound.is_some() { Standing::Bound } else { Standing::Open };
            }
        }
    }

    /// The row that stands for a visit that must come earlier, unless it has been made, and the route under way that has it.
    fn predecessor(&self, later: Source, earlier: CustomerId) -> Option<(Option<CustomerId>, Option<usize>)> {
        let row = |source| self.rows.by_source.get(&source).copied();
        let on_route = |route: usize, before: usize| {
            let pinned = (0..before).rev().find_map(|at| row(Source::Pinned(earlier, (route, at))));
            let is_made = self.spent[earlier].iter().any(|&(its, _, stop)| its == route && stop.is_past());
            (self.saved[route].under_way().is_some() && (pinned.is_some() || is_made))
                .then_some((pinned, Some(route)))
        };
        let unplaced = || {
            row(Source::Later(earlier))
                .or(row(Source::Leftover(earlier, None)))
                .map(|found| (Some(found), None))
        };
        match later {
            Source::Pinned(_, (route, at)) => on_route(route, at).or_else(unplaced),
            _ => unplaced().or_else(|| {
                self.spent[earlier]
                    .iter()
                    .find_map(|&(route, ..)| on_route(route, self.saved[route].ahead.len()))
            }),
        }
    }
}
