//! A map drawn as text: each letter is a node, and a character is 100 m across and a line 100 m down.
//! A way is named by its nodes, as in `abc`.

use std::collections::BTreeMap;
use std::path::Path;

use super::pbf::{Block, Member, TagList};
use crate::model::{LatLon, Leg, Profile, RoadSettings, Silent};
use crate::roads::{Cache, Map, MapFile, Network};

/// A short way from `a` to `b` with these tags, a long way round, and a street at each end.
pub(crate) fn short_cut(tags: &str) -> Sketch {
    Sketch::new("\n s a  m  b t\n\n\n\n   c     d")
        .way("sa", STREET)
        .way("bt", STREET)
        .way("acdb", STREET)
        .way("amb", tags)
}

pub(crate) const STREET: &str = "highway=residential";

/// `key=value`, parted by `|`.
fn tag_list(text: &str) -> TagList {
    text.split('|')
        .filter_map(|tag| tag.split_once('='))
        .map(|(key, value)| (key.to_owned(), value.to_owned()))
        .collect()
}

#[derive(Clone, Default)]
pub(crate) struct Sketch {
    nodes: BTreeMap<char, (LatLon, TagList)>,
    ways: Vec<(String, TagList)>,
    relations: Vec<(Vec<Member>, TagList)>,
    pub settings: RoadSettings,
    pub has_locations_on_ways: bool,
    /// The file holds everything twice.
    pub is_joined_to_itself: bool,
}

impl Sketch {
    pub fn new(drawing: &str) -> Self {
        Self::near(0.0, 0.0, drawing)
    }

    pub fn near(lat: f64, lon: f64, drawing: &str) -> Self {
        let step = 100.0 / LatLon::METRES_PER_DEGREE;
        let at = |row: usize, column: usize| {
            LatLon::from_degrees(lat - step * row as f64, lon + step * column as f64 / lat.to_radians().cos())
        };
        let letters = drawing.lines().enumerate().flat_map(|(row, line)| {
            line.chars().enumerate().map(move |(column, letter)| (letter, (at(row, column), Vec::new())))
        });
        Self { nodes: letters.filter(|(letter, _)| letter.is_alphanumeric()).collect(), ..Self::default() }
    }

    pub fn at(&self, node: char) -> LatLon {
        self.nodes[&node].0
    }

    pub fn way(mut self, nodes: &str, tags: &str) -> Self {
        self.ways.push((nodes.to_owned(), tag_list(tags)));
        self
    }

    pub fn streets(self, ways: &str) -> Self {
        ways.split(' ').fold(self, |sketch, nodes| sketch.way(nodes, STREET))
    }

    pub fn node(mut self, node: char, tags: &str) -> Self {
        self.nodes.get_mut(&node).unwrap().1 = tag_list(tags);
        self
    }

    /// Members read `from=ab|via=b|to=bc`: one letter is a node, and more are a way.
    pub fn relation(mut self, members: &str, tags: &str) -> Self {
        let id = |name: &str| match name.len() {
            1 => name.as_bytes()[0].into(),
            _ => self.ways.iter().position(|(nodes, _)| nodes == name).map_or(999, |index| index as i64 + 1),
        };
        let members =
            tag_list(members).into_iter().map(|(role, name)| (role, name.len() > 1, id(&name))).collect();
        self.relations.push((members, tag_list(tags)));
        self
    }

    pub fn bytes(&self) -> Vec<u8> {
        let mut block = Block::default();
        let kept =
            self.nodes.iter().filter(|(_, (_, tags))| !(self.has_locations_on_ways && tags.is_empty()));
        kept.for_each(|(&letter, (at, tags))| block.node(letter as i64, at.lat, at.lon, tags));
        for ((nodes, tags), id) in self.ways.iter().zip(1..) {
            // A node that the extract lacks is written as lying off the Earth.
            let location = |letter| self.nodes.get(&letter).map_or([i32::MAX; 2], |(at, _)| [at.lat, at.lon]);
            let locations: Vec<_> =
                nodes.chars().filter(|_| self.has_locations_on_ways).map(location).collect();
            block.way(id, &nodes.chars().map(|letter| letter as i64).collect::<Vec<_>>(), &locations, tags);
        }
        self.relations.iter().zip(1..).for_each(|((members, tags), id)| block.relation(id, members, tags));
        block.file().repeat(1 + usize::from(self.is_joined_to_itself))
    }

    pub fn map(&self) -> Map {
        Map::open(MapFile::built_in(Path::new("sketch"), self.bytes().leak()), Cache::default()).unwrap()
    }

    pub fn network(&self, profile: impl Into<Profile>) -> Network {
        self.map().network(profile.into(), &self.settings, &Silent).unwrap()
    }

    /// The leg between the places of two letters, and the nodes that it passes.
    pub fn drive(&self, profile: impl Into<Profile>, from: char, to: char) -> Option<(Leg, String)> {
        let network = self.network(profile);
        let (from, to) = (network.snap(self.at(from), None)?, network.snap(self.at(to), None)?);
        let leg = network.table(&[Some(from), Some(to)]).leg(0, 1)?;
        let path = network.way_finder()(&from, &to)?.line;
        let metres: f64 = path.windows(2).map(|piece| piece[0].metres_to(piece[1])).sum();
        assert!(
            (metres - leg.distance.0 as f64).abs() < 1.5,
            "the path is {metres} m, and the leg {:?}",
            leg.distance
        );
        Some((leg, path.iter().filter_map(|&at| self.letter_at(at)).collect()))
    }

    pub fn letter_at(&self, at: LatLon) -> Option<char> {
        self.nodes.iter().find(|(_, (place, _))| place.metres_to(at) < 0.1).map(|(&letter, _)| letter)
    }

    pub fn route(&self, profile: impl Into<Profile>, from: char, to: char) -> String {
        self.drive(profile, from, to).map_or("no way".to_owned(), |(_, nodes)| nodes)
    }

    pub fn seconds(&self, profile: impl Into<Profile>, from: char, to: char) -> i64 {
        self.drive(profile, from, to).unwrap().0.duration.0
    }

    /// On a [`short_cut`]: whether it is taken from `s` to `t`, and from `t` to `s`.
    pub fn is_taken(&self, profile: impl Into<Profile> + Copy) -> [bool; 2] {
        [('s', 't'), ('t', 's')].map(|(from, to)| self.route(profile, from, to).contains('m'))
    }
}
