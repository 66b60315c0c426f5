//! Which figure of an address is the house number.

use super::candidate::{Cost, DOUBT};
use super::gazetteer::Gazetteer;
use super::number::{MOST_WORDS, Number, number_length};
use super::typed::{Role, Span, Typed};
use super::vocabulary::VOCABULARY;
use super::word::Gap;

/// For a number that a comma parts from the street.
const APART: Cost = 5;
/// For passing over a likelier figure.
const SECOND_CHOICE: Cost = 40;
/// For a figure that is a postcode on the map.
const POSTCODE: Cost = 80;

/// A house number that could go with a street.
pub(super) struct Numbering {
    pub number: Number,
    /// Empty for one from a cell of its own.
    pub span: Span,
    /// Whether it was typed as `Unit 4` or the like.
    pub is_unit: bool,
    pub cost: Cost,
}

impl Numbering {
    pub fn is_sure(&self) -> bool {
        self.cost < DOUBT && !self.is_unit
    }
}

impl<'g> Gazetteer<'g> {
    /// The number just before a street's name, the one just after it, and the one in a cell of its own.
    pub fn numberings(&'g self, typed: &Typed, street: &Span) -> Vec<Numbering> {
        let numbering = |span: Span, gap: Gap, extra: Cost| {
            let is_unit = typed.roles[span.start] == Role::UnitNumber;
            Numbering {
                number: Number::new(&typed.words[span.clone()]),
                span,
                is_unit,
                cost: APART * Cost::from(gap >= Gap::Dash) + extra,
            }
        };
        let mut before =
            number_before(typed, street).map(|span| numbering(span, typed.words[street.start].gap, 0));
        let mut after = number_after(self, typed, street).map(|span| {
            let is_postcode = self
                .postcode_at(typed, span.start..typed.line)
                .is_some_and(|(_, code)| self.postcodes.contains_key(&code));
            numbering(span, typed.words[street.end].gap, POSTCODE * Cost::from(is_postcode))
        });
        // With no other number, `#12` after the street is the house.
        if let Some(after) = after.as_mut().filter(|_| before.is_none() && typed.number.is_none()) {
            after.is_unit &= typed.words[street.end].text != "#";
        }
        if let (Some(before), Some(after)) = (&mut before, &mut after)
            && before.is_sure()
            && after.is_sure()
        {
            // `12 High Street 2` is at number 12, but `Studio 54 Hauptstraße 7` is at number 7.
            let leads =
                typed.pauses_at(before.span.start) || typed.roles[before.span.start - 1] == Role::UnitNumber;
            (if leads && before.cost <= after.cost { after } else { before }).cost += SECOND_CHOICE;
        }
        let mut all: Vec<Numbering> = before.into_iter().chain(after).collect();
        let cost = SECOND_CHOICE * Cost::from(all.iter().any(|own| own.cost == 0 && !own.is_unit));
        all.extend(typed.number.clone().map(|number| Numbering {
            number,
            span: street.end..street.end,
            is_unit: false,
            cost,
        }));
        all
    }
}

fn number_before(typed: &Typed, street: &Span) -> Option<Span> {
    let ends_at_street = |&start: &usize| {
        start + number_length(&typed.words[start..street.start]) == street.start
            && (typed.roles[start] != Role::UnitNumber || start + 1 == street.start)
    };
    let span = (street.start.saturating_sub(MOST_WORDS)..street.start).find(ends_at_street)?..street.start;
    // `Studio 54, High Street` is not at number 54.
    let is_in_a_name = typed
        .phrase(span.start)
        .any(|at| at < span.start && matches!(typed.roles[at], Role::Plain | Role::Trade));
    (typed.words[street.start].gap < Gap::Dash || !is_in_a_name).then_some(span)
}

fn number_after<'g>(map: &'g Gazetteer<'g>, typed: &Typed, street: &Span) -> Option<Span> {
    let is_marker = |at: usize| typed.roles[at] == Role::Filler || typed.words[at].text == "#";
    let start = street.end + usize::from(street.end < typed.line && is_marker(street.end));
    let limit = (start + 1..typed.line).find(|&at| typed.roles[at] == Role::UnitNumber).unwrap_or(typed.line);
    let span = start..start + number_length(&typed.words[start..limit]);
    // `High Street (2 boxes)` is not at number 2.
    let is_aside = || {
        let is_noun = |at: usize| {
            let word = &typed.words[at];
            !word.is_figure()
                && !VOCABULARY.units.has(&word.text)
                && !VOCABULARY.floors.has(&word.text)
                && !map.begins_area(typed, at)
        };
        let counts_something = !typed.pauses_at(span.end) && is_noun(span.end);
        typed.words[street.end].gap >= Gap::Dash && counts_something
    };
    (!span.is_empty() && !is_aside()).then_some(span)
}
