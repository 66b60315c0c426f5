//! Turn restrictions, as sequences of lanes that may not be driven one after another.

use std::collections::HashMap;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Lane, Streets};
use crate::roads::closure::Closure;
use crate::roads::osm::{Restriction, Road, Tally, Via};
use crate::roads::profile::{Ban, Direction, Rules};

#[derive(Default)]
pub(super) struct Bans {
    /// Each with the hours of every ban on it. `None` is always.
    pub forbidden: FxHashMap<Vec<Lane>, Vec<Option<Closure>>>,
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
        let named = streets.extract.roads.iter().filter(|road| lanes_of.contains_key(&road.id));
        let on_map = named.into_group_map_by(|road| road.id);

        let mut bans = Self::default();
        let binding = restrictions
            .iter()
            .flat_map(|restriction| rules.bans(&restriction.tags).map(move |ban| (restriction, ban)));
        for (restriction, (ban, hours)) in binding {
            if !ways(restriction).all(|way| on_map.contains_key(&way)) {
                skipped.add("turn bans with missing members", 1);
                continue;
            }
            let starts = restriction.from.iter().flat_map(|way| &lanes_of[way]);
            let manoeuvres: Vec<Vec<Lane>> =
                starts.clone().flat_map(|&start| manoeuvres(streets, restriction, start)).collect();
            // More than one reading means that a way runs through the junction instead of ending there.
            if manoeuvres.len() > restriction.from.len() * restriction.to.len() {
                skipped.add("turn bans that are ambiguous", 1);
            } else if !manoeuvres.is_empty() {
                bans.add(if ban == Ban::No { manoeuvres } else { all_but(streets, &manoeuvres) }, hours);
            } else if ban == Ban::Only
                && let Some(junction) = junction_of(streets, rules, restriction, &on_map)
            {
                // The one way on is closed to this vehicle, so it has none.
                let arriving = starts.filter(|&&start| streets.head(start) == junction);
                let turns = arriving
                    .flat_map(|&start| streets.exits_after(start).iter().map(move |&exit| vec![start, exit]));
                bans.add(turns.collect(), hours);
            } else {
                skipped.add("turn bans that do not join up, or name roads closed anyway", 1);
            }
        }
        bans
    }

    fn add(&mut self, forbidden: Vec<Vec<Lane>>, hours: Option<Closure>) {
        self.applied += 1;
        forbidden.into_iter().for_each(|lanes| self.forbidden.entry(lanes).or_default().push(hours.clone()));
    }
}

/// Every way of beginning one of some manoeuvres and then leaving it.
fn all_but(streets: &Streets, manoeuvres: &[Vec<Lane>]) -> Vec<Vec<Lane>> {
    let begun = manoeuvres.iter().flat_map(|lanes| (1..lanes.len()).map(|count| &lanes[..count]));
    begun
        .flat_map(|driven| {
            streets.exits_after(driven[driven.len() - 1]).iter().map(move |&exit| [driven, &[exit]].concat())
        })
        .filter(|lanes| !manoeuvres.iter().any(|wanted| wanted.starts_with(lanes)))
        .collect()
}

fn ways(restriction: &Restriction) -> impl Iterator<Item = i64> {
    let via = match &restriction.via {
        Via::Node(_) => &[][..],
        Via::Ways(ways) => ways,
    };
    restriction.from.iter().chain(via).chain(&restriction.to).copied()
}

/// Where a restriction leaves its first way, if its roads join up for those who may use them.
fn junction_of(
    streets: &Streets,
    rules: &Rules,
    restriction: &Restriction,
    on_map: &HashMap<i64, Vec<&Road>>,
) -> Option<u32> {
    let runs = |way: &i64| {
        let directed = on_map[way].iter().cartesian_product(Direction::BOTH);
        directed
            .filter(|&(road, direction)| rules.carries_traffic(streets.extract.tags_of(road), direction))
            .map(|(road, direction)| {
                let ends = [road.nodes[0], road.nodes[road.nodes.len() - 1]];
                if direction == Direction::Forward { ends } else { [ends[1], ends[0]] }
            })
    };
    let leads_on = |&junction: &u32| {
        let after_via = match &restriction.via {
            Via::Node(node) => Some(junction).filter(|junction| junction == node),
            Via::Ways(ways) => {
                ways.iter().try_fold(junction, |at, way| Some(runs(way).find(|run| run[0] == at)?[1]))
            }
        };
        restriction.to.iter().flat_map(runs).any(|run| Some(run[0]) == after_via)
    };
    restriction.from.iter().flat_map(runs).map(|run| run[1]).find(leads_on)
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
