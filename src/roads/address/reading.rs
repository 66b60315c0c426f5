//! The ways in which a typed address might divide into street, number, postcode and town.

use super::words::{Name, compact, words};
use crate::model::Address;

/// More words than this are a note, not an address.
const MOST_WORDS: usize = 24;
const FILLER: [&str; 6] = ["no", "nr", "d", "dom", "usa", "uk"];

#[derive(Clone, Debug, Default)]
pub(super) struct Reading {
    pub street: Name,
    pub number: String,
    pub postcode: String,
    /// Words that name a town on the map.
    pub towns: Vec<String>,
    /// Words beside the street that this reading cannot account for.
    pub stray: usize,
    /// What was written apart from the street, and is not known to the map.
    pub unknown: Vec<String>,
}

fn starts_with_digit(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_digit())
}

/// How many of the leading words make a postcode: `52062`, `110 00`, `4000-123` or `NP20 1AA`.
fn postcode_length(words: &[String]) -> usize {
    let digits = |word: &str, count: usize| word.len() == count && word.bytes().all(|c| c.is_ascii_digit());
    let is_outward = |word: &str| {
        word.len() <= 4 && !starts_with_digit(word) && word.contains(|c: char| c.is_ascii_digit())
    };
    match words {
        [first, second, ..] if is_outward(first) && second.len() == 3 && starts_with_digit(second) => 2,
        [first, second, ..]
            if (digits(first, 3) && digits(second, 2)) || (digits(first, 4) && digits(second, 3)) =>
        {
            2
        }
        [first, ..] if is_outward(first) || (4..=6).any(|count| digits(first, count)) => 1,
        _ => 0,
    }
}

/// Whether the words make one house number: `12`, `12a`, `12 A`, `12-14`, `123/4` or `5 k 2`.
fn is_number(words: &[String]) -> bool {
    let words = if words.len() > 1 && words[0] == "unit" { &words[1..] } else { words };
    let is_short = |word: &String| word.len() <= 2 || matches!(word.as_str(), "bis" | "str" | "korp");
    let is_figure =
        |word: &String| starts_with_digit(word) && word.bytes().take_while(u8::is_ascii_digit).count() <= 5;
    words.first().is_some_and(is_figure)
        && words[1..].iter().all(|word| is_short(word) || (is_figure(word) && word.len() <= 4))
}

/// Words of a house number, with a mark only between two figures: `12a`, `12-14`.
pub(super) fn join_number(words: &[String]) -> String {
    words.iter().fold(String::new(), |joined, word| {
        let parts_figures = joined.ends_with(|c: char| c.is_ascii_digit()) && starts_with_digit(word);
        joined + if parts_figures { "-" } else { "" } + word
    })
}

/// Every reading of the address. `is_town` knows the map's towns, in compact form.
pub(super) fn readings(address: &Address, is_town: impl Fn(&str) -> bool) -> Vec<Reading> {
    let parts = address.street.split([',', '\n', ';']).enumerate();
    let (part_of, all): (Vec<usize>, Vec<String>) = parts
        .flat_map(|(part, text)| words(text).into_iter().map(move |word| (part, word)))
        .take(MOST_WORDS)
        .unzip();
    let is_one_part = |from: usize, to: usize| part_of[from] == part_of[to - 1];
    let given = Reading {
        number: join_number(&words(&address.number)),
        postcode: compact(&address.postcode),
        ..Reading::default()
    };
    let mut readings = Vec::new();
    for (first, end) in (0..all.len()).flat_map(|first| (first + 1..=all.len()).map(move |end| (first, end)))
    {
        if !is_one_part(first, end) || all[first..end].iter().all(|word| starts_with_digit(word)) {
            continue;
        }
        let after = end + usize::from(all.get(end).is_some_and(|word| FILLER.contains(&word.as_str())));
        let numbers = (1..=4)
            .flat_map(|count| [first.checked_sub(count).map(|from| from..first), Some(after..after + count)]);
        let numbers = numbers.flatten().filter(|span| {
            given.number.is_empty()
                && all.get(span.clone()).is_some_and(is_number)
                && is_one_part(span.start, span.end)
        });
        for number in numbers.chain(std::iter::once(0..0)) {
            let mut reading = Reading { street: Name::new(&all[first..end]), ..given.clone() };
            if !number.is_empty() {
                reading.number = join_number(&all[number.clone()]);
            }
            let rest: Vec<usize> =
                (0..all.len()).filter(|at| !(first..end).contains(at) && !number.contains(at)).collect();
            for run in rest.chunk_by(|&a, &b| a + 1 == b && part_of[a] == part_of[b]) {
                reading.account_for(
                    &all[run[0]..run[0] + run.len()],
                    part_of[run[0]] == part_of[first],
                    &is_town,
                );
            }
            reading.account_for(&words(&address.town), false, &is_town);
            readings.push(reading);
        }
    }
    readings
}

impl Reading {
    fn account_for(&mut self, mut words: &[String], is_beside_street: bool, is_town: impl Fn(&str) -> bool) {
        while let Some(word) = words.first() {
            let town = (1..=words.len()).rev().find(|&count| is_town(&compact(&words[..count].concat())));
            let postcode = if self.postcode.is_empty() { postcode_length(words) } else { 0 };
            let is_state =
                !self.towns.is_empty() && word.len() == 2 && !word.contains(|c: char| c.is_ascii_digit());
            if let Some(count) = town {
                self.towns.push(compact(&words[..count].concat()));
            } else if postcode > 0 {
                self.postcode = words[..postcode].concat();
            } else if !FILLER.contains(&word.as_str()) && !is_state {
                self.stray += usize::from(is_beside_street);
                self.unknown.push(word.clone());
            }
            words = &words[town.unwrap_or(postcode).max(1)..];
        }
    }
}
