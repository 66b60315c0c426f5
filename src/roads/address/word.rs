//! Splits text into plain words, and remembers what stood between them.

use itertools::Itertools;

use super::vocabulary::VOCABULARY;

/// What comes before a word, from the tightest to the loosest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gap {
    Space,
    Hyphen,
    Slash,
    /// A hyphen with space around it.
    Dash,
    /// A comma, a bracket or a new line.
    Break,
}

/// In lower case and Latin letters, without accents. `&`, `@`, `+` and `#` are words too.
#[derive(Clone, Debug)]
pub(super) struct Word {
    pub text: String,
    pub gap: Gap,
    pub is_in_brackets: bool,
    /// As in `2. OG`.
    pub has_full_stop: bool,
    pub is_capitalised: bool,
}

impl Word {
    pub fn is_figure(&self) -> bool {
        self.text.starts_with(|c: char| c.is_ascii_digit())
    }

    pub fn is_letter(&self) -> bool {
        matches!(self.text.as_bytes(), [b'a'..=b'z'])
    }

    /// The figure of `25th`.
    pub fn ordinal(&self) -> Option<&str> {
        let ending = self.text.trim_start_matches(|c: char| c.is_ascii_digit());
        (self.is_figure() && matches!(ending, "st" | "nd" | "rd" | "th"))
            .then(|| &self.text[..self.text.len() - ending.len()])
    }
}

pub(super) fn words(text: &str) -> Vec<Word> {
    let spaced = text.replace(['\n', '\t'], ",").replace(['º', '°', 'ª'], ". ");
    let cased = deunicode::deunicode(&spaced).replace(['\'', '`'], "");
    let plain = cased.to_ascii_lowercase();
    let (mut words, mut gap, mut depth) = (Vec::<Word>::new(), Gap::Break, 0_usize);
    let mut at = 0;
    while let Some(&byte) = plain.as_bytes().get(at) {
        let length = word_length(&plain.as_bytes()[at..]);
        let is_spaced = || plain[..at].ends_with([' ', '-']) || plain[at + 1..].starts_with(' ');
        match byte {
            _ if length > 0 => {
                let (text, has_full_stop) =
                    (plain[at..at + length].to_owned(), plain[at + length..].starts_with('.'));
                let ends_sentence = has_full_stop && VOCABULARY.kinds.usual(&text) == Some(&text);
                let is_capitalised = cased.as_bytes()[at].is_ascii_uppercase();
                words.push(Word { text, gap, is_in_brackets: depth > 0, has_full_stop, is_capitalised });
                gap = if ends_sentence && words.len() > 2 { Gap::Break } else { Gap::Space };
            }
            b'(' | b'[' => (gap, depth) = (Gap::Break, depth + 1),
            b')' | b']' => (gap, depth) = (Gap::Break, depth.saturating_sub(1)),
            b',' | b';' | b'|' => gap = Gap::Break,
            b'-' => gap = gap.max(if is_spaced() { Gap::Dash } else { Gap::Hyphen }),
            b':' => gap = gap.max(Gap::Dash),
            b'/' | b'\\' => gap = gap.max(Gap::Slash),
            _ => {}
        }
        at += length.max(1);
    }
    // `V.le` and `б-р` are one word each.
    let join = |first: Word, second: Word| {
        let is_joined = second.gap == Gap::Hyphen
            || first.has_full_stop && second.gap == Gap::Space && second.text.len() > 1;
        let is_short = first.text.len() <= 2 && first.text.len() + second.text.len() <= 4;
        match (is_joined && is_short).then(|| format!("{}{}", first.text, second.text)) {
            Some(text) if VOCABULARY.kinds.has(&text) => Ok(Word { text, ..first }),
            _ => Err((first, second)),
        }
    };
    words.into_iter().coalesce(join).collect()
}

/// `Hauptstr7` and `12High` are two words each, but `12a` and `np201aa` are one.
fn word_length(text: &[u8]) -> usize {
    let run =
        |from: usize, is_in: fn(&u8) -> bool| text[from..].iter().take_while(|byte| is_in(byte)).count();
    let (letters, digits) = (run(0, u8::is_ascii_alphabetic), run(0, u8::is_ascii_digit));
    match text {
        [b'&' | b'@' | b'+' | b'#', ..] => 1,
        _ if letters >= 3 => letters,
        _ if digits > 0 && run(digits, u8::is_ascii_alphabetic) >= 5 => digits,
        _ => run(0, u8::is_ascii_alphanumeric),
    }
}

/// All the words run together, as postcodes are compared.
pub(super) fn compact(words: &[Word]) -> String {
    words.iter().map(|word| word.text.as_str()).collect()
}
