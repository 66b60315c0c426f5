//! Whether the town and the postcode that were typed bear out a place.

use super::area::{district, postcode, region, shape};
use super::candidate::{Cost, how_far};
use super::context::{Context, Town};
use super::gazetteer::Gazetteer;
use super::name::Name;
use super::typed::Typed;
use super::word::words;
use crate::model::LatLon;
use crate::roads::atlas::House;

/// Enough to prefer a street that lacks the number, in the right town.
const CONTRADICTED: Cost = 70;
/// For a place that bears another town or postcode, close to the typed one.
const NEIGHBOURING: Cost = 35;
/// An area this many times as far as it reaches is surely not meant.
const FAR: f64 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Witness {
    Silent,
    Agrees(Cost),
    /// It is on the map, but somewhere else.
    Elsewhere {
        metres: f64,
        is_far: bool,
    },
    /// It is not on the map.
    Unknown,
    /// A postcode of another region altogether.
    Foreign,
}

pub(super) enum Verdict {
    Sound,
    Doubtful(String),
    /// The address is that of another town.
    Refused,
}

#[derive(Clone, Copy)]
pub(super) struct Fit {
    town: Witness,
    postcode: Witness,
    /// Whether the map says which town and postcode the place has.
    is_in_named_town: bool,
    is_coded: bool,
}

impl Fit {
    /// `house` is the place's own, or a neighbour.
    pub fn new(map: &Gazetteer, context: &Context, at: LatLon, house: Option<&House>) -> Self {
        let own = |text: fn(&House) -> u32| house.map_or("", |house| map.atlas.text(text(house)));
        let (town, code) = (own(|house| house.town), own(|house| house.postcode));
        let witnesses: Vec<Witness> =
            context.towns.iter().map(|named| town_witness(named, at, town)).collect();
        let agreeing = witnesses.iter().any(|witness| matches!(witness, Witness::Agrees(_)));
        Self {
            town: match witnesses.first().copied() {
                // A suburb beside the town's name tells namesakes apart, but cannot gainsay it.
                Some(_) if agreeing => {
                    Witness::Agrees(witnesses.iter().map(|witness| witness.cost().min(40)).sum())
                }
                Some(witness) => witness,
                None if context.unknown_town.is_some() && (!town.is_empty() || map.knows_towns_near(at)) => {
                    Witness::Unknown
                }
                None => Witness::Silent,
            },
            postcode: context
                .postcode
                .as_ref()
                .map_or(Witness::Silent, |typed| postcode_witness(typed, at, code, map)),
            is_in_named_town: !town.is_empty(),
            is_coded: !code.is_empty(),
        }
    }

    pub fn cost(self) -> Cost {
        self.town.cost() + self.postcode.cost()
    }

    pub fn is_contradicted(self) -> bool {
        self.cost() >= CONTRADICTED
    }

