//! The map's streets, landmarks, towns and postcodes, indexed.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::area::{Area, district, postcode, region, shape};
use super::lexicon::Lexicon;
use super::name::Name;
use super::street::{Street, flat_metres};
use super::vocabulary::VOCABULARY;
use super::word::words;
use crate::model::LatLon;
use crate::roads::Atlas;
use crate::roads::atlas::{House, Landmark};

/// The map must know postcodes or towns within about these many metres, to say that an address is not of here.
const SURROUNDINGS: f64 = 8000.0;

/// The landmarks that go by one name.
#[derive(Default)]
pub(super) struct Namesakes<'a> {
    pub whole: Vec<&'a Landmark>,
    /// Those whose names go on with `Bakery`, `Ltd` or the like.
    pub shortened: Vec<&'a Landmark>,
}

pub(super) struct Gazetteer<'a> {
    pub atlas: &'a Atlas,
    pub streets: Lexicon<'a, Street<'a>>,
    pub towns: Lexicon<'a, Area<'a>>,
    /// Whole postcodes, and their districts.
    pub postcodes: FxHashMap<String, Area<'a>>,
    pub postcode_regions: FxHashSet<String>,
    pub postcode_shapes: FxHashSet<String>,
    /// The squares of the map in which some house has a postcode.
    coded_squares: FxHashSet<[i32; 2]>,
    landmarks: OnceLock<Lexicon<'a, Namesakes<'a>>>,
}

impl<'a> Gazetteer<'a> {
    pub fn new(atlas: &'a Atlas) -> Self {
        let grouped = |text: fn(&House) -> u32| {
            let mut groups: BTreeMap<u32, Vec<&House>> = BTreeMap::new();
            atlas.houses.iter().for_each(|house| groups.entry(text(house)).or_default().push(house));
            groups
                .into_iter()
                .map(|(text, houses)| (atlas.text(text), houses))
                .filter(|(text, _)| !text.is_empty())
        };
        let (mut streets, mut towns) = (Lexicon::<Street>::default(), Lexicon::<Area>::default());
        let mut lines: BTreeMap<&str, Vec<_>> = BTreeMap::new();
        atlas
            .lines()
            .filter(|line| !line.name.is_empty())
            .for_each(|line| lines.entry(line.name).or_default().push(line));
        for (written, lines) in lines {
            streets.file(Name::of(written), written).lines.extend(lines);
        }
        for (written, houses) in grouped(|house| house.street) {
            streets.file(Name::of(written), written).houses.extend(houses);
        }
        for (written, houses) in grouped(|house| house.town) {
            towns.file(Name::of(written), written).houses.extend(houses);
        }
        for town in atlas.towns.iter() {
            let written = atlas.text(town.name);
            towns.file(Name::of(written), written).centres.push((town.at, town.metres.into()));
        }
        let mut postcodes: FxHashMap<String, Area> = FxHashMap::default();
        let mut coded_squares = FxHashSet::default();
        for (written, houses) in grouped(|house| house.postcode) {
            coded_squares.extend(houses.iter().map(|house| house.at.square(SURROUNDINGS)));
            let code = postcode(&words(written));
            for code in district(&code).into_iter().chain([&*code]).filter(|code| code.len() > 1) {
                postcodes.entry(code.to_owned()).or_default().houses.extend(&houses);
            }
        }
        Self {
            postcode_regions: postcodes.keys().map(|code| region(code).to_owned()).collect(),
            postcode_shapes: postcodes.keys().map(|code| shape(code)).collect(),
            landmarks: OnceLock::new(),
            coded_squares,
            atlas,
            streets,
            towns,
            postcodes,
        }
    }

    pub fn landmarks(&self) -> &Lexicon<'a, Namesakes<'a>> {
        self.landmarks.get_or_init(|| {
            let mut landmarks = Lexicon::<Namesakes>::default();
            for landmark in self.atlas.landmarks.iter() {
                let written = self.atlas.text(landmark.name);
                let mut own = words(written);
                landmarks.file(Name::new(&own), written).whole.push(landmark);
                let count = own.len();
                own.retain(|word| !VOCABULARY.trades.has(&word.text));
                if (1..count).contains(&own.len()) {
                    landmarks.file(Name::new(&own), written).shortened.push(landmark);
                }
            }
            landmarks
        })
    }

    pub fn knows_postcodes_near(&self, at: LatLon) -> bool {
        let [x, y] = at.square(SURROUNDINGS);
        (x - 1..=x + 1).cartesian_product(y - 1..=y + 1).any(|(x, y)| self.coded_squares.contains(&[x, y]))
    }

    pub fn knows_towns_near(&self, at: LatLon) -> bool {
        self.towns.entries().iter().any(|town| town.value.remoteness(at, true).metres < 2.0 * SURROUNDINGS)
    }

    /// A name, with enough of its surroundings for a planner to choose by.
    pub fn describe(&self, name: &str, house: Option<&House>, at: LatLon) -> String {
        format!("{} ({at})", self.in_its_area(name, house, at))
    }

    pub fn in_its_area(&self, name: &str, house: Option<&House>, at: LatLon) -> String {
        let own = |text: fn(&House) -> u32| {
            house.map(|house| self.atlas.text(text(house))).filter(|text| !text.is_empty())
        };
        let by_distance = self
            .atlas
            .towns
            .iter()
            .map(|town| (flat_metres(at, town.at), town.name))
            .filter(|&(metres, _)| metres < SURROUNDINGS);
        let nearest_town =
            by_distance.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, name)| self.atlas.text(name));
        let parts = [Some(name), own(|house| house.postcode), nearest_town.or(own(|house| house.town))];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}
