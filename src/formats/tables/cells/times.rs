//! Durations, clock times and periods, as people type them.

use super::parse_number;
use crate::formats::tables::vocabulary::VOCABULARY;
use crate::model::{Duration, Window};

/// Times may run into the next day, as in `26:00`.
const LATEST_HOUR: i64 = 48;
const LONGEST_DURATION: f64 = 100.0 * 86_400.0;

fn unit_seconds(unit: &str) -> Option<f64> {
    if unit == "'" { Some(60.0) } else { VOCABULARY.seconds(unit.trim_end_matches('.')) }
}

/// In lower case, with `von 8 bis 10 Uhr` as `from 8 to 10`.
pub(crate) fn in_english(text: &str) -> String {
    let plain =
        deunicode::deunicode(&text.replace(['–', '—', '−', '‑', '~'], "-")).to_lowercase().replace('\'', "");
    let plain = plain
        .replace(". m.", ".m.")
        .replace("a.m.", "am")
        .replace("p.m.", "pm")
        .replace("apres-midi", "afternoon");
    let words: Vec<String> = plain.split_whitespace().map(str::to_owned).collect();
    let (mut rest, mut english) = (&words[..], Vec::new());
    while let Some(word) = rest.first() {
        let (length, meaning) =
            VOCABULARY.times.phrase(rest).map_or((1, &**word), |(length, all)| (length, all[0]));
        // The `a` of `9 a` and of `9 a - 5 p` is for am.
        let is_half = word == "a"
            && length == 1
            && rest.get(1).is_none_or(|next| next.starts_with('-') || next == "to");
        english.extend(Some(if is_half { "a" } else { meaning }).filter(|word| !word.is_empty()));
        rest = &rest[length..];
    }
    english.join(" ")
}

/// `h:mm` or `h:mm:ss`, in seconds.
fn colon_form(text: &str) -> Option<i64> {
    let digits = |part: &str| {
        part.bytes().all(|byte| byte.is_ascii_digit()).then(|| part.parse::<u16>().ok().map(i64::from))?
    };
    let sixtieths = |part: &str| digits(part).filter(|&count| count < 60 && part.len() == 2);
    match text.split(':').collect::<Vec<_>>()[..] {
        [hours, minutes] => Some(digits(hours)? * 3600 + sixtieths(minutes)? * 60),
        [hours, minutes, seconds] => Some(
            digits(hours)? * 3600 + sixtieths(minutes)? * 60 + sixtieths(seconds.trim_end_matches(".000"))?,
        ),
        _ => None,
    }
}

/// `90`, `1h30`, `1:30`, `45s`, `1.5 hours`. A bare number counts in `bare_unit`.
pub(crate) fn parse_duration(text: &str, bare_unit: Duration) -> Option<Duration> {
    let text = text.trim().to_lowercase();
    if text.contains(':') {
        return colon_form(text.trim_end_matches('h').trim_end()).map(Duration);
    }
    let is_figure = |c: char| c.is_ascii_digit() || c == '.' || c == ',';
    let (mut rest, mut seconds, mut unit) = (text.strip_prefix("pt").unwrap_or(&text), 0.0, None::<f64>);
    loop {
        let (figure, after) = rest.split_at(rest.find(|c| !is_figure(c)).unwrap_or(rest.len()));
        let (word, after) = after.split_at(after.find(|c: char| c.is_ascii_digit()).unwrap_or(after.len()));
        let size = match (word.trim(), unit) {
            ("", None) if after.is_empty() => bare_unit.0 as f64,
            ("", Some(larger)) if after.is_empty() && (60.0..=3600.0).contains(&larger) => larger / 60.0,
            (word, _) => unit_seconds(word).filter(|&size| unit.is_none_or(|larger| size < larger))?,
        };
        seconds += parse_number(figure)? * size;
        (rest, unit) = (after, Some(size));
        if rest.is_empty() {
            return (seconds <= LONGEST_DURATION).then(|| Duration(seconds.round() as i64));
        }
    }
}

