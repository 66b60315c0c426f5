//! Climbs the hierarchy from either end of a journey, and unpacks the best way between them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Arc, Hierarchy, Shortcut};
use crate::roads::store::Lists;
use crate::roads::weight::Weight;

#[derive(Clone, Copy)]
pub(super) struct Reached {
    pub rank: u32,
    pub weight: Weight,
    previous: Option<u32>,
}

/// The ranks above some starting nodes. Reusable, and cheap to clear.
pub(super) struct Climb {
    /// For each rank, one more than its place in `reached`; 0 if it has none.
    place: Vec<u32>,
    pub reached: Vec<Reached>,
    queue: BinaryHeap<Reverse<u32>>,
}

impl Climb {
    pub fn new(hierarchy: &Hierarchy) -> Self {
        Self { place: vec![0; hierarchy.rank_of.len()], reached: Vec::new(), queue: BinaryHeap::new() }
    }

    fn get(&self, rank: u32) -> Option<Reached> {
        self.place[rank as usize].checked_sub(1).map(|place| self.reached[place as usize])
    }

    #[inline]
    fn offer(&mut self, offered: Reached) {
        match self.place[offered.rank as usize].checked_sub(1) {
            Some(place) if offered.weight < self.reached[place as usize].weight => {
                self.reached[place as usize] = offered
            }
            Some(_) => {}
            None => {
                self.reached.push(offered);
                self.place[offered.rank as usize] = self.reached.len() as u32;
                self.queue.push(Reverse(offered.rank));
            }
        }
    }

    /// Arcs only lead upwards, so taking ranks in order settles each one for good.
    pub fn run(&mut self, hierarchy: &Hierarchy, arcs: &Lists<Shortcut>, starts: &[Arc]) {
        self.reached.drain(..).for_each(|reached| self.place[reached.rank as usize] = 0);
        for start in starts {
            self.offer(Reached {
                rank: hierarchy.rank_of[start.to as usize],
                weight: start.weight,
                previous: None,
            });
        }
        while let Some(Reverse(rank)) = self.queue.pop() {
            let so_far = self.reached[self.place[rank as usize] as usize - 1].weight;
            for arc in arcs.of(rank) {
                self.offer(Reached {
                    rank: arc.higher,
                    weight: (so_far + arc.weight).min(Weight::NO_WAY),
                    previous: Some(rank),
                });
            }
        }
    }

    /// The ranks to which no way down from a higher one is better, in order. The others get that better weight.
    pub fn unbeaten(&mut self, down: &Lists<Shortcut>) -> Vec<Arc> {
        let mut ranks: Vec<u32> = self.reached.iter().map(|reached| reached.rank).collect();
        ranks.sort_unstable();
        let mut hubs = Vec::new();
        for rank in ranks.into_iter().rev() {
            let from_above =
                down.of(rank).iter().filter_map(|arc| Some(self.get(arc.higher)?.weight + arc.weight)).min();
            let own = &mut self.reached[self.place[rank as usize] as usize - 1].weight;
            match from_above.filter(|better| better < own) {
                Some(better) => *own = better,
                None => hubs.push(Arc { to: rank, weight: *own }),
            }
        }
        hubs.reverse();
        hubs
    }

    /// The ranks from `top` back down to a start.
    fn descent(&self, top: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(top), |&rank| self.get(rank)?.previous)
    }
}

pub(crate) struct Search<'a> {
    hierarchy: &'a Hierarchy,
    forward: Climb,
    backward: Climb,
}

impl<'a> Search<'a> {
    pub fn new(hierarchy: &'a Hierarchy) -> Self {
        Self { hierarchy, forward: Climb::new(hierarchy), backward: Climb::new(hierarchy) }
    }

    /// The best way from any of `sources` to any of `targets`, whose own weights count, and its nodes.
    pub fn way(&mut self, sources: &[Arc], targets: &[Arc]) -> Option<(Weight, Vec<u32>)> {
        let hierarchy = self.hierarchy;
        self.forward.run(hierarchy, &hierarchy.rising, sources);
        self.backward.run(hierarchy, &hierarchy.falling, targets);
        let meetings = self
            .forward
            .reached
            .iter()
            .filter_map(|up| Some((up.weight + self.backward.get(up.rank)?.weight, up.rank)));
        let (weight, top) = meetings.min().filter(|(weight, _)| weight.is_way())?;

        let mut ahead: Vec<u32> = self.backward.descent(top).skip(1).collect();
        ahead.reverse();
        ahead.extend(self.forward.descent(top));
        let mut ranks = vec![ahead.pop()?];
        while let (Some(&from), Some(&to)) = (ranks.last(), ahead.last()) {
            let arcs = if from < to { hierarchy.rising.of(from) } else { hierarchy.falling.of(to) };
            match arcs.iter().find(|arc| arc.higher == from.max(to))?.via {
                Shortcut::DIRECT => ranks.extend(ahead.pop()),
                via => ahead.push(via),
            }
        }
        Some((weight, ranks.into_iter().map(|rank| hierarchy.node_of[rank as usize]).collect()))
    }
}
