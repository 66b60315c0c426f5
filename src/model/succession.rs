//! Follows customers from one version of a table to the next, when they have no ids of their own.

use std::borrow::Cow;
use std::collections::HashMap;

use super::{Customer, Problem};

fn whereabouts(customer: &Customer) -> String {
    match (&customer.place.address, customer.place.point) {
        (Some(address), _) => address.to_string(),
        (None, Some(point)) => format!("{:?}", point.xy()),
        (None, None) => String::new(),
    }
}

/// What shows two rows to be one customer, the surest first. An empty key shows nothing.
const KEYS: [fn(&Customer) -> String; 5] = [
    |customer| [&*customer.id, &customer.name, &whereabouts(customer)].join("\0"),
    |customer| [&*customer.name, &whereabouts(customer)].join("\0"),
    |customer| customer.name.clone(),
    whereabouts,
    |customer| customer.id.clone(),
];

impl Problem {
    fn is_numbered_by_row(&self) -> bool {
        self.customers.iter().zip(1..).all(|(customer, row): (_, usize)| customer.id == row.to_string())
    }

    /// This problem, with each customer under the id that it has in a later one. Row numbers change when
    /// a table is sorted or gains a row, so those are followed by name and place.
    pub fn with_ids_of(&self, later: &Self) -> Cow<'_, Self> {
        let has_gained_ids = || {
            let ids = later.customers_by_id();
            self.customers.iter().all(|customer| !ids.contains_key(&*customer.id))
        };
        if !(self.is_numbered_by_row() && (later.is_numbered_by_row() || has_gained_ids())) {
            return Cow::Borrowed(self);
        }
        let mut successors: Vec<Option<usize>> = vec![None; self.customers.len()];
        let mut is_taken = vec![false; later.customers.len()];
        for key in KEYS {
            let mut free: HashMap<String, Vec<usize>> = HashMap::new();
            for (index, customer) in
                later.customers.iter().enumerate().rev().filter(|&(index, _)| !is_taken[index])
            {
                free.entry(key(customer)).or_default().push(index);
            }
            free.remove("");
            for (customer, successor) in
                self.customers.iter().zip(&mut successors).filter(|(_, found)| found.is_none())
            {
                *successor =
                    free.get_mut(&key(customer)).and_then(Vec::pop).inspect(|&index| is_taken[index] = true);
            }
        }
        let mut renamed = self.clone();
        for (customer, successor) in renamed.customers.iter_mut().zip(successors) {
            customer.id = successor.map_or_else(
                || format!("former row {}", customer.id),
                |index| later.customers[index].id.clone(),
            );
        }
        Cow::Owned(renamed)
    }
}
