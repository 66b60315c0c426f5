//! One leg as a driver follows it: its line, and what it passes.

use itertools::Itertools;

use super::Network;
use crate::model::{LatLon, Leg, RoadKind, UsedRoad};
use crate::roads::Snap;
use crate::roads::graph::Lane;
use crate::roads::weight::Weight;

#[derive(Clone, Debug, Default)]
pub(crate) struct Way {
    pub(super) weight: Weight,
    /// Through every node that it passes.
    pub line: Vec<LatLon>,
    /// Its tolls and ferries, and what else the vehicle was to avoid.
    pub used: Vec<UsedRoad>,
    pub passages: Vec<Passage>,
}

impl Way {
    pub fn seconds(&self) -> f64 {
        self.weight.seconds()
    }

    pub fn leg(&self) -> Option<Leg> {
        self.weight.leg()
    }
}

/// A part of a way that is shut at some hours.
#[derive(Clone, Debug)]
pub(crate) struct Passage {
    pub closure: u32,
    pub street: String,
    /// The seconds of driving before it, and after it.
    pub margins: [f64; 2],
    /// The way ends on it, so the vehicle stands there.
    pub is_last: bool,
    /// The last that the way passes before it.
    pub waiting_place: Option<WaitingPlace>,
    /// At those hours it keeps out only through traffic.
    pub admits_stops: bool,
}

/// Where a way leaves a road on which a vehicle may stand at any hour.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WaitingPlace {
    pub at: LatLon,
    /// The seconds of driving after it.
    pub left: f64,
}

/// A node of a way, with the seconds after which it is entered and left.
struct Step {
    node: u32,
    lane: Lane,
    seconds: [f64; 2],
}

impl Network {
    /// The way through some nodes, which follow the one that it begins in. With none, it keeps to one segment.
    pub(super) fn follow(&self, from: &Snap, to: &Snap, nodes: &[u32]) -> Option<Way> {
        let leads_on = |beginning| {
            Some((self.departures_by(from, beginning).find(|arc| arc.to == nodes[0])?.weight, beginning))
        };
        let (mut weight, beginning) = match nodes {
            [] => self.along_segment(from, to)?,
            _ => self.beginnings(from).filter_map(leads_on).min_by_key(|&(weight, _)| weight)?,
        };
        let mut steps = vec![Step {
            node: beginning.to,
            lane: self.lane_of(beginning.to),
            seconds: [0.0, weight.seconds()],
        }];
        for (index, &node) in nodes.iter().enumerate() {
            let (lane, entered) = (self.lane_of(node), weight.seconds());
            weight += match nodes.get(index + 1) {
                Some(&next) => self.turns.of(node).iter().find(|arc| arc.to == next)?.weight,
                None => self.lead_up(to, lane),
            };
            steps.push(Step { node, lane, seconds: [entered, weight.seconds()] });
        }
        let shapes = steps.iter().enumerate().flat_map(|(index, step)| {
            self.shape(step.lane, (index == 0).then_some(from), (index == nodes.len()).then_some(to))
        });
        Some(Way {
            weight: weight - weight.penalty(),
            line: [from.at].into_iter().chain(shapes).chain([to.at]).dedup().collect(),
            used: self.used_roads(&steps),
            passages: self.passages(&steps, weight.seconds()),
        })
    }

    /// The points of a lane in driving order, after one stop and before another.
    fn shape(&self, lane: Lane, after: Option<&Snap>, before: Option<&Snap>) -> Vec<LatLon> {
        let points = self.points.of(lane.segment());
        let (low, high) = if lane.direction() == 0 { (after, before) } else { (before, after) };
        let span = low.map_or(0, |stop| stop.piece + 1)..high.map_or(points.len(), |stop| stop.piece + 1);
        let mut shape = points.get(span).unwrap_or_default().to_vec();
        if lane.direction() == 1 {
            shape.reverse();
        }
        shape
    }

    fn title(&self, lane: Lane) -> Option<&str> {
        let title = self.titles.of(self.segments[lane.segment() as usize].title);
        str::from_utf8(title).ok().filter(|title| !title.is_empty())
    }

    fn nameless(&self, lane: Lane, noun: &str) -> String {
        format!("the {noun} at {}", self.points.of(lane.segment())[0])
    }

    fn used_roads(&self, steps: &[Step]) -> Vec<UsedRoad> {
        let is_told = |&kind: &RoadKind| {
            matches!(kind, RoadKind::Tolls | RoadKind::Ferries) || self.habits.avoid.contains(kind)
        };
        let mut used = Vec::new();
        for kind in RoadKind::ALL.into_iter().filter(is_told) {
            let is_on = |step: &Step| self.segments[step.lane.segment() as usize].kinds.contains(kind);
            // Slip roads and toll plazas seldom have names, and need none beside the road that they lead to.
            for run in steps.chunk_by(|a, b| is_on(a) == is_on(b)).filter(|run| is_on(&run[0])) {
                let names = run.iter().filter_map(|step| self.title(step.lane)).unique().map(str::to_owned);
                let nameless = || {
                    self.nameless(run.iter().map(|step| step.lane).min().unwrap_or(run[0].lane), kind.noun())
                };
                used.extend(names.pad_using(1, |_| nameless()).map(|name| UsedRoad { kind, name }));
            }
        }
        used
    }

    fn passages(&self, steps: &[Step], seconds: f64) -> Vec<Passage> {
        let (mut passages, mut waiting_place) = (Vec::new(), None);
        for (index, &Step { node, lane, seconds: [entered, left] }) in steps.iter().enumerate() {
            let own = self.closure_of(lane);
            let at_entry =
                steps[..index].last().into_iter().flat_map(|last| self.closures_between(last.node, node));
            for closure in
                at_entry.filter(|&closure| closure != own).chain([own]).filter(|&met| self.is_ever_shut(met))
            {
                let street = self.title(lane).map_or_else(|| self.nameless(lane, "road"), str::to_owned);
                passages.push(Passage {
                    closure,
                    street: if closure == own { street } else { format!("the way into {street}") },
                    margins: [entered, seconds - if closure == own { left } else { entered }],
                    is_last: closure == own && index == steps.len() - 1,
                    waiting_place,
                    admits_stops: self.closures[closure as usize].admits_stops,
                });
            }
            if self.is_waiting_place(lane) {
                let points = self.points.of(lane.segment());
                let at = points[(1 - lane.direction()) * (points.len() - 1)];
                waiting_place = Some(WaitingPlace { at, left: seconds - left });
            }
        }
        passages
    }
}
