//! Whether a name that the map lacks is a slip of the finger for one that it has.

use itertools::Itertools;

use super::name::Name;

/// How the typed name differs from the map's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Likeness {
    Same,
    /// A letter dropped, doubled or moved in a long word, or a common word left out. That is no doubt if the
    /// house number bears it out.
    Close,
    /// It might be the name of something that is not on the map.
    Doubtful,
}

/// The spellings in which a slip is looked for. In each, `ß` is one letter, as it is on the keyboard.
pub(super) fn forms(name: &Name) -> [String; 3] {
    let without_doubles = |form: &str| form.chars().dedup().collect();
    [name.spelt.replace("ss", "s"), without_doubles(&name.expanded), without_doubles(&name.key())]
}

pub(super) fn slip(typed: &Name, meant: &Name) -> Option<Likeness> {
    let digits = |name: &Name| name.core.bytes().filter(u8::is_ascii_digit).collect::<Vec<u8>>();
    // 25th Street is no slip for 26th Street, nor East for West.
    if digits(typed) != digits(meant) || !meant.has_common_words_of(typed) {
        return None;
    }
    let pairs = forms(typed).into_iter().zip(forms(meant));
    let (edits, from, to) = pairs.map(|(from, to)| (strsim::osa_distance(&from, &to), from, to)).min()?;
    let is_swap = from.bytes().sorted().eq(to.bytes().sorted());
    let is_replacement = !is_swap && from.len() == to.len();
    let is_spoilt = |stem: &&String| !typed.spelt.contains(*stem) || typed.common == meant.common;
    let spoilt = meant.stems.iter().filter(|stem| !typed.stems.contains(stem)).filter(is_spoilt);
    // With every distinctive word intact, the slip is in `Street` or the like.
    let Some(letters) = spoilt.map(String::len).max() else {
        return (edits <= 1).then_some(if is_replacement { Likeness::Doubtful } else { Likeness::Close });
    };
    let begins_alike = typed.core.get(..1) == meant.core.get(..1);
    match (edits, letters) {
        (0, 5..) => Some(Likeness::Close),
        (1, 8..) if begins_alike => Some(Likeness::Close),
        (1, 5..) if begins_alike && !is_replacement => Some(Likeness::Close),
        (0 | 1, 3..) if is_swap => Some(Likeness::Doubtful),
        (1, 5..) if begins_alike => Some(Likeness::Doubtful),
        (1, 7..) | (2, 10..) => Some(Likeness::Doubtful),
        _ => None,
    }
}
