//! Orders that may come in several visits. A node says how many shares it brings, and the rules of load count just
//! those. That they add up is for whoever places them to keep.

use itertools::Itertools;
use smallvec::{SmallVec, smallvec};

use crate::model::{Call, Customer, CustomerId, Day, Load, Shares, Site};
use crate::schedule::prelude::*;
use crate::schedule::{Route, RuleId};

pub(super) struct Parts;

impl RouteRule for Parts {
    type Memory = ();
    const NAME: &str = "split orders (max_parts)";
    const SUPPORT: Support = Support::Search;

    fn concerns(customer: &Customer, _: &[Flow]) -> bool {
        customer.most_parts() > 1
    }
}

impl Shift<'_> {
    /// A visit with as little as the largest of an order's parts can be.
    pub fn least_part(&self, customer: CustomerId, day: Option<Day>) -> Node {
        let of = self.cargo.share_count(self.problem.site_of(customer));
        self.node(Call::Visit {
            customer,
            day,
            shares: Shares::some(of.div_ceil(self.problem.customers[customer].most_parts()), of),
        })
    }

    /// How many shares of an order there is room for on each trip of a route, and where the load varies, when the
    /// vehicle is empty. The largest come first.
    pub fn rooms(&self, route: &Route, order: Site) -> SmallVec<[u32; 4]> {
        let varies =
            route.is_subject_to(RuleId::LoadProfile) || RuleId::LoadProfile.is_in(self.sites[order].rules);
        let mut rooms: SmallVec<[u32; 4]> = smallvec![u32::MAX; route.trips() + usize::from(varies)];
        for (measure, capacity) in self.vehicle.capacity.iter().enumerate() {
            let Some(capacity) = *capacity else { continue };
            let mut peaks: SmallVec<[Load; 4]> = smallvec![];
            if measure == 0 && !varies {
                peaks.push(route.verdict.totals.demand);
            } else {
                self.cargo.on_board(&route.nodes, measure, |node, load| {
                    match peaks.last_mut().filter(|_| node.is_visit()) {
                        Some(peak) => *peak = load.max(*peak),
                        None => peaks.push(load),
                    }
                });
            }
            for (room, peak) in rooms.iter_mut().zip(peaks.into_iter().chain([Load::ZERO])) {
                *room = self.cargo.shares_within(order, measure, capacity - peak).min(*room);
            }
        }
        rooms.sort_unstable_by(|a, b| b.cmp(a));
        rooms.into_iter().dedup().filter(|&room| room > 0).collect()
    }
}
