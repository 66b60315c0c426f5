//! Picks the roads, bans, addresses and water out of one block of a PBF file.

use osmpbf::{Element, PrimitiveBlock, RelMemberType, Relation};

use super::houses::RawHouses;
use super::label::{Label, Pairs, town_names, value};
use super::members::Outlines;
use super::{Restriction, Tags, Via};
use crate::model::LatLon;

pub(super) struct RawRoad {
    pub id: i64,
    pub name: String,
    /// Such as `A 44`, if it has no name.
    pub number: String,
    pub tags: Tags,
    pub nodes: Vec<i64>,
}

#[derive(Default)]
pub(super) struct Block {
    /// On nodes, or on the ways themselves, as `osmium add-locations-to-ways` writes them.
    pub has_positions: bool,
    pub outlines: Outlines,
    pub roads: Vec<RawRoad>,
    /// Barriers, signals, closures and limits.
    pub marked_nodes: Vec<(i64, Tags)>,
    /// By id. `None` for one that lacks a member.
    pub restrictions: Vec<(i64, Option<Restriction<i64>>)>,
    pub houses: RawHouses,
    pub towns: Vec<(String, u32, LatLon)>,
    pub shores: Vec<(Shore, Vec<i64>)>,
    /// For each lake or river that is a relation, the ways that bound it.
    pub shore_members: Vec<Vec<i64>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shore {
    /// Round a lake or a wide river.
    Bank,
    /// With the sea on its right.
    Coast,
    /// Along the middle of a river or canal.
    Stream,
}

fn routing_tags(pairs: &Pairs) -> Tags {
    Tags::new(&pairs.iter().copied().filter(|(key, _)| Tags::is_for_routing(key)).collect::<Vec<_>>())
}

/// `type=restriction:hgv` with `restriction=…` is the older way to write `restriction:hgv=…`.
fn ban_tags(kind: &str, pairs: &Pairs) -> Tags {
    let timed = format!("{kind}:conditional");
    let typed = pairs.iter().map(|&(key, value)| match key {
        "restriction" => (kind, value),
        "restriction:conditional" => (&*timed, value),
        _ => (key, value),
    });
    routing_tags(&typed.collect::<Vec<_>>())
}

fn shore(pairs: &Pairs) -> Option<Shore> {
    match (value(pairs, "natural"), value(pairs, "waterway")) {
        (Some("coastline"), _) => Some(Shore::Coast),
        (Some("water"), _) | (_, Some("riverbank")) => Some(Shore::Bank),
        (_, Some("river" | "canal")) => Some(Shore::Stream),
        _ => None,
    }
}

/// `None` for a position that is not on the Earth.
pub(super) fn position(nano_lat: i64, nano_lon: i64) -> Option<LatLon> {
    let (lat, lon) = (nano_lat / 100, nano_lon / 100);
    (lat.abs() <= 900_000_000 && lon.abs() <= 1_800_000_000)
        .then_some(LatLon { lat: lat as i32, lon: lon as i32 })
}

/// Extracts that were joined end to end hold twice whatever lies in both.
pub(super) fn keep_last_of_each<T>(items: &mut Vec<T>, id: impl Fn(&T) -> i64) {
    if !items.is_sorted_by(|a, b| id(a) < id(b)) {
        items.reverse();
        items.sort_by_key(&id);
        items.dedup_by_key(|item| id(item));
    }
}

impl Block {
    pub fn digest(source: &PrimitiveBlock) -> Self {
        let mut block = Self::default();
        let mut pairs = Vec::new();
        for element in source.elements() {
            pairs.clear();
            match element {
                Element::Node(node) => {
                    pairs.extend(node.tags());
                    block.add_node(node.id(), position(node.nano_lat(), node.nano_lon()), &pairs);
                }
                Element::DenseNode(node) => {
                    pairs.extend(node.tags());
                    block.add_node(node.id(), position(node.nano_lat(), node.nano_lon()), &pairs);
                }
                Element::Way(way) => {
                    pairs.extend(way.tags());
                    block.outlines.add(&way);
                    block.has_positions |= way.node_locations().next().is_some();
                    block.add_way(way.id(), || way.refs().collect(), &pairs);
                }
                Element::Relation(relation) => {
                    pairs.extend(relation.tags());
                    block.add_relation(&relation, &pairs);
                }
            }
        }
        block
    }

