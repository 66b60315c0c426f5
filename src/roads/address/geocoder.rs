//! Gathers the candidates for an address, chooses the best, and says how sure that is.

use itertools::Itertools;

use super::by_junction::joined;
use super::candidate::{Candidate, DOUBT, NEAR_ENOUGH, TIE, how_far};
use super::fit::Verdict;
use super::gazetteer::Gazetteer;
use super::name::Name;
use super::street::flat_metres;
use super::typed::{Role, Span, Typed};
use super::word::Word;
use crate::model::{Address, AddressMatch, LatLon};
use crate::roads::Atlas;

/// Equally good candidates that lie further apart than these many metres are not one place, and none is chosen.
const ONE_PLACE: f64 = 400.0;
const MOST_LISTED: usize = 6;

/// Where an address was placed, and how surely.
#[derive(Clone, Debug)]
pub(crate) struct Found {
    pub at: LatLon,
    pub quality: AddressMatch,
    /// As the map spells it.
    pub street: Option<String>,
    /// What the planner should check.
    pub doubts: Vec<String>,
}

/// A place that an address might mean.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Suggestion {
    pub at: LatLon,
    pub label: String,
    /// The street or the landmark, as the map spells it, and the house number that was typed.
    pub name: String,
    pub number: String,
}

pub(crate) struct Geocoder<'a> {
    map: Gazetteer<'a>,
    /// What the planner calls this area, though the map does not.
    local_name: Option<String>,
}

impl<'a> Geocoder<'a> {
    /// `addresses` are all that will be looked up. A town that most of them name is taken to be this one.
    pub fn new(atlas: &'a Atlas, addresses: &[&Address]) -> Self {
        let towns = addresses.iter().map(|address| address.town.as_str()).counts();
        let usual = towns
            .into_iter()
            .find(|&(town, count)| !town.is_empty() && count > 1 && 2 * count > addresses.len());
        Self { map: Gazetteer::new(atlas), local_name: usual.map(|(town, _)| town.to_owned()) }
    }

