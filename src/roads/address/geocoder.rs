//! Chooses the reading, the street and the house, and says how sure that is.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::found::Found;
use super::house;
use super::postcode::by_postcode;
use super::reading::{Reading, readings};
use super::street::{Namesakes, Street};
use super::words::{Name, compact, words};
use crate::model::{Address, AddressMatch, LatLon};
use crate::roads::Atlas;
use crate::roads::atlas::House;

/// Houses with one number that are further apart than these many metres are worth a warning; a refusal.
const SAME_DOOR: f64 = 50.0;
const SAME_PREMISES: f64 = 400.0;
/// How far a street may lie from the centre of a town that its houses do not name.
const TOWN_RADIUS: f64 = 8000.0;

pub(crate) struct Geocoder<'a> {
    atlas: &'a Atlas,
    by_key: BTreeMap<String, Namesakes<'a>>,
    towns: FxHashSet<String>,
}

impl<'a> Geocoder<'a> {
    pub fn new(atlas: &'a Atlas) -> Self {
        let mut by_spelling: BTreeMap<&str, Namesakes> = BTreeMap::new();
        for line in atlas.lines().filter(|line| !line.name.is_empty()) {
            by_spelling.entry(line.name).or_default().lines.push(line.points);
        }
        for house in atlas.houses.iter() {
            by_spelling.entry(atlas.text(house.street)).or_default().houses.push(house);
        }
        let mut by_key: BTreeMap<String, Namesakes> = BTreeMap::new();
        for (written, parts) in by_spelling {
            let name = Name::new(&words(written));
            let all = by_key.entry(name.key()).or_insert_with(|| Namesakes {
                name,
                written,
                ..Namesakes::default()
            });
            all.houses.extend(parts.houses);
            all.lines.extend(parts.lines);
        }
        let towns: FxHashSet<u32> =
            atlas.houses.iter().map(|h| h.town).chain(atlas.towns.iter().map(|t| t.name)).collect();
        Self { atlas, by_key, towns: towns.into_iter().map(|name| compact(atlas.text(name))).collect() }
    }

    /// The error says why not, and what the map has that is like it.
    pub fn find(&self, address: &Address) -> Result<Found, String> {
        if let Some(found) = by_postcode(self.atlas, address) {
            return found;
        }
        let readings = readings(address, |name| self.towns.contains(name));
        let (reading, named) =
            self.best_reading(&readings).ok_or_else(|| self.no_such_street(address, &readings))?;
        let street =
            self.only_street(reading, named.iter().flat_map(|named| named.streets(self.atlas)).collect())?;
        if self.is_in_another_town(reading, &street) {
            return Err(format!(
                "\"{address}\" is not on the map, which has only {}",
                street.describe(self.atlas)
            ));
        }
        let mut doubts = Vec::new();
        if reading.stray > 0 || named.iter().any(|named| named.name.key() != reading.street.key()) {
            doubts.push(format!("the street was read as {}", street.written));
        }
        let houses = house::numbered(self.atlas, &street.houses, &reading.number);
        let (at, quality) = if !houses.is_empty() {
            (self.only_house(reading, houses, &mut doubts)?, AddressMatch::Exact)
        } else if let Some((at, nearest)) = house::nearby(self.atlas, &street.houses, &reading.number) {
            doubts.push(format!(
                "the map lacks that number, so it is placed near number {}",
                self.atlas.text(nearest.number)
            ));
            (at, AddressMatch::NearbyNumber)
        } else {
            doubts.push("only the street was found, so it is placed half-way along".to_owned());
            (street.middle, AddressMatch::StreetOnly)
        };
        if self.is_elsewhere(reading, &street) {
            doubts.push(format!(
                "the postcode or town differs from the map's: {}",
                street.describe(self.atlas)
            ));
        }
        Ok(Found { at, quality, street: street.written.to_owned(), doubts })
    }

