//! What is left of each order, as the rows of an ordinary problem.
//!
//! A stop that can only be made by the route that is under way gets a row of its own. Whatever else the order still needs,
//! in visits or in parts, is one more row, or two if a day's visit is half made.

mod remainder;
mod ties;

use std::collections::HashMap;

use itertools::Itertools;

use super::saved::{Ahead, Saved};
use crate::model::{
    Customer, CustomerId, Day, DaySet, Duration, IndexVec, Load, Position, Problem, Rule, Standing, Status,
    Stop, StopKind, Unserved, VehicleId, Visits, Window, index_vec,
};

/// A position among the saved routes, and one among that route's stops ahead.
pub(super) type At = (usize, usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Source {
    /// The past of a saved route.
    SoFar(usize),
    /// A stop that is tied to it.
    Pinned(CustomerId, At),
    /// The rest of a visit that is partly made or loaded, with its day if the customer has several.
    Leftover(CustomerId, Option<Day>),
    /// The visits that nothing has been done about.
    Later(CustomerId),
}

impl Source {
    pub fn customer(self) -> Option<CustomerId> {
        match self {
            Self::SoFar(_) => None,
            Self::Pinned(id, _) | Self::Leftover(id, _) | Self::Later(id) => Some(id),
        }
    }
}

#[derive(Default)]
pub(super) struct Rows {
    pub customers: IndexVec<CustomerId, Customer>,
    pub sources: IndexVec<CustomerId, Source>,
    /// How many of the whole order's shares each holds, and of how many.
    pub shares: IndexVec<CustomerId, [u32; 2]>,
    pub by_source: HashMap<Source, CustomerId>,
    /// Those that the past rules out, in terms of the whole problem.
    pub given_up: Vec<Unserved>,
}

/// A stop that is made, or pinned: its route, its day and itself.
type Spent<'a> = (usize, Day, &'a Stop);

struct Builder<'a> {
    whole: &'a Problem,
    saved: &'a [Saved<'a>],
    group_of: IndexVec<CustomerId, usize>,
    groups: Vec<Vec<CustomerId>>,
    spent: IndexVec<CustomerId, Vec<Spent<'a>>>,
    rows: Rows,
}

pub(super) fn rows_left(whole: &Problem, saved: &[Saved]) -> Rows {
    let (groups, mut group_of) = (whole.linked_groups(), index_vec![0; whole.customers.len()]);
    groups
        .iter()
        .enumerate()
        .for_each(|(index, group)| group.iter().for_each(|&member| group_of[member] = index));
    let spent = index_vec![Vec::new(); whole.customers.len()];
    let mut builder = Builder { whole, saved, group_of, groups, spent, rows: Rows::default() };
    (0..saved.len()).for_each(|route| builder.add_route(route));
    whole
        .customers
        .indices()
        .filter(|&id| !whole.customers[id].is_cancelled)
        .for_each(|id| builder.add_remainder(id));
    builder.tie();
    builder.rows
}

fn only_on(day: Day) -> Visits {
    Visits::OneOf(vec![DaySet::default().with(day)])
}

impl<'a> Builder<'a> {
    fn push(&mut self, source: Source, shares: u32, customer: Customer) {
        let of = source.customer().map_or(1, |id| self.share_count(id));
        self.rows.by_source.insert(source, self.rows.customers.push(customer));
        self.rows.sources.push(source);
        self.rows.shares.push([shares, of]);
    }

    fn share_count(&self, id: CustomerId) -> u32 {
        self.whole.share_count(&self.groups[self.group_of[id]])
    }

    /// What tells the visits of a customer apart.
    fn round(&self, id: CustomerId, day: Day) -> Option<Day> {
        (self.whole.customers[id].visits.count() > 1).then_some(day)
    }

    fn give_up(&mut self, id: CustomerId, reason: Rule, message: &str) {
        if !self.whole.customers[id].is_cancelled
            && self.rows.given_up.iter().all(|known| known.customer != id)
        {
            let cost = self.whole.customers[id].skip_cost.unwrap_or_default();
            self.rows.given_up.push(Unserved { cost, ..Unserved::new(id, reason, message) });
        }
    }

