//! The fewest links that part one end of a region from the other (Dinic's maximum flow).

use crate::roads::store::Lists;

const UNREACHED: u32 = u32::MAX;

/// Link `i` has the two half-links `2 * i` and `2 * i + 1`, one for each direction.
pub(super) struct Cutter<'a> {
    ends: &'a [[u32; 2]],
    leaving: Lists<u32>,
    /// How much more each half-link can carry.
    room: Vec<u8>,
    /// Steps from the sources, along half-links with room.
    level: Vec<u32>,
    is_sink: Vec<bool>,
    queue: Vec<u32>,
    path: Vec<u32>,
}

impl<'a> Cutter<'a> {
    pub fn new(junctions: usize, ends: &'a [[u32; 2]]) -> Self {
        let halves = ends.as_flattened().iter().copied().zip(0..);
        Self {
            ends,
            leaving: Lists::grouped(junctions, halves),
            room: vec![1; 2 * ends.len()],
            level: vec![UNREACHED; junctions],
            is_sink: vec![false; junctions],
            queue: Vec::new(),
            path: Vec::new(),
        }
    }

    fn head(&self, half: u32) -> u32 {
        self.ends.as_flattened()[half as usize ^ 1]
    }

    /// The size of the smallest cut, and whether each junction lies on the sources' side of it.
    /// `None` if the cut would have more than `most` links.
    pub fn cut(&mut self, sources: &[u32], sinks: &[u32], most: usize) -> Option<(usize, Vec<bool>)> {
        self.room.fill(1);
        self.is_sink.fill(false);
        sinks.iter().for_each(|&sink| self.is_sink[sink as usize] = true);
        let mut flow = 0;
        loop {
            let reached = self.measure_levels(sources);
            if reached.is_empty() {
                return Some((flow, self.level.iter().map(|&level| level != UNREACHED).collect()));
            }
            for sink in reached {
                while self.push_to(sink) {
                    flow += 1;
                }
            }
            if flow > most {
                return None;
            }
        }
    }

    /// Returns the sinks that can be reached.
    fn measure_levels(&mut self, sources: &[u32]) -> Vec<u32> {
        self.level.fill(UNREACHED);
        sources.iter().for_each(|&source| self.level[source as usize] = 0);
        self.queue.clear();
        self.queue.extend(sources);
        let (mut next, mut reached) = (0, Vec::new());
        while let Some(&junction) = self.queue.get(next) {
            next += 1;
            for &half in self.leaving.of(junction) {
                let to = self.head(half);
                if self.room[half as usize] > 0 && self.level[to as usize] == UNREACHED {
                    self.level[to as usize] = self.level[junction as usize] + 1;
                    (if self.is_sink[to as usize] { &mut reached } else { &mut self.queue }).push(to);
                }
            }
        }
        reached
    }

    /// Walks down the levels from a sink to a source, and sends one unit back along the way.
    fn push_to(&mut self, sink: u32) -> bool {
        self.path.clear();
        let mut at = sink;
        while self.level[at as usize] != 0 {
            let below = self.level[at as usize] - 1;
            let is_usable = |&&half: &&u32| {
                self.room[half as usize ^ 1] > 0 && self.level[self.head(half) as usize] == below
            };
            if let Some(&half) = self.leaving.of(at).iter().find(is_usable) {
                self.path.push(half);
                at = self.head(half);
            } else {
                self.level[at as usize] = UNREACHED;
                let Some(back) = self.path.pop() else { return false };
                at = self.head(back ^ 1);
            }
        }
        for &half in &self.path {
            self.room[half as usize ^ 1] -= 1;
            self.room[half as usize] += 1;
        }
        true
    }
}
