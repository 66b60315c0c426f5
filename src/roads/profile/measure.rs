//! Numbers with units, as mappers write them.

const METRES_PER_FOOT: f64 = 0.3048;
const KM_PER_MILE: f64 = 1.609_344;

/// What a tag that sets a limit says.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Limit {
    Of(f64),
    None,
    Unreadable,
}

/// Splits `3,5 m` into 3.5 and `m`.
fn number_and_unit(text: &str) -> Option<(f64, &str)> {
    let end = text.find(|c: char| !c.is_ascii_digit() && c != '.' && c != ',').unwrap_or(text.len());
    let (digits, unit) = (&text[..end], text[end..].trim());
    // Nobody writes pounds or kilograms to three decimals: that comma groups thousands.
    let is_grouped = matches!(unit, "lbs" | "lb" | "kg");
    Some((digits.replace(',', if is_grouped { "" } else { "." }).parse().ok()?, unit))
}

/// Of several values split by `;`, the lowest holds.
fn limit(text: &str, read: impl Fn(&str) -> Option<f64>) -> Limit {
    let text = text.trim().to_lowercase();
    if matches!(
        &*text,
        "none" | "default" | "no" | "unsigned" | "no_sign" | "no_indications" | "signals" | "variable"
    ) {
        return Limit::None;
    }
    let values: Option<Vec<f64>> =
        text.split(';').map(|part| read(part.trim()).filter(|&value| value > 0.0)).collect();
    values.and_then(|values| values.into_iter().reduce(f64::min)).map_or(Limit::Unreadable, Limit::Of)
}

pub(super) fn metres(text: &str) -> Limit {
    limit(text, |text| match number_and_unit(text)? {
        (metres, "" | "m" | "meters" | "metres") => Some(metres),
        (centimetres, "cm") => Some(centimetres / 100.0),
        (feet, unit) => {
            let rest = ["'", "′", "feet", "ft"].iter().find_map(|mark| unit.strip_prefix(mark))?.trim();
            let inches = match number_and_unit(rest) {
                Some((inches, "" | "\"" | "″" | "''" | "in")) => inches,
                _ if rest.is_empty() => 0.0,
                _ => return None,
            };
            Some((feet + inches / 12.0) * METRES_PER_FOOT)
        }
    })
}

pub(super) fn tonnes(text: &str) -> Limit {
    limit(text, |text| match number_and_unit(text)? {
        (tonnes, "" | "t" | "tonnes") => Some(tonnes),
        (kilograms, "kg") => Some(kilograms / 1000.0),
        (pounds, "lbs" | "lb") => Some(pounds * 0.000_453_592_37),
        (short_tons, "st") => Some(short_tons * 0.907_184_74),
        (long_tons, "lt") => Some(long_tons * 1.016_046_9),
        _ => None,
    })
}

pub(super) fn kilometres_an_hour(text: &str) -> Limit {
    limit(text, |text| match number_and_unit(text) {
        Some((speed, "" | "km/h" | "kmh" | "kph")) => Some(speed),
        Some((speed, "mph")) => Some(speed * KM_PER_MILE),
        Some((speed, "knots")) => Some(speed * 1.852),
        Some(_) => None,
        None if text == "walk" => Some(7.0),
        None => text.split_once(':').and_then(|(country, zone)| zone_speed(country, zone)),
    })
}

/// The legal limit in a zone such as `DE:urban`.
fn zone_speed(country: &str, zone: &str) -> Option<f64> {
    let miles = if matches!(country, "gb" | "uk" | "us") { KM_PER_MILE } else { 1.0 };
    if let Some(number) = zone.strip_prefix("zone") {
        return number.trim_start_matches(':').parse().ok().map(|speed: f64| speed * miles);
    }
    Some(match (country, zone) {
        ("gb" | "uk", "nsl_single" | "rural") => 60.0 * miles,
        ("gb" | "uk", "nsl_dual" | "motorway") => 70.0 * miles,
        ("gb" | "uk", "nsl_restricted" | "urban") => 30.0 * miles,
        ("ru" | "by", "urban") => 60.0,
        ("de" | "at", "rural") => 100.0,
        ("fr" | "ch" | "li" | "nl" | "fi" | "dk" | "no", "rural") => 80.0,
        (_, "urban") => 50.0,
        (_, "rural") => 90.0,
        (_, "trunk" | "motorroad") => 100.0,
        (_, "motorway") => 120.0,
        (_, "bicycle_road") => 30.0,
        (_, "living_street" | "walk") => 10.0,
        _ => return None,
    })
}

/// A ferry's crossing time: `mm`, `hh:mm`, `hh:mm:ss` or ISO 8601.
pub(super) fn seconds(text: &str) -> Option<f64> {
    let parts: Option<Vec<f64>> = text.split(':').map(|part| part.trim().parse().ok()).collect();
    match parts.as_deref() {
        Some([minutes]) => Some(minutes * 60.0),
        Some([hours, minutes]) => Some(hours * 3600.0 + minutes * 60.0),
        Some([hours, minutes, seconds]) => Some(hours * 3600.0 + minutes * 60.0 + seconds),
        _ => text.parse::<jiff::SignedDuration>().ok().map(|duration| duration.as_secs_f64()),
    }
    .filter(|seconds| seconds.is_finite() && *seconds > 0.0)
}
