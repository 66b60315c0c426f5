//! Turn restrictions, as sequences of lanes that may not be driven one after another.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Lane, Streets};
use crate::roads::osm::{Restriction, Tally, Via};
use crate::roads::profile::{Ban, Rules};

#[derive(Default)]
pub(super) struct Bans {
    pub forbidden: FxHashSet<Vec<Lane>>,
    /// How many of the map's restrictions bind this vehicle.
    pub applied: usize,
}

impl Bans {
    pub fn new(streets: &Streets, rules: &Rules, skipped: &mut Tally) -> Self {
        let restrictions = &streets.extract.restrictions;
        let mut lanes_of: FxHashMap<i64, Vec<Lane>> =
            restrictions.iter().flat_map(ways).map(|way| (way, Vec::new())).collect();
        for lane in streets.lanes() {
            lanes_of.entry(streets.segment(lane).road.id).and_modify(|lanes| lanes.push(lane));
        }
        let on_map: FxHashSet<i64> = streets
            .extract
            .roads
            .iter()
            .map(|road| road.id)
            .filter(|way| lanes_of.contains_key(way))
            .collect();

        let mut bans = Self::default();
        for restriction in restrictions {
            rules.passed_over(&restriction.tags).into_iter().for_each(|what| skipped.add(what, 1));
            let Some(ban) = rules.ban(&restriction.tags) else { continue };
            if !ways(restriction).all(|way| on_map.contains(&way)) {
                skipped.add("turn bans with missing members", 1);
                continue;
            }
            let starts = restriction.from.iter().flat_map(|way| &lanes_of[way]);
            let manoeuvres: Vec<Vec<Lane>> =
                starts.flat_map(|&start| manoeuvres(streets, restriction, start)).collect();
            // More than one reading means that a way runs through the junction instead of ending there.
            if manoeuvres.len() > restriction.from.len() * restriction.to.len() {
                skipped.add("turn bans that are ambiguous", 1);
            } else if manoeuvres.is_empty() {
                skipped.add("turn bans that do not join up, or name roads closed anyway", 1);
            } else {
                bans.add(streets, ban, manoeuvres);
            }
        }
        bans
    }

    fn add(&mut self, streets: &Streets, ban: Ban, manoeuvres: Vec<Vec<Lane>>) {
        self.applied += 1;
        if ban == Ban::No {
            return self.forbidden.extend(manoeuvres);
        }
        for driven in manoeuvres.iter().flat_map(|lanes| (1..lanes.len()).map(|count| &lanes[..count])) {
            let continuations =
                streets.exits_after(driven[driven.len() - 1]).iter().map(|&exit| [driven, &[exit]].concat());
            self.forbidden.extend(
                continuations.filter(|lanes| !manoeuvres.iter().any(|wanted| wanted.starts_with(lanes))),
            );
        }
    }
}

fn ways(restriction: &Restriction) -> impl Iterator<Item = i64> {
    let via = match &restriction.via {
        Via::Node(_) => &[][..],
        Via::Ways(ways) => ways,
    };
    restriction.from.iter().chain(via).chain(&restriction.to).copied()
}

/// The sequences of lanes that begin with `start` and make the restriction's manoeuvre.
fn manoeuvres(streets: &Streets, restriction: &Restriction, start: Lane) -> Vec<Vec<Lane>> {
    let way = |lane: Lane| streets.segment(lane).road.id;
    let via: &[i64] = match &restriction.via {
        Via::Node(node) if streets.head(start) != *node => return Vec::new(),
        Via::Node(_) => &[],
        Via::Ways(ways) => ways,
    };
    let mut found = Vec::new();
    let (mut open, mut seen) = (vec![vec![start]], FxHashSet::default());
    while let Some(lanes) = open.pop() {
        let last = lanes[lanes.len() - 1];
        let is_through = via.iter().all(|&wanted| lanes[1..].iter().any(|&lane| way(lane) == wanted));
        for &exit in streets.exits_after(last) {
            let longer = || [&lanes[..], &[exit]].concat();
            let is_u_turn = exit == last.reversed();
            // From a way to itself means turning round, not carrying on along it.
            if is_through && restriction.to.contains(&way(exit)) && (way(exit) != way(last) || is_u_turn) {
                found.push(longer());
            } else if via.contains(&way(exit)) && !is_u_turn && seen.insert(exit) {
                open.push(longer());
            }
        }
    }
    found
}
