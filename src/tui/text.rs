//! Fits users' text into columns.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::formats::printable;

/// At most `width` cells, ending in an ellipsis if something was cut.
pub(super) fn clip(text: &str, width: usize) -> String {
    let text = printable(text);
    if text.width() <= width {
        return text;
    }
    let mut used = 1;
    let fits = |c: &char| {
        used += c.width().unwrap_or(0);
        used <= width
    };
    text.chars().take_while(fits).chain((width > 0).then_some('…')).collect()
}

/// Exactly `width` cells, with the text at the left.
pub(super) fn left(text: &str, width: usize) -> String {
    let text = clip(text, width);
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}

/// Exactly `width` cells, with the text at the right.
pub(super) fn right(text: &str, width: usize) -> String {
    let text = clip(text, width);
    format!("{}{text}", " ".repeat(width.saturating_sub(text.width())))
}

pub(super) fn widest<T: AsRef<str>>(texts: impl Iterator<Item = T>) -> usize {
    texts.map(|text| text.as_ref().width()).max().unwrap_or(0)
}
