//! Cuts the usable roads into segments that run from one junction to the next.

use rayon::prelude::*;

use super::zones::Zones;
use crate::model::{LatLon, RoadKind, RoadKinds, Rush, Zone};
use crate::roads::closure::Closure;
use crate::roads::osm::{Extract, Road};
use crate::roads::profile::{Access, FERRY, NodeRule, Rules, WayRule, is_built_for_motors};
use crate::roads::store::Lists;
use crate::roads::weight::Weight;

/// A segment in one direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub(crate) struct Lane(pub u32);

impl Lane {
    pub fn both(segment: u32) -> [Self; 2] {
        [Self(2 * segment), Self(2 * segment + 1)]
    }

    pub fn segment(self) -> u32 {
        self.0 / 2
    }

    /// 0 along the way, 1 against it.
    pub fn direction(self) -> usize {
        self.0 as usize % 2
    }

    pub fn reversed(self) -> Self {
        Self(self.0 ^ 1)
    }
}

pub(crate) struct Segment<'a> {
    pub road: &'a Road,
    pub rule: &'a WayRule,
    pub nodes: &'a [u32],
    /// Forward, then backward.
    pub weight: [Weight; 2],
    pub kinds: RoadKinds,
    pub is_avoided: bool,
}

/// If set, a weight carries the seconds spent on the roads that this slows, in place of its metres. The best ways
/// are the same, so a table then says how much of each leg is on those roads.
pub(crate) type Gauge<'a> = Option<&'a Rush>;

pub(crate) struct Streets<'a> {
    pub extract: &'a Extract,
    pub segments: Vec<Segment<'a>>,
    /// The open lanes that leave each node.
    exits: Lists<Lane>,
    /// How many pieces of road meet at each node, whoever may use them. Paths do not count.
    arms: Vec<u8>,
    node_rules: Vec<NodeRule>,
    plain_node: NodeRule,
    avoid: RoadKinds,
    gauge: Gauge<'a>,
}

impl<'a> Streets<'a> {
    /// `way_rules` has the rule for each of the extract's tag sets.
    pub fn new(
        extract: &'a Extract,
        rules: &Rules,
        way_rules: &'a [Option<WayRule>],
        zones: &[Zone],
        gauge: Gauge<'a>,
    ) -> Self {
        let node_rules = extract.tag_sets.iter().map(|tags| rules.node(tags)).collect();
        let mut streets = Self {
            extract,
            segments: Vec::new(),
            exits: Lists::grouped(0, [].into_iter()),
            arms: arms(extract),
            node_rules,
            plain_node: NodeRule::default(),
            avoid: rules.profile.avoid,
            gauge,
        };
        let usable: Vec<(&Road, &WayRule)> = extract
            .roads
            .iter()
            .filter_map(|road| Some((road, way_rules[road.tags as usize].as_ref()?)))
            .collect();
        let is_junction = streets.junctions(&usable);
        let zones = Zones::new(zones);
        let mut segments: Vec<Segment> = usable
            .par_iter()
            .flat_map_iter(|&(road, rule)| streets.cut(road, rule, &is_junction, &zones))
            .collect();
        // Neighbours in memory are then neighbours on the ground, which the snapping index relies on.
        segments.par_sort_by_cached_key(|segment| z_order(extract.points[segment.nodes[0] as usize]));
        streets.segments = segments;
        let exits = streets.lanes().map(|lane| (streets.tail(lane), lane));
        streets.exits = Lists::grouped(extract.points.len(), exits);
        streets
    }

    /// Ends of roads, nodes that roads share, and nodes that hold some vehicles back.
    fn junctions(&self, roads: &[(&Road, &WayRule)]) -> Vec<bool> {
        let mut is_used = vec![false; self.extract.points.len()];
        let mut is_junction = is_used.clone();
        for (road, _) in roads {
            for (position, &node) in road.nodes.iter().enumerate() {
                let is_end = position == 0 || position == road.nodes.len() - 1;
                is_junction[node as usize] |= is_end || is_used[node as usize];
                is_used[node as usize] = true;
            }
        }
        for (&node, &tags) in &self.extract.node_tags {
            let rule = &self.node_rules[tags as usize];
            is_junction[node as usize] |= rule.access != Access::Open || rule.closure.is_some();
        }
        is_junction
    }

    pub fn weigh(&self, road: &Road, seconds: f64, metres: f64) -> Weight {
        let Some(rush) = self.gauge else { return Weight::new(seconds, metres) };
        let class = self.extract.tag_sets[road.tags as usize].get("highway").unwrap_or(FERRY);
        Weight::new(seconds, if rush.slows(class) { seconds } else { 0.0 })
    }

