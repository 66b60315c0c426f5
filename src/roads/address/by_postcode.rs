//! Candidates for an address that has a postcode and no street: `30 NP61 2CD`, or the postcode alone.

use std::rc::Rc;

use super::candidate::{Candidate, Cost, Reading};
use super::context::Context;
use super::gazetteer::Gazetteer;
use super::number::{Number, number_length};
use super::street::flat_metres;
use super::typed::{Role, Span, Typed};
use crate::model::{AddressMatch, LatLon};
use crate::roads::atlas::House;

const NUMBERED: Cost = 20;
const ALONE: Cost = 90;
/// A postcode whose houses lie further than these many metres from its middle is a district, not a place.
const WIDEST: f64 = 250.0;
/// A house number tells one door only in a postcode that is no wider than this.
const WIDEST_NUMBERED: f64 = 1000.0;

impl<'g> Gazetteer<'g> {
    /// `None` if the address is no more than a postcode, and that covers a whole district.
    pub fn in_postcode(&'g self, typed: &Typed) -> Option<Vec<Candidate<'g>>> {
        let coded = |at: usize| {
            let (length, code) = self.postcode_at(typed, at..typed.phrase(at).end)?;
            Some((at..at + length, self.postcodes.get(&code)?, code))
        };
        let Some((span, area, code)) = (0..typed.words.len()).find_map(coded) else {
            return Some(Vec::new());
        };
        let beside = number_apart(typed, &span);
        let used: Vec<Span> = [span.clone()].into_iter().chain(beside.clone()).collect();
        let context = Context { postcode: Some(code.clone()), ..Context::new(self, typed, &used) };
        let has_street =
            |at: usize| typed.roles[at] == Role::Figure && !used.iter().any(|own| own.contains(&at));
        let Some([low, high]) = LatLon::bounds(area.spots().iter().copied()) else { return Some(Vec::new()) };
        if context.other_address.is_some() || (0..typed.line).any(has_street) && context.towns.is_empty() {
            return Some(Vec::new());
        }
        let unread = context.unknown_town.is_some()
            || (0..span.start.min(typed.line)).any(|at| typed.roles[at] == Role::Plain);
        let reading = Reading { span, context: Rc::new(context), cost: 0, liberty: None };
        let number = beside.map(|span| Number::new(&typed.words[span])).or(typed.number.clone());
        let candidate = |house: &'g House, cost| {
            let street = self.atlas.text(house.street);
            let name = if street.is_empty() { &code.to_uppercase() } else { street };
            Candidate { street, ..reading.at(self, name, house.at, Some(house), cost) }
        };
        let half_width = flat_metres(low, high) / 2.0;
        if let Some(door) = number
            .filter(|_| half_width <= WIDEST_NUMBERED)
            .and_then(|number| area.doors(self.atlas).find(&number, true))
        {
            return Some(door.houses.iter().map(|house| candidate(house, NUMBERED)).collect());
        }
        if half_width > WIDEST {
            return unread.then(Vec::new);
        }
        let middle = low.towards(high, 0.5);
        let central =
            area.houses.iter().min_by(|a, b| flat_metres(middle, a.at).total_cmp(&flat_metres(middle, b.at)));
        let alone = |house| {
            let mut found = candidate(house, ALONE);
            let reach = area.houses.iter().map(|other| flat_metres(found.at, other.at)).fold(0.0, f64::max);
            // The map may have only one of the postcode's houses, so this is always a doubt.
            let how = format!(
                "only the postcode was found, so it is placed in the middle of that, on {}",
                found.name
            );
            (found.quality, found.guess) = (AddressMatch::StreetOnly, Some((how, reach.max(WIDEST / 2.0))));
            found
        };
        Some(central.copied().map(alone).into_iter().collect())
    }
}

/// A house number with no street beside it.
fn number_apart(typed: &Typed, postcode: &Span) -> Option<Span> {
    let number_at = |start: usize| {
        let limit = if start < postcode.start { postcode.start.min(typed.line) } else { typed.line };
        let end = start + number_length(&typed.words[start..limit]);
        let is_clear = |at: usize| postcode.contains(&at) || typed.roles[at] != Role::Plain;
        let is_apart = (typed.pauses_at(start) || is_clear(start - 1))
            && (typed.pauses_at(end) || postcode.contains(&end));
        (end > start && is_apart).then_some(start..end)
    };
    (0..typed.line)
        .filter(|at| typed.roles[*at] == Role::Figure && !postcode.contains(at))
        .find_map(number_at)
}
