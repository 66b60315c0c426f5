//! Customers that depend on each other, by `from` or by `visit_after`.

use pathfinding::prelude::{bfs_reach, dfs_reach};

use super::{Cost, Customer, CustomerId, Duration, IndexSlice, Problem, index_vec};

impl Problem {
    /// What leaving out a linked group costs, if it is optional.
    pub fn skip_cost(&self, group: &[CustomerId]) -> Option<Cost> {
        group.iter().map(|&member| self.customers[member].skip_cost).sum()
    }

    /// Groups of customers linked by `from`, each source before those it supplies. A customer with no
    /// such link is a group of one. A group is served by one route, or not at all.
    pub fn linked_groups(&self) -> Vec<Vec<CustomerId>> {
        let mut supplied = vec![Vec::new(); self.customers.len()];
        let mut groups = Vec::new();
        for (index, customer) in self.customers.iter_enumerated() {
            match customer.from {
                Some(source) => supplied[source.index()].push(index),
                None => groups.push(vec![index]),
            }
        }
        for group in &mut groups {
            let mut next = 0;
            while let Some(&member) = group.get(next) {
                group.extend(&supplied[member.index()]);
                next += 1;
            }
        }
        groups
    }

    /// The linked group that a customer is in.
    pub fn group_of(&self, customer: CustomerId) -> Vec<CustomerId> {
        self.with_supplied(self.sources_of(customer).last().unwrap_or(customer)).collect()
    }

    /// Where a customer's goods come from, then where that one's do, and so on.
    pub fn sources_of(&self, customer: CustomerId) -> impl Iterator<Item = CustomerId> {
        std::iter::successors(self.customers[customer].from, |&at| self.customers[at].from)
    }

    /// A customer, and then all that it supplies, however indirectly.
    pub fn with_supplied(&self, customer: CustomerId) -> impl Iterator<Item = CustomerId> {
        bfs_reach(customer, move |&source| {
            self.customers.indices().filter(move |&other| self.customers[other].from == Some(source))
        })
    }

    /// All that must come before a customer on its route, however indirectly.
    pub fn ancestors(&self, customer: CustomerId) -> impl Iterator<Item = CustomerId> {
        dfs_reach(customer, |&later| self.customers[later].predecessors()).skip(1)
    }

    /// A linked group with all that `visit_after` needs to be served with it, in an order that could be driven.
    pub fn with_company(&self, group: &[CustomerId]) -> Vec<CustomerId> {
        if group.iter().all(|&member| self.customers[member].visit_after.is_empty()) {
            return group.to_vec();
        }
        let needs = |&member: &CustomerId| {
            let supplied =
                self.customers.indices().filter(move |&other| self.customers[other].from == Some(member));
            self.customers[member].predecessors().chain(supplied)
        };
        let mut left: Vec<CustomerId> = bfs_reach(group[0], needs).collect();
        left.sort_by_key(|&member| {
            self.customers[member].windows.last().map_or(Duration::NEVER, |window| window.close)
        });
        let mut ordered = Vec::new();
        while let Some(next) = left.iter().position(|&member| {
            self.customers[member].predecessors().all(|earlier| ordered.contains(&earlier))
        }) {
            ordered.push(left.remove(next));
        }
        ordered
    }
}

/// Some customers of which each must come after the next, and the last after the first.
pub(crate) fn circle_among(customers: &IndexSlice<CustomerId, [Customer]>) -> Option<Vec<CustomerId>> {
    let (mut is_seen, mut is_on_path) =
        (index_vec![false; customers.len()], index_vec![false; customers.len()]);
    for first in customers.indices() {
        let mut path = vec![(first, customers[first].predecessors())];
        (is_seen[first], is_on_path[first]) = (true, true);
        while let Some((last, earlier)) = path.last_mut() {
            match earlier.next() {
                Some(next) if is_on_path[next] => {
                    return Some(path.into_iter().map(|(id, _)| id).skip_while(|&id| id != next).collect());
                }
                Some(next) if !is_seen[next] => {
                    (is_seen[next], is_on_path[next]) = (true, true);
                    path.push((next, customers[next].predecessors()));
                }
                Some(_) => {}
                None => {
                    is_on_path[*last] = false;
                    path.pop();
                }
            }
        }
    }
    None
}
