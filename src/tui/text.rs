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

/// At least one line. A line break in the text is kept.
pub(super) fn wrap(text: &str, width: usize) -> Vec<String> {
    let lines = text.split('\n').map(printable);
    lines
        .flat_map(|line| {
            textwrap::wrap(&line, width.max(1)).into_iter().map(String::from).collect::<Vec<_>>()
        })
        .collect()
}

pub(super) fn money(cost: impl Into<f64>) -> String {
    format!("{:.2}", cost.into())
}

/// With its sign.
pub(super) fn added_money(cost: impl Into<f64>) -> String {
    format!("{:+.2}", cost.into()).replace("-0.00", "+0.00")
}

/// For comparing, without case or accents.
pub(super) fn folded(text: &str) -> String {
    deunicode::deunicode(text).to_lowercase()
}
