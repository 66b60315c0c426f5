//! The links on a sheet. Each is built from digits or from escaped bytes, so a planner's text cannot say where it leads.

use std::ops::Range;

use crate::formats::tables::is_phone_column;
use crate::formats::text::escaped;
use crate::model::Place;

/// Fewer digits make a house number or a door code, and more than this no phone number.
const DIGITS: Range<usize> = 5..16;
/// Among other words, it takes this many to be sure of one.
const SURE_DIGITS: usize = 9;

/// Android opens the first kind of link in any navigation app, and an iPhone only the second.
pub(super) fn navigation(place: &Place) -> Option<String> {
    let by_address = || Some(("0,0".to_owned(), percent_encoded(&place.address.as_ref()?.to_string())));
    let by_point = place.lat_lon().map(|at| format!("{:.7},{:.7}", at.latitude(), at.longitude()));
    let (centre, goal) = by_point.map(|point| (point.clone(), point)).or_else(by_address)?;
    Some(format!(
        "<a class=\"button geo\" href=\"geo:{centre}?q={goal}\">Navigate</a><a class=\"button apple\" href=\"maps://?daddr={goal}\">Apple Maps</a>"
    ))
}

fn percent_encoded(text: &str) -> String {
    text.bytes()
        .map(
            |byte| {
                if byte.is_ascii_alphanumeric() { char::from(byte).into() } else { format!("%{byte:02X}") }
            },
        )
        .collect()
}

fn digits(text: &str) -> usize {
    text.bytes().filter(u8::is_ascii_digit).count()
}

/// The stretches of a text that are made of digits and what people put between them. A slash may part two numbers.
fn figures(text: &str) -> Vec<Range<usize>> {
    let (mut found, mut from) = (Vec::new(), 0);
    while let Some(start) =
        text[from..].find(|c: char| c.is_ascii_digit() || "+(".contains(c)).map(|at| from + at)
    {
        let is_part = |c: char| c.is_ascii_digit() || " \u{a0}()-./".contains(c);
        let mut run =
            &text[start..text[start + 1..].find(|c| !is_part(c)).map_or(text.len(), |at| start + 1 + at)];
        if let Some(at) = run
            .match_indices('/')
            .map(|(at, _)| at)
            .find(|&at| digits(&run[..at]).min(digits(&run[at..])) >= 7)
        {
            run = &run[..at];
        }
        let end = run.rfind(|c: char| c.is_ascii_digit()).map_or(start + 1, |at| start + at + 1);
        found.push(start..end);
        from = end;
    }
    found
}

/// One of the planner's own cells as HTML, in which each phone number can be dialled.
pub(super) fn with_phone_links(column: &str, text: &str) -> String {
    let (is_for_phones, mut html, mut from) = (is_phone_column(column), String::new(), 0);
    let is_for_faxes = column.to_lowercase().contains("fax") && !is_for_phones;
    for Range { start, end } in figures(text) {
        let figure = &text[start..end];
        let stands_alone =
            !text[..start].ends_with(char::is_alphanumeric) && !text[end..].starts_with(['@', '_', ':']);
        let looks_like_one = figure.starts_with('+')
            || (figure.trim_start_matches('(').starts_with('0') && figure.contains(' '));
        if stands_alone
            && !is_for_faxes
            && DIGITS.contains(&digits(figure))
            && (is_for_phones || (looks_like_one && digits(figure) >= SURE_DIGITS))
        {
            // The 0 in +49 (0)241 is only for those who leave out the +49.
            let dialled = if figure.starts_with('+') { figure.replace("(0)", "") } else { figure.to_owned() };
            let dialled: String = dialled.chars().filter(|&c| c.is_ascii_digit() || c == '+').collect();
            html +=
                &format!("{}<a href=\"tel:{dialled}\">{}</a>", escaped(&text[from..start]), escaped(figure));
            from = end;
        }
    }
    (html + &escaped(&text[from..])).replace('\n', "<br>")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn phone_numbers_are_found_however_they_are_typed_and_other_figures_are_not() {
        for (column, text, expected) in [
            ("phone", "0241 000 111", &["0241000111"][..]),
            ("Telefon", "+49 (0)241/000-222", &["+49241000222"]),
            ("Mobile", "(555) 010-0199 ext. 12; 555.010.0198", &["5550100199", "5550100198"]),
            ("tel", "0241 000111 / 0171 0000222", &["0241000111", "01710000222"]),
            ("notes", "Ring 07700 900123 first, code 4711, on 01.02.2027", &["07700900123"]),
            ("order", "0012345678", &[]),
            ("fax", "0241 000 333", &[]),
            ("email", "shop12345@example.org", &[]),
            ("phone", "javascript:alert(1)\"><b>é+", &[]),
        ] {
            let html = with_phone_links(column, text);
            let dialled: Vec<&str> =
                html.split("href=\"tel:").skip(1).filter_map(|rest| rest.split('"').next()).collect();
            assert_eq!(dialled, expected, "{text}");
            assert_eq!(html.matches('<').count(), 2 * expected.len(), "{html}");
        }
    }
}
