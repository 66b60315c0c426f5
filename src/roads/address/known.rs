//! The places that a planner has settled, looked up however the address is spelt today.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::area::postcode_length;
use super::name::Name;
use super::typed::{Role, Span, Typed};
use crate::model::{Address, LatLon};

pub(crate) struct KnownPlaces(FxHashMap<String, LatLon>);

/// An entry that an address matches.
pub(crate) struct Recalled {
    pub at: LatLon,
    /// The words that come after those of the entry, and may name a town.
    pub beyond: Vec<String>,
}

impl KnownPlaces {
    /// A later entry replaces an earlier one, as a correction should.
    pub fn new(entries: &[(Address, LatLon)]) -> Self {
        let entry = |(address, at): &(Address, LatLon)| {
            let typed = in_one_line(address);
            (key(&typed, 0..typed.line, true), *at)
        };
        Self(entries.iter().map(entry).collect())
    }

    /// An entry need not have the business, the flat, the note or the town, but one that has more comes first.
    pub fn find(&self, address: &Address) -> Option<Recalled> {
        let typed = in_one_line(address);
        let pauses = (0..=typed.line).filter(|&at| typed.pauses_at(at));
        let spans = pauses
            .tuple_combinations()
            .map(|(start, end)| start..end)
            .sorted_by_key(|span| std::cmp::Reverse(span.len()));
        // `Hill Farm` is no answer to `Hill Farm, 12 High Street`.
        let has_number = |span: Span| typed.any(span, Role::Figure);
        let is_street_left = |span: &Span| {
            let is_numbered = |at: &usize| {
                typed.roles[*at] == Role::Figure
                    && typed.words[*at].text.len() < 4
                    && !typed.words[*at].is_in_brackets
            };
            !has_number(span.clone())
                && (0..typed.line)
                    .filter(is_numbered)
                    .any(|at| postcode_length(&typed.words[at.saturating_sub(1)..]) < 2)
        };
        spans.filter(|span| !is_street_left(span)).find_map(|span| {
            let keys = [true, false].map(|has_asides| key(&typed, span.clone(), has_asides));
            let at = *keys.iter().filter(|key| key.len() > 1).find_map(|key| self.0.get(key))?;
            let is_area = |&at: &usize| {
                typed.roles[at] == Role::Plain
                    && !typed.words[at].is_in_brackets
                    && !typed.any(typed.phrase(at), Role::Aside)
            };
            Some(Recalled {
                at,
                beyond: (span.end..typed.line)
                    .filter(is_area)
                    .map(|at| typed.words[at].text.clone())
                    .collect(),
            })
        })
    }
}

fn in_one_line(address: &Address) -> Typed {
    Typed::new(&Address { street: address.to_string(), ..Address::default() })
}

/// The name and then the figures, so that the number may stand on either side of the street.
fn key(typed: &Typed, span: Span, has_asides: bool) -> String {
    let is_aside = |at: usize| {
        let is_unit = |at| typed.roles.get(at) == Some(&Role::UnitNumber);
        let is_labelled = typed.roles[at] == Role::Aside && (is_unit(at + 1) || at > 0 && is_unit(at - 1));
        typed.words[at].is_in_brackets || is_unit(at) || is_labelled
    };
    let kept = span.filter(|&at| has_asides || !is_aside(at)).map(|at| typed.words[at].clone());
    let (figures, words): (Vec<_>, Vec<_>) =
        kept.partition(|word| word.text.contains(|c: char| c.is_ascii_digit()));
    figures.iter().fold(Name::new(&words).key() + ":", |key, figure| key + " " + &figure.text)
}