    /// `is_local` if the unknown town is known to be what this area is called.
    pub fn verdict(self, map: &Gazetteer, typed: &Typed, context: &Context, is_local: bool) -> Verdict {
        use Witness::{Agrees, Elsewhere, Foreign, Silent, Unknown};
        let code = context.postcode.as_deref().unwrap_or_default();
        let doubt = |what: String, metres: f64| {
            Verdict::Doubtful(format!("{what} lies {} from there", how_far(metres)))
        };
        let odd_code =
            || Verdict::Doubtful(format!("the postcode {} is not on the map", code.to_uppercase()));
        let town = if is_local && self.town == Unknown { Silent } else { self.town };
        match (town, self.postcode) {
            (Agrees(NEIGHBOURING..) | Elsewhere { .. }, Agrees(NEIGHBOURING..))
                if self.is_in_named_town && self.is_coded =>
            {
                Verdict::Doubtful("the map has it under another town and postcode, nearby".to_owned())
            }
            (_, Agrees(_)) | (Agrees(_), Silent | Unknown) | (Silent, Silent) => Verdict::Sound,
            (Unknown | Elsewhere { .. }, Foreign | Elsewhere { .. }) | (Unknown, Unknown) => Verdict::Refused,
            (Elsewhere { .. }, Unknown) if self.is_coded => Verdict::Refused,
            // Figures that are like no postcode here, with no town beside them, are something else.
            (Silent, Foreign) if !map.postcode_shapes.contains(&shape(code)) && code.len() < 5 => {
                Verdict::Sound
            }
            (Silent, Foreign) => Verdict::Refused,
            (Agrees(_), Foreign) if self.is_coded || context.unknown_town.is_some() => Verdict::Refused,
            (Agrees(_), Foreign) => odd_code(),
            (Silent, Unknown) => {
                if self.is_coded {
                    odd_code()
                } else {
                    Verdict::Sound
                }
            }
            (Silent | Agrees(_), Elsewhere { metres, .. }) => {
                doubt(format!("the postcode {}", code.to_uppercase()), metres)
            }
            (Elsewhere { is_far: true, .. }, _) => Verdict::Refused,
            (Elsewhere { metres, .. }, _) => doubt(context.towns[0].written.to_owned(), metres),
            (Unknown, _) => match context.unknown_town.clone() {
                Some(span) if span.start >= typed.town && self.is_in_named_town => Verdict::Refused,
                Some(span) => Verdict::Doubtful(format!(
                    "the map knows no place called {}; if that is another town, this is the wrong street",
                    typed.quoted(span)
                )),
                None => Verdict::Sound,
            },
            (Foreign, _) => Verdict::Refused,
        }
    }
}

impl Witness {
    fn cost(self) -> Cost {
        match self {
            Self::Agrees(cost) => cost,
            Self::Elsewhere { .. } => CONTRADICTED,
            Self::Silent | Self::Unknown | Self::Foreign => 0,
        }
    }
}

fn town_witness(named: Town, at: LatLon, own: &str) -> Witness {
    if own == named.written || !own.is_empty() && Name::of(own).key() == named.name.key() {
        return Witness::Agrees(0);
    }
    // Where houses name both towns, the line between them is known.
    let is_rival = !own.is_empty() && !named.value.houses.is_empty();
    let remoteness = named.value.remoteness(at, !is_rival);
    match remoteness.ratio {
        ratio if is_rival && ratio <= 0.5 => Witness::Agrees(NEIGHBOURING),
        ratio if !is_rival && ratio <= 1.0 => Witness::Agrees((40.0 * ratio) as Cost),
        _ => Witness::Elsewhere {
            metres: remoteness.metres,
            is_far: named.value.remoteness(at, true).ratio > FAR,
        },
    }
}

fn postcode_witness(typed: &str, at: LatLon, own: &str, map: &Gazetteer) -> Witness {
    let own = postcode(&words(own));
    if typed == own {
        return Witness::Agrees(0);
    }
    let (whole, wider) = (map.postcodes.get(typed), district(typed).and_then(|code| map.postcodes.get(code)));
    let shares_district = district(&own).is_some_and(|own| own == district(typed).unwrap_or(typed));
    let Some(remoteness) = whole.or(wider).map(|area| area.remoteness(at, false)) else {
        return match map.postcode_regions.contains(region(typed)) {
            _ if !map.knows_postcodes_near(at) => Witness::Silent,
            true => Witness::Unknown,
            false => Witness::Foreign,
        };
    };
    // Few of a postcode's houses may be mapped, so only a place with another code is held to a short distance.
    let reach = if own.is_empty() || shares_district { 3.0 } else { 1.0 };
    match remoteness.ratio {
        ratio if ratio <= reach => {
            Witness::Agrees(if own.is_empty() { 0 } else { NEIGHBOURING } + (15.0 * ratio) as Cost)
        }
        _ if shares_district && whole.is_none() => Witness::Agrees(NEIGHBOURING),
        ratio => Witness::Elsewhere { metres: remoteness.metres, is_far: ratio > FAR },
    }
}
