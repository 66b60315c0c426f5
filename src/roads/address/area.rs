//! The ground that a town or a postcode covers, and what a postcode looks like.

use std::sync::OnceLock;

use itertools::Itertools;

use super::house::Doors;
use super::street::flat_metres;
use super::word::{Gap, Word, compact};
use crate::model::LatLon;
use crate::roads::Atlas;
use crate::roads::atlas::House;

/// An area is taken to reach this many metres from each house that names it.
const AROUND_A_HOUSE: f64 = 1000.0;

/// The postcodes of the world that are not a plain run of digits, with `9` for a digit and `a` for a letter.
const SHAPES: [&str; 13] = [
    "a9 9aa",
    "a99 9aa",
    "aa9 9aa",
    "aa99 9aa",
    "a9a 9aa",
    "aa9a 9aa",
    "a9a 9a9",
    "9999 aa",
    "999 99",
    "9999-999",
    "99-999",
    "99999-999",
    "99999-9999",
];

#[derive(Default)]
pub(super) struct Area<'a> {
    pub houses: Vec<&'a House>,
    /// Each with the metres that it reaches.
    pub centres: Vec<(LatLon, f64)>,
    spots: OnceLock<Vec<LatLon>>,
    doors: OnceLock<Doors<'a>>,
}

/// How a point lies to an area.
#[derive(Clone, Copy, Debug)]
pub(super) struct Remoteness {
    /// Up to 1 within the area.
    pub ratio: f64,
    pub metres: f64,
}

impl<'a> Area<'a> {
    /// One house for each few hundred metres.
    pub fn spots(&self) -> &[LatLon] {
        self.spots.get_or_init(|| {
            let metres = if self.houses.len() > 2000 { 600.0 } else { 100.0 };
            self.houses.iter().map(|house| house.at).unique_by(|at| at.square(metres)).collect()
        })
    }

    pub fn doors(&self, atlas: &Atlas) -> &Doors<'a> {
        self.doors.get_or_init(|| Doors::new(atlas, &self.houses))
    }

    /// By its houses alone, unless `by_centres` too.
    pub fn remoteness(&self, at: LatLon, by_centres: bool) -> Remoteness {
        let around = self.spots().iter().map(|&spot| (spot, AROUND_A_HOUSE));
        let each =
            around.chain(self.centres.iter().copied().filter(|_| by_centres)).map(|(centre, reach)| {
                let metres = flat_metres(at, centre);
                Remoteness { ratio: metres / reach, metres }
            });
        each.min_by(|a, b| a.ratio.total_cmp(&b.ratio)).unwrap_or(Remoteness { ratio: 0.0, metres: 0.0 })
    }
}

pub(super) fn shape(code: &str) -> String {
    code.chars().map(|c| if c.is_ascii_digit() { '9' } else { 'a' }).collect()
}

/// How many of the leading words look like a postcode.
pub(super) fn postcode_length(words: &[Word]) -> usize {
    let first = words.first().map_or(String::new(), |word| shape(&word.text));
    let is_pair = words.get(1).is_some_and(|second| {
        let mark = if second.gap == Gap::Hyphen { '-' } else { ' ' };
        second.gap <= Gap::Hyphen && SHAPES.contains(&&*format!("{first}{mark}{}", shape(&second.text)))
    });
    let is_whole = first.contains('a')
        && SHAPES.iter().any(|known| known.bytes().filter(u8::is_ascii_alphanumeric).eq(first.bytes()));
    let is_outward = matches!(&*first, "aa9" | "aa99" | "aa9a");
    if is_pair {
        2
    } else {
        usize::from(is_whole || is_outward || matches!(&*first, "9999" | "99999" | "999999"))
    }
}

/// Without the four digits that Americans may add.
pub(super) fn postcode(words: &[Word]) -> String {
    match words {
        [zip, more] if (zip.text.len(), more.text.len()) == (5, 4) => zip.text.clone(),
        _ => compact(words),
    }
}

/// The wider district of a postcode that belongs to only a few houses.
pub(super) fn district(code: &str) -> Option<&str> {
    let own = match &*shape(code) {
        "9999aa" => 2,
        "9999999" | "99999999" | "a9a9a9" => 3,
        other if other.len() >= 5 && other.starts_with('a') && other.ends_with("9aa") => 3,
        _ => return None,
    };
    Some(&code[..code.len() - own])
}

/// What all the postcodes of a region begin with.
pub(super) fn region(code: &str) -> &str {
    code.get(..2).unwrap_or(code)
}
