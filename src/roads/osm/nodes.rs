//! Where the nodes of the wanted ways lie.

use osmpbf::{Element, PrimitiveBlock};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::block::position;
use super::{MapFile, Restriction, Via};
use crate::model::{Error, LatLon};

/// The needed nodes, numbered in the order of their ids.
pub(super) struct Nodes {
    ids: Vec<i64>,
    /// `None` where a clipped extract lacks the node.
    pub points: Vec<Option<LatLon>>,
}

impl Nodes {
    pub fn read(
        file: &MapFile,
        blocks: &FxHashSet<usize>,
        needed: impl Iterator<Item = i64>,
        advance: impl Fn(f64),
    ) -> Result<Self, Error> {
        let mut ids: Vec<i64> = needed.collect();
        ids.par_sort_unstable();
        ids.dedup();
        ids.shrink_to_fit();
        let digest = |block: &PrimitiveBlock| {
            let mut found: Vec<(usize, LatLon)> = Vec::new();
            let mut note = |id: i64, nano_lat, nano_lon| {
                found.extend(
                    ids.binary_search(&id).ok().and_then(|node| Some((node, position(nano_lat, nano_lon)?))),
                )
            };
            for element in block.elements() {
                match element {
                    Element::Node(node) => note(node.id(), node.nano_lat(), node.nano_lon()),
                    Element::DenseNode(node) => note(node.id(), node.nano_lat(), node.nano_lon()),
                    Element::Way(way) => way
                        .node_locations()
                        .zip(way.refs())
                        .for_each(|(at, id)| note(id, at.nano_lat(), at.nano_lon())),
                    Element::Relation(_) => {}
                }
            }
            found
        };
        let mut points = vec![None; ids.len()];
        let merge =
            |_, found: Vec<(usize, LatLon)>| found.into_iter().for_each(|(node, at)| points[node] = Some(at));
        file.each_block(|number| blocks.contains(&number), digest, merge, advance)?;
        Ok(Self { ids, points })
    }

    /// `None` if the node is not needed or not in the file.
    pub fn index(&self, id: i64) -> Option<u32> {
        self.ids
            .binary_search(&id)
            .ok()
            .filter(|&index| self.points[index].is_some())
            .map(|index| index as u32)
    }

    /// The runs of a way between its missing nodes.
    pub fn pieces(&self, ids: &[i64]) -> Vec<Vec<u32>> {
        let nodes: Vec<Option<u32>> = ids.iter().map(|&id| self.index(id)).collect();
        let runs = nodes.split(Option::is_none).filter(|run| run.len() > 1);
        runs.map(|run| run.iter().flatten().copied().collect()).collect()
    }

    pub fn renumber(&self, ban: Restriction<i64>) -> Option<Restriction> {
        let via = match ban.via {
            Via::Node(id) => Via::Node(self.index(id)?),
            Via::Ways(ways) => Via::Ways(ways),
        };
        Some(Restriction { tags: ban.tags, from: ban.from, via, to: ban.to })
    }
}
