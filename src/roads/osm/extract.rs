//! A decoded map: roads over numbered nodes, with bans, addresses and water.

use std::collections::BTreeMap;

use osmpbf::{Element, PrimitiveBlock};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::block::{Block, position};
use super::label::Label;
use super::{MapFile, Restriction, Tags, Via};
use crate::model::{Error, LatLon, Progress};

const STAGE: &str = "Reading the map";

/// How often each kind of thing was passed over.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Tally(pub BTreeMap<String, usize>);

impl Tally {
    pub fn add(&mut self, what: &str, count: usize) {
        if count > 0 {
            *self.0.entry(what.to_owned()).or_default() += count;
        }
    }
}

/// A way, or one of the pieces into which missing nodes cut it.
pub(crate) struct Road {
    pub id: i64,
    /// Into [`Extract::tag_sets`].
    pub tags: u32,
    /// Into [`Extract::names`].
    pub name: u32,
    pub nodes: Box<[u32]>,
}

pub(crate) struct Extract {
    pub points: Vec<LatLon>,
    pub roads: Vec<Road>,
    pub tag_sets: Vec<Tags>,
    pub names: Vec<String>,
    /// The tag sets of barriers, signals and limits, by node.
    pub node_tags: FxHashMap<u32, u32>,
    pub restrictions: Vec<Restriction>,
    /// All that has a house number or a name.
    pub houses: Vec<(Label, LatLon)>,
    /// Each with the metres that it reaches from its centre.
    pub towns: Vec<(String, u32, LatLon)>,
    pub shores: Vec<Vec<LatLon>>,
    pub skipped: Tally,
}

/// Gives equal values one number.
struct Numbering<T>(FxHashMap<T, u32>);

impl<T: std::hash::Hash + Eq> Numbering<T> {
    fn number(&mut self, value: T) -> u32 {
        let next = self.0.len() as u32;
        *self.0.entry(value).or_insert(next)
    }

    fn into_values(self) -> Vec<T> {
        let mut numbered: Vec<(T, u32)> = self.0.into_iter().collect();
        numbered.sort_unstable_by_key(|&(_, number)| number);
        numbered.into_iter().map(|(value, _)| value).collect()
    }
}

impl Extract {
    /// Reads the file up to three times, so as to keep only the nodes that are needed.
    pub fn read(file: &MapFile, progress: &dyn Progress) -> Result<Self, Error> {
        let (mut tag_sets, mut names) = (Numbering(FxHashMap::default()), Numbering(FxHashMap::default()));
        let (mut node_blocks, mut way_blocks) = (FxHashSet::default(), FxHashSet::default());
        let (mut all, mut ways, mut marked) = (Block::default(), Vec::new(), Vec::new());
        let merge = |number, block: Block| {
            node_blocks.extend(block.has_nodes.then_some(number));
            way_blocks.extend(block.has_ways.then_some(number));
            ways.extend(
                block
                    .roads
                    .into_iter()
                    .map(|r| (r.id, tag_sets.number(r.tags), names.number(r.name), r.nodes)),
            );
            marked.extend(block.marked_nodes.into_iter().map(|(id, tags)| (id, tag_sets.number(tags))));
            all.restrictions.extend(block.restrictions);
            all.broken_restrictions += block.broken_restrictions;
            all.houses.append(block.houses);
            all.towns.extend(block.towns);
            all.shores.extend(block.shores);
            all.shore_members.extend(block.shore_members);
        };
        file.each_block(|_| true, Block::digest, merge, |share| progress.advance(STAGE, 0.7 * share))?;

        let outlines = all.houses.compounds.iter().flat_map(|(_, ways)| ways);
        let member_ways =
            read_ways(file, &way_blocks, &outlines.chain(&all.shore_members).copied().collect())?;
        let lines = ways.iter().map(|(.., nodes)| nodes).chain(&all.shores).chain(member_ways.values());
        let nodes = Nodes::read(
            file,
            &node_blocks,
            lines.flatten().copied().chain(all.houses.needed_nodes()),
            progress,
        )?;

        let mut skipped = Tally::default();
        let mut roads = Vec::with_capacity(ways.len());
        for (id, tags, name, ids) in ways {
            let pieces = nodes.pieces(&ids);
            skipped.add(
                "ways cut short by missing nodes",
                (pieces.first().map(Vec::len) != Some(ids.len())).into(),
            );
            roads.extend(pieces.into_iter().map(|piece| Road { id, tags, name, nodes: piece.into() }));
        }
        if roads.is_empty() {
            return Err(
                file.fault("the map holds no roads", "Use an extract with its highway ways and their nodes")
            );
        }
        let listed = all.restrictions.len() + all.broken_restrictions;
        let restrictions: Vec<Restriction> =
            all.restrictions.into_iter().filter_map(|ban| nodes.renumber(ban)).collect();
        skipped.add("turn bans with missing members", listed - restrictions.len());
        let houses = all.houses.place(&member_ways, |id| nodes.points[nodes.index(id)? as usize]);
        let lacks_street = |label: &Label| !label.number.is_empty() && label.street.is_empty();
        skipped.add(
            "house numbers without a street",
            houses.iter().filter(|(label, _)| lacks_street(label)).count(),
        );
        let shores = all.shores.iter().chain(all.shore_members.iter().filter_map(|way| member_ways.get(way)));
        let positions =
            |piece: Vec<u32>| piece.iter().filter_map(|&node| nodes.points[node as usize]).collect();
        Ok(Self {
            roads,
            tag_sets: tag_sets.into_values(),
            names: names.into_values(),
            node_tags: marked.into_iter().filter_map(|(id, tags)| Some((nodes.index(id)?, tags))).collect(),
            restrictions,
            houses,
            towns: all.towns,
            shores: shores.flat_map(|ids| nodes.pieces(ids)).map(positions).collect(),
            skipped,
            points: nodes.points.iter().map(|point| point.unwrap_or_default()).collect(),
        })
    }

