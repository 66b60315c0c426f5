//! VROOM knows tasks and vehicles by numbers, where milkrun has text.

use std::collections::HashSet;

use super::{AGAIN, DELIVERY, PICKUP};
use crate::model::{CustomerId, IndexVec, Problem, Scale, VehicleId, index_vec};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Number {
    pub value: u64,
    /// The id is no number, or another has it.
    pub is_made_up: bool,
}

pub(super) struct Numbers {
    /// `job`, `pickup` or `delivery`. Each kind is numbered apart.
    pub kinds: IndexVec<CustomerId, &'static str>,
    pub tasks: IndexVec<CustomerId, Number>,
    pub vehicles: IndexVec<VehicleId, Number>,
}

impl Numbers {
    pub fn of(problem: &Problem) -> Self {
        let mut kinds = index_vec!["job"; problem.customers.len()];
        problem
            .customers
            .iter()
            .filter_map(|customer| customer.from)
            .for_each(|source| kinds[source] = "pickup");
        for (id, _) in problem.customers.iter_enumerated().filter(|(_, customer)| customer.from.is_some()) {
            kinds[id] = "delivery";
        }
        let tasks = problem.customers.iter().zip(&kinds).map(|(customer, &kind)| {
            (
                kind,
                customer
                    .id
                    .strip_prefix(PICKUP)
                    .or(customer.id.strip_prefix(DELIVERY))
                    .unwrap_or(&customer.id),
            )
        });
        let mut vehicles = numbered(problem.vehicles.iter().map(|vehicle| ("", &*vehicle.id)));
        for (vehicle, number) in problem
            .vehicles
            .iter()
            .zip(&mut vehicles)
            .filter(|_| matches!(problem.scale, Scale::Endless { .. }))
        {
            if let Some(value) = vehicle.id.split_once(AGAIN).and_then(|(shared, _)| shared.parse().ok()) {
                *number = Number { value, is_made_up: false };
            }
        }
        Self { tasks: numbered(tasks).into(), vehicles: vehicles.into(), kinds }
    }
}

/// An id that is a number keeps it, and `7` beats `007`. The others get their position, or else a number beyond all positions.
fn numbered<'a>(ids: impl Iterator<Item = (&'a str, &'a str)>) -> Vec<Number> {
    let (ids, mut taken): (Vec<_>, _) = (ids.collect(), HashSet::new());
    let mut values: Vec<Option<u64>> = vec![None; ids.len()];
    let mut spare = ids.len() as u64..;
    for round in 0..4 {
        for (position, (&(kind, id), value)) in
            ids.iter().zip(&mut values).enumerate().filter(|(_, (_, value))| value.is_none())
        {
            let mut take = |number: &u64| taken.insert((kind, *number));
            *value = match round {
                0 => id.parse().ok().filter(|number: &u64| number.to_string() == id).filter(take),
                1 => id.parse().ok().filter(take),
                2 => Some(position as u64 + 1).filter(take),
                _ => spare.find(&mut take),
            };
        }
    }
    let number =
        |(value, (_, id)): (u64, (&str, &str))| Number { value, is_made_up: value.to_string() != id };
    values.into_iter().flatten().zip(ids).map(number).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_ids_of_a_kind_share_a_number() {
        let ids =
            [("job", "bakery"), ("job", "007"), ("job", "1"), ("job", "7"), ("job", "09"), ("pickup", "1")];
        let numbers = numbered(ids.into_iter()).into_iter().map(|number| (number.value, number.is_made_up));
        assert_eq!(
            Vec::from_iter(numbers),
            [(6, true), (2, true), (1, false), (7, false), (9, true), (1, false)]
        );
    }
}
