//! What the tags say that someone might type to find a thing: its address and its names.

/// Any value of these keys makes a named thing somewhere to deliver to.
const PREMISES: [&str; 9] =
    ["shop", "amenity", "office", "craft", "tourism", "leisure", "healthcare", "club", "industrial"];
/// These are often named after what stands in or beside them.
const SURROUNDINGS: [&str; 6] =
    ["building", "landuse", "public_transport", "historic", "man_made", "aeroway"];
const STREET_FURNITURE: [&str; 10] = [
    "parking",
    "parking_entrance",
    "bicycle_parking",
    "bicycle_rental",
    "charging_station",
    "car_sharing",
    "taxi",
    "atm",
    "vending_machine",
    "post_box",
];
const NAMES: [&str; 7] =
    ["name", "brand", "name:en", "alt_name", "short_name", "official_name", "addr:housename"];

/// How far from its centre each kind of settlement is still meant by its name.
const TOWN_METRES: [(&str, u32); 8] = [
    ("city", 15_000),
    ("town", 5000),
    ("borough", 4000),
    ("village", 2500),
    ("suburb", 2500),
    ("quarter", 1500),
    ("hamlet", 1500),
    ("neighbourhood", 1500),
];

pub(super) type Pairs<'a> = [(&'a str, &'a str)];

pub(super) fn value<'a>(pairs: &Pairs<'a>, key: &str) -> Option<&'a str> {
    pairs.iter().find(|(known, _)| *known == key).map(|&(_, value)| value)
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Label {
    pub street: String,
    pub number: String,
    pub postcode: String,
    pub town: String,
    pub suburb: String,
    pub names: Vec<String>,
    /// Whether premises of the same name are more likely meant.
    pub is_minor: bool,
}

impl Label {
    pub(super) fn partial(pairs: &Pairs) -> Self {
        let first =
            |keys: &[&str]| keys.iter().find_map(|key| value(pairs, key)).unwrap_or_default().to_owned();
        Self {
            street: first(&["addr:street", "addr:place"]),
            number: first(&["addr:housenumber"]),
            postcode: first(&["addr:postcode"]),
            town: first(&["addr:city", "addr:town", "addr:village"]),
            suburb: first(&["addr:suburb", "addr:hamlet", "addr:district"]),
            ..Self::default()
        }
    }

    /// `None` for a thing with neither a house number nor a name that is worth finding.
    pub(super) fn read(pairs: &Pairs) -> Option<Self> {
        if !pairs.iter().any(|(key, _)| matches!(*key, "addr:housenumber" | "name" | "addr:housename")) {
            return None;
        }
        let has = |keys: &[&str]| pairs.iter().any(|(key, _)| keys.contains(key));
        let is_furniture = value(pairs, "amenity").is_some_and(|kind| STREET_FURNITURE.contains(&kind));
        let is_premises = has(&PREMISES) && !is_furniture;
        let is_stop = value(pairs, "highway") == Some("bus_stop")
            || matches!(value(pairs, "railway"), Some("station" | "halt"));
        let is_numbered = has(&["addr:housenumber"]);
        let is_landmark =
            is_numbered || is_stop || has(&PREMISES) || has(&SURROUNDINGS) || has(&["addr:housename"]);
        let mut names: Vec<String> = NAMES
            .iter()
            .filter_map(|key| value(pairs, key))
            .flat_map(|all| all.split(';'))
            .map(str::to_owned)
            .collect();
        names.sort_unstable();
        names.dedup();
        is_landmark.then(|| Self { names, is_minor: !is_premises, ..Self::partial(pairs) })
    }
}

/// A settlement's names in every language, its own first, each with its reach in metres.
pub(super) fn town_names(pairs: &Pairs) -> Vec<(String, u32)> {
    let kind = value(pairs, "place");
    let Some(&(_, metres)) = TOWN_METRES.iter().find(|(known, _)| Some(*known) == kind) else {
        return Vec::new();
    };
    let others = pairs.iter().filter(|(key, _)| key.starts_with("name:") || *key == "alt_name");
    let names = value(pairs, "name").into_iter().chain(others.map(|&(_, name)| name));
    names.map(|name| (name.to_owned(), metres)).collect()
}
