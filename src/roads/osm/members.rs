//! The ways that outline a lake or a building only as members of a relation, which comes later in the file.

use osmpbf::{PrimitiveBlock, Way};
use rustc_hash::{FxHashMap, FxHashSet};

use super::MapFile;
use crate::model::Error;

/// The ways of a town are kept until the relations are known, since decoding them again takes more time and memory.
/// Beyond this many nodes, blocks are read again.
const MOST_KEPT: usize = 1 << 20;

/// All the ways of one block.
#[derive(Default)]
pub(super) struct Outlines {
    /// Each id, and where its nodes end.
    ways: Vec<(i64, usize)>,
    nodes: Vec<i64>,
}

impl Outlines {
    pub fn add(&mut self, way: &Way) {
        self.nodes.extend(way.refs());
        self.ways.push((way.id(), self.nodes.len()));
    }

    fn pick(&self, wanted: &FxHashSet<i64>) -> Vec<(i64, Vec<i64>)> {
        let spans =
            self.ways.iter().scan(0, |begins, &(id, ends)| Some((id, std::mem::replace(begins, ends)..ends)));
        spans
            .filter(|(id, _)| wanted.contains(id))
            .map(|(id, span)| (id, self.nodes[span].to_vec()))
            .collect()
    }
}

#[derive(Default)]
pub(super) struct Members {
    kept: Vec<Outlines>,
    nodes: usize,
    other_blocks: FxHashSet<usize>,
}

impl Members {
    pub fn add(&mut self, block: usize, outlines: Outlines) {
        self.nodes += outlines.nodes.len();
        if self.nodes <= MOST_KEPT {
            self.kept.push(outlines);
        } else if !outlines.ways.is_empty() {
            self.other_blocks.insert(block);
        }
    }

    pub fn read(self, file: &MapFile, wanted: &FxHashSet<i64>) -> Result<FxHashMap<i64, Vec<i64>>, Error> {
        let mut found: FxHashMap<_, _> =
            self.kept.into_iter().flat_map(|outlines| outlines.pick(wanted)).collect();
        if !wanted.is_empty() && !self.other_blocks.is_empty() {
            let digest = |block: &PrimitiveBlock| -> Vec<(i64, Vec<i64>)> {
                let ways = block.groups().flat_map(|group| group.ways());
                ways.filter(|way| wanted.contains(&way.id()))
                    .map(|way| (way.id(), way.refs().collect()))
                    .collect()
            };
            file.each_block(
                |number| self.other_blocks.contains(&number),
                digest,
                |_, ways| found.extend(ways),
                |_| {},
            )?;
        }
        Ok(found)
    }
}
