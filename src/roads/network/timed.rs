//! Streets that are shut at some hours. Tables keep out of those that are shut at any hour of the working day, so
//! their legs hold whenever they are driven. A leg whose time is known may then take a short cut.

use std::io;

use itertools::Itertools;
use pathfinding::prelude::dijkstra;
use rayon::prelude::*;

use super::{Network, Segment, Way};
use crate::model::{Duration, LatLon, Window};
use crate::roads::Snap;
use crate::roads::closure::{Calendar, Closure, StreetHours};
use crate::roads::graph::{Lane, Turns};
use crate::roads::hierarchy::{Arc, Hierarchy, Search};
use crate::roads::osm::Numbering;
use crate::roads::store::{Column, Lists, ListsBuilder, Reader, Stored, Writer};
use crate::roads::weight::Weight;

/// How many ways into a timed street are tried for one leg, the least out of the way first.
const MOST_TRIED: usize = 12;

/// A hierarchy for some working hours.
pub(in crate::roads) struct Weighing {
    /// By closure: 1 if it is shut at any of those hours.
    kept_out: Column<u8>,
    pub hierarchy: Hierarchy,
}

impl Weighing {
    pub fn new(
        turns: &Lists<Arc>,
        timed_arcs: &[[u32; 3]],
        closures: &[Closure],
        kept_out: Vec<u8>,
        order: Vec<u32>,
        advance: impl Fn(f64),
    ) -> Self {
        let mut arcs = ListsBuilder::default();
        for node in 0..turns.len() as u32 {
            let timed = leaving(timed_arcs, node);
            arcs.push(turns.of(node).iter().map(|&arc| penalised(arc, timed, closures, &kept_out)));
        }
        Self { hierarchy: Hierarchy::new(&arcs.finish(), order, advance), kept_out: kept_out.into() }
    }
}

impl Stored for Weighing {
    fn save(&self, to: &mut Writer) -> io::Result<()> {
        to.column(&self.kept_out)?;
        self.hierarchy.save(to)
    }

    fn load(from: &mut Reader) -> Option<Self> {
        Some(Self { kept_out: from.column()?, hierarchy: Hierarchy::load(from)? })
    }
}

fn leaving(timed_arcs: &[[u32; 3]], node: u32) -> &[[u32; 3]] {
    let rest = &timed_arcs[timed_arcs.partition_point(|arc| arc[0] < node)..];
    &rest[..rest.iter().take_while(|arc| arc[0] == node).count()]
}

fn penalised(Arc { to, weight }: Arc, timed: &[[u32; 3]], closures: &[Closure], kept_out: &[u8]) -> Arc {
    let met = timed.iter().filter(|arc| arc[1] == to && kept_out[arc[2] as usize] == 1);
    Arc { to, weight: weight + met.map(|arc| closures[arc[2] as usize].penalty()).max().unwrap_or_default() }
}

impl Closure {
    fn penalty(&self) -> Weight {
        if self.admits_stops { Weight::RESTRICTED_ENTRY } else { Weight::TIMED_ENTRY }
    }
}

pub(super) fn timed_arcs(
    segments: &[Segment],
    turns: &Turns,
    closures: &mut Numbering<Closure>,
) -> Vec<[u32; 3]> {
    let closure_of = |node: u32| {
        let lane = node
            .checked_sub(2 * segments.len() as u32)
            .map_or(Lane(node), |copy| turns.copies[copy as usize]);
        segments[lane.segment() as usize].closure[lane.direction()]
    };
    let arcs = (0..turns.arcs.len() as u32)
        .flat_map(|from| turns.arcs.of(from).iter().map(move |arc| (from, arc.to)));
    let entries = arcs.filter(|&(from, to)| ![0, closure_of(from)].contains(&closure_of(to)));
    let barred =
        turns.timed.iter().map(|&([from, to], ref closure)| [from, to, closures.number(closure.clone())]);
    entries.map(|(from, to)| [from, to, closure_of(to)]).chain(barred).sorted().dedup().collect()
}

fn shut_during(hours: &[StreetHours], working: &[Window]) -> Vec<u8> {
    hours.iter().map(|hours| working.iter().any(|&span| !hours.is_open(span)).into()).collect()
}