    fn add_node(&mut self, id: i64, at: Option<LatLon>, pairs: &Pairs) {
        self.has_positions = true;
        let Some(at) = at.filter(|_| !pairs.is_empty()) else { return };
        // At a crossing or a bus stop, access is that of the people who use it.
        let is_plain =
            || ["crossing", "railway", "public_transport"].iter().all(|key| value(pairs, key).is_none());
        let is_marked = |&(key, value): &(&str, &str)| match key.split(':').next().unwrap_or(key) {
            "access" | "vehicle" | "motor_vehicle" | "motorcar" | "goods" | "hgv" | "bicycle" => is_plain(),
            "highway" => matches!(value, "traffic_signals" | "toll_gantry"),
            family => family == "barrier" || family.starts_with("max"),
        };
        if pairs.iter().any(is_marked) {
            self.marked_nodes.push((id, routing_tags(pairs)));
        }
        if let Some(label) = Label::read(pairs) {
            self.houses.nodes.push((id, label, at));
        }
        self.towns.extend(town_names(pairs).into_iter().map(|(name, metres)| (name, metres, at)));
    }

    fn add_way(&mut self, id: i64, nodes: impl Fn() -> Vec<i64>, pairs: &Pairs) {
        if value(pairs, "highway").is_some()
            || matches!(value(pairs, "route"), Some("ferry" | "shuttle_train"))
        {
            let name = value(pairs, "name").unwrap_or_default().to_owned();
            let number = value(pairs, "ref").filter(|_| name.is_empty()).unwrap_or_default().to_owned();
            self.roads.push(RawRoad { id, name, number, tags: routing_tags(pairs), nodes: nodes() });
        } else if let Some(kind) = shore(pairs) {
            self.shores.push((kind, nodes()));
        }
        if let Some(step) = value(pairs, "addr:interpolation") {
            self.houses.interpolations.push((id, step.to_owned(), Label::partial(pairs), nodes()));
        }
        if let Some(label) = Label::read(pairs) {
            self.houses.buildings.push((id, label, nodes()));
        }
    }

    fn add_relation(&mut self, relation: &Relation, pairs: &Pairs) {
        let members = |kind: RelMemberType, role: &str| -> Vec<i64> {
            let wanted =
                relation.members().filter(|m| m.member_type == kind && m.role().is_ok_and(|r| r == role));
            wanted.map(|member| member.member_id).collect()
        };
        let ways = |role| members(RelMemberType::Way, role);
        match value(pairs, "type").unwrap_or_default() {
            kind if kind.starts_with("restriction") => {
                let (from, to) = (ways("from"), ways("to"));
                let via = match (&members(RelMemberType::Node, "via")[..], ways("via")) {
                    (&[node], via) if via.is_empty() => Some(Via::Node(node)),
                    ([], via) if !via.is_empty() => Some(Via::Ways(via)),
                    _ => None,
                };
                let whole = via.filter(|_| !from.is_empty() && !to.is_empty());
                let restriction = whole.map(|via| Restriction { tags: ban_tags(kind, pairs), from, via, to });
                self.restrictions.push((relation.id(), restriction));
            }
            "multipolygon" if shore(pairs).is_some() => {
                self.shore_members.push([ways("outer"), ways("inner")].concat())
            }
            "multipolygon" => self
                .houses
                .compounds
                .extend(Label::read(pairs).map(|label| (relation.id(), label, ways("outer")))),
            "associatedStreet" => {
                let Some(street) = value(pairs, "name") else { return };
                let named = |id| (id, street.to_owned());
                self.houses
                    .street_of_node
                    .extend(members(RelMemberType::Node, "house").into_iter().map(named));
                self.houses.street_of_way.extend(ways("house").into_iter().map(named));
            }
            _ => {}
        }
    }
}
