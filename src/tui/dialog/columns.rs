//! How the tables' columns were read, to confirm or change.

use super::TextLine;
use crate::formats::{CARRY, ColumnReading};
use crate::tui::text::folded;

#[derive(Clone, Debug, Default)]
pub(crate) struct Columns {
    pub readings: Vec<ColumnReading>,
    pub chosen: usize,
    /// While a meaning is being picked: what narrows the list, and the position in what is left.
    pub picking: Option<(TextLine, usize)>,
    /// Why the tables cannot be planned as they are read.
    pub fault: Option<String>,
    pub warnings: Vec<String>,
}

/// The meanings whose names do not speak for themselves, in the order in which they are offered.
const MEANINGS: [(&str, &str); 21] = [
    (CARRY, "only shown, as a phone number or a note is"),
    ("name", "who it is"),
    ("address", "street and number, or all of it"),
    ("demand", "how much is delivered"),
    ("windows", "when unloading may begin"),
    ("window_start", "the earliest time"),
    ("window_end", "the latest time"),
    ("service", "time at the door"),
    ("id", "the order's or the vehicle's number"),
    ("pickup", "how much is collected"),
    ("street", "without the number"),
    ("number", "the house number"),
    ("postcode", "or ZIP code"),
    ("town", "or city"),
    ("lat", "latitude"),
    ("lon", "longitude"),
    ("capacity", "how much it can carry"),
    ("count", "how many there are"),
    ("depart", "when it may leave"),
    ("return_by", "when it must be back"),
    ("max_work", "its longest day"),
];

impl Columns {
    /// A meaning's place among those that are explained. A load may have its measure after it.
    fn rank(meaning: &str) -> Option<usize> {
        let is_load = |own: &str| ["demand", "pickup", "capacity"].contains(&own) && meaning.starts_with(own);
        MEANINGS.iter().position(|&(own, _)| own == meaning || is_load(own))
    }

    pub fn explain(meaning: &str) -> &'static str {
        Self::rank(meaning).map_or("", |rank| MEANINGS[rank].1)
    }

    /// What the chosen column could be, of those that have the typed text. One that begins with it comes first.
    pub fn choices(&self) -> Vec<&str> {
        let typed = self.picking.as_ref().map(|(text, _)| folded(text.text().trim())).unwrap_or_default();
        let all = self.readings.get(self.chosen).into_iter().flat_map(|own| &own.choices).map(String::as_str);
        let mut choices: Vec<&str> =
            all.filter(|own| own.contains(&typed) || Self::explain(own).contains(&typed)).collect();
        choices.sort_by_key(|own| (!own.starts_with(&typed), Self::rank(own).unwrap_or(usize::MAX)));
        choices
    }
}
