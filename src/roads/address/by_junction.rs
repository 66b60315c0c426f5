//! Candidates where two streets meet.

use std::rc::Rc;

use itertools::Itertools;

use super::candidate::{Candidate, Cost, Reading, UNTIDY};
use super::context::Context;
use super::gazetteer::Gazetteer;
use super::mention::Mention;
use super::slip::Likeness;
use super::street::flat_metres;
use super::typed::Typed;
use super::vocabulary::VOCABULARY;
use super::word::Gap;
use crate::model::LatLon;

const JUNCTION: Cost = 12;
/// Streets that end this near each other meet, by way of a roundabout or a slip road.
const ACROSS_METRES: f64 = 60.0;

/// The pairs of streets with nothing between them but `&`, `/` or the like.
pub(super) fn joined<'m, 'g>(
    typed: &Typed,
    mentions: &'m [Mention<'g>],
) -> Vec<(&'m Mention<'g>, &'m Mention<'g>)> {
    let are_joined = |(first, second): &(&Mention, &Mention)| match typed
        .words
        .get(first.span.end..second.span.start)
    {
        Some([]) => typed.words[second.span.start].gap == Gap::Slash,
        Some(between) => between.len() <= 2 && between.iter().all(|word| VOCABULARY.joiners.has(&word.text)),
        None => false,
    };
    let are_two = |(first, second): &(&Mention, &Mention)| first.street.written != second.street.written;
    mentions.iter().cartesian_product(mentions).filter(are_two).filter(are_joined).collect()
}

impl<'g> Gazetteer<'g> {
    pub fn at_junction(
        &'g self,
        typed: &Typed,
        first: &Mention<'g>,
        second: &Mention<'g>,
    ) -> Vec<Candidate<'g>> {
        let points = meeting_points(first.street.value.corners(), second.street.value.corners());
        if points.is_empty() {
            return Vec::new();
        }
        let (span, name) = (
            first.span.start..second.span.end,
            format!("{} & {}", first.street.written, second.street.written),
        );
        let is_whole = self.opens_at(typed, span.start) && self.closes_at(typed, span.end);
        let reading = Reading {
            context: Rc::new(Context::new(self, typed, std::slice::from_ref(&span))),
            cost: (first.cost + second.cost) / 2 + if is_whole { 0 } else { UNTIDY },
            liberty: (first.likeness.max(second.likeness) == Likeness::Doubtful || !is_whole)
                .then(|| format!("it was read as {name}")),
            span,
        };
        points.into_iter().map(|at| reading.at(self, &name, at, None, JUNCTION)).collect()
    }
}

/// Each list runs from south to north.
fn meeting_points(one: &[LatLon], other: &[LatLon]) -> Vec<LatLon> {
    let (few, many) = if one.len() <= other.len() { (one, other) } else { (other, one) };
    let is_shared =
        |at: &LatLon| many.binary_search_by_key(&(at.lat, at.lon), |own| (own.lat, own.lon)).is_ok();
    let shared: Vec<LatLon> = few.iter().copied().filter(is_shared).take(30).collect();
    if !shared.is_empty() {
        return shared;
    }
    let band = (ACROSS_METRES / LatLon::METRES_PER_DEGREE * LatLon::PER_DEGREE) as i32;
    let pairs = few.iter().flat_map(|&at| {
        let level = &many[many.partition_point(|own| own.lat < at.lat - band)..];
        level
            .iter()
            .take_while(move |own| own.lat <= at.lat + band)
            .map(move |&own| (flat_metres(at, own), at, own))
    });
    let closest = pairs.filter(|&(metres, ..)| metres <= ACROSS_METRES).min_by(|a, b| a.0.total_cmp(&b.0));
    closest.map(|(_, at, own)| at.towards(own, 0.5)).into_iter().collect()
}
