//! The tags that bear on driving.

use std::collections::BTreeMap;

/// Keys, or first parts of keys, that a profile may ask about.
const ROUTING_KEYS: [&str; 39] = [
    "access",
    "area",
    "barrier",
    "bicycle",
    "bollard",
    "cycleway",
    "driving_side",
    "duration",
    "except",
    "goods",
    "hgv",
    "highway",
    "impassable",
    "junction",
    "kerb",
    "locked",
    "maxaxleload",
    "maxgcweight",
    "maxgcweightrating",
    "maxheight",
    "maxlength",
    "maxspeed",
    "maxweight",
    "maxweightrating",
    "maxwidth",
    "motor_vehicle",
    "motorcar",
    "motorroad",
    "oneway",
    "opening_hours",
    "restriction",
    "route",
    "service",
    "smoothness",
    "surface",
    "toll",
    "tracktype",
    "traffic_signals",
    "vehicle",
];

/// Sorted, so that the many ways that are tagged alike compare equal and share one set.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Tags(Vec<(Box<str>, Box<str>)>);

impl Tags {
    pub fn is_for_routing(key: &str) -> bool {
        let family = key.split(':').next().unwrap_or(key);
        matches!(key, "tunnel" | "bridge") || ROUTING_KEYS.binary_search(&family).is_ok()
    }

    pub fn new(pairs: &[(&str, &str)]) -> Self {
        let mut tags: Vec<(Box<str>, Box<str>)> =
            pairs.iter().map(|&(key, value)| (key.into(), value.into())).collect();
        tags.sort_unstable();
        Self(tags)
    }

    /// With some values replaced or added. The last for a key holds.
    pub fn with<'a>(&'a self, changes: impl Iterator<Item = (&'a str, &'a str)>) -> Self {
        Self::new(&self.iter().chain(changes).collect::<BTreeMap<_, _>>().into_iter().collect::<Vec<_>>())
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.0.iter().find(|(known, _)| **known == *key).map(|(_, value)| &**value)
    }

    /// The value of `key:suffix`.
    pub fn get_with(&self, key: &str, suffix: &str) -> Option<&str> {
        let is_wanted =
            |known: &str| known.strip_prefix(key).and_then(|rest| rest.strip_prefix(':')) == Some(suffix);
        self.0.iter().find(|(known, _)| is_wanted(known)).map(|(_, value)| &**value)
    }

    /// Whether any key begins so.
    pub fn has_family(&self, family: &str) -> bool {
        self.0.iter().any(|(key, _)| key.starts_with(family))
    }

    pub fn is(&self, key: &str, values: &[&str]) -> bool {
        self.get(key).is_some_and(|value| values.contains(&value))
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(key, value)| (&**key, &**value))
    }
}
