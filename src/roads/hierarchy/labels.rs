//! Hub labels (Abraham and others, 2011): for each end of a journey, the few ranks above it that a best way can turn at.
//! Any two labels give the weight between their ends, in memory that grows only with the number of ends.

use std::cell::RefCell;

use rayon::prelude::*;

use super::search::Climb;
use super::table::{BATCH, best_by};
use super::{Arc, Hierarchy};
use crate::roads::weight::Weight;

/// Sorted by rank.
pub(crate) struct Label(Box<[Arc]>);

impl Label {
    pub(in crate::roads) fn to(&self, target: &Self) -> Weight {
        let (mut best, mut up, mut down) = (Weight::NO_WAY, 0, 0);
        while let (Some(&a), Some(&b)) = (self.0.get(up), target.0.get(down)) {
            best = std::hint::select_unpredictable(a.to == b.to, best.min(a.weight + b.weight), best);
            (up, down) = (up + usize::from(a.to <= b.to), down + usize::from(b.to <= a.to));
        }
        best
    }
}

thread_local! {
    /// For each rank, its row among the weights of a batch of sources. Between batches all are 0, the row of no way.
    static ROW_OF: RefCell<Vec<u32>> = const { RefCell::new(Vec::new()) };
}

impl Hierarchy {
    /// For the sources, or else for the targets. Each end is a list of nodes with the weight of getting to or from them.
    pub(in crate::roads) fn labels(&self, ends: &[Vec<Arc>], are_sources: bool) -> Vec<Label> {
        let (up, down) =
            if are_sources { (&self.rising, &self.falling) } else { (&self.falling, &self.rising) };
        let label = |climb: &mut Climb, end: &Vec<Arc>| {
            climb.run(self, up, end);
            Label(climb.unbeaten(down).into())
        };
        let ends_a_task = ends.len().div_ceil(4 * rayon::current_num_threads()).max(1);
        ends.par_iter().with_min_len(ends_a_task).map_init(|| Climb::new(self), label).collect()
    }

    /// Calls `found(source, target, weight)` for every pair, several times quicker than [`Label::to`] would.
    pub(in crate::roads) fn join(
        &self,
        sources: &[&Label],
        targets: &[&Label],
        mut found: impl FnMut(usize, usize, Weight),
    ) {
        ROW_OF.with_borrow_mut(|row_of| {
            if row_of.len() < self.rank_of.len() {
                *row_of = vec![0; self.rank_of.len()];
            }
            let (mut weights, mut arcs) = (Vec::new(), Vec::new());
            for (batch, sources) in sources.chunks(BATCH).enumerate() {
                weights.clear();
                weights.push([Weight::NO_WAY; BATCH]);
                for (source, label) in sources.iter().enumerate() {
                    for hub in &label.0 {
                        if row_of[hub.to as usize] == 0 {
                            row_of[hub.to as usize] = weights.len() as u32;
                            weights.push([Weight::NO_WAY; BATCH]);
                        }
                        weights[row_of[hub.to as usize] as usize][source] = hub.weight;
                    }
                }
                for (target, label) in targets.iter().enumerate() {
                    arcs.clear();
                    arcs.extend(
                        label.0.iter().map(|hub| Arc { to: row_of[hub.to as usize], weight: hub.weight }),
                    );
                    let best = best_by(&arcs, &weights, [Weight::NO_WAY; BATCH]);
                    (0..sources.len()).for_each(|source| found(batch * BATCH + source, target, best[source]));
                }
                sources.iter().flat_map(|label| &label.0).for_each(|hub| row_of[hub.to as usize] = 0);
            }
        })
    }
}
