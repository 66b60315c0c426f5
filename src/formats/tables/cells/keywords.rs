//! Cells that hold one of a few words.

use crate::formats::tables::vocabulary::VOCABULARY;

/// What people and spreadsheets write for "nothing".
const BLANKS: [&str; 8] = ["", "-", "–", "—", "n/a", "#n/a", "null", "none"];
const PRIORITIES: [(&str, u8); 6] =
    [("low", 0), ("normal", 10), ("no", 0), ("high", 50), ("yes", 50), ("critical", 100)];

pub(crate) fn is_blank(cell: &str) -> bool {
    BLANKS.iter().any(|blank| blank.eq_ignore_ascii_case(cell))
}

pub(crate) fn parse_priority(cell: &str) -> Option<u8> {
    PRIORITIES.iter().find(|(word, _)| VOCABULARY.says(cell, word)).map(|&(_, priority)| priority)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum OrderType {
    Delivery,
    Pickup,
    /// As much is collected as is delivered.
    Exchange,
    Depot,
}

impl OrderType {
    pub fn parse(cell: &str) -> Option<Self> {
        let types = [
            ("delivery", Self::Delivery),
            ("task", Self::Delivery),
            ("pickup", Self::Pickup),
            ("exchange", Self::Exchange),
            ("depot", Self::Depot),
        ];
        types.into_iter().find(|(word, _)| VOCABULARY.says(cell, word)).map(|(_, kind)| kind)
    }
}
