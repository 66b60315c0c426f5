//! A column's title as the ideas that its words stand for, in whichever language.

use crate::formats::tables::vocabulary::{VOCABULARY, words};

/// A compound's last part must be this long to be trusted when its first part is unknown.
const SHORTEST_HEAD: usize = 5;
/// A word must be this long for a slip in it to be put right.
const SHORTEST_MISSPELT: usize = 6;
/// These rule a guess out even from within brackets.
const NEVER_ASIDE: [&str; 3] = ["money", "billing", "phone"];

/// A word, a phrase or one part of a compound.
#[derive(Clone, Debug, Default)]
struct Term {
    text: String,
    /// Empty if it is not known.
    ideas: Vec<&'static str>,
    is_in_brackets: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Title {
    terms: Vec<Term>,
    /// The 2 of `Time Window Start 2`.
    pub ordinal: Option<String>,
}

impl Title {
    pub fn new(typed: &str) -> Self {
        let plain =
            typed.replace(['€', '£', '$'], " eur ").replace(['#', '№'], " no ").replace(['º', '°'], " ");
        let (main, aside) = plain.split_once(['(', '[']).unwrap_or((&plain, ""));
        let (mut main, mut aside) = (split_figures(main), split_figures(aside));
        if main.len() > 1 && VOCABULARY.first_words.of(&main[0]).contains(&"second") {
            main[0] = "2".to_owned();
        }
        let ordinal = take_ordinal(&mut main).or_else(|| take_ordinal(&mut aside));
        let mut terms = read_terms(&main, false);
        if let Some((first, last)) = main.first().zip(main.last()) {
            let at = terms.len() - 1;
            terms[0].ideas.extend(VOCABULARY.first_words.of(first).iter().filter(|_| main.len() > 1));
            let is_own_term = terms[at].text == *last;
            terms[at].ideas.extend(VOCABULARY.last_words.of(last).iter().filter(|_| is_own_term));
        }
        terms.extend(read_terms(&aside, true));
        // `p/L` and `per kg` are rates.
        for at in 1..terms.len() {
            if matches!(&*terms[at - 1].text, "p" | "per" | "pro" | "je")
                && VOCABULARY.load_unit(&terms[at].text).is_some()
            {
                terms[at].ideas = vec!["money"];
            }
        }
        if let Some(ordinal) = &ordinal {
            let idea = if ordinal == "1" { "first" } else { "second" };
            terms.push(Term { text: ordinal.clone(), ideas: vec![idea], is_in_brackets: false });
        }
        Self { terms, ordinal }
    }

    pub fn has(&self, idea: &str) -> bool {
        self.terms.iter().any(|term| term.ideas.contains(&idea))
    }

    pub fn has_word(&self, word: &str) -> bool {
        self.terms.iter().any(|term| term.text == word)
    }

    /// Whether every word is in the vocabulary.
    pub fn is_understood(&self) -> bool {
        self.terms.iter().all(|term| !term.ideas.is_empty())
    }

    pub fn comes_before(&self, idea: &str, later: &str) -> bool {
        let at = |idea: &str| self.terms.iter().position(|term| term.ideas.contains(&idea));
        at(idea).zip(at(later)).is_some_and(|(first, second)| first < second)
    }

    /// Whether two titles have the same words, but for those with these ideas.
    pub fn is_like(&self, other: &Self, but_for: &[&str]) -> bool {
        let counts = |term: &&Term| !term.ideas.iter().any(|idea| but_for.contains(idea));
        self.terms.iter().filter(counts).map(|term| &term.text).eq(other
            .terms
            .iter()
            .filter(counts)
            .map(|term| &term.text))
    }

    /// The word that stands for an idea.
    pub fn word_for(&self, idea: &str) -> Option<&str> {
        self.terms.iter().find(|term| term.ideas.contains(&idea)).map(|term| term.text.as_str())
    }

    /// The unit of weight or volume that it states.
    pub fn load_unit(&self) -> Option<&str> {
        self.terms.iter().map(|term| term.text.as_str()).find(|word| VOCABULARY.load_unit(word).is_some())
    }

    /// The unit of time that it states.
    pub fn time_unit(&self) -> Option<&'static str> {
        ["minutes", "seconds", "hours"].into_iter().find(|unit| self.has(unit))
    }

    /// How far the title strays from the `needed` ideas, counting 1 for a harmless word and 10 for an unknown
    /// one. `None` if it lacks one of them, or has an idea that is neither neutral nor `allowed`.
    pub fn distance(&self, needed: &str, allowed: &str) -> Option<u32> {
        let is_in = |list: &str, idea: &str| list.split(' ').any(|own| own == idea);
        let mut rest: Vec<&Term> = self.terms.iter().collect();
        for idea in needed.split(' ').filter(|idea| !idea.is_empty()) {
            rest.remove(rest.iter().position(|term| term.ideas.contains(&idea))?);
        }
        let stray = |term: &Term| match &term.ideas[..] {
            ideas
                if ideas.iter().any(|idea| {
                    VOCABULARY.is_neutral(idea) || is_in(allowed, idea) || is_in(needed, idea)
                }) =>
            {
                Some(1)
            }
            ideas if term.is_in_brackets && !ideas.iter().any(|idea| NEVER_ASIDE.contains(idea)) => Some(2),
            [] => Some(10),
            _ => None,
        };
        rest.into_iter().map(stray).sum()
    }
}

