//! What the rest of an address says, once some of its words are taken for the street and the number.

use super::area::{Area, district, postcode, postcode_length, region, shape};
use super::gazetteer::Gazetteer;
use super::lexicon::Entry;
use super::name::Name;
use super::typed::{Role, Span, Typed};
use super::vocabulary::VOCABULARY;
use super::word::{Gap, compact};
use crate::roads::atlas::House;

/// The name of a town has no more words than this; a longer phrase is a note.
const TOWN_WORDS: usize = 4;

pub(super) type Town<'g> = &'g Entry<'g, Area<'g>>;

#[derive(Default)]
pub(super) struct Context<'g> {
    pub towns: Vec<Town<'g>>,
    pub postcode: Option<String>,
    /// Words that stand where a town would, and that the map does not know.
    pub unknown_town: Option<Span>,
    /// Words that look like another street and number.
    pub other_address: Option<Span>,
}

impl<'g> Context<'g> {
    /// `used` are the words that are spoken for.
    pub fn new(map: &'g Gazetteer<'g>, typed: &Typed, used: &[Span]) -> Self {
        let first_used = used.iter().map(|span| span.start).min().unwrap_or(0);
        let rest: Vec<usize> =
            (0..typed.words.len()).filter(|at| !used.iter().any(|span| span.contains(at))).collect();
        let mut context = Self::default();
        // From the end, where the postcode most likely is.
        for run in rest.chunk_by(|&a, &b| a + 1 == b && !typed.pauses_at(b)).rev() {
            context.read(map, typed, run[0]..run[0] + run.len(), run[0] > first_used);
        }
        context
    }

    /// Whether the house bears the typed postcode, if that is a whole district's, or else the typed town.
    pub fn names_area_of(&self, map: &Gazetteer, house: &House) -> bool {
        let own = |text| map.atlas.text(text);
        match &self.postcode {
            Some(code) if district(code).is_none() && !own(house.postcode).is_empty() => {
                own(house.postcode).replace(' ', "") == *code
            }
            _ => self.towns.iter().any(|town| town.written == own(house.town)),
        }
    }

    fn read(&mut self, map: &'g Gazetteer<'g>, typed: &Typed, run: Span, follows: bool) {
        let (mut towns, mut unknown, mut figures, mut code) = (Vec::new(), Vec::new(), 0, None);
        let mut at = run.start;
        while at < run.end {
            let (word, role) = (&typed.words[at], typed.roles[at]);
            let is_free = role != Role::UnitNumber && self.postcode.is_none() && code.is_none();
            if let Some((length, found)) = is_free.then(|| map.postcode_at(typed, at..run.end)).flatten() {
                (at, code) = (at + length, Some(found));
            } else if let Some((length, town)) = map.town_at(typed, at..run.end) {
                towns.push(town);
                at += length;
            } else if let Some(length) = region_length(typed, at..run.end) {
                at += length;
            } else {
                // Two letters are a state or a province.
                unknown.extend((role == Role::Plain && word.text.len() > 2).then_some(at));
                figures += usize::from(role == Role::Figure);
                at += 1;
            }
        }
        let unknown = unknown.first().zip(unknown.last()).map(|(&first, &last)| first..last + 1);
        let is_remark = typed.words[run.start].is_in_brackets
            || [Role::Aside, Role::Trade].into_iter().any(|role| typed.any(run.clone(), role));
        let may_hold_code =
            !typed.words[run.start].is_in_brackets && !typed.any(run.clone(), Role::UnitNumber);
        let is_known = |code: &String| {
            map.postcodes.contains_key(code)
                || may_hold_code && code.len() > 4 && map.postcode_shapes.contains(&shape(code))
        };
        // `Millford Dental` names no town, and `gate code 4471` no postcode.
        if unknown.is_none() || !is_remark && (follows || code.is_some()) {
            self.towns.append(&mut towns);
        }
        let has_code = code.is_some();
        self.postcode = self.postcode.take().or(code.filter(|code| !is_remark || is_known(code)));
        let Some(unknown) = unknown.filter(|_| !is_remark) else { return };
        // `St Albans` is a town.
        let is_street =
            Name::new(&typed.words[run.start + usize::from(typed.words[run.start].text == "st")..run.end])
                .has_kind();
        if run.start < typed.line && !has_code && (figures > 0 || is_street) {
            self.other_address = Some(run);
        } else if (follows || has_code) && unknown.len() <= TOWN_WORDS {
            match map.towns.slips_for(&Name::new(&typed.words[unknown.clone()]))[..] {
                [(town, _)] if unknown.len() > 1 || typed.words[unknown.start].text.len() > 4 => {
                    self.towns.push(town)
                }
                _ => self.unknown_town = self.unknown_town.take().or(Some(unknown)),
            }
        }
    }
}

fn region_length(typed: &Typed, span: Span) -> Option<usize> {
    let is_region = |&length: &usize| {
        let words: Vec<&str> =
            typed.words[span.start..span.start + length].iter().map(|word| &*word.text).collect();
        VOCABULARY.regions.contains(&words.join(" "))
    };
    (1..=span.len().min(TOWN_WORDS)).rev().find(is_region)
}

impl<'g> Gazetteer<'g> {
    /// The town with which some words begin, and how many they are.
    pub fn town_at(&'g self, typed: &Typed, span: Span) -> Option<(usize, Town<'g>)> {
        let named = |length| {
            Some((length, self.towns.get(&Name::new(&typed.words[span.start..span.start + length]))?))
        };
        (1..=span.len().min(TOWN_WORDS)).rev().find_map(named).filter(|(_, town)| town.name.spelt.len() > 1)
    }

    /// The postcode with which some words begin, and how many they are.
    pub fn postcode_at(&self, typed: &Typed, span: Span) -> Option<(usize, String)> {
        let words = &typed.words[span];
        let is_known = |&length: &usize| {
            words.get(..length).is_some_and(|own| own[length - 1].gap <= Gap::Hyphen || length == 1)
                && Some(compact(&words[..length]))
                    .is_some_and(|code| code.len() > 3 && self.postcodes.contains_key(&code))
        };
        let length = match postcode_length(words) {
            // `8001 ZH` is a code and a canton.
            2 if !is_known(&2)
                && is_known(&1)
                && words[0].is_figure()
                && !words[1].is_figure()
                && self.postcode_shapes.len() == 1 =>
            {
                1
            }
            0 => [2, 1].into_iter().find(is_known)?,
            length => length,
        };
        let code = postcode(&words[..length]);
        // A spreadsheet drops the zero of 01067.
        let padded = format!("0{code}");
        let lost_zero = code.len() == 4
            && !self.postcodes.contains_key(&code)
            && self.postcode_regions.contains(region(&padded));
        Some((length, if lost_zero { padded } else { code }))
    }

    /// Whether a town, a postcode or a region begins at this word.
    pub fn begins_area(&'g self, typed: &Typed, at: usize) -> bool {
        let rest = at..typed.phrase(at).end;
        self.postcode_at(typed, rest.clone()).is_some()
            || self.town_at(typed, rest.clone()).is_some()
            || region_length(typed, rest).is_some()
    }
}
