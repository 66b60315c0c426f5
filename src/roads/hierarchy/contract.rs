//! Contracts nodes in a given order, weighs the shortcuts, and keeps those that a best way can use.

use super::{Arc, Hierarchy, Shortcut};
use crate::roads::store::{Lists, ListsBuilder};
use crate::roads::weight::Weight;

const RISING: usize = 0;
const FALLING: usize = 1;
/// In place of `via`, on an arc for which there is a better way over a higher node.
const BYPASSED: u32 = Shortcut::DIRECT - 1;

/// Every pair of nodes that contraction joins, with a weight in each direction.
struct Chords {
    /// For each rank, its higher neighbours, sorted.
    higher: Lists<u32>,
    weight: Vec<[Weight; 2]>,
    via: Vec<[u32; 2]>,
}

impl Hierarchy {
    /// `order` lists every node, the least important first. Any order gives right answers.
    pub fn new(arcs: &Lists<Arc>, order: Vec<u32>, advance: impl Fn(f64)) -> Self {
        let mut rank_of = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&node, rank)| rank_of[node as usize] = rank);
        let ranked =
            (0..arcs.len() as u32).flat_map(|node| arcs.of(node).iter().map(move |arc| (node, *arc)));
        let ranked = ranked
            .map(|(node, arc)| (rank_of[node as usize], rank_of[arc.to as usize], arc.weight))
            .filter(|(from, to, _)| from != to);

        let mut chords =
            Chords::new(order.len(), ranked.clone().map(|(from, to, _)| (from.min(to), from.max(to))));
        ranked.for_each(|(from, to, weight)| chords.set(from, to, weight));
        advance(0.2);
        chords.weigh_through_lower_nodes();
        advance(0.5);
        chords.mark_bypassed();
        advance(0.9);
        let (rising, falling) = rayon::join(|| chords.kept(RISING), || chords.kept(FALLING));
        Self { rank_of: rank_of.into(), node_of: order.into(), rising, falling }
    }
}

impl Chords {
    /// Contracting a node joins all its higher neighbours. It is enough to hand them to the lowest one.
    fn new(count: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let given = Lists::grouped(count, pairs);
        let mut inherited: Vec<Vec<u32>> = vec![Vec::new(); count];
        let mut higher = ListsBuilder::default();
        for rank in 0..count {
            let mut neighbours = std::mem::take(&mut inherited[rank]);
            neighbours.extend(given.of(rank as u32));
            neighbours.sort();
            neighbours.dedup();
            if let Some((&lowest, others)) = neighbours.split_first() {
                inherited[lowest as usize].extend(others);
            }
            higher.push(neighbours);
        }
        let higher = higher.finish();
        let count = higher.items().len();
        Self { higher, weight: vec![[Weight::NO_WAY; 2]; count], via: vec![[Shortcut::DIRECT; 2]; count] }
    }

    fn set(&mut self, from: u32, to: u32, weight: Weight) {
        let (low, high, direction) = if from < to { (from, to, RISING) } else { (to, from, FALLING) };
        let chord = self.higher.span(low).start + self.higher.of(low).partition_point(|&other| other < high);
        self.weight[chord][direction] = weight.min(self.weight[chord][direction]);
    }

    /// Calls `visit` with the chords low–middle, low–high and middle–high of each triangle on `low`.
    #[inline]
    fn triangles(higher: &Lists<u32>, low: u32, mut visit: impl FnMut(usize, usize, usize)) {
        let (span, heads) = (higher.span(low), higher.items());
        for to_middle in span.clone() {
            let mut across = higher.span(heads[to_middle]).start;
            for to_high in to_middle + 1..span.end {
                while heads[across] != heads[to_high] {
                    across += 1;
                }
                visit(to_middle, to_high, across);
            }
        }
    }

    fn weigh_through_lower_nodes(&mut self) {
        let Self { higher, weight, via } = self;
        for low in 0..higher.len() as u32 {
            Self::triangles(higher, low, |to_middle, to_high, across| {
                let (middle, high) = (weight[to_middle], weight[to_high]);
                let through = [middle[FALLING] + high[RISING], high[FALLING] + middle[RISING]];
                for direction in [RISING, FALLING] {
                    if through[direction] < weight[across][direction] {
                        weight[across][direction] = through[direction];
                        via[across][direction] = low;
                    }
                }
            });
        }
    }

    /// From the top down, gives each chord its true distance. One that this improves is never needed.
    fn mark_bypassed(&mut self) {
        let Self { higher, weight, via } = self;
        let mut before = Vec::new();
        for low in (0..higher.len() as u32).rev() {
            before.clear();
            before.extend_from_slice(&weight[higher.span(low)]);
            Self::triangles(higher, low, |to_middle, to_high, across| {
                let (middle, high, [up, down]) = (weight[to_middle], weight[to_high], weight[across]);
                weight[to_high] =
                    [high[RISING].min(middle[RISING] + up), high[FALLING].min(down + middle[FALLING])];
                weight[to_middle] =
                    [middle[RISING].min(high[RISING] + down), middle[FALLING].min(up + high[FALLING])];
            });
            for (chord, before) in higher.span(low).zip(&before) {
                for direction in [RISING, FALLING] {
                    if weight[chord][direction] < before[direction] {
                        via[chord][direction] = BYPASSED;
                    }
                }
            }
        }
    }

    fn kept(&self, direction: usize) -> Lists<Shortcut> {
        let mut lists = ListsBuilder::default();
        for low in 0..self.higher.len() as u32 {
            let shortcuts = self.higher.span(low).zip(self.higher.of(low)).map(|(chord, &higher)| Shortcut {
                weight: self.weight[chord][direction],
                higher,
                via: self.via[chord][direction],
            });
            lists.push(shortcuts.filter(|shortcut| shortcut.weight.is_way() && shortcut.via != BYPASSED));
        }
        lists.finish()
    }
}
