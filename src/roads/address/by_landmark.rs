//! Candidates that go by a name of their own: shops, schools, buildings and bus stops.

use std::rc::Rc;

use super::candidate::{Candidate, Cost, DOUBT, Reading};
use super::context::Context;
use super::gazetteer::{Gazetteer, Namesakes};
use super::lexicon::Entry;
use super::mention::Mention;
use super::name::Name;
use super::slip::Likeness;
use super::typed::{Role, Span, Typed};
use super::word::{compact, words};
use crate::roads::atlas::Landmark;

const MOST_WORDS: usize = 16;
const LANDMARK: Cost = 14;
/// A bus stop yields to the shop, and to the street, that it is named after.
const MINOR: Cost = 35;
/// `The Red Lion` for `Red Lion`.
const RESPELT: Cost = 8;
/// A landmark is on a street if it lies within these many metres of it.
const SET_BACK: f64 = 200.0;
const MOST_BRANCHES: usize = 200;

impl<'g> Gazetteer<'g> {
    /// `streets` are those that the address names. Slips are allowed for only if `is_loose`.
    pub fn at_landmarks(
        &'g self,
        typed: &Typed,
        streets: &[Mention<'g>],
        is_loose: bool,
    ) -> Vec<Candidate<'g>> {
        let ends = |at: usize| {
            typed.pauses_at(at)
                || self.begins_area(typed, at)
                || streets.iter().any(|street| street.span.start == at)
        };
        let begins = |at: usize| typed.pauses_at(at) || typed.roles[at - 1] == Role::UnitNumber;
        let ends: Vec<bool> = (0..=typed.line).map(|at| at > 0 && ends(at)).collect();
        let mut candidates = Vec::new();
        for span in typed.spans(MOST_WORDS).filter(|span| begins(span.start) && ends[span.end]) {
            let name = Name::new(&typed.words[span.clone()]);
            let named = match (self.landmarks().get(&name), is_loose) {
                (Some(entry), false) => vec![(entry, Likeness::Same)],
                (None, true) if !typed.has_break_in(&span) && self.streets.get(&name).is_none() => self
                    .landmarks()
                    .slips_for(&name)
                    .into_iter()
                    .map(|(entry, _)| (entry, Likeness::Doubtful))
                    .collect(),
                _ => Vec::new(),
            };
            for (entry, likeness) in named {
                candidates.extend(self.named(typed, &span, entry, likeness, streets));
            }
        }
        candidates
    }

    fn named(
        &'g self,
        typed: &Typed,
        span: &Span,
        entry: &'g Entry<'g, Namesakes<'g>>,
        likeness: Likeness,
        streets: &[Mention<'g>],
    ) -> Vec<Candidate<'g>> {
        let is_apart = |street: &&Mention| {
            (street.span.start >= span.end || street.span.end <= span.start)
                && self.towns.get(&street.street.name).is_none()
        };
        let street = streets.iter().filter(is_apart).max_by_key(|street| street.span.len());
        let used: Vec<Span> =
            [span.clone()].into_iter().chain(street.map(|street| street.span.clone())).collect();
        let context = Context::new(self, typed, &used);
        let is_alone = span.len() == typed.line;
        // A town, a street, a bare figure or a remark is not a landmark, even where something has taken its name.
        let is_beside_the_point = self.towns.get(&entry.name).is_some()
            || self.streets.get(&entry.name).is_some_and(|street| !street.value.lines.is_empty())
            || typed.words[span.start].is_in_brackets
            || !typed.any(span.clone(), Role::Plain) && !typed.any(span.clone(), Role::Trade);
        if context.other_address.is_some() || is_beside_the_point && !is_alone {
            return Vec::new();
        }
        let unread = (0..typed.line).filter(|&at| {
            matches!(typed.roles[at], Role::Plain | Role::Trade) && !used.iter().any(|own| own.contains(&at))
        });
        let cost = likeness.cost() + 6 * unread.count().min(4) as Cost;
        let reading = Reading { span: span.clone(), context: Rc::new(context), cost, liberty: None };
        let is_on_street = |landmark: &&&Landmark| {
            street.is_none_or(|street| {
                street
                    .street
                    .value
                    .pieces(self.atlas)
                    .iter()
                    .any(|piece| piece.metres_to(landmark.house.at) < SET_BACK)
            })
        };
        let is_shortened = entry.value.whole.is_empty();
        let landmarks = if is_shortened { &entry.value.shortened } else { &entry.value.whole };
        let spelt = compact(&typed.words[span.clone()]);
        let candidate = |&landmark: &&'g Landmark| {
            let (name, house) = (self.atlas.text(landmark.name), &landmark.house);
            let cost = LANDMARK
                + if landmark.is_minor != 0 && street.is_none() { MINOR } else { 0 }
                + if compact(&words(name)) == spelt { 0 } else { RESPELT }
                + if is_shortened && street.is_none() { DOUBT } else { 0 };
            let is_guess = street.is_none()
                && (self.towns.get(&entry.name).is_some() || is_shortened || likeness != Likeness::Same);
            let reading =
                Reading { liberty: is_guess.then(|| format!("it was read as {name}")), ..reading.clone() };
            Candidate {
                street: self.atlas.text(house.street),
                ..reading.at(self, name, house.at, Some(house), cost)
            }
        };
        landmarks.iter().take(MOST_BRANCHES).filter(is_on_street).map(candidate).collect()
    }
}
