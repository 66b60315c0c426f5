//! Parking, finding the door and walking to it, which take less time where the vehicle already is. A customer with a
//! place of its own always owes them, as part of its service. Only at a shared place does a node carry them.

use itertools::Itertools;
use smallvec::SmallVec;

use crate::model::{Duration, Edge, IndexVec, Instance, Site, VehicleId, index_vec};
use crate::schedule::prelude::*;
use crate::schedule::{RuleId, Splice};

pub(super) struct Setup;

impl RouteRule for Setup {
    type Memory = ();
    const NAME: &str = "setup time at a shared place";
}

/// By site, whether it has a setup that an earlier stop could spare it.
pub(crate) fn shared_places(instance: &Instance) -> IndexVec<Site, bool> {
    let (problem, matrix) = (&instance.problem, instance.travel.of(VehicleId(0)));
    let has_setup = |site| {
        problem.customer_at(site).is_some_and(|c| c.all_times().any(|times| times.setup > Duration::ZERO))
    };
    let mut is_shared = index_vec![false; problem.site_count()];
    if problem.sites().any(has_setup) {
        // One place lies at one distance from the depot, which narrows the pairs down without coordinates.
        for sites in problem.sites().into_group_map_by(|&site| matrix.edge(Site(0), site).size()).values() {
            for &to in sites.iter().filter(|&&site| has_setup(site)) {
                is_shared[to] = sites
                    .iter()
                    .any(|&from| from != to && problem.is_same_place(from, to, matrix.edge(from, to)));
            }
        }
    }
    is_shared
}

impl Shift<'_> {
    /// A node with the setup that it owes at the end of a leg.
    pub fn parked(&self, from: Site, leg: Edge, node: Node) -> Node {
        let varies = RuleId::Setup.is_in(self.sites[node.site].rules);
        let owed = varies.then(|| self.setup(from, leg, node.site) + self.walk(from, leg, node.site));
        node.owing(owed.unwrap_or_default())
    }

    pub fn setup(&self, from: Site, leg: Edge, to: Site) -> Duration {
        let own = self.customer(to).times(self.vehicle.type_name.as_ref()).setup;
        if own > Duration::ZERO && self.problem.is_same_place(from, to, leg) { Duration::ZERO } else { own }
    }

    pub fn walk(&self, from: Site, leg: Edge, to: Site) -> Duration {
        self.walks.map_or(Duration::ZERO, |walks| match walks.varies[to] {
            true => walks.usual[to].after(walks.usual[from], leg),
            false => walks.usual[to].alone(),
        })
    }

    /// The same splice with its setups. It takes in the node after it, if that one's changes.
    #[inline(never)]
    pub fn with_setups<'n>(
        &self,
        nodes: &[Node],
        splice: Splice<'n>,
        parked: &'n mut SmallVec<[Node; 4]>,
    ) -> Splice<'n> {
        let Some(&next) = nodes.get(splice.resume) else { return splice };
        let (mut from, mut leg) = (nodes[splice.after].site, splice.arrive);
        for &node in splice.inserted {
            parked.push(self.parked(from, leg, node));
            (from, leg) = (node.site, node.onward);
        }
        let changed = Some(self.parked(from, leg, next)).filter(|&node| node != next);
        parked.extend(changed);
        Splice { resume: splice.resume + usize::from(changed.is_some()), inserted: parked, ..splice }
    }
}
