//! What a map shows to people: streets and water to draw, and addresses and named places to find.

use std::io;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::osm::{Extract, Label};
use super::store::{Column, Lists, ListsBuilder, Reader, Stored, Writer};
use super::water;
use crate::model::LatLon;

/// How far a suburb is taken to reach from a house that names it.
const SUBURB_METRES: u32 = 1000;
/// A town that fewer addresses name may be a slip.
const FEWEST_HOUSES: usize = 20;

/// From the most prominent to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum LineClass {
    Shore,
    Highway,
    Main,
    Collector,
    Street,
    Service,
    Path,
}

impl LineClass {
    pub const ALL: [Self; 7] =
        [Self::Shore, Self::Highway, Self::Main, Self::Collector, Self::Street, Self::Service, Self::Path];

    fn of_highway(kind: &str) -> Option<Self> {
        Some(match kind.trim_end_matches("_link") {
            "motorway" | "trunk" => Self::Highway,
            "primary" | "secondary" => Self::Main,
            "tertiary" => Self::Collector,
            "residential" | "unclassified" | "living_street" | "road" | "pedestrian" => Self::Street,
            "service" | "track" | "busway" => Self::Service,
            "footway" | "path" | "cycleway" | "steps" => Self::Path,
            _ => return None,
        })
    }
}

pub(crate) struct Line<'a> {
    pub class: LineClass,
    pub name: &'a str,
    pub points: &'a [LatLon],
}

/// A town, or a part of one.
pub(crate) struct District {
    pub name: String,
    /// In metres.
    pub reach: f64,
    pub at: LatLon,
}

/// The texts are indices for [`Atlas::text`].
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct House {
    pub street: u32,
    pub number: u32,
    pub postcode: u32,
    pub town: u32,
    pub at: LatLon,
}

#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Landmark {
    pub name: u32,
    /// Not 0 for a bus stop, a bare building or the like, which yields to a shop of the same name.
    pub is_minor: u32,
    /// As much of an address as it has.
    pub house: House,
}

#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Town {
    pub name: u32,
    /// How far it reaches from `at`.
    pub metres: u32,
    pub at: LatLon,
}

pub(crate) struct Atlas {
    texts: Lists<u8>,
    /// The class and the name of each line.
    labels: Column<[u32; 2]>,
    shapes: Lists<LatLon>,
    /// The outlines of lakes and rivers, and which body of water each belongs to.
    rings: Lists<LatLon>,
    bodies: Column<u32>,
    coasts: Lists<LatLon>,
    pub(super) houses: Column<House>,
    pub(super) landmarks: Column<Landmark>,
    pub(super) towns: Column<Town>,
}

impl Atlas {
    pub(super) fn new(extract: &Extract) -> Self {
        let (mut texts, mut known) = (ListsBuilder::default(), FxHashMap::default());
        let mut text = |text| *known.entry(text).or_insert_with(|| texts.push(str::bytes(text)));
        let (mut labels, mut shapes) = (Vec::new(), ListsBuilder::default());
        for road in &extract.roads {
            let name = extract.names[road.name as usize].as_str();
            let class = extract.tags_of(road).get("highway").and_then(LineClass::of_highway);
            if let Some(class) = class.filter(|&class| class != LineClass::Path || !name.is_empty()) {
                labels.push([class as u32, text(name)]);
                shapes.push(extract.line(&road.nodes));
            }
        }
        for shore in extract.shores() {
            labels.push([LineClass::Shore as u32, text("")]);
            shapes.push(shore.iter().copied());
        }
        let (mut rings, mut bodies, mut coasts) =
            (ListsBuilder::default(), Vec::new(), ListsBuilder::default());
        for (banks, body) in extract.waters.iter().zip(0..) {
            for ring in water::rings(banks, extract) {
                rings.push(ring);
                bodies.push(body);
            }
        }
        water::chained(extract.coasts.clone(), false).into_iter().for_each(|coast| _ = coasts.push(coast));
        let (mut houses, mut landmarks) = (Vec::new(), Vec::new());
        for (Label { street, number, postcode, town, names, is_minor, .. }, at) in &extract.houses {
            let is_numbered = !number.is_empty();
            let [street, number, postcode, town] = [street, number, postcode, town].map(|part| text(part));
            let house = House { street, number, postcode, town, at: *at };
            houses.extend(is_numbered.then_some(house));
            landmarks.extend(names.iter().map(|name| Landmark {
                name: text(name),
                is_minor: (*is_minor).into(),
                house,
            }));
        }
        let suburbs = extract.houses.iter().filter(|(label, _)| !label.suburb.is_empty());
        let suburbs = suburbs.unique_by(|(label, at)| (&label.suburb, at.square(f64::from(SUBURB_METRES))));
        let centres = extract.towns.iter().map(|(name, metres, at)| (name, *metres, *at));
        let towns: Vec<Town> = centres
            .chain(suburbs.map(|(label, at)| (&label.suburb, SUBURB_METRES, *at)))
            .map(|(name, metres, at)| Town { name: text(name), metres, at })
            .collect();
        Self {
            texts: texts.finish(),
            labels: labels.into(),
            shapes: shapes.finish(),
            rings: rings.finish(),
            bodies: bodies.into(),
            coasts: coasts.finish(),
            houses: houses.into(),
            landmarks: landmarks.into(),
            towns: towns.into(),
        }
    }

