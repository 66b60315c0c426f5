//! Keeps only the paths that could still end as a route whose reduced cost is within the gap.

use super::network::Network;
use super::pricing::{Depth, Labelling};
use crate::solve::exact::Stopped;
use crate::solve::exact::catalogue::Sieve;
use crate::solve::exact::master::Master;
use crate::solve::exact::path::Path;

/// The least reduced cost of getting home from one customer, by how much of a resource that uses.
struct Staircase(Vec<(i64, f64)>);

impl Staircase {
    fn new(mut ways: Vec<(i64, f64)>) -> Self {
        ways.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        ways.dedup_by(|later, earlier| later.1 >= earlier.1);
        Self(ways)
    }

    #[inline]
    fn within(&self, most: i64) -> f64 {
        self.0[..self.0.partition_point(|way| way.0 <= most)].last().map_or(f64::INFINITY, |way| way.1)
    }
}

struct Homeward {
    network: Network,
    /// By customer: by load, its own included, and by the mirrored time of its service.
    by_load: Vec<Staircase>,
    by_time: Vec<Staircase>,
}

pub(super) struct WithinGap<'a> {
    master: &'a Master<'a>,
    kinds: Vec<Homeward>,
    gap: f64,
}

impl<'a> WithinGap<'a> {
    pub fn new(master: &'a Master<'a>, gap: f64) -> Result<Self, Stopped> {
        let model = master.model;
        let homeward = |kind: usize| {
            let network = Network::new(master, kind);
            let (mut by_load, mut by_time) =
                (vec![Vec::new(); model.size + 1], vec![Vec::new(); model.size + 1]);
            for label in Labelling::run(model, &network.mirrored(), Depth::Exact)?.settled() {
                by_load[usize::from(label.node)].push((label.load, label.reduced_cost));
                by_time[usize::from(label.node)].push((label.clock.0, label.reduced_cost));
            }
            let [by_load, by_time] =
                [by_load, by_time].map(|ways| ways.into_iter().map(Staircase::new).collect());
            Ok(Homeward { network, by_load, by_time })
        };
        let kinds = (0..model.kinds.len()).map(homeward).collect::<Result<_, _>>()?;
        Ok(Self { master, kinds, gap: gap + 1e-6 })
    }
}

impl Sieve for WithinGap<'_> {
    #[inline]
    fn step(&self, kind: usize, account: f64, from: usize, path: &Path, load: i64) -> Option<f64> {
        let (Homeward { network, by_load, by_time }, at) = (&self.kinds[kind], usize::from(path.last));
        let account = account + network.links[from][at]?.reduced_cost;
        let mut to_come = by_load[at].within(network.capacity - load + network.weights[at]);
        if network.is_clocked {
            let served_at = path.label.earliest_end() - self.master.model.kinds[kind].service(at);
            to_come = to_come.max(by_time[at].within(-served_at.0));
        }
        (account + to_come <= self.gap).then_some(account)
    }

    fn keeps(&self, kind: usize, account: f64, last: usize) -> bool {
        self.kinds[kind].network.links[last][self.master.model.size]
            .is_some_and(|home| account + home.reduced_cost <= self.gap)
    }
}
