//! What `words.toml` says about a word.

use std::collections::{BTreeMap, HashMap};
use std::sync::LazyLock;

use serde::Deserialize;

/// The longest phrase in the vocabulary.
const PHRASE_WORDS: usize = 4;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Source {
    neutral: String,
    ideas: BTreeMap<String, String>,
    last_words: BTreeMap<String, String>,
    first_words: BTreeMap<String, String>,
    units: BTreeMap<String, Vec<(f64, String)>>,
    cells: BTreeMap<String, String>,
    times: BTreeMap<String, String>,
}

static SOURCE: LazyLock<Source> =
    LazyLock::new(|| toml::from_str(include_str!("words.toml")).expect("the built-in words are well-formed"));

pub(super) static VOCABULARY: LazyLock<Vocabulary> = LazyLock::new(|| {
    let units = SOURCE.units.iter().flat_map(|(of, units)| units.iter().map(move |unit| (of, unit)));
    let spellings = units.flat_map(|(of, (size, spellings))| {
        spellings.split(' ').map(|word| (word, Unit { of, size: *size }))
    });
    Vocabulary {
        ideas: Meanings::new(&SOURCE.ideas),
        last_words: Meanings::new(&SOURCE.last_words),
        first_words: Meanings::new(&SOURCE.first_words),
        cells: Meanings::new(&SOURCE.cells),
        times: Meanings::new(&SOURCE.times),
        units: spellings.collect(),
    }
});

pub(super) struct Vocabulary {
    pub ideas: Meanings,
    pub last_words: Meanings,
    pub first_words: Meanings,
    pub cells: Meanings,
    pub times: Meanings,
    units: HashMap<&'static str, Unit>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Unit {
    /// `weight`, `volume`, `minutes` and so on.
    pub of: &'static str,
    /// In kilograms, litres or seconds.
    pub size: f64,
}

impl Vocabulary {
    pub fn is_neutral(&self, idea: &str) -> bool {
        SOURCE.neutral.split(' ').any(|neutral| neutral == idea)
    }

    pub fn unit(&self, word: &str) -> Option<Unit> {
        self.units.get(word).copied()
    }

    /// A unit of weight or volume.
    pub fn load_unit(&self, word: &str) -> Option<Unit> {
        self.unit(word).filter(|unit| matches!(unit.of, "weight" | "volume"))
    }

    /// The size of a unit of time.
    pub fn seconds(&self, word: &str) -> Option<f64> {
        self.unit(word).filter(|_| self.load_unit(word).is_none()).map(|unit| unit.size)
    }

    /// Whether a whole cell is a word for `meaning`.
    pub fn says(&self, cell: &str, meaning: &str) -> bool {
        cell.len() <= 40 && self.cells.of(&words(cell).join("_")).contains(&meaning)
    }
}

/// All that each word or phrase can mean.
pub(super) struct Meanings(BTreeMap<&'static str, Vec<&'static str>>);

impl Meanings {
    fn new(lists: &'static BTreeMap<String, String>) -> Self {
        let mut meanings: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
        for (meaning, words) in lists {
            words.split_whitespace().for_each(|word| meanings.entry(word).or_default().push(meaning));
        }
        Self(meanings)
    }

    pub fn of(&self, word: &str) -> &[&'static str] {
        self.0.get(word).map_or(&[], Vec::as_slice)
    }

    pub fn words(&self) -> impl Iterator<Item = &'static str> {
        self.0.keys().copied()
    }

    /// The longest known phrase with which some words begin: how many words it has, and what it means.
    pub fn phrase(&self, words: &[String]) -> Option<(usize, &[&'static str])> {
        let lengths = (1..=words.len().min(PHRASE_WORDS)).rev();
        lengths
            .map(|length| (length, self.of(&words[..length].join("_"))))
            .find(|(_, meanings)| !meanings.is_empty())
    }
}

/// Lower-case words, from `Service time (min)`, `service_time` or `serviceTime`.
pub(super) fn words(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    for c in deunicode::deunicode(&text.chars().take(200).collect::<String>()).chars() {
        if c.is_ascii_uppercase() && spaced.ends_with(|before: char| before.is_ascii_lowercase()) {
            spaced.push(' ');
        }
        spaced.push(c);
    }
    spaced
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}
