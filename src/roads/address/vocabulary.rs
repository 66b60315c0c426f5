//! What `vocabulary.toml` says about a word.

use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Deserializer};

pub(super) static VOCABULARY: LazyLock<Vocabulary> = LazyLock::new(|| {
    toml::from_str(include_str!("vocabulary.toml")).expect("the built-in vocabulary is well-formed")
});

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Vocabulary {
    pub particles: Words,
    pub qualifiers: Words,
    pub fillers: Words,
    pub joiners: Words,
    pub units: Words,
    pub floors: Words,
    pub notes: Words,
    pub trades: Words,
    pub endings: Words,
    pub regions: FxHashSet<String>,
    pub number_parts: Groups,
    pub kinds: Groups,
    pub modifiers: Groups,
    pub spellings: Groups,
}

pub(super) struct Words(FxHashSet<String>);

impl Words {
    pub fn has(&self, word: &str) -> bool {
        self.0.contains(word)
    }
}

impl<'de> Deserialize<'de> for Words {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        Ok(Self(String::deserialize(from)?.split_whitespace().map(str::to_owned).collect()))
    }
}

/// Words that have several spellings.
pub(super) struct Groups(FxHashMap<String, String>);

impl Groups {
    /// The one spelling that stands for all the word's spellings.
    pub fn usual(&self, word: &str) -> Option<&str> {
        self.0.get(word).map(String::as_str)
    }

    pub fn has(&self, word: &str) -> bool {
        self.0.contains_key(word)
    }
}

impl<'de> Deserialize<'de> for Groups {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let groups = Vec::<String>::deserialize(from)?;
        let pairs = groups.iter().flat_map(|group| {
            let usual = group.split(' ').next().unwrap_or_default();
            group.split(' ').map(move |word| (word.to_owned(), usual.to_owned()))
        });
        Ok(Self(pairs.collect()))
    }
}
