//! Spells names one way, so that what people type can be compared with what mappers wrote.

use xxhash_rust::xxh3::xxh3_64;

/// Words that are often shortened or moved, each with its other spellings.
const COMMON_WORDS: [(&str, &[&str]); 38] = [
    ("st", &["street", "str", "strasse", "straat", "saint", "sankt", "sint"]),
    ("rd", &["road"]),
    ("ave", &["avenue", "av", "avenida", "avda"]),
    ("blvd", &["boulevard", "bd", "bulvar"]),
    ("dr", &["drive", "doktor", "doctor"]),
    ("ln", &["lane"]),
    ("ct", &["court"]),
    ("pl", &["place", "platz", "plaza", "ploshchad"]),
    ("sq", &["square"]),
    ("ter", &["terrace", "terr", "tce"]),
    ("cres", &["crescent"]),
    ("cl", &["close"]),
    ("gdns", &["gardens"]),
    ("gr", &["grove", "grv"]),
    ("cir", &["circle"]),
    ("hwy", &["highway"]),
    ("pkwy", &["parkway"]),
    ("aly", &["alley"]),
    ("mt", &["mount"]),
    ("ft", &["fort"]),
    ("n", &["north"]),
    ("s", &["south"]),
    ("e", &["east"]),
    ("w", &["west"]),
    ("ul", &["ulitsa", "ulica", "ulice"]),
    ("per", &["pereulok"]),
    ("prosp", &["prospekt", "pr"]),
    ("nab", &["naberezhnaia", "nabrezi", "nabr"]),
    ("sh", &["shosse"]),
    ("nam", &["namesti"]),
    ("r", &["rua", "rue"]),
    ("trav", &["travessa", "tv"]),
    ("v", &["via"]),
    ("vle", &["viale"]),
    ("pza", &["piazza"]),
    ("cso", &["corso"]),
    ("prof", &["professor"]),
    ("hts", &["heights"]),
];

/// German and Dutch write these as the end of the name.
const ENDINGS: [(&str, &str); 5] =
    [("strasse", "st"), ("straat", "st"), ("str", "st"), ("platz", "pl"), ("pl", "pl")];

/// Lower-case words without accents, in Latin letters. `ü`, `ue` and `u` all come out alike.
pub(super) fn words(text: &str) -> Vec<String> {
    let plain = deunicode::deunicode(&text.to_lowercase()).to_lowercase().replace(['\'', '`'], "");
    let words = plain.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    words.map(str::to_owned).collect()
}

fn fold_umlauts(text: &str) -> String {
    text.replace("ae", "a").replace("oe", "o").replace("ue", "u")
}

/// All the words run together, for postcodes, towns and house numbers.
pub(super) fn compact(text: &str) -> String {
    fold_umlauts(&words(text).concat())
}

/// A street's name in the forms in which it is compared.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Name {
    /// The distinctive words, run together.
    pub core: String,
    /// The common words in their short forms, sorted, since `ул. Тверская` is `Тверская улица`.
    pub common: Vec<&'static str>,
    /// Every word as it was written, run together.
    pub spelt: String,
    /// The same with the common words in full, and with `ue` left as it is.
    expanded: String,
}

impl Name {
    pub fn new(words: &[String]) -> Self {
        let (mut core, mut common, mut expanded) = (String::new(), Vec::new(), String::new());
        for word in words {
            let word = if word == "pk" { "park" } else { word.as_str() };
            let short = COMMON_WORDS.iter().find(|(short, others)| *short == word || others.contains(&word));
            expanded.push_str(short.map_or(word, |(_, others)| others[0]));
            let ending = || {
                ENDINGS.iter().find_map(|(ending, short)| Some((word.strip_suffix(ending)?, Some(*short))))
            };
            let (stem, short) =
                short.map(|(short, _)| ("", Some(*short))).or_else(ending).unwrap_or((word, None));
            core.push_str(stem);
            common.extend(short);
        }
        common.sort_unstable();
        Self { core: fold_umlauts(&core), common, spelt: fold_umlauts(&words.concat()), expanded }
    }

    pub fn key(&self) -> String {
        format!("{} {}", self.core, self.common.join(" "))
    }

    /// How many slips of the finger would turn one name into the other, if no more than `most`.
    pub fn slips_from(&self, other: &Self, most: usize) -> Option<usize> {
        let cores = (self.common == other.common).then_some((&self.core, &other.core));
        let forms = [(&self.spelt, &other.spelt), (&self.expanded, &other.expanded)].into_iter().chain(cores);
        let slips =
            forms.filter(|(a, b)| a.len().abs_diff(b.len()) <= most).map(|(a, b)| strsim::osa_distance(a, b));
        // 25th Street is no slip for 26th Street.
        slips.min().filter(|&slips| slips <= most && self.digits().eq(other.digits()))
    }

    fn digits(&self) -> impl Iterator<Item = u8> {
        self.core.bytes().filter(u8::is_ascii_digit)
    }
}

/// The same number for every spelling of a street's name.
pub(crate) fn street_code(name: &str) -> u32 {
    xxh3_64(Name::new(&words(name)).key().as_bytes()) as u32
}
