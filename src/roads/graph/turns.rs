//! The turn-expanded graph: a node for each lane, and an arc for each turn that is allowed.
//!
//! A ban through other ways depends on where the vehicle came from, so each part-driven ban gets a
//! node of its own: a copy of its last lane, with fewer turns.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::bans::Bans;
use super::{Lane, Streets};
use crate::model::{Mode, RoadKind, Side};
use crate::roads::hierarchy::Arc;
use crate::roads::osm::Tally;
use crate::roads::profile::{Access, Rules};
use crate::roads::store::{Lists, ListsBuilder};
use crate::roads::weight::Weight;

const FERRY_WAIT_SECONDS: f64 = 600.0;

pub(crate) struct Turns {
    /// An arc weighs the whole of the lane that it leaves, plus the turn.
    pub arcs: Lists<Arc>,
    /// The lane that each node after the plain lanes is a copy of, sorted.
    pub copies: Vec<Lane>,
    pub bans: usize,
}

struct Expander<'a> {
    streets: &'a Streets<'a>,
    rules: &'a Rules<'a>,
    side: Side,
    forbidden: FxHashSet<Vec<Lane>>,
    in_bans: FxHashSet<Lane>,
    /// The node for each part-driven ban of two lanes or more.
    copy_nodes: BTreeMap<Vec<Lane>, u32>,
}

impl Turns {
    pub fn new(streets: &Streets, rules: &Rules, side: Side, skipped: &mut Tally) -> Self {
        let Bans { forbidden, applied } = Bans::new(streets, rules, skipped);
        let lane_count = 2 * streets.segments.len() as u32;
        let mut histories: Vec<Vec<Lane>> = forbidden
            .iter()
            .flat_map(|lanes| (2..lanes.len()).map(|count| lanes[..count].to_vec()))
            .collect();
        histories.sort_unstable_by(|a, b| (a.last(), a).cmp(&(b.last(), b)));
        histories.dedup();
        let expander = Expander {
            streets,
            rules,
            side,
            in_bans: forbidden.iter().flatten().copied().collect(),
            forbidden,
            copy_nodes: histories.iter().cloned().zip(lane_count..).collect(),
        };
        let mut arcs = ListsBuilder::default();
        for lane in (0..lane_count).map(Lane) {
            arcs.push(expander.turns(&[lane]));
        }
        for history in &histories {
            arcs.push(expander.turns(history));
        }
        let copies = histories.iter().map(|history| history[history.len() - 1]).collect();
        Self { arcs: arcs.finish(), copies, bans: applied }
    }
}

impl Expander<'_> {
    /// The arcs out of the node that stands for having just driven `history`.
    fn turns(&self, history: &[Lane]) -> Vec<Arc> {
        let (streets, lane) = (self.streets, history[history.len() - 1]);
        if !streets.weight(lane).is_way() {
            return Vec::new();
        }
        let node = streets.node_rule(streets.head(lane));
        let here = streets.access(lane);
        let level =
            |exit: Lane| if exit == lane.reversed() { here } else { streets.access(exit).max(node.access) };
        let exits = streets.exits_after(lane);
        let allowed = || {
            exits
                .iter()
                .filter(|&&exit| level(exit) != Access::Closed)
                .filter_map(|&exit| Some((exit, self.enter(history, exit)?)))
        };
        let has_way_on = allowed().any(|(exit, _)| {
            exit != lane.reversed()
                && level(exit) <= here
                && streets.segment(exit).is_avoided <= streets.segment(lane).is_avoided
        });
        let has_choice = exits.iter().filter(|&&exit| exit != lane.reversed()).count() > 1;
        let is_ferry = |lane| streets.segment(lane).kinds.contains(RoadKind::Ferries);
        let arc = |(exit, to): (Lane, u32)| {
            let seconds = if exit == lane.reversed() {
                (!has_way_on || self.rules.mode == Mode::Bike).then(|| self.rules.u_turn_seconds())?
            } else {
                let boards = is_ferry(exit) && !is_ferry(lane);
                node.seconds[lane.direction()]
                    + if has_choice {
                        self.rules.turn_seconds(streets.turn_angle(lane, exit), self.side)
                    } else {
                        0.0
                    }
                    + if boards { FERRY_WAIT_SECONDS } else { 0.0 }
            };
            let entry = if level(exit) > here { Weight::RESTRICTED_ENTRY } else { Weight::ZERO };
            Some(Arc {
                to,
                weight: streets.weight(lane)
                    + streets.weigh(streets.segment(lane).road, seconds, 0.0)
                    + entry,
            })
        };
        allowed().filter_map(arc).collect()
    }

    /// The node reached by taking `exit` after `history`; `None` if that completes a ban.
    fn enter(&self, history: &[Lane], exit: Lane) -> Option<u32> {
        if !self.in_bans.contains(&exit) {
            return Some(exit.0);
        }
        let driven = [history, &[exit]].concat();
        let endings = || (0..history.len()).map(|skip| &driven[skip..]);
        (!endings().any(|ending| self.forbidden.contains(ending)))
            .then(|| endings().find_map(|ending| self.copy_nodes.get(ending).copied()).unwrap_or(exit.0))
    }
}
