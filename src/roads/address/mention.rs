//! Finds the runs of words that name a street on the map.

use super::candidate::Cost;
use super::gazetteer::Gazetteer;
use super::lexicon::Entry;
use super::name::{Name, fold_umlauts};
use super::slip::Likeness;
use super::street::Street;
use super::typed::{Role, Span, Typed};
use super::vocabulary::VOCABULARY;
use super::word::{Gap, Word, words};

const MOST_WORDS: usize = 8;

#[derive(Clone)]
pub(super) struct Mention<'g> {
    pub span: Span,
    pub street: &'g Entry<'g, Street<'g>>,
    pub likeness: Likeness,
    pub cost: Cost,
}

impl Likeness {
    pub fn cost(self) -> Cost {
        match self {
            Self::Same => 0,
            Self::Close => 10,
            Self::Doubtful => 20,
        }
    }
}

/// Whether the word, beside a street's name, would make it the name of another street.
fn alters_a_name(word: &Word) -> bool {
    let known = &*VOCABULARY;
    known.qualifiers.has(&word.text) || known.kinds.has(&word.text) || known.modifiers.has(&word.text)
}

impl<'g> Gazetteer<'g> {
    fn street_spans(&self, typed: &Typed) -> impl Iterator<Item = Span> {
        let is_wordless = |span: &Span| {
            typed.words[span.clone()].iter().all(|word| word.is_figure() && word.ordinal().is_none())
        };
        let dangles = |word: &Word| word.text == "&" || VOCABULARY.particles.has(&word.text);
        typed.spans(MOST_WORDS).filter(move |span| {
            !typed.has_break_in(span) && !is_wordless(span) && !dangles(&typed.words[span.end - 1])
        })
    }

    /// Whether a name could begin at this word with nothing left hanging before it.
    pub fn opens_at(&'g self, typed: &Typed, at: usize) -> bool {
        if typed.pauses_at(at) {
            return true;
        }
        let (before, earlier) = (&typed.words[at - 1], typed.phrase(at).start..at);
        let is_number_letter = before.is_letter()
            && earlier.len() > 1
            && typed.words[at - 2].is_figure()
            && !alters_a_name(before);
        let is_town = self.town_at(typed, earlier.clone()).is_some_and(|(length, _)| length == earlier.len());
        let follows_number = typed.any(earlier, Role::Figure) && !before.is_figure();
        match typed.roles[at - 1] {
            Role::Figure | Role::UnitNumber => true,
            _ if is_number_letter
                || is_town
                || VOCABULARY.number_parts.has(&before.text) && follows_number =>
            {
                true
            }
            Role::Aside | Role::Trade => typed.words[at].gap == Gap::Space && !alters_a_name(before),
            Role::Plain | Role::Filler => VOCABULARY.joiners.has(&before.text) && !alters_a_name(before),
        }
    }

    /// Whether a name could end before this word with nothing left hanging after it.
    pub fn closes_at(&'g self, typed: &Typed, at: usize) -> bool {
        typed.pauses_at(at)
            || matches!(typed.roles[at], Role::Figure | Role::UnitNumber | Role::Aside | Role::Filler)
                && !alters_a_name(&typed.words[at])
            || VOCABULARY.joiners.has(&typed.words[at].text)
            || typed.roles[at] == Role::Filler && typed.roles.get(at + 1) == Some(&Role::Figure)
            || matches!(&*typed.words[at].text, "lower" | "upper")
                && typed.words.get(at + 1).is_some_and(|next| VOCABULARY.floors.has(&next.text))
            || self.begins_area(typed, at)
    }

    /// Whether the words on either side leave this the name of the same street. `Upper` does not; `Acme` may.
    fn stands_alone(&'g self, typed: &Typed, span: &Span, name: &Name) -> bool {
        let is_tied = |at: usize, neighbour: usize| {
            typed.words[at].gap == Gap::Hyphen || alters_a_name(&typed.words[neighbour])
        };
        (self.opens_at(typed, span.start) || !name.core.is_empty() && !is_tied(span.start, span.start - 1))
            && (self.closes_at(typed, span.end) || !is_tied(span.end, span.end))
    }