/// With no plan to go by, the working hours are 08:00 to 18:00, Monday to Friday.
pub(super) fn daytime_closures(closures: &[Closure]) -> Vec<u8> {
    let daytime = Window::new(Duration::HOUR * 8, Duration::HOUR * 18 - Duration::TICK);
    let hours =
        closures.par_iter().map(|closure| closure.hours(Calendar::from_weekday(0, 5))).collect::<Vec<_>>();
    shut_during(&hours, &(0..5).map(|day| daytime.shifted(Duration::DAY * day)).collect_vec())
}

impl Network {
    /// Works out when each street is shut. Returns which to keep out of, unless the hierarchy does just that.
    pub(in crate::roads) fn set_days(&mut self, calendar: Calendar, working: &[Window]) -> Option<Vec<u8>> {
        self.hours = self.closures.par_iter().map(|closure| closure.hours(calendar)).collect();
        Some(shut_during(&self.hours, working)).filter(|wanted| **wanted != *self.weighing.kept_out)
    }

    pub(in crate::roads) fn weigh(&self, kept_out: Vec<u8>, advance: impl Fn(f64)) -> Weighing {
        let order = self.weighing.hierarchy.order().to_vec();
        Weighing::new(&self.turns, &self.timed_arcs, &self.closures, kept_out, order, advance)
    }

    pub(in crate::roads) fn with_weighing(self, weighing: Weighing) -> Self {
        Self { weighing, ..self }
    }

    pub fn hours(&self, closure: u32) -> &StreetHours {
        &self.hours[closure as usize]
    }

    /// Whether it is shut at some of the working hours.
    pub fn keeps_out_of(&self, closure: u32) -> bool {
        self.weighing.kept_out[closure as usize] == 1
    }

    pub(super) fn is_ever_shut(&self, closure: u32) -> bool {
        self.hours.get(closure as usize).is_some_and(|hours| !hours.shut.is_empty())
    }

    /// Whether a vehicle may stand on it at any hour.
    pub(super) fn is_waiting_place(&self, lane: Lane) -> bool {
        let closure = self.closure_of(lane);
        !self.is_ever_shut(closure) || self.closures[closure as usize].admits_stops
    }

    pub(super) fn closure_of(&self, lane: Lane) -> u32 {
        self.segments[lane.segment() as usize].closure[lane.direction()]
    }

    /// For setting off on a lane after arriving on the other, as out of a street that is one-way at some hours.
    pub(super) fn penalty_for_facing(&self, lane: Lane) -> Weight {
        let own = self.closure_of(lane);
        if own != self.closure_of(lane.reversed()) && self.keeps_out_of(own) {
            self.closures[own as usize].penalty()
        } else {
            Weight::ZERO
        }
    }

    pub(super) fn closures_between(&self, from: u32, to: u32) -> impl Iterator<Item = u32> {
        leaving(&self.timed_arcs, from).iter().filter(move |arc| arc[1] == to).map(|arc| arc[2])
    }

    /// The arcs out of a node, as the hierarchy weighs them.
    pub(in crate::roads) fn arcs(&self, node: u32) -> impl Iterator<Item = Arc> {
        let timed = leaving(&self.timed_arcs, node);
        self.turns.of(node).iter().map(|&arc| penalised(arc, timed, &self.closures, &self.weighing.kept_out))
    }

    /// The best way that meets none of some closures.
    pub fn way_round(&self, from: &Snap, to: &Snap, shut: &[u32]) -> Option<Way> {
        self.detour(from, to, shut, |_| true)
    }

    /// The best way that passes somewhere to wait at any hour.
    pub fn way_by_waiting_place(&self, from: &Snap, to: &Snap) -> Option<Way> {
        self.detour(from, to, &[], |lane| self.is_waiting_place(lane))
    }

