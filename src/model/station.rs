//! Travel between some of a problem's sites, of which some may come twice.

use std::sync::Arc;

use super::{
    ApproachId, Approached, Edge, IndexVec, Instance, Legs, Problem, Site, Table, Travel, Walk, Walks,
};

/// A site of the whole problem, as a part of it has it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Station {
    pub site: Site,
    /// If a vehicle stands there already: how, and whether its driver has gone to the door.
    pub held: Option<(ApproachId, bool)>,
}

impl From<Site> for Station {
    fn from(site: Site) -> Self {
        Self { site, held: None }
    }
}

impl Legs {
    fn at(&self, stations: &[Station]) -> Self {
        match self {
            Self::Approached(legs) => {
                Self::Approached(Approached::new(Arc::new(legs.approaches.at(stations))))
            }
            Self::Measured(points, ruler) => {
                Self::Measured(stations.iter().map(|own| points[own.site.index()]).collect(), *ruler)
            }
            _ => Self::Stored(Table::from_fn(stations.len(), |from, to| {
                let [from, to] = [from, to].map(|at| stations[at].site);
                if from == to { Edge::default() } else { self.edge(from, to) }
            })),
        }
    }
}

impl Instance {
    /// For a problem with the same vehicles, whose sites are these stations.
    pub fn at(&self, problem: Problem, stations: &[Station]) -> Self {
        let sites: Vec<Site> = stations.iter().map(|station| station.site).collect();
        let legs: Arc<[Legs]> = self.travel.legs.iter().map(|legs| legs.at(stations)).collect();
        let walks = self.travel.walks.iter().zip(legs.iter()).map(|(walks, legs)| {
            let mut walks = walks.among(&sites);
            if let Legs::Approached(Approached { approaches, .. }) = legs {
                let own = |(site, &walk): (Site, &Walk)| {
                    stations[site.index()].held.map_or(walk, |_| approaches.of(site)[0].walk)
                };
                walks = Walks {
                    usual: walks.usual.iter_enumerated().map(own).collect::<IndexVec<_, _>>(),
                    ..walks
                };
            }
            Arc::new(walks)
        });
        let travel = Travel { walks: walks.collect(), legs, ..self.travel.clone() };
        Self { problem, travel, traffic: self.traffic.among(&sites) }
    }
}
