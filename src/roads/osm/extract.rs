//! A decoded map: roads over numbered nodes, with bans, addresses and water.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::block::{Block, RawRoad, Shore, keep_last_of_each};
use super::label::Label;
use super::members::Members;
use super::nodes::Nodes;
use super::{MapFile, Restriction, Tags};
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
    /// The same, or its number if it has no name.
    pub title: u32,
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
    /// For each lake or wide river, the pieces of its banks.
    pub waters: Vec<Vec<Vec<LatLon>>>,
    pub coasts: Vec<Vec<LatLon>>,
    pub streams: Vec<Vec<LatLon>>,
    pub skipped: Tally,
}

/// Gives equal values one number.
#[derive(Default)]
pub(crate) struct Numbering<T>(FxHashMap<T, u32>);

impl<T: std::hash::Hash + Eq> Numbering<T> {
    pub fn number(&mut self, value: T) -> u32 {
        let next = self.0.len() as u32;
        *self.0.entry(value).or_insert(next)
    }

    pub fn into_values(self) -> Vec<T> {
        let mut numbered: Vec<(T, u32)> = self.0.into_iter().collect();
        numbered.sort_unstable_by_key(|&(_, number)| number);
        numbered.into_iter().map(|(value, _)| value).collect()
    }
}

impl Extract {
    /// Reads the file up to three times, so as to keep only the nodes that are needed.
    pub fn read(file: &MapFile, progress: &dyn Progress) -> Result<Self, Error> {
        let (mut tag_sets, mut names) = (Numbering::default(), Numbering::default());
        let (mut node_blocks, mut members) = (FxHashSet::default(), Members::default());
        let (mut all, mut ways, mut marked) = (Block::default(), Vec::new(), Vec::new());
        let merge = |number, block: Block| {
            node_blocks.extend(block.has_positions.then_some(number));
            members.add(number, block.outlines);
            ways.extend(block.roads.into_iter().map(|RawRoad { id, name, number, tags, nodes }| {
                let name = names.number(name);
                let title = if number.is_empty() { name } else { names.number(number) };
                (id, tag_sets.number(tags), name, title, nodes)
            }));
            marked.extend(block.marked_nodes.into_iter().map(|(id, tags)| (id, tag_sets.number(tags))));
            all.restrictions.extend(block.restrictions);
            all.houses.append(block.houses);
            all.towns.extend(block.towns);
            all.shores.extend(block.shores);
            all.shore_members.extend(block.shore_members);
        };
        file.each_block(|_| true, Block::digest, merge, |share| progress.advance(STAGE, 0.7 * share))?;

        keep_last_of_each(&mut ways, |way| way.0);
        keep_last_of_each(&mut all.restrictions, |restriction| restriction.0);
        all.houses.drop_repeats();

        let outlines = all.houses.compounds.iter().flat_map(|(.., ways)| ways);
        let member_ways =
            members.read(file, &outlines.chain(all.shore_members.iter().flatten()).copied().collect())?;
        let shores = all.shores.iter().map(|(_, nodes)| nodes);
        let lines = ways.iter().map(|(.., nodes)| nodes).chain(shores).chain(member_ways.values());
        let nodes = Nodes::read(
            file,
            &node_blocks,
            lines.flatten().copied().chain(all.houses.needed_nodes()),
            |share| progress.advance(STAGE, 0.7 + 0.3 * share),
        )?;

        let mut skipped = Tally::default();
        let mut roads = Vec::with_capacity(ways.len());
        for (id, tags, name, title, ids) in ways {
            let pieces = nodes.pieces(&ids);
            skipped.add(
                "ways cut short by missing nodes",
                (pieces.first().map(Vec::len) != Some(ids.len())).into(),
            );
            roads.extend(pieces.into_iter().map(|piece| Road { id, tags, name, title, nodes: piece.into() }));
        }
        if roads.is_empty() {
            return Err(
                file.fault("the map holds no roads", "Use an extract with its highway ways and their nodes")
            );
        }
        let listed = all.restrictions.len();
        let restrictions: Vec<Restriction> =
            all.restrictions.into_iter().filter_map(|(_, ban)| nodes.renumber(ban?)).collect();
        skipped.add("turn bans with missing members", listed - restrictions.len());
        let houses = all.houses.place(&member_ways, |id| nodes.points[nodes.index(id)? as usize]);
        let lacks_street = |label: &Label| !label.number.is_empty() && label.street.is_empty();
        skipped.add(
            "house numbers without a street",
            houses.iter().filter(|(label, _)| lacks_street(label)).count(),
        );
        let positions =
            |piece: Vec<u32>| piece.iter().filter_map(|&node| nodes.points[node as usize]).collect_vec();
        let pieces = |ids: &Vec<i64>| {
            nodes.pieces(ids).into_iter().map(positions).filter(|piece| piece.len() > 1).collect_vec()
        };
        let shores = |kind| all.shores.iter().filter(move |own| own.0 == kind).map(|(_, ids)| pieces(ids));
        let banks =
            |ways: &Vec<i64>| ways.iter().filter_map(|way| member_ways.get(way)).flat_map(pieces).collect();
        Ok(Self {
            roads,
            tag_sets: tag_sets.into_values(),
            names: names.into_values(),
            node_tags: marked.into_iter().filter_map(|(id, tags)| Some((nodes.index(id)?, tags))).collect(),
            restrictions,
            houses,
            towns: all.towns.into_iter().unique_by(|(name, _, at)| (name.clone(), at.lat, at.lon)).collect(),
            waters: shores(Shore::Bank).chain(all.shore_members.iter().map(banks)).collect(),
            coasts: shores(Shore::Coast).flatten().collect(),
            streams: shores(Shore::Stream).flatten().collect(),
            skipped,
            points: nodes.points.iter().map(|point| point.unwrap_or_default()).collect(),
        })
    }

    /// All that a way on foot cannot cross.
    pub fn shores(&self) -> impl Iterator<Item = &Vec<LatLon>> {
        self.waters.iter().flatten().chain(&self.coasts).chain(&self.streams)
    }

    pub fn tags_of(&self, road: &Road) -> &Tags {
        &self.tag_sets[road.tags as usize]
    }

    pub fn line(&self, nodes: &[u32]) -> Vec<LatLon> {
        nodes.iter().map(|&node| self.points[node as usize]).collect()
    }
}