    /// The streets that are named just as on the map.
    pub fn mentions(&'g self, typed: &Typed) -> Vec<Mention<'g>> {
        let mention = |span: Span| {
            let street = self.streets.get(&Name::new(&typed.words[span.clone()]))?;
            self.stands_alone(typed, &span, &street.name).then_some(Mention {
                span,
                street,
                likeness: Likeness::Same,
                cost: 0,
            })
        };
        self.street_spans(typed).filter_map(mention).collect()
    }

    /// `Via R. Fucini` is Via Renato Fucini.
    fn with_initials(&'g self, words: &[Word]) -> impl Iterator<Item = &'g Entry<'g, Street<'g>>> {
        let (initials, rest): (Vec<Word>, Vec<Word>) =
            words.iter().cloned().partition(|word| word.is_letter() && word.has_full_stop);
        let name = Name::new(&rest);
        let alike = if initials.is_empty() { Vec::new() } else { self.streets.ending_in(&name).collect() };
        alike.into_iter().filter(move |street| {
            let forenames = &street.name.stems[..street.name.stems.len().saturating_sub(name.stems.len())];
            let stands_for = |(initial, forename): (&Word, &String)| forename.starts_with(&initial.text);
            initials.len() == forenames.len()
                && initials.iter().zip(forenames).all(stands_for)
                && street.name.has_common_words_of(&name)
        })
    }

    /// The streets whose names are like some of the words.
    pub fn loose_mentions(&'g self, typed: &Typed) -> Vec<Mention<'g>> {
        let opens: Vec<bool> = (0..typed.line).map(|at| self.opens_at(typed, at)).collect();
        let closes: Vec<bool> = (0..=typed.line).map(|at| at > 0 && self.closes_at(typed, at)).collect();
        let mut mentions = Vec::new();
        for span in self.street_spans(typed).filter(|span| opens[span.start]) {
            let ends_in_kind = VOCABULARY.kinds.has(&typed.words[span.end - 1].text);
            let is_plain = typed.words[span.clone()].iter().filter(|word| word.is_figure()).count() <= 1;
            if !is_plain || !closes[span.end] && (!ends_in_kind || alters_a_name(&typed.words[span.end])) {
                continue;
            }
            let name = Name::new(&typed.words[span.clone()]);
            // `Newport` is the town, not Newport Road, and `scala B` no Piazza della Scala.
            let is_beside_the_point =
                self.towns.get(&name).is_some() || !typed.any(span.clone(), Role::Plain);
            if is_beside_the_point && !name.has_kind() {
                continue;
            }
            let is_on_map = self.streets.get(&name).is_some();
            let shortened =
                self.streets.ending_in(&name).filter_map(|street| Some((street, variant(&name, street)?)));
            let mut alike: Vec<_> = shortened.collect();
            if is_on_map {
                // `Charles Street` may be short for `North Charles Street`, but is first of all itself.
                alike.retain(|(street, _)| {
                    street.name.core == name.core && street.name.kinds().eq(name.kinds())
                });
            } else {
                alike.extend(
                    self.with_initials(&typed.words[span.clone()]).map(|street| (street, Likeness::Close)),
                );
                alike.extend(self.streets.slips_for(&name));
            }
            mentions.extend(alike.into_iter().map(|(street, likeness)| {
                let (likeness, extra) = if is_on_map { (Likeness::Doubtful, 22) } else { (likeness, 0) };
                Mention { span: span.clone(), street, likeness, cost: likeness.cost() + extra }
            }));
        }
        mentions
    }
}

/// How a name that ends like a street's differs from it, if only in what people add and leave out.
fn variant(typed: &Name, street: &Entry<Street>) -> Option<Likeness> {
    let own = &street.name;
    if own.core != typed.core {
        // `Via Garibaldi` is `Via Giuseppe Garibaldi`, but `Mill Lane` is not `Old Mill Lane`.
        let is_surname =
            (1..own.stems.len()).any(|from| fold_umlauts(&own.stems[from..].concat()) == typed.core);
        let begins_with_kind =
            || words(street.written).first().is_some_and(|word| VOCABULARY.kinds.has(&word.text));
        let is_it = is_surname && typed.has_kind() && own.kinds().eq(typed.kinds()) && begins_with_kind();
        return is_it.then_some(Likeness::Close);
    }
    match (own.has_common_words_of(typed), typed.has_common_words_of(own)) {
        (true, false) => Some(Likeness::Close),
        // Czech maps write no `ulice`, which people do.
        (false, true) if !own.has_kind() && typed.common == ["ulitsa"] => Some(Likeness::Close),
        (false, true) if own.has_kind() && own.kinds().eq(typed.kinds()) => Some(Likeness::Doubtful),
        _ => None,
    }
}
