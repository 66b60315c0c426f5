//! Finds a house number in a street, or the best place for one that the map lacks.

use super::reading::join_number;
use super::words::words;
use crate::model::LatLon;
use crate::roads::Atlas;
use crate::roads::atlas::House;

/// `12-14` covers 12 and 14, but `1-999` is no list of doors.
const WIDEST_RANGE: u32 = 20;

pub(super) fn figure(number: &str) -> Option<u32> {
    number[..number.find(|c: char| !c.is_ascii_digit()).unwrap_or(number.len())].parse().ok()
}

/// Whether a house tagged `12;14`, `12-16` or `123/4` answers to `number`.
fn includes(tagged: &str, number: &str) -> bool {
    let in_range = |part: &str| {
        let (low, high) = part.split_once(['-', '–'])?;
        let (low, high, wanted) = (figure(low.trim())?, figure(high.trim())?, number.parse::<u32>().ok()?);
        Some(
            high.abs_diff(low) <= WIDEST_RANGE
                && (low..=high).contains(&wanted)
                && (low % 2 != high % 2 || wanted % 2 == low % 2),
        )
    };
    tagged
        .split([';', ',', '/'])
        .any(|part| join_number(&words(part)) == number || in_range(part) == Some(true))
}

/// The houses that bear the number, or failing that, those that include it.
pub(super) fn numbered<'a>(atlas: &Atlas, houses: &[&'a House], number: &str) -> Vec<&'a House> {
    let matching = |test: &dyn Fn(&str) -> bool| -> Vec<&House> {
        houses.iter().copied().filter(|house| test(atlas.text(house.number))).collect()
    };
    let exact = matching(&|tagged| join_number(&words(tagged)) == number);
    if exact.is_empty() { matching(&|tagged| includes(tagged, number)) } else { exact }
}

/// A place between the nearest numbers on the same side of the street, and the nearest of them.
pub(super) fn nearby<'a>(atlas: &Atlas, houses: &[&'a House], number: &str) -> Option<(LatLon, &'a House)> {
    let wanted = figure(number)?;
    let figures: Vec<(u32, &House)> =
        houses.iter().filter_map(|&house| Some((figure(atlas.text(house.number))?, house))).collect();
    let same_side = || figures.iter().copied().filter(|(figure, _)| figure % 2 == wanted % 2);
    let below = same_side().filter(|&(figure, _)| figure <= wanted).max_by_key(|&(figure, _)| figure);
    let above = same_side().filter(|&(figure, _)| figure > wanted).min_by_key(|&(figure, _)| figure);
    if let (Some((low, before)), Some((high, after))) = (below, above) {
        let share = f64::from(wanted - low) / f64::from(high - low);
        return Some((before.at.towards(after.at, share), if share <= 0.5 { before } else { after }));
    }
    let nearest =
        figures.iter().min_by_key(|(figure, _)| (figure.abs_diff(wanted), figure % 2 != wanted % 2));
    nearest.map(|&(_, house)| (house.at, house))
}