/// `Address1` is two words, but `m3` is one.
fn split_figures(text: &str) -> Vec<String> {
    let split = |word: String| match word.find(|c: char| c.is_ascii_digit()) {
        Some(at @ 1..) if VOCABULARY.unit(&word).is_none() && VOCABULARY.ideas.of(&word).is_empty() => {
            vec![word[..at].to_owned(), word[at..].to_owned()]
        }
        _ => vec![word],
    };
    words(text).into_iter().flat_map(split).collect()
}

/// Takes out the figures of `Load #1` or `Address 1&2`, and gives the first.
fn take_ordinal(words: &mut Vec<String>) -> Option<String> {
    let is_ordinal = |word: &String| matches!(word.as_bytes(), [b'1'..=b'9'] | b"1st" | b"2nd" | b"3rd");
    let at = words.iter().position(is_ordinal).filter(|_| words.len() > 1)?;
    let ordinal = words[at][..1].to_owned();
    if at > 1 && words[at - 1] == "no" {
        words.remove(at - 1);
    }
    words.retain(|word| !is_ordinal(word));
    Some(ordinal)
}

fn read_terms(mut words: &[String], is_in_brackets: bool) -> Vec<Term> {
    let mut terms = Vec::new();
    while let Some(word) = words.first() {
        let (length, parts) = match VOCABULARY.ideas.phrase(words) {
            Some((length @ 2.., ideas)) => (length, vec![(words[..length].join("_"), ideas.to_vec())]),
            _ => (1, parts_of(word)),
        };
        terms.extend(parts.into_iter().map(|(text, ideas)| Term { text, ideas, is_in_brackets }));
        words = &words[length..];
    }
    terms
}

/// What a word means as it stands or as a plural. German spells `ü` as `ue` too.
fn ideas_of(word: &str) -> Vec<&'static str> {
    let singulars = ["s", "es", "n", "en"]
        .into_iter()
        .filter_map(|ending| word.strip_suffix(ending))
        .filter(|stem| stem.len() > 2);
    let plain = word.replace("ae", "a").replace("oe", "o").replace("ue", "u");
    let mut known = [word, &plain].into_iter().chain(singulars).map(|form| VOCABULARY.ideas.of(form));
    let mut ideas = known.find(|ideas| !ideas.is_empty()).unwrap_or_default().to_vec();
    ideas.extend(VOCABULARY.unit(word).map(|unit| unit.of));
    ideas.extend(["x", "y"].into_iter().find(|axis| *axis == word));
    ideas
}

/// A word, or the parts of a compound such as `Lieferzeitfenster`, each with its ideas.
fn parts_of(word: &str) -> Vec<(String, Vec<&'static str>)> {
    let whole = |ideas| vec![(word.to_owned(), ideas)];
    let misspelt = || {
        let is_near = |known: &&str| {
            word.len().min(known.len()) >= SHORTEST_MISSPELT
                && word.len() != known.len()
                && word[..2] == known[..2]
                && strsim::osa_distance(word, known) == 1
        };
        VOCABULARY.ideas.words().find(is_near).map(|known| whole(ideas_of(known)))
    };
    let by_head = || {
        let at =
            (3..=word.len().saturating_sub(SHORTEST_HEAD)).find(|&at| !ideas_of(&word[at..]).is_empty())?;
        Some(vec![(word[..at].to_owned(), Vec::new()), (word[at..].to_owned(), ideas_of(&word[at..]))])
    };
    known_parts(word, 3).or_else(misspelt).or_else(by_head).unwrap_or_else(|| whole(Vec::new()))
}

fn known_parts(word: &str, most: usize) -> Option<Vec<(String, Vec<&'static str>)>> {
    let part = |text: &str| Some((text.to_owned(), ideas_of(text))).filter(|(_, ideas)| !ideas.is_empty());
    // Short grammar words are found by chance inside any word.
    let is_solid = |(text, ideas): &(String, Vec<&str>)| {
        text.len() > 3 || ideas != &["filler"] && (text.len() > 2 || matches!(&**text, "nr" | "id"))
    };
    if let Some(whole) = part(word) {
        return Some(vec![whole]);
    }
    (3..word.len().saturating_sub(1)).rev().filter(|_| most > 1 && word.len() <= 40).find_map(|at| {
        let first = part(&word[..at]).filter(is_solid)?;
        let rest = known_parts(&word[at..], most - 1).filter(|parts| parts.iter().all(is_solid))?;
        Some([vec![first], rest].concat())
    })
}
