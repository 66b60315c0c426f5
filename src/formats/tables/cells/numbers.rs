//! Numbers with a decimal point or a decimal comma, and with or without grouped thousands.

use crate::formats::tables::Sheet;

/// What a table's own cells show about its decimal mark.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Marks {
    point: bool,
    comma: bool,
}

impl Marks {
    pub fn of(sheet: &Sheet) -> Self {
        let shows = |mark: char| {
            let is_decimal = |cell: &String| {
                cell.matches(['.', ',']).eq([mark.to_string()])
                    && !is_ambiguous(cell)
                    && parse_number(cell).is_some()
            };
            sheet.rows.iter().flat_map(|(_, cells)| cells).any(is_decimal)
        };
        let comma = shows(',');
        Self { point: shows('.') || (sheet.has_decimal_points && !comma), comma }
    }

    /// `1,234` without its mark, if the table's other cells have the other mark for decimals.
    pub fn ungrouped(self, text: &str) -> Option<String> {
        let groups = if text.contains(',') { self.point && !self.comma } else { self.comma && !self.point };
        (is_ambiguous(text) && groups).then(|| text.replace(['.', ','], ""))
    }

    /// Whether nothing in the table shows what the point of `1.234` is.
    pub fn leave_open(self, text: &str) -> bool {
        is_ambiguous(text) && text.contains('.') && !self.point && !self.comma
    }

    /// Whether the mark in a number like `1,234` may be taken as a decimal one.
    pub fn settle(self, text: &str) -> bool {
        !is_ambiguous(text)
            || if text.contains(',') { self.comma && !self.point } else { self.point || !self.comma }
    }
}

/// `1,234` and `1.234` are each a thousand times more in some countries than in others.
fn is_ambiguous(text: &str) -> bool {
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    text.trim_start_matches(['-', '+']).split_once(['.', ',']).is_some_and(|(whole, rest)| {
        (1..=3).contains(&whole.len())
            && !whole.starts_with('0')
            && rest.len() == 3
            && is_digits(whole)
            && is_digits(rest)
    })
}

/// A lone mark is taken as the decimal one.
pub(crate) fn parse_number(text: &str) -> Option<f64> {
    let text = text.trim().trim_start_matches('\'').replace(['\u{2212}', '\u{2013}'], "-");
    let is_group_mark =
        |c: char| matches!(c, '.' | ',' | '\'' | '’' | ' ' | '\u{a0}' | '\u{202f}' | '\u{2009}');
    let decimal_mark = text.rfind(['.', ',']).filter(|&at| text.matches(&text[at..=at]).count() == 1);
    let (whole, fraction) = decimal_mark.map_or((&*text, ""), |at| (&text[..at], &text[at + 1..]));
    let groups: Vec<&str> = whole.split(is_group_mark).collect();
    let is_grouped_well = groups[1..].iter().all(|group| group.len() == 3)
        && (groups.len() == 1 || (1..=4).contains(&groups[0].len()));
    let plain =
        if decimal_mark.is_some() { format!("{}.{fraction}", groups.concat()) } else { groups.concat() };
    plain.parse().ok().filter(|value: &f64| is_grouped_well && value.is_finite())
}

/// The number and the unit of `3 kg`, `12x` or `2 boxes`. The unit may be empty.
pub(crate) fn split_amount(text: &str) -> Option<(&str, &str)> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.trim_end_matches('.');
    let is_word = unit.trim_end_matches(['3', '³']).chars().all(char::is_alphabetic);
    match parse_number(text) {
        Some(_) => Some((text, "")),
        None => (is_word && parse_number(number).is_some())
            .then(|| (number.trim(), if unit == "x" { "" } else { unit })),
    }
}
