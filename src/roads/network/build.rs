//! Prepares a network: segments, turns, reach, order, hierarchy.

use std::sync::OnceLock;

use super::timed::{daytime_closures, timed_arcs};
use super::{Census, Habits, Network, Segment, Weighing};
use crate::model::{LatLon, Profile, Progress, RoadSettings, Side};
use crate::roads::address::street_code;
use crate::roads::closure::Closure;
use crate::roads::graph::{Gauge, Lane, Reach, Streets, Turns, reach};
use crate::roads::hierarchy::{Link, dissect};
use crate::roads::osm::{Extract, Numbering, Tally};
use crate::roads::profile::{Rules, WayRule, driving_side};
use crate::roads::snap_index::BUNDLE;
use crate::roads::store::ListsBuilder;

impl Network {
    pub(in crate::roads) fn new(
        extract: &Extract,
        profile: Profile,
        settings: &RoadSettings,
        gauge: Gauge,
        progress: &dyn Progress,
    ) -> Self {
        let stage = format!("Preparing roads for a {}", profile.mode);
        progress.advance(&stage, 0.0);
        let rules = Rules::new(profile, &settings.speeds);
        let way_rules: Vec<Option<WayRule>> = extract.tag_sets.iter().map(|tags| rules.way(tags)).collect();
        let mut skipped = passed_over(extract, &rules, &way_rules);
        let streets = Streets::new(extract, &rules, &way_rules, &settings.zones, gauge);
        progress.advance(&stage, 0.1);

        let side = settings.driving_side.unwrap_or_else(|| driving_side(extract));
        let (turns, lanes) =
            rayon::join(|| Turns::new(&streets, &rules, side, &mut skipped), || order_lanes(&streets));
        progress.advance(&stage, 0.5);
        let mut closures = Numbering::default();
        closures.number(Closure::default());
        let segments = describe(
            &streets,
            &turns,
            |rule| settings.driving_side.or(rule.driving_side).unwrap_or(side),
            &mut closures,
        );
        let timed_arcs = timed_arcs(&segments, &turns, &mut closures);
        let closures = closures.into_values();
        skipped.add(
            "opening hours that cannot be read",
            closures.iter().filter_map(Closure::unreadable).count(),
        );
        let mut titles = ListsBuilder::default();
        for name in &extract.names {
            titles.push(name.bytes());
        }
        let mut points = ListsBuilder::default();
        for segment in &streets.segments {
            points.push(extract.line(segment.nodes));
        }
        let mut shores = ListsBuilder::default();
        for shore in extract.shores() {
            shores.push(shore.iter().copied());
        }
        let bounds = streets.segments.chunks(BUNDLE).filter_map(|bundle| {
            LatLon::bounds(
                bundle.iter().flat_map(|segment| segment.nodes).map(|&node| extract.points[node as usize]),
            )
        });
        let bundle_bounds: Vec<[LatLon; 2]> = bounds.collect();
        let census = Census {
            extent: LatLon::bounds(
                extract.roads.iter().flat_map(|road| &road.nodes).map(|&node| extract.points[node as usize]),
            )
            .unwrap_or_default(),
            ways: extract.roads.iter().filter(|road| way_rules[road.tags as usize].is_some()).count(),
            segments: segments.len(),
            kilometres: segments.iter().map(|s| s.weight[0].min(s.weight[1]).metres() / 1000.0).sum(),
            turns: turns.arcs.items().len(),
            bans: turns.bans,
            keeps_left: side == Side::Left,
            cut_off: (segments.iter().zip(&streets.segments))
                .filter(|(segment, street)| street.rule.allows_stops && !segment.takes_stops(Reach::Mainland))
                .count(),
            skipped,
        };
        drop(streets);

        let lane_count = lanes.len() as u32;
        let order =
            lanes.into_iter().flat_map(|lane| nodes_of(Lane(lane), lane_count, &turns.copies)).collect();
        let advance = |share| progress.advance(&stage, 0.55 + 0.45 * share);
        let weighing =
            Weighing::new(&turns.arcs, &timed_arcs, &closures, daytime_closures(&closures), order, advance);
        Self {
            census,
            habits: Habits { avoid: profile.avoid, turn_seconds: rules.turn_at_stop_seconds() },
            segments: segments.into(),
            points: points.finish(),
            bundle_bounds: bundle_bounds.into(),
            shores: shores.finish(),
            turns: turns.arcs,
            copies: turns.copies.into(),
            titles: titles.finish(),
            closures,
            timed_arcs: timed_arcs.into(),
            hours: Vec::new(),
            weighing,
            entries: OnceLock::new(),
            snap_index: OnceLock::new(),
        }
    }
}

/// The nodes of the turn graph that stand for a lane: itself, then its copies.
pub(super) fn nodes_of(lane: Lane, lane_count: u32, copies: &[Lane]) -> impl Iterator<Item = u32> + use<> {
    let copies = copies.partition_point(|&copy| copy < lane)..copies.partition_point(|&copy| copy <= lane);
    std::iter::once(lane.0).chain(copies.map(move |copy| lane_count + copy as u32))
}

fn passed_over(extract: &Extract, rules: &Rules, way_rules: &[Option<WayRule>]) -> Tally {
    let mut uses = vec![0; extract.tag_sets.len()];
    let roads = extract.roads.iter().map(|road| road.tags).filter(|&tags| way_rules[tags as usize].is_some());
    roads.chain(extract.node_tags.values().copied()).for_each(|tags| uses[tags as usize] += 1);
    let mut skipped = extract.skipped.clone();
    for (tags, count) in extract.tag_sets.iter().zip(uses) {
        rules.passed_over(tags).into_iter().for_each(|what| skipped.add(what, count));
    }
    skipped
}

fn order_lanes(streets: &Streets) -> Vec<u32> {
    let points = &streets.extract.points;
    let origin =
        streets.segments.get(streets.segments.len() / 2).map(|segment| points[segment.nodes[0] as usize]);
    let flat = |at: &LatLon| at.seen_from(origin.unwrap_or_default()).map(|metres| metres as f32);
    let link = |id| Link { id, ends: Lane::both(id).map(|lane| streets.tail(lane)) };
    dissect(
        &points.iter().map(flat).collect::<Vec<_>>(),
        (0..streets.segments.len() as u32).map(link).collect(),
    )
}

fn describe(
    streets: &Streets,
    turns: &Turns,
    side: impl Fn(&WayRule) -> Side,
    closures: &mut Numbering<Closure>,
) -> Vec<Segment> {
    let reach = reach(&turns.arcs);
    let codes: Vec<u32> = streets.extract.names.iter().map(|name| street_code(name)).collect();
    let lane_count = 2 * streets.segments.len() as u32;
    let described = streets.segments.iter().zip(0..).map(|(segment, index)| Segment {
        weight: segment.weight,
        street: codes[segment.road.name as usize],
        title: segment.road.title,
        closure: Lane::both(index)
            .map(|lane| streets.closure(lane).map_or(0, |own| closures.number(own.clone()))),
        kinds: segment.kinds,
        is_main: segment.rule.is_main.into(),
        keeps_left: (side(segment.rule) == Side::Left).into(),
        padding: 0,
        stops: Lane::both(index).map(|lane| {
            let best =
                nodes_of(lane, lane_count, &turns.copies).map(|node| reach[node as usize] as u16).max();
            best.filter(|_| segment.rule.allows_stops).unwrap_or(Reach::Nowhere as u16)
        }),
    });
    described.collect()
}
