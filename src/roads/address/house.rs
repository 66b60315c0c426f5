//! Finds a number among some houses, or the best place for one that the map lacks.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::number::{Number, figure};
use crate::model::LatLon;
use crate::roads::Atlas;
use crate::roads::atlas::House;

/// Metres from one number to the next, in a street with too few to tell by.
const USUAL_PACE: f64 = 15.0;
/// A block of flats may have a point for each flat. Past the first few, those within these many metres are one door.
const ONE_DOOR: f64 = 20.0;
const FEW_DOORS: usize = 20;
const MOST_DOORS: usize = 40;

#[derive(Default)]
pub(super) struct Doors<'a> {
    /// The houses that answer best to each number, and the rank of that answer.
    by_number: FxHashMap<String, (u8, Vec<&'a House>)>,
    /// In order of their figures along the street.
    figures: Vec<(u32, &'a House)>,
}

/// A number that the map has.
pub(super) struct Door<'d, 'a> {
    pub houses: &'d [&'a House],
    /// False for `12a` where the map has `12`, or the reverse.
    pub is_exact: bool,
}

/// Where a number that the map lacks would be.
pub(super) struct Estimate<'a> {
    pub at: LatLon,
    pub nearest: &'a House,
    /// How many numbers beyond the mapped ones it lies; 0 between two of them.
    pub beyond: u32,
    /// How many metres it may be out.
    pub reach: f64,
}

impl<'a> Doors<'a> {
    pub fn new(atlas: &Atlas, houses: &[&'a House]) -> Self {
        let slashed = houses.iter().filter(|house| atlas.text(house.number).contains('/')).count();
        let mut doors = Self::default();
        for &house in houses {
            let answers = Number::answers(atlas.text(house.number), 2 * slashed > houses.len());
            let along =
                answers.iter().filter(|&&(_, rank)| rank == 3).filter_map(|(number, _)| figure(number));
            doors.figures.extend(along.map(|figure| (figure, house)));
            for (number, rank) in answers {
                let (best, answering) = doors.by_number.entry(number).or_insert((rank, Vec::new()));
                if rank < *best {
                    (*best, *answering) = (rank, Vec::new());
                }
                let is_new = |known: &&House| {
                    known.postcode != house.postcode || known.at.metres_to(house.at) > ONE_DOOR
                };
                if rank == *best
                    && answering.len() < MOST_DOORS
                    && (answering.len() < FEW_DOORS || answering.iter().all(is_new))
                {
                    answering.push(house);
                }
            }
        }
        doors.figures.sort_by_key(|&(figure, _)| figure);
        doors
    }

    pub fn count(&self) -> usize {
        self.figures.len()
    }

    pub fn bearing(&self, number: &str) -> Option<Door<'_, 'a>> {
        self.by_number.get(number).map(|(rank, houses)| Door { houses, is_exact: *rank < 3 })
    }

    /// `leads` if the number was typed before the street.
    pub fn find(&self, number: &Number, leads: bool) -> Option<Door<'_, 'a>> {
        self.bearing(&number.whole).or_else(|| {
            let (door, part) =
                number.fallbacks(leads).into_iter().find_map(|part| Some((self.bearing(&part)?, part)))?;
            let is_whole_part = number.whole.split('-').contains(&part.as_str());
            Some(Door { is_exact: door.is_exact && is_whole_part, ..door })
        })
    }

    /// Between the nearest numbers on the same side of the street, or else at the nearest of all that count.
    pub fn estimate(
        &self,
        number: &Number,
        leads: bool,
        counts: impl Fn(&House) -> bool,
    ) -> Option<Estimate<'a>> {
        let parts = number.fallbacks(leads);
        let wanted = parts.iter().filter_map(|part| figure(part)).min()?;
        let figures: Vec<(u32, &House)> =
            self.figures.iter().copied().filter(|(_, house)| counts(house)).collect();
        let (below, above) = figures.split_at(figures.partition_point(|&(figure, _)| figure < wanted));
        let same_side = |(figure, _): &&(u32, &House)| figure % 2 == wanted % 2;
        if let Some((&(low, before), &(high, after))) =
            below.iter().rfind(same_side).zip(above.iter().find(same_side))
        {
            let share = f64::from(wanted - low) / f64::from(high - low);
            return Some(Estimate {
                at: before.at.towards(after.at, share),
                nearest: if share <= 0.5 { before } else { after },
                beyond: 0,
                reach: before.at.metres_to(after.at) * share.max(1.0 - share),
            });
        }
        let &(figure, nearest) = below
            .last()
            .into_iter()
            .chain(above.first())
            .min_by_key(|(figure, _)| figure.abs_diff(wanted))?;
        // The two sides of a street drift apart, so the other side is only a rough guide.
        let steps = figure.abs_diff(wanted) + if figure % 2 == wanted % 2 { 0 } else { 4 + wanted / 10 };
        let beyond = if below.is_empty() || above.is_empty() { figure.abs_diff(wanted) } else { 0 };
        Some(Estimate { at: nearest.at, nearest, beyond, reach: f64::from(steps) * self.pace() })
    }

    /// Metres from one number to the next, on the safe side.
    fn pace(&self) -> f64 {
        match self.figures[..] {
            [(low, first), .., (high, last)] if low < high => {
                (2.0 * first.at.metres_to(last.at) / f64::from(high - low)).max(USUAL_PACE)
            }
            _ => 2.0 * USUAL_PACE,
        }
    }
}
