//! Latitudes and longitudes: each in its cell, or pasted together from a map.

use super::parse_number;
use super::plus_code::PlusCode;
use crate::model::LatLon;

/// Where a map's link has the latitude, and what parts it from the longitude. The pin comes before the view.
const IN_LINKS: [(&str, &str); 12] = [
    ("!3d", "!4d"),
    ("mlat=", "&mlon="),
    ("destination=", ","),
    ("daddr=", ","),
    ("query=", ","),
    ("q=", ","),
    ("coordinate=", ","),
    ("ll=", ","),
    ("/search/", ","),
    ("/place/", ","),
    ("@", ","),
    ("geo:", ","),
];
const LONGEST_PAIR: usize = 80;

/// A place in one cell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Pasted {
    /// Two bare numbers, which are latitude and longitude unless the title says otherwise.
    Pair([f64; 2]),
    At(LatLon),
    Code(PlusCode),
}

impl Pasted {
    /// `near` is where a short plus code is counted from.
    pub fn locate(self, is_lon_first: bool, near: Option<LatLon>) -> Result<LatLon, &'static str> {
        match self {
            Self::Pair([first, second]) => {
                let (lat, lon) = if is_lon_first { (second, first) } else { (first, second) };
                LatLon::checked(lat, lon).ok_or("Write the latitude first, from -90 to 90")
            }
            Self::At(at) => Ok(at),
            Self::Code(code) => {
                code.locate(near).ok_or("Write the full plus code, or give the depot as lat,lon")
            }
        }
    }
}

/// The degrees of `60.17`, `60,17° N`, `W 24.94` or `50°46'30"N`, and the compass point if there is one.
fn angle(text: &str) -> Option<(f64, Option<char>)> {
    const POINTS: [char; 5] = ['N', 'S', 'E', 'W', 'O'];
    let text = text.trim().to_uppercase();
    let point = text
        .chars()
        .next_back()
        .filter(|c| POINTS.contains(c))
        .or(text.chars().next().filter(|c| POINTS.contains(c)));
    let figures = text.strip_suffix(POINTS).or(text.strip_prefix(POINTS)).unwrap_or(&text).trim();
    let is_sexagesimal = figures.contains(['°', 'º', '˚']) || point.is_some();
    let parts: Vec<&str> = figures
        .split(|c: char| is_sexagesimal && "°º˚'\"′″’”´ ".contains(c))
        .filter(|part| !part.is_empty())
        .collect();
    let numbers: Vec<f64> = parts.iter().map(|part| parse_number(part)).collect::<Option<_>>()?;
    let (&degrees, sixtieths) = numbers.split_first()?;
    let is_sound = sixtieths.len() <= 2
        && sixtieths.iter().all(|part| (0.0..60.0).contains(part))
        && numbers[..sixtieths.len()].iter().all(|part| part.fract() == 0.0);
    let size =
        degrees.abs() + sixtieths.iter().zip([60.0, 3600.0]).map(|(part, per)| part / per).sum::<f64>();
    // O is east in German and Dutch, and west in French and Spanish.
    let is_negative = degrees.is_sign_negative() || matches!(point, Some('S' | 'W'));
    (is_sound && point != Some('O')).then_some((if is_negative { -size } else { size }, point))
}

pub(crate) fn parse_degrees(text: &str, is_latitude: bool) -> Result<f64, String> {
    let most = if is_latitude { 90.0 } else { 180.0 };
    let fits = |&(degrees, point): &(f64, Option<char>)| {
        degrees.abs() <= most && point.is_none_or(|point| matches!(point, 'N' | 'S') == is_latitude)
    };
    angle(text).filter(fits).map(|(degrees, _)| degrees).ok_or(format!(
        "Write decimal degrees from -{most} to {most}, and check that lat and lon are not swapped"
    ))
}

/// Two angles, a link to a map, `POINT(lon lat)` or a plus code.
pub(crate) fn parse_point(text: &str) -> Option<Pasted> {
    let text = text.trim();
    if text.contains("://") || text.starts_with("geo:") || text.starts_with("www.") {
        return in_link(&text.replace("%2C", ",").replace("%2c", ",").replace("%2B", "+").replace("%20", ""));
    }
    let upper = text.get(..text.len().min(LONGEST_PAIR))?.to_uppercase();
    if let Some(inside) = upper.trim_start_matches("SRID=4326;").strip_prefix("POINT") {
        let mut numbers = inside.trim_matches(['Z', ' ', '(', ')']).split_whitespace().map(str::parse::<f64>);
        let (lon, lat) = (numbers.next()?.ok()?, numbers.next()?.ok()?);
        return LatLon::checked(lat, lon).map(Pasted::At);
    }
    PlusCode::parse(text).map(Pasted::Code).or_else(|| pair(text.trim_matches(['(', ')', '[', ']'])))
}

fn in_link(link: &str) -> Option<Pasted> {
    let after = |(mark, between): (&str, &str)| {
        let (lat, rest) = link.rsplit_once(mark)?.1.trim_start_matches("loc:").split_once(between)?;
        let lon = rest
            .trim_start_matches('+')
            .split(|c: char| !c.is_ascii_digit() && c != '.' && c != '-')
            .next()?;
        LatLon::checked(lat.parse().ok()?, lon.parse().ok()?)
    };
    let in_view = || {
        let mut parts = link.split_once("map=")?.1.split(['/', '&']).skip(1).map(str::parse::<f64>);
        LatLon::checked(parts.next()?.ok()?, parts.next()?.ok()?)
    };
    let code = || PlusCode::parse(link.rsplit('/').next()?).map(Pasted::Code);
    IN_LINKS.into_iter().find_map(after).or_else(in_view).map(Pasted::At).or_else(code)
}

/// The one way to cut the text into two angles. With decimal commas, the firmest mark is the cut.
fn pair(text: &str) -> Option<Pasted> {
    if text.len() > LONGEST_PAIR {
        return None;
    }
    let halves = |at: usize, width: usize| {
        let ((first, its_point), (second, _)) = (angle(&text[..at])?, angle(&text[at + width..])?);
        let is_marked = its_point.is_some() || text.contains('°');
        match its_point {
            Some('E' | 'W') => LatLon::checked(second, first).map(Pasted::At),
            _ if is_marked => LatLon::checked(first, second).map(Pasted::At),
            _ => (first.abs().max(second.abs()) <= 180.0).then_some(Pasted::Pair([first, second])),
        }
    };
    let is_whole = !text.contains(['.', '°']) && text.matches(',').count() < 2;
    let marks =
        [";", ", ", "/", "|", ",", " ", "\t"].into_iter().filter(|mark| !is_whole || mark.starts_with(','));
    marks.into_iter().find_map(|mark| {
        let cuts: Vec<(usize, Pasted)> =
            text.match_indices(mark).filter_map(|(at, _)| Some((at, halves(at, mark.len())?))).collect();
        // `50,775,6,0825` is cut in the middle, and `50 46 N 6 04 E` where each half keeps its letter.
        let is_even = |&&(at, _): &&(usize, Pasted)| {
            text[..at].matches(char::is_alphabetic).count() == text[at..].matches(char::is_alphabetic).count()
        };
        cuts.iter().find(is_even).map(|&(_, pasted)| pasted)
    })
}