    pub fn tags_of(&self, road: &Road) -> &Tags {
        &self.tag_sets[road.tags as usize]
    }

    pub fn line(&self, nodes: &[u32]) -> Vec<LatLon> {
        nodes.iter().map(|&node| self.points[node as usize]).collect()
    }
}

fn read_ways(
    file: &MapFile,
    blocks: &FxHashSet<usize>,
    wanted: &FxHashSet<i64>,
) -> Result<FxHashMap<i64, Vec<i64>>, Error> {
    let mut found = FxHashMap::default();
    if !wanted.is_empty() {
        let digest = |block: &PrimitiveBlock| -> Vec<(i64, Vec<i64>)> {
            let ways = block.groups().flat_map(|group| group.ways());
            ways.filter(|way| wanted.contains(&way.id()))
                .map(|way| (way.id(), way.refs().collect()))
                .collect()
        };
        file.each_block(|number| blocks.contains(&number), digest, |_, ways| found.extend(ways), |_| {})?;
    }
    Ok(found)
}

/// The needed nodes, numbered in the order of their ids.
struct Nodes {
    ids: Vec<i64>,
    /// `None` where a clipped extract lacks the node.
    points: Vec<Option<LatLon>>,
}

impl Nodes {
    fn read(
        file: &MapFile,
        blocks: &FxHashSet<usize>,
        needed: impl Iterator<Item = i64>,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        let mut ids: Vec<i64> = needed.collect();
        ids.par_sort_unstable();
        ids.dedup();
        ids.shrink_to_fit();
        let digest = |block: &PrimitiveBlock| -> Vec<(usize, Option<LatLon>)> {
            let nodes = block.elements().filter_map(|element| match element {
                Element::Node(node) => Some((node.id(), position(node.nano_lat(), node.nano_lon()))),
                Element::DenseNode(node) => Some((node.id(), position(node.nano_lat(), node.nano_lon()))),
                _ => None,
            });
            nodes.filter_map(|(id, at)| Some((ids.binary_search(&id).ok()?, at))).collect()
        };
        let mut points = vec![None; ids.len()];
        let merge = |_, found: Vec<(usize, Option<LatLon>)>| {
            found.into_iter().for_each(|(node, at)| points[node] = at)
        };
        file.each_block(
            |number| blocks.contains(&number),
            digest,
            merge,
            |share| progress.advance(STAGE, 0.7 + 0.3 * share),
        )?;
        Ok(Self { ids, points })
    }

    /// `None` if the node is not needed or not in the file.
    fn index(&self, id: i64) -> Option<u32> {
        self.ids
            .binary_search(&id)
            .ok()
            .filter(|&index| self.points[index].is_some())
            .map(|index| index as u32)
    }

    /// The runs of a way between its missing nodes.
    fn pieces(&self, ids: &[i64]) -> Vec<Vec<u32>> {
        let nodes: Vec<Option<u32>> = ids.iter().map(|&id| self.index(id)).collect();
        let runs = nodes.split(Option::is_none).filter(|run| run.len() > 1);
        runs.map(|run| run.iter().flatten().copied().collect()).collect()
    }

    fn renumber(&self, ban: Restriction<i64>) -> Option<Restriction> {
        let via = match ban.via {
            Via::Node(id) => Via::Node(self.index(id)?),
            Via::Ways(ways) => Via::Ways(ways),
        };
        Some(Restriction { tags: ban.tags, from: ban.from, via, to: ban.to })
    }
}
