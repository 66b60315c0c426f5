//! House numbers: `12`, `12 A`, `12-14`, `820/9`, `5 korp. 2`.

use super::vocabulary::VOCABULARY;
use super::word::{Gap, Word, words};

/// `12-16` covers 14, but `1-999` is no list of doors.
const WIDEST_RANGE: u32 = 20;
pub(super) const MOST_WORDS: usize = 6;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Number {
    /// With no mark but a hyphen between two figures: `12a`, `12-14`, `820-9`.
    pub whole: String,
    has_slash: bool,
}

pub(super) fn figure(number: &str) -> Option<u32> {
    number[..number.find(|c: char| !c.is_ascii_digit()).unwrap_or(number.len())].parse().ok()
}

/// How many of the leading words make one house number.
pub(super) fn number_length(words: &[Word]) -> usize {
    let is_figure = |word: &Word| {
        word.is_figure()
            && word.ordinal().is_none()
            && figure(&word.text).is_some_and(|figure| figure < 100_000)
    };
    let is_part =
        |word: &Word| VOCABULARY.number_parts.has(word.text.trim_end_matches(|c: char| c.is_ascii_digit()));
    let continues = |at: &usize| match (&words[at - 1], &words[*at]) {
        (before, word) if is_figure(word) => match word.gap {
            Gap::Space => !before.is_figure() && is_part(before),
            gap => gap != Gap::Break,
        },
        (_, word) if is_part(word) => word.gap != Gap::Break || words.get(at + 1).is_some_and(is_figure),
        (before, word) => before.is_figure() && word.is_letter() && word.gap < Gap::Dash,
    };
    match words.first() {
        Some(first) if is_figure(first) => 1 + (1..words.len().min(MOST_WORDS)).take_while(continues).count(),
        _ => 0,
    }
}

impl Number {
    pub fn new(words: &[Word]) -> Self {
        let whole = words.iter().fold(String::new(), |joined, word| {
            let parts_figures = word.is_figure() && joined.ends_with(|c: char| c.is_ascii_digit());
            let text = VOCABULARY.number_parts.usual(&word.text).unwrap_or(word.text.trim_start_matches('0'));
            joined + if parts_figures { "-" } else { "" } + if text.is_empty() { "0" } else { text }
        });
        Self { whole, has_slash: words.iter().skip(1).any(|word| word.gap == Gap::Slash) }
    }

    /// The first number among some words, as in `No. 12` or `Unit 4`.
    pub fn in_cell(words: &[Word]) -> Option<Self> {
        let rest = &words[words.iter().position(Word::is_figure)?..];
        Some(Self::new(&rest[..number_length(rest).max(1)]))
    }

    fn parts(&self) -> Vec<&str> {
        self.whole.split('-').collect()
    }

    fn range(&self) -> Option<(u32, u32)> {
        let (low, high) = self.whole.split_once('-').filter(|_| !self.has_slash)?;
        Some((figure(low)?, figure(high)?)).filter(|&(low, high)| low < high && high - low <= WIDEST_RANGE)
    }

    /// The far end of `12-14`.
    pub fn last_of_range(&self) -> Option<String> {
        self.range().map(|(_, high)| high.to_string())
    }

    /// What to look for if the map lacks the whole, the likeliest first. Before a street's name,
    /// `3/12` and `104-12` are a flat and then the house.
    pub fn fallbacks(&self, leads: bool) -> Vec<String> {
        let mut parts = self.parts();
        if leads && self.range().is_none() {
            parts = parts.split_off(parts.len() - 1);
        }
        let bare = parts.iter().filter_map(|part| figure(part)).map(|figure| figure.to_string());
        parts.iter().map(|&part| part.to_owned()).chain(bare).collect()
    }

    /// What a house with this tag answers to, each with a rank: the lower, the more surely it is meant.
    /// Where every house has two numbers, as in Czechia, the second is the one on the street.
    pub fn answers(tagged: &str, has_two_numbers: bool) -> Vec<(String, u8)> {
        let all = words(tagged);
        let mut answers = vec![(Self::new(&all).whole, 0)];
        for listed in all.chunk_by(|_, next| next.gap != Gap::Break) {
            let Some(number) = Self::in_cell(listed) else { continue };
            let parts = number.parts();
            let meant = if number.has_slash && has_two_numbers { parts.len() - 1 } else { 0 };
            for (at, part) in parts.iter().enumerate() {
                answers
                    .push(((*part).to_owned(), if at == meant || number.range().is_some() { 1 } else { 2 }));
                answers
                    .extend(figure(part).map(|figure| (figure.to_string(), if at == meant { 3 } else { 4 })));
            }
            if let Some((low, high)) = number.range() {
                let step = if low % 2 == high % 2 { 2 } else { 1 };
                answers.extend((low..high).step_by(step).map(|figure| (figure.to_string(), 1)));
            }
            answers.push((number.whole.clone(), 1));
        }
        answers
    }
}
