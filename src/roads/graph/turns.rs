//! The turn-expanded graph: a node for each lane, and an arc for each turn that is allowed.
//!
//! A ban through other ways depends on where the vehicle came from, so each part-driven ban gets a
//! node of its own: a copy of its last lane, with fewer turns.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::bans::Bans;
use super::{Lane, Streets};
use crate::model::{Mode, RoadKind, Side};
use crate::roads::closure::Closure;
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
    /// The arcs that a gate or a ban shuts at some hours, by their two nodes.
    pub timed: Vec<([u32; 2], Closure)>,
}

struct Expander<'a> {
    streets: &'a Streets<'a>,
    rules: &'a Rules<'a>,
    side: Side,
    forbidden: FxHashMap<Vec<Lane>, Vec<Option<Closure>>>,
    in_bans: FxHashSet<Lane>,
    /// The node for each part-driven ban of two lanes or more.
    copy_nodes: BTreeMap<Vec<Lane>, u32>,
}

impl Turns {
    pub fn new(streets: &Streets, rules: &Rules, side: Side, skipped: &mut Tally) -> Self {
        let Bans { forbidden, applied } = Bans::new(streets, rules, skipped);
        let lane_count = 2 * streets.segments.len() as u32;
        let mut histories: Vec<Vec<Lane>> = forbidden
            .keys()
            .flat_map(|lanes| (2..lanes.len()).map(|count| lanes[..count].to_vec()))
            .collect();
        histories.sort_unstable_by(|a, b| (a.last(), a).cmp(&(b.last(), b)));
        histories.dedup();
        let expander = Expander {
            streets,
            rules,
            side,
            in_bans: forbidden.keys().flatten().copied().collect(),
            forbidden,
            copy_nodes: histories.iter().cloned().zip(lane_count..).collect(),
        };
        let (mut arcs, mut timed) = (ListsBuilder::default(), Vec::new());
        let lanes: Vec<Lane> = (0..lane_count).map(Lane).collect();
        for (history, node) in lanes.chunks(1).chain(histories.iter().map(Vec::as_slice)).zip(0..) {
            arcs.push(expander.turns(history, |to, closure| timed.push(([node, to], closure.clone()))));
        }
        let copies = histories.iter().map(|history| history[history.len() - 1]).collect();
        Self { arcs: arcs.finish(), copies, bans: applied, timed }
    }
}

impl Expander<'_> {
    /// The arcs out of the node that stands for having just driven `history`. `note` is told the hours of each.
    fn turns(&self, history: &[Lane], mut note: impl FnMut(u32, &Closure)) -> Vec<Arc> {
        let (streets, lane) = (self.streets, history[history.len() - 1]);
        if !streets.weight(lane).is_way() {
            return Vec::new();
        }
        let (node, here, back) =
            (streets.node_rule(streets.head(lane)), streets.access(lane), lane.reversed());
        let level = |exit: Lane| if exit == back { here } else { streets.access(exit).max(node.access) };
        let exits = streets.exits_after(lane);
        let allowed = || {
            let open = exits.iter().filter(|&&exit| level(exit) != Access::Closed);
            open.filter_map(|&exit| {
                let (to, mut hours) = self.enter(history, exit)?;
                hours.extend(node.closure.as_ref().filter(|_| exit != back));
                Some((exit, to, hours))
            })
        };
        let has_choice = exits.iter().filter(|&&exit| exit != back).count() > 1;
        // A long vehicle that meets a sign or a barrier between junctions has no room to turn, and must back out.
        let backs_out =
            self.rules.turn_at_stop_seconds().is_none() && streets.is_mid_street(streets.head(lane));
        // A vehicle turns round only where it may have to.
        let has_way_on = allowed().any(|(exit, _, hours)| {
            let is_no_worse = level(exit) <= here.max(if backs_out { Access::Local } else { Access::Open })
                && streets.segment(exit).is_avoided <= streets.segment(lane).is_avoided;
            let is_no_less_sure =
                streets.closure(exit).is_none_or(|ahead| streets.closure(lane) == Some(ahead));
            exit != back && is_no_worse && is_no_less_sure && hours.is_empty()
        });
        let is_ferry = |lane| streets.segment(lane).kinds.contains(RoadKind::Ferries);
        let arc = |(exit, to, hours): (Lane, u32, Vec<&Closure>)| {
            let seconds = if exit == back {
                (!has_way_on || self.rules.mode == Mode::Bike).then(|| self.rules.u_turn_seconds())?
            } else {
                let turn =
                    has_choice.then(|| self.rules.turn_seconds(streets.turn_angle(lane, exit), self.side));
                let wait = if is_ferry(exit) && !is_ferry(lane) { FERRY_WAIT_SECONDS } else { 0.0 };
                node.seconds[lane.direction()] + turn.unwrap_or(0.0) + wait
            };
            hours.into_iter().for_each(|closure| note(to, closure));
            let penalty = match level(exit) > here {
                true => Weight::RESTRICTED_ENTRY,
                false if exit == back && backs_out => Weight::BACKING_OUT,
                false => Weight::ZERO,
            };
            Some(Arc {
                to,
                weight: streets.weight(lane)
                    + streets.weigh(streets.segment(lane).road, seconds, 0.0)
                    + penalty,
            })
        };
        allowed().filter_map(arc).collect()
    }

    /// The node reached by taking `exit` after `history`, and the hours of the bans that this completes. `None` if
    /// one of those always holds.
    fn enter(&self, history: &[Lane], exit: Lane) -> Option<(u32, Vec<&Closure>)> {
        if !self.in_bans.contains(&exit) {
            return Some((exit.0, Vec::new()));
        }
        let driven = [history, &[exit]].concat();
        let endings = || (0..history.len()).map(|skip| &driven[skip..]);
        let hours = endings().filter_map(|ending| self.forbidden.get(ending)).flatten().map(Option::as_ref);
        let node = endings().find_map(|ending| self.copy_nodes.get(ending).copied()).unwrap_or(exit.0);
        Some((node, hours.collect::<Option<_>>()?))
    }
}