    fn add_route(&mut self, index: usize) {
        let (whole, saved) = (self.whole, &self.saved[index]);
        let Some(past) = &saved.past else { return };
        let mut made = Vec::new();
        for (day, stop) in past.route.stops_by_day().filter(|(_, stop)| stop.kind == StopKind::Customer) {
            let Some(id) = whole.customer_id(stop.site) else { continue };
            self.spent[id].push((index, day, stop));
            made.push((id, day, stop.status));
            if stop.status == Status::Failed {
                let (vehicle, time) = (&whole.vehicles[past.route.vehicle].id, whole.moment(stop.departure));
                self.give_up(
                    id,
                    Rule::Failed,
                    &format!(
                        "{vehicle} left it unserved at {time}; to try once more, give it the status again"
                    ),
                );
            }
        }
        let Some(state) = past.state else { return };
        let (mut carried, first) = (past.load().to_vec(), self.rows.customers.next_idx());
        let marks = made.iter().map(|&(id, ..)| whole.customers[id].route_position);
        let (origin, vehicle) = (past.origin(), past.route.vehicle);
        let so_far = Customer {
            id: whole.id(origin.site).to_owned(),
            name: whole.label(origin.site).to_owned(),
            place: whole.place(origin.site).clone(),
            demand: vec![Load::ZERO; carried.len()],
            service: state.free - state.began,
            windows: vec![Window::new(state.began, state.began)],
            vehicles: Some(vec![vehicle]),
            visits: only_on(state.day),
            route_position: marks.max().unwrap_or(Position::First),
            standing: Standing::SoFar { is_parked: origin.held.is_some_and(|(_, is_parked)| is_parked) },
            ..Customer::default()
        };
        self.push(Source::SoFar(index), 1, so_far);

        let mut failed = made
            .iter()
            .filter(|made| made.2 == Status::Failed)
            .map(|&(id, day, _)| (id, self.round(id, day)))
            .collect_vec();
        for at in self.pinned(saved, &made) {
            let ahead @ Ahead { customer: Some(id), day, stop, loaded, .. } = &saved.ahead[at] else {
                continue;
            };
            self.spent[*id].push((index, *day, stop));
            let source = whole.customers[*id]
                .from
                .filter(|&source| failed.contains(&(source, self.round(source, *day))));
            if let Some(source) = source.filter(|_| loaded.is_none()) {
                failed.push((*id, self.round(*id, *day)));
                self.give_up(
                    *id,
                    Rule::Failed,
                    &format!("its goods were not collected from {}", whole.customers[source].label()),
                );
                continue;
            }
            let row = self.pin(*id, ahead, vehicle, [state.rides_from(), state.free]);
            for (left, &demand) in carried.iter_mut().zip(&row.demand).filter(|_| loaded.is_some()) {
                *left = (*left - demand).max(Load::ZERO);
            }
            self.push(Source::Pinned(*id, (index, at)), stop.shares().count(self.share_count(*id)), row);
        }
        self.rows.customers[first].pickup = carried;
    }

    /// The stops ahead whose goods are on board, or that are tied to one that is made or pinned.
    fn pinned(&self, saved: &Saved, made: &[(CustomerId, Day, Status)]) -> Vec<usize> {
        let mut held = made.iter().map(|&(id, day, _)| (id, day)).collect_vec();
        let mut left = saved
            .ahead
            .iter()
            .enumerate()
            .filter_map(|(at, ahead)| Some((at, ahead.customer?, ahead)))
            .collect_vec();
        let mut pinned = Vec::new();
        let is_tied = |id: CustomerId, day: Day, (other, its_day): (CustomerId, Day)| {
            let is_linked = other != id
                && self.group_of[other] == self.group_of[id]
                && self.round(id, day) == self.round(id, its_day);
            is_linked || self.whole.customers[id].visit_after.contains(&other)
        };
        while let Some(next) = left.iter().position(|&(_, id, ahead)| {
            ahead.loaded.is_some() || held.iter().any(|&other| is_tied(id, ahead.day, other))
        }) {
            let (at, id, ahead) = left.remove(next);
            held.push((id, ahead.day));
            pinned.push(at);
        }
        pinned.into_iter().sorted().collect()
    }

    /// The rest of a ride counts from one time for the depot's goods, and from when the vehicle is free for others.
    fn pin(
        &self,
        id: CustomerId,
        Ahead { day, stop, loaded, .. }: &Ahead,
        vehicle: VehicleId,
        [left_depot, free]: [Duration; 2],
    ) -> Customer {
        let own = &self.whole.customers[id];
        let [demand, pickup] =
            stop.goods(self.whole).map_or_else(Default::default, |goods| goods.map(<[Load]>::to_vec));
        let ridden = loaded.map_or(
            Duration::ZERO,
            |(time, is_at_depot)| if is_at_depot { left_depot - time } else { free - time },
        );
        Customer {
            demand,
            pickup,
            max_parts: None,
            vehicles: Some(vec![vehicle]),
            requires: Vec::new(),
            skip_cost: None,
            ready: if loaded.is_some() { Duration::ZERO } else { own.ready },
            max_ride: own.max_ride.map(|most| most - ridden),
            visits: self.round(id, *day).map_or(own.visits.clone(), only_on),
            standing: if loaded.is_some_and(|(_, is_at_depot)| is_at_depot) {
                Standing::OnBoard
            } else {
                Standing::Bound
            },
            ..own.clone()
        }
    }
}