    /// The map's spelling of the street in an address, if it has that very name.
    pub fn street_named(&'a self, address: &Address) -> Option<&'a str> {
        let typed = Typed::new(address);
        let is_numbered = |start: usize, end: usize| {
            typed.any(start.saturating_sub(1)..typed.line.min(end + 1), Role::Figure)
        };
        let mentions = self.map.mentions(&typed).into_iter().rev();
        mentions
            .max_by_key(|own| (is_numbered(own.span.start, own.span.end), own.span.len()))
            .map(|own| own.street.written)
    }

    /// The error says why not, and what the map has that is like it.
    pub fn find(&'a self, address: &Address) -> Result<Found, String> {
        let typed = Typed::new(address);
        let mut candidates = self.gather(&typed, address)?;
        candidates.sort_by_key(|candidate| candidate.cost);
        let least = candidates[0].cost;
        let tied = &candidates[..candidates.partition_point(|candidate| candidate.cost < least + TIE)];
        let spread =
            |from: &Candidate| tied.iter().map(|other| flat_metres(from.at, other.at)).fold(0.0, f64::max);
        let cheapest = tied.iter().take_while(|candidate| candidate.cost == least).take(MOST_LISTED * 5);
        let best = cheapest.min_by(|a, b| spread(a).total_cmp(&spread(b))).unwrap_or(&tied[0]);

        let is_local = self.local_name.as_ref() == Some(&address.town);
        let mut doubts: Vec<String> = best.reading.liberty.iter().cloned().collect();
        match best.fit.verdict(&self.map, &typed, &best.reading.context, is_local) {
            Verdict::Refused => {
                return Err(format!(
                    "\"{address}\" is not on the map, which has only {}",
                    self.describe(best)
                ));
            }
            _ if spread(best) > ONE_PLACE => return Err(self.several(tied)),
            Verdict::Doubtful(doubt) => doubts.push(doubt),
            Verdict::Sound => {}
        }
        if let Some((how, metres)) = best.guess.as_ref().filter(|(_, metres)| *metres > NEAR_ENOUGH) {
            doubts.push(format!("{how}, and may be {} out", how_far(*metres)));
        }
        if let Some(rival) = candidates.iter().find(|other| rivals(other, best)) {
            doubts.push(format!(
                "it could also be {}, {} away",
                self.describe(rival),
                how_far(flat_metres(best.at, rival.at))
            ));
        }
        let street = Some(best.street.to_owned()).filter(|street| !street.is_empty());
        Ok(Found { at: best.at, quality: best.quality, street, doubts })
    }

    /// The likeliest first. For a street that the map lacks, the same number in those with the nearest names.
    pub fn suggest(&'a self, address: &Address) -> Vec<Suggestion> {
        let typed = Typed::new(address);
        let best_first = |typed: &Typed, address| {
            let found = self.gather(typed, address).into_iter().flatten().sorted_by_key(|own| own.cost);
            found.map(|own| self.suggestion(typed, &own)).collect_vec()
        };
        let in_street = |street: &str| {
            let address =
                Address { street: format!("{street} {}", house_number(&typed)), ..Address::default() };
            let typed = Typed::new(&address);
            let found = self.gather(&typed, &address).ok()?.into_iter().min_by_key(|own| own.cost)?;
            Some(self.suggestion(&typed, &found))
        };
        let mut all = best_first(&typed, address);
        if all.is_empty() {
            all.extend(self.nearest_streets(&typed).into_iter().filter_map(in_street));
        }
        let mut apart: Vec<Suggestion> = Vec::new();
        for own in all {
            if apart.len() < MOST_LISTED
                && apart.iter().all(|other| flat_metres(other.at, own.at) > NEAR_ENOUGH)
            {
                apart.push(own);
            }
        }
        apart
    }

    fn suggestion(&self, typed: &Typed, candidate: &Candidate) -> Suggestion {
        let own = candidate.house.filter(|_| candidate.name == candidate.street);
        let name = match (candidate.quality, own.map(|house| self.map.atlas.text(house.number))) {
            (AddressMatch::Exact, Some(number)) => format!("{} {number}", candidate.name),
            (AddressMatch::NearbyNumber, Some(number)) if number != house_number(typed) => {
                format!("{} near {number}", candidate.name)
            }
            _ => candidate.name.clone(),
        };
        let label = self.map.in_its_area(&name, candidate.house, candidate.at);
        Suggestion {
            at: candidate.at,
            label,
            name: candidate.name.clone(),
            number: house_number(typed).to_owned(),
        }
    }

    /// At least one candidate. Names are bent only while nothing fits well as it stands.
    fn gather(&'a self, typed: &Typed, address: &Address) -> Result<Vec<Candidate<'a>>, String> {
        let map = &self.map;
        let is_settled = |candidates: &[Candidate]| {
            candidates
                .iter()
                .any(|own| own.quality == AddressMatch::Exact && own.cost - own.fit.cost() < DOUBT / 2)
        };
        let mut mentions = map.mentions(typed);
        let mut candidates: Vec<Candidate> =
            mentions.iter().flat_map(|own| map.along_street(typed, own)).collect();
        if is_settled(&candidates) {
            return Ok(candidates);
        }
        let junctions = |mentions: &[_]| -> Vec<Candidate> {
            joined(typed, mentions)
                .into_iter()
                .flat_map(|(first, second)| map.at_junction(typed, first, second))
                .collect()
        };
        let (named, in_postcode) = (mentions.len(), map.in_postcode(typed));
        candidates.extend(map.at_landmarks(typed, &mentions, false));
        let is_district = in_postcode.is_none();
        candidates.extend(in_postcode.into_iter().flatten());
        let mut at_junctions = junctions(&mentions);
        if !is_settled(&candidates) && !is_settled(&at_junctions) {
            candidates.extend(map.at_landmarks(typed, &mentions, true));
            mentions.extend(map.loose_mentions(typed));
            candidates.extend(mentions[named..].iter().flat_map(|own| map.along_street(typed, own)));
            at_junctions = junctions(&mentions);
        }
        if let Some((first, second)) = joined(typed, &mentions[..named]).first() {
            // Either street alone is no answer to a junction.
            candidates.retain(|own| own.quality != AddressMatch::StreetOnly);
            if candidates.is_empty() && at_junctions.is_empty() {
                return Err(format!(
                    "{} and {} do not meet on the map",
                    first.street.written, second.street.written
                ));
            }
        }
        candidates.extend(at_junctions);
        match candidates.is_empty() {
            true if is_district => {
                Err(format!("\"{address}\" is a whole district; add the street and number"))
            }
            true => Err(self.no_such_street(typed, address)),
            false => Ok(candidates),
        }
    }

    fn describe(&self, candidate: &Candidate) -> String {
        self.map.describe(&candidate.name, candidate.house, candidate.at)
    }

    fn several(&self, tied: &[Candidate]) -> String {
        let mut apart: Vec<&Candidate> = Vec::new();
        for candidate in tied {
            if apart.iter().all(|other| flat_metres(other.at, candidate.at) > 2.0 * NEAR_ENOUGH) {
                apart.push(candidate);
            }
        }
        let listed = apart.iter().take(MOST_LISTED).map(|candidate| self.describe(candidate)).join("; ");
        format!(
            "{} places fit, so add the postcode or the town, or give the lat and lon of one: {listed}",
            apart.len()
        )
    }

    fn nearest_streets(&self, typed: &Typed) -> Vec<&str> {
        let phrases = (0..typed.line).filter(|&at| typed.pauses_at(at)).map(|at| typed.phrase(at));
        let name = |phrase: Span| {
            let words = &typed.words[phrase];
            let own: Vec<Word> =
                words.iter().filter(|word| !word.is_figure() || word.ordinal().is_some()).cloned().collect();
            (Name::new(&own), own.len() < words.len())
        };
        let likeliest = phrases.map(name).min_by_key(|(name, is_numbered)| (!name.has_kind(), !is_numbered));
        self.map.streets.nearest(&likeliest.unwrap_or_default().0)
    }

    fn no_such_street(&self, typed: &Typed, address: &Address) -> String {
        match &self.nearest_streets(typed)[..] {
            [] => format!("\"{address}\" cannot be found: the map has no street names"),
            nearest => format!(
                "no street on the map matches \"{address}\"; the nearest names are {}",
                nearest.join(", ")
            ),
        }
    }
}

fn house_number(typed: &Typed) -> &str {
    (0..typed.line).find(|&at| typed.roles[at] == Role::Figure).map_or("", |at| &typed.words[at].text)
}

/// Whether `other` is somewhere else, nearly as good, and found from the same words.
fn rivals(other: &Candidate, best: &Candidate) -> bool {
    let (own, theirs) = (&best.reading.span, &other.reading.span);
    let reach = best.guess.as_ref().map_or(0.0, |&(_, metres)| metres);
    // A street that was only guessed at may well run past the place.
    let is_bare = other.quality == AddressMatch::StreetOnly;
    let their_reach = other.guess.as_ref().filter(|_| is_bare).map_or(0.0, |&(_, metres)| metres);
    other.cost <= best.cost + DOUBT
        && (theirs.start <= own.start && own.end <= theirs.end || other.cost < best.cost + TIE)
        && flat_metres(best.at, other.at) > reach.max(their_reach + NEAR_ENOUGH)
}