    fn cut(
        &self,
        road: &'a Road,
        rule: &'a WayRule,
        is_junction: &[bool],
        zones: &Zones,
    ) -> Vec<Segment<'a>> {
        let line = self.extract.line(&road.nodes);
        let length = || line.windows(2).map(|piece| piece[0].metres_to(piece[1])).sum::<f64>().max(1.0);
        let pace = rule
            .crossing_seconds
            .map_or(rule.speed.map(|speed| 3.6 / speed), |seconds| [seconds / length(); 2]);
        let mut segments = Vec::new();
        let (mut first, mut metres, mut slowed_metres, mut delay) = (0, 0.0, Some(0.0), [0.0; 2]);
        for last in 1..line.len() {
            let piece = line[last - 1].metres_to(line[last]);
            metres += piece;
            slowed_metres = slowed_metres
                .zip(zones.slowdown(line[last - 1], line[last]))
                .map(|(sum, by)| sum + piece * by);
            if !is_junction[road.nodes[last] as usize] {
                let seconds = self.node_rule(road.nodes[last]).seconds;
                delay = [delay[0] + seconds[0], delay[1] + seconds[1]];
                continue;
            }
            if let Some(slowed) = slowed_metres {
                let nodes = &road.nodes[first..=last];
                let has_booth = nodes.iter().any(|&node| self.node_rule(node).takes_toll);
                let kinds: RoadKinds =
                    rule.kinds.iter().chain(has_booth.then_some(RoadKind::Tolls)).collect();
                let is_avoided = kinds.meets(self.avoid);
                let weight = std::array::from_fn(|direction| {
                    let weight = self.weigh(road, slowed * pace[direction] + delay[direction], metres);
                    match rule.access[direction] {
                        Access::Closed => Weight::NO_WAY,
                        _ if is_avoided => weight + Weight::for_avoiding(metres),
                        _ => weight,
                    }
                });
                segments.push(Segment { road, rule, nodes, weight, kinds, is_avoided });
            }
            (first, metres, slowed_metres, delay) = (last, 0.0, Some(0.0), [0.0; 2]);
        }
        segments
    }

    pub fn node_rule(&self, node: u32) -> &NodeRule {
        self.extract.node_tags.get(&node).map_or(&self.plain_node, |&tags| &self.node_rules[tags as usize])
    }

    pub fn is_mid_street(&self, node: u32) -> bool {
        self.arms[node as usize] == 2
    }

    pub fn closure(&self, lane: Lane) -> Option<&'a Closure> {
        self.segment(lane).rule.closure[lane.direction()].as_ref()
    }

    /// The lanes that are open.
    pub fn lanes(&self) -> impl Iterator<Item = Lane> + Clone {
        (0..2 * self.segments.len() as u32).map(Lane).filter(|&lane| self.weight(lane).is_way())
    }

    pub fn segment(&self, lane: Lane) -> &Segment<'a> {
        &self.segments[lane.segment() as usize]
    }

    pub fn weight(&self, lane: Lane) -> Weight {
        self.segment(lane).weight[lane.direction()]
    }

    pub fn access(&self, lane: Lane) -> Access {
        self.segment(lane).rule.access[lane.direction()]
    }

    /// The `step`th node in the direction of travel.
    fn node(&self, lane: Lane, step: usize) -> u32 {
        let nodes = self.segment(lane).nodes;
        nodes[if lane.direction() == 0 { step } else { nodes.len() - 1 - step }]
    }

    pub fn tail(&self, lane: Lane) -> u32 {
        self.node(lane, 0)
    }

    pub fn head(&self, lane: Lane) -> u32 {
        self.tail(lane.reversed())
    }

    /// The lanes that leave the end of this one, whether or not the turn is allowed.
    pub fn exits_after(&self, lane: Lane) -> &[Lane] {
        self.exits.of(self.head(lane))
    }

    /// Degrees to the left.
    pub fn turn_angle(&self, from: Lane, to: Lane) -> f64 {
        let point = |lane, step| self.extract.points[self.node(lane, step) as usize];
        point(to, 0).turn(point(from.reversed(), 1), point(to, 1))
    }
}

fn arms(extract: &Extract) -> Vec<u8> {
    let is_road: Vec<bool> = extract.tag_sets.iter().map(is_built_for_motors).collect();
    let mut arms = vec![0u8; extract.points.len()];
    let pieces = extract
        .roads
        .iter()
        .filter(|road| is_road[road.tags as usize])
        .flat_map(|road| road.nodes.windows(2));
    pieces.flatten().for_each(|&node| arms[node as usize] = arms[node as usize].saturating_add(1));
    arms
}

/// Interleaves the bits of the two coordinates.
fn z_order(at: LatLon) -> u64 {
    let spread = |value: i32| {
        (0..32)
            .fold(0, |bits, bit| bits | u64::from((value.cast_unsigned() ^ 1 << 31) >> bit & 1) << (2 * bit))
    };
    spread(at.lat) << 1 | spread(at.lon)
}
