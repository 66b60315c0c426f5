//! An address as typed: its words, and which of them are beside the point.

use std::ops::Range;

use super::area::postcode_length;
use super::number::Number;
use super::vocabulary::VOCABULARY;
use super::word::{Gap, Word, compact, words};
use crate::model::Address;

/// More than this is a note, not an address.
const MOST_WORDS: usize = 40;
const MOST_CHARACTERS: usize = 400;

/// Some words in a row.
pub(super) type Span = Range<usize>;

/// What a word is if it proves to be no part of a name. `Gate` is a unit, but not in `Gate Street`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Plain,
    Figure,
    /// The `3` of `Flat 3`.
    UnitNumber,
    /// `Flat`, `Floor` or `please`.
    Aside,
    /// `Bakery` or `Ltd`.
    Trade,
    /// `No.`
    Filler,
}

pub(super) struct Typed {
    /// The street's cell, then the postcode's, then the town's.
    pub words: Vec<Word>,
    pub roles: Vec<Role>,
    /// How many words the street's cell has.
    pub line: usize,
    /// Where the town's cell begins.
    pub town: usize,
    /// From a cell of its own.
    pub number: Option<Number>,
}

impl Typed {
    pub fn new(address: &Address) -> Self {
        let split = |text: &str| {
            let mut all = words(&text.chars().take(MOST_CHARACTERS).collect::<String>());
            all.truncate(MOST_WORDS);
            all
        };
        let mut words = split(&address.street);
        let (line, mut roles) = (words.len(), roles(&words));
        words.extend(split(&address.postcode));
        let town = words.len();
        words.extend(split(&address.town));
        roles.extend(
            words[line..].iter().map(|word| if word.is_figure() { Role::Figure } else { Role::Plain }),
        );
        let cell = split(&address.number);
        let start = self::roles(&cell).iter().position(|&role| role == Role::Figure).unwrap_or(0);
        Self { words, roles, line, town, number: Number::in_cell(&cell[start..]) }
    }

    /// Whether a comma, a dash or either end of the address comes before this word.
    pub fn pauses_at(&self, at: usize) -> bool {
        self.words.get(at).is_none_or(|word| word.gap > Gap::Hyphen)
    }

    /// The words between the two pauses around a word.
    pub fn phrase(&self, at: usize) -> Span {
        let start = (0..=at).rev().find(|&at| self.pauses_at(at)).unwrap_or(0);
        start..(at + 1..).find(|&at| self.pauses_at(at)).unwrap_or(self.words.len())
    }

    pub fn any(&self, span: Span, role: Role) -> bool {
        self.roles[span].contains(&role)
    }

    /// Every run of up to `most` words of the street's cell.
    pub fn spans(&self, most: usize) -> impl Iterator<Item = Span> {
        (0..self.line)
            .flat_map(move |start| (start + 1..=self.line.min(start + most)).map(move |end| start..end))
    }

    pub fn has_break_in(&self, span: &Span) -> bool {
        self.words[span.start + 1..span.end].iter().any(|word| word.gap == Gap::Break)
    }

    pub fn quoted(&self, span: Span) -> String {
        let texts: Vec<&str> = self.words[span].iter().map(|word| word.text.as_str()).collect();
        format!("\"{}\"", texts.join(" "))
    }
}

fn roles(words: &[Word]) -> Vec<Role> {
    let known = &*VOCABULARY;
    let role = |word: &Word| match word.text.as_str() {
        _ if word.is_figure() => Role::Figure,
        text if known.units.has(text) || known.floors.has(text) || known.notes.has(text) => Role::Aside,
        text if known.trades.has(text) => Role::Trade,
        text if known.fillers.has(text) => Role::Filler,
        _ => Role::Plain,
    };
    let mut roles: Vec<Role> = words.iter().map(role).collect();
    for (at, word) in words.iter().enumerate() {
        let is_floor = known.floors.has(&word.text);
        let counts_floors = |before: &Word| {
            before.is_figure()
                && (before.has_full_stop || before.gap == Gap::Break || before.text.parse::<u8>().is_err())
        };
        let code = || &words[at + 1..][..postcode_length(&words[at + 1..])];
        if word.text.len() == 2 && !word.is_figure() && compact(code()).len() >= 5 {
            // `FL 33101` is no floor, and `CO 80203` no company.
            roles[at] = Role::Plain;
        } else if is_floor && word.gap == Gap::Space && counts_floors(&words[at - 1]) {
            roles[at - 1] = Role::UnitNumber;
        } else if is_floor || known.units.has(&word.text) {
            let next =
                at + 1 + usize::from(roles.get(at + 1) == Some(&Role::Filler) && !words[at + 1].is_letter());
            let designates = |word: &&Word| {
                word.gap != Gap::Break
                    && (word.is_letter() || word.text.contains(|c: char| c.is_ascii_digit()))
            };
            // In `Top flat 41 High Street`, the flat is named already.
            let is_named = at > 0
                && roles[at - 1] == Role::Aside
                && word.gap == Gap::Space
                && words.get(next + 1).is_some_and(|word| word.gap == Gap::Space);
            if words.get(next).filter(designates).is_some() && !is_named {
                roles[next] = Role::UnitNumber;
            }
        } else if word.text == "o" && at >= 2 && [&*words[at - 2].text, &*words[at - 1].text] == ["s", "r"] {
            // The Czech `s.r.o.`
            roles[at - 2..=at].fill(Role::Trade);
        } else if word.text == "o" && word.gap == Gap::Slash && words[at - 1].text == "c" {
            roles[at - 1..=at].fill(Role::Aside);
        }
    }
    mark_notes(words, &mut roles);
    roles
}

/// Whoever gives the street its capitals would give a town its own, so a closing phrase without any is a note.
fn mark_notes(words: &[Word], roles: &mut [Role]) {
    let Some(last_capital) = words.iter().rposition(|word| word.is_capitalised) else { return };
    let is_apart =
        |&at: &usize| words[at].gap > Gap::Hyphen || words[at - 1].has_full_stop && words[at - 1].is_figure();
    let Some(start) = (last_capital + 1..words.len()).find(is_apart) else { return };
    let is_phrase = (start + 1..words.len())
        .any(|at| words[at].gap < Gap::Dash && !words[at].is_figure() && words[at].text.len() > 2);
    if is_phrase
        && roles[..start].contains(&Role::Figure)
        && (start..words.len()).all(|at| postcode_length(&words[at..]) == 0)
    {
        roles[start..].iter_mut().filter(|role| **role == Role::Plain).for_each(|role| *role = Role::Aside);
    }
}