    /// The map's spelling of the street in an address, if it has that very name.
    pub fn street_named(&self, address: &Address) -> Option<&'a str> {
        let readings = readings(address, |name| self.towns.contains(name));
        let known =
            readings.iter().filter_map(|reading| Some((reading, self.by_key.get(&reading.street.key())?)));
        known
            .min_by_key(|(reading, _)| (reading.stray, reading.unknown.len()))
            .map(|(_, named)| named.written)
    }

    /// The reading that explains the most with the fewest liberties, and the names that fit it equally well.
    fn best_reading<'r>(&self, readings: &'r [Reading]) -> Option<(&'r Reading, Vec<&Namesakes<'a>>)> {
        let score = |reading: &Reading, liberties: usize| {
            (
                3 * reading.stray + liberties + 3 * usize::from(reading.number.is_empty()),
                reading.unknown.len(),
                // In `3804 Elm Road 21133`, the longer figure is the postcode.
                (1..reading.number.bytes().filter(u8::is_ascii_digit).count())
                    .contains(&reading.postcode.len()),
                usize::MAX - reading.street.spelt.len() - reading.number.len(),
            )
        };
        let exact = readings.iter().filter_map(|reading| {
            Some((score(reading, 0), reading, vec![self.by_key.get(&reading.street.key())?]))
        });
        let mut best = exact.min_by_key(|(score, ..)| *score);
        let mut alike = FxHashMap::default();
        for reading in readings {
            if best.as_ref().is_none_or(|(known, ..)| score(reading, 1) < *known) {
                let (liberties, named) =
                    alike.entry(&reading.street.spelt).or_insert_with(|| self.alike(&reading.street));
                if !named.is_empty()
                    && best.as_ref().is_none_or(|(known, ..)| score(reading, *liberties) < *known)
                {
                    best = Some((score(reading, *liberties), reading, named.clone()));
                }
            }
        }
        best.filter(|(_, reading, _)| reading.stray <= 2).map(|(_, reading, named)| (reading, named))
    }

    /// The names closest to one that the map lacks: a slip or two away, or with a common word left out.
    fn alike(&self, typed: &Name) -> (usize, Vec<&Namesakes<'a>>) {
        let allowed = match typed.core.len() {
            0..3 => 0,
            3..10 => 1,
            _ => 2,
        };
        let liberties = |name: &Name| {
            let is_shortened = !typed.core.is_empty()
                && name.core == typed.core
                && typed.common.iter().all(|word| name.common.contains(word));
            typed.slips_from(name, allowed).map(|slips| slips.max(1)).or(is_shortened.then_some(2))
        };
        let scored: Vec<(usize, &Namesakes)> =
            self.by_key.values().filter_map(|named| Some((liberties(&named.name)?, named))).collect();
        let fewest = scored.iter().map(|&(liberties, _)| liberties).min().unwrap_or(0);
        (
            fewest,
            scored
                .into_iter()
                .filter(|&(liberties, _)| liberties == fewest)
                .map(|(_, named)| named)
                .collect(),
        )
    }

    fn no_such_street(&self, address: &Address, readings: &[Reading]) -> String {
        let likeliest = readings
            .iter()
            .min_by_key(|reading| (reading.stray, reading.number.is_empty(), reading.unknown.len()));
        let typed = likeliest.map_or("", |reading| &reading.street.spelt);
        let mut names: Vec<(f64, &str)> = self
            .by_key
            .values()
            .map(|named| (strsim::normalized_levenshtein(typed, &named.name.spelt), named.written))
            .collect();
        names.sort_by(|a, b| b.0.total_cmp(&a.0));
        let nearest: Vec<&str> = names.iter().take(3).map(|&(_, name)| name).collect();
        match &nearest[..] {
            [] => format!("\"{address}\" cannot be found: the map has no street names"),
            _ => format!(
                "no street on the map matches \"{address}\"; the nearest names are {}",
                nearest.join(", ")
            ),
        }
    }

    /// How many leading characters a house's postcode shares with the typed one.
    fn postcode_fit(&self, reading: &Reading, house: &House) -> usize {
        compact(self.atlas.text(house.postcode))
            .bytes()
            .zip(reading.postcode.bytes())
            .take_while(|(a, b)| a == b)
            .count()
    }

    fn names_town(&self, reading: &Reading, house: &House) -> bool {
        reading.towns.contains(&compact(self.atlas.text(house.town)))
    }

    fn metres_from_town(&self, name: &str, at: LatLon) -> Option<f64> {
        let centres = self.atlas.towns.iter().filter(|town| compact(self.atlas.text(town.name)) == name);
        centres.map(|town| town.at.metres_to(at)).reduce(f64::min)
    }

    /// Postcode and town may single out one street. Nothing else may: that would be a guess.
    fn only_street(&self, reading: &Reading, mut streets: Vec<Street<'a>>) -> Result<Street<'a>, String> {
        let fits_postcode = |house: &&House| {
            !reading.postcode.is_empty() && self.postcode_fit(reading, house) == reading.postcode.len()
        };
        narrow(&mut streets, |street| street.houses.iter().any(fits_postcode));
        narrow(&mut streets, |street| {
            house::numbered(self.atlas, &street.houses, &reading.number).iter().any(fits_postcode)
        });
        for town in &reading.towns {
            let is_in = |house: &&House| compact(self.atlas.text(house.town)) == *town;
            let names_another =
                |street: &Street| street.houses.iter().any(|house| !self.atlas.text(house.town).is_empty());
            if streets.iter().any(|street| street.houses.iter().any(is_in)) {
                narrow(&mut streets, |street| street.houses.iter().any(is_in) || !names_another(street));
            }
            let metres = |street: &Street| self.metres_from_town(town, street.middle).unwrap_or(0.0);
            let nearest = streets.iter().map(metres).fold(f64::INFINITY, f64::min);
            narrow(&mut streets, |street| {
                street.houses.iter().any(is_in) || metres(street) <= 3.0 * nearest.max(500.0)
            });
        }
        match <[Street; 1]>::try_from(streets) {
            Ok([street]) => Ok(street),
            Err(streets) => {
                let listed: Vec<String> =
                    streets.iter().take(6).map(|street| street.describe(self.atlas)).collect();
                Err(format!("{} streets fit: {}", streets.len(), listed.join("; ")))
            }
        }
    }

    fn only_house(
        &self,
        reading: &Reading,
        mut houses: Vec<&House>,
        doubts: &mut Vec<String>,
    ) -> Result<LatLon, String> {
        let best_fit = houses.iter().map(|house| self.postcode_fit(reading, house)).max();
        narrow(&mut houses, |house| Some(self.postcode_fit(reading, house)) == best_fit);
        narrow(&mut houses, |house| self.names_town(reading, house));
        let spread =
            |from: &House| houses.iter().map(|other| other.at.metres_to(from.at)).fold(0.0, f64::max);
        let central = houses.iter().min_by(|a, b| spread(a).total_cmp(&spread(b))).unwrap_or(&houses[0]);
        let places =
            || houses.iter().take(6).map(|house| house.at.to_string()).collect::<Vec<_>>().join("; ");
        if spread(central) > SAME_PREMISES {
            return Err(format!("the map has this address in several places: {}", places()));
        }
        if spread(central) > SAME_DOOR {
            doubts.push(format!(
                "the map has this address in several places, up to {:.0} m away",
                spread(central)
            ));
        }
        Ok(central.at)
    }

    /// Whether the address names a town that the map lacks, and a postcode nothing like the street's.
    fn is_in_another_town(&self, reading: &Reading, street: &Street) -> bool {
        let coded = street.houses.iter().filter(|house| !self.atlas.text(house.postcode).is_empty());
        reading.postcode.len() > 4
            && reading.towns.is_empty()
            && reading.unknown.iter().any(|word| word.len() > 3)
            && coded.map(|house| self.postcode_fit(reading, house)).max() == Some(0)
    }

    /// Whether the typed postcode or town speaks against the street that was found.
    fn is_elsewhere(&self, reading: &Reading, street: &Street) -> bool {
        let with = |text: fn(&House) -> u32| {
            street.houses.iter().filter(move |house| !self.atlas.text(text(house)).is_empty())
        };
        let district = reading.postcode.len().min(4);
        let other_postcode = with(|house| house.postcode)
            .map(|house| self.postcode_fit(reading, house))
            .max()
            .is_some_and(|fit| fit < district);
        let is_near = |town: &String| {
            self.metres_from_town(town, street.middle).is_some_and(|metres| metres < TOWN_RADIUS)
        };
        let is_confirmed = with(|house| house.town).any(|house| self.names_town(reading, house))
            || reading.towns.iter().any(is_near);
        let names_place = !reading.towns.is_empty() || reading.unknown.iter().any(|word| word.len() > 3);
        other_postcode
            || (names_place
                && !is_confirmed
                && with(|house| house.town).next().is_some()
                && reading.postcode.is_empty())
    }
}

/// Keeps the candidates that pass, unless none does.
fn narrow<T>(candidates: &mut Vec<T>, passes: impl Fn(&T) -> bool) {
    if candidates.iter().any(&passes) {
        candidates.retain(passes);
    }
}