    /// The best way that meets nothing `shut`, and has a lane that `is_wanted`. It searches without the hierarchy, so
    /// it is for the odd leg.
    fn detour(&self, from: &Snap, to: &Snap, shut: &[u32], is_wanted: impl Fn(Lane) -> bool) -> Option<Way> {
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        enum At {
            Start,
            Node { node: u32, has_wanted: bool },
            End,
        }
        let is_open = |node| !shut.contains(&self.closure_of(self.lane_of(node)));
        let may_take = |from, arc: &Arc| {
            is_open(arc.to) && !self.closures_between(from, arc.to).any(|met| shut.contains(&met))
        };
        let arrivals = self.arrivals(to);
        let step = |Arc { to: node, weight }, had_wanted: bool| {
            (At::Node { node, has_wanted: had_wanted || is_wanted(self.lane_of(node)) }, u64::from(weight))
        };
        let onward = |at: &At| match *at {
            At::Start => (self.beginnings(from).filter(|beginning| is_open(beginning.to)))
                .flat_map(|beginning| {
                    self.departures_by(from, beginning).filter(move |arc| may_take(beginning.to, arc))
                })
                .map(|arc| step(arc, false))
                .collect(),
            At::Node { node, has_wanted } => {
                let ends = arrivals
                    .iter()
                    .filter(|end| has_wanted && end.to == node)
                    .map(|end| (At::End, end.weight.into()));
                self.arcs(node)
                    .filter(|arc| may_take(node, arc))
                    .map(|arc| step(arc, has_wanted))
                    .chain(ends)
                    .collect()
            }
            At::End => Vec::new(),
        };
        let (path, _) = dijkstra(&At::Start, onward, |&at| at == At::End)?;
        let nodes =
            path.into_iter().filter_map(|at| if let At::Node { node, .. } = at { Some(node) } else { None });
        self.follow(from, to, &nodes.collect_vec())
            .filter(|way| way.passages.iter().all(|met| !shut.contains(&met.closure)))
    }

    /// Where each arc that tables keep out of lies, from south to north.
    fn entries(&self) -> &[(LatLon, [u32; 2])] {
        let place = |&[before, after, _]: &[u32; 3]| {
            let (lane, points) = (self.lane_of(after), self.points.of(self.lane_of(after).segment()));
            (points[lane.direction() * (points.len() - 1)], [before, after])
        };
        let kept_out = self.timed_arcs.iter().filter(|arc| self.keeps_out_of(arc[2]));
        self.entries.get_or_init(|| kept_out.map(place).dedup().sorted_by_key(|(at, _)| at.lat).collect())
    }

    /// The ways that beat the usual one by entering one street that tables keep out of, the quickest first.
    pub fn short_cuts(&self, from: &Snap, to: &Snap, usual: &Way) -> Vec<Way> {
        let straight = |a: LatLon, b: LatLon| f64::hypot(b.seen_from(a)[0], b.seen_from(a)[1]);
        let on_the_way = |&(entry, arc): &(LatLon, [u32; 2])| {
            let metres = straight(from.at, entry) + straight(entry, to.at);
            (metres < usual.weight.metres()).then_some((metres as u64, arc))
        };
        let (entries, middle) = (self.entries(), from.at.towards(to.at, 0.5).latitude());
        let [south, north] = [-0.5, 0.5].map(|side| {
            let edge = middle + side * usual.weight.metres() / LatLon::METRES_PER_DEGREE;
            entries.partition_point(|(entry, _)| entry.latitude() < edge)
        });
        let tried = entries[south..north].iter().filter_map(on_the_way).k_smallest(MOST_TRIED);
        let mut search = None;
        let through = |(_, [before, after]): (u64, [u32; 2])| {
            let search = search.get_or_insert_with(|| Search::new(&self.weighing.hierarchy));
            let at = |to| [Arc { to, weight: Weight::ZERO }];
            let is_ahead = self.beginnings(from).any(|beginning| beginning.to == before);
            let (there, mut nodes) = if is_ahead {
                Default::default()
            } else {
                search.way(&self.departures(from), &at(before))?
            };
            let (onward, rest) = search.way(&at(after), &self.arrivals(to))?;
            let entry = self.turns.of(before).iter().find(|arc| arc.to == after)?.weight;
            nodes.extend(rest);
            let way = self.follow(from, to, &nodes)?;
            ((there + entry + onward).penalty() <= usual.weight.penalty() && way.seconds() < usual.seconds())
                .then_some(way)
        };
        tried.filter_map(through).sorted_by_key(|way| way.weight).collect()
    }
}