/// A time of day, and whether it said `am` or `pm`.
fn clock_and_half(text: &str) -> Option<(Duration, bool)> {
    let text: String = in_english(text).replace("uhr", "").split_whitespace().collect();
    let half = [("am", 0), ("pm", 12), ("a", 0), ("p", 12)]
        .into_iter()
        .find_map(|(mark, hours)| Some((text.strip_suffix(mark)?, hours)));
    let figures = half
        .map_or(&*text, |(figures, _)| figures)
        .trim_end_matches(['h', 'u'])
        .replace(['.', 'h', 'u'], ":");
    let seconds = match (&*text, figures.len()) {
        ("noon" | "12noon" | "midday", _) => return Some((Duration::HOUR * 12, true)),
        ("midnight", _) => return Some((Duration::ZERO, true)),
        _ if figures.contains(':') => colon_form(&figures)?,
        (_, 1 | 2) => colon_form(&format!("{figures}:00"))?,
        // 540 is more likely nine o'clock, in minutes, than twenty to six.
        (_, 3) => colon_form(&format!("{}:{}", figures.get(..1)?, figures.get(1..)?))
            .filter(|time| time % 900 == 0)?,
        (_, 4) => colon_form(&format!("{}:{}", figures.get(..2)?, figures.get(2..)?))?,
        _ => return None,
    };
    match half {
        Some((_, hours)) => (3600..13 * 3600)
            .contains(&seconds)
            .then_some((Duration(seconds % (12 * 3600) + hours * 3600), true)),
        None => (seconds <= LATEST_HOUR * 3600).then_some((Duration(seconds), false)),
    }
}

/// `8:00`, `08:00:00`, `2:30 pm`, `8.30`, `8h30`, `830`, `8`.
pub(crate) fn parse_clock(text: &str) -> Result<Duration, &'static str> {
    clock_and_half(text).map(|(time, _)| time).ok_or("Write a time of day such as 08:00 or 2:30 pm")
}

/// From one time to another, through midnight if need be.
pub(crate) fn period_between(open: Duration, close: Duration) -> Result<Window, &'static str> {
    match close + Duration::DAY {
        _ if open <= close => Ok(Window::new(open, close)),
        next_day
            if open <= next_day && (next_day - open <= Window::LONGEST_NIGHT || close == Duration::ZERO) =>
        {
            Ok(Window::new(open, next_day))
        }
        _ => Err(
            "It ends before it begins. Use the 24-hour clock, as in 09:00-17:00; for a long night, write 14:00-32:00",
        ),
    }
}

/// The two times of a period, as they are written.
fn ends_of(text: &str) -> Result<(Duration, Duration), &'static str> {
    const REMEDY: &str = "Write a period such as 08:00-10:00";
    let text = in_english(text);
    let clock = |text: &str| clock_and_half(text).ok_or(REMEDY);
    let after = |words: &[&str]| words.iter().find_map(|word| text.strip_prefix(word));
    match &*text {
        "am" | "morning" => return Ok((Duration::ZERO, Duration::HOUR * 12)),
        "pm" | "afternoon" => return Ok((Duration::HOUR * 12, Duration::DAY)),
        _ => {}
    }
    if let Some(close) = after(&["before ", "until ", "by ", "to ", "<"]) {
        return Ok((Duration::ZERO, clock(close)?.0));
    }
    let start = after(&["after ", "from ", "between ", ">"]);
    let ends = ["-", " to ", " until ", " and "]
        .into_iter()
        .find_map(|mark| start.unwrap_or(&text).split_once(mark));
    let ((open, says_half), (close, close_says_half)) = match (ends, start) {
        (Some((open, close)), _) => (clock(open)?, clock(close)?),
        (None, Some(open)) => (clock(open)?, (Duration::DAY, false)),
        (None, None) => (clock(&text)?, clock(&text)?),
    };
    // In `1-5pm` both are afternoon times; in `9-5pm` only the second can be.
    let afternoon = open + Duration::HOUR * 12;
    Ok((if close_says_half && !says_half && afternoon <= close { afternoon } else { open }, close))
}