    pub(super) fn text(&self, index: u32) -> &str {
        str::from_utf8(self.texts.of(index)).unwrap_or_default()
    }

    pub fn line(&self, index: usize) -> Line<'_> {
        let [class, name] = self.labels[index];
        Line {
            class: LineClass::ALL[class as usize],
            name: self.text(name),
            points: self.shapes.of(index as u32),
        }
    }

    pub fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        (0..self.labels.len()).map(|index| self.line(index))
    }

    /// The rings of each lake or wide river. What lies within an odd number of them is wet.
    pub fn waters(&self) -> impl Iterator<Item = Vec<&[LatLon]>> {
        let mut rings = (0..).map(|ring| self.rings.of(ring));
        self.bodies.chunk_by(u32::eq).map(move |body| rings.by_ref().take(body.len()).collect())
    }

    /// The sea is on their right.
    pub fn coasts(&self) -> impl Iterator<Item = &[LatLon]> {
        (0..self.coasts.len() as u32).map(|coast| self.coasts.of(coast))
    }

    /// Each under its own name alone. On a map that marks none, they are the towns that its addresses name.
    pub fn districts(&self) -> Vec<District> {
        let district = |name: u32, metres: u32, at| District {
            name: self.text(name).to_owned(),
            reach: metres.into(),
            at,
        };
        let centres =
            self.towns.iter().filter(|town| town.metres != SUBURB_METRES).dedup_by(|a, b| a.at == b.at);
        let marked = centres.map(|town| district(town.name, town.metres, town.at)).collect_vec();
        let houses =
            self.houses.iter().filter(|house| marked.is_empty() && !self.text(house.town).is_empty());
        let towns = houses
            .map(|house| (house.town, house.at))
            .into_group_map()
            .into_iter()
            .sorted_by_key(|own| own.0);
        let middle = |(name, points): (u32, Vec<LatLon>)| {
            let median = |part: fn(&LatLon) -> i32| points.iter().map(part).sorted().nth(points.len() / 2);
            let at = LatLon { lat: median(|at| at.lat)?, lon: median(|at| at.lon)? };
            (points.len() >= FEWEST_HOUSES).then(|| district(name, 2 * SUBURB_METRES, at))
        };
        marked.into_iter().chain(towns.filter_map(middle)).collect()
    }

    pub fn address_count(&self) -> usize {
        self.houses.iter().filter(|house| !self.text(house.street).is_empty()).count()
    }
}

impl Stored for Atlas {
    fn save(&self, to: &mut Writer) -> io::Result<()> {
        self.texts.save(to)?;
        to.column(&self.labels)?;
        self.shapes.save(to)?;
        self.rings.save(to)?;
        to.column(&self.bodies)?;
        self.coasts.save(to)?;
        to.column(&self.houses)?;
        to.column(&self.landmarks)?;
        to.column(&self.towns)
    }

    fn load(from: &mut Reader) -> Option<Self> {
        Some(Self {
            texts: Lists::load(from)?,
            labels: from.column()?,
            shapes: Lists::load(from)?,
            rings: Lists::load(from)?,
            bodies: from.column()?,
            coasts: Lists::load(from)?,
            houses: from.column()?,
            landmarks: from.column()?,
            towns: from.column()?,
        })
    }
}
