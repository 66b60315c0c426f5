//! Candidates along a street: the house, a place between its neighbours, or the street's middle.

use std::rc::Rc;

use super::candidate::{Candidate, Cost, DOUBT, Reading, UNTIDY};
use super::context::Context;
use super::gazetteer::Gazetteer;
use super::house::Estimate;
use super::mention::Mention;
use super::number::Number;
use super::numbering::Numbering;
use super::slip::Likeness;
use super::street::Piece;
use super::typed::{Role, Span, Typed};
use crate::model::AddressMatch;
use crate::roads::atlas::House;

/// `12` for `12a`.
const SAME_PREMISES: Cost = 10;
const BETWEEN_NEIGHBOURS: Cost = 25;
/// For a number that is missing from a street whose houses are all mapped.
const UNLIKELY_NUMBER: Cost = 7;
/// A piece with no numbers is a stub of the numbered one, unless it lies further off than these many metres.
const ANOTHER_STREET: f64 = 2000.0;
const STUB: Cost = 60;

impl<'g> Gazetteer<'g> {
    pub fn along_street(&'g self, typed: &Typed, mention: &Mention<'g>) -> Vec<Candidate<'g>> {
        let numberings = self.numberings(typed, &mention.span);
        let may_lack_number = !numberings.iter().any(Numbering::is_sure);
        let options = numberings.iter().map(Some).chain(may_lack_number.then_some(None));
        let readings =
            options.filter_map(|numbering| Some((self.read_street(typed, mention, numbering)?, numbering)));
        readings.flat_map(|(reading, numbering)| self.place(&reading, mention, numbering)).collect()
    }

    /// `None` if the words left over show that this street is not what was meant.
    fn read_street(
        &'g self,
        typed: &Typed,
        mention: &Mention<'g>,
        numbering: Option<&Numbering>,
    ) -> Option<Reading<'g>> {
        let (span, written) = (mention.span.clone(), mention.street.written);
        let used: Vec<Span> =
            [span.clone()].into_iter().chain(numbering.map(|own| own.span.clone())).collect();
        let context = Context::new(self, typed, &used);
        let earlier = typed.phrase(span.start).start..span.start;
        let (opens, closes) = (self.opens_at(typed, span.start), self.closes_at(typed, span.end));
        let is_in_line = numbering.is_some_and(|own| !own.span.is_empty());
        let is_meant = match numbering {
            // In `12 Quay High Street`, the 12 belongs to a longer name.
            Some(_) if is_in_line => {
                opens || !typed.any(earlier.clone(), Role::Figure) || typed.any(earlier.clone(), Role::Trade)
            }
            Some(_) => opens && context.other_address.is_none(),
            None => opens && closes && self.means_bare_street(typed, mention, &context),
        };
        if !is_meant {
            return None;
        }
        // One strange word may be part of the street's name. Several are a business.
        let is_guess = mention.likeness == Likeness::Doubtful || !opens && earlier.len() == 1;
        let lost =
            context.other_address.clone().filter(|_| !is_in_line || mention.likeness != Likeness::Same);
        let liberty = match lost {
            Some(other) => Some(format!(
                "{} is not on the map, so the street was read as {written}",
                typed.quoted(other)
            )),
            None => is_guess.then(|| format!("the street was read as {written}")),
        };
        let follows_words = !is_in_line && typed.any(earlier, Role::Plain);
        let flaws = [!opens || follows_words, !closes, typed.words[span.start].is_in_brackets];
        let cost = mention.cost
            + numbering.map_or(0, |own| own.cost)
            + UNTIDY * flaws.map(Cost::from).iter().sum::<Cost>();
        Some(Reading { span, context: Rc::new(context), cost, liberty })
    }

    /// Whether a name with no number is the address, and not a word of a note or the name of the town.
    fn means_bare_street(&'g self, typed: &Typed, mention: &Mention<'g>, context: &Context) -> bool {
        let (span, name) = (&mention.span, &mention.street.name);
        let earlier = typed.phrase(span.start).start..span.start;
        let is_town = !name.has_kind() && self.towns.get(name).is_some();
        // In `12 Riverside Court, High Street` the street is still a help.
        let is_parent_of = |other: &Span| other.end <= span.start && mention.likeness == Likeness::Same;
        !typed.words[span.start].is_in_brackets
            && (!is_town || span.start == 0)
            && (earlier.is_empty() || context.postcode.is_some() || !typed.any(earlier.clone(), Role::Figure))
            && context.other_address.as_ref().is_none_or(|other| earlier.is_empty() && is_parent_of(other))
    }

    fn place(
        &'g self,
        reading: &Reading<'g>,
        mention: &Mention<'g>,
        numbering: Option<&Numbering>,
    ) -> Vec<Candidate<'g>> {
        let (street, pieces) = (mention.street.written, mention.street.value.pieces(self.atlas));
        let leads = numbering.is_some_and(|own| own.span.start < mention.span.start);
        let number = numbering.map(|own| &own.number);
        // Without the house to bear it out, even a close name is a guess.
        let mut unproven = reading.clone();
        if mention.likeness != Likeness::Same {
            unproven.liberty.get_or_insert_with(|| format!("the street was read as {street}"));
        }
        let mut candidates = Vec::new();
        for piece in pieces {
            let houses =
                number.map_or(Vec::new(), |number| self.at_door(reading, street, piece, number, leads));
            // A road through several villages begins its numbers anew in each.
            let is_elsewhere = houses.iter().all(|own| own.fit.is_contradicted());
            let estimate = number.filter(|_| is_elsewhere).and_then(|number| {
                let is_local = |house: &House| reading.context.names_area_of(self, house);
                let anywhere = || piece.doors.estimate(number, leads, |_| true).filter(|_| houses.is_empty());
                piece.doors.estimate(number, leads, is_local).or_else(anywhere)
            });
            if let Some(estimate) = estimate {
                candidates.push(self.near_door(&unproven, street, piece, &estimate));
            } else if houses.is_empty() {
                let cost = if is_stub(piece, pieces) { STUB } else { DOUBT };
                candidates.push(Candidate {
                    quality: AddressMatch::StreetOnly,
                    guess: Some((
                        "only the street was found, so it is placed half-way along".to_owned(),
                        piece.reach,
                    )),
                    ..unproven.at(self, street, piece.middle, piece.sample, cost)
                });
            }
            candidates.extend(houses);
        }
        if numbering.is_some_and(|own| own.is_unit) {
            // `Flat 4` is not number 4, but an industrial estate's `Unit 4` is on the map as just that.
            let is_unit = |house: &House| self.atlas.text(house.number).starts_with(char::is_alphabetic);
            candidates.retain(|own| own.quality == AddressMatch::Exact && own.house.is_some_and(is_unit));
        }
        candidates.into_iter().map(|candidate| Candidate { street, ..candidate }).collect()
    }

    fn at_door(
        &self,
        reading: &Reading<'g>,
        street: &str,
        piece: &Piece<'g>,
        number: &Number,
        leads: bool,
    ) -> Vec<Candidate<'g>> {
        let Some(door) = piece.doors.find(number, leads) else { return Vec::new() };
        let far_end =
            number.last_of_range().and_then(|last| Some((piece.doors.bearing(&last)?.houses[0], last)));
        let (cost, quality) = if door.is_exact {
            (0, AddressMatch::Exact)
        } else {
            (SAME_PREMISES, AddressMatch::NearbyNumber)
        };
        let candidate = |&house: &&'g House| Candidate {
            quality,
            guess: far_end
                .as_ref()
                .map(|(end, last)| (format!("number {last} is elsewhere"), end.at.metres_to(house.at))),
            ..reading.at(self, street, house.at, Some(house), cost)
        };
        door.houses.iter().map(candidate).collect()
    }

    fn near_door(
        &self,
        reading: &Reading<'g>,
        street: &str,
        piece: &Piece,
        estimate: &Estimate<'g>,
    ) -> Candidate<'g> {
        let cost = match estimate.beyond {
            0 => BETWEEN_NEIGHBOURS,
            1..=10 => DOUBT,
            beyond => DOUBT + 3 * beyond.ilog2().min(10),
        } + UNLIKELY_NUMBER * Cost::from(piece.is_well_numbered());
        let how = format!(
            "the map lacks that number, so it is placed near number {}",
            self.atlas.text(estimate.nearest.number)
        );
        Candidate {
            quality: AddressMatch::NearbyNumber,
            guess: Some((how, estimate.reach.min(piece.reach + piece.middle.metres_to(estimate.at)))),
            ..reading.at(self, street, estimate.at, Some(estimate.nearest), cost)
        }
    }
}

fn is_stub(piece: &Piece, all: &[Piece]) -> bool {
    piece.sample.is_none()
        && all.iter().any(|other| {
            other.sample.is_some() && other.metres_to(piece.middle) - piece.reach < ANOTHER_STREET
        })
}
