//! Spells names one way, so that what people type can be compared with what mappers wrote.

use xxhash_rust::xxh3::xxh3_64;

use super::vocabulary::VOCABULARY;
use super::word::{Word, words};

/// The name of a street, a town or a landmark, in the forms in which it is compared.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Name {
    /// The distinctive words, run together. `ü`, `ue` and `u` come out alike.
    pub core: String,
    /// The kinds of street and the compass points, sorted, since `ул. Тверская` is `Тверская улица`.
    pub common: Vec<&'static str>,
    /// The distinctive words, apart.
    pub stems: Vec<String>,
    /// Every word as it was written, run together.
    pub spelt: String,
    /// The same with the common words in full.
    pub expanded: String,
}

impl Name {
    pub fn of(text: &str) -> Self {
        Self::new(&words(text))
    }

    pub fn new(words: &[Word]) -> Self {
        let known = &*VOCABULARY;
        let is_particle = |word: &Word| word.text == "&" || known.particles.has(&word.text);
        let is_common = |word: &Word| known.kinds.has(&word.text) || known.modifiers.has(&word.text);
        // `The Crescent` has nothing else to go by.
        let needs_particles = words.iter().all(|word| is_particle(word) || is_common(word));
        let mut name = Self::default();
        for word in words {
            name.spelt.push_str(&word.text);
            let text = word.ordinal().or(known.spellings.usual(&word.text)).unwrap_or(&word.text);
            if let Some(common) = known.kinds.usual(text).or(known.modifiers.usual(text)) {
                name.common.push(common);
                name.expanded.push_str(common);
            } else if needs_particles || !is_particle(word) {
                let (stem, ending) = split_ending(text);
                name.common.extend(known.kinds.usual(ending));
                name.stems.push(stem.to_owned());
                name.expanded.push_str(text);
            }
        }
        name.common.sort_unstable();
        name.core = fold_umlauts(&name.stems.concat());
        name
    }

    /// The same for every spelling of a name.
    pub fn key(&self) -> String {
        self.common.iter().fold(self.core.clone(), |key, word| key + " " + word)
    }

    pub fn kinds(&self) -> impl Iterator<Item = &'static str> {
        self.common.iter().copied().filter(|word| VOCABULARY.kinds.has(word))
    }

    pub fn has_kind(&self) -> bool {
        self.kinds().next().is_some()
    }

    pub fn has_common_words_of(&self, other: &Self) -> bool {
        other.common.iter().all(|word| self.common.contains(word))
    }
}

/// `haupt` and `strasse`, from `hauptstrasse`.
fn split_ending(word: &str) -> (&str, &str) {
    let mut splits = (word.len().saturating_sub(7).max(1)..word.len()).map(|at| word.split_at(at));
    splits.find(|(_, ending)| VOCABULARY.endings.has(ending)).unwrap_or((word, ""))
}

pub(super) fn fold_umlauts(text: &str) -> String {
    let mut folded = String::with_capacity(text.len());
    for letter in text.chars() {
        if letter != 'e' || !folded.ends_with(['a', 'o', 'u']) {
            folded.push(letter);
        }
    }
    folded
}

/// The same number for every spelling of a street's name.
pub(crate) fn street_code(name: &str) -> u32 {
    xxh3_64(Name::of(name).key().as_bytes()) as u32
}
