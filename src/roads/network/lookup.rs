//! Legs between more stops than a table could hold, each worked out when it is asked for.

use std::sync::Arc;

use itertools::Itertools;

use super::Network;
use crate::model::{Edge, Lookup};
use crate::roads::Snap;
use crate::roads::hierarchy::Label;

struct Labelled {
    network: Arc<Network>,
    stops: Vec<Option<Snap>>,
    leaving: Vec<Label>,
    arriving: Vec<Label>,
}

impl Network {
    /// With the same legs as [`Network::table`].
    pub fn lookup(self: &Arc<Self>, stops: &[Option<Snap>]) -> Arc<dyn Lookup> {
        let hierarchy = &self.weighing.hierarchy;
        let leaving = hierarchy.labels(&self.ends(stops, Self::departures), true);
        let arriving = hierarchy.labels(&self.ends(stops, Self::arrivals), false);
        Arc::new(Labelled { network: self.clone(), stops: stops.to_vec(), leaving, arriving })
    }
}

impl Lookup for Labelled {
    fn edge(&self, from: usize, to: usize) -> Edge {
        self.network.best_edge(&self.stops[from], &self.stops[to], self.leaving[from].to(&self.arriving[to]))
    }

    fn edges(&self, from: &[usize], to: &[usize]) -> Vec<Edge> {
        let (sources, targets) = (
            from.iter().map(|&stop| &self.leaving[stop]).collect_vec(),
            to.iter().map(|&stop| &self.arriving[stop]).collect_vec(),
        );
        let mut edges = vec![Edge::NO_WAY; from.len() * to.len()];
        self.network.weighing.hierarchy.join(&sources, &targets, |row, column, around| {
            edges[row * to.len() + column] =
                self.network.best_edge(&self.stops[from[row]], &self.stops[to[column]], around)
        });
        edges
    }
}