/// `08:00-10:00`, `8-12`, `8.30–10.00`, `9am to 1pm`, `22:00-02:00`, `before 12:00`, or one exact time.
pub(crate) fn parse_period(text: &str) -> Result<Window, &'static str> {
    ends_of(text).and_then(|(open, close)| period_between(open, close))
}

/// `9-5`, `12.30-1.30` or `2-6` as people mean them by day. `None` if no hour needs moving.
pub(crate) fn by_day(text: &str) -> Option<Window> {
    let (english, noon) = (in_english(text), Duration::HOUR * 12);
    let is_padded =
        english.split(|c: char| !c.is_ascii_digit() && c != ':' && c != '.').any(|run| run.starts_with('0'));
    let (open, close) =
        ends_of(text).ok().filter(|_| !is_padded && !english.contains("am") && !english.contains('h'))?;
    // A baker does deliver at 5.30, so such hours move only if they are in doubt as they stand.
    let latest = Duration::HOUR * if parse_opening(text).is_err() { 7 } else { 5 };
    let is_small = |time: Duration| (Duration::HOUR..latest).contains(&time);
    let later = if is_small(open) && open <= close { open + noon } else { open };
    let needs_moving = is_small(close) || close < open && close < noon;
    (needs_moving && open < noon + Duration::HOUR && later <= close + noon)
        .then(|| Window::new(later, close + noon))
}

/// A period in which a place is open. People write `2-5` or `by 3` for the afternoon, and a planner
/// of night work does too, so those are refused.
pub(crate) fn parse_opening(text: &str) -> Result<Window, &'static str> {
    let period = parse_period(text)?;
    let mut figures =
        text.split(|c: char| !c.is_ascii_digit() && c != ':' && c != '.').filter(|run| !run.is_empty());
    let ends_in_small_hour = figures
        .clone()
        .next_back()
        .is_some_and(|last| text.trim_end().ends_with(last) && matches!(last.as_bytes(), [b'1'..=b'6']));
    let shows_clock = figures.any(|run| run.starts_with('0'))
        || period.open > Duration::HOUR * 12
        || text.to_lowercase().contains("pm");
    if ends_in_small_hour && !shows_clock {
        return Err(
            "It could be by day or by night. Add am or pm, or use the 24-hour clock, as in 14:00-17:00",
        );
    }
    Ok(period)
}

/// The pieces of `8-12, 14-16` or `8-12 and 14-16`.
pub(crate) fn split_periods(text: &str) -> Vec<String> {
    let mut pieces = vec![String::new()];
    for c in in_english(text).replace(" and ", "&").chars() {
        let at = pieces.len() - 1;
        // Before a period is whole, these marks join its days.
        let is_whole = || {
            pieces[at]
                .rsplit_once('-')
                .is_some_and(|(open, _)| open.ends_with(|c: char| c.is_ascii_digit() || " hm".contains(c)))
        };
        if c == ',' || "/&+".contains(c) && is_whole() {
            pieces.push(String::new())
        } else {
            pieces[at].push(c)
        }
    }
    pieces
}

/// Whether a cell is one or more periods, each perhaps on a day.
pub(crate) fn holds_periods(text: &str) -> bool {
    let is_period = |text: &str| {
        let undated = text.trim().split_once(' ').filter(|(day, _)| day.starts_with(char::is_alphabetic));
        parse_period(text).is_ok()
            || by_day(text).is_some()
            || undated.is_some_and(|(_, rest)| rest.contains('-') && parse_period(rest).is_ok())
    };
    let first = text.split([';', '\n', '|']).next().unwrap_or_default();
    text.len() <= 2000
        && (in_english(text) == "any"
            || is_period(first)
            || split_periods(first).iter().all(|piece| piece.contains(['-', ' ']) && is_period(piece)))
}
