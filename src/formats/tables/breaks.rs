//! The `break` cell.

use std::mem::discriminant;

use itertools::Itertools;

use super::cells::{parse_duration, parse_period};
use crate::model::{Break, Duration, Window, limits};

/// A list of breaks, for a vehicle that may leave from `depart` on.
pub(super) fn parse_breaks(text: &str, depart: Option<Window>) -> Result<Vec<Break>, String> {
    let parts = text.split([';', '\n']).filter(|part| !part.trim().is_empty());
    let remedy = "Write breaks such as 30min 11:30-13:30, 45min every 4h30 or 30min after 6h work, with ; between them";
    order_breaks(parts.map(parse_break).collect::<Option<_>>().ok_or(remedy)?, depart)
}

/// Those with windows come in the order of the day. Otherwise, the remedy.
pub(crate) fn order_breaks(mut breaks: Vec<Break>, depart: Option<Window>) -> Result<Vec<Break>, String> {
    let window = |rule: &Break| match *rule {
        Break::Within { window, .. } => Some(
            window.shifted(Duration::DAY * depart.is_some_and(|depart| window.open < depart.open).into()),
        ),
        _ => None,
    };
    breaks.sort_by_key(window);
    if breaks.len() > limits::BREAKS {
        return Err(format!("Write at most {} breaks", limits::BREAKS));
    }
    if !breaks.iter().filter(|rule| window(rule).is_none()).map(discriminant).all_unique() {
        return Err("Keep one break after so much work, and one for every so much driving".to_owned());
    }
    if breaks.iter().filter_map(window).tuple_windows().any(|(earlier, later)| later.open < earlier.close) {
        return Err(
            "The windows of two breaks overlap. Let the first close before the second opens".to_owned()
        );
    }
    Ok(breaks)
}

fn parse_break(text: &str) -> Option<Break> {
    let text = text.trim().to_lowercase();
    let length = |text| parse_duration(text, Duration::MINUTE).filter(|&length| length > Duration::ZERO);
    let spell = |word: &str, activities: &[&str]| {
        let (first, rest) = text.split_once(word)?;
        let rest = activities.iter().find_map(|activity| rest.strip_suffix(activity))?;
        length(first).zip(
            length(rest.trim_end().trim_end_matches(" of")).filter(|&spell| spell >= Duration::MINUTE * 10),
        )
    };
    let by_work = spell("after", &["work", "working"]).or_else(|| spell("every", &["work", "working"]));
    let by_driving = || spell("every", &["driving", ""]).or_else(|| spell("after", &["driving"]));
    let in_window = || {
        text.match_indices(char::is_whitespace).find_map(|(at, _)| {
            Some(Break::Within { length: length(&text[..at])?, window: parse_period(&text[at..]).ok()? })
        })
    };
    (by_work.map(|(length, work)| Break::After { length, work }))
        .or_else(|| by_driving().map(|(length, driving)| Break::Every { length, driving }))
        .or_else(in_window)
}
