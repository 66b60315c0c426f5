//! Many-to-many weights by RPHAST: climb from each source, then sweep once down the part of the
//! hierarchy that leads to any target, for several sources at a time.

use rayon::prelude::*;

use super::search::Climb;
use super::{Arc, Hierarchy};
use crate::roads::store::{Lists, ListsBuilder};
use crate::roads::weight::Weight;

pub(super) const BATCH: usize = 8;
const OUTSIDE: u32 = 0;

/// The ranks above the targets, numbered from 1 in an order in which they can be swept.
struct Slope {
    number_of: Vec<u32>,
    /// The arcs into each number, from lower numbers.
    incoming: Lists<Arc>,
}

impl Slope {
    fn above(hierarchy: &Hierarchy, targets: &[Vec<Arc>]) -> Self {
        let mut number_of = vec![OUTSIDE; hierarchy.rank_of.len()];
        let mut open: Vec<u32> =
            targets.iter().flatten().map(|end| hierarchy.rank_of[end.to as usize]).collect();
        let mut ranks = Vec::new();
        while let Some(rank) = open.pop() {
            if std::mem::replace(&mut number_of[rank as usize], 1) == OUTSIDE {
                ranks.push(rank);
                let above = hierarchy.falling.of(rank).iter().map(|arc| arc.higher);
                open.extend(above.filter(|&higher| number_of[higher as usize] == OUTSIDE));
            }
        }
        ranks.sort_unstable_by(|a, b| b.cmp(a));
        let mut incoming = ListsBuilder::default();
        incoming.push([]);
        for rank in ranks {
            let arcs = hierarchy.falling.of(rank).iter();
            number_of[rank as usize] =
                incoming.push(arcs.map(|arc| Arc { to: number_of[arc.higher as usize], weight: arc.weight }));
        }
        Self { number_of, incoming: incoming.finish() }
    }

    fn sweep(&self, weights: &mut [[Weight; BATCH]]) {
        for number in 0..weights.len() {
            weights[number] = best_by(self.incoming.of(number as u32), weights, weights[number]);
        }
    }
}

/// For each source, the better of `best` and of coming by some arcs from numbers that are weighed already.
#[inline(always)]
pub(super) fn best_by(
    arcs: &[Arc],
    weights: &[[Weight; BATCH]],
    mut best: [Weight; BATCH],
) -> [Weight; BATCH] {
    for &Arc { to, weight } in arcs {
        let above = &weights[to as usize];
        best = std::array::from_fn(|source| best[source].lesser(above[source] + weight));
    }
    best
}

impl Hierarchy {
    /// Fills `cells`, a row for each source, with `cell(source, target, weight)`. Each end is a list of
    /// nodes with the weight of getting to or from them.
    pub fn table<T: Send>(
        &self,
        sources: &[Vec<Arc>],
        targets: &[Vec<Arc>],
        cells: &mut [T],
        cell: impl Fn(usize, usize, Weight) -> T + Sync,
    ) {
        if cells.is_empty() {
            return;
        }
        let slope = Slope::above(self, targets);
        let numbered =
            |end: &Arc| Arc { to: slope.number_of[self.rank_of[end.to as usize] as usize], ..*end };
        let ends: Vec<Vec<Arc>> = targets.iter().map(|ends| ends.iter().map(numbered).collect()).collect();
        let batches = cells.par_chunks_mut(BATCH * targets.len()).zip(sources.par_chunks(BATCH)).enumerate();
        let batches_a_task = sources.len().div_ceil(BATCH * 2 * rayon::current_num_threads());
        let buffers = || (Climb::new(self), vec![[Weight::NO_WAY; BATCH]; slope.incoming.len()]);
        batches.with_min_len(batches_a_task).for_each_init(
            buffers,
            |(climb, weights), (batch, (rows, sources))| {
                weights.fill([Weight::NO_WAY; BATCH]);
                for (source, starts) in sources.iter().enumerate() {
                    climb.run(self, &self.rising, starts);
                    for reached in &climb.reached {
                        weights[slope.number_of[reached.rank as usize] as usize][source] = reached.weight;
                    }
                }
                slope.sweep(weights);
                for (target, ends) in ends.iter().enumerate() {
                    let best = best_by(ends, weights, [Weight::NO_WAY; BATCH]);
                    for source in 0..sources.len() {
                        rows[source * targets.len() + target] =
                            cell(batch * BATCH + source, target, best[source]);
                    }
                }
            },
        );
    }
}
